//! Finds the clock edges whose data went into a wrong channel.
//!
//! The models carry unknown data wherever data goes. So a step wrote the channel if making its data
//! unknown makes the channel unknown, whatever registers and memories lie between.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::case::assignments;
use super::fault::VOLTS;
use super::{FoldedCase, Mismatch};
use lcdcosim_core::signal::{Levels, Role};

/// A TP6410's level comes from four rows.
const MOST_WRITES: usize = 4;
/// The chip-steps after which the search ends with what it has.
const EFFORT: u64 = 200_000_000;

/// A step that took data.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Write {
    pub step: u64,
    /// The data bus, and the control pins that were not at rest, as `PIN=VALUE` words.
    pub inputs: String,
}

/// The steps of `case` that wrote the lane of `mismatch` as it stands at the end, the earliest first.
pub(super) fn writes(
    case: &FoldedCase,
    mismatch: &Mismatch,
    alive: &mut dyn FnMut(),
) -> Vec<Write> {
    let (chip, length) = (case.chip, case.steps.length());
    let port = if mismatch.port == VOLTS { "dac_code" } else { &mismatch.port };
    let Ok(port) = chip.output_index(port) else { return vec![] };
    // Says whether the lane is then unknown, and gives the levels of the first of `steps`.
    let mut spoil = |steps: Range<u64>| {
        alive();
        let (mut models, mut step, mut first) = (case.models(), 0, Levels(0));
        case.steps.for_each(|levels| {
            step += 1;
            if step == steps.start || step == steps.end {
                let is_spoilt = step != steps.end;
                models.set_unknown_data(if is_spoilt { chip.mask(Role::Data) } else { 0 });
                first = if is_spoilt { levels } else { first };
            }
            models.apply(levels, None);
        });
        let value = models.chips()[mismatch.chip].output_at(port);
        (value.and_then(|value| value.wide_lane(mismatch.lane)).is_none(), first)
    };
    let search_cost = length * case.cascade as u64 * u64::from(length.max(2).ilog2() + 2);
    let searches = MOST_WRITES.min((EFFORT / search_cost.max(1)) as usize);
    let (mut writes, mut end) = (Vec::new(), length + 1);
    while writes.len() < searches && spoil(1..end).0 {
        let (mut step, mut too_late) = (1, end);
        while step + 1 < too_late {
            let middle = step.midpoint(too_late);
            *(if spoil(middle..end).0 { &mut step } else { &mut too_late }) = middle;
        }
        let levels = spoil(step..end).1;
        let pins = chip.mask(Role::Data) | chip.mask(Role::Control) & (levels.0 ^ chip.rest().0);
        writes
            .insert(0, Write { step, inputs: assignments(chip, pins, levels).trim_start().into() });
        end = step;
    }
    writes
}
