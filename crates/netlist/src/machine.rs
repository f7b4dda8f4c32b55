//! A design as gates and registers, and what one change of its inputs does to it.

use std::collections::BTreeMap;

use lcdcosim_circuit::copier::Copier;
use lcdcosim_circuit::words::Word;
use lcdcosim_circuit::{Circuit, LOW, Node, Signal};
use lcdcosim_sim::adapter::Stepping;

/// The rounds that a step gets to settle in, and the most that it gets while each brings more registers to rest.
const ROUNDS: usize = 5;
const MOST_ROUNDS: usize = 16;

/// The levels of a design's inputs, by name. One that is left out is low.
pub type PinWords = BTreeMap<String, Word>;

#[derive(Clone, Default, PartialEq)]
pub struct Machine {
    /// Has no state. An input of it that is no pin and no register is an undefined value.
    pub(super) circuit: Circuit,
    pub(super) inputs: PinWords,
    /// A golden model has these too, for the levels before a step. It makes the whole step in one round.
    pub(super) earlier_inputs: Option<PinWords>,
    pub(super) outputs: BTreeMap<String, Word>,
    pub(super) registers: Vec<Register>,
    /// For each process, the signals whose rise makes it run.
    pub(super) events: Vec<Vec<Signal>>,
    /// The paths of its registers and memories.
    pub(super) names: Vec<String>,
    pub(super) stepping: Stepping,
}

/// One bit of state.
#[derive(Clone, PartialEq)]
pub(super) struct Register {
    pub name: usize,
    /// Rises with the significance of the bits that have one name.
    pub rank: usize,
    pub value: Signal,
    pub initial: Option<bool>,
    pub update: NextValue,
    /// For a golden model's data, the register that is high while this one is known.
    pub mask: Option<usize>,
}

#[derive(Clone, PartialEq)]
pub(super) enum NextValue {
    /// What each of some events leaves in it.
    Written(Vec<(usize, Signal)>),
    /// For a latch, the value that its loop gives it. For a golden model, its value after the step.
    Follows(Signal),
}

/// The state after a step.
pub(super) struct Stepped {
    pub state: Word,
    /// By register, high if it would have gone on changing.
    pub restless: Word,
}

/// The output of a golden model that says which bits of its output or register `name` are known.
pub(super) fn mask_name(name: &str) -> String {
    format!("mask of {name}")
}

impl Machine {
    /// The name of the register or memory that each bit of state is in.
    pub(crate) fn register_names(&self) -> impl Iterator<Item = &str> {
        self.registers.iter().map(|register| self.names[register.name].as_str())
    }

    /// The registers that have an initial value.
    pub fn initialised(&self) -> impl Iterator<Item = &str> {
        let registers = self.register_names().zip(&self.registers);
        registers.filter_map(|(name, register)| register.initial.map(|_| name))
    }

    /// Whether it is a golden model, which knows which of its bits are unknown.
    pub fn is_model(&self) -> bool {
        self.earlier_inputs.is_some()
    }

    pub fn has_output(&self, name: &str) -> bool {
        self.outputs.contains_key(name)
    }

    /// Makes each undefined value one that is chosen at power-on, as Verilator does.
    pub fn hold_undefined(&mut self) {
        let mut is_defined = vec![false; self.circuit.nodes.len()];
        let stored = self.registers.iter().map(|register| &register.value);
        stored.chain(self.inputs.values().flatten()).for_each(|bit| is_defined[bit.node()] = true);
        for (node, kind) in self.circuit.nodes.iter().enumerate() {
            if *kind == Node::Input && !is_defined[node] {
                let (name, update) = (self.names.len(), NextValue::Written(vec![]));
                self.registers.push(Register {
                    name,
                    rank: node,
                    value: Signal::of(node),
                    initial: None,
                    update,
                    mask: None,
                });
            }
        }
        self.names.push("an undefined value".into());
    }

    fn logic(&self, state: &[Signal], pins: &PinWords) -> Copier<'_> {
        let mut copier = Copier::new(&self.circuit);
        connect(&mut copier, &self.inputs, pins);
        let registers = self.registers.iter().zip(state);
        registers.for_each(|(register, &value)| copier.replace(register.value, value));
        copier
    }

    pub(super) fn outputs(&self, to: &mut Circuit, state: &[Signal], pins: &PinWords) -> PinWords {
        let mut logic = self.logic(state, pins);
        let mut copy = |bits: &Word| bits.iter().map(|&bit| logic.copy(to, bit)).collect();
        self.outputs.iter().map(|(name, bits)| (name.clone(), copy(bits))).collect()
    }

    /// Moves the inputs from `before` to `after`, as a simulator would.
    ///
    /// In each round logic settles, and then every process runs whose edge has just come. One round
    /// does unless a clock or reset comes from a register, or there is a latch.
    pub(super) fn step(
        &self,
        to: &mut Circuit,
        state: &[Signal],
        [before, after]: [&PinWords; 2],
    ) -> Stepped {
        if let Some(earlier_inputs) = &self.earlier_inputs {
            let mut logic = self.logic(state, after);
            connect(&mut logic, earlier_inputs, before);
            let registers = self.registers.iter().zip(state);
            let next = registers.map(|(register, &old)| register.next(to, &mut logic, &[], old));
            return Stepped { state: next.collect(), restless: vec![LOW; state.len()] };
        }
        let triggers = |to: &mut Circuit, logic: &mut Copier| -> Vec<Word> {
            let mut copy = |event: &Word| event.iter().map(|&bit| logic.copy(to, bit)).collect();
            self.events.iter().map(&mut copy).collect()
        };
        let mut earlier = triggers(to, &mut self.logic(state, before));
        let (mut state, mut moving) = (state.to_vec(), usize::MAX);
        for round in 0.. {
            let mut logic = self.logic(&state, after);
            let now = triggers(to, &mut logic);
            let runs = earlier.iter().zip(&now).map(|(earlier, now)| {
                let rises: Word =
                    earlier.iter().zip(now).map(|(&was, &is)| to.and(!was, is)).collect();
                to.any(rises)
            });
            let runs: Word = runs.collect();
            let registers = self.registers.iter().zip(&state);
            let next: Word = registers
                .map(|(register, &old)| register.next(to, &mut logic, &runs, old))
                .collect();
            let changes = next.iter().zip(&state).filter(|(next, old)| next != old).count();
            let is_calming = changes < std::mem::replace(&mut moving, changes);
            if changes == 0 || round >= ROUNDS && !is_calming || round == MOST_ROUNDS {
                let restless = next.iter().zip(&state).map(|(&next, &old)| to.xor(next, old));
                return Stepped { restless: restless.collect(), state };
            }
            (state, earlier) = (next, now);
        }
        unreachable!("the last round returns")
    }
}

/// Gives `inputs` the levels of `pins`. One that is left out is low.
fn connect(copier: &mut Copier, inputs: &PinWords, pins: &PinWords) {
    for (name, bits) in inputs {
        let levels = pins.get(name).into_iter().flatten().chain(std::iter::repeat(&LOW));
        bits.iter().zip(levels).for_each(|(&bit, &level)| copier.replace(bit, level));
    }
}

impl Register {
    fn next(&self, to: &mut Circuit, logic: &mut Copier, runs: &[Signal], old: Signal) -> Signal {
        let writes = match &self.update {
            NextValue::Follows(value) => return logic.copy(to, *value),
            NextValue::Written(writes) => writes,
        };
        let (mut next, mut is_written) = (old, LOW);
        for &(event, value) in writes.iter().filter(|&&(event, _)| runs[event] != LOW) {
            let mut value = logic.copy(to, value);
            // Two processes that run at once race, and either may win.
            let races = to.and(is_written, runs[event]);
            if races != LOW {
                let toss = to.input();
                let loses = to.and(races, toss);
                value = to.choose(loses, next, value);
            }
            next = to.choose(runs[event], value, next);
            is_written = to.or(is_written, runs[event]);
        }
        next
    }
}
