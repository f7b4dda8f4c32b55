//! What the top of a CSV file says: its delimiter, its columns and its time axis.

use std::rc::Rc;

use super::csv_cells::{Cells, level};
use super::csv_instruments::Preamble;
use super::csv_radix::Radix;
use super::csv_stamp::{Stamp, date};
use super::csv_table::Layout;
use super::text_reader::TextReader;
use crate::quantity::{Tick, decimal, sample_rate, time_unit};
use crate::timebase::{FileTiming, TimeAxis};
use crate::variable::Variable;
use lcdcosim_core::error::Result;
use lcdcosim_core::map::names::split_range;

/// The comma is last, since it may be a decimal mark beside any of the others.
const DELIMITERS: [u8; 4] = *b"\t;|,";
/// How many lines may come before the first sample.
const MAX_PREAMBLE: usize = 200;

/// Reads up to the first sample, and leaves `text` on it.
pub fn read(text: &mut TextReader) -> Result<Layout> {
    let mut comments = Comments::default();
    let mut last_title: Option<(usize, Vec<u8>)> = None;
    let mut preamble = Preamble::default();
    let mut rows = DELIMITERS.map(Cells::new);
    for _ in 0..MAX_PREAMBLE {
        if !text.next_line()? {
            break;
        }
        if preamble.begins_export(text.token()) {
            return preamble.read(text);
        }
        let line = text.token();
        let heading = last_title.as_ref().map_or(&[][..], |(_, heading)| heading);
        let damaged = rows.iter_mut().position(|row| is_damaged_sample(row, heading, line));
        if is_remark(line) && damaged.is_none() {
            comments.note(&String::from_utf8_lossy(line));
            continue;
        }
        let sample = rows.iter_mut().position(|row| {
            row.split(line);
            is_sample(row) && row.texts() != comments.channels
        });
        let Some(delimiter) = sample.or(damaged).map(|index| DELIMITERS[index]) else {
            comments.note_title(&String::from_utf8_lossy(line));
            last_title = Some((text.line(), line.to_vec()));
            continue;
        };
        let mut row = Cells::new(delimiter);
        let (number, heading) = last_title.unwrap_or((text.line(), Vec::new()));
        row.split(&heading);
        let heading = row.texts();
        row.split(line);
        let names = comments.name_columns(heading, &row);
        return match names {
            Some(names) => Ok(layout(&names, row, &comments)),
            None => Err(text.error_at(
                number,
                format!("expected a row that names the {} columns above the samples", row.len()),
            )),
        };
    }
    Err(text.error("found no VCD header and no CSV samples; nor is this an FST or sigrok file"))
}

/// Whether a line is a comment, or a spreadsheet's empty row.
pub fn is_remark(line: &[u8]) -> bool {
    let start = line.iter().position(|byte| !b" \t\"".contains(byte)).unwrap_or(0);
    matches!(line[start..], [b';' | b'#', ..] | [b'/', b'/', ..])
        || line.starts_with(b"META ")
        || line.iter().all(|byte| b" \t;|,\"".contains(byte))
}

/// Whether `line` stands under a row of names with a time, and is mostly values.
fn is_damaged_sample(row: &mut Cells, heading: &[u8], line: &[u8]) -> bool {
    let has_time = |row: &Cells| row.texts().iter().any(|text| time_heading(text).is_some());
    row.split(heading);
    let columns = row.len();
    if columns < 2 || !has_time(row) {
        return false;
    }
    row.split(line);
    let is_value =
        |cell: &[u8]| level(cell).is_some() || cell.first().is_some_and(u8::is_ascii_digit);
    let values = (0..row.len()).filter(|&column| is_value(row.cell(column))).count();
    row.fits(columns) && 2 * values > columns && !has_time(row)
}

fn is_sample(row: &Cells) -> bool {
    let is_value = |cell: &[u8]| {
        level(cell).is_some() || decimal(cell, 0).is_some() || date(cell).is_some() || {
            let digits = cell.strip_prefix(b"0x").unwrap_or(cell);
            // Names such as D0 and DA are hexadecimal too, but no row of names starts with a digit.
            row.cell(0).last().is_some_and(u8::is_ascii_digit)
                && !row.cell(0)[0].is_ascii_alphabetic()
                && digits.iter().all(u8::is_ascii_hexdigit)
        }
    };
    // A few columns may hold someone's notes, and channels may have numbers for names.
    let values = (0..row.len()).filter(|&column| is_value(row.cell(column))).count();
    row.len() >= 2
        && 4 * values >= 3 * row.len()
        && row.texts().iter().all(|text| time_heading(text).is_none())
}

/// What sigrok says in its comments.
#[derive(Default)]
struct Comments {
    channels: Vec<String>,
    rate: Option<u64>,
    /// The rate came after the header, as it does when sigrok-cli converts a file straight to CSV.
    rate_came_late: bool,
    /// WaveForms writes buses in decimal, and in its raw form all channels as one column `Data`.
    is_digilent: bool,
}

impl Comments {
    fn note(&mut self, line: &str) {
        self.is_digilent |= line.contains("Digilent WaveForms");
        let Some((key, value)) = line.split_once(':') else { return };
        // A spreadsheet quotes a comment's parts, and pads its row with delimiters.
        let value = value.replace('"', "");
        let key = key.trim_start_matches([';', '#', '/', '"', ' ']).to_lowercase();
        if key.starts_with("channels (") {
            let names = value.split([',', ';', '\t', '|']).map(str::trim);
            self.channels = names.filter(|name| !name.is_empty()).map(Into::into).collect();
        } else if key.replace(' ', "").ends_with("samplerate") && self.rate.is_none() {
            self.rate = sample_rate(value.trim_end_matches([',', ';', '\t', '|', ' '])).ok();
            self.rate_came_late = key.starts_with("meta");
        }
    }

    /// An oscilloscope states its rate in a row of two cells, as in `Sample Rate,20000000.0`.
    fn note_title(&mut self, line: &str) {
        if let Some((key, value)) = line.split_once(DELIMITERS.map(char::from))
            && key.trim_matches([' ', '"']).eq_ignore_ascii_case("sample rate")
        {
            self.rate =
                self.rate.or(sample_rate(value.trim_matches([' ', '"', ',', ';', '\t'])).ok());
        }
    }

    /// By default sigrok heads each column with its unit, `logic`, and lists the names above.
    fn name_columns(&self, mut heading: Vec<String>, row: &Cells) -> Option<Vec<String>> {
        let extra = row.len().checked_sub(self.channels.len());
        if heading.is_empty() && !self.channels.is_empty() && extra <= Some(1) {
            let time = (extra? == 1).then(|| "Time".to_owned());
            return Some(time.into_iter().chain(self.channels.iter().cloned()).collect());
        }
        if heading.iter().any(|name| name == "logic") {
            let first = usize::from(time_heading(&heading[0]).is_some());
            for (name, channel) in heading[first..].iter_mut().zip(&self.channels) {
                name.clone_from(channel);
            }
        }
        row.fits(heading.len()).then_some(heading)
    }
}

#[derive(Clone, Copy)]
enum TimeHeading {
    Unit(i32),
    NoUnit,
    Samples,
}

fn time_heading(name: &str) -> Option<TimeHeading> {
    let name = name.to_lowercase();
    let words: Vec<_> =
        name.split(|c: char| !c.is_alphanumeric()).filter(|w| !w.is_empty()).collect();
    match words[..] {
        ["sample" | "samples"] | ["sample", "number"] => Some(TimeHeading::Samples),
        ["time" | "timestamp"] | ["time", "sample", "rate"] => Some(TimeHeading::NoUnit),
        ["time" | "timestamp" | "t", .., unit] => time_unit(unit).map(TimeHeading::Unit),
        // A short symbol alone, such as PS, is a pin.
        [unit] if unit.trim_end_matches('s').ends_with("second") => {
            time_unit(unit).map(TimeHeading::Unit)
        }
        _ => None,
    }
}

fn layout(names: &[String], row: Cells, comments: &Comments) -> Layout {
    let time = (0..names.len()).find_map(|column| Some((column, time_heading(&names[column])?)));
    let (stamp, axis) = match time {
        Some((column, heading)) => time_axis(column, heading, row.cell(column), comments),
        None => (Stamp::Row, TimeAxis::Samples),
    };
    let timing = FileTiming { axis, rate: comments.rate, sampled: true };
    let (mut signals, mut radixes) = (Vec::new(), vec![None; names.len()]);
    for (column, name) in names.iter().enumerate() {
        if time.is_some_and(|(time, _)| time == column) {
            continue;
        }
        // Logic 1 can put all channels in one column, such as `Data[Hex]`.
        let radix = [("[hex]", Radix::Hex), ("[dec]", Radix::Unsigned), ("[bin]", Radix::Binary)]
            .into_iter()
            .find(|(suffix, _)| name.to_ascii_lowercase().ends_with(suffix));
        let (name, width) = match (radix, split_range(name).1) {
            (Some((suffix, _)), _) => (&name[..name.len() - suffix.len()], 64),
            (_, Some((left, right))) => (&name[..], left.abs_diff(right).min(63) + 1),
            _ if comments.is_digilent && name == "Data" => (&name[..], 64),
            _ => (&name[..], 1),
        };
        let is_decimal = comments.is_digilent && width > 1;
        radixes[column] = radix.map(|(_, radix)| radix).or(is_decimal.then_some(Radix::Unsigned));
        signals.push(Variable::new(&Rc::default(), name, width, column));
    }
    Layout {
        row,
        columns: names.len(),
        stamp,
        timing,
        signals,
        radixes,
        window: None,
        has_gaps: false,
    }
}

fn time_axis(
    column: usize,
    heading: TimeHeading,
    first: &[u8],
    sigrok: &Comments,
) -> (Stamp, TimeAxis) {
    let count = |per_tick| Stamp::Count { column, per_tick };
    let in_unit = |unit: i32| {
        let origin = decimal(first, unit + 12).unwrap_or(0).min(0);
        (Stamp::Decimal { column, shift: unit + 12 }, TimeAxis::Picoseconds { origin })
    };
    if date(first).is_some() {
        return (Stamp::Date { column }, TimeAxis::Picoseconds { origin: 0 });
    }
    let is_whole = first.iter().all(u8::is_ascii_digit);
    match (heading, sigrok.rate) {
        // With no rate at hand for its header, sigrok fills the column with zeros.
        (_, Some(_)) if sigrok.rate_came_late => (Stamp::Row, TimeAxis::Samples),
        (TimeHeading::Samples, _) => (count(1), TimeAxis::Samples),
        (_, Some(rate)) if !sigrok.channels.is_empty() => {
            // Its unit is the largest power of 1000 in which a sample period is 1 or more.
            let thousands = (0..6).find(|&power| 1000_u64.pow(power) >= rate).unwrap_or(6);
            let period = (1000_u64.pow(thousands) / rate).max(1);
            if decimal(first, 0).is_some_and(|first| first == period.into()) {
                // libsigrok 0.5 counts from one period, rounded down: 41, 82, 123 ns at 24 MHz.
                (count(period), TimeAxis::Samples)
            } else if let TimeHeading::Unit(unit) = heading {
                in_unit(unit)
            } else {
                (count(1), TimeAxis::Ticks(Tick::of_exponent(-3 * thousands as i8)))
            }
        }
        (TimeHeading::Unit(unit), _) => in_unit(unit),
        (TimeHeading::NoUnit, _) if is_whole => (count(1), TimeAxis::Ticks(None)),
        (TimeHeading::NoUnit, _) => in_unit(0),
    }
}
