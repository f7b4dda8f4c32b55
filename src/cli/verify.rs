//! `lcdcosim verify`.

use std::path::PathBuf;
use std::time::Duration;

use super::rtl::SimulatorArg;
use super::run_options::{self, CommonArgs};
use crate::command::Exit;
use crate::command::verify::{self, Cluster, Verify};
use crate::regress::Shard;
use crate::regress::slurm::task;
use lcdcosim_core::error::Result;

#[derive(clap::Args)]
pub struct Args {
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
    /// The number of chips in a row, each one's carry wired to the next one's start
    #[arg(long, value_name = "N", default_value_t = 1)]
    cascade: usize,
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
    common: CommonArgs,
}

impl Args {
    pub(super) fn run(mut self) -> Result<Exit> {
        if let (Some(folder), Some(shard)) = (&self.slurm_task, self.shard) {
            return verify::run_task(folder, shard);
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
