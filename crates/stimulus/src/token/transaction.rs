//! The transactions of a described chip.

use fastrand::Rng;

use super::frames::Frames;
use super::protocol::Protocol;
use crate::bus::Noise;
use crate::data::Pattern;
use crate::power::PowerPulse;

#[derive(Clone, Debug)]
pub(crate) enum Transaction {
    /// Clocks with no start pulse.
    Gap {
        clocks: u32,
        noise: Noise,
        seed: u32,
    },
    /// Periods for which the clock stands still.
    Pause(u32),
    Line(Line),
    Load(Load),
    /// Sets the straps, the direction among them, once the chips are idle.
    Straps(u64),
    /// Sets the control pins that may change at any time.
    Controls(u64),
    /// Keeps these pins away from rest, whatever else happens, until the next `Hold`.
    Hold(u64),
    /// Transactions that keep a rule only if all of them stay.
    Episode(Vec<Transaction>),
    Frames(Frames),
    /// Random edges of the clock and the load, with a random start.
    Scramble {
        edges: u32,
        seed: u32,
    },
    PowerPulse(PowerPulse),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Line {
    pub pattern: Pattern,
    pub inversion: Inversion,
    pub controls: u64,
    pub start_width: u32,
    /// Ends the transaction at this edge, while the transfer goes on.
    pub cut: Option<Position>,
    /// Starts at once, without waiting as the rules ask.
    pub hasty: bool,
    /// Starts as soon after a load, or after the last start, as is no error.
    pub prompt: bool,
    pub noise: Noise,
    pub seed: u32,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Inversion {
    Steady(u64),
    EachClock,
}

/// A place in a line, whose length depends on the straps.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Position {
    AfterStart(u32),
    BeforeEnd(u32),
    Anywhere,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Load {
    pub controls: u64,
    /// Clocks for which it stays high, beyond the least that the rules allow.
    pub width: u32,
    /// Lets the next transaction begin while the load is still high.
    pub overlaps: bool,
    /// Moves while the clock is low, not straight after its edge.
    pub clock_low: bool,
    pub arrival: Arrival,
    pub noise: Noise,
    pub seed: u32,
}

/// When a load comes, if a line is under way or has just ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Arrival {
    /// After the clocks that the rules ask for.
    Due,
    /// The clock stops at the last data, and the load comes when their time has passed.
    ClockStopped,
    /// In mid-line, where that is no error.
    Cutting,
    /// At once, and it may be too short, whatever the rules ask.
    Hasty,
}

impl Line {
    /// A whole, quiet line of random data.
    pub fn plain(rng: &mut Rng) -> Self {
        Self {
            pattern: Pattern::Random,
            inversion: Inversion::Steady(0),
            controls: 0,
            start_width: 1,
            cut: None,
            hasty: false,
            prompt: false,
            noise: Noise::Quiet,
            seed: rng.u32(..),
        }
    }
}

impl Load {
    /// A quiet load of the least width.
    pub fn plain(rng: &mut Rng) -> Self {
        Self {
            controls: rng.u64(..2),
            width: 0,
            overlaps: false,
            clock_low: rng.bool(),
            arrival: Arrival::Due,
            noise: Noise::Quiet,
            seed: rng.u32(..),
        }
    }
}

impl Transaction {
    /// A plain line and its load.
    pub fn shown_line(rng: &mut Rng) -> Vec<Self> {
        vec![Self::Line(Line::plain(rng)), Self::Load(Load::plain(rng))]
    }

    /// Enters the mode that `pins` select, plays `inner`, and leaves it. `line` and `load` are sent
    /// where the rules ask for lines on the way in or out.
    pub fn in_mode(
        protocol: &Protocol,
        pins: u64,
        (line, load): (Line, Load),
        inner: impl IntoIterator<Item = Self>,
    ) -> Self {
        let cover = pins & !protocol.forbidden_controls;
        // These lines must be heard and loaded whole.
        let line = Line { cut: None, ..line };
        let arrival = if load.arrival == Arrival::Cutting { Arrival::Due } else { load.arrival };
        let load =
            Load { arrival, overlaps: load.overlaps && protocol.load_outlasts_line(), ..load };
        let is_first_lost =
            protocol.may_miss_a_start() || !protocol.has_start() || protocol.start_may_cut;
        let covered = |lines| {
            let lines = (0..lines).flat_map(move |_| [Self::Line(line), Self::Load(load)]);
            [Self::Hold(cover)].into_iter().chain(lines).filter(move |_| cover != pins)
        };
        let episode = covered(1 + u32::from(is_first_lost))
            .chain([Self::Hold(pins)])
            .chain(inner)
            .chain(covered(protocol.warm_up_lines))
            .chain([Self::Hold(0)]);
        Self::Episode(episode.collect())
    }
}
