//! The last steps before a fault, small enough to print or draw.

use serde::{Deserialize, Serialize};

use super::case::assignments;
use super::{Fault, FoldedCase, Lockstep};
use lcdcosim_core::chip::Spec;
use lcdcosim_core::signal::Levels;

const MAX_STEPS: u64 = 256;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Trace {
    /// The number of the first step that is kept.
    pub first_step: u64,
    /// The inputs of the chip at fault at each step, packed as [`Levels`].
    pub inputs: Vec<u64>,
    /// The lane at fault at each step, on the model and on the RTL. It is empty after a stop.
    pub outputs: Vec<(Option<u16>, Option<u16>)>,
    position: usize,
    port_and_lane: Option<(usize, usize)>,
}

impl Trace {
    pub(super) fn new(chip: &Spec, fault: &Fault, last_step: u64) -> Self {
        let port_and_lane = match fault {
            Fault::Mismatch(mismatch) => {
                chip.output_index(&mismatch.port).ok().map(|port| (port, mismatch.lane))
            }
            _ => None,
        };
        let first_step = last_step.saturating_sub(MAX_STEPS - 1);
        Self {
            first_step,
            inputs: vec![],
            outputs: vec![],
            position: fault.position(),
            port_and_lane,
        }
    }

    /// The inputs alone, for a case that cannot be run to its last step.
    pub(super) fn of_inputs(case: &FoldedCase, fault: &Fault) -> Self {
        let (mut trace, mut step) = (Self::new(case.chip, fault, case.steps.length()), 0);
        let mut record = |levels: Levels| {
            trace.inputs.extend((step >= trace.first_step).then_some(levels.0));
            step += 1;
        };
        record(case.chip.rest());
        case.steps.for_each(record);
        trace
    }

    pub(super) fn record(&mut self, lockstep: &Lockstep) {
        let Some(model) =
            lockstep.model(self.position).filter(|_| lockstep.step_count() >= self.first_step)
        else {
            return;
        };
        self.inputs.push(model.levels().0);
        if let Some((port, lane)) = self.port_and_lane {
            let expected = model.output_at(port).filter(|_| lockstep.tally().steps > 0);
            let actual = lockstep.rtl_output(self.position, model.spec().outputs[port].name).ok();
            self.outputs.push([expected, actual].map(|value| value?.wide_lane(lane)).into());
        }
    }

    /// The pins that are away from rest after the step that is `index` in the trace, but for the clock.
    pub fn held(&self, chip: &Spec, index: usize) -> String {
        let levels = Levels(self.inputs[index]);
        assignments(chip, (chip.rest().0 ^ levels.0) & !chip.clock().mask(), levels)
            .trim_start()
            .into()
    }

    /// What changed at the step that is `index` in the trace, as `PIN=VALUE` words.
    pub fn changes(&self, chip: &Spec, index: usize) -> String {
        let before = index.checked_sub(1).map_or(chip.rest(), |before| Levels(self.inputs[before]));
        let levels = Levels(self.inputs[index]);
        assignments(chip, before.0 ^ levels.0, levels).trim_start().into()
    }
}
