//! Has a worker run a failing case on a traced build, which may crash like any other.

use super::process::{Worker, broken};
use super::worker::{Message, Order};
use super::{Job, Limits};
use lcdcosim_core::error::{Error, Result};
use lcdcosim_lockstep::failure::Failure;
use lcdcosim_sim::Scratch;

/// The inner signals of one failure, and of all that a run may keep. A stored result holds them all.
const MOST_BYTES: u64 = 16 << 20;
const MOST_BYTES_OF_RUN: u64 = 160 << 20;
/// Joining the waveforms is one long step, which a short `--timeout` must not cut off.
const LEAST_TIMEOUT: std::time::Duration = std::time::Duration::from_secs(60);

/// `failure` with the inner signals of the design of `job` in its waveform.
pub(crate) fn add(job: &Job, limits: Limits, failure: &Failure) -> Result<Failure> {
    let runtime =
        tokio::runtime::Builder::new_current_thread().enable_all().build().map_err(broken)?;
    let (scratch, timeout) = (Scratch::new()?, limits.timeout.max(LEAST_TIMEOUT));
    let order = Order::InnerSignals {
        failure: failure.clone().into(),
        folder: scratch.path().display().to_string(),
        most_bytes: MOST_BYTES.min(MOST_BYTES_OF_RUN / u64::from(limits.max_failures)),
    };
    runtime.block_on(async {
        let mut worker = Worker::spawn(job, timeout, false).await?;
        worker.send(&order).await;
        let answer = worker.receive(timeout).await;
        worker.kill().await;
        match answer? {
            Ok(Message::Explained(Some(failure))) => Ok(*failure),
            Ok(_) => Err(Error::Tool("a worker process answered out of turn".into())),
            Err(fault) => Err(Error::Tool(fault.to_string())),
        }
    })
}
