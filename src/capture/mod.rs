//! Playing a recorded waveform into a row of chips.
//!
//! A reader in `format` streams value changes. The `probe` gathers those of the signals that `pins`
//! chose into one step for each timestamp, and the `player` gives each step to the model.

mod activity;
mod film;
mod findings;
mod format;
mod pins;
mod player;
mod probe;
mod quantity;
mod roles;
mod sampling;
mod signal;
mod stretch;
mod timebase;

use std::path::Path;
use std::sync::mpsc;
use std::thread;

use indicatif::ProgressBar;

use film::Film;
pub(crate) use film::{Filming, Shown};
pub(crate) use findings::{Finding, Moment};
pub(crate) use pins::{Connection, PinChoices};
use player::Player;
use probe::Probe;
pub(crate) use quantity::{Tick, sample_rate};
use timebase::Timebase;
pub(crate) use timebase::TimingChoices;

use crate::chip::Spec;
use crate::error::Result;
use crate::panel::check_length;

/// What to check, and how.
pub(crate) struct Request<'a> {
    pub chip: &'static Spec,
    pub waveform: &'a Path,
    pub cascade: usize,
    pub pins: PinChoices<'a>,
    pub timing: TimingChoices,
    pub filming: Filming<'a>,
}

/// What a whole waveform came to.
pub(crate) struct Outcome {
    pub chip: &'static Spec,
    pub cascade: usize,
    pub connections: Vec<Connection>,
    /// Whether the waveform has a timescale.
    pub timed: bool,
    /// How many times the outputs were updated.
    pub loads: u64,
    /// How many loads had data behind them.
    pub lines: u64,
    pub findings: Vec<Finding>,
    pub shown: Shown,
    /// What was assumed, and what could not be judged.
    pub notes: Vec<String>,
}

impl Outcome {
    pub fn passed(&self) -> bool {
        !self.findings.iter().any(Finding::is_error)
    }
}

/// Plays the waveform, and shows on `progress` how many of its bytes have been read.
pub(crate) fn check(request: &Request, progress: &ProgressBar) -> Result<Outcome> {
    check_length(request.cascade)?;
    let assignments = request.pins.read(request.chip)?;
    let film = Film::new(&request.filming, request.pins.sync.is_some(), request.waveform)?;
    let (header, mut body) = format::open(request.waveform, progress)?;
    let wiring = pins::connect(request.chip, &assignments, &header.signals)?;
    let timebase = Timebase::new(&header.timing, &request.timing)?;
    let (sender, receiver) = mpsc::sync_channel(4);
    let mut probe = Probe::new(&wiring, header.nets, timebase.wants_every_time(), sender);
    let mut player = Player::new(request.chip, request.cascade, &wiring, timebase, film)?;

    // Reading and modelling take about as long as each other, so each has a thread.
    let ending = thread::scope(|scope| {
        let playing =
            scope.spawn(|| receiver.into_iter().flatten().try_for_each(|event| player.play(event)));
        let read = body.play(&mut probe).and_then(|ending| probe.finish().map(|()| ending));
        playing.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)).and(read)
    })?;
    player.finish(ending)
}
