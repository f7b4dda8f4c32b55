//! All that is kept of a failing case.

use serde::{Deserialize, Serialize};

use super::provenance::{self, Write};
use super::trace::Trace;
use super::waveform::{MAX_STEPS, Waveform};
use super::{Fault, FoldedCase, Lockstep, TestCase, hints};
use lcdcosim_core::error::Result;
use lcdcosim_sim::Design;

/// A failing case, with what helps to understand it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Failure {
    /// What is wrong.
    pub fault: Fault,
    /// The step at fault, from 1. It is 0 for the first, resting levels, and unknown after a crash
    /// that does not repeat.
    pub step: Option<u64>,
    /// The length of `case`.
    pub steps: u64,
    /// The length before shrinking.
    pub original_steps: u64,
    /// The number of chips in the row.
    pub cascade: usize,
    /// The rules that the case breaks on its way to the fault.
    pub broken_rules: Vec<String>,
    /// The text of the case file.
    pub case: String,
    /// The text of the VCD file.
    pub waveform: Option<String>,
    /// The last steps, for a table or a drawing.
    pub trace: Option<Trace>,
    /// The steps whose data went into the wrong channel.
    #[serde(default)]
    pub writes: Vec<Write>,
    /// What the failure looks like, if it has a familiar shape.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub hints: Vec<String>,
    /// What the waveform has of the design's inner signals, in words.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub inner_signals: Option<String>,
}

impl Failure {
    /// A failure of which nothing more could be recorded.
    pub fn bare(fault: Fault, step: Option<u64>, case: &FoldedCase) -> Self {
        let steps = case.steps.length();
        let (cascade, case) = (case.cascade, case.to_string());
        Self {
            fault,
            step,
            steps,
            original_steps: steps,
            cascade,
            broken_rules: vec![],
            case,
            waveform: None,
            trace: None,
            writes: vec![],
            hints: vec![],
            inner_signals: None,
        }
    }

    /// A crash or a timeout at the last step of `case`, which no process lives to record.
    pub fn fatal(fault: Fault, case: &FoldedCase) -> Self {
        Self {
            broken_rules: case.broken_rules().iter().map(|rule| rule.name.into()).collect(),
            trace: Some(Trace::of_inputs(case, &fault)),
            ..Self::bare(fault, Some(case.steps.length()), case)
        }
    }

    /// Runs `case` and, if it fails, runs it again to record the steps before the fault.
    pub fn replay(
        design: &Design,
        case: &FoldedCase,
        alive: &mut dyn FnMut(),
    ) -> Result<Option<Self>> {
        let mut lockstep = Lockstep::new(design, case.cascade)?;
        let Err(fault) = TestCase::from(case.clone()).run(&mut lockstep, alive) else {
            return Ok(None);
        };
        let last = lockstep.step_count();
        let broken_rules = lockstep.broken_rules().iter().map(|rule| rule.name.into()).collect();
        let (mut waveform, mut trace) =
            (Waveform::new(design, &fault, last), Trace::new(case.chip, &fault, last));
        let mut record = |lockstep: &Lockstep| {
            waveform.record(lockstep);
            trace.record(lockstep);
        };

        let (failing, unrecorded) =
            (case.with_steps(case.steps.cut(last)), last.saturating_sub(MAX_STEPS));
        let mut result = if unrecorded == 0 && !failing.begins_at_rest() {
            lockstep.renew(case.register_seed)
        } else {
            let lead = TestCase::from(case.with_steps(case.steps.cut(unrecorded)));
            lead.run(&mut lockstep, alive).map(drop)
        };
        record(&lockstep);
        let mut step = 0;
        failing.steps.for_each(|levels| {
            step += 1;
            if step > unrecorded && result.is_ok() {
                result = lockstep.step(levels);
                record(&lockstep);
                alive();
            }
        });
        let writes = match &fault {
            Fault::Mismatch(mismatch) => provenance::writes(&failing, mismatch, alive),
            _ => vec![],
        };
        let hints = hints::find(design, &failing, &fault, alive)?;
        let (waveform, trace) = (Some(waveform.finish()), Some(trace));
        Ok(Some(Self {
            broken_rules,
            waveform,
            trace,
            writes,
            hints,
            ..Self::bare(fault, Some(last), case)
        }))
    }
}

impl Fault {
    /// The position in the row of the chip at fault, where that is known.
    pub(super) fn position(&self) -> usize {
        if let Self::Mismatch(mismatch) = self { mismatch.chip } else { 0 }
    }
}
