//! A golden model as a [`Machine`]: its own step and outputs, run once over gates.

use std::cell::RefCell;

use super::frames;
use super::machine::{Machine, NextValue, PinWords, Register, mask_name};
use super::symbolic::{Line, OneHot, PinWires, Symbolic, Wire};
use lcdcosim_circuit::words::Word;
use lcdcosim_circuit::{Circuit, Signal};
use lcdcosim_core::chip::Spec;
use lcdcosim_core::chip::domain::{Bit, Count, Domain, Fields, Maybe, Pins, Ports, State};
use lcdcosim_core::chip::token::TokenState;
use lcdcosim_core::description::Description;
use lcdcosim_core::signal::{Output, Role, VOLATILE};

/// The register in which a model counts the edges of a transfer.
pub(super) const POSITION: &str = "next_edge";

/// What the assumptions need to know of a token driver's state, with the pins as they are.
#[derive(Clone, Copy, Debug)]
pub enum Probe {
    /// A transfer is under way.
    Busy,
    /// The carry is active: before any retiming, and on its pin. Both are low if it has no pin.
    Carry,
    CarryOnPin,
    StartIsActive,
    /// The next clock edge would be edge 0, would write a group, would raise the carry, or would be a load.
    Starts,
    Writes,
    RaisesCarry,
    EdgeLoads,
    /// The next move of the load pin would be a load.
    PinLoads,
    /// The outputs are binary, once any load that the next clock edge makes has acted.
    ShowsBinary,
}

impl Probe {
    fn name(self) -> String {
        format!("probe {self:?}")
    }

    /// Its level among the model's outputs `seen`.
    pub fn read(self, seen: &PinWords) -> Signal {
        seen[&self.name()][0]
    }
}

/// The model of a token driver. Its inputs are the chip's pins and [`VOLATILE`].
pub fn token_machine(spec: &'static Spec, chip: &'static Description) -> Machine {
    let (circuit, mut machine) = (RefCell::new(Circuit::default()), Machine::default());
    let input = || Wire::new(&circuit, circuit.borrow_mut().input());
    let [before, after] = [(); 2].map(|()| PinWires(std::array::from_fn(|_| input())));
    let by_name = |pins: PinWires| frames::by_name(spec, &pins.0.map(|wire| wire.signal));
    let is_volatile = after.level(VOLATILE.mask());
    (machine.inputs, machine.earlier_inputs) = (by_name(after), Some(by_name(before)));
    machine.inputs.insert(VOLATILE.name.into(), vec![is_volatile.signal]);

    let mut state = TokenState::<Symbolic>::new(chip);
    state.list(&mut Registers { circuit: &circuit, machine: &mut machine, next: None });
    state.outputs(after, &mut Outputs { ports: spec.outputs.iter(), machine: &mut machine });
    for (probe, wire) in probes(chip, &state, after) {
        machine.outputs.insert(probe.name(), vec![wire.signal]);
    }

    // As `Chip::apply` does for a model that runs.
    let is_powered = after.level(spec.mask(Role::Power));
    Symbolic::when(is_powered, &mut state, |state| state.step(before, after, &mut ()));
    Symbolic::when(!is_powered & is_volatile, &mut state, |state| *state = TokenState::new(chip));
    Symbolic::when(!is_powered, &mut state, TokenState::reset);
    state.list(&mut Registers { circuit: &circuit, machine: &mut machine, next: Some(0) });
    Machine { circuit: circuit.take(), ..machine }
}

fn probes<'c>(
    chip: &Description,
    state: &TokenState<Symbolic<'c>>,
    pins: PinWires<'c>,
) -> [(Probe, Wire<'c>); 10] {
    let (mut clocked, has_pin) = (state.clone(), Wire::from(chip.carry.has_pin));
    let edge = clocked.clock(pins, &mut ());
    [
        (Probe::Busy, state.shift.next_edge.exists()),
        (Probe::Carry, has_pin & state.shift.has_carry()),
        (Probe::CarryOnPin, has_pin & state.shift.is_carry_active(chip)),
        (Probe::StartIsActive, state.is_start_active(pins)),
        (Probe::Starts, edge.starts),
        (Probe::Writes, edge.writes.exists()),
        (Probe::RaisesCarry, edge.raises_carry),
        (Probe::EdgeLoads, state.edge_loads(pins)),
        (Probe::PinLoads, state.pin_loads(!pins.level(chip.load.pin))),
        (Probe::ShowsBinary, clocked.control.is_output_binary),
    ]
}

struct Outputs<'a> {
    ports: std::slice::Iter<'static, Output>,
    machine: &'a mut Machine,
}

impl<'c> Ports<Symbolic<'c>> for Outputs<'_> {
    fn pin(&mut self, level: Maybe<Wire<'c>>) {
        self.wide(vec![level]);
    }

    fn wide(&mut self, value: Vec<Maybe<Wire<'c>>>) {
        let port = self.ports.next().expect("a model shows the ports of its table");
        let bits = value[..port.width()].iter();
        let (levels, known): (Word, Word) =
            bits.map(|bit| (bit.level.signal, bit.is_known.signal)).unzip();
        self.machine.outputs.extend([(port.name.into(), levels), (mask_name(port.name), known)]);
    }
}

/// Goes through a model's state twice: to give it registers, and after the step to give them their next values.
struct Registers<'a, 'c> {
    circuit: &'c RefCell<Circuit>,
    machine: &'a mut Machine,
    /// The second time, the register that is due.
    next: Option<usize>,
}

impl<'c> Registers<'_, 'c> {
    /// The bits of one register. `mask` gives, for a bit of data, the register that says whether it is known.
    fn word(&mut self, name: &str, bits: &mut [Wire<'c>], mask: impl Fn(usize) -> Option<usize>) {
        let Machine { registers, names, .. } = self.machine;
        if let Some(next) = &mut self.next {
            let due = registers[*next..].iter_mut().zip(&*bits);
            due.for_each(|(register, bit)| register.update = NextValue::Follows(bit.signal));
            *next += bits.len();
            return;
        }
        for (rank, bit) in bits.iter_mut().enumerate() {
            let (value, initial) = (self.circuit.borrow_mut().input(), bit.signal.level());
            let (name, update, mask) = (names.len(), NextValue::Follows(value), mask(rank));
            registers.push(Register { name, rank, value, initial, update, mask });
            *bit = Wire::new(self.circuit, value);
        }
        names.push(name.into());
    }

    fn data(&mut self, name: &str, bits: &mut [Wire<'c>], known: &mut [Wire<'c>]) {
        let (first, width) = (self.machine.registers.len(), bits.len() / known.len());
        self.word(&mask_name(name), known, |_| None);
        self.word(name, bits, |bit| Some(first + bit / width));
    }
}

impl<'c> Fields<Symbolic<'c>> for Registers<'_, 'c> {
    fn bit(&mut self, name: &str, bit: &mut Wire<'c>) {
        self.word(name, std::slice::from_mut(bit), |_| None);
    }

    fn maybe(&mut self, name: &str, Maybe { level, is_known }: &mut Maybe<Wire<'c>>) {
        self.data(name, std::slice::from_mut(level), std::slice::from_mut(is_known));
    }

    fn pins(&mut self, name: &str, pins: &mut PinWires<'c>) {
        pins.0.iter_mut().for_each(|pin| self.bit(name, pin));
    }

    /// The register holds one more than the number, and 0 if there is none.
    fn count(&mut self, name: &str, bound: u32, count: &mut OneHot<'c>) {
        count.fit(bound as usize);
        let bit = |place| count.has(|number| (number + 1) >> place & 1 == 1);
        let mut bits: Vec<_> = (0..=bound.ilog2()).map(bit).collect();
        self.word(name, &mut bits, |_| None);
        let holds = |code: u32| {
            let is_wrong = |(place, bit): (usize, &Wire<'c>)| bit.is(code >> place & 1 == 0);
            !Wire::any(bits.iter().enumerate().rev().map(is_wrong))
        };
        *count = OneHot((1..=bound).map(holds).collect());
    }

    fn token(&mut self, name: &str, token: &mut OneHot<'c>) {
        self.word(name, &mut token.0, |_| None);
    }

    fn codes(&mut self, name: &str, codes: &mut Line<'c>) {
        self.data(name, &mut codes.bits, &mut codes.known);
    }
}
