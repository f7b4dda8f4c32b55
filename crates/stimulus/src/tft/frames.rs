//! Frames as a timing controller sends them, and random ways of doing so.

use fastrand::Rng;

use super::transaction::{Line, Load, Transaction};
use super::{Protocol, RealPanel};
use crate::Scope;
use crate::habit::{log_length, one_of};
use crate::scene::Scene;
use lcdcosim_core::chip::Spec;

#[derive(Clone, Copy, Debug)]
pub struct Frames {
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
pub struct LineTiming {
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
pub struct Blanking {
    pub lines: u32,
    pub loads: bool,
    pub stops_clock: bool,
}

impl Blanking {
    pub fn every_kind(lines: u32) -> [Self; 4] {
        [0, 1, 2, 3].map(|kind| Self { lines, loads: kind & 1 == 1, stops_clock: kind & 2 == 2 })
    }
}

/// How `pol` moves. All but the last change over at each frame.
#[derive(Clone, Copy, Debug)]
pub enum Polarity {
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
pub enum DataInversion {
    /// These inverting pins are high, the lowest bit for the lowest pin.
    Steady(u8),
    /// For a common electrode that alternates: by the pins, or by the controller itself.
    LinesByPins,
    LinesOnBus,
    FramesByPins,
    /// A word goes inverted, with the pins high, if fewer wires then change.
    FewestChanges,
}

impl LineTiming {
    /// As short as the rules allow, with the load's times turned into clocks at `clock_khz`.
    pub fn tight(chip: &Spec, clock_khz: u32, rng: &mut Rng) -> Self {
        let clocks = |limit| {
            let least = chip.least_time(limit).unwrap_or_default();
            (least.0 * u64::from(clock_khz)).div_ceil(1_000_000_000) as u32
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
    pub fn of(chip: &Spec, panel: &RealPanel, cascade: usize, rng: &mut Rng) -> Self {
        let others = panel.chips.saturating_sub(cascade as u32);
        let anywhere = rng.u32(..=others);
        let chips_before = one_of(rng, &[0, others, anywhere]);
        Self {
            chips_before,
            chips_after: others - chips_before,
            period: (u64::from(panel.line_ns) * u64::from(panel.clock_khz) / 1_000_000) as u32,
            ..Self::tight(chip, panel.clock_khz, rng)
        }
    }

    /// About the length of a line, for a row of `cascade` chips.
    fn clocks(&self, chip: &Spec, protocol: &Protocol, cascade: usize) -> u32 {
        let chips = self.chips_before + cascade as u32 + self.chips_after;
        (chips * (protocol.groups)(chip.rest())).max(self.period).max(self.load_high)
    }
}

impl Frames {
    /// So slow that no time of a datasheet makes a line longer than its data.
    pub const SLOW_KHZ: u32 = 5_000;

    /// One frame of busy, short lines. All else is random, but for what changes the picture.
    pub fn plain(chip: &Spec, height: u32, rng: &mut Rng) -> Self {
        Self {
            count: 1,
            height,
            scene: Scene::busy(rng),
            timing: LineTiming::tight(chip, Self::SLOW_KHZ, rng),
            blanking: Blanking::default(),
            polarity: one_of(rng, &Polarity::SCHEMES),
            inversion: DataInversion::Steady(0),
            clears_bus: rng.bool(),
            parks_active: rng.bool(),
        }
    }

    /// One whole frame of `panel`, and then the first lines of the next.
    pub fn whole(self, panel: &RealPanel, rng: &mut Rng) -> [Transaction; 2] {
        let blanking = one_of(rng, &Blanking::every_kind(panel.blank_lines));
        let whole = Self { count: 1, height: panel.lines, ..self };
        [whole, Self { count: 2, height: 4, blanking, ..whole }].map(Transaction::Frames)
    }
}

/// One way of driving a panel, for about `clocks`.
pub(super) fn draw(
    chip: &Spec,
    protocol: &Protocol,
    scope: Scope,
    clocks: u32,
    rng: &mut Rng,
) -> Vec<Transaction> {
    let panel = one_of(rng, protocol.panels);
    let mut timing = match rng.u8(..4) {
        0 => LineTiming::of(chip, &panel, scope.cascade, rng),
        1 => LineTiming::tight(chip, panel.clock_khz, rng),
        _ => LineTiming::tight(chip, Frames::SLOW_KHZ, rng),
    };
    timing.period = timing.clocks(chip, protocol, scope.cascade) + log_length(rng, 6);
    timing.stops_clock = rng.u8(..4) == 0;
    let lines = (clocks / timing.period).max(8);
    // Half are as high as the time allows, and half are low, so that there are many.
    let height = if rng.bool() { lines * 2 / 3 } else { log_length(rng, lines.ilog2() - 1) };
    let height = height.clamp(1, panel.lines);
    let blank_lines = if rng.bool() { panel.blank_lines } else { log_length(rng, 6) }.min(lines);
    let (any_lines, any_pins) = (rng.u32(3..=16), rng.u8(..4));
    let frames = Frames {
        count: (lines / (height + blank_lines)).max(2),
        scene: Scene::draw(rng),
        timing,
        blanking: one_of(rng, &Blanking::every_kind(blank_lines)),
        polarity: match rng.u8(..8) {
            0 => Polarity::EveryLines(any_lines),
            _ => one_of(rng, &Polarity::SCHEMES),
        },
        inversion: one_of(
            rng,
            &[
                DataInversion::Steady(0),
                DataInversion::Steady(0),
                DataInversion::Steady(any_pins),
                DataInversion::LinesByPins,
                DataInversion::LinesOnBus,
                DataInversion::FramesByPins,
                DataInversion::FewestChanges,
            ],
        ),
        ..Frames::plain(chip, height, rng)
    };
    let straps = Transaction::Straps(rng.u8(..));
    if protocol.modes.is_empty() || rng.u8(..3) != 0 {
        return vec![straps, Transaction::Frames(frames)];
    }
    let (pins, filler) = (one_of(rng, protocol.modes), (Line::plain(rng), Load::plain(rng)));
    vec![
        straps,
        Transaction::in_mode(protocol, pins, filler, [Transaction::Frames(frames)]),
        Transaction::Frames(Frames { count: 1, height: 4, ..frames }),
    ]
}

/// A whole frame of the chip's largest panel, or as much of one as fits in `clocks`.
pub(super) fn whole(
    chip: &Spec,
    protocol: &Protocol,
    scope: Scope,
    clocks: u32,
    rng: &mut Rng,
) -> Vec<Transaction> {
    let panel = protocol.panels[0];
    let timing = LineTiming::of(chip, &panel, scope.cascade, rng);
    let lines = clocks / timing.clocks(chip, protocol, scope.cascade);
    let panel = RealPanel {
        lines: panel.lines.min(lines),
        blank_lines: panel.blank_lines.min(lines / 4),
        ..panel
    };
    let frames = Frames { timing, ..Frames::plain(chip, panel.lines, rng) };
    [Transaction::Straps(rng.u8(..))].into_iter().chain(frames.whole(&panel, rng)).collect()
}
