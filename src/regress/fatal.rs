//! Shrinks a crash or a timeout. Each candidate runs in a process that may be lost with it.

use std::mem::discriminant;
use std::ops::RangeInclusive;
use std::time::Duration;

use tokio::runtime::Runtime;

use super::Job;
use super::process::Worker;
use super::worker::{Message, Order};
use lcdcosim_core::interrupt;
use lcdcosim_lockstep::failure::Failure;
use lcdcosim_lockstep::shrink::{AllowedRules, Attempt, Oracle, Shrinker};
use lcdcosim_lockstep::{Fault, FoldedCase};

/// How long one step of a candidate may take before it is held to hang. The case that is reported
/// must then also outlast the run's own timeout.
const PATIENCE: Duration = Duration::from_millis(200);
/// The effort: so many runs, of which so many may hang.
const MOST_RUNS: u32 = 400;
const MOST_HANGS: u32 = 24;

/// Replaces `failure`, which has the whole of `case`, by one with its step, shrunk if the job asks.
/// It stays as it is if the fault does not repeat.
pub(super) fn explain(
    runtime: &Runtime,
    job: &Job,
    timeout: Duration,
    case: FoldedCase,
    failure: &mut Failure,
) {
    let fault = failure.fault.clone();
    let allowed = AllowedRules::new(job.scope.legality, &case.broken_rules());
    let patience =
        if matches!(fault, Fault::TimedOut(_)) { PATIENCE.min(timeout) } else { timeout };
    let mut oracle =
        Remote { runtime, job, fault, allowed, patience, worker: None, runs: 0, hangs: 0 };
    if let Some(original_steps) = oracle.run(&case).failed_at {
        let cut = case.with_steps(case.steps.cut(original_steps));
        let shrunk = if job.shrink { Shrinker::shrink(cut, &mut oracle) } else { cut };
        oracle.patience = timeout;
        let is_confirmed =
            !job.shrink || patience == timeout || oracle.fatal_steps(&shrunk).is_some();
        if is_confirmed {
            *failure = Failure { original_steps, ..Failure::fatal(failure.fault.clone(), &shrunk) };
        }
    }
    if let Some(worker) = &mut oracle.worker {
        runtime.block_on(worker.kill());
    }
}

struct Remote<'a> {
    runtime: &'a Runtime,
    job: &'a Job,
    fault: Fault,
    allowed: AllowedRules,
    patience: Duration,
    worker: Option<Worker>,
    runs: u32,
    hangs: u32,
}

impl Remote<'_> {
    /// The steps among which `case` ends its process in the same way, if it does.
    fn fatal_steps(&mut self, case: &FoldedCase) -> Option<RangeInclusive<u64>> {
        self.runs += 1;
        let (fault, steps) = self.runtime.block_on(async {
            let worker = match self.worker.take().filter(Worker::is_alive) {
                Some(worker) => worker,
                None => Worker::spawn(self.job, self.patience, false).await.ok()?,
            };
            let (worker, mut steps) = (self.worker.insert(worker), None);
            worker.send(&Order::Candidate(case.to_string())).await;
            loop {
                // Before its first step the worker is reading the case, which is not the design's time.
                let patience = if steps.is_some() { self.patience } else { Duration::MAX };
                match worker.receive(patience).await {
                    Ok(Ok(Message::Entering(next))) => steps = Some(next),
                    Ok(Ok(_)) => return None,
                    Ok(Err(fault)) => return Some((fault, steps?)),
                    Err(_) => {
                        worker.kill().await;
                        return None;
                    }
                }
            }
        })?;
        self.hangs += u32::from(matches!(fault, Fault::TimedOut(_)));
        (discriminant(&fault) == discriminant(&self.fault)).then_some(steps)
    }
}

impl Oracle for Remote<'_> {
    fn run(&mut self, candidate: &FoldedCase) -> Attempt {
        let is_allowed = self.allowed.allows(&candidate.broken_rules());
        let steps = match is_allowed.then(|| self.fatal_steps(candidate)).flatten() {
            // Cut there, those steps are among the last, which go one by one.
            Some(steps) if steps.start() < steps.end() => {
                self.fatal_steps(&candidate.with_steps(candidate.steps.cut(*steps.end())))
            }
            steps => steps,
        };
        Attempt { failed_at: steps.map(|steps| *steps.end()), cost: 3 * candidate.steps.length() }
    }

    fn is_spent(&self) -> bool {
        self.runs >= MOST_RUNS || self.hangs >= MOST_HANGS || interrupt::requested()
    }
}
