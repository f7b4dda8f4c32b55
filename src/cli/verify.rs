//! `lcdcosim verify`.

use std::path::PathBuf;
use std::time::Duration;

use super::Verdict;
use super::rtl::{RtlArgs, SimulatorArg, chips};
use super::run_options::{self, RunOptions};
use crate::chip::Spec;
use crate::error::Result;
use crate::interrupt;
use crate::lockstep::brief_cases;
use crate::panel::check_length;
use crate::regress::record::Record;
use crate::regress::slurm::{self, Scheduler, task};
use crate::regress::{self, Directed, Job, Limits, Shard};
use crate::report::folder::Journal;
use crate::report::progress::Progress;
use crate::report::{self, files};
use crate::sim::Backend;
use crate::stimulus::{Legality, Scope, Source};

#[derive(clap::Args)]
pub struct Args {
    /// A chip, or `all`
    #[arg(default_value = "all")]
    chip: String,
    /// The seed of the random cases [default: a new one each run]
    #[arg(long, value_name = "N", value_parser = run_options::seed)]
    seed: Option<u64>,
    /// The number of random cases, after the directed ones [default: enough to reach the horizon]
    #[arg(long, value_name = "N")]
    cases: Option<u64>,
    /// Run random cases for this long instead, on each chip
    #[arg(long, value_name = "TIME", value_parser = run_options::duration, conflicts_with_all = ["cases", "shard"])]
    time: Option<Duration>,
    /// Go sixteen times as far: longer waits, more lines and frames, and more cases
    #[arg(long)]
    soak: bool,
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
    /// Run as a Slurm job array of N shards. The nodes must share --out and the build cache
    #[arg(long, value_name = "N", conflicts_with_all = ["shard", "time"], value_parser = clap::value_parser!(u32).range(1..=i64::from(Shard::MOST)))]
    slurm: Option<u32>,
    /// An option for sbatch, such as --sbatch=--partition=short; may be repeated
    #[arg(long, value_name = "OPTION", requires = "slurm", allow_hyphen_values = true)]
    sbatch: Vec<String>,
    #[arg(long = task::OPTION, hide = true, requires = "shard")]
    slurm_task: Option<PathBuf>,
    #[command(flatten)]
    simulator: SimulatorArg,
    #[command(flatten)]
    options: RunOptions,
    #[command(flatten)]
    rtl: RtlArgs,
}

impl Args {
    pub(super) fn run(mut self) -> Result<Verdict> {
        self.rtl.simulate_with(&self.simulator);
        interrupt::catch_signals()?;
        if let (Some(folder), Some(shard)) = (&self.slurm_task, self.shard) {
            let record = task::run(folder, shard)?;
            files::write(&folder.join(record.file_name()), &record.to_bytes())?;
            return Ok(Verdict::Passed);
        }
        let chips = match chips(&self.chip) {
            // A shard's file is named for its chip.
            Err(error) if self.shard.is_some() => return Err(error),
            chips => chips,
        };
        let command = self.rtl.replay_command(self.options.replay_words());
        let record = Record::new(chips.as_deref().unwrap_or_default(), self.shard, command.clone());
        let passed = Journal::keep(&self.options.out, self.options.json, record, |journal| {
            let chips = chips?;
            check_length(self.cascade)?;
            // Shards must agree on their cases without talking to each other.
            let fresh_seed = || if self.shard.is_some() { 0 } else { fastrand::u32(..).into() };
            let seed = self.seed.unwrap_or_else(fresh_seed);
            journal.print_seed(seed);
            let mut jobs = chips.iter().map(|chip| self.job(chip, chips.len() > 1, seed));
            if let Some(shards) = self.slurm {
                let mut whole = self.run_on_slurm(jobs, shards)?;
                whole.command = command;
                return journal.adopt(whole);
            }
            jobs.try_for_each(|job| {
                journal.add(self.run_here(&job?)?)?;
                interrupt::check()
            })
        });
        passed.map(Verdict::of)
    }

    fn job(&self, chip: &'static Spec, is_one_of_several: bool, seed: u64) -> Result<Job> {
        let design = self.rtl.build(chip, is_one_of_several)?;
        let scope = self.rtl.scope(&design, self.stimulus).with_cascade(self.cascade);
        let scope = Scope { soak: self.soak, ..scope };
        let directed = Directed::gather(&design, self.seeds.as_deref())?;
        let random_cases =
            self.cases.or(self.time.map(|_| u64::MAX)).unwrap_or_else(|| match design.backend() {
                Backend::Verilator => Source::new(chip, scope).schedule.cases(),
                Backend::Icarus => brief_cases(scope),
            });
        Ok(Job { design, scope, seed, directed, random_cases, shrink: true, code_coverage: None })
    }

    fn run_on_slurm(&self, jobs: impl Iterator<Item = Result<Job>>, shards: u32) -> Result<Record> {
        let scheduler = Scheduler::find(&self.sbatch)?;
        let order = task::Submission {
            jobs: jobs.collect::<Result<_>>()?,
            shards,
            workers: self.jobs,
            timeout: self.options.timeout,
            max_failures: self.max_failures,
            min_coverage: self.min_coverage,
        };
        let say = |news| report::note(format_args!("slurm: {news}"));
        slurm::run(&scheduler, &order, &self.options.out, &say)
    }

    fn run_here(&self, job: &Job) -> Result<regress::Outcome> {
        let shard = self.shard.unwrap_or(Shard::WHOLE);
        shard.check_share(job.cases())?;
        let cases = shard.slice(job.cases());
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
