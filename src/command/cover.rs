//! `lcdcosim cover`: line and toggle coverage.

use super::{Exit, Setup, chips};
use crate::regress::{Job, Verdict, code_coverage};
use crate::report::code_coverage::{CodeCoverage, Reach, lcov};
use crate::report::folder::{self, Analysis};
use crate::report::progress::RunBar;
use lcdcosim_core::chip::Spec;
use lcdcosim_core::error::{Error, Result};
use lcdcosim_core::{disk, interrupt};

pub(crate) struct Cover<'a> {
    pub setup: Setup<'a>,
    pub seed: u64,
    pub cases: u64,
    /// In percent.
    pub min_lines: f64,
}

impl Cover<'_> {
    pub fn run(&self) -> Result<Exit> {
        let chips = chips(self.setup.target)?;
        interrupt::catch_signals()?;
        folder::measure(self.setup.out, Analysis::CodeCoverage, &chips, |chip| self.cover(chip))
            .map(Exit::of)
    }

    fn cover(&self, chip: &'static Spec) -> Result<bool> {
        let setup = &self.setup;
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
            code_coverage::measure(job, setup.limits, &mut |outcome| progress.update(outcome))?;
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
            design: outcome.plan.design,
            lines,
            toggles: Reach::new(&counts, true),
            lcov: path.display().to_string(),
        };
        setup.publish(Analysis::CodeCoverage, chip, &summary, summary.to_string())?;
        Ok(summary.passed)
    }
}
