//! `lcdcosim prove`: a proof for each chip.

pub mod output;
pub mod proof;

use std::time::{Duration, Instant};

use super::Exit;
use crate::options::run::{self, CommonArgs};
use crate::report::folder::Analysis;
use crate::report::{folder, progress};
use crate::setup::Setup;
use lcdcosim_core::chip::Spec;
use lcdcosim_core::error::Result;
use lcdcosim_core::interrupt;
use lcdcosim_netlist::yosys::{Reader, Yosys};
use output::ProofSummary;
use proof::{Proof, ProofVerdict};

#[derive(clap::Args)]
#[command(mut_arg("stimulus", |option| option.help(
    "What is assumed of the pins [default: all for the bundled RTL, legal for yours]"
)))]
pub struct Args {
    /// Give up on a chip, as `undecided`, once a job has used this much processor time
    #[arg(long, value_name = "TIME", value_parser = run::duration, default_value = "5m")]
    time: Duration,
    /// The number of random cases that are simulated first, after the directed ones
    #[arg(long, value_name = "N", default_value_t = 32)]
    cases: u64,
    /// The seed of those cases
    #[arg(long, value_name = "N", value_parser = run::seed, default_value_t = 0)]
    seed: u64,
    /// What reads the sources [default: slang, if a Yosys on this machine has it]
    #[arg(long, value_name = "READER", ignore_case = true)]
    reader: Option<Reader>,
    #[command(flatten)]
    common: CommonArgs,
}

impl Args {
    pub fn run(&self) -> Result<Exit> {
        let setup = &self.common.setup();
        let chips = setup.chips()?;
        interrupt::catch_signals()?;
        let mut worst = ProofVerdict::Proved;
        folder::measure(setup.out, Analysis::Proof, &chips, |chip| {
            worst = worst.max(self.prove(setup, chip)?);
            Ok(worst == ProofVerdict::Proved)
        })?;
        Ok(match worst {
            ProofVerdict::Proved => Exit::Passed,
            ProofVerdict::Undecided => Exit::Undecided,
            ProofVerdict::Failed => Exit::Failed,
        })
    }

    fn prove(&self, setup: &Setup, chip: &'static Spec) -> Result<ProofVerdict> {
        let yosys = Yosys::with_reader(self.reader)?;
        let rtl = setup.rtl(chip)?;
        let mut job = setup.job(chip, &rtl, self.seed, self.cases)?;
        job.provenance.tools.push(yosys.version().into());
        let (started, spinner) = (Instant::now(), progress::spinner(chip.name, ""));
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
        let (time, saved) = (started.elapsed(), setup.save(&job, outcome)?);
        let summary = ProofSummary::new(conclusion, &saved, time);
        setup.publish(Analysis::Proof, &job, &summary, summary.text(&saved))?;
        Ok(summary.conclusion.verdict)
    }
}
