//! The tables that on-chip analysers and oscilloscopes export, each known by its heading.

use std::collections::HashMap;
use std::rc::Rc;

use super::csv_cells::Cells;
use super::csv_radix::Radix;
use super::csv_stamp::Stamp;
use super::csv_table::Layout;
use super::text_reader::TextReader;
use crate::quantity::{Tick, decimal};
use crate::timebase::{FileTiming, TimeAxis};
use crate::variable::Variable;
use lcdcosim_core::error::Result;
use lcdcosim_core::map::names::split_range;

/// The widest probe of Vivado's ILA.
const MAX_WIDTH: u32 = 4096;

#[derive(Clone, Copy)]
enum Instrument {
    Vivado,
    /// Gowin's analyser writes the same table.
    SignalTap,
    Rigol,
}

/// What the lines up to the heading have said.
#[derive(Default)]
pub struct Preamble {
    /// The radix of each of SignalTap's groups.
    groups: HashMap<String, Radix>,
    heading: Option<(Instrument, Cells)>,
}

impl Preamble {
    /// Takes a line, and returns whether it is an instrument's heading.
    pub fn begins_export(&mut self, line: &[u8]) -> bool {
        for delimiter in *b",;\t" {
            let mut row = Cells::new(delimiter);
            row.split(line);
            let texts = row.texts();
            let [first, .., last] = &texts[..] else { continue };
            if let (Some(group), Some(radix)) = (first.strip_suffix('='), Radix::named(last)) {
                self.groups.insert(group.trim().into(), radix);
            }
            let instrument = match first.to_lowercase() {
                first if first == "sample in buffer" => Instrument::Vivado,
                first if first.starts_with("time unit:") => Instrument::SignalTap,
                _ if texts.iter().any(|text| text == "Increment" || text.starts_with("tInc")) => {
                    Instrument::Rigol
                }
                _ => continue,
            };
            self.heading = Some((instrument, row));
            return true;
        }
        false
    }

    /// Reads from the heading up to the first sample, and leaves `text` on it.
    pub fn read(self, text: &mut TextReader) -> Result<Layout> {
        let (instrument, row) = self.heading.expect("a heading has been seen");
        let names = row.texts();
        let mut layout = Layout {
            row,
            columns: names.len(),
            stamp: Stamp::Count { column: 0, per_tick: 1 },
            timing: FileTiming { sampled: true, ..FileTiming::new(TimeAxis::Samples) },
            signals: Vec::new(),
            radixes: vec![Some(Radix::HexOrBinary); names.len()],
            window: None,
            has_gaps: false,
        };
        next_row(text, &mut layout.row)?;
        match instrument {
            Instrument::Vivado => vivado(&names, text, &mut layout)?,
            Instrument::SignalTap => signal_tap(&names, &self.groups, &mut layout),
            Instrument::Rigol => rigol(&names, text, &mut layout)?,
        }
        if !layout.row.fits(layout.columns) {
            let (columns, found) = (layout.columns, layout.row.len());
            return Err(
                text.error(format!("expected {columns} values under the heading, found {found}"))
            );
        }
        Ok(layout)
    }
}

fn next_row(text: &mut TextReader, row: &mut Cells) -> Result<()> {
    if !text.next_line()? {
        return Err(text.error("the file has a heading, and no samples under it"));
    }
    row.split(text.token());
    Ok(())
}

fn variable(name: &str, column: usize) -> Variable {
    let range = split_range(&name.replace("..", ":")).1;
    let width = range.map_or(1, |(left, right)| left.abs_diff(right).min(MAX_WIDTH - 1) + 1);
    Variable::new(&Rc::default(), name, width, column)
}

fn vivado(names: &[String], text: &mut TextReader, layout: &mut Layout) -> Result<()> {
    if layout.row.len() > 0 && layout.row.cell(0).starts_with(b"Radix") {
        for (radix, name) in layout.radixes.iter_mut().zip(layout.row.texts()) {
            *radix = Radix::named(&name);
        }
        next_row(text, &mut layout.row)?;
    }
    for (column, name) in names.iter().enumerate().skip(1) {
        match name.as_str() {
            "Sample in Window" => layout.window = Some(column),
            _ => layout.signals.push(variable(name, column)),
        }
    }
    Ok(())
}

fn signal_tap(names: &[String], groups: &HashMap<String, Radix>, layout: &mut Layout) {
    layout.has_gaps = true;
    for (column, name) in names.iter().enumerate().skip(1) {
        let signal = variable(name, column);
        // A group's bits have columns of their own, which need no radix.
        let first_bit = name.split_once("..").map(|(left, _)| format!("{left}]"));
        if first_bit.is_none_or(|bit| !names.contains(&bit)) {
            layout.radixes[column] = groups.get(name).copied().or(layout.radixes[column]);
            layout.signals.push(signal);
        }
    }
}

/// The sample period is in a row of units, or else in the heading as `tInc = 1e-09`.
fn rigol(names: &[String], text: &mut TextReader, layout: &mut Layout) -> Result<()> {
    let period = match names.iter().position(|name| name == "Increment") {
        Some(column) => {
            let period = layout.row.texts().get(column).cloned();
            next_row(text, &mut layout.row)?;
            period
        }
        None => {
            // The times in this form have too few digits to tell the rows apart.
            layout.stamp = Stamp::Row;
            names.iter().find_map(|name| {
                Some(name.strip_prefix("tInc")?.trim_matches([' ', '=', 's']).into())
            })
        }
    };
    let femtoseconds =
        period.and_then(|period| decimal(period.as_bytes(), 15)).filter(|&period| period > 0);
    let rate = femtoseconds.map(|period| (1000 * i128::from(Tick::SECOND) + period / 2) / period);
    layout.timing.rate = rate.and_then(|rate| rate.try_into().ok()).filter(|&rate| rate > 0);
    layout.columns =
        names.iter().position(|name| name == "Start" || name.contains('=')).unwrap_or(names.len());
    for (column, name) in names[..layout.columns].iter().enumerate() {
        let number = |channel: &str| channel.strip_prefix('D')?.parse::<u8>().ok().map(u32::from);
        let (high, low) = name.split_once('-').unwrap_or((name, name));
        let Some((high, low)) = number(high).zip(number(low)).filter(|(high, low)| high >= low)
        else {
            continue;
        };
        layout.radixes[column] = Some(Radix::Float);
        // Each channel of a pod goes by its own name too.
        for channel in (low..=high).filter(|_| high > low) {
            let wire = Variable::new(&Rc::default(), &format!("D{channel}"), 1, column);
            layout.signals.push(Variable { shift: channel - low, ..wire });
        }
        layout.signals.push(Variable::new(&Rc::default(), name, high - low + 1, column));
    }
    if layout.signals.is_empty() {
        return Err(
            text.error("this export has only analog channels; record the bus with the logic probe")
        );
    }
    Ok(())
}
