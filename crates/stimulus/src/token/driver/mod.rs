//! Drives a described chip's transactions onto the bus, waiting wherever its rules ask.

mod encode;
mod load;
mod progress;
mod raster;

use fastrand::Rng;
use progress::Progress;

use super::protocol::{PromptStart, Protocol};
use super::transaction::{Inversion, Line, Load, Position, Transaction};
use crate::Scope;
use crate::bus::{Bus, Noise};
use crate::data::Words;
use crate::power::PowerPulse;
use lcdcosim_core::chip::Chain;
use lcdcosim_core::signal::{Levels, Role};

/// The length of a pause, in quiet periods, that outlasts a noisy clock period of four steps.
const NOISY_PERIOD: u32 = 2;
/// The same for a period in which the load and the controls move too.
const CROWDED_PERIOD: u32 = 8;

pub(super) struct Driver<'a, 'sink> {
    rules: &'a Protocol,
    bus: Bus<'sink>,
    scope: Scope,
    chain: Chain,
    data: u64,
    load: u64,
    /// The pins that mean nothing to a data edge, the start input aside, and to an edge in standby.
    idle_in_line: u64,
    idle_in_standby: u64,
    /// The control pins that stay away from rest.
    held: u64,
    /// The pause that the rule monitor is sure to count as a clock period.
    period_pause: u32,
    progress: Progress,
    /// The last edge that saw the start active. Like the fields below, it is a value of `progress.now`.
    last_start: u64,
    /// The move of the load pin that makes a load, and its last fall.
    loaded: u64,
    load_fell: u64,
    /// When the load may fall, if it is high.
    load_due: u64,
}

impl<'a, 'sink> Driver<'a, 'sink> {
    pub fn new(rules: &'a Protocol, mut bus: Bus<'sink>, scope: Scope) -> Self {
        let data = rules.spec.mask(Role::Data);
        let idle_in_line = rules.spec.mask(Role::Chain) | rules.line_controls | rules.load_controls;
        let idle_in_standby = idle_in_line | data | rules.data_controls;
        bus.wiggled = idle_in_standby | rules.free_controls;
        Self {
            rules,
            bus,
            scope,
            chain: rules.chip.chain,
            data,
            load: rules.chip.load.pin,
            idle_in_line,
            idle_in_standby,
            held: 0,
            period_pause: CROWDED_PERIOD,
            progress: Progress::new(rules.chip, scope.cascade),
            last_start: 0,
            loaded: 0,
            load_fell: 0,
            load_due: u64::MAX,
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
                    self.idle_until(self.progress.now + u64::from(clocks));
                }
                Transaction::Pause(periods) => self.pause(periods),
                Transaction::Frames(ref frames) => self.frames(frames),
                Transaction::Line(line) => self.line(line),
                Transaction::Load(load) => self.load(load),
                Transaction::Straps(choice) => self.straps(choice),
                Transaction::Controls(choice) => {
                    let forbidden =
                        if self.scope.is_legal() { 0 } else { self.rules.forbidden_controls };
                    self.bus.choose(self.rules.free_controls | forbidden, choice);
                    self.bus.set_away(self.held, true);
                    self.bus.settle();
                }
                Transaction::Hold(pins) => self.hold(pins),
                Transaction::Episode(ref inner) => self.play(inner),
                Transaction::Scramble { edges, seed } => self.scramble(edges, seed),
                Transaction::PowerPulse(pulse) => self.power_pulse(pulse),
            }
        }
    }

    fn groups(&self) -> u32 {
        self.rules.groups(self.bus.next)
    }

    /// One clock period. `clutter` is the pins that this edge should not care about.
    #[inline(always)]
    fn clock(&mut self, start: bool, clutter: u64) {
        self.bus.clutter(clutter);
        let input = self.chain.input(self.bus.next);
        self.bus.set(input, start != self.chain.is_active_low);
        self.bus.set_away(self.held, true);
        self.bus.cycle();
        self.progress.now += 1;
        let is_start_active = start || input == 0;
        if is_start_active || self.bus.next.any(self.load) {
            self.note_edge(is_start_active);
        }
    }

    /// How many clock periods with no start would leave [`note_edge`](Self::note_edge) nothing to decide.
    fn uneventful_clocks(&self) -> u64 {
        match self.bus.next.any(self.load) {
            _ if !self.rules.has_start() => 0,
            false => u64::MAX,
            true if self.progress.load_seen != self.progress.now => 0,
            true => self.load_due.saturating_sub(self.progress.now + 1),
        }
    }

    /// As `count` uneventful calls of [`clock`](Self::clock), with `prepare` setting the bus before each.
    #[inline(always)]
    fn clocks(
        &mut self,
        count: u64,
        clutter: u64,
        mut prepare: impl FnMut(Levels, &mut Rng) -> Levels,
    ) {
        let input = self.chain.input(self.bus.next);
        self.bus.set(input, self.chain.is_active_low);
        self.bus.set_away(self.held, true);
        let (pins, steady) = (input | self.held, self.bus.next);
        let is_noisy = self.bus.noise != Noise::Quiet;
        self.bus.cycles(
            count,
            #[inline(always)]
            |levels, rng| {
                let levels = prepare(levels, rng);
                let levels = if is_noisy { levels.with(clutter, rng.u64(..)) } else { levels };
                levels.with(pins, steady.0)
            },
        );
        self.progress.now += count;
        if self.bus.next.any(self.load) {
            self.progress.load_seen = self.progress.now;
        }
    }

    #[inline(never)]
    fn note_edge(&mut self, is_start_active: bool) {
        self.progress.edge(is_start_active, self.is_load_high(), self.groups().into());
        if is_start_active {
            self.last_start = self.progress.now;
        }
        // A fall that copies has rules of its own to wait for.
        if self.progress.now >= self.load_due && !self.rules.copies_at_fall() {
            self.move_load(false);
        }
    }

    fn idle_until(&mut self, edge: u64) {
        while self.progress.now < edge && self.bus.wanted() {
            match self.uneventful_clocks().min(edge - self.progress.now) {
                0 => self.clock(false, self.idle_in_standby),
                count => self.clocks(count, self.idle_in_standby, |levels, _| levels),
            }
        }
    }

    fn pause(&mut self, periods: u32) {
        // The rule monitor would take the first pause in mid-line for the clock's period.
        let counts_periods =
            self.rules.data_to_load > 0 || self.rules.prompt_start == PromptStart::AfterPause;
        let would_mislead = counts_periods
            && self.period_pause != NOISY_PERIOD
            && self.progress.now < self.progress.last_data;
        if !would_mislead {
            self.bus.pause(periods);
        }
    }

    fn straps(&mut self, choice: u64) {
        let chip = self.rules.chip;
        if self.progress.holds_carry {
            let load = Load::plain(&mut self.bus.rng);
            self.load(load);
        }
        // Under `all`, a busy chip may accept the tail of a carry, and so be that much late.
        let tails = if self.scope.is_legal() { 1 } else { self.scope.cascade as u32 };
        let clocks = chip.carry.clocks.filter(|_| chip.carry.has_pin).unwrap_or(0);
        let tail = clocks.saturating_sub(chip.start.delay) + (tails - 1) * clocks.saturating_sub(1);
        // With no start pin, a clocked load may end this transfer early and let another begin.
        while self.progress.now < self.progress.last_data + u64::from(tail) && self.bus.wanted() {
            self.clock(false, self.idle_in_standby);
        }
        if chip.carry.is_retimed {
            // The first period may lack its opposite edge, if the clock has been released already.
            let is_released = self.bus.next.any(chip.clock) != chip.clock_rises;
            self.idle_until(self.progress.now + 1 + u64::from(is_released));
        }
        // The chip that now comes first in the row may just have had its neighbour's carry.
        if self.scope.cascade > 1 && chip.limits.start_low.is_some() {
            self.last_start = self.progress.now;
        }
        self.bus.choose(self.rules.spec.mask(Role::Strap), choice);
        self.bus.settle();
    }

    fn wait_for_start(&mut self, is_prompt: bool) {
        let rules = self.rules;
        if !rules.has_start() {
            return;
        }
        if !(is_prompt && rules.start_may_cut) {
            self.idle_until(self.progress.last_data);
        }
        self.idle_until(self.last_start + u64::from(rules.start_low));
        if self.scope.is_legal() && !rules.load_overlaps_data && self.is_load_high() {
            match rules.can_start_during_load() {
                true => self.idle_until(self.load_due - 1),
                false => self.finish_load(),
            }
        }
        let due = self.loaded + u64::from(rules.load_to_start);
        match rules.prompt_start {
            PromptStart::AtOnce if is_prompt => {}
            PromptStart::AfterPause if is_prompt && self.progress.now < due => {
                self.bus.pause(self.period_pause * (due - self.progress.now) as u32);
            }
            _ => self.idle_until(due),
        }
    }

    fn line(&mut self, line: Line) {
        let rules = self.rules;
        self.bus.begin(line.noise, line.seed);
        if !line.hasty {
            self.wait_for_start(line.prompt);
        }
        // The number of the last data edge.
        let length = rules.chip.start.delay + self.groups() * self.scope.cascade as u32 - 1;
        let last = match line.cut {
            None => length,
            Some(Position::AfterStart(edges)) => edges.min(length),
            Some(Position::BeforeEnd(edges)) => length.saturating_sub(edges),
            Some(Position::Anywhere) => self.bus.rng.u32(..length.max(1)),
        };
        // With no start pin, the clocks of the last load may have begun this line.
        let has_begun = !rules.has_start() && self.progress.is_busy();
        let first = if has_begun { self.progress.now + 1 - self.progress.line_start } else { 0 };

        let (bus_bits, bits) = (self.data.count_ones(), rules.chip.bits as u32);
        let mut words = Words::new(line.pattern, bus_bits, bits, &mut self.bus.rng);
        self.bus.choose(rules.line_controls, line.controls);
        let first_data = u64::from(rules.chip.start.delay.min(1));
        if first < first_data {
            self.clock(true, self.idle_in_standby & !rules.line_controls);
        }
        let mut clutter = self.idle_in_line;
        match line.inversion {
            Inversion::Steady(choice) => self.bus.choose(rules.data_controls, choice),
            Inversion::EachClock if line.noise == Noise::Quiet => {
                self.bus.randomise(rules.data_controls)
            }
            Inversion::EachClock => clutter |= rules.data_controls,
        }
        for edge in first.max(first_data) as u32..last + 1 {
            // The bus is the lowest input.
            let (count, data) = ((last + 1 - edge).into(), self.data);
            if edge >= line.start_width.max(1) && self.uneventful_clocks() >= count {
                self.clocks(count, clutter, |levels, rng| levels.with(data, words.next(rng)));
                break;
            }
            self.bus.next = self.bus.next.with(self.data, words.next(&mut self.bus.rng));
            let kept = if edge == 0 { rules.line_controls } else { 0 };
            self.clock(edge < line.start_width, clutter & !kept);
        }
        if last == length && !rules.has_few_groups() && !rules.may_miss_a_start() {
            self.period_pause = NOISY_PERIOD;
        }
    }

    fn hold(&mut self, pins: u64) {
        self.finish_load();
        self.bus.set_away(self.held, false);
        self.bus.set_away(pins, true);
        self.bus.wiggled = (self.idle_in_standby | self.rules.free_controls) & !pins;
        self.held = pins;
        self.idle_until(self.progress.now + 1);
    }

    fn scramble(&mut self, edges: u32, seed: u32) {
        self.bus.begin(Noise::AtEdges, seed);
        for _ in 0..edges {
            self.bus.randomise(self.idle_in_standby | self.rules.free_controls);
            match self.bus.rng.u8(..8) {
                0..3 => self.move_load(!self.is_load_high()),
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
        let chip = self.rules.chip;
        // The clock must be low during the pulse, and its fall may be an active edge.
        if !chip.clock_rises && self.bus.next.any(chip.clock) {
            self.clock(false, 0);
        }
        self.bus.set(chip.clock, false);
        self.bus.power_pulse(self.rules.spec, pulse, self.scope, self.rules.fixed_at_power_on);
        self.progress.power_on();
        self.period_pause = CROWDED_PERIOD;
        self.warm_up();
    }

    /// Warms the ladder with the outputs off, if its switch was off as `por_n` rose.
    fn warm_up(&mut self) {
        let &Protocol { forbidden_controls, free_controls, warm_up_lines, .. } = self.rules;
        let cold = forbidden_controls & !self.rules.fixed_at_power_on;
        let is_at_once = |&&pins: &&u64| pins & !free_controls == cold;
        if self.scope.is_legal()
            && self.bus.at_power_on().any(cold)
            && let Some(&pins) = self.rules.modes.iter().find(is_at_once)
        {
            let load = Load::plain(&mut self.bus.rng);
            self.hold(pins);
            self.hold(pins & free_controls);
            (0..warm_up_lines).for_each(|_| self.load(load));
            self.hold(0);
        }
    }
}
