//! Many cases: worker processes, shards and Slurm.

pub(crate) mod cross_check;
mod described;
mod fatal;
mod features;
pub(crate) mod inner_signals;
mod job;
pub(crate) mod merge;
mod outcome;
mod pool;
mod process;
pub(crate) mod provenance;
pub(crate) mod record;
mod shard;
pub(crate) mod slurm;
pub(crate) mod worker;

pub(crate) use cross_check::run;
pub(crate) use described::Described;
pub(crate) use job::{Directed, Job, check_case};
pub(crate) use outcome::{Finding, Outcome, Verdict};
pub(crate) use pool::Limits;
pub(crate) use provenance::Provenance;
pub(crate) use shard::Shard;
