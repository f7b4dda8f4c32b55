//! Two designs side by side under one stimulus, and the signals that rise when they differ.

use super::frames::{self, Framing, Rules};
use super::machine::{Machine, PinWords, mask_name};
use super::masks;
use lcdcosim_circuit::words::Word;
use lcdcosim_circuit::{Circuit, HIGH, LOW, Node, Signal};
use lcdcosim_core::chip::Spec;
use lcdcosim_core::signal::{Lane, Output, Role, VOLATILE};
use lcdcosim_sim::adapter::SYSTEM_CLOCK;

/// One of the two designs.
#[derive(Clone, Copy)]
pub struct Side<'a> {
    pub machine: &'a Machine,
    /// Inputs that are not pins of the chip, with their constant levels.
    pub tied: &'a PinWords,
}

/// How the two designs are related at power-on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum InitialState {
    /// Each has its own contents, and the reference's data is not compared until it is written.
    Independent,
    /// They are one machine, with the same contents, and everything is compared.
    Shared,
}

/// A claim that a register of the design holds what one of the reference does, if that is known.
///
/// It is never trusted: a proof that leans on it also proves it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RegisterPair {
    pub reference: usize,
    pub design: usize,
    pub is_inverted: bool,
}

pub struct Miter<'a> {
    pub circuit: Circuit,
    pub frames: Framing,
    pub(super) machines: [&'a Machine; 2],
    /// By register, for the reference and then for the design.
    pub(super) states: [Word; 2],
    /// By register of the reference: whether it holds data, and whether its value is known.
    pub(super) is_data: Vec<bool>,
    pub(super) known: Word,
    /// By output of the chip. It is empty if either design lacks the port.
    pub ports: Vec<Vec<BitCheck>>,
    /// The outputs of each side between the two steps of a frame.
    pub(super) outputs: [PinWords; 2],
    /// Each is high if a register needs more rounds than its step was given.
    pub(super) restless: Word,
    /// High if any of those is.
    pub(super) is_restless: Signal,
    /// High if any port differs.
    pub(super) differs: Signal,
}

/// One bit of an output.
#[derive(Clone, Copy)]
pub struct BitCheck {
    pub expected: Signal,
    pub is_compared: Signal,
    pub(crate) differs: Signal,
}

/// Whether a port shows no data, so that it is never unknown.
pub(super) fn is_control(port: &Output) -> bool {
    matches!(port.lane, Lane::Pin | Lane::Group)
}

/// The two designs, part of the way through a frame.
struct Run<'a> {
    circuit: Circuit,
    sides: [Side<'a>; 2],
    states: [Word; 2],
    /// By side and register, whether any step so far has left it unsettled.
    restless: [Word; 2],
    /// Whether a pulse of `por_n` makes a golden model's data unknown.
    is_volatile: bool,
}

impl Run<'_> {
    fn with_tied(&self, side: usize, pins: &PinWords) -> PinWords {
        let mut pins = pins.clone();
        pins.extend(self.sides[side].tied.clone());
        if self.sides[side].machine.is_model() {
            pins.insert(VOLATILE.name.into(), vec![Signal::constant(self.is_volatile)]);
        }
        pins
    }

    /// One step of one side, and the periods of its own clock that follow.
    fn apply(&mut self, side: usize, before: &PinWords, after: &PinWords) {
        let machine = self.sides[side].machine;
        let [before, after] = [before, after].map(|pins| self.with_tied(side, pins));
        let mut ticked = after.clone();
        ticked.insert(SYSTEM_CLOCK.into(), vec![HIGH]);
        let periods =
            (0..machine.stepping.system_periods).map(|_| [[&after, &ticked], [&ticked, &after]]);
        for pins in [[&before, &after]].into_iter().chain(periods.flatten()) {
            let stepped = machine.step(&mut self.circuit, &self.states[side], pins);
            for (so_far, now) in self.restless[side].iter_mut().zip(stepped.restless) {
                *so_far = self.circuit.or(*so_far, now);
            }
            self.states[side] = stepped.state;
        }
    }

    /// Takes one side from its first contents to frame 0.
    fn power_on(&mut self, side: usize, frames: &Framing) {
        let (chip, means) = (frames.chip, self.sides[side].machine.stepping.power_on);
        let is_powered = |pins: &Word| pins[chip.mask(Role::Power).ilog2() as usize] == HIGH;
        let mut steps = vec![frames.opening[0].clone()];
        for after in &frames.opening {
            let power = is_powered(after);
            if is_powered(&steps[steps.len() - 1]) != power {
                let kept = means.kept_pins(chip, power);
                steps.extend(means.steps_before(chip, power).into_iter().map(|levels| {
                    let pins = frames::constants(chip, levels).into_iter().zip(after).zip(0..);
                    pins.map(|((own, &its), bit)| if kept >> bit & 1 == 1 { its } else { own })
                        .collect()
                }));
            }
            steps.push(after.clone());
        }
        let steps: Vec<_> = steps.iter().map(|pins| frames::by_name(chip, pins)).collect();
        steps.windows(2).for_each(|pins| self.apply(side, &pins[0], &pins[1]));
    }

    /// Step 0 or 1 of the frame, on both sides.
    fn step(&mut self, frames: &Framing, step: usize) {
        for side in 0..2 {
            let before = self.states[side].clone();
            self.apply(side, &frames.pins(step), &frames.pins(step + 1));
            if self.sides[side].machine.stepping.system_periods > 0 {
                let is_made = frames.is_made(&mut self.circuit, step);
                self.states[side] = self.circuit.choose_word(is_made, &self.states[side], &before);
            }
        }
    }

    fn outputs(&mut self, side: usize, pins: &PinWords) -> PinWords {
        let pins = self.with_tied(side, pins);
        self.sides[side].machine.outputs(&mut self.circuit, &self.states[side], &pins)
    }
}

impl<'a> Miter<'a> {
    /// `sides` are the reference and the design.
    pub fn new(
        chip: &'static Spec,
        sides: [Side<'a>; 2],
        initial_state: InitialState,
        rules: &mut dyn Rules,
    ) -> Self {
        let mut circuit = Circuit::default();
        let mut states = sides.map(|side| {
            let initial = side.machine.registers.iter().map(|register| register.initial);
            initial
                .map(|level| level.map_or_else(|| circuit.input(), Signal::constant))
                .collect::<Word>()
        });
        if initial_state == InitialState::Shared {
            states[1] = states[0].clone();
        }
        let mut frames = Framing::new(chip, &mut circuit, sides[1].machine.stepping, rules);
        let restless = states.each_ref().map(|state| vec![LOW; state.len()]);
        let is_volatile = rules.has_volatile_data();
        let mut run = Run { circuit, sides, states, restless, is_volatile };
        (0..2).for_each(|side| run.power_on(side, &frames));

        run.states.iter_mut().flatten().for_each(|bit| *bit = run.circuit.state(*bit));
        for at_power_on in run.restless.iter_mut().flatten().filter(|bit| **bit != LOW) {
            *at_power_on = run.circuit.state(*at_power_on);
        }
        let states = run.states.clone();
        let seen = run.outputs(0, &frames.pins(0));
        frames.drift(&mut run.circuit, rules, &seen);
        run.step(&frames, 0);
        // What the edge leaves is compared in the next frame, whose first step may be empty.
        let outputs = [0, 1].map(|side| run.outputs(side, &frames.pins(1)));
        frames.edge(&mut run.circuit, rules, &outputs[0]);
        run.step(&frames, 1);
        for (&state, &next) in states.iter().flatten().zip(run.states.iter().flatten()) {
            run.circuit.set_next(state, next);
        }

        let restless: Word = run.restless.concat().into_iter().filter(|&bit| bit != LOW).collect();
        let is_restless = run.circuit.any(restless.iter().copied());
        let mut miter = Self {
            circuit: run.circuit,
            frames,
            machines: sides.map(|side| side.machine),
            is_data: vec![],
            known: vec![HIGH; states[0].len()],
            states,
            ports: vec![],
            outputs: outputs.clone(),
            restless,
            is_restless,
            differs: LOW,
        };
        let masks = match sides[0].machine.is_model() {
            true => miter.masks_of_model(),
            false => miter.masks_of_rtl(initial_state),
        };
        let ports = chip.outputs.iter().zip(masks);
        miter.ports = ports.map(|(port, mask)| miter.compare(port, mask)).collect();
        miter.differs = miter.circuit.any(miter.ports.iter().flatten().map(|bit| bit.differs));
        miter
    }

    /// By output of the chip, which bits the golden model knows.
    fn masks_of_model(&mut self) -> Vec<Word> {
        let masks = || self.machines[0].registers.iter().map(|register| register.mask);
        self.is_data = masks().map(|mask| mask.is_some()).collect();
        self.known = masks().map(|mask| mask.map_or(HIGH, |mask| self.states[0][mask])).collect();
        let ports = self.frames.chip.outputs.iter();
        ports.map(|port| self.outputs[0][&mask_name(port.name)].clone()).collect()
    }

    /// By output of the chip, which bits count, as worked out from the gates of a reference that is RTL.
    fn masks_of_rtl(&mut self, initial_state: InitialState) -> Vec<Word> {
        self.find_data();
        let is_independent = initial_state == InitialState::Independent;
        let known = if is_independent { self.track_unknowns() } else { Word::new() };
        let compared = masks::compared_ports(&mut self.circuit, &self.frames);
        let Self { circuit, outputs: [expected, _], frames, .. } = self;
        let mask = |(port, when): (&Output, Signal)| {
            // A bidirectional pin's `_o` counts only while its `_oe` is high.
            let enable =
                port.name.strip_suffix("_o").and_then(|pin| expected.get(&format!("{pin}_oe")));
            let enable = circuit.and(when, enable.map_or(HIGH, |enable| enable[0]));
            let bits = expected.get(port.name).into_iter().flatten();
            let known = bits.map(|bit| known.get(bit.node()).copied().unwrap_or(HIGH));
            known.map(|is_known| circuit.and(enable, is_known)).collect()
        };
        frames.chip.outputs.iter().zip(compared).map(mask).collect()
    }

    /// A register holds data if it has no reset, and no control port depends on it.
    fn find_data(&mut self) {
        let expected = &self.outputs[0];
        let ports = self.frames.chip.outputs.iter().filter(|port| is_control(port));
        let bits = ports.filter_map(|port| expected.get(port.name)).flatten().copied();
        let control = self.circuit.cone(bits.chain(self.frames.roots()));
        let is_data =
            |state: &Signal| !control[state.node()] && self.circuit.first(*state).level().is_none();
        self.is_data = self.states[0].iter().map(is_data).collect();
    }

    /// By node, whether its value owes nothing to the data that the reference held at power-on.
    fn track_unknowns(&mut self) -> Word {
        let circuit = &mut self.circuit;
        let mut known = vec![HIGH; circuit.nodes.len()];
        let data = || (0..self.is_data.len()).filter(|&register| self.is_data[register]);
        for register in data() {
            self.known[register] = circuit.state(LOW);
            known[self.states[0][register].node()] = self.known[register];
        }
        for node in 0..known.len() {
            let of = |signal: Signal| known[signal.node()];
            known[node] = match circuit.nodes[node] {
                Node::And(a, b) if of(a) == HIGH => circuit.or(!a, of(b)),
                Node::And(a, b) if of(b) == HIGH => circuit.or(!b, of(a)),
                Node::Choose(select, high, low) if of(select) == HIGH => {
                    circuit.choose(select, of(high), of(low))
                }
                gate if gate.is_gate() => circuit.all(gate.sources().map(of)),
                _ => known[node],
            };
        }
        for register in data() {
            let state = self.states[0][register];
            let next = known[circuit.next(state).node()];
            let next = circuit.and(next, self.frames.keeps_data());
            circuit.set_next(self.known[register], next);
        }
        known
    }

    fn compare(&mut self, port: &Output, mask: Word) -> Vec<BitCheck> {
        let Self { circuit, outputs, .. } = self;
        let [Some(expected), Some(actual)] = outputs.each_ref().map(|side| side.get(port.name))
        else {
            return vec![];
        };
        let compare = |((&expected, &actual), is_compared): ((&Signal, &Signal), Signal)| {
            let differs = circuit.xor(expected, actual);
            BitCheck { expected, is_compared, differs: circuit.and(is_compared, differs) }
        };
        expected.iter().zip(actual).zip(mask).map(compare).collect()
    }

    /// The name of the register or memory that a bit of the reference, or of the design, is in.
    pub(crate) fn name(&self, side: usize, register: usize) -> &'a str {
        let machine = self.machines[side];
        &machine.names[machine.registers[register].name]
    }

    /// By register of the design, whether any of `ports` depends on it.
    pub(crate) fn feeding(&self, ports: impl IntoIterator<Item = usize>) -> Vec<bool> {
        let bits = ports.into_iter().flat_map(|port| &self.ports[port]).map(|bit| bit.differs);
        let cone = self.circuit.cone(bits.chain([self.is_restless]));
        self.states[1].iter().map(|state| cone[state.node()]).collect()
    }
}
