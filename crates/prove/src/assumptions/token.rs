//! The limits of a token driver's description, as a circuit that refuses each move that would break one.

use lcdcosim_circuit::{Circuit, LOW, Signal};
use lcdcosim_core::chip::Spec;
use lcdcosim_core::description::{Bound, Description, Limits};
use lcdcosim_netlist::frames::{Moves, Rules, level_of, movers};
use lcdcosim_netlist::golden::Probe;
use lcdcosim_netlist::machine::PinWords;

use super::age::Age;
use super::limits;
use super::warm_up::{AtEdge, WarmUp};

pub(super) struct Monitor {
    spec: &'static Spec,
    chip: &'static Description,
    limits: Limits,
    /// The clocks since the load moved: before the frame, and after its first step.
    load_level: [Age; 2],
    /// Whether the ladder's switch was off, and `por_n` high, before the frame.
    ladder_was_off: Signal,
}

/// The most that any of `bounds` asks for, or 0.
fn count<'a>(bounds: impl IntoIterator<Item = &'a Bound>) -> u32 {
    bounds.into_iter().map(|bound| bound.count).max().unwrap_or(0)
}

impl Monitor {
    pub fn new(spec: &'static Spec, chip: &'static Description) -> Self {
        let limits = limits::assumed(chip);
        Self { spec, chip, limits, load_level: Default::default(), ladder_was_off: LOW }
    }

    fn level(&self, pins: &PinWords, pin: u64) -> Signal {
        level_of(self.spec, pins, pin)
    }

    fn load_may_move(&self, circuit: &mut Circuit, age: &Age, level: Signal) -> Signal {
        let [high, low] = [&self.limits.load_high, &self.limits.load_low].map(count);
        circuit.choose(level, age.is_at_least(high), age.is_at_least(low))
    }

    /// `loads` is high if the next clock edge is a load, or is the first to follow one.
    fn warm_up(
        &self,
        circuit: &mut Circuit,
        seen: &PinWords,
        pins: &PinWords,
        loads: Signal,
    ) -> Option<WarmUp> {
        let (chip, least, gamma) = (self.chip, self.limits.warm_up?.count, self.chip.gamma?);
        let off = || chip.off.iter().filter(|off| off.pin != chip.load.pin);
        let edge = AtEdge {
            is_ladder_off: circuit.or(self.level(pins, gamma.pin), self.ladder_was_off),
            loads,
            are_outputs_off: circuit.any(off().map(|off| self.level(pins, off.pin).is(off.level))),
            is_binary: Probe::ShowsBinary.read(seen),
        };
        // Until the first edge, every pin counts as having been seen low.
        Some(WarmUp::new(circuit, least, edge, off().any(|off| !off.level)))
    }
}

impl Rules for Monitor {
    fn fixed_pins(&self) -> u64 {
        self.limits.steady_pins.iter().fold(0, |pins, steady| pins | steady.pin)
    }

    fn drift(
        &mut self,
        circuit: &mut Circuit,
        _: &PinWords,
        before: &PinWords,
        mut wanted: PinWords,
    ) -> PinWords {
        let (load, is_powered) = (movers(self.spec)[1].name, before["por_n"][0]);
        let longest = count(self.limits.load_high.iter().chain(&self.limits.load_low));
        let (age, was) = (Age::long_ago(circuit, longest), before[load][0]);
        let may_move = self.load_may_move(circuit, &age, was);
        let level = circuit.choose(may_move, wanted[load][0], was);
        let moves = circuit.xor(level, was);
        self.load_level = [age.clone(), age.zero_if(circuit, moves)];
        wanted.insert(load.into(), vec![level]);

        for steady in self.spec.inputs.iter().filter(|input| input.mask() & self.fixed_pins() != 0)
        {
            wanted.insert(steady.name.into(), vec![Signal::constant(steady.rests_high)]);
        }
        let switch = self.level(before, self.chip.gamma.map_or(0, |gamma| gamma.pin));
        self.ladder_was_off = circuit.and(switch, is_powered);
        wanted
    }

    fn edge(
        &mut self,
        circuit: &mut Circuit,
        seen: &PinWords,
        pins: &PinWords,
        wanted: Moves,
    ) -> Moves {
        let (chip, limits) = (self.chip, &self.limits);
        let [is_busy, start, starts, writes] =
            [Probe::Busy, Probe::StartIsActive, Probe::Starts, Probe::Writes]
                .map(|it| it.read(seen));
        let [raises_carry, edge_loads, pin_loads] =
            [Probe::RaisesCarry, Probe::EdgeLoads, Probe::PinLoads].map(|it| it.read(seen));
        let load = self.level(pins, chip.load.pin);

        let [start_width, start_low, load_to_start, carry_to_load] =
            [&limits.start_width, &limits.start_low, &limits.load_to_start, &limits.carry_to_load]
                .map(count);
        let since_start = Age::long_ago(circuit, start_low.max(1));
        let start_length = Age::zero(circuit, start_width);
        let since_load = Age::long_ago(circuit, load_to_start);
        let since_carry = Age::long_ago(circuit, carry_to_load.max(1));
        let since_this_load = since_load.zero_if(circuit, edge_loads);
        let pin_has_loaded = circuit.state(LOW);
        let follows_load = circuit.or(edge_loads, pin_has_loaded);
        let warm_up = self.warm_up(circuit, seen, pins, follows_load);

        let has = |rule: bool| Signal::constant(rule);
        let start_was_active = !since_start.is_at_least(1);
        let start_begins = circuit.and(start, !start_was_active);
        // A carry that lasts until the load is still active when that comes, and is no new start.
        let new_start = if chip.carry.clocks.is_some() { start } else { start_begins };
        let start_is_long =
            if start_width == 1 { start_was_active } else { start_length.is_at_least(start_width) };
        // A chip that has all its data may be loaded straight after the edge that raised its carry.
        let carry_counts = circuit.or(is_busy, since_carry.is_at_least(1));
        let bad_loads = [
            circuit.and(is_busy, has(limits.load_while_busy.is_some())),
            circuit.and(carry_counts, !since_carry.is_at_least(carry_to_load)),
        ];
        let is_bad_load = circuit.any(bad_loads);
        let bad_edges = [
            circuit.all([start_begins, is_busy, has(limits.start_while_busy.is_some())]),
            circuit.and(start_begins, !since_start.is_at_least(start_low)),
            circuit.all([start, start_is_long, has(limits.start_width.is_some())]),
            circuit.all([new_start, load, has(limits.start_during_load.is_some())]),
            circuit.and(starts, !since_this_load.is_at_least(load_to_start)),
            circuit.all([writes, load, has(limits.load_may_not_be_held)]),
            circuit.and(edge_loads, is_bad_load),
            warm_up.as_ref().map_or(LOW, |warm_up| warm_up.is_broken),
        ];
        let is_bad_edge = circuit.any(bad_edges);
        let is_bad_move = circuit.and(pin_loads, is_bad_load);
        let load_may_move = self.load_may_move(circuit, &self.load_level[1], load);
        let moves = Moves {
            clock: circuit.and(wanted.clock, !is_bad_edge),
            load: circuit.all([wanted.load, load_may_move, !is_bad_move]),
            ..wanted
        };

        let clock = moves.clock;
        let [sees_start, sees_no_start, has_loaded, has_raised_carry] =
            [start, !start, edge_loads, raises_carry].map(|level| circuit.and(clock, level));
        // The counts clear in the same frame as the designs' own, so an induction can equate them.
        let is_reset = circuit.or(!pins["por_n"][0], moves.power);
        let ages = [
            (
                &self.load_level[0],
                self.load_level[1].older_if(circuit, clock).zero_if(circuit, moves.load),
            ),
            (&since_start, since_start.older_if(circuit, clock).zero_if(circuit, sees_start)),
            (&since_load, since_load.zero_if(circuit, has_loaded).older_if(circuit, clock)),
            (&since_carry, since_carry.older_if(circuit, clock).zero_if(circuit, has_raised_carry)),
        ];
        for (age, next) in ages {
            let next = next.long_ago_if(circuit, is_reset);
            age.will_be(circuit, &next);
        }
        let start_ends = circuit.or(sees_no_start, is_reset);
        let next = start_length.older_if(circuit, clock).zero_if(circuit, start_ends);
        start_length.will_be(circuit, &next);
        let next = circuit.and(moves.load, pin_loads);
        let next = circuit.or(pin_has_loaded, next);
        let next = circuit.all([next, !clock, !is_reset]);
        circuit.set_next(pin_has_loaded, next);
        warm_up.into_iter().for_each(|warm_up| warm_up.close(circuit, clock, is_reset));
        moves
    }
}
