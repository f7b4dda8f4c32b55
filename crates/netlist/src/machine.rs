//! A design as gates and registers, and what one change of its inputs does to it.

use std::collections::BTreeMap;

use lcdcosim_circuit::copier::Copier;
use lcdcosim_circuit::words::Word;
use lcdcosim_circuit::{Circuit, LOW, Node, Signal};
use lcdcosim_sim::adapter::Stepping;

/// The most rounds that a step gets to settle in.
const ROUNDS: usize = 5;

/// The levels of a design's inputs, by name. One that is left out is low.
pub type PinWords = BTreeMap<String, Word>;

#[derive(Clone, Default, PartialEq)]
pub struct Machine {
    /// Has no state. An input of it that is no pin and no register is an undefined value.
    pub(super) circuit: Circuit,
    pub(super) inputs: PinWords,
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
}

#[derive(Clone, PartialEq)]
pub(super) enum NextValue {
    /// What each of some events leaves in it.
    Written(Vec<(usize, Signal)>),
    /// A latch: the value that its loop gives it.
    Follows(Signal),
}

/// The state after a step.
pub(super) struct Stepped {
    pub state: Word,
    /// High if it would have gone on changing.
    pub is_restless: Signal,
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
                });
            }
        }
        self.names.push("an undefined value".into());
    }

    fn logic(&self, state: &[Signal], pins: &PinWords) -> Copier<'_> {
        let mut copier = Copier::new(&self.circuit);
        for (name, bits) in &self.inputs {
            let levels = pins.get(name).into_iter().flatten().chain(std::iter::repeat(&LOW));
            bits.iter().zip(levels).for_each(|(&bit, &level)| copier.replace(bit, level));
        }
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
        let triggers = |to: &mut Circuit, logic: &mut Copier| -> Vec<Word> {
            let mut copy = |event: &Word| event.iter().map(|&bit| logic.copy(to, bit)).collect();
            self.events.iter().map(&mut copy).collect()
        };
        let mut earlier = triggers(to, &mut self.logic(state, before));
        let mut state = state.to_vec();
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
            if next == state || round == ROUNDS {
                return Stepped { is_restless: !to.equal(&next, &state), state };
            }
            (state, earlier) = (next, now);
        }
        unreachable!("the last round returns")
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
