//! Gives mutants to the prover: survivors in the hope of a proof, and killed ones to be refused.

use std::time::Duration;

use super::plant::selecting;
use crate::regress::Job;
use lcdcosim_core::chip::Spec;
use lcdcosim_core::error::Result;
use lcdcosim_netlist::machine::Machine;
use lcdcosim_netlist::miter::{RegisterPair, Side};
use lcdcosim_netlist::prover::Resolution;
use lcdcosim_netlist::witness::Counterexample;
use lcdcosim_netlist::yosys::Yosys;
use lcdcosim_prove::{Against, Baseline, Examiner};
use lcdcosim_sim::cpu_time::CpuInstant;
use lcdcosim_stimulus::Legality;

const FOR_A_SURVIVOR: Duration = Duration::from_secs(60);
const BEFORE_THE_MODEL: Duration = Duration::from_secs(10);
const FOR_AN_AUDIT: Duration = Duration::from_secs(10);

/// Proves that mutants change nothing, whatever the pins do.
pub(super) struct Equivalence<'a> {
    chip: &'static Spec,
    examiner: &'a Examiner<'a>,
    /// For a chip whose golden model can be the reference of a proof: that, and a prover for all stimulus.
    model: Option<(Baseline, Examiner<'a>)>,
}

impl<'a> Equivalence<'a> {
    pub fn new(examiner: &'a Examiner, yosys: &'a Yosys, job: &Job) -> Result<Self> {
        let (chip, scope) = (job.design.chip(), job.scope.with_legality(Legality::All));
        let lawless =
            (Against::of(chip) == Against::Model).then(|| Examiner::new(yosys, chip, scope));
        let model = lawless.map(|it| it.baseline().map(|baseline| (baseline, it))).transpose()?;
        Ok(Self { chip, examiner, model })
    }

    /// Whether mutant `selector` of `machine` is proved equal to the unmutated design, or else to the model.
    ///
    /// The first is quick if the two keep the same values in their registers. The second does not need that.
    pub fn holds(&self, machine: &Machine, selector: u32) -> Result<bool> {
        let time = if self.model.is_some() { BEFORE_THE_MODEL } else { FOR_A_SURVIVOR };
        let (tied, until) = (&selecting(selector), CpuInstant::now() + time);
        let mut answer = self.examiner.compare_ties(machine, [&selecting(0), tied], until)?;
        let is_in_doubt = match &answer {
            Resolution::Proved | Resolution::Restless => false,
            Resolution::Differs(found) => is_masked(self.chip, found),
            Resolution::Open(_) => true,
        };
        if let Some((model, examiner)) = self.model.as_ref().filter(|_| is_in_doubt) {
            let miter = examiner.miter(model, Side { machine, tied });
            let until = CpuInstant::now() + FOR_A_SURVIVOR;
            answer = examiner.examine(&miter, examiner.pairs(&miter), until)?;
        }
        Ok(matches!(answer, Resolution::Proved))
    }
}

/// Whether the bit that differs is one that the model does not know, such as a latch's power-on contents.
fn is_masked(
    chip: &'static Spec,
    Counterexample { steps, port, bit, .. }: &Counterexample,
) -> bool {
    let mut model = chip.model();
    steps.iter().for_each(|&levels| _ = model.apply(levels, None));
    model.output_at(*port).is_some_and(|value| value.bit(*bit).is_none())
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
        if matches!(answer, Resolution::Proved) {
            return Ok(true);
        }
        let until = CpuInstant::now() + FOR_AN_AUDIT;
        let answer = examiner.compare_ties(machine, [&selecting(0), tied], until)?;
        Ok(matches!(answer, Resolution::Proved))
    }
}
