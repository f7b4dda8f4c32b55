//! Frames as a timing controller sends them.

use fastrand::Rng;

use super::protocol::Protocol;
use crate::habit::one_of;
use crate::scene::Scene;
use lcdcosim_core::description::RealPanel;

/// Steps carry no time, so a longer time of a datasheet is cut short to this many clocks.
const LONGEST_TIME: u64 = 1_024;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Frames {
    pub count: u32,
    pub height: u32,
    pub scene: Scene,
    pub timing: LineTiming,
    /// Comes between each two frames.
    pub blanking: Blanking,
    pub polarity: Polarity,
    pub inversion: DataInversion,
    /// Whether the bus goes to 0 between lines, or keeps its last word.
    pub clears_bus: bool,
    /// Whether a clock that stops does so after its active edge, or before the next.
    pub parks_active: bool,
}

/// Lengths are in clock periods. Where the chip's rules ask for more, they win.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct LineTiming {
    /// The panel's other chips, which take their data from the same bus before and after the row.
    pub chips_before: u32,
    pub chips_after: u32,
    pub period: u32,
    /// The quarters of the spare time that come before the load.
    pub early_quarters: u32,
    pub load_high: u32,
    pub load_low: u32,
    /// Whether the load stays high for as long as it may.
    pub long_load: bool,
    /// Whether the clock stops between lines.
    pub stops_clock: bool,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Blanking {
    pub lines: u32,
    pub loads: bool,
    pub stops_clock: bool,
}

impl Blanking {
    pub fn every_kind(lines: u32) -> [Self; 4] {
        [0, 1, 2, 3].map(|kind| Self { lines, loads: kind & 1 == 1, stops_clock: kind & 2 == 2 })
    }
}

/// How the polarity pin moves. All but the last change over at each frame.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Polarity {
    EveryLines(u32),
    Column,
    Fixed(bool),
}

impl Polarity {
    pub const SCHEMES: [Self; 3] = [Self::EveryLines(1), Self::EveryLines(2), Self::Column];

    pub fn level(self, frame: u32, line: u32) -> bool {
        match self {
            Self::EveryLines(lines) => (frame ^ (line / lines)) & 1 == 1,
            Self::Column => frame & 1 == 1,
            Self::Fixed(level) => level,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DataInversion {
    /// These inverting pins are high, the lowest bit for the lowest pin.
    Steady(u64),
    /// For a common electrode that alternates: by the pins, or by the controller itself.
    LinesByPins,
    LinesOnBus,
    FramesByPins,
    /// A word goes inverted, with the pins high, if fewer wires then change.
    FewestChanges,
}

impl LineTiming {
    /// As short as the rules allow, with the load's times turned into clocks at `clock_khz`.
    pub fn tight(protocol: &Protocol, clock_khz: u32, rng: &mut Rng) -> Self {
        let clocks = |limit| {
            let least = protocol.spec.least_time(limit).unwrap_or_default();
            least.0.saturating_mul(clock_khz.into()).div_ceil(1_000_000_000).min(LONGEST_TIME)
                as u32
        };
        Self {
            early_quarters: rng.u32(..=4),
            load_high: clocks("load-high"),
            load_low: clocks("load-low"),
            long_load: rng.bool(),
            ..Self::default()
        }
    }

    /// For a row of `cascade` chips, somewhere on `panel`.
    pub fn of(protocol: &Protocol, panel: &RealPanel, cascade: usize, rng: &mut Rng) -> Self {
        let others = panel.chips.saturating_sub(cascade as u32);
        let anywhere = rng.u32(..=others);
        let chips_before = one_of(rng, &[0, others, anywhere]);
        Self {
            chips_before,
            chips_after: others - chips_before,
            period: (u64::from(panel.line_ns) * u64::from(panel.clock_khz) / 1_000_000) as u32,
            ..Self::tight(protocol, panel.clock_khz, rng)
        }
    }

    /// About the length of a line, for a row of `cascade` chips.
    pub fn clocks(&self, protocol: &Protocol, cascade: usize) -> u32 {
        let chips = self.chips_before + cascade as u32 + self.chips_after;
        (chips * protocol.groups(protocol.spec.rest()))
            .max(self.period)
            .max(self.load_high)
            .max(protocol.overhead())
    }
}

impl Frames {
    /// So slow that no time of a datasheet makes a line longer than its data.
    pub const SLOW_KHZ: u32 = 5_000;

    /// One frame of busy, short lines. All else is random, but for what changes the picture.
    pub fn plain(protocol: &Protocol, height: u32, rng: &mut Rng) -> Self {
        let mut timing = LineTiming::tight(protocol, Self::SLOW_KHZ, rng);
        // A small chip's lines would no longer be short.
        if !protocol.load_outlasts_line()
            || (timing.load_high + timing.load_low) as usize > protocol.fewest_groups()
        {
            (timing.load_high, timing.load_low) = (0, 0);
        }
        Self {
            count: 1,
            height,
            scene: Scene::busy(rng),
            timing,
            blanking: Blanking::default(),
            polarity: one_of(rng, &Polarity::SCHEMES),
            inversion: DataInversion::Steady(0),
            clears_bus: rng.bool(),
            parks_active: rng.bool(),
        }
    }
}
