//! The readers. Each gives its signals first, then streams their changes in order of time.

mod archive;
mod csv;
mod csv_cells;
mod csv_instruments;
mod csv_layout;
mod csv_radix;
mod csv_stamp;
mod csv_table;
mod fst;
mod fst_blocks;
mod sigrok;
mod text_reader;
mod vcd;

use std::fs::File;
use std::io::{self, Cursor, Read, Seek};
use std::path::Path;

use indicatif::{ProgressBar, ProgressBarIter};

use self::text_reader::TextReader;
use super::quantity::Ticks;
use super::timebase::FileTiming;
use super::variable::Variable;
use lcdcosim_core::error::{Error, Result};

/// The most that a compressed file may unpack to.
const MAX_UNPACKED: u64 = 4 << 30;

/// What a file says before its first value.
pub(super) struct Declarations {
    pub signals: Vec<Variable>,
    /// One more than the highest net number.
    pub nets: usize,
    pub timing: FileTiming,
}

/// The rest of a file.
pub(super) trait Body {
    fn play(&mut self, sink: &mut dyn Sink) -> Result<Ending>;
}

/// How a file ended.
pub(super) enum Ending {
    Whole,
    /// Its last line has no line break, which is the work of an editor or the sign of a cut. Holds
    /// the file and the line.
    Open(String),
}

/// Takes what a [`Body`] reads.
pub(super) trait Sink {
    /// Whether the changes of a net are wanted.
    fn watches(&self, net: usize) -> bool;

    /// Moves on to a time, in the file's ticks, that is not before the last one.
    fn advance(&mut self, ticks: Ticks) -> Result<()>;

    /// A new value in VCD's letters, which is extended to the left as in VCD.
    fn change(&mut self, net: usize, value: &[u8]);

    /// The one-bit nets whose numbers are set in `changed` have turned to their levels in `levels`.
    fn toggle(&mut self, mut changed: u64, levels: u64) {
        while changed != 0 {
            let net = changed.trailing_zeros();
            self.change(net as usize, &[b'0' + (levels >> net & 1) as u8]);
            changed &= changed - 1;
        }
    }

    /// The recording pauses here.
    fn pause(&mut self);
}

/// A file, with the bar that shows how much of it has been read.
type Source = ProgressBarIter<File>;

type Opened = (Declarations, Box<dyn Body>);

/// Tells the format by the content, since people rename files.
pub(super) fn open(path: &Path, progress: &ProgressBar) -> Result<Opened> {
    let mut file = File::open(path).map_err(Error::io("read", path))?;
    progress.set_length(file.metadata().map_or(0, |metadata| metadata.len()));
    let magic = head(&mut file, 9).map_err(Error::io("read", path))?;
    let mut file = progress.wrap_read(file);
    let mut rewind = || file.rewind().map_err(Error::io("seek in", path));
    match magic[..] {
        [b'P', b'K', 3, 4, ..] => rewind().and_then(|()| sigrok::open(path, file)),
        [0, 0, 0, 0, 0, 0, 0, 1, 0x49] | [0xfe, 0, 0, 0, ..] => {
            rewind().and_then(|()| fst::open(path, file))
        }
        [0x1f, 0x8b, ..] => {
            let unpacked = flate2::read::MultiGzDecoder::new(Cursor::new(magic).chain(file));
            open_text(path, Box::new(Limited(unpacked.take(MAX_UNPACKED + 1))))
        }
        _ if magic.starts_with(b"GHDLwave") => {
            Err(refuse(path, "is a GHW file; run GHDL with --fst or --vcd"))
        }
        _ if magic.starts_with(b"<SALEAE>") => {
            Err(refuse(path, "is Saleae's binary export; export the raw data as CSV"))
        }
        _ => open_text(path, Box::new(Cursor::new(magic).chain(file))),
    }
}

fn open_text(path: &Path, source: Box<dyn Read>) -> Result<Opened> {
    let mut text = lcdcosim_core::text::decode(source).map_err(Error::io("read", path))?;
    let start = head(&mut text, 1 << 16).map_err(Error::io("read", path))?;
    let is_vcd = start.split(u8::is_ascii_whitespace).any(vcd::is_declaration);
    if start.trim_ascii().is_empty() {
        return Err(refuse(path, "is empty"));
    }
    if !is_vcd && start.iter().take(256).any(|&byte| byte == 0) {
        return Err(refuse(path, "is not FST or sigrok, nor VCD or CSV in UTF-8 or UTF-16"));
    }
    let text = TextReader::new(path, Box::new(Cursor::new(start).chain(text)));
    if is_vcd { vcd::open(text) } else { csv::open(text) }
}

fn head(source: &mut dyn Read, length: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.take(length).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn refuse(path: &Path, why: impl std::fmt::Display) -> Error {
    Error::Invalid(format!("{} {why}", path.display()))
}

fn past_unpacked_limit() -> String {
    format!("unpacks to more than the limit of {} GiB", MAX_UNPACKED >> 30)
}

/// Fails at its limit, where [`io::Take`] alone would pass for the end of the file.
struct Limited<R>(io::Take<R>);

impl<R: Read> Read for Limited<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.read(buffer)?;
        if self.0.limit() == 0 {
            return Err(io::Error::other(format!("it {}", past_unpacked_limit())));
        }
        Ok(count)
    }
}

/// Whether `letter` is one of Verilog's four values or VHDL's nine.
#[inline]
fn is_level(letter: u8) -> bool {
    matches!(letter, b'0' | b'1' | b'-')
        || matches!(letter | 0x20, b'x' | b'z' | b'u' | b'w' | b'l' | b'h')
}

/// A piece of a file, short and safe to print.
fn excerpt(bytes: &[u8]) -> String {
    let text = String::from_utf8_lossy(&bytes[..bytes.len().min(40)]);
    let text = text.replace(char::is_control, "\u{fffd}");
    format!("`{text}{}`", if bytes.len() > 40 { "..." } else { "" })
}
