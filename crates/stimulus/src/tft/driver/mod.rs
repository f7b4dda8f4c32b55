//! Drives TFT transactions onto the bus, waiting wherever the chip's rules ask.

mod raster;

use std::marker::PhantomData;

use super::transaction::{Arrival, Inversion, Line, Load, Position, Transaction};
use super::{PromptStart, Protocol, Tft};
use crate::Scope;
use crate::bus::{Bus, Noise};
use crate::data::Words;
use crate::power::PowerPulse;
use lcdcosim_core::chip::tft::{CODE_BITS, LONG_AGO};
use lcdcosim_core::signal::Role;

/// The pause that outlasts any clock period: a noisy one takes up to four steps.
const NOISY_PERIOD: u32 = 2;

pub(super) struct Driver<'a, B> {
    bus: Bus<'a>,
    scope: Scope,
    /// The number of clock edges so far. The fields below are values of it.
    now: u64,
    /// The last edge that can still write data, were every start pulse accepted.
    last_data: u64,
    last_start: u64,
    load_rose: u64,
    load_fell: u64,
    /// When the load is to fall, if it is high.
    load_due: u64,
    held: u64,
    chip: PhantomData<B>,
}

impl<'a, B: Tft> Driver<'a, B> {
    const RULES: Protocol = B::PROTOCOL;
    const DATA: u64 = B::SPEC.mask(Role::Data);
    const CLOCK: u64 = B::SPEC.clock().mask();
    const LOAD: u64 = B::SPEC.mask(Role::Load(None));
    const CHAIN: u64 = B::SPEC.mask(Role::Chain);
    /// The pins that mean nothing to a data edge, the start input aside.
    const IDLE_IN_LINE: u64 = Self::CHAIN | Self::RULES.line_controls | Self::RULES.load_controls;
    const IDLE_IN_STANDBY: u64 = Self::IDLE_IN_LINE | Self::DATA | Self::RULES.data_controls;

    pub fn new(mut bus: Bus<'a>, scope: Scope) -> Self {
        bus.wiggled = Self::IDLE_IN_STANDBY | Self::RULES.free_controls;
        let now = LONG_AGO.into();
        Self {
            bus,
            scope,
            now,
            last_data: 0,
            last_start: 0,
            load_rose: 0,
            load_fell: 0,
            load_due: u64::MAX,
            held: 0,
            chip: PhantomData,
        }
    }

    pub fn run(mut self, transactions: &[Transaction]) {
        self.warm_up();
        self.play(transactions);
        self.finish_load();
        self.bus.finish();
    }

    fn play(&mut self, transactions: &[Transaction]) {
        for transaction in transactions {
            if !self.bus.wanted() {
                return;
            }
            match *transaction {
                Transaction::Gap { clocks, noise, seed } => {
                    self.bus.begin(noise, seed);
                    self.idle_until(self.now + u64::from(clocks));
                }
                Transaction::Pause(periods) => self.bus.pause(periods),
                Transaction::Frames(ref frames) => self.frames(frames),
                Transaction::Line(line) => self.line(line),
                Transaction::Load(load) => self.load(load),
                Transaction::Straps(choice) => {
                    // A busy chip may accept the tail of a carry, and so be that much late.
                    let tails = if self.scope.is_legal() { 1 } else { self.scope.cascade as u64 };
                    self.idle_until(self.last_data + tails * u64::from(Self::RULES.carry_tail));
                    self.bus.choose(B::SPEC.mask(Role::Strap), choice);
                    self.bus.settle();
                }
                Transaction::Controls(choice) => {
                    let forbidden =
                        if self.scope.is_legal() { 0 } else { Self::RULES.forbidden_controls };
                    self.bus.choose(Self::RULES.free_controls | forbidden, choice);
                    self.bus.set(self.held, true);
                    self.bus.settle();
                }
                Transaction::Hold(pins) => self.hold(pins),
                Transaction::Episode(ref inner) => self.play(inner),
                Transaction::Scramble { edges, seed } => self.scramble(edges, seed),
                Transaction::PowerPulse(pulse) => self.power_pulse(pulse),
            }
        }
    }

    fn line_length(&self) -> u32 {
        (Self::RULES.groups)(self.bus.next) * self.scope.cascade as u32
    }

    /// One clock period. `clutter` is the pins that this edge should not care about.
    #[inline(always)]
    fn clock(&mut self, start: bool, clutter: u64) {
        self.bus.clutter(clutter);
        self.bus.set(B::SPEC.chain.input(self.bus.next), start);
        self.bus.set(self.held, true);
        self.bus.cycle();
        self.now += 1;
        if start {
            self.last_start = self.now;
            self.last_data = self.now + u64::from(self.line_length());
        }
        if self.now >= self.load_due {
            self.move_load(false);
        }
    }

    fn idle_until(&mut self, edge: u64) {
        while self.now < edge && self.bus.wanted() {
            self.clock(false, Self::IDLE_IN_STANDBY);
        }
    }

    fn wait_for_start(&mut self, is_prompt: bool) {
        self.idle_until(self.last_data.max(self.last_start + u64::from(Self::RULES.start_low)));
        let due = self.load_rose + u64::from(Self::RULES.load_to_start);
        match Self::RULES.prompt_start {
            PromptStart::AtOnce if is_prompt => {}
            PromptStart::AfterPause if is_prompt && self.now < due => self.bus.pause(NOISY_PERIOD),
            _ => self.idle_until(due),
        }
    }

    fn line(&mut self, line: Line) {
        self.bus.begin(line.noise, line.seed);
        if !line.hasty {
            self.wait_for_start(line.prompt);
            if self.scope.is_legal()
                && !Self::RULES.load_overlaps_data
                && self.bus.last().any(Self::LOAD)
            {
                self.idle_until(self.load_due - 1);
            }
        }
        let length = self.line_length();
        let edges = match line.cut {
            None => length,
            Some(Position::AfterStart(edges)) => edges,
            Some(Position::BeforeEnd(edges)) => length - edges,
            Some(Position::Anywhere) => self.bus.rng.u32(..length),
        };
        self.bus.choose(Self::RULES.line_controls, line.controls);
        let last_data =
            if self.now >= self.last_data { Some(self.now + 1 + u64::from(length)) } else { None };
        self.clock(true, Self::IDLE_IN_STANDBY & !Self::RULES.line_controls);

        let mut words =
            Words::new(line.pattern, Self::DATA.count_ones(), CODE_BITS as u32, &mut self.bus.rng);
        let mut clutter = Self::IDLE_IN_LINE;
        match line.inversion {
            Inversion::Steady(choice) => self.bus.choose(Self::RULES.data_controls, choice),
            Inversion::EachClock if line.noise == Noise::Quiet => {
                self.bus.randomise(Self::RULES.data_controls)
            }
            Inversion::EachClock => clutter |= Self::RULES.data_controls,
        }
        for edge in 1..=edges {
            let word = words.next(&mut self.bus.rng);
            self.bus.next = self.bus.next.with(Self::DATA, word << Self::DATA.trailing_zeros());
            self.clock(edge < line.start_width, clutter);
        }
        // The rest of a short start pulse fell within the transfer, where it is ignored.
        if line.start_width <= Self::RULES.longest_start {
            self.last_data = last_data.unwrap_or(self.last_data);
        }
    }

    fn load(&mut self, load: Load) {
        self.bus.begin(load.noise, load.seed);
        if load.arrival == Arrival::Hasty {
            self.move_load(false);
        } else {
            self.finish_load();
            self.idle_until(self.load_fell + u64::from(Self::RULES.load_low));
        }
        match load.arrival {
            Arrival::Due => self.idle_until(self.last_data + u64::from(Self::RULES.data_to_load)),
            Arrival::ClockStopped => self.idle_until(self.last_data),
            Arrival::Cutting | Arrival::Hasty => {}
        }
        if load.clock_low {
            self.bus.release_clock();
        }
        // In a row, a cut may come just as one of the chips has taken its last data.
        let groups = u64::from((Self::RULES.groups)(self.bus.next));
        let ends_a_chip =
            self.now <= self.last_data && (self.last_data - self.now).is_multiple_of(groups);
        if load.arrival == Arrival::ClockStopped || load.arrival == Arrival::Cutting && ends_a_chip
        {
            self.bus.pause(NOISY_PERIOD);
        }
        self.bus.choose(Self::RULES.load_controls, load.controls);
        self.move_load(true);
        self.bus.clutter(Self::RULES.load_controls);
        let least = if load.arrival == Arrival::Hasty { 0 } else { Self::RULES.load_high };
        self.load_due = self.now + u64::from(least + load.width);
        if !load.overlaps || self.load_due == self.now {
            self.finish_load();
        }
    }

    fn finish_load(&mut self) {
        if self.bus.last().any(Self::LOAD) {
            self.idle_until(self.load_due);
            self.move_load(false);
        }
    }

    fn move_load(&mut self, high: bool) {
        if self.bus.last().any(Self::LOAD) == high {
            return;
        }
        if !high && self.bus.noise != Noise::Quiet && self.bus.rng.bool() {
            self.bus.release_clock();
        }
        self.bus.edge(Self::LOAD, high);
        if high {
            (self.load_rose, self.load_due) = (self.now, self.now + 1);
            if Self::RULES.load_clears {
                self.last_data = self.last_data.min(self.now);
            }
        } else {
            (self.load_fell, self.load_due) = (self.now, u64::MAX);
        }
    }

    fn hold(&mut self, pins: u64) {
        self.finish_load();
        self.bus.set(self.held, false);
        self.bus.set(pins, true);
        self.bus.wiggled = (Self::IDLE_IN_STANDBY | Self::RULES.free_controls) & !pins;
        self.held = pins;
        self.idle_until(self.now + 1);
    }

    fn scramble(&mut self, edges: u32, seed: u32) {
        self.bus.begin(Noise::AtEdges, seed);
        for _ in 0..edges {
            self.bus.randomise(Self::IDLE_IN_STANDBY | Self::RULES.free_controls);
            match self.bus.rng.u8(..8) {
                0..3 => self.move_load(!self.bus.last().any(Self::LOAD)),
                draw => self.clock(draw == 3, 0),
            }
        }
    }

    fn power_pulse(&mut self, pulse: PowerPulse) {
        if self.scope.is_legal() {
            // A mode may rest on state that the pulse would clear.
            if self.held != 0 {
                return;
            }
            self.finish_load();
        }
        self.move_load(false);
        self.bus.set(Self::CLOCK, false);
        self.bus.power_pulse::<B>(pulse, self.scope);
        self.last_data = 0;
        self.warm_up();
    }

    /// Leaves the mode that a forbidden control has begun by being high as `por_n` rose.
    fn warm_up(&mut self) {
        let Protocol { forbidden_controls, free_controls, modes, warm_up_lines, .. } = Self::RULES;
        let is_at_once = |&&pins: &&u64| pins & !free_controls == forbidden_controls;
        if let Some(&pins) = modes.iter().find(is_at_once)
            && self.scope.is_legal()
            && self.bus.at_power_on().any(forbidden_controls)
        {
            let load = Load::plain(&mut self.bus.rng);
            self.hold(pins);
            self.hold(pins & free_controls);
            (0..warm_up_lines).for_each(|_| self.load(load));
            self.hold(0);
        }
    }
}
