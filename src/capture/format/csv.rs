//! Tables of samples, as sigrok and Saleae export them and as spreadsheets save them again.

use super::csv_layout::{self, Layout, Stamp, is_remark};
use super::scanner::Scanner;
use super::{Body, Ending, Header, Opened, Sink, excerpt, is_level};
use crate::capture::quantity::decimal;
use crate::error::{Error, Result};

pub fn open(mut text: Scanner) -> Result<Opened> {
    let layout = csv_layout::read(&mut text)?;
    let signals = layout.signals.clone();
    let header = Header { signals, nets: layout.columns, timing: layout.timing };
    Ok((header, Box::new(Csv { text, layout })))
}

struct Csv {
    text: Scanner,
    layout: Layout,
}

impl Body for Csv {
    fn play(&mut self, sink: &mut dyn Sink) -> Result<Ending> {
        let watched = self.layout.signals.iter().filter(|signal| sink.watches(signal.net));
        let watched: Vec<_> = watched.map(|signal| (signal.net, signal.width)).collect();
        let origin = match (self.layout.stamp, self.layout.stamp.read(&self.layout.row)) {
            (Stamp::Date { .. }, Some(first)) => first,
            (_, first) => first.unwrap_or(0).min(0),
        };
        let (mut last_line, mut last_time, mut rows) = (Vec::new(), None, 0);
        let mut letters = vec![0; self.layout.columns];
        loop {
            let line = self.text.token();
            if line == last_line {
                rows += 1;
            } else if !is_remark(line) || self.layout.lacks_only_its_first_cell(line) {
                line.clone_into(&mut last_line);
                self.layout.row.split(line);
                let time = self.time(rows, origin, last_time)?;
                sink.advance(time)?;
                for &(column, width) in &watched {
                    if width > 1 {
                        sink.change(column, self.bus(column, width)?.as_bytes());
                        continue;
                    }
                    let letter = level(self.layout.row.cell(column));
                    let letter = letter.ok_or_else(|| self.bad_cell(column, "0 or 1"))?;
                    if std::mem::replace(&mut letters[column], letter) != letter {
                        sink.change(column, &[letter]);
                    }
                }
                (last_time, rows) = (Some(time), rows + 1);
            }
            if !self.text.next_line()? {
                return Ok(self.text.ending());
            }
        }
    }
}

impl Csv {
    /// Checks the shape of the row, and returns its time in ticks.
    fn time(&self, number: u64, origin: i128, last: Option<u64>) -> Result<u64> {
        let Layout { row, columns, stamp, .. } = &self.layout;
        if !row.fits(*columns) {
            return Err(self.miscounted());
        }
        let (Stamp::Count { column, .. } | Stamp::Decimal { column, .. } | Stamp::Date { column }) =
            *stamp
        else {
            return Ok(number);
        };
        let expected = match stamp {
            Stamp::Count { .. } => "a whole number (or a unit in the heading, as in `Time [s]`)",
            _ => "a time",
        };
        let time = stamp.read(row).ok_or_else(|| self.bad_cell(column, expected))?;
        match u64::try_from(time.saturating_sub(origin)) {
            Ok(time) if Some(time) > last => Ok(time),
            // Rows that fell together would lose their edges.
            Ok(time) if Some(time) == last => Err(self.text.error(
                "this row has the time of the one before; export the times with all their digits",
            )),
            _ => Err(self.bad_cell(column, "a time after that of the row before")),
        }
    }

    /// A cell that holds several bits, in binary.
    fn bus(&self, column: usize, width: u32) -> Result<String> {
        let cell = self.layout.row.cell(column);
        let text = String::from_utf8_lossy(cell).to_ascii_lowercase();
        let (digits, radix) = match (text.split_at_checked(2), self.layout.radixes[column]) {
            (Some(("0x", digits)), _) => (digits, 16),
            (Some(("0b", digits)), None | Some(2)) => (digits, 2),
            _ if matches!(cell, [b'0' | b'1' | b'x' | b'X' | b'z' | b'Z']) => return Ok(text),
            (_, Some(radix)) => (&*text, radix),
            (_, None) => return Err(self.bad_cell(column, "a number that starts with 0x or 0b")),
        };
        match u64::from_str_radix(&digits.replace(' ', ""), radix) {
            Ok(value) if u64::BITS - value.leading_zeros() <= width => Ok(format!("{value:b}")),
            _ => Err(self.bad_cell(column, &format!("a number of {width} bits"))),
        }
    }

    #[cold]
    fn miscounted(&self) -> Error {
        let (columns, found) = (self.layout.columns, self.layout.row.len());
        let why = format!("expected {columns} values, found {found}");
        self.text.error(format!("the file is damaged or truncated: {why}"))
    }

    #[cold]
    fn bad_cell(&self, column: usize, expected: &str) -> Error {
        if column >= self.layout.row.len() {
            return self.miscounted();
        }
        let found = excerpt(self.layout.row.cell(column));
        self.text.error(format!("expected {expected} in column {}, found {found}", column + 1))
    }
}

/// A cell's level, as a VCD letter.
#[inline]
pub fn level(cell: &[u8]) -> Option<u8> {
    match *cell {
        [letter] => (is_level(letter) && letter != b'-').then_some(letter),
        _ if cell.eq_ignore_ascii_case(b"true") => Some(b'1'),
        _ if cell.eq_ignore_ascii_case(b"false") => Some(b'0'),
        _ => match decimal(cell, 9)? {
            0 => Some(b'0'),
            1_000_000_000 => Some(b'1'),
            _ => None,
        },
    }
}

/// The cells of one line.
pub struct Row {
    parser: csv_core::Reader,
    bytes: Vec<u8>,
    ends: Vec<usize>,
    cells: usize,
    /// Counting the empty ones at the end.
    all_cells: usize,
}

impl Row {
    pub fn new(delimiter: u8) -> Self {
        let parser = csv_core::ReaderBuilder::new().delimiter(delimiter).build();
        Self { parser, bytes: Vec::new(), ends: Vec::new(), cells: 0, all_cells: 0 }
    }

    pub fn split(&mut self, line: &[u8]) {
        self.bytes.resize(line.len() + 1, 0);
        self.ends.resize(line.len() + 2, 0);
        self.parser.reset();
        let (_, _, written, cells) = self.parser.read_record(line, &mut self.bytes, &mut self.ends);
        // Empty input ends the last cell.
        let (.., last) =
            self.parser.read_record(&[], &mut self.bytes[written..], &mut self.ends[cells..]);
        (self.cells, self.all_cells) = (cells + last, cells + last);
        while self.cells > 0 && self.cell(self.cells - 1).is_empty() {
            self.cells -= 1;
        }
    }

    /// The number of cells, without the empty ones at the end.
    pub fn len(&self) -> usize {
        self.cells
    }

    /// Whether the row has this many cells, and any beyond them are empty.
    pub fn fits(&self, columns: usize) -> bool {
        (self.cells..=self.all_cells).contains(&columns)
    }

    #[inline]
    pub fn cell(&self, column: usize) -> &[u8] {
        let start = column.checked_sub(1).map_or(0, |before| self.ends[before]);
        let cell = &self.bytes[start..self.ends[column]];
        if matches!(cell, [b'0' | b'1']) {
            return cell;
        }
        // A quote after a space is no quote to the parser.
        let padding = |c: char| c.is_whitespace() || c == '"';
        str::from_utf8(cell).map_or(cell.trim_ascii(), |text| text.trim_matches(padding).as_bytes())
    }

    pub fn texts(&self) -> Vec<String> {
        (0..self.cells).map(|column| String::from_utf8_lossy(self.cell(column)).into()).collect()
    }
}
