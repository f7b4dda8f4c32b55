//! Gives mutants to the prover: survivors in the hope of a proof, and killed ones to be refused.

use std::time::Duration;

use super::plant::selecting;
use lcdcosim_core::error::Result;
use lcdcosim_netlist::machine::Machine;
use lcdcosim_netlist::miter::{RegisterPair, Side};
use lcdcosim_netlist::prover::Resolution;
use lcdcosim_prove::{Baseline, Examiner};
use lcdcosim_sim::cpu_time::CpuInstant;

const FOR_A_SURVIVOR: Duration = Duration::from_secs(60);
const FOR_AN_AUDIT: Duration = Duration::from_secs(10);

/// Whether mutant `selector` of `machine` is proved to change nothing, whatever the pins do.
pub(super) fn is_equivalent(examiner: &Examiner, machine: &Machine, selector: u32) -> Result<bool> {
    examiner.are_alike(
        machine,
        [&selecting(0), &selecting(selector)],
        CpuInstant::now() + FOR_A_SURVIVOR,
    )
}

/// Tries the proofs of both `mutate` and `prove` on the mutants of one machine.
pub(super) struct Audit<'a> {
    examiner: &'a Examiner<'a>,
    baseline: &'a Baseline,
    machine: &'a Machine,
    /// As found with no mutant selected.
    pairs: Vec<RegisterPair>,
}

impl<'a> Audit<'a> {
    pub fn new(examiner: &'a Examiner, baseline: &'a Baseline, machine: &'a Machine) -> Self {
        let pairs =
            examiner.pairs(&examiner.miter(baseline, Side { machine, tied: &selecting(0) }));
        Self { examiner, baseline, machine, pairs }
    }

    /// Whether either proof accepts mutant `selector`.
    pub fn accepts(&self, selector: u32) -> Result<bool> {
        let (Self { examiner, machine, .. }, tied) = (self, &selecting(selector));
        let miter = examiner.miter(self.baseline, Side { machine, tied });
        let answer =
            examiner.examine(&miter, self.pairs.clone(), CpuInstant::now() + FOR_AN_AUDIT)?;
        Ok(matches!(answer, Resolution::Proved)
            || examiner.are_alike(
                machine,
                [&selecting(0), tied],
                CpuInstant::now() + FOR_AN_AUDIT,
            )?)
    }
}
