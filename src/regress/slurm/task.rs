//! What a task of the array is handed, and what it does with it.
//!
//! A task gets built designs and a copy of this program. So a node needs no Verilator, and an
//! edit or a rebuild while the array waits changes nothing.

use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::regress::process::killing_signal;
use crate::regress::record::{Record, ReplayCommand, ShardFile};
use crate::regress::{self, Job, Limits, Outcome, Shard};
use lcdcosim_core::error::{Error, Result};
use lcdcosim_core::interrupt;

/// The hidden option of `verify` that runs a task.
pub(crate) const OPTION: &str = "slurm-task";
const ORDER: &str = "order.json";
const PROGRAM: &str = "lcdcosim";

/// The whole run, of which each task does one shard.
#[derive(Serialize, Deserialize)]
pub(crate) struct Submission {
    pub jobs: Vec<Job>,
    pub shards: u32,
    /// By default, one for each core that Slurm gives the task.
    pub workers: Option<u16>,
    pub timeout: Duration,
    pub max_failures: u32,
    pub min_coverage: Option<f64>,
}

/// The folder through which the tasks get their order and hand back their results.
pub(super) struct Exchange {
    pub folder: PathBuf,
    target: String,
    shards: u32,
}

impl Exchange {
    /// Makes a new folder in `out`, which no earlier run can have written to.
    pub fn create(out: &Path, order: &Submission) -> Result<Self> {
        let folder = std::path::absolute(out)
            .and_then(|out| tempfile::Builder::new().prefix("slurm-").tempdir_in(out))
            .map_err(Error::io("write to", out))?;
        let program = std::env::current_exe()
            .and_then(|program| fs::copy(program, folder.path().join(PROGRAM)));
        program.map_err(Error::io("copy this program to", folder.path()))?;
        let json = serde_json::to_vec(order)
            .map_err(|error| Error::Invalid(format!("cannot describe the run: {error}")))?;
        let target = order.record(None).target().into();
        let exchange = Self { folder: folder.keep(), target, shards: order.shards };
        fs::write(exchange.folder.join(ORDER), json)
            .and_then(|()| fs::write(exchange.script(), exchange.script_text()))
            .map_err(Error::io("write to", &exchange.folder))?;
        Ok(exchange)
    }

    pub fn script(&self) -> PathBuf {
        self.folder.join("task.sh")
    }

    /// The script opens the log itself, because sbatch reads `%` and `\` in a path as patterns.
    fn script_text(&self) -> Vec<u8> {
        let folder = shlex::bytes::try_quote(self.folder.as_os_str().as_bytes());
        let run = format!(
            "\nexec \"$folder/{PROGRAM}\" verify --{OPTION} \"$folder\" \
             --shard \"$SLURM_ARRAY_TASK_ID/{}\" >\"$folder/task-$SLURM_ARRAY_TASK_ID.log\" 2>&1\n",
            self.shards
        );
        [b"#!/bin/sh\nfolder=", &*folder.expect("a path holds no NUL"), run.as_bytes()].concat()
    }

    pub fn result(&self, task: u32) -> PathBuf {
        self.folder.join(ShardFile::name(&self.target, Shard { number: task, of: self.shards }))
    }

    /// What the last attempt at a task printed, if it started.
    pub fn log(&self, task: u32) -> Option<String> {
        let bytes = fs::read(self.folder.join(format!("task-{task}.log"))).ok()?;
        Some(String::from_utf8_lossy(&bytes).trim_end().into())
    }

    /// Removes all but the logs and the results.
    pub fn close(&self) {
        for path in [self.folder.join(PROGRAM), self.folder.join(ORDER), self.script()] {
            let _ = fs::remove_file(path);
        }
    }
}

impl Submission {
    fn record(&self, shard: Option<Shard>) -> Record {
        let chips: Vec<_> = self.jobs.iter().map(|job| job.design.chip()).collect();
        Record::new(&chips, shard, ReplayCommand::default())
    }
}

/// Runs `shard` of the order in `folder`. A fault in the design is a result like any other.
pub(crate) fn run(folder: &Path, shard: Shard) -> Result<Record> {
    let path = folder.join(ORDER);
    let order = fs::read(&path).and_then(|json| Ok(serde_json::from_slice::<Submission>(&json)?));
    let order = order.map_err(Error::io("read", &path))?;
    let cores = || std::env::var("SLURM_CPUS_ON_NODE").ok()?.parse().ok();
    let limits = Limits {
        workers: order.workers.or_else(cores).map_or(1, usize::from).max(1),
        timeout: order.timeout,
        time: None,
        max_failures: order.max_failures,
        shard,
        show_output: false,
    };
    let mut record = order.record(Some(shard));
    for job in &order.jobs {
        let mut outcome = regress::run(job, limits, &mut |_| {})?;
        interrupt::check()?;
        check_not_killed(&outcome)?;
        outcome.plan.min_coverage = order.min_coverage;
        record.outcomes.push(outcome);
    }
    record.error = None;
    Ok(record)
}

/// Slurm ends a task by signalling each of its processes, and a worker may be the first.
fn check_not_killed(outcome: &Outcome) -> Result<()> {
    let how = outcome.findings().find_map(|finding| killing_signal(&finding.failure.fault));
    how.map_or(Ok(()), |how| Err(Error::Tool(format!("a worker process was killed ({how})"))))
}
