//! The time of a row of a table.

use super::csv_cells::Cells;
use crate::quantity::decimal;

/// How a row gives its time.
#[derive(Clone, Copy)]
pub enum Stamp {
    /// By its place: each row is a sample.
    Row,
    /// As a whole number, of which `per_tick` make a tick.
    Count { column: usize, per_tick: u64 },
    /// As a number that is picoseconds after a shift by `shift` decimal places.
    Decimal { column: usize, shift: i32 },
    /// As an ISO 8601 date and time.
    Date { column: usize },
}

impl Stamp {
    pub fn read(self, row: &Cells) -> Option<i128> {
        match self {
            Self::Row => None,
            Self::Count { column, per_tick } => {
                let cell = row.cell(column);
                let is_whole = cell.iter().all(u8::is_ascii_digit)
                    || decimal(cell, 12)? % 10_i128.pow(12) == 0;
                decimal(cell, 0).filter(|_| is_whole).map(|count| count / i128::from(per_tick))
            }
            Self::Decimal { column, shift } => decimal(row.cell(column), shift),
            Self::Date { column } => date(row.cell(column)),
        }
    }
}

/// Picoseconds since 1970. The zone is dropped, since only differences matter.
pub fn date(cell: &[u8]) -> Option<i128> {
    let text = str::from_utf8(cell).ok()?;
    let zone = text.get(19..)?.find(['+', '-', 'Z']).map_or(text.len(), |index| 19 + index);
    let time = humantime::parse_rfc3339_weak(&text[..zone]).ok()?;
    Some(time.duration_since(std::time::UNIX_EPOCH).ok()?.as_nanos() as i128 * 1000)
}
