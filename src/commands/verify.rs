//! `lcdcosim verify`: directed and random cases, here or on Slurm.

use std::path::{Path, PathBuf};
use std::time::Duration;

use super::{Exit, fresh_seed};
use crate::options::rtl::SimulatorArg;
use crate::options::run::{self, CommonArgs};
use crate::regress;
use crate::regress::record::Record;
use crate::regress::slurm::{Scheduler, task};
use crate::regress::{Job, Outcome, Shard, slurm};
use crate::report::folder::Journal;
use crate::report::note;
use crate::report::progress::RunBar;
use crate::setup::Setup;
use lcdcosim_core::chip::Spec;
use lcdcosim_core::error::Result;
use lcdcosim_core::panel::{check_length, check_row};
use lcdcosim_core::{disk, interrupt};
use lcdcosim_lockstep::brief_cases;
use lcdcosim_stimulus::Source;

#[derive(clap::Args)]
pub struct Args {
    /// The seed of the random cases [default: a new one each run]
    #[arg(long, value_name = "N", value_parser = run::seed)]
    seed: Option<u64>,
    /// The number of random cases, after the directed ones [default: enough to reach the horizon]
    #[arg(long, value_name = "N")]
    cases: Option<u64>,
    /// Run random cases for this long instead, on each chip
    #[arg(long, value_name = "TIME", value_parser = run::duration, conflicts_with_all = ["cases", "shard"])]
    time: Option<Duration>,
    /// Go sixteen times as far: longer waits, more lines and frames, and more cases
    #[arg(long)]
    soak: bool,
    /// The number of chips in a row, each one's carry wired to the next one's start
    #[arg(long, value_name = "N", default_value_t = 1)]
    cascade: usize,
    /// Go on until this many cases have failed
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..=100))]
    max_failures: u32,
    /// Fail if functional coverage is under this many percent
    #[arg(long, value_name = "PERCENT", value_parser = run::percent)]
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
    common: CommonArgs,
}

impl Args {
    /// The setup that the options give, before any limit of `verify` itself.
    pub(super) fn setup(&mut self) -> Setup<'_> {
        self.common.rtl.simulate_with(&self.simulator);
        self.common.setup()
    }

    pub(super) fn is_row(&self) -> bool {
        self.cascade > 1
    }

    pub fn run(mut self) -> Result<Exit> {
        if let (Some(folder), Some(shard)) = (&self.slurm_task, self.shard) {
            return run_task(folder, shard);
        }
        self.common.rtl.simulate_with(&self.simulator);
        let mut setup = self.common.setup();
        setup.limits.time = self.time;
        setup.limits.max_failures = self.max_failures;
        setup.limits.shard = self.shard.unwrap_or(Shard::WHOLE);
        let (workers, sbatch_options) = (self.common.jobs, &self.sbatch);
        let cluster = self.slurm.map(|shards| Cluster { shards, workers, sbatch_options });
        let Self { seed, cases, soak, cascade, min_coverage, shard, .. } = self;
        Verify { setup, seed, cases, soak, cascade, min_coverage, shard, cluster }.run()
    }
}

struct Verify<'a> {
    setup: Setup<'a>,
    seed: Option<u64>,
    cases: Option<u64>,
    soak: bool,
    cascade: usize,
    min_coverage: Option<f64>,
    shard: Option<Shard>,
    cluster: Option<Cluster<'a>>,
}

/// How a run is spread over Slurm.
struct Cluster<'a> {
    shards: u32,
    /// On each node. By default, one a core.
    workers: Option<u16>,
    sbatch_options: &'a [String],
}

/// Runs one task of a job array, from the submission in `folder`.
fn run_task(folder: &Path, shard: Shard) -> Result<Exit> {
    interrupt::catch_signals()?;
    let record = task::run(folder, shard)?;
    disk::replace(&folder.join(record.file_name()), &record.to_bytes())?;
    Ok(Exit::Passed)
}

impl Verify<'_> {
    fn run(&self) -> Result<Exit> {
        let Setup { out, json, replay, .. } = &self.setup;
        interrupt::catch_signals()?;
        let chips = match self.setup.chips() {
            // A shard's file is named for its chip.
            Err(error) if self.shard.is_some() => return Err(error),
            chips => chips,
        };
        let record = Record::new(chips.as_deref().unwrap_or_default(), self.shard, replay.clone());
        let passed = Journal::keep(out, *json, record, |journal| {
            journal.is_part = self.setup.signoff_part.is_some();
            let chips = chips?;
            check_length(self.cascade)?;
            chips.iter().try_for_each(|chip| check_row(chip, self.cascade))?;
            // Shards must agree on their cases without talking to each other.
            let seed = self.seed.or(self.shard.map(|_| 0)).unwrap_or_else(fresh_seed);
            journal.print_seed(seed);
            let mut jobs = chips.iter().map(|chip| self.job(chip, seed));
            if let Some(cluster) = &self.cluster {
                let mut whole = self.run_on(cluster, jobs)?;
                whole.command = replay.clone();
                return journal.adopt(whole);
            }
            jobs.try_for_each(|job| {
                journal.add(self.run_here(&job?)?)?;
                interrupt::check()
            })
        });
        passed.map(Exit::of)
    }

    fn job(&self, chip: &'static Spec, seed: u64) -> Result<Job> {
        let job = self.setup.plan(chip, &self.setup.rtl(chip)?, seed, 0)?;
        let scope = job.scope.with_cascade(self.cascade).with_soak(self.soak);
        let usual = || match job.design.backend().is_slow() {
            false => Source::new(chip, scope).schedule.cases(),
            true => brief_cases(scope),
        };
        let random_cases =
            self.cases.or(self.setup.limits.time.map(|_| u64::MAX)).unwrap_or_else(usual);
        self.setup.cross_checked(Job { scope, random_cases, ..job })
    }

    fn run_on(&self, cluster: &Cluster, jobs: impl Iterator<Item = Result<Job>>) -> Result<Record> {
        let scheduler = Scheduler::find(cluster.sbatch_options)?;
        let submission = task::Submission {
            jobs: jobs.collect::<Result<_>>()?,
            shards: cluster.shards,
            workers: cluster.workers,
            timeout: self.setup.limits.timeout,
            max_failures: self.setup.limits.max_failures,
            min_coverage: self.min_coverage,
        };
        let say = |news| note(format_args!("slurm: {news}"));
        let mut whole = slurm::run(&scheduler, &submission, self.setup.out, &say)?;
        for (job, outcome) in submission.jobs.iter().zip(&mut whole.outcomes) {
            self.setup.investigate(job, outcome);
        }
        Ok(whole)
    }

    fn run_here(&self, job: &Job) -> Result<Outcome> {
        let limits = self.setup.limits;
        limits.shard.check_share(job.cases())?;
        let cases = limits.shard.slice(job.cases());
        let progress = RunBar::new(job.design.chip().name, cases.end - cases.start, limits.time);
        let mut outcome = regress::run(job, limits, &mut |outcome| progress.update(outcome))?;
        drop(progress);
        outcome.plan.min_coverage = self.min_coverage;
        self.setup.investigate(job, &mut outcome);
        Ok(outcome)
    }
}
