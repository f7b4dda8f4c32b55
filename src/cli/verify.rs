use std::path::PathBuf;
use std::time::Duration;

use super::Verdict;
use super::rtl::{RtlArgs, chips};
use super::run_options::{self, RunOptions};
use crate::chip::Spec;
use crate::error::{Error, Result};
use crate::interrupt;
use crate::panel::check_length;
use crate::regress::{self, Directed, Job, Limits, Shard};
use crate::report::files::{self, Saved};
use crate::report::progress::Progress;
use crate::report::{self, run};
use crate::stimulus::Legality;

#[derive(clap::Args)]
pub struct Args {
    /// A chip, or `all`
    #[arg(default_value = "all")]
    chip: String,
    /// The seed of the random cases [default: a new one each run]
    #[arg(long, value_name = "N", value_parser = run_options::seed)]
    seed: Option<u64>,
    /// The number of random cases, after the directed ones [default: a few seconds' worth]
    #[arg(long, value_name = "N")]
    cases: Option<u64>,
    /// Run random cases for this long instead, on each chip
    #[arg(long, value_name = "TIME", value_parser = run_options::duration, conflicts_with_all = ["cases", "shard"])]
    time: Option<Duration>,
    /// [default: all for the bundled RTL, legal for yours]
    #[arg(long, ignore_case = true)]
    stimulus: Option<Legality>,
    /// The number of chips in a row, each one's carry wired to the next one's start
    #[arg(long, value_name = "N", default_value_t = 1)]
    cascade: usize,
    /// The number of worker processes [default: one a core]
    #[arg(long, short, value_name = "N", value_parser = run_options::jobs())]
    jobs: Option<u16>,
    /// A folder whose CHIP/*.case files are replayed first, beside the bundled ones [default: seeds]
    #[arg(long, value_name = "DIR")]
    seeds: Option<PathBuf>,
    /// Go on until this many cases have failed
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..=100))]
    max_failures: u32,
    /// Fail if functional coverage is under this many percent
    #[arg(long, value_name = "PERCENT", value_parser = run_options::percent)]
    min_coverage: Option<f64>,
    /// Run only slice I of N of the cases, for `merge` to join
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    #[command(flatten)]
    options: RunOptions,
    #[command(flatten)]
    rtl: RtlArgs,
}

impl Args {
    pub(super) fn run(self) -> Result<Verdict> {
        let chips = chips(&self.chip)?;
        check_length(self.cascade)?;
        // Shards must agree on their cases without talking to each other.
        let seed = self
            .seed
            .unwrap_or_else(|| if self.shard.is_some() { 0 } else { fastrand::u32(..).into() });
        (if self.options.json { report::note } else { report::print })(format_args!("seed {seed}"));
        interrupt::catch_signals()?;
        files::prepare(&self.options.out)?;

        let command = self.rtl.replay_command(self.options.replay_words());
        let mut results = Vec::new();
        let ran = chips.iter().try_for_each(|chip| {
            let job = self.job(chip, chips.len() > 1, seed)?;
            let saved = Saved::write(self.run_job(&job)?, &self.options.out, &command, None)?;
            report::print(if self.options.json {
                run::json(&saved).to_string()
            } else {
                run::text(&saved, true)
            });
            results.push(saved);
            interrupt::check()
        });
        if results.len() > 1 && !self.options.json {
            report::print(format_args!("\n{}", run::summary(&results)));
        }
        conclude(&results, ran)
    }

    fn job(&self, chip: &'static Spec, is_one_of_several: bool, seed: u64) -> Result<Job> {
        let design = self.rtl.build(chip, is_one_of_several)?;
        let scope = self.rtl.scope(&design, self.stimulus).with_cascade(self.cascade);
        let directed = Directed::gather(&design, self.seeds.as_deref())?;
        let random_cases = self
            .cases
            .or(self.time.map(|_| u64::MAX))
            .unwrap_or(regress::default_cases(self.cascade));
        Ok(Job { design, scope, seed, directed, random_cases, shrink: true, code_coverage: None })
    }

    fn run_job(&self, job: &Job) -> Result<regress::Outcome> {
        let shard = self.shard.unwrap_or(Shard::WHOLE);
        let cases = shard.slice(job.cases());
        if u64::from(shard.of) > job.cases().max(1) {
            return Err(Error::Invalid(format!(
                "{} shards are more than the {} cases; use fewer, or more --cases",
                shard.of,
                job.cases()
            )));
        }
        let limits = Limits {
            time: self.time,
            max_failures: self.max_failures,
            shard,
            ..self.options.limits(self.jobs)
        };
        let progress = Progress::new(job.design.chip().name, cases.end - cases.start, self.time);
        let mut outcome = regress::run(job, limits, &mut |outcome| progress.update(outcome))?;
        outcome.plan.min_coverage = self.min_coverage;
        Ok(outcome)
    }
}

/// The exit status for `results`, when the run that made them ended as `ran`.
pub(super) fn conclude(results: &[Saved], ran: Result<()>) -> Result<Verdict> {
    let verdicts = || results.iter().map(|saved| saved.outcome.verdict());
    match ran {
        // A fault that was found stands, however the run ended.
        Err(Error::Interrupted)
            if verdicts().any(|verdict| verdict == regress::Verdict::Failed) =>
        {
            Ok(Verdict::Failed)
        }
        _ => {
            ran.map(|()| Verdict::of(verdicts().all(|verdict| verdict == regress::Verdict::Passed)))
        }
    }
}
