//! Runs the shards of a run as a Slurm job array.

mod scheduler;
pub(crate) mod task;

use std::collections::BTreeMap;
use std::path::Path;
use std::time::{Duration, Instant};

pub(crate) use scheduler::Scheduler;
use scheduler::{Array, Status};
use task::{Exchange, Submission};

use super::Shard;
use super::merge::{self, FinishedShard};
use super::record::Record;
use lcdcosim_core::error::{Error, Result};
use lcdcosim_core::interrupt;

const ATTEMPTS: u32 = 3;
/// The pause between questions to the controller grows from the first to the second.
const PAUSES: [Duration; 2] = [Duration::from_millis(250), Duration::from_secs(10)];
/// How long the controller may fail to answer, as it does during a restart.
const OUTAGE: Duration = Duration::from_secs(300);
/// How long NFS may take to show a file that another machine wrote.
const FILE_DELAY: Duration = Duration::from_secs(60);

/// Submits `order`, waits for it, and joins its shards. `say` takes news for the user.
pub(crate) fn run(
    scheduler: &Scheduler,
    order: &Submission,
    out: &Path,
    say: &dyn Fn(String),
) -> Result<Record> {
    let last = Shard { number: order.shards, of: order.shards };
    order.jobs.iter().try_for_each(|job| last.check_share(job.cases()))?;
    let exchange = Exchange::create(out, order)?;
    let mut watch = Watch {
        scheduler,
        exchange: &exchange,
        say,
        arrays: Vec::new(),
        waiting: BTreeMap::new(),
        finished: Vec::new(),
    };
    let waited = watch.submit((1..=order.shards).collect()).and_then(|()| watch.wait());
    if waited.is_err() {
        watch.cancel();
    }
    if waited.is_ok() || watch.arrays.is_empty() {
        let _ = std::fs::remove_dir_all(&exchange.folder);
    } else {
        exchange.close();
        say(format!("logs and finished shards are in {}", exchange.folder.display()));
    }
    waited.and_then(|()| merge::join(watch.finished))
}

struct Watch<'a> {
    scheduler: &'a Scheduler,
    exchange: &'a Exchange,
    say: &'a dyn Fn(String),
    arrays: Vec<Array>,
    /// The tasks that have no result yet.
    waiting: BTreeMap<u32, ArrayJob>,
    finished: Vec<FinishedShard>,
}

struct ArrayJob {
    number: u32,
    /// An index into `arrays`.
    array: usize,
    /// When Slurm first said that it had completed.
    completed: Option<Instant>,
}

impl Watch<'_> {
    fn submit(&mut self, tasks: Vec<u32>) -> Result<()> {
        interrupt::check()?;
        let array = self.scheduler.submit(&self.exchange.script(), &tasks)?;
        (self.say)(format!("submitted job array {} with {} task(s)", array.id, tasks.len()));
        for task in tasks {
            let number = self.waiting.get(&task).map_or(1, |last| last.number + 1);
            self.waiting
                .insert(task, ArrayJob { number, array: self.arrays.len(), completed: None });
        }
        self.arrays.push(array);
        Ok(())
    }

    fn wait(&mut self) -> Result<()> {
        let (started, mut answered, mut last_news) =
            (Instant::now(), Instant::now(), String::new());
        while !self.waiting.is_empty() {
            pause((started.elapsed() / 10).clamp(PAUSES[0], PAUSES[1]))?;
            let news = match self.statuses() {
                Ok(statuses) => {
                    answered = Instant::now();
                    self.collect(&statuses)?;
                    self.progress(&statuses)
                }
                Err(Error::Tool(message)) if answered.elapsed() < OUTAGE => message,
                Err(error) => return Err(error),
            };
            if news != last_news {
                (self.say)(news.clone());
                last_news = news;
            }
        }
        Ok(())
    }

    /// The arrays that still have a task to wait for, each with its index.
    fn live_arrays(&self) -> impl Iterator<Item = (usize, &Array)> {
        let is_live = |index| self.waiting.values().any(|attempt| attempt.array == index);
        self.arrays.iter().enumerate().filter(move |&(index, _)| is_live(index))
    }

    /// What Slurm says of the latest attempt at each waiting task.
    fn statuses(&self) -> Result<BTreeMap<u32, Status>> {
        let mut statuses = BTreeMap::new();
        for (index, array) in self.live_arrays() {
            let is_latest =
                |task: &u32| self.waiting.get(task).is_some_and(|last| last.array == index);
            statuses.extend(
                self.scheduler.statuses(array)?.into_iter().filter(|(task, _)| is_latest(task)),
            );
        }
        Ok(statuses)
    }

    /// Takes the results of the tasks that have ended, and resubmits those that left none.
    fn collect(&mut self, statuses: &BTreeMap<u32, Status>) -> Result<()> {
        let (mut done, mut dead) = (Vec::new(), Vec::new());
        for (&task, attempt) in &mut self.waiting {
            let status = statuses.get(&task);
            if status.is_some_and(|status| !status.has_ended()) {
                continue;
            }
            let state = status.map_or("gone from the queue", |status| &status.state);
            let result = self.exchange.result(task);
            if result.exists() {
                self.finished.push(FinishedShard::read(&result)?);
                done.push(task);
            } else if state != "COMPLETED"
                || attempt.completed.get_or_insert_with(Instant::now).elapsed() > FILE_DELAY
            {
                if attempt.number == ATTEMPTS {
                    return Err(given_up(self.exchange, task, state));
                }
                (self.say)(format!("task {task} died ({state}); resubmitting it"));
                dead.push(task);
            }
        }
        self.waiting.retain(|task, _| done.binary_search(task).is_err());
        if dead.is_empty() { Ok(()) } else { self.submit(dead) }
    }

    fn progress(&self, statuses: &BTreeMap<u32, Status>) -> String {
        let (done, all) = (self.finished.len(), self.finished.len() + self.waiting.len());
        let pending =
            statuses.values().find(|task| task.state == "PENDING" && task.reason != "None");
        let why = pending.map_or(String::new(), |task| format!("; pending: {}", task.reason));
        format!("{done} of {all} tasks done{why}")
    }

    fn cancel(&self) {
        for (_, array) in self.live_arrays() {
            (self.say)(match self.scheduler.cancel(array) {
                Ok(()) => format!("cancelled job array {}", array.id),
                Err(error) => error.to_string(),
            });
        }
    }
}

fn given_up(exchange: &Exchange, task: u32, state: &str) -> Error {
    let printed = match exchange.log(task) {
        Some(log) if log.is_empty() => "It printed nothing.".into(),
        Some(log) => format!("It printed:\n{log}"),
        None => "It left no log.".into(),
    };
    Error::Tool(format!(
        "Slurm task {task} died {ATTEMPTS} times, last as {state}. {printed}\n\
         Check its limits of time and memory (--sbatch), and that --out and the build cache \
         (LCDCOSIM_CACHE) are on a file system that the nodes share."
    ))
}

fn pause(time: Duration) -> Result<()> {
    let started = Instant::now();
    while started.elapsed() < time {
        interrupt::check()?;
        std::thread::sleep(Duration::from_millis(20));
    }
    Ok(())
}
