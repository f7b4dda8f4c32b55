//! `lcdcosim verify`: directed and random cases, here or on Slurm.

use std::path::Path;

use super::{Exit, Setup, chips, fresh_seed};
use crate::regress::record::Record;
use crate::regress::slurm::{self, Scheduler, task};
use crate::regress::{self, Job, Outcome, Shard};
use crate::report::folder::Journal;
use crate::report::note;
use crate::report::progress::RunBar;
use lcdcosim_core::chip::Spec;
use lcdcosim_core::error::Result;
use lcdcosim_core::panel::check_length;
use lcdcosim_core::{disk, interrupt};
use lcdcosim_lockstep::brief_cases;
use lcdcosim_stimulus::Source;

pub(crate) struct Verify<'a> {
    pub setup: Setup<'a>,
    pub seed: Option<u64>,
    pub cases: Option<u64>,
    pub soak: bool,
    pub cascade: usize,
    pub min_coverage: Option<f64>,
    pub shard: Option<Shard>,
    pub cluster: Option<Cluster<'a>>,
}

/// How a run is spread over Slurm.
pub(crate) struct Cluster<'a> {
    pub shards: u32,
    /// On each node. By default, one a core.
    pub workers: Option<u16>,
    pub sbatch_options: &'a [String],
}

/// Runs one task of a job array, from the submission in `folder`.
pub(crate) fn run_task(folder: &Path, shard: Shard) -> Result<Exit> {
    interrupt::catch_signals()?;
    let record = task::run(folder, shard)?;
    disk::replace(&folder.join(record.file_name()), &record.to_bytes())?;
    Ok(Exit::Passed)
}

impl Verify<'_> {
    pub fn run(&self) -> Result<Exit> {
        let Setup { target, out, json, replay, .. } = &self.setup;
        interrupt::catch_signals()?;
        let chips = match chips(target) {
            // A shard's file is named for its chip.
            Err(error) if self.shard.is_some() => return Err(error),
            chips => chips,
        };
        let record = Record::new(chips.as_deref().unwrap_or_default(), self.shard, replay.clone());
        let passed = Journal::keep(out, *json, record, |journal| {
            let chips = chips?;
            check_length(self.cascade)?;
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
        slurm::run(&scheduler, &submission, self.setup.out, &say)
    }

    fn run_here(&self, job: &Job) -> Result<Outcome> {
        let limits = self.setup.limits;
        limits.shard.check_share(job.cases())?;
        let cases = limits.shard.slice(job.cases());
        let progress = RunBar::new(job.design.chip().name, cases.end - cases.start, limits.time);
        let mut outcome = regress::run(job, limits, &mut |outcome| progress.update(outcome))?;
        outcome.plan.min_coverage = self.min_coverage;
        Ok(outcome)
    }
}
