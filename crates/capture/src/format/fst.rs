//! GTKWave's FST, through `fst-reader`, the decoder inside `wellen`.
//!
//! `wellen` itself would hold every timestamp in memory, and prints on standard output when it
//! meets some VHDL types.

use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::panic::{self, AssertUnwindSafe};
use std::path::{Path, PathBuf};

use fst_reader::{
    FstFilter, FstHierarchyEntry, FstReader, FstSignalHandle, FstSignalValue, FstVarType,
    ReadSignalsError,
};
use indicatif::ProgressBar;

use super::{
    Body, Declarations, Ending, Limited, MAX_UNPACKED, Opened, Sink, Source, fst_blocks, head,
    is_level, refuse,
};
use crate::quantity::Tick;
use crate::timebase::{FileTiming, TimeAxis};
use crate::variable::Hierarchy;
use lcdcosim_core::error::{Error, Result};

/// The first byte of a file that is gzipped as a whole, and where the gzip stream starts.
const WRAPPER: (u8, u64) = (0xfe, 17);

pub fn open(path: &Path, mut file: Source) -> Result<Opened> {
    if head(&mut file, 1).map_err(Error::io("read", path))? == [WRAPPER.0] {
        let unpacked = unpack(file).map_err(Error::io("unpack", path))?;
        return open_blocks(path, ProgressBar::hidden().wrap_read(unpacked));
    }
    open_blocks(path, file)
}

/// The decoder would unpack into memory.
fn unpack(mut file: Source) -> io::Result<std::fs::File> {
    file.seek(SeekFrom::Start(WRAPPER.1))?;
    let mut packed = Limited(flate2::read::GzDecoder::new(file).take(MAX_UNPACKED + 1));
    let mut unpacked = tempfile::tempfile()?;
    io::copy(&mut packed, &mut unpacked)?;
    Ok(unpacked)
}

fn open_blocks(path: &Path, file: Source) -> Result<Opened> {
    let mut file = BufReader::new(file);
    let pauses = fst_blocks::survey(&mut file).map_err(|why| refuse(path, why))?;
    let (mut hierarchy, mut declared) = (Hierarchy::default(), Ok(()));
    let reader = contain(|| {
        let mut reader = FstReader::open(file)?;
        reader.read_hierarchy(|entry| {
            if declared.is_ok() {
                declared = declare(entry, &mut hierarchy);
            }
        })?;
        Ok::<_, fst_reader::ReaderError>(reader)
    });
    let damaged = |why: &str| refuse(path, format!("is damaged in its list of signals: {why}"));
    let reader = reader.ok_or_else(|| damaged("it cannot be decoded"))?;
    let reader = reader.map_err(|error| damaged(&error.to_string()))?;
    declared.map_err(|why| refuse(path, format!("cannot be read: {why}")))?;

    let nets = hierarchy.signals.iter().map(|signal| signal.net + 1).max().unwrap_or(0);
    let header = reader.get_header();
    let tick = Tick::of_exponent(header.timescale_exponent);
    if nets as u64 > header.max_handle || tick.is_none() {
        return Err(refuse(path, "is damaged in its header"));
    }
    let timing = FileTiming::new(TimeAxis::Ticks(tick));
    let body = Fst { path: path.to_owned(), reader, nets, pauses, end: header.end_time };
    Ok((Declarations { signals: hierarchy.signals, nets, timing }, Box::new(body)))
}

fn declare(entry: FstHierarchyEntry, hierarchy: &mut Hierarchy) -> Result<(), String> {
    match entry {
        FstHierarchyEntry::Scope { name, .. } => hierarchy.enter(&name)?,
        FstHierarchyEntry::UpScope => hierarchy.leave(),
        FstHierarchyEntry::Var { tpe: FstVarType::Event | FstVarType::GenericString, .. } => {}
        FstHierarchyEntry::Var { tpe, name, length, handle, .. } if !tpe.is_real() => {
            hierarchy.declare(&name, length, handle.get_index())?;
        }
        _ => {}
    }
    Ok(())
}

struct Fst {
    path: PathBuf,
    reader: FstReader<BufReader<Source>>,
    nets: usize,
    pauses: Vec<u64>,
    end: u64,
}

impl Body for Fst {
    fn play(&mut self, sink: &mut dyn Sink) -> Result<Ending> {
        let watched = (0..self.nets).filter(|&net| sink.watches(net));
        // Without an end the decoder trusts the header's, and a damaged one would hide the rest.
        let filter =
            FstFilter::new(0, u64::MAX, watched.map(FstSignalHandle::from_index).collect());
        let damaged = |now| refuse(&self.path, format!("is damaged in its values after #{now}"));
        let (mut now, mut pauses) = (0, self.pauses.iter().peekable());
        let played = contain(|| {
            self.reader.read_signals(&filter, |time, handle, value| {
                let FstSignalValue::String(value) = value else { return Err(damaged(now)) };
                if !(now..=self.end).contains(&time) || !value.iter().all(|&bit| is_level(bit)) {
                    return Err(damaged(now));
                }
                now = time;
                sink.advance(time.into())?;
                if pauses.next_if(|&&pause| pause <= time).is_some() {
                    sink.pause();
                }
                sink.change(handle.get_index(), value);
                Ok(())
            })
        });
        match played {
            Some(Ok(())) => Ok(Ending::Whole),
            Some(Err(ReadSignalsError::CallbackError(error))) => Err(error),
            Some(Err(ReadSignalsError::ReadError(_))) | None => Err(damaged(now)),
        }
    }
}

/// The decoder meets most damage with a failed assertion or a bad index. That becomes `None`.
fn contain<T>(decode: impl FnOnce() -> T) -> Option<T> {
    let hook = panic::take_hook();
    panic::set_hook(Box::new(|_| {}));
    let result = panic::catch_unwind(AssertUnwindSafe(decode));
    panic::set_hook(hook);
    result.ok()
}
