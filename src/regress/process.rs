//! The parent's hold on a worker process: its start, its messages, and how it died.

use std::io::{Read, Seek};
use std::os::fd::OwnedFd;
use std::process::Stdio;
use std::time::Duration;

use rustix::process::{Pid, WaitId, WaitIdOptions, waitid};
use tokio::io::{AsyncBufReadExt, AsyncWriteExt, BufReader, Lines};
use tokio::net::UnixStream;
use tokio::process::{Child, Command};

use super::Job;
use super::worker::{self, Briefing, Message, Order};
use lcdcosim_core::error::{Error, Result};
use lcdcosim_core::interrupt;
use lcdcosim_lockstep::Fault;
use lcdcosim_sim::tool::kill_group;

const POLL: Duration = Duration::from_millis(20);
/// How long a worker may take to load the design, however short the timeout for cases is.
const START_UP: Duration = Duration::from_secs(120);
const KEPT_LOG_BYTES: u64 = 2048;

pub(super) fn broken(error: std::io::Error) -> Error {
    Error::Tool(format!("cannot run a worker process: {error}; try a lower --jobs"))
}

/// How a worker was ended from outside, if it was. That looks like a crash, but is not the design's doing.
pub(super) fn killing_signal(fault: &Fault) -> Option<&str> {
    let Fault::Crashed(how) = fault else { return None };
    (how.starts_with("signal: 15 ") || how.starts_with("signal: 9 ")).then_some(how)
}

pub(super) struct Worker {
    child: Child,
    messages: Lines<BufReader<UnixStream>>,
    log: std::fs::File,
    ready: bool,
}

impl Worker {
    pub async fn spawn(job: &Job, timeout: Duration, show_output: bool) -> Result<Self> {
        let heartbeat = (timeout / 8).min(Duration::from_millis(250));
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
        let line = serde_json::to_string(&Briefing { job: job.clone(), heartbeat })
            .map_err(|error| Error::Invalid(format!("cannot describe the run: {error}")))?;
        ours.write_all((line + "\n").as_bytes()).await.map_err(broken)?;
        Ok(Self { child, messages: BufReader::new(ours).lines(), log, ready: false })
    }

    /// A worker that has died takes no order, and says so when it is next asked for a message.
    pub async fn send(&mut self, order: &Order) {
        let line = serde_json::to_string(order).expect("an order is plain data") + "\n";
        let _ = self.messages.get_mut().write_all(line.as_bytes()).await;
    }

    pub fn is_alive(&self) -> bool {
        self.child.id().is_some()
    }

    /// The next message with news in it, or else the fault that ended the worker.
    pub async fn receive(&mut self, timeout: Duration) -> Result<Result<Message, Fault>> {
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

    pub async fn kill(&mut self) {
        self.child.id().into_iter().for_each(kill_group);
        let _ = self.child.wait().await;
    }
}
