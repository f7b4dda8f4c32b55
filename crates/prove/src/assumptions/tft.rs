//! The protocol rules of the TFT drivers.

use lcdcosim_circuit::{Circuit, HIGH, LOW, Signal};
use lcdcosim_core::chip::Spec;
use lcdcosim_netlist::frames::{Moves, Rules, movers};
use lcdcosim_netlist::machine::PinWords;

/// The inner signals of the bundled RTL that the rules read.
pub(super) fn probes(chip: &Spec) -> &'static [&'static str] {
    let all = &[".start", ".carry", ".take", ".line_binary_q", ".power_save_q"];
    match chip.name {
        "ks0678" => &all[..2],
        "mn838896" => all,
        _ => &all[..3],
    }
}

/// The longest that any rule waits, in clocks.
const LONGEST_WAIT: usize = 3;

/// A chip's rules. Lengths are clock edges.
#[derive(Clone, Copy, Default)]
struct Spacing {
    load_high: usize,
    load_low: usize,
    /// The edges that may not take a start, from the one that loads.
    load_to_start: usize,
    start_low: usize,
    start_is_one_clock: bool,
    load_is_low_in_line: bool,
}

/// How many times something has happened since an event, as far as a rule cares.
#[derive(Clone, Default)]
struct Age(Vec<Signal>);

impl Age {
    /// At first the event was long ago.
    fn new(circuit: &mut Circuit, most: usize) -> Self {
        Self((0..most).map(|_| circuit.state(HIGH)).collect())
    }

    fn is_at_least(&self, count: usize) -> Signal {
        count.checked_sub(1).map_or(HIGH, |index| self.0[index])
    }

    fn older_if(&self, circuit: &mut Circuit, ticks: Signal) -> Self {
        let bit = |count| circuit.choose(ticks, self.is_at_least(count), self.0[count]);
        Self((0..self.0.len()).map(bit).collect())
    }

    fn zero_if(&self, circuit: &mut Circuit, event: Signal) -> Self {
        Self(self.0.iter().map(|&bit| circuit.and(bit, !event)).collect())
    }

    fn long_ago_if(&self, circuit: &mut Circuit, is_reset: Signal) -> Self {
        Self(self.0.iter().map(|&bit| circuit.or(bit, is_reset)).collect())
    }

    fn will_be(&self, circuit: &mut Circuit, next: &Self) {
        self.0.iter().zip(&next.0).for_each(|(&state, &next)| circuit.set_next(state, next));
    }
}

pub(super) struct Monitor {
    chip: &'static Spec,
    spacing: Spacing,
    /// The clocks since the load moved: before the frame, and after its first step.
    load_level: [Age; 2],
    /// Whether `rsw` was high, and `por_n` too, before the frame.
    gamma_was_off: Signal,
}

impl Monitor {
    pub fn new(chip: &'static Spec) -> Option<Self> {
        let plain = Spacing { start_low: 1, ..Spacing::default() };
        let spacing = match chip.name {
            // Its clock may stop while it waits, so any order of edges can keep its rules.
            "ks0678" => plain,
            "t6l79" => Spacing {
                load_high: 3,
                load_to_start: 2,
                start_is_one_clock: true,
                load_is_low_in_line: true,
                ..plain
            },
            "jbt6l77" => Spacing { load_high: 3, load_low: 1, ..plain },
            "mn838896" => {
                Spacing { load_high: 2, load_low: 2, load_to_start: 2, start_low: 2, ..plain }
            }
            _ => return None,
        };
        Some(Self { chip, spacing, load_level: Default::default(), gamma_was_off: LOW })
    }

    fn load(&self) -> &'static str {
        movers(self.chip)[1].name
    }

    fn load_may_move(&self, circuit: &mut Circuit, age: &Age, level: Signal) -> Signal {
        let Spacing { load_high, load_low, .. } = self.spacing;
        circuit.choose(level, age.is_at_least(load_high), age.is_at_least(load_low))
    }
}

impl Rules for Monitor {
    fn fixed_pins(&self) -> u64 {
        self.chip.input("testb").map_or(0, |testb| testb.mask())
    }

    fn drift(
        &mut self,
        circuit: &mut Circuit,
        _: &PinWords,
        before: &PinWords,
        mut wanted: PinWords,
    ) -> PinWords {
        let (age, was) = (Age::new(circuit, LONGEST_WAIT), before[self.load()][0]);
        let may_move = self.load_may_move(circuit, &age, was);
        let level = circuit.choose(may_move, wanted[self.load()][0], was);
        let moves = circuit.xor(level, was);
        self.load_level = [age.clone(), age.zero_if(circuit, moves)];
        wanted.insert(self.load().into(), vec![level]);
        let is_powered = before["por_n"][0];
        wanted.entry("testb".into()).and_modify(|level| level[0] = HIGH);
        self.gamma_was_off = before.get("rsw").map_or(LOW, |rsw| circuit.and(rsw[0], is_powered));
        wanted
    }

    fn edge(
        &mut self,
        circuit: &mut Circuit,
        seen: &PinWords,
        pins: &PinWords,
        wanted: Moves,
    ) -> Moves {
        let (spacing, load_level) = (self.spacing, pins[self.load()][0]);
        let (start, is_busy) = (seen[".start"][0], circuit.any(seen["shift_q"].iter().copied()));
        // The KS0678 loads without a clock, and may cut a line.
        let takes = seen.get(".take").map_or(LOW, |take| take[0]);
        let since_start = Age::new(circuit, spacing.start_low);
        let since_load = Age::new(circuit, spacing.load_to_start);
        let since_this_load = since_load.zero_if(circuit, takes);
        let start_was_high = !since_start.is_at_least(1);
        let warm_up = pins.get("rsw").map(|rsw| {
            let are_off = circuit.or(rsw[0], self.gamma_was_off);
            GammaWarmUp::new(circuit, seen, pins, are_off)
        });

        let broken = [
            circuit.all([start, !start_was_high, is_busy]),
            circuit.all([start, !start_was_high, !since_start.is_at_least(spacing.start_low)]),
            circuit.all([start, start_was_high, Signal::constant(spacing.start_is_one_clock)]),
            circuit.all([start, !is_busy, !since_this_load.is_at_least(spacing.load_to_start)]),
            circuit.and(if spacing.load_is_low_in_line { load_level } else { takes }, is_busy),
            warm_up.as_ref().map_or(LOW, |warm_up| warm_up.is_broken),
        ];
        let is_broken = circuit.any(broken);
        let clock = circuit.and(wanted.clock, !is_broken);
        let load_may_move = self.load_may_move(circuit, &self.load_level[1], load_level);
        let load = circuit.and(wanted.load, load_may_move);

        let (takes_start, loads) = (circuit.and(clock, start), circuit.and(clock, takes));
        let ages = [
            (
                &self.load_level[0],
                self.load_level[1].older_if(circuit, clock).zero_if(circuit, load),
            ),
            (&since_start, since_start.older_if(circuit, clock).zero_if(circuit, takes_start)),
            (&since_load, since_load.zero_if(circuit, loads).older_if(circuit, clock)),
        ];
        let is_reset = circuit.or(!pins["por_n"][0], wanted.power);
        for (age, next) in ages {
            let next = next.long_ago_if(circuit, is_reset);
            age.will_be(circuit, &next);
        }
        warm_up.into_iter().for_each(|warm_up| warm_up.close(circuit, loads, is_reset));
        Moves { clock, load, ..wanted }
    }
}

/// The MN838896's gamma resistors must be on for some lines before grey output.
///
/// Only their loads are counted, which asks a little less than the model does.
struct GammaWarmUp {
    lines: Age,
    are_off: Signal,
    /// Whether a clock edge would break the rule.
    is_broken: Signal,
}

/// The MN838896's `gamma-warm-up`.
pub(crate) const WARM_UP_LINES: u32 = 5;

impl GammaWarmUp {
    fn new(circuit: &mut Circuit, seen: &PinWords, pins: &PinWords, are_off: Signal) -> Self {
        let (lines, takes) = (Age::new(circuit, WARM_UP_LINES as usize), seen[".take"][0]);
        let at_the_edge = lines.older_if(circuit, takes).zero_if(circuit, are_off);
        let is_binary = circuit.choose(takes, seen[".line_binary_q"][0], seen["binary"][0]);
        let begins = circuit.or(takes, seen[".power_save_q"][0]);
        let is_cold = !at_the_edge.is_at_least(WARM_UP_LINES as usize);
        Self {
            lines,
            are_off,
            is_broken: circuit.all([begins, !pins["ps"][0], !is_binary, is_cold]),
        }
    }

    fn close(self, circuit: &mut Circuit, loads: Signal, is_reset: Signal) {
        let next = self.lines.older_if(circuit, loads).long_ago_if(circuit, is_reset);
        let next = next.zero_if(circuit, self.are_off);
        self.lines.will_be(circuit, &next);
    }
}
