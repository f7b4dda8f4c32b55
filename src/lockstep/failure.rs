//! All that is kept of a failing case.

use serde::{Deserialize, Serialize};

use super::trace::Trace;
use super::waveform::Waveform;
use super::{Case, Fault, Lockstep};
use crate::error::Result;
use crate::sim::Design;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Failure {
    pub fault: Fault,
    /// The step at fault, from 1. It is 0 for the first, resting levels, and unknown after a crash.
    pub step: Option<u64>,
    /// The length of `case`.
    pub steps: u64,
    /// The length before shrinking.
    pub original_steps: u64,
    pub cascade: usize,
    /// The rules that the case breaks on its way to the fault.
    pub broken_rules: Vec<String>,
    /// The text of the case file.
    pub case: String,
    /// The text of the VCD file.
    pub waveform: Option<String>,
    pub trace: Option<Trace>,
}

impl Failure {
    /// A failure of which nothing more could be recorded.
    pub fn bare(fault: Fault, step: Option<u64>, case: &Case) -> Self {
        let steps = case.steps.len() as u64;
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
        }
    }

    /// Runs `case` and, if it fails, runs it again to record the steps before the fault.
    pub fn replay(design: &Design, case: &Case, alive: &mut dyn FnMut()) -> Result<Option<Self>> {
        let mut lockstep = Lockstep::new(design, case.cascade)?;
        let Err(fault) =
            lockstep.run_watched(&case.steps.clone().into(), case.register_seed, alive)
        else {
            return Ok(None);
        };
        let last = lockstep.step_count();
        let broken_rules = lockstep.broken_rules().iter().map(|rule| rule.name.into()).collect();
        let (mut waveform, mut trace) =
            (Waveform::new(design, &fault, last), Trace::new(case.chip, &fault, last));
        let mut result = lockstep.restart(case.register_seed);
        for levels in case.steps.iter().map(Some).chain([None]) {
            waveform.record(&lockstep);
            trace.record(&lockstep);
            alive();
            let (Ok(()), Some(&levels)) = (result, levels) else { break };
            result = lockstep.step(levels);
        }
        let (waveform, trace) = (Some(waveform.finish()), Some(trace));
        Ok(Some(Self { broken_rules, waveform, trace, ..Self::bare(fault, Some(last), case) }))
    }
}

impl Fault {
    /// The position in the row of the chip at fault, where that is known.
    pub(super) fn position(&self) -> usize {
        if let Self::Mismatch(mismatch) = self { mismatch.chip } else { 0 }
    }
}
