//! Runs a job on worker processes.
//!
//! Whichever worker is free takes the next few cases. Results count in the order of their cases,
//! so the number of workers changes nothing in the outcome.

use std::cell::RefCell;
use std::collections::{BTreeMap, VecDeque};
use std::ops::Range;
use std::rc::Rc;
use std::time::{Duration, Instant};

use tokio::sync::mpsc::{self, UnboundedSender};
use tokio::task::LocalSet;

use super::process::{Worker, broken, killing_signal};
use super::worker::{Message, Order};
use super::{Finding, Job, Outcome, Shard, fatal};
use lcdcosim_core::error::{Error, Result};
use lcdcosim_core::interrupt;
use lcdcosim_lockstep::failure::Failure;
use lcdcosim_lockstep::{Coverage, Fault, Tally};

/// How long results may gather before they are read, for each case of an order. A worker has two
/// orders in hand, which outlast that. A short run waits less.
const NAP: Duration = Duration::from_micros(600);
/// The most cases in one order.
const MOST_ORDERED: u64 = 32;

/// How a job is run. Only `shard`, `time` and `max_failures` change which cases count.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    pub workers: usize,
    /// How long a simulation may go without finishing a step.
    pub timeout: Duration,
    /// Ends the run at the first case boundary after this long.
    pub time: Option<Duration>,
    pub max_failures: u32,
    pub shard: Shard,
    /// Passes what the design prints on to standard error.
    pub show_output: bool,
}

/// What came of one case.
struct Ran {
    tally: Tally,
    coverage: Option<Coverage>,
    failure: Option<Failure>,
}

/// The cases that no worker has taken yet.
struct Queue {
    cases: Range<u64>,
    workers: u64,
    /// Once this many more have failed, the run will end before any case that is still here.
    failures_left: u32,
}

impl Queue {
    /// Orders get smaller towards the end, so that the workers finish together.
    fn ordered_at_once(&self) -> u64 {
        ((self.cases.end - self.cases.start) / (8 * self.workers.max(1))).clamp(1, MOST_ORDERED)
    }

    fn take(&mut self) -> Option<Range<u64>> {
        let taken = self.cases.start..self.cases.end.min(self.cases.start + self.ordered_at_once());
        self.cases.start = taken.end;
        (!taken.is_empty() && self.failures_left > 0).then_some(taken)
    }
}

/// Runs `job`, calling `progress` after each case.
pub(super) fn run(
    job: &Job,
    limits: Limits,
    progress: &mut dyn FnMut(&Outcome),
) -> Result<Outcome> {
    let runtime =
        tokio::runtime::Builder::new_current_thread().enable_all().build().map_err(broken)?;
    let (started, tasks) = (Instant::now(), LocalSet::new());
    let mut outcome = Outcome::new(job, limits.shard, limits.max_failures);
    let cases = limits.shard.slice(job.cases());
    let workers = (limits.workers as u64).min(cases.end - cases.start);
    let queue = Rc::new(RefCell::new(Queue {
        cases: cases.clone(),
        workers,
        failures_left: limits.max_failures,
    }));
    let (sender, mut results) = mpsc::unbounded_channel();
    let shared_job = Rc::new(job.clone());
    for _ in 0..workers {
        let (job, queue, results) = (shared_job.clone(), queue.clone(), sender.clone());
        tasks.spawn_local(
            Supervisor { job, limits, queue, results, due: VecDeque::new(), worker: None }.run(),
        );
    }
    drop(sender);

    let (mut early, mut failed) = (BTreeMap::new(), Vec::new());
    let counted = tasks.block_on(&runtime, async {
        for index in cases {
            let Ran { tally, coverage, failure } = loop {
                if let Some(result) = early.remove(&index) {
                    break result;
                }
                // Waking this process at every case would cost the workers a few percent.
                if results.is_empty() {
                    let nap = NAP * queue.borrow().ordered_at_once() as u32;
                    std::thread::sleep(nap.min(started.elapsed() / 16));
                }
                let lost = || Error::Tool("the worker processes ended early".into());
                early.extend([results.recv().await.ok_or_else(lost)?]);
            }?;
            failed.extend(failure.is_some().then_some(index));
            let finding = failure.map(|failure| Finding { origin: job.origin(index), failure });
            let is_directed = job.directed(index).is_some();
            outcome.add(is_directed, tally, coverage.as_ref(), finding);
            progress(&outcome);
            // The time is only looked at here, so a case that hangs cannot outlast it and pass.
            let time_is_up =
                !is_directed && limits.time.is_some_and(|time| started.elapsed() >= time);
            if time_is_up || outcome.has_enough_failures() {
                break;
            }
        }
        Ok(())
    });
    // This tells each supervisor to end its worker.
    drop(results);
    runtime.block_on(tasks);

    for (Finding { failure, .. }, index) in outcome.findings_mut().zip(failed) {
        let is_fatal = matches!(failure.fault, Fault::Crashed(_) | Fault::TimedOut(_));
        if is_fatal && killing_signal(&failure.fault).is_none() {
            let case = job.test_case(&job.generator(), index)?.case(u64::MAX);
            fatal::explain(&runtime, job, limits.timeout, case, failure);
        }
    }
    outcome.seconds = started.elapsed().as_secs_f64();
    outcome.interrupted = matches!(counted, Err(Error::Interrupted));
    if outcome.interrupted { Ok(outcome) } else { counted.map(|()| outcome) }
}

/// Keeps one worker busy, and replaces it when a case takes it down.
struct Supervisor {
    job: Rc<Job>,
    limits: Limits,
    queue: Rc<RefCell<Queue>>,
    results: UnboundedSender<(u64, Result<Ran>)>,
    /// The cases that are its own and still to come, in order.
    due: VecDeque<u64>,
    worker: Option<Worker>,
}

impl Supervisor {
    async fn run(mut self) {
        let results = self.results.clone();
        tokio::select! {
            () = self.pass_results_on() => {}
            () = results.closed() => {}
        }
        if let Some(worker) = &mut self.worker {
            worker.kill().await;
        }
    }

    async fn pass_results_on(&mut self) {
        loop {
            let is_low = self.due.len() as u64 <= self.queue.borrow().ordered_at_once();
            let taken = if is_low { self.queue.borrow_mut().take() } else { None };
            self.due.extend(taken.clone().into_iter().flatten());
            let Some(&index) = self.due.front() else { return };
            let result = self.next_case(index, taken).await;
            self.due.pop_front();
            if result.as_ref().is_ok_and(|ran| ran.failure.is_some()) {
                let left = &mut self.queue.borrow_mut().failures_left;
                *left = left.saturating_sub(1);
            }
            let is_error = result.is_err();
            if self.results.send((index, result)).is_err() || is_error {
                return;
            }
        }
    }

    /// The result of case `index`, the first that is due. `taken` are due and not yet ordered.
    async fn next_case(&mut self, index: u64, taken: Option<Range<u64>>) -> Result<Ran> {
        interrupt::check()?;
        let Limits { timeout, show_output, .. } = self.limits;
        let (worker, unordered): (_, Vec<_>) = match self.worker.take().filter(Worker::is_alive) {
            Some(worker) => (worker, taken.into_iter().flatten().collect()),
            None => {
                (Worker::spawn(&self.job, timeout, show_output).await?, self.due.clone().into())
            }
        };
        let worker = self.worker.insert(worker);
        if !unordered.is_empty() {
            worker.send(&Order::Cases(unordered)).await;
        }
        let bare = |fault, step: Option<u64>| -> Result<_> {
            let case =
                self.job.test_case(&self.job.generator(), index)?.case(step.unwrap_or(u64::MAX));
            Ok(Some(Failure::bare(fault, step, &case)))
        };
        match worker.receive(timeout).await? {
            Ok(Message::Ran { tally, coverage, fault: None }) => {
                Ok(Ran { tally, coverage, failure: None })
            }
            Ok(Message::Ran { tally, coverage, fault: Some((fault, step)) }) => {
                let failure = match worker.receive(timeout).await {
                    Ok(Ok(Message::Explained(Some(explained)))) => Some(*explained),
                    // The fault stands, though shrinking it crashed or was interrupted.
                    _ => {
                        worker.kill().await;
                        bare(fault, Some(step))?
                    }
                };
                Ok(Ran { tally, coverage, failure })
            }
            Ok(_) => Err(Error::Tool("a worker process answered out of turn".into())),
            Err(fault) => {
                Ok(Ran { tally: Tally::default(), coverage: None, failure: bare(fault, None)? })
            }
        }
    }
}
