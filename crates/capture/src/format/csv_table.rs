//! The shape of a table of samples.

use super::csv_cells::Cells;
use super::csv_radix::Radix;
use super::csv_stamp::Stamp;
use crate::timebase::FileTiming;
use crate::variable::Variable;

pub struct Layout {
    /// The first sample, split by the file's delimiter.
    pub row: Cells,
    pub columns: usize,
    pub stamp: Stamp,
    pub timing: FileTiming,
    /// A signal's net is its column.
    pub signals: Vec<Variable>,
    /// For each column, the base of numbers that have no prefix, if the heading states one.
    pub radixes: Vec<Option<Radix>>,
    /// A column that starts again where the recording pauses.
    pub window: Option<usize>,
    /// Whether a row of nothing but X stands for no sample.
    pub has_gaps: bool,
}

impl Layout {
    /// Between semicolons, such a damaged sample looks like a comment.
    pub fn lacks_only_its_first_cell(&mut self, line: &[u8]) -> bool {
        self.row.split(line);
        self.row.len() > 1 && self.row.fits(self.columns) && self.row.cell(0).is_empty()
    }
}
