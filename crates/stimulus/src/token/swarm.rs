//! Swarm cases for a described chip: line after line, with a habit behind every choice.

use fastrand::Rng;

use super::protocol::Protocol;
use super::transaction::{Arrival, Inversion, Line, Load, Position, Transaction};
use crate::Scope;
use crate::bus::Noise;
use crate::data::Pattern;
use crate::habit::{Habit, PinHabits, one_of};
use crate::power::PowerPulse;
use lcdcosim_core::signal::Role;

/// A wait, with the longest that this case allows it as a power of two.
struct WaitHabit(Habit, u32);

impl WaitHabit {
    fn new(rng: &mut Rng, odds: u8, clocks: u32) -> Self {
        // Mostly short, or a case would have time for few lines.
        let most = rng.u32(1..clocks.ilog2()).min(rng.u32(1..clocks.ilog2()));
        Self(Habit::feature(rng, odds, true), most)
    }

    fn next(&mut self) -> u32 {
        self.0.length(self.1)
    }
}

struct LineHabits {
    is_skipped: Habit,
    wait: WaitHabit,
    pattern: Habit,
    /// While this holds, the same line is sent again.
    data: Habit,
    inverting_pins: PinHabits,
    inverts_each_clock: Habit,
    controls: PinHabits,
    long_start: Habit,
    cut: Habit,
    hasty: Habit,
    prompt: Habit,
}

impl LineHabits {
    fn new(protocol: &Protocol, scope: Scope, clocks: u32, rng: &mut Rng) -> Self {
        Self {
            is_skipped: Habit::feature(rng, 3, true),
            wait: WaitHabit::new(rng, 2, clocks),
            pattern: Habit::new(rng),
            data: Habit::new(rng),
            inverting_pins: PinHabits::new(rng, protocol.data_controls.count_ones(), 2),
            inverts_each_clock: Habit::feature(rng, 4, true),
            controls: PinHabits::new(rng, protocol.line_controls.count_ones(), 2),
            long_start: Habit::feature(rng, 2, true),
            cut: Habit::feature(
                rng,
                4,
                protocol.load_may_cut || protocol.start_may_cut || !scope.is_legal(),
            ),
            hasty: Habit::feature(rng, 4, !scope.is_legal()),
            prompt: Habit::feature(rng, 2, true),
        }
    }

    fn next(&mut self, protocol: &Protocol, noise: Noise) -> Line {
        let steady = Inversion::Steady(self.inverting_pins.wide_choice());
        let cuts = [Position::Anywhere, Position::AfterStart(1), Position::BeforeEnd(1)].map(Some);
        Line {
            pattern: self.pattern.pick(&Pattern::ALL),
            inversion: self.inverts_each_clock.pick(&[steady, Inversion::EachClock]),
            controls: self.controls.wide_choice(),
            start_width: self.long_start.pick(&[1, protocol.longest_start]),
            cut: self.cut.pick(&[None, cuts[0], None, cuts[1], None, cuts[2]]),
            hasty: self.hasty.flag(),
            prompt: self.prompt.flag(),
            noise,
            seed: self.data.word() as u32,
        }
    }
}

struct LoadHabits {
    is_skipped: Habit,
    wait: WaitHabit,
    pause: WaitHabit,
    controls: Habit,
    width: WaitHabit,
    overlaps: Habit,
    clock_low: Habit,
    arrival: Habit,
    arrivals: Vec<Arrival>,
}

impl LoadHabits {
    fn new(protocol: &Protocol, scope: Scope, clocks: u32, rng: &mut Rng) -> Self {
        let mut arrivals = vec![Arrival::Due, Arrival::ClockStopped];
        arrivals.extend(
            (protocol.load_may_cut || protocol.copies_at_fall()).then_some(Arrival::Cutting),
        );
        arrivals.extend((!scope.is_legal()).then_some(Arrival::Hasty));
        Self {
            is_skipped: Habit::feature(rng, 4, true),
            wait: WaitHabit::new(rng, 2, clocks),
            pause: WaitHabit::new(rng, 8, clocks),
            controls: Habit::new(rng),
            width: WaitHabit::new(rng, 2, clocks),
            overlaps: Habit::feature(rng, 2, true),
            clock_low: Habit::new(rng),
            arrival: Habit::feature(rng, 2, true),
            arrivals,
        }
    }

    fn next(&mut self, noise: Noise, seed: u32) -> Load {
        Load {
            controls: self.controls.flag().into(),
            width: self.width.next(),
            overlaps: self.overlaps.flag(),
            clock_low: self.clock_low.flag(),
            arrival: self.arrival.pick(&self.arrivals),
            noise,
            seed,
        }
    }
}

pub(super) fn case(
    protocol: &Protocol,
    scope: Scope,
    clocks: u32,
    rng: &mut Rng,
) -> Vec<Transaction> {
    let breaks_rules = !scope.is_legal();
    let mut lines = LineHabits::new(protocol, scope, clocks, rng);
    let mut loads = LoadHabits::new(protocol, scope, clocks, rng);
    let forbidden = if breaks_rules { protocol.forbidden_controls } else { 0 };
    let mut controls = PinHabits::new(rng, (protocol.free_controls | forbidden).count_ones(), 3);
    let mut straps = PinHabits::new(rng, protocol.spec.mask(Role::Strap).count_ones(), 2);
    let mut noise = Habit::feature(rng, 2, true);
    let mut scrambles = Habit::feature(rng, 8, breaks_rules);
    let mut power_pulses = Habit::feature(rng, 8, scope.power_pulses);
    let mut is_in_mode = Habit::feature(rng, 3, !protocol.modes.is_empty());
    let first_straps = rng.u64(..);

    let line_clocks = protocol.groups(protocol.spec.rest()) * scope.cascade as u32;
    // Runs of transactions, each with whether it is in a mode.
    let mut runs: Vec<(bool, Vec<Transaction>)> = Vec::new();
    let (mut spent, mut last_straps) = (0, None);
    while spent < clocks.max(4 * line_clocks) {
        let is_in_mode = is_in_mode.flag();
        if runs.last().is_none_or(|run| run.0 != is_in_mode) {
            runs.push((is_in_mode, Vec::new()));
            spent += (protocol.warm_up_lines + 1) * line_clocks / 2;
        }
        let Some((_, run)) = runs.last_mut() else { break };
        let (noise, seed) = (noise.pick(&Noise::ALL), rng.u32(..));
        let gap = |clocks| Transaction::Gap { clocks, noise, seed };

        let straps = first_straps ^ straps.wide_choice();
        run.extend(
            (last_straps.replace(straps) != Some(straps)).then_some(Transaction::Straps(straps)),
        );
        run.push(Transaction::Controls(controls.wide_choice()));
        let waits = [lines.wait.next(), loads.wait.next(), loads.pause.next()];
        let (line, load) = (lines.next(protocol, noise), loads.next(noise, seed));
        run.push(gap(waits[0]));
        if !lines.is_skipped.flag() {
            run.push(Transaction::Line(line));
            spent += line_clocks;
        }
        run.extend([gap(waits[1]), Transaction::Pause(waits[2])]);
        if !loads.is_skipped.flag() {
            run.push(Transaction::Load(load));
            spent += load.width;
        }
        run.extend(scrambles.one_in(4).then_some(Transaction::Scramble { edges: 16, seed }));
        run.extend(power_pulses.one_in(8).then(|| Transaction::PowerPulse(PowerPulse::draw(rng))));
        spent += waits.iter().sum::<u32>() + protocol.overhead().max(16);
    }

    let mut transactions = Vec::new();
    for (is_in_mode, run) in runs {
        if is_in_mode {
            let (pins, filler) =
                (one_of(rng, &protocol.modes), (Line::plain(rng), Load::plain(rng)));
            transactions.push(Transaction::in_mode(protocol, pins, filler, run));
        } else {
            transactions.extend(run);
        }
    }
    // Whatever has built up gets a line to show itself in.
    transactions.extend([
        Transaction::Controls(0),
        Transaction::Line(Line::plain(rng)),
        Transaction::Load(Load::plain(rng)),
    ]);
    transactions
}
