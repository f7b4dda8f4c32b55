//! The transactions of the TFT drivers.

use fastrand::Rng;

use super::Protocol;
use super::frames::Frames;
use crate::bus::Noise;
use crate::data::Pattern;
use crate::power::PowerPulse;

#[derive(Clone, Debug)]
pub enum Transaction {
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
    Straps(u8),
    /// Sets the test pins and their kin.
    Controls(u8),
    /// Keeps these pins high, whatever else happens, until the next `Hold`.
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
pub struct Line {
    pub pattern: Pattern,
    pub inversion: Inversion,
    pub controls: u8,
    pub start_width: u32,
    /// Ends the transaction after this many data edges, while the transfer goes on.
    pub cut: Option<Position>,
    /// Starts at once, without waiting as the rules ask.
    pub hasty: bool,
    /// Starts as soon after a load as is no error.
    pub prompt: bool,
    pub noise: Noise,
    pub seed: u32,
}

#[derive(Clone, Copy, Debug)]
pub enum Inversion {
    Steady(u8),
    EachClock,
}

/// A place in a line, whose length depends on the straps.
#[derive(Clone, Copy, Debug)]
pub enum Position {
    AfterStart(u32),
    BeforeEnd(u32),
    Anywhere,
}

#[derive(Clone, Copy, Debug)]
pub struct Load {
    pub controls: u8,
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
pub enum Arrival {
    /// After the clocks that the rules ask for.
    Due,
    /// The clock stops at the last data, and the load comes when their time has passed.
    ClockStopped,
    /// In mid-line, on a chip whose datasheet says that this ends the transfer.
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
            controls: rng.u8(..2),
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
    /// Enters the mode that `pins` select, plays `inner`, and leaves it. `line` and `load` are sent
    /// where the rules ask for lines on the way in or out.
    pub fn in_mode(
        protocol: &Protocol,
        pins: u64,
        (line, load): (Line, Load),
        inner: impl IntoIterator<Item = Self>,
    ) -> Self {
        let cover = pins & !protocol.forbidden_controls;
        let covered = |lines| {
            let lines = (0..lines).flat_map(move |_| [Self::Line(line), Self::Load(load)]);
            [Self::Hold(cover)].into_iter().chain(lines).filter(move |_| cover != pins)
        };
        let episode = covered(1)
            .chain([Self::Hold(pins)])
            .chain(inner)
            .chain(covered(protocol.warm_up_lines))
            .chain([Self::Hold(0)]);
        Self::Episode(episode.collect())
    }
}
