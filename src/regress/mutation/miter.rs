//! The circuit whose output rises if a mutant can ever differ from the unmutated netlist.
//!
//! A frame is one round of a simulator's loop: any input may change, logic settles, and each
//! register whose clock has just made its edge takes its input. In frame 0 the power-on input is
//! active, and registers hold any value, the same in both copies.

use std::collections::HashMap;

use super::circuit::{Circuit, HIGH, LOW, Signal};
use super::netlist::{Bit, Cell, Netlist, nets};
use super::pins::Pins;

const GATES: [&str; 6] = ["$_NOT_", "$_AND_", "$_OR_", "$_XOR_", "$_XNOR_", "$_MUX_"];
const REGISTERS: [&str; 2] = ["$dff", "$adff"];

/// A netlist of single gates and plain registers, with a select input.
pub(super) struct GateLevel<'a> {
    /// Each after those that drive it.
    gates: Vec<&'a Cell>,
    /// A register, and one of its bits.
    flops: Vec<(&'a Cell, usize)>,
    /// The nets that must be the same in both copies.
    watched: Vec<usize>,
    select: &'a [Bit],
    pins: &'a Pins,
    net_count: usize,
}

/// How far a difference must get to count. A proof at either reach is a proof of equivalence.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reach {
    /// To the input of any register. No state is doubled, so this is the quicker to decide.
    Registers,
    Outputs,
}

/// The signals of one copy, by net.
type Values = Vec<Signal>;

fn value(values: &Values, bit: Bit) -> Signal {
    match bit {
        Bit::Net(net) => values[net],
        Bit::Constant(level) => Signal::constant(level == '1'),
    }
}

impl<'a> GateLevel<'a> {
    /// `None` if the logic has a loop, about which a frame cannot speak.
    pub fn new(netlist: &'a Netlist, pins: &'a Pins, select: &str) -> Option<Self> {
        let (mut flops, mut watched) = (Vec::new(), pins.compared.clone());
        for cell in netlist.cells.iter().filter(|cell| !is_gate(cell)) {
            if REGISTERS.contains(&cell.kind.as_str()) {
                flops.extend((0..cell.connections["Q"].len()).map(|bit| (cell, bit)));
            } else {
                // A memory, a latch or a divider: given equal inputs, both copies get one answer.
                watched.extend(nets(cell.inputs()));
            }
        }
        let all_bits = netlist.wires.values().flat_map(|wire| wire.bits.iter().copied());
        Some(Self {
            gates: in_order(netlist)?,
            flops,
            watched,
            select: &netlist.ports.get(select)?.bits,
            pins,
            net_count: nets(all_bits).max()? + 1,
        })
    }

    /// The miter of select 0 against `selector`, as BLIF.
    pub fn miter(&self, selector: u32, reach: Reach) -> String {
        let mut circuit = Circuit::new();
        let started = circuit.state(HIGH);
        let mut miter = Miter { circuit, started, earlier: HashMap::new() };
        let circuit = &mut miter.circuit;

        let mut original: Values = (0..self.net_count).map(|_| circuit.input()).collect();
        if let Some(net) = self.pins.power {
            original[net] = circuit.and(started, original[net]);
        }
        let first_values: Vec<_> = self.flops.iter().map(|_| circuit.input()).collect();
        let states: Vec<_> = (self.flops.iter().zip(&first_values))
            .map(|(&flop, &first)| miter.hold(flop, first, &mut original))
            .collect();
        self.settle(&mut miter.circuit, &mut original, 0, &[]);
        for (&flop, &state) in self.flops.iter().zip(&states) {
            miter.clock(flop, state, &original);
        }

        // Until the first difference the watched nets are equal, so the mutant may read the
        // original's. That keeps most registers shared, and the proof small.
        let mut watched = self.watched.clone();
        if reach == Reach::Registers {
            watched.extend(nets(self.flops.iter().flat_map(|&flop| flop_inputs(flop))));
        }
        let mut cut = vec![None; self.net_count];
        watched.iter().for_each(|&net| cut[net] = Some(original[net]));
        let (mut mutated, mut own_states) = (original.clone(), vec![None; self.flops.len()]);
        let mut settled = false;
        while !std::mem::replace(&mut settled, true) {
            self.settle(&mut miter.circuit, &mut mutated, selector, &cut);
            for (index, &flop) in self.flops.iter().enumerate() {
                let differs = |bit| read(&mutated, &cut, bit) != value(&original, bit);
                if own_states[index].is_none() && flop_inputs(flop).any(differs) {
                    own_states[index] = Some(miter.hold(flop, first_values[index], &mut mutated));
                    settled = false;
                }
            }
        }
        let seen = (0..self.net_count).map(|net| read(&mutated, &cut, Bit::Net(net))).collect();
        for (&flop, state) in self.flops.iter().zip(own_states) {
            state.into_iter().for_each(|state| miter.clock(flop, state, &seen));
        }

        let mut circuit = miter.circuit;
        let differs = watched.iter().fold(LOW, |any, &net| {
            let difference = circuit.xor(original[net], mutated[net]);
            circuit.or(any, difference)
        });
        let output = circuit.and(started, differs);
        circuit.blif(output)
    }

    fn settle(&self, circuit: &mut Circuit, values: &mut Values, selector: u32, cut: &Cut) {
        for (net, index) in nets(self.select.iter().copied()).zip(0..) {
            values[net] = Signal::constant(selector >> index & 1 == 1);
        }
        for gate in &self.gates {
            let input = |port: &str| read(values, cut, gate.connections[port][0]);
            let result = match gate.kind.as_str() {
                "$_NOT_" => !input("A"),
                "$_AND_" => circuit.and(input("A"), input("B")),
                "$_OR_" => circuit.or(input("A"), input("B")),
                "$_XOR_" => circuit.xor(input("A"), input("B")),
                "$_XNOR_" => !circuit.xor(input("A"), input("B")),
                _ => circuit.choose(input("S"), input("B"), input("A")),
            };
            nets([gate.connections["Y"][0]]).for_each(|net| values[net] = result);
        }
    }
}

/// By net, the signal that its readers get in place of its own.
type Cut = [Option<Signal>];

fn read(values: &Values, cut: &Cut, bit: Bit) -> Signal {
    nets([bit]).find_map(|net| *cut.get(net)?).unwrap_or_else(|| value(values, bit))
}

fn flop_inputs((cell, bit): (&Cell, usize)) -> impl Iterator<Item = Bit> {
    let shared =
        ["CLK", "ARST"].into_iter().filter_map(|port| Some(cell.connections.get(port)?[0]));
    shared.chain([cell.connections["D"][bit]])
}

struct Miter {
    circuit: Circuit,
    /// Low in frame 0 alone.
    started: Signal,
    /// Each clock, a frame ago.
    earlier: HashMap<Signal, Signal>,
}

impl Miter {
    /// Makes the state of a flop, whose output is `first` in frame 0.
    fn hold(&mut self, (cell, bit): (&Cell, usize), first: Signal, values: &mut Values) -> Signal {
        let state = self.circuit.state(LOW);
        let output = self.circuit.choose(self.started, state, first);
        nets([cell.connections["Q"][bit]]).for_each(|net| values[net] = output);
        state
    }

    /// Gives the state of a flop its next value.
    fn clock(&mut self, (cell, bit): (&Cell, usize), state: Signal, values: &Values) {
        let circuit = &mut self.circuit;
        let pin = |port: &str, bit: usize| value(values, cell.connections[port][bit]);
        let idle = pin("CLK", 0).is(!cell.parameter_bit("CLK_POLARITY", 0));
        let was_idle = *self.earlier.entry(idle).or_insert_with(|| circuit.state(idle));
        let edge = circuit.and(was_idle, !idle);
        let mut next = circuit.choose(edge, pin("D", bit), pin("Q", bit));
        if cell.connections.contains_key("ARST") {
            let reset = pin("ARST", 0).is(cell.parameter_bit("ARST_POLARITY", 0));
            let level = Signal::constant(cell.parameter_bit("ARST_VALUE", bit));
            next = circuit.choose(reset, level, next);
        }
        circuit.set_next(state, next);
    }
}

fn is_gate(cell: &Cell) -> bool {
    GATES.contains(&cell.kind.as_str())
}

/// The gates, each after those that drive it, unless they form a loop.
fn in_order(netlist: &Netlist) -> Option<Vec<&Cell>> {
    let (cells, drivers, readers) = (&netlist.cells, netlist.drivers(), netlist.readers());
    let from_gate = |net: &usize| drivers.get(net).is_some_and(|&driver| is_gate(&cells[driver]));
    let mut waiting: Vec<_> =
        cells.iter().map(|cell| nets(cell.inputs()).filter(from_gate).count()).collect();
    let gates = || (0..cells.len()).filter(|&index| is_gate(&cells[index]));
    let (mut ready, mut order): (Vec<_>, _) =
        (gates().filter(|&gate| waiting[gate] == 0).collect(), Vec::new());
    while let Some(gate) = ready.pop() {
        order.push(&cells[gate]);
        for &reader in nets(cells[gate].outputs()).filter_map(|net| readers.get(&net)).flatten() {
            waiting[reader] -= 1;
            if waiting[reader] == 0 && is_gate(&cells[reader]) {
                ready.push(reader);
            }
        }
    }
    (order.len() == gates().count()).then_some(order)
}
