//! Runs a job on worker processes.
//!
//! Worker `w` of `n` takes every `n`th case and runs ahead as far as its socket lets it. Reading
//! the workers in turn gives the cases in order, whatever `n` is.

use std::io::{Read, Seek};
use std::os::fd::OwnedFd;
use std::process::Stdio;
use std::time::{Duration, Instant};

use rustix::process::{Pid, WaitId, WaitIdOptions, waitid};
use tokio::io::{AsyncBufReadExt, AsyncWriteExt, BufReader, Lines};
use tokio::net::UnixStream;
use tokio::process::{Child, Command};

use super::worker::{self, Assignment, Message};
use super::{Finding, Job, Outcome, Shard};
use crate::error::{Error, Result};
use crate::interrupt;
use crate::lockstep::failure::Failure;
use crate::lockstep::{Coverage, Fault, Tally};
use crate::sim::tool::kill_group;

const POLL: Duration = Duration::from_millis(20);
/// How long a worker may take to load the design, however short the timeout for cases is.
const START_UP: Duration = Duration::from_secs(120);
/// How long results may gather before they are read. A short run waits less.
const NAP: Duration = Duration::from_millis(10);
const KEPT_LOG_BYTES: u64 = 2048;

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

/// Runs `job`, calling `progress` after each case.
pub(crate) fn run(
    job: &Job,
    limits: Limits,
    progress: &mut dyn FnMut(&Outcome),
) -> Result<Outcome> {
    let runtime =
        tokio::runtime::Builder::new_current_thread().enable_all().build().map_err(broken)?;
    runtime.block_on(async {
        let mut pool = Pool {
            job,
            limits,
            workers: Vec::new(),
            outcome: Outcome::new(job, limits.shard, limits.max_failures),
        };
        let started = Instant::now();
        let result = pool.run(started, progress).await;
        pool.outcome.seconds = started.elapsed().as_secs_f64();
        for worker in &mut pool.workers {
            worker.kill().await;
        }
        pool.outcome.interrupted = matches!(result, Err(Error::Interrupted));
        if pool.outcome.interrupted { Ok(pool.outcome) } else { result.map(|()| pool.outcome) }
    })
}

fn broken(error: std::io::Error) -> Error {
    Error::Tool(format!("cannot run a worker process: {error}; try a lower --jobs"))
}

struct Pool<'a> {
    job: &'a Job,
    limits: Limits,
    workers: Vec<Worker>,
    outcome: Outcome,
}

impl Pool<'_> {
    async fn run(&mut self, started: Instant, progress: &mut dyn FnMut(&Outcome)) -> Result<()> {
        let (job, limits) = (self.job, self.limits);
        let cases = limits.shard.slice(job.cases());
        let stride = (limits.workers as u64).min(cases.end - cases.start);
        let heartbeat = (limits.timeout / 8).min(Duration::from_millis(250));
        let assign =
            |first| Assignment { job: job.clone(), first, stride, end: cases.end, heartbeat };
        for first in cases.start..cases.start + stride {
            self.workers.push(Worker::spawn(&assign(first), limits.show_output).await?);
        }
        for index in cases.clone() {
            let turn = ((index - cases.start) % stride) as usize;
            let worker = &mut self.workers[turn];
            if worker.child.id().is_none() {
                *worker = Worker::spawn(&assign(index), limits.show_output).await?;
            }
            // Waking this process at every case would cost the workers a few percent.
            if turn == 0 && worker.messages.get_ref().buffer().is_empty() {
                std::thread::sleep(NAP.min(started.elapsed() / 16));
            }
            let (tally, coverage, failure) = worker.next_case(job, index, limits.timeout).await?;
            let finding = failure.map(|failure| Finding { origin: job.origin(index), failure });
            let is_directed = job.directed(index).is_some();
            self.outcome.add(is_directed, tally, coverage.as_ref(), finding);
            progress(&self.outcome);
            // The time is only looked at here, so a case that hangs cannot outlast it and pass.
            let time_is_up =
                !is_directed && limits.time.is_some_and(|time| started.elapsed() >= time);
            if time_is_up || self.outcome.has_enough_failures() {
                break;
            }
        }
        Ok(())
    }
}

struct Worker {
    child: Child,
    messages: Lines<BufReader<UnixStream>>,
    log: std::fs::File,
    ready: bool,
}

impl Worker {
    async fn spawn(assignment: &Assignment, show_output: bool) -> Result<Self> {
        let (mut ours, theirs) = UnixStream::pair().map_err(broken)?;
        let theirs = theirs
            .into_std()
            .and_then(|socket| socket.set_nonblocking(false).map(|()| socket))
            .map_err(broken)?;
        let log = tempfile::tempfile().map_err(Error::io("write to", std::env::temp_dir()))?;
        // The file may be rebuilt during a run, but this name stays with the running program.
        let running =
            Some("/proc/self/exe".into()).filter(|path: &std::path::PathBuf| path.exists());
        let child = Command::new(running.map_or_else(std::env::current_exe, Ok).map_err(broken)?)
            .arg0("lcdcosim")
            .arg(worker::COMMAND)
            .stdin(OwnedFd::from(theirs))
            .stdout(if show_output { std::io::stderr().into() } else { Stdio::null() })
            .stderr(log.try_clone().map_err(broken)?)
            .process_group(0)
            .kill_on_drop(true)
            .spawn()
            .map_err(broken)?;
        let line = serde_json::to_string(assignment)
            .map_err(|error| Error::Invalid(format!("cannot describe the run: {error}")))?;
        ours.write_all((line + "\n").as_bytes()).await.map_err(broken)?;
        Ok(Self { child, messages: BufReader::new(ours).lines(), log, ready: false })
    }

    /// The result of this worker's next case, which is `index`.
    async fn next_case(
        &mut self,
        job: &Job,
        index: u64,
        timeout: Duration,
    ) -> Result<(Tally, Option<Coverage>, Option<Failure>)> {
        match self.receive(timeout).await? {
            Ok(Message::Ran { tally, coverage, failure: None }) => Ok((tally, coverage, None)),
            Ok(Message::Ran { tally, coverage, failure: Some(found) }) => match self
                .receive(timeout)
                .await
            {
                Ok(Ok(Message::Explained(explained))) => Ok((tally, coverage, Some(*explained))),
                // The fault stands, though shrinking it crashed or was interrupted.
                _ => {
                    self.kill().await;
                    Ok((tally, coverage, Some(*found)))
                }
            },
            Ok(_) => Err(Error::Tool("a worker process answered out of turn".into())),
            Err(fault) => {
                let case = job.tryout(&job.generator(), index)?.case(u64::MAX);
                Ok((Tally::default(), None, Some(Failure::bare(fault, None, &case))))
            }
        }
    }

    /// The next message with news in it, or else the fault that ended the worker.
    async fn receive(&mut self, timeout: Duration) -> Result<Result<Message, Fault>> {
        // Counted in polls, so that the time for which the whole run was suspended does not count.
        let mut silence = Duration::ZERO;
        let fault = loop {
            interrupt::check()?;
            match tokio::time::timeout(POLL, self.messages.next_line()).await {
                Err(_) if silence < if self.ready { timeout } else { START_UP } => {
                    silence += POLL;
                    // What the design started may hold the socket open after the worker has died.
                    self.child.id().filter(|_| self.has_ended()).into_iter().for_each(kill_group);
                }
                Err(_) => {
                    self.kill().await;
                    break Fault::TimedOut(humantime::format_duration(timeout).to_string());
                }
                Ok(line) => {
                    match line.ok().flatten().and_then(|line| serde_json::from_str(&line).ok()) {
                        Some(Message::Ready | Message::Alive) => {
                            (self.ready, silence) = (true, Duration::ZERO)
                        }
                        Some(Message::Refused(reason)) => return Err(Error::Tool(reason)),
                        Some(message) => return Ok(Ok(message)),
                        None => break Fault::Crashed(self.cause_of_death().await),
                    }
                }
            }
        };
        if self.ready {
            Ok(Err(fault))
        } else {
            Err(Error::Tool(format!("a worker process did not start: {fault}")))
        }
    }

    /// Leaves the worker's status to be collected, and so its group's number in use.
    fn has_ended(&self) -> bool {
        let options = WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
        let worker = self.child.id().and_then(|id| Pid::from_raw(id as i32));
        worker.is_some_and(|worker| matches!(waitid(WaitId::Pid(worker), options), Ok(Some(_))))
    }

    async fn cause_of_death(&mut self) -> String {
        let group = self.child.id();
        let status = tokio::time::timeout(Duration::from_secs(5), self.child.wait()).await;
        group.into_iter().for_each(kill_group);
        self.kill().await;
        let mut log = Vec::new();
        let length = self.log.metadata().map_or(0, |log| log.len());
        let start = std::io::SeekFrom::Start(length.saturating_sub(KEPT_LOG_BYTES));
        let _ = self.log.seek(start).and_then(|_| self.log.read_to_end(&mut log));
        let status = status
            .ok()
            .and_then(Result::ok)
            .map_or("no answer".into(), |status| status.to_string());
        format!("{status}\n{}", String::from_utf8_lossy(&log)).trim_end().into()
    }

    async fn kill(&mut self) {
        self.child.id().into_iter().for_each(kill_group);
        let _ = self.child.wait().await;
    }
}
