//! `lcdcosim prove`: a proof for each chip.

use std::time::{Duration, Instant};

use super::{Exit, Setup, chips};
use crate::regress::proof::{Proof, ProofVerdict};
use crate::report::folder::{self, Analysis};
use crate::report::proof::{self, ProofSummary};
use lcdcosim_core::chip::Spec;
use lcdcosim_core::error::Result;
use lcdcosim_core::interrupt;
use lcdcosim_netlist::yosys::{Reader, Yosys};

pub(crate) struct Prove<'a> {
    pub setup: Setup<'a>,
    /// For each chip.
    pub time: Duration,
    pub seed: u64,
    pub cases: u64,
    pub reader: Option<Reader>,
}

impl Prove<'_> {
    pub fn run(&self) -> Result<Exit> {
        let chips = chips(self.setup.target)?;
        interrupt::catch_signals()?;
        let mut worst = ProofVerdict::Proved;
        folder::measure(self.setup.out, Analysis::Proof, &chips, |chip| {
            worst = worst.max(self.prove(chip)?);
            Ok(worst == ProofVerdict::Proved)
        })?;
        Ok(match worst {
            ProofVerdict::Proved => Exit::Passed,
            ProofVerdict::Undecided => Exit::Undecided,
            ProofVerdict::Failed => Exit::Failed,
        })
    }

    fn prove(&self, chip: &'static Spec) -> Result<ProofVerdict> {
        let (setup, yosys) = (&self.setup, Yosys::with_reader(self.reader)?);
        let rtl = setup.rtl(chip)?;
        let job = setup.job(chip, &rtl, self.seed, self.cases)?;
        let (started, spinner) = (Instant::now(), proof::spinner(chip.name));
        let (conclusion, outcome) = Proof {
            yosys: &yosys,
            rtl: &rtl,
            job: &job,
            limits: setup.limits,
            time: self.time,
            on_stage: &|stage| spinner.set_message(stage.to_owned()),
        }
        .run()?;
        drop(spinner);
        let saved = setup.save(outcome)?;
        let summary = ProofSummary::new(conclusion, &saved, started.elapsed());
        setup.publish(Analysis::Proof, chip, &summary, summary.text(&saved))?;
        Ok(summary.conclusion.verdict)
    }
}
