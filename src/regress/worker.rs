//! A worker process. It runs RTL that may crash or hang, and reports each case as it ends.
//!
//! Its standard input is a socket, which carries lines of JSON both ways. That leaves standard
//! output to the design.

use std::io::{BufRead, BufReader, Write};
use std::ops::{ControlFlow, RangeInclusive};
use std::os::fd::AsFd;
use std::os::unix::net::UnixStream;
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::Job;
use lcdcosim_core::error::{Error, Result};
use lcdcosim_lockstep::failure::Failure;
use lcdcosim_lockstep::{Coverage, Fault, FoldedCase, Lockstep, Tally, inner_signals};
use lcdcosim_sim::tool::kill_group;

/// The name of the hidden subcommand.
pub(crate) const COMMAND: &str = "worker";
/// The last steps of a candidate, which are announced one by one.
const SINGLE_STEPS: u64 = 320;

/// The first line that a worker reads. Each later one is an [`Order`].
#[derive(Serialize, Deserialize)]
pub(super) struct Briefing {
    pub job: Job,
    /// How often to say that a long case is still moving.
    pub heartbeat: Duration,
}

#[derive(Serialize, Deserialize)]
pub(super) enum Order {
    /// Cases of the job, by number. Each is later than any before it.
    Cases(Vec<u64>),
    /// The text of a case that is expected to crash or hang near its end.
    Candidate(String),
    /// A failure whose waveform is to get the inner signals of the job's design, which is traced.
    InnerSignals { failure: Box<Failure>, folder: String, most_bytes: u64 },
}

#[derive(Serialize, Deserialize)]
pub(super) enum Message {
    /// The design is loaded, so whatever goes wrong from here on is the design's doing.
    Ready,
    Alive,
    /// A case has ended. Coverage has the features in which it went beyond this worker's earlier cases.
    Ran {
        tally: Tally,
        coverage: Option<Coverage>,
        fault: Option<(Fault, u64)>,
    },
    /// Follows each fault, with its smaller and recorded form if it repeats. Making that could
    /// crash too.
    Explained(Option<Box<Failure>>),
    /// These steps of a candidate come next, counted from 1. Step 0 makes the instances.
    Entering(RangeInclusive<u64>),
    /// A candidate has ended without crashing or hanging.
    Survived,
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
    let briefing: Briefing = serde_json::from_str(&line).map_err(|_| misuse())?;
    // However the parent dies, the socket closes, and this ends even a design that never returns.
    let (sender, orders) = mpsc::channel();
    std::thread::spawn(move || {
        let mut orders = reader.lines().map_while(|line| serde_json::from_str(&line.ok()?).ok());
        let _ = orders.try_for_each(|order| sender.send(order));
        leave()
    });
    let mut link =
        Link { socket: socket()?, heartbeat: briefing.heartbeat, last_sent: Instant::now() };
    if let Err(error) = work(&briefing.job, &orders, &mut link) {
        link.send(&Message::Refused(error.to_string()));
    }
    Ok(())
}

fn work(job: &Job, orders: &Receiver<Order>, link: &mut Link) -> Result<()> {
    let generator = job.generator();
    let mut row = Lockstep::new(&job.design, job.scope.cascade)?;
    let mut reported = Coverage::new(job.design.chip());
    link.send(&Message::Ready);
    for order in orders {
        let cases = match order {
            Order::Cases(cases) => cases,
            Order::Candidate(text) => {
                run_candidate(job, &text, link)?;
                continue;
            }
            Order::InnerSignals { mut failure, folder, most_bytes } => {
                let alive = &mut || link.alive();
                inner_signals::add(&mut failure, &job.design, folder.as_ref(), most_bytes, alive)?;
                link.send(&Message::Explained(Some(failure)));
                continue;
            }
        };
        for index in cases {
            let test_case = job.test_case(&generator, index)?;
            // A directed or endurance case brings its own length of row.
            let mut other_row = (test_case.cascade != job.scope.cascade)
                .then(|| Lockstep::new(&job.design, test_case.cascade))
                .transpose()?;
            let lockstep = other_row.as_mut().unwrap_or(&mut row);

            let fault = test_case.run(lockstep, &mut || link.alive()).err();
            if let Some(folder) = &job.code_coverage {
                lockstep.save_code_coverage(&folder.join(format!("{index}.dat")))?;
            }
            let has_failed = fault.is_some();
            link.send(&Message::Ran {
                tally: lockstep.tally(),
                coverage: lockstep.coverage().news_for(&mut reported),
                fault: fault.map(|fault| (fault, lockstep.step_count())),
            });

            if has_failed {
                silence_the_design();
                let explained = if job.shrink {
                    test_case.shrink(&job.design, job.scope.legality, &mut || link.alive())?
                } else {
                    Failure::replay(&job.design, &test_case.case(u64::MAX), &mut || link.alive())?
                };
                link.send(&Message::Explained(explained.map(Box::new)));
            }
        }
    }
    Ok(())
}

/// Announces the steps of a case before it takes them, so that the parent knows where it died.
fn run_candidate(job: &Job, text: &str, link: &mut Link) -> Result<()> {
    let case = FoldedCase::parse(text, "candidate".as_ref())?;
    let mut lockstep = Lockstep::new(&job.design, case.cascade)?;
    let in_batches = case.steps.length().saturating_sub(SINGLE_STEPS);
    link.send(&Message::Entering(0..=0));
    if lockstep.restart(case.register_seed).is_ok() {
        case.stimulus().play(&mut |batch| {
            let is_early = lockstep.step_count() + (batch.len() as u64) < in_batches;
            for steps in batch.chunks(if is_early { batch.len().max(1) } else { 1 }) {
                let taken = lockstep.step_count();
                link.send(&Message::Entering(taken + 1..=taken + steps.len() as u64));
                if lockstep.steps(steps).is_err() {
                    return ControlFlow::Break(());
                }
            }
            ControlFlow::Continue(())
        });
    }
    link.send(&Message::Survived);
    Ok(())
}
