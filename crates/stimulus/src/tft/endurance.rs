//! The TFT drivers' endurance cases. Each holds one thing until it is past its goal, under random
//! choices of the rest, and then leaves it and shows lines.

use fastrand::Rng;

use super::Protocol;
use super::frames::{Blanking, DataInversion, Frames, LineTiming, Polarity};
use super::transaction::{Arrival, Line, Load, Position, Transaction};
use crate::bus::Noise;
use crate::habit::one_of;
use crate::horizon::{CROSSED_LINES, Goal};
use crate::scene::{Figure, Scene, WHITE};
use lcdcosim_core::chip::Spec;
use lcdcosim_core::signal::Role;

type Transactions = Vec<Transaction>;

/// Every wait is also tried at each length up to this, and around each power of two up to the next.
const EVERY_LENGTH: u32 = 130;
const SWEPT_POWERS: u32 = 12;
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

struct Composer<'a> {
    chip: &'a Spec,
    protocol: &'a Protocol,
    soak: bool,
    rng: &'a mut Rng,
    cases: Vec<Transactions>,
}

pub(super) fn cases(
    chip: &Spec,
    protocol: &Protocol,
    soak: bool,
    rng: &mut Rng,
) -> Vec<Transactions> {
    let mut writer = Composer { chip, protocol, soak, rng, cases: Vec::new() };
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

impl Composer<'_> {
    /// Adds a case under random straps.
    fn add(&mut self, held: impl IntoIterator<Item = Transaction>) {
        let straps = self.rng.u8(..);
        self.add_with(straps, held);
    }

    /// The lowest bit of `straps` is the direction.
    fn add_with(&mut self, straps: u8, held: impl IntoIterator<Item = Transaction>) {
        let mut case: Transactions =
            [Transaction::Straps(straps)].into_iter().chain(held).collect();
        // First with no other change, and then with every pin and the line period moved.
        case.extend(self.shown_line());
        for choice in [0xff, 0] {
            let inversion = DataInversion::Steady(choice);
            let polarity = Polarity::Fixed(choice == 0);
            let frames = Frames { inversion, polarity, ..self.frames(3) };
            case.extend([Transaction::Frames(frames), Transaction::Straps(!straps)]);
        }
        for &pins in self.protocol.modes {
            let line = self.shown_line();
            case.push(self.in_mode(pins, line));
        }
        case.push(Transaction::Frames(self.frames(3)));
        self.cases.push(case);
    }

    fn frames(&mut self, height: u32) -> Frames {
        Frames::plain(self.chip, height, self.rng)
    }

    /// One frame that holds a condition past its goal, and past the last line of any real panel.
    fn steady(&mut self) -> Frames {
        let tallest = self.protocol.panels.iter().map(|panel| panel.lines + panel.blank_lines);
        self.frames(tallest.fold(Goal::STEADY.passed(self.soak), u32::max) + 16)
    }

    fn line(&mut self) -> Transaction {
        Transaction::Line(Line::plain(self.rng))
    }

    fn shown_line(&mut self) -> Transactions {
        vec![self.line(), Transaction::Load(Load::plain(self.rng))]
    }

    fn in_mode(&mut self, pins: u64, inner: Transactions) -> Transaction {
        let filler = (Line::plain(self.rng), Load::plain(self.rng));
        Transaction::in_mode(self.protocol, pins, filler, inner)
    }

    fn strap_settings(&self) -> u8 {
        1 << self.chip.mask(Role::Strap).count_ones()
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
        let clocks = Goal::WAIT.passed(self.soak);
        for wait in [Wait::AfterLoad, Wait::BeforeLoad, Wait::LoadHigh, Wait::AfterPowerOn] {
            for noise in [Noise::AtEdges, Noise::Quiet] {
                let before = if wait == Wait::AfterPowerOn { vec![] } else { self.shown_line() };
                let held = self.wait(wait, clocks, noise);
                self.add([before, held].concat());
            }
        }
        let held = [self.shown_line(), self.wait(Wait::ClockStopped, clocks, Noise::Quiet)];
        self.add(held.concat());
        for &pins in self.protocol.modes {
            let held = [self.wait(Wait::AfterLoad, clocks, Noise::AtEdges), self.shown_line()];
            let held = self.in_mode(pins, held.concat());
            self.add([held]);
        }

        // A counter may go wrong only if the wait ends as it passes one value.
        let near_powers = (8..=SWEPT_POWERS).flat_map(|power| (1 << power) - 4..=(1 << power) + 2);
        let lengths = (0..=EVERY_LENGTH).chain(near_powers);
        for wait in [Wait::AfterLoad, Wait::BeforeLoad, Wait::LoadHigh] {
            let sweep = lengths.clone().flat_map(|clocks| self.wait(wait, clocks, Noise::AtEdges));
            let sweep: Transactions = sweep.collect();
            self.add(sweep);
        }
    }

    fn pictures(&mut self) {
        for scene in Scene::test_cards(self.rng) {
            let frames = Frames { scene, ..self.steady() };
            self.add([Transaction::Frames(frames)]);
        }
    }

    fn steady_pins(&mut self) {
        for straps in 0..self.strap_settings() {
            let frames = self.steady();
            self.add_with(straps, [Transaction::Frames(frames)]);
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
        let steady = (1..1 << pins).map(DataInversion::Steady);
        for inversion in steady.chain(by_pins.into_iter().filter(|_| pins > 0)) {
            let frames = Frames { inversion, ..self.steady() };
            self.add([Transaction::Frames(frames)]);
        }
        let frames = self.inverted_on_bus(Goal::STEADY.passed(self.soak));
        self.add([Transaction::Frames(frames)]);
        for &pins in self.protocol.modes {
            let blanking = one_of(self.rng, &Blanking::every_kind(2));
            let low = Frames { count: FRAMES_IN_MODE, blanking, ..self.frames(2) };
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
            let period = (others + 1) * (self.protocol.groups)(self.chip.rest()) + 24;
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
        let fastest = self.protocol.panels[0].clock_khz;
        let timing = LineTiming::tight(self.chip, fastest, self.rng);
        let frames = Frames { timing, ..self.steady() };
        self.add([Transaction::Frames(frames)]);
    }

    fn runs_of_lines_and_loads(&mut self) {
        let count = Goal::STEADY.passed(self.soak);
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
            let width = (count + 1) * ((self.protocol.groups)(self.chip.rest()) + 2);
            lines[1] = Transaction::Load(Load { width, overlaps: true, ..Load::plain(self.rng) });
            self.add(lines);
        }
        if self.protocol.load_clears {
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
        let height = CROSSED_LINES + 20;
        let schemes = if self.protocol.load_controls == 0 { 1 } else { Polarity::SCHEMES.len() };
        for direction in 0..2 {
            let straps = self.rng.u8(..) << 1 | direction;
            let mut shows = Vec::new();
            for scene in Scene::test_cards(self.rng) {
                for &polarity in &Polarity::SCHEMES[..schemes] {
                    shows.push(Frames { scene, polarity, ..self.frames(height) });
                }
            }
            shows.push(self.inverted_on_bus(height));
            shows.push(Frames { inversion: DataInversion::LinesByPins, ..self.frames(height) });
            let mut case: Transactions = shows.into_iter().map(Transaction::Frames).collect();
            for pins in [0].into_iter().chain(self.protocol.modes.iter().copied()) {
                let lines = one_of(self.rng, self.protocol.panels).blank_lines;
                let blanked = Blanking::every_kind(lines).map(|blanking| {
                    Transaction::Frames(Frames { count: 2, blanking, ..self.frames(24) })
                });
                case.push(self.in_mode(pins, blanked.into()));
            }
            self.add_with(straps, case);
        }
    }

    /// A whole frame of each real panel, at its own timing.
    fn panels(&mut self) {
        for panel in self.protocol.panels {
            let timing = LineTiming::of(self.chip, panel, 1, self.rng);
            let frames = Frames { timing, ..self.frames(panel.lines) };
            let frames = frames.whole(panel, self.rng);
            self.add(frames);
        }
    }

    /// Frames of a real height, and then many of a few lines.
    fn many_lines(&mut self) {
        let panel = self.protocol.panels[0];
        let count = Goal::LINES.passed(self.soak).div_ceil(panel.lines);
        let blanking = one_of(self.rng, &Blanking::every_kind(panel.blank_lines));
        let frames = Frames { count, blanking, ..self.frames(panel.lines) };
        self.add([Transaction::Frames(frames)]);

        let blanking = one_of(self.rng, &Blanking::every_kind(2));
        let frames = Frames { count: Goal::STEADY.passed(self.soak), blanking, ..self.frames(2) };
        self.add([Transaction::Frames(frames)]);
    }
}
