//! A described chip's endurance cases. Each holds one thing until it is past its goal, under random
//! choices of the rest, and then leaves it and shows lines.

use fastrand::Rng;

use super::frames::{Blanking, DataInversion, Frames, LineTiming, Polarity};
use super::panels;
use super::protocol::Protocol;
use super::transaction::{Arrival, Line, Load, Position, Transaction};
use crate::bus::Noise;
use crate::habit::one_of;
use crate::horizon::CROSSED_STRAPS;
use crate::scene::{COLOUR_BITS, Figure, MID_GREY, PURE_COLOURS, Scene, WHITE};
use lcdcosim_core::signal::Role;

type Transactions = Vec<Transaction>;

/// Every wait is also tried at each length up to this, and around each power of two up to the next.
const EVERY_LENGTH: u32 = 130;
const SWEPT_POWERS: u32 = 12;
/// A shorter gap between frames would not count as vertical blanking.
const FEWEST_BLANK_LINES: u32 = 6;
/// Low frames for which each mode is also held: over four seconds' worth.
const FRAMES_IN_MODE: u32 = 264;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Wait {
    AfterPowerOn,
    AfterLoad,
    BeforeLoad,
    LoadHigh,
    ClockStopped,
}

struct Cases<'a> {
    protocol: &'a Protocol,
    soak: bool,
    rng: &'a mut Rng,
    cases: Vec<Transactions>,
}

pub(super) fn cases(protocol: &Protocol, soak: bool, rng: &mut Rng) -> Vec<Transactions> {
    let mut writer = Cases { protocol, soak, rng, cases: Vec::new() };
    writer.waits();
    writer.pictures();
    writer.steady_pins();
    writer.steady_timing();
    writer.runs_of_lines_and_loads();
    writer.crossings();
    writer.panels();
    writer.many_lines();
    writer.cases
}

impl Cases<'_> {
    /// Adds a case under random straps.
    fn add(&mut self, held: impl IntoIterator<Item = Transaction>) {
        let straps = self.rng.u64(..);
        self.add_with(straps, held);
    }

    /// The lowest bit of `straps` is the direction, if the chip has that strap.
    fn add_with(&mut self, straps: u64, held: impl IntoIterator<Item = Transaction>) {
        let mut case = vec![Transaction::Straps(straps)];
        if self.protocol.chip.start.waits_for_first_load {
            case.push(Transaction::Load(Load::plain(self.rng)));
        }
        case.extend(held);
        // First with no other change, and then with every pin and the line period moved.
        case.extend(self.shown_line());
        for choice in [u64::MAX, 0] {
            let inversion = DataInversion::Steady(choice);
            let polarity = Polarity::Fixed(choice == 0);
            let frames = Frames { inversion, polarity, ..self.frames(3) };
            case.extend([Transaction::Frames(frames), Transaction::Straps(!straps)]);
        }
        if self.protocol.effort.crossed_lines.is_some() {
            case.extend(self.line_in_each_mode());
        }
        case.push(Transaction::Frames(self.frames(3)));
        self.cases.push(case);
    }

    fn line_in_each_mode(&mut self) -> Transactions {
        let protocol = self.protocol;
        let visit = |&pins| {
            let line = self.shown_line();
            self.in_mode(pins, line)
        };
        protocol.modes.iter().map(visit).collect()
    }

    fn frames(&mut self, height: u32) -> Frames {
        Frames::plain(self.protocol, height, self.rng)
    }

    /// One frame that holds a condition past its goal, and past the last line of any real panel.
    fn steady(&mut self) -> Frames {
        let tallest =
            self.protocol.effort.panels.iter().map(|panel| panel.lines + panel.blank_lines);
        self.frames(
            tallest.fold(self.protocol.effort.steady.passed(self.soak), u32::max)
                + (16 >> (self.protocol.effort.line_halvings / 2)),
        )
    }

    fn line(&mut self) -> Transaction {
        Transaction::Line(Line::plain(self.rng))
    }

    fn shown_line(&mut self) -> Transactions {
        Transaction::shown_line(self.rng)
    }

    fn in_mode(&mut self, pins: u64, inner: Transactions) -> Transaction {
        let filler = (Line::plain(self.rng), Load::plain(self.rng));
        Transaction::in_mode(self.protocol, pins, filler, inner)
    }

    fn strap_settings(&self) -> Vec<u64> {
        match self.protocol.spec.mask(Role::Strap).count_ones() {
            straps @ ..=CROSSED_STRAPS => (0..1 << straps).collect(),
            _ => vec![0, u64::MAX],
        }
    }

    /// One wait, between lines that make the sampling and load registers differ.
    fn wait(&mut self, wait: Wait, clocks: u32, noise: Noise) -> Transactions {
        let seed = self.rng.u32(..);
        let (gap, load) = (Transaction::Gap { clocks, noise, seed }, Load::plain(self.rng));
        let (line, plain_load) = (self.line(), Transaction::Load(load));
        match wait {
            Wait::AfterPowerOn => vec![gap, line, plain_load],
            Wait::AfterLoad => vec![line, plain_load, gap],
            Wait::BeforeLoad => vec![line, gap, plain_load],
            Wait::ClockStopped => vec![line, Transaction::Pause(clocks), plain_load],
            // Where it may, the next line comes while the load is high.
            Wait::LoadHigh => {
                let overlaps = self.protocol.load_overlaps_data;
                let long = Transaction::Load(Load { width: clocks, overlaps, noise, ..load });
                vec![line, long, self.line(), Transaction::Load(Load { noise, ..load })]
            }
        }
    }

    fn waits(&mut self) {
        let clocks = self.protocol.effort.wait.passed(self.soak);
        for wait in [Wait::AfterLoad, Wait::BeforeLoad, Wait::LoadHigh, Wait::AfterPowerOn] {
            for noise in [Noise::AtEdges, Noise::Quiet] {
                let before = if wait == Wait::AfterPowerOn { vec![] } else { self.shown_line() };
                let held = self.wait(wait, clocks, noise);
                self.add([before, held].concat());
            }
        }
        let held = [self.shown_line(), self.wait(Wait::ClockStopped, clocks, Noise::Quiet)];
        self.add(held.concat());
        for &pins in &self.protocol.modes {
            let held = [self.wait(Wait::AfterLoad, clocks, Noise::AtEdges), self.shown_line()];
            let held = self.in_mode(pins, held.concat());
            self.add([held]);
        }

        // A counter may go wrong only if the wait ends as it passes one value.
        let near_powers = (8..=SWEPT_POWERS - self.protocol.effort.clock_halvings)
            .flat_map(|power| (1 << power) - 4..=(1 << power) + 2);
        let lengths = (0..=EVERY_LENGTH >> self.protocol.effort.line_halvings).chain(near_powers);
        for wait in [Wait::AfterLoad, Wait::BeforeLoad, Wait::LoadHigh] {
            let sweep = lengths.clone().flat_map(|clocks| self.wait(wait, clocks, Noise::AtEdges));
            let sweep: Transactions = sweep.collect();
            self.add(sweep);
        }
    }

    /// A chip of few bits would show a dark or a light grey as black or white.
    fn test_cards(&mut self) -> Vec<Scene> {
        let mut cards = Scene::test_cards(self.rng);
        if self.protocol.chip.bits < COLOUR_BITS as usize {
            cards[PURE_COLOURS.len()].ink = MID_GREY;
        }
        cards
    }

    fn pictures(&mut self) {
        for scene in self.test_cards() {
            let frames = Frames { scene, ..self.steady() };
            self.add([Transaction::Frames(frames)]);
        }
    }

    fn steady_pins(&mut self) {
        for straps in self.strap_settings() {
            let mut held = vec![Transaction::Frames(self.steady())];
            // A run of the mode pins at rest must end to count, and a large chip's other cases never end it.
            if straps == 0 && self.protocol.effort.crossed_lines.is_none() {
                held.extend(self.line_in_each_mode());
            }
            self.add_with(straps, held);
        }
        let fixed = [false, true].map(Polarity::Fixed);
        for polarity in fixed.into_iter().chain([1, 2].map(Polarity::EveryLines)) {
            if self.protocol.load_controls != 0 {
                let frames = Frames { polarity, ..self.steady() };
                self.add([Transaction::Frames(frames)]);
            }
        }
        let pins = self.protocol.data_controls.count_ones();
        let by_pins = [DataInversion::LinesByPins, DataInversion::FewestChanges];
        let steady =
            (1..1 << pins.min(2)).chain((pins > 2).then_some(u64::MAX)).map(DataInversion::Steady);
        for inversion in steady.chain(by_pins.into_iter().filter(|_| pins > 0)) {
            let frames = Frames { inversion, ..self.steady() };
            self.add([Transaction::Frames(frames)]);
        }
        let frames = self.inverted_on_bus(self.protocol.effort.steady.passed(self.soak));
        self.add([Transaction::Frames(frames)]);
        for &pins in &self.protocol.modes {
            let blanking = one_of(self.rng, &Blanking::every_kind(2));
            let low = Frames {
                count: FRAMES_IN_MODE >> self.protocol.effort.line_halvings,
                blanking,
                ..self.frames(2)
            };
            let frames = [self.steady(), low].map(Transaction::Frames);
            let held = self.in_mode(pins, frames.into());
            self.add([held]);
        }
    }

    /// The same line throughout, so that the inversion can be told from the picture.
    fn inverted_on_bus(&mut self, height: u32) -> Frames {
        let scene = Scene::still(Figure::Gradient, WHITE, self.rng);
        Frames { inversion: DataInversion::LinesOnBus, scene, ..self.frames(height) }
    }

    fn steady_timing(&mut self) {
        for (others, stops_clock) in [(0, true), (2, false), (2, true)] {
            let mut frames = self.steady();
            let chips_before = self.rng.u32(..=others);
            let period = (others + 1) * self.protocol.chip.groups as u32 + self.protocol.slack();
            let period = if others > 0 { period.max(self.protocol.wide_period()) } else { period };
            frames.timing = LineTiming {
                chips_before,
                chips_after: others - chips_before,
                period,
                stops_clock,
                ..frames.timing
            };
            self.add([Transaction::Frames(frames)]);
        }
        // The shortest line at the fastest clock, where the load's times take the most clocks.
        let fastest = self.protocol.effort.panels[0].clock_khz;
        let timing = LineTiming::tight(self.protocol, fastest, self.rng);
        let frames = Frames { timing, ..self.steady() };
        self.add([Transaction::Frames(frames)]);
    }

    fn runs_of_lines_and_loads(&mut self) {
        let count = self.protocol.effort.steady.passed(self.soak);
        for stops_clock in [false, true] {
            let blanking = Blanking { lines: count, loads: true, stops_clock };
            let frames = Frames { count: 2, blanking, ..self.frames(4) };
            self.add([Transaction::Frames(frames)]);
        }
        let unloaded = |writer: &mut Self| {
            let mut case = writer.shown_line();
            case.extend((0..count).map(|_| writer.line()));
            case
        };
        let lines = unloaded(self);
        self.add(lines);
        if self.protocol.load_overlaps_data {
            let mut lines = unloaded(self);
            let width = (count + 1)
                * (self.protocol.chip.groups as u32 + self.protocol.chip.start.delay + 1);
            lines[1] = Transaction::Load(Load { width, overlaps: true, ..Load::plain(self.rng) });
            self.add(lines);
        }
        if self.protocol.load_may_cut {
            let mut cuts = self.shown_line();
            for _ in 0..count {
                let line = Line { cut: Some(Position::Anywhere), ..Line::plain(self.rng) };
                let load = Load { arrival: Arrival::Cutting, ..Load::plain(self.rng) };
                cuts.extend([Transaction::Line(line), Transaction::Load(load)]);
            }
            self.add(cuts);
        }
    }

    /// In each direction: each picture under each polarity, each inversion, and each mode and kind
    /// of blanking.
    fn crossings(&mut self) {
        let Some(crossed_lines) = self.protocol.effort.crossed_lines else { return };
        let height = crossed_lines + (20 >> self.protocol.effort.line_halvings).max(8);
        let schemes = if self.protocol.load_controls == 0 { 1 } else { Polarity::SCHEMES.len() };
        for direction in 0..1 + u64::from(self.protocol.chip.chain.direction != 0) {
            let straps = self.rng.u64(..) << 1 | direction;
            let mut shows = Vec::new();
            for scene in self.test_cards() {
                for &polarity in &Polarity::SCHEMES[..schemes] {
                    shows.push(Frames { scene, polarity, ..self.frames(height) });
                }
            }
            shows.push(self.inverted_on_bus(height));
            shows.push(Frames { inversion: DataInversion::LinesByPins, ..self.frames(height) });
            let mut case: Transactions = shows.into_iter().map(Transaction::Frames).collect();
            for pins in [0].into_iter().chain(self.protocol.modes.iter().copied()) {
                let lines = one_of(self.rng, &self.protocol.effort.panels)
                    .blank_lines
                    .max(FEWEST_BLANK_LINES);
                let blanked = Blanking::every_kind(lines).map(|blanking| {
                    let mut frames = Frames { count: 2, blanking, ..self.frames(24) };
                    // A clock that stops must be able to do so for most of a blank line.
                    frames.timing.period = 3 * self.protocol.overhead();
                    Transaction::Frames(frames)
                });
                case.push(self.in_mode(pins, blanked.into()));
            }
            self.add_with(straps, case);
        }
    }

    /// A whole frame of each real panel, at its own timing.
    fn panels(&mut self) {
        for panel in &self.protocol.effort.panels {
            let timing = LineTiming::of(self.protocol, panel, 1, self.rng);
            let frames = Frames { timing, ..self.frames(panel.lines) };
            let frames = panels::whole(frames, panel, self.rng);
            self.add(frames);
        }
    }

    /// Frames of a real height, and then many of a few lines.
    fn many_lines(&mut self) {
        let panel = self.protocol.effort.panels[0];
        let count = self.protocol.effort.lines.passed(self.soak).div_ceil(panel.lines);
        let blanking = one_of(self.rng, &Blanking::every_kind(panel.blank_lines));
        let frames = Frames { count, blanking, ..self.frames(panel.lines) };
        self.add([Transaction::Frames(frames)]);

        let blanking = one_of(self.rng, &Blanking::every_kind(2));
        let frames = Frames {
            count: self.protocol.effort.steady.passed(self.soak),
            blanking,
            ..self.frames(2)
        };
        self.add([Transaction::Frames(frames)]);
    }
}
