//! `lcdcosim cover`: line and toggle coverage.

pub mod measure;
pub mod output;

use super::Exit;
use crate::options::run::{self, CommonArgs};
use crate::regress::{Job, Verdict};
use crate::report::folder;
use crate::report::folder::Analysis;
use crate::report::progress::RunBar;
use crate::setup::Setup;
use lcdcosim_core::chip::Spec;
use lcdcosim_core::error::{Error, Result};
use lcdcosim_core::{disk, interrupt};
use output::{CodeCoverage, Reach, lcov};

#[derive(clap::Args)]
pub struct Args {
    /// The seed of the random cases
    #[arg(long, value_name = "N", value_parser = run::seed, default_value_t = 0)]
    seed: u64,
    /// The number of random cases, after the directed ones
    #[arg(long, value_name = "N", default_value_t = 24)]
    cases: u64,
    /// Fail if line coverage is under this many percent
    #[arg(long, value_name = "PERCENT", value_parser = run::percent, default_value_t = 0.0)]
    min_lines: f64,
    #[command(flatten)]
    common: CommonArgs,
}

impl Args {
    pub fn run(&self) -> Result<Exit> {
        let setup = &self.common.setup();
        let chips = setup.chips()?;
        interrupt::catch_signals()?;
        folder::measure(setup.out, Analysis::CodeCoverage, &chips, |chip| self.cover(setup, chip))
            .map(Exit::of)
    }

    fn cover(&self, setup: &Setup, chip: &'static Spec) -> Result<bool> {
        let mut rtl = setup.rtl(chip)?;
        if rtl.has_vhdl() {
            return Err(Error::Invalid(
                "`cover` takes no VHDL, since its translation has gates in place of lines and \
                 branches. `testbench` writes a VHDL bench, for a simulator that measures coverage."
                    .into(),
            ));
        }
        rtl.code_coverage = true;
        let job = Job { shrink: false, ..setup.job(chip, &rtl, self.seed, self.cases)? };
        let progress = RunBar::new(chip.name, job.cases(), None);
        let (outcome, counts) =
            measure::measure(job, setup.limits, &mut |outcome| progress.update(outcome))?;
        drop(progress);
        interrupt::check()?;
        if outcome.verdict() != Verdict::Passed {
            return setup.report_failed(outcome).map(|()| false);
        }

        let path = setup.out.join(format!("{}.lcov", chip.name));
        disk::replace(&path, lcov(&counts).as_bytes())?;
        let lines = Reach::new(&counts, false);
        let summary = CodeCoverage {
            format: 1,
            chip: chip.name.into(),
            passed: lines.percent() >= self.min_lines,
            seed: self.seed,
            cases: outcome.directed_cases() + outcome.random_cases(),
            description: outcome.plan.description,
            design: outcome.plan.design,
            lines,
            toggles: Reach::new(&counts, true),
            lcov: path.display().to_string(),
        };
        setup.publish(Analysis::CodeCoverage, chip, &summary, summary.to_string())?;
        Ok(summary.passed)
    }
}
