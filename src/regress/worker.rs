//! A worker process. It runs RTL that may crash or hang, and reports each case as it ends.
//!
//! Its standard input is a socket, which carries lines of JSON both ways. That leaves standard
//! output to the design.

use std::io::{BufRead, BufReader, Read, Write};
use std::os::fd::AsFd;
use std::os::unix::net::UnixStream;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::Job;
use crate::error::{Error, Result};
use crate::lockstep::failure::Failure;
use crate::lockstep::{Coverage, Lockstep, Tally};
use crate::sim::tool::kill_group;

/// The name of the hidden subcommand.
pub(crate) const COMMAND: &str = "worker";

/// The cases `first`, `first + stride` and so on, below `end`.
#[derive(Serialize, Deserialize)]
pub(super) struct Assignment {
    pub job: Job,
    pub first: u64,
    pub stride: u64,
    pub end: u64,
    /// How often to say that a long case is still moving.
    pub heartbeat: Duration,
}

#[derive(Serialize, Deserialize)]
pub(super) enum Message {
    /// The design is loaded, so whatever goes wrong from here on is the design's doing.
    Ready,
    Alive,
    /// A case has ended. Coverage is that of all this worker's cases, sent when it has grown.
    Ran {
        tally: Tally,
        coverage: Option<Coverage>,
        failure: Option<Box<Failure>>,
    },
    /// Follows each failure, with its smaller and recorded form. Making that could crash too.
    Explained(Box<Failure>),
    Refused(String),
}

struct Link {
    socket: UnixStream,
    heartbeat: Duration,
    last_sent: Instant,
}

impl Link {
    fn send(&mut self, message: &Message) {
        let mut line = serde_json::to_vec(message).expect("a message is plain data");
        line.push(b'\n');
        if self.socket.write_all(&line).is_err() {
            leave();
        }
        self.last_sent = Instant::now();
    }

    fn alive(&mut self) {
        if self.last_sent.elapsed() >= self.heartbeat {
            self.send(&Message::Alive);
        }
    }
}

/// Ends this process and all that the design started, once nobody is listening.
fn leave() -> ! {
    kill_group(std::process::id());
    std::process::exit(2)
}

/// A failing case is run again to shrink and record it, and has already said all that it prints.
fn silence_the_design() {
    if let Ok(nowhere) = std::fs::File::options().write(true).open("/dev/null") {
        let _ = rustix::stdio::dup2_stdout(nowhere);
    }
}

pub(crate) fn serve() -> Result<()> {
    let misuse = || Error::Invalid(format!("`{COMMAND}` is for lcdcosim's own use"));
    let socket = || {
        std::io::stdin().as_fd().try_clone_to_owned().map(UnixStream::from).map_err(|_| misuse())
    };
    let (mut reader, mut line) = (BufReader::new(socket()?), String::new());
    reader.read_line(&mut line).map_err(|_| misuse())?;
    let assignment: Assignment = serde_json::from_str(&line).map_err(|_| misuse())?;
    // However the parent dies, the socket closes, and this ends even a design that never returns.
    std::thread::spawn(move || {
        let _ = reader.read(&mut [0]);
        leave()
    });
    let mut link =
        Link { socket: socket()?, heartbeat: assignment.heartbeat, last_sent: Instant::now() };
    if let Err(error) = work(&assignment, &mut link) {
        link.send(&Message::Refused(error.to_string()));
    }
    Ok(())
}

fn work(Assignment { job, first, stride, end, .. }: &Assignment, link: &mut Link) -> Result<()> {
    let generator = job.generator();
    let mut row = Lockstep::new(&job.design, job.scope.cascade)?;
    let mut open_bins = usize::MAX;
    link.send(&Message::Ready);
    for index in (*first..*end).step_by(*stride as usize) {
        let tryout = job.tryout(&generator, index)?;
        // A directed case brings its own length of row.
        let mut other_row = (tryout.cascade != job.scope.cascade)
            .then(|| Lockstep::new(&job.design, tryout.cascade))
            .transpose()?;
        let is_usual_row = other_row.is_none();
        let lockstep = other_row.as_mut().unwrap_or(&mut row);

        let fault = tryout.run(lockstep, &mut || link.alive()).err();
        if let Some(folder) = &job.code_coverage {
            lockstep.save_code_coverage(&folder.join(format!("{index}.dat")))?;
        }
        let (step, coverage) = (lockstep.step_count(), lockstep.coverage());
        let grew =
            !is_usual_row || std::mem::replace(&mut open_bins, coverage.open_bins()) != open_bins;
        let failure = fault.map(|fault| Failure::bare(fault, Some(step), &tryout.case(step)));
        link.send(&Message::Ran {
            tally: lockstep.tally(),
            coverage: grew.then(|| coverage.clone()),
            failure: failure.clone().map(Box::new),
        });

        if let Some(found) = failure {
            silence_the_design();
            let explained = if job.shrink {
                tryout.shrink(&job.design, found, job.scope.legality, &mut || link.alive())?
            } else {
                Failure::replay(&job.design, &tryout.case(u64::MAX), &mut || link.alive())?
                    .unwrap_or(found)
            };
            link.send(&Message::Explained(Box::new(explained)));
        }
    }
    Ok(())
}
