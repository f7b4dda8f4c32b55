//! One line of a table, split into cells.

use super::is_level;
use crate::quantity::decimal;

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
pub struct Cells {
    parser: csv_core::Reader,
    bytes: Vec<u8>,
    ends: Vec<usize>,
    cells: usize,
    /// Counting the empty ones at the end.
    all_cells: usize,
}

impl Cells {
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
