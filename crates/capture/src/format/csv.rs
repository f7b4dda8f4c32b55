//! Tables of samples, as analysers export them and as spreadsheets save them again.

use super::csv_cells::level;
use super::csv_layout::{self, is_remark};
use super::csv_radix::{self, Radix};
use super::csv_stamp::Stamp;
use super::csv_table::Layout;
use super::text_reader::TextReader;
use super::{Body, Declarations, Ending, Opened, Sink, excerpt};
use crate::quantity::decimal;
use lcdcosim_core::error::{Error, Result};

pub fn open(mut text: TextReader) -> Result<Opened> {
    let layout = csv_layout::read(&mut text)?;
    let signals = layout.signals.clone();
    let header = Declarations { signals, nets: layout.columns, timing: layout.timing };
    Ok((header, Box::new(Csv { text, layout })))
}

struct Csv {
    text: TextReader,
    layout: Layout,
}

impl Body for Csv {
    fn play(&mut self, sink: &mut dyn Sink) -> Result<Ending> {
        let watched = self.layout.signals.iter().filter(|signal| sink.watches(signal.net));
        // Several signals may share a column, which is as wide as the widest.
        let mut widths = vec![0; self.layout.columns];
        watched.for_each(|signal| widths[signal.net] = widths[signal.net].max(signal.width));
        let watched: Vec<_> =
            widths.into_iter().enumerate().filter(|&(_, width)| width > 0).collect();
        let (mut window, mut in_gap) = (None, false);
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
                sink.advance(time.into())?;
                let was_in_gap = std::mem::replace(&mut in_gap, self.is_gap());
                if self.has_paused(&mut window) || was_in_gap && !in_gap {
                    sink.pause();
                }
                for &(column, width) in watched.iter().filter(|_| !in_gap) {
                    if width > 1 {
                        let cell = self.layout.row.cell(column);
                        let bits = csv_radix::bits(cell, self.layout.radixes[column], width);
                        sink.change(
                            column,
                            &bits.map_err(|expected| self.bad_cell(column, &expected))?,
                        );
                        continue;
                    }
                    let letter = match (self.layout.row.cell(column), self.layout.radixes[column]) {
                        (b"-1", Some(Radix::Signed)) => Some(b'1'),
                        (cell, _) => level(cell),
                    };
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

    /// Whether the recording has paused before this row. `window` is the place of the last row in
    /// its window.
    fn has_paused(&self, window: &mut Option<i128>) -> bool {
        let Some(column) = self.layout.window else { return false };
        let last = std::mem::replace(window, decimal(self.layout.row.cell(column), 0));
        last.is_some() && *window <= last
    }

    fn is_gap(&self) -> bool {
        let Layout { row, has_gaps, columns, .. } = &self.layout;
        *has_gaps
            && (1..*columns).all(|column| row.cell(column).iter().all(|&letter| letter == b'X'))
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
