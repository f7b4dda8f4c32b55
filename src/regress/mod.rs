//! Many cases: worker processes, shards, Slurm and mutation.

mod job;
mod outcome;
mod pool;
mod shard;
pub(crate) mod worker;

pub(crate) use job::{Directed, Job, default_cases};
pub(crate) use outcome::{Finding, Outcome, Verdict};
pub(crate) use pool::{Limits, run};
pub(crate) use shard::Shard;
