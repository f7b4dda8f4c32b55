//! `lcdcosim cover`.

use super::Verdict;
use super::rtl::{RtlArgs, chips};
use super::run_options::{self, RunOptions};
use crate::chip::Spec;
use crate::error::Result;
use crate::interrupt;
use crate::regress::{self, Directed, Job, code_coverage};
use crate::report::code_coverage::{Reach, Summary, lcov};
use crate::report::files::{self, Saved};
use crate::report::folder::{self, Analysis};
use crate::report::progress::Progress;
use crate::report::{self, run};
use crate::sim::Design;
use crate::stimulus::Legality;

#[derive(clap::Args)]
pub struct Args {
    /// A chip, or `all`
    #[arg(default_value = "all")]
    chip: String,
    /// The seed of the random cases
    #[arg(long, value_name = "N", value_parser = run_options::seed, default_value_t = 0)]
    seed: u64,
    /// The number of random cases, after the directed ones
    #[arg(long, value_name = "N", default_value_t = 24)]
    cases: u64,
    /// [default: all for the bundled RTL, legal for yours]
    #[arg(long, ignore_case = true)]
    stimulus: Option<Legality>,
    /// The number of worker processes [default: one a core]
    #[arg(long, short, value_name = "N", value_parser = run_options::jobs())]
    jobs: Option<u16>,
    /// Fail if line coverage is under this many percent
    #[arg(long, value_name = "PERCENT", value_parser = run_options::percent, default_value_t = 0.0)]
    min_lines: f64,
    #[command(flatten)]
    options: RunOptions,
    #[command(flatten)]
    rtl: RtlArgs,
}

impl Args {
    pub(super) fn run(self) -> Result<Verdict> {
        let chips = chips(&self.chip)?;
        interrupt::catch_signals()?;
        let cover = |chip| self.cover(chip, chips.len() > 1);
        folder::measure(&self.options.out, Analysis::CodeCoverage, &chips, cover).map(Verdict::of)
    }

    fn cover(&self, chip: &'static Spec, is_one_of_several: bool) -> Result<bool> {
        let fingerprint = self.rtl.build(chip, is_one_of_several)?.fingerprint().into();
        let mut rtl = self.rtl.resolve(chip, is_one_of_several)?;
        rtl.code_coverage = true;
        let design = Design::build(chip, &rtl)?;
        let (scope, directed) =
            (self.rtl.scope(&design, self.stimulus), Directed::gather(&design, None)?);
        let job = Job {
            design,
            scope,
            seed: self.seed,
            directed,
            random_cases: self.cases,
            shrink: false,
            code_coverage: None,
        };
        let progress = Progress::new(chip.name, job.cases(), None);
        let (outcome, counts) =
            code_coverage::measure(job, self.options.limits(self.jobs), &mut |outcome| {
                progress.update(outcome)
            })?;
        drop(progress);
        interrupt::check()?;

        let out = &self.options.out;
        if outcome.verdict() != regress::Verdict::Passed {
            let saved = Saved::write(
                outcome,
                out,
                &self.rtl.replay_command(self.options.replay_words()),
                None,
            )?;
            report::print(run::line(&saved, self.options.json, false));
            return Ok(false);
        }
        let (path, lines) = (out.join(format!("{}.lcov", chip.name)), Reach::new(&counts, false));
        files::write(&path, lcov(&counts).as_bytes())?;
        let summary = Summary {
            format: 1,
            chip: chip.name.into(),
            design: fingerprint,
            passed: lines.percent() >= self.min_lines,
            seed: self.seed,
            cases: outcome.directed_cases() + outcome.random_cases(),
            lines,
            toggles: Reach::new(&counts, true),
            lcov: path.display().to_string(),
        };
        let json = serde_json::json!(summary).to_string();
        files::write(&Analysis::CodeCoverage.result_file(out, chip.name), json.as_bytes())?;
        report::print(if self.options.json { json } else { summary.to_string() });
        Ok(summary.passed)
    }
}
