//! Many cases: worker processes, shards, Slurm, mutation and proofs.

pub(crate) mod code_coverage;
pub(crate) mod cross_check;
mod fatal;
mod features;
mod job;
pub(crate) mod merge;
pub(crate) mod mutation;
mod outcome;
mod pool;
mod process;
pub(crate) mod proof;
pub(crate) mod record;
mod shard;
pub(crate) mod slurm;
pub(crate) mod testbench;
pub(crate) mod worker;

pub(crate) use cross_check::run;
pub(crate) use job::{Directed, Job};
pub(crate) use outcome::{Finding, Outcome, Verdict};
pub(crate) use pool::Limits;
pub(crate) use shard::Shard;
