//! The table of a failure's steps: the whole case if it is short, and otherwise its end.

use std::ops::Range;

use super::table;
use lcdcosim_core::chip::Spec;
use lcdcosim_core::signal::{Input, Levels};
use lcdcosim_lockstep::failure::Failure;

/// These last steps always have a row each.
const LAST_STEPS: usize = 8;
/// A case that takes no more rows than this is shown whole.
const MOST_ROWS: usize = 32;
/// This many steps in which only the clock moves share one row.
const SHORTEST_FOLD: usize = 6;

pub(super) fn text(chip: &Spec, failure: &Failure) -> Option<String> {
    let trace = failure.trace.as_ref().filter(|trace| trace.inputs.len() > 1)?;
    let (length, clock) = (trace.inputs.len(), chip.clock());
    let tail = length.saturating_sub(LAST_STEPS).max(1);
    let is_idle = |index: usize| {
        trace.inputs[index] ^ trace.inputs[index - 1] == clock.mask()
            && trace.outputs.get(index) == trace.outputs.get(index - 1)
    };
    let mut rows: Vec<Range<usize>> = Vec::new();
    for run in Vec::from_iter(1..tail).chunk_by(|&one, &next| is_idle(one) && is_idle(next)) {
        match run.len() {
            SHORTEST_FOLD.. => rows.push(run[0]..run[0] + run.len()),
            _ => rows.extend(run.iter().map(|&index| index..index + 1)),
        }
    }
    if trace.first_step > 0 || rows.len() + length - tail > MOST_ROWS {
        rows.clear();
    }
    rows.extend((tail..length).map(|index| index..index + 1));

    let number = |index: usize| trace.first_step + index as u64;
    let start = |row: &Range<usize>| match row.len() {
        1 => [number(row.start).to_string(), trace.changes(chip, row.start)],
        edges => [
            format!("{}-{}", number(row.start), number(row.end - 1)),
            format!("{edges} edges of {}", clock.name),
        ],
    };
    // A level that was set before the table begins may be the cause.
    let before = Levels(trace.inputs[rows[0].start - 1]);
    let level = |input: &Input| match input.width {
        1 => format!(" {}={}", input.name, input.get(before)),
        _ => format!(" {}={:#x}", input.name, input.get(before)),
    };
    let levels: String = chip.inputs.iter().map(level).collect();
    let held = format!("before step {}:{levels}\n", number(rows[0].start));
    if trace.outputs.len() < length {
        return Some(held + &table(["step", "inputs"], rows.iter().map(start)));
    }
    let value = |value: Option<u16>| value.map_or("x".into(), |value| format!("{value:02x}"));
    let rows = rows.iter().map(|row| {
        let ([step, changes], (model, rtl)) = (start(row), trace.outputs[row.start]);
        [step, changes, value(model), value(rtl)]
    });
    Some(held + &table(["step", "inputs", "model", "rtl"], rows))
}
