//! Playing a recorded waveform into a row of chips.
//!
//! A reader in `format` streams value changes. The `gatherer` makes those of the signals that `pins`
//! chose into one step for each timestamp, and the `player` gives each step to the checker.
//!
//! This crate is a part of `lcdcosim`. Depend on that: only what it exports is stable.

#![allow(missing_docs, reason = "only the command uses this crate")]

mod animation;
mod excerpt;
mod film;
mod format;
mod gatherer;
mod pins;
mod player;
mod proposal;
mod quantity;
mod sampling;
mod timebase;
mod variable;
mod width;
mod window;

use std::path::Path;
use std::sync::mpsc;
use std::thread;

use indicatif::ProgressBar;

use excerpt::ExcerptStep;
use film::{Film, Filming, Shown};
use format::Ending;
use gatherer::Gatherer;
pub use pins::{Connection, PinChoices};
use player::Player;
pub use quantity::{Place, Tick, sample_rate};
pub use timebase::Moment;
use timebase::Timebase;
pub use timebase::TimingChoices;
use width::LineSurvey;
use window::Window;

use lcdcosim_core::checker::{Checker, Judgement, Recording, SYNC};
use lcdcosim_core::chip::Spec;
use lcdcosim_core::error::{Error, Result};
use lcdcosim_core::panel::MAX_CASCADE;

/// What to check, and how.
pub struct Request<'a> {
    pub chip: &'static Spec,
    pub waveform: &'a Path,
    /// Without it, as many chips as the width takes.
    pub cascade: Option<usize>,
    pub width: Option<usize>,
    pub lines: Option<usize>,
    pub allow: &'a [String],
    pub deny: &'a [String],
    pub pins: PinChoices<'a>,
    pub timing: TimingChoices,
    pub png: Option<&'a Path>,
    /// The only frame to write.
    pub frame: Option<u64>,
    /// Whether `png` is to hold every frame.
    pub is_animated: bool,
    /// How many frames a passive panel's picture is the mean of.
    pub average: Option<usize>,
    /// The part to play. `to` is the first place that is left out.
    pub from: Option<Place>,
    pub to: Option<Place>,
}

/// What a whole waveform came to.
pub struct Checked {
    pub chip: &'static Spec,
    pub cascade: usize,
    pub connections: Vec<Connection>,
    pub timebase: Timebase,
    /// How many times the outputs were updated.
    pub loads: u64,
    pub judgement: Judgement,
    /// The steps around the first error.
    pub excerpt: Vec<ExcerptStep>,
    pub shown: Shown,
}

impl Request<'_> {
    fn checker(&self) -> Result<Checker> {
        let a_pixel = self.chip.details().panel_side.channels_a_pixel;
        let pixels_of = |chips: usize| (chips * self.chip.channels).div_ceil(a_pixel);
        let fewest = |width| (1..MAX_CASCADE).find(|&chips| pixels_of(chips) >= width);
        // A generic family grows to the width instead.
        let for_width = self
            .width
            .filter(|_| self.chip.usual_widths().is_empty())
            .map(|width| fewest(width).unwrap_or(MAX_CASCADE));
        let mut checker = Checker::new(self.chip, self.cascade.or(for_width).unwrap_or(1))?;
        if self.chip.details().panel_side.finds_frames
            && (self.lines.is_some() || self.pins.sync.is_some())
        {
            let why = "this chip finds its own frames; leave out --sync and --lines";
            return Err(Error::Invalid(why.into()));
        }
        self.width.map_or(Ok(()), |width| checker.set_width(width))?;
        self.lines.map_or(Ok(()), |lines| checker.set_lines(lines))?;
        self.average.map_or(Ok(()), |frames| checker.set_average(frames))?;
        self.allow.iter().try_for_each(|rule| checker.allow(rule))?;
        self.deny.iter().try_for_each(|rule| checker.deny(rule))?;
        checker.serve_command(
            self.png.is_some()
                && (self.is_animated || self.frame.is_some() || !checker.has_one_picture()),
        );
        Ok(checker)
    }
}

/// Plays the waveform, and shows on `progress` how many of its bytes have been read.
pub fn check(request: &Request, progress: &ProgressBar) -> Result<Checked> {
    let mut checker = request.checker()?;
    let assignments = request.pins.read(request.chip)?;
    let is_split = request.lines.is_some() || assignments.iter().any(|pin| pin.mask() == SYNC);
    let filming = Filming {
        png: request.png,
        frame: request.frame,
        is_split,
        is_animated: request.is_animated,
    };
    let film = Film::new(&filming, request.waveform)?;
    let (header, mut body) = format::open(request.waveform, progress)?;
    let pin_sources =
        pins::connect(request.chip, &assignments, request.pins.finds_gate, &header.signals)?;
    if let Some(lack) = &pin_sources.fatal_lack {
        let proposal = proposal::propose(request.chip, &pin_sources, &header, &mut *body);
        return Err(Error::Invalid(format!("{lack}{proposal}")));
    }
    pin_sources.require_address(request.chip, checker.needed_address())?;
    let timebase = Timebase::new(&header.timing, &request.timing)?;
    let mut window = Window::new(request.from, request.to, &timebase)?;
    let is_sized = request.width.is_some() || request.cascade.is_some();
    let survey = LineSurvey::new(request.chip).filter(|_| !is_sized);
    let (sender, receiver) = mpsc::sync_channel(4);
    let mut gatherer =
        Gatherer::new(&pin_sources, header.nets, timebase.wants_every_time(), sender);

    let play = || {
        let mut events = window.of(receiver.into_iter().flatten());
        let (mut held, mut width_note) = (Vec::new(), None);
        if let Some(mut survey) = survey {
            held = survey.read(&mut events);
            let (width, note) = survey.width();
            width.map_or(Ok(()), |width| checker.set_width(width))?;
            width_note = Some(note);
        }
        let mut player = Player::new(checker, &pin_sources, timebase, film);
        held.into_iter().chain(events).try_for_each(|event| player.play(event))?;
        Ok::<_, Error>((player, width_note))
    };
    // Reading and modelling take about as long as each other, so each has a thread.
    let (played, read) = thread::scope(|scope| {
        let playing = scope.spawn(play);
        let read = body.play(&mut gatherer);
        // Damage that lies past `--to` does no harm, so what came before it is played.
        let sent = if read.is_ok() || request.to.is_some() {
            gatherer.finish()
        } else {
            drop(gatherer);
            Ok(())
        };
        let played = playing.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        (played, read.and_then(|ending| sent.map(|()| ending)))
    });
    let (player, width_note) = played?;
    let ending = if window.has_closed { Ending::Whole } else { read? };
    if window.is_empty() && request.from.is_some() {
        return Err(Error::Invalid("--from is past the end of the recording".into()));
    }
    let mut checked = player.finish(ending)?;
    checked.judgement.notes.splice(0..0, width_note);
    Ok(checked)
}
