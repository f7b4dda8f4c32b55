//! From a design as Yosys's front end leaves it, to a [`Machine`].
//!
//! No pass of Yosys runs in between. `proc` refuses some resets that simulators take, `opt` picks
//! levels for undefined values, and `techmap` needs minutes for one wide part-select.

mod arrays;
mod branches;
mod cells;
mod conditions;
mod flat;
mod gates;
mod joint;
mod operators;
mod order;
mod parse;
mod variables;

use flat::Flat;
use gates::{Gates, MOST_DEPTH};
pub(super) use joint::Adapting;
use joint::OUTSIDE;

use super::conditions::Conditions;
use super::machine::{Machine, NextValue};

/// Room for each level of the recursion through logic.
const STACK_BYTES_A_LEVEL: usize = 4096;

/// A top module of this name only holds the design's, to set its parameters.
pub(super) const HOLDER: &str = "lcdcosim_holder";

/// What is asked of a design.
pub(super) struct Request<'a> {
    /// `None` if it has the chip's port table already.
    pub adapting: Option<Adapting<'a>>,
    /// The machine's outputs, as far as the design has them: ports, or paths of wires.
    pub wanted: &'a [&'a str],
}

/// A design, and its conditions if it has an adapter and they can be modelled.
pub(super) type Reading = (Machine, Option<Conditions>);

#[derive(Debug)]
pub(super) enum Refusal {
    /// The design must be read again, with Yosys free to split its memories into registers.
    SplitMemories,
    /// What cannot be modelled.
    Unmodelled(String),
}

impl From<String> for Refusal {
    fn from(reason: String) -> Self {
        Self::Unmodelled(reason)
    }
}

/// `tree` is Yosys's syntax tree, if Yosys was told to keep every memory whole.
pub fn machine(rtlil: &str, tree: Option<&str>, request: &Request) -> Result<Reading, Refusal> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(MOST_DEPTH * STACK_BYTES_A_LEVEL);
        let thread = thread.spawn_scoped(scope, || build(rtlil, tree, request));
        let thread = thread.map_err(|error| format!("cannot start a thread: {error}"))?;
        thread.join().expect("making gates does not panic")
    })
}

fn build(
    rtlil: &str,
    tree: Option<&str>,
    Request { adapting, wanted }: &Request,
) -> Result<Reading, Refusal> {
    let modules = parse::modules(rtlil)?;
    let top = match modules.iter().find(|(_, module)| module.is_top) {
        Some((name, holder)) if name[1..] == *HOLDER => {
            holder.cells.first().and_then(|instance| modules.get(instance.kind))
        }
        top => top.map(|(_, module)| module),
    };
    let mut top = top.ok_or("Yosys finds no top module; name it with --top".to_owned())?;
    let (adapter_text, adapter_modules);
    let mut flat = Flat::default();
    flat.add(&modules, top, String::new(), &[])?;
    let mut path = "";
    if let Some(Adapting { pads, adapter }) = adapting {
        let offered = flat.offer(top, pads)?;
        // The map may name the words of a memory, which are only wires once it is split.
        adapter_text =
            adapter(&offered).map_err(|why| tree.map_or(why.into(), |_| Refusal::SplitMemories))?;
        adapter_modules = parse::modules(&adapter_text)?;
        (top, path) =
            (adapter_modules.values().next().ok_or("there is no adapter".to_owned())?, OUTSIDE);
        flat.add(&adapter_modules, top, path.into(), &[])?;
        flat.join(&offered)?;
    }

    // An array of wires is written by no process.
    let is_odd =
        |array: &flat::FlatMemory| array.is_written_without_clock || array.memory.offset < 0;
    if tree.is_some()
        && flat.arrays.iter().any(|array| array.writes.is_empty() && array.contents.is_empty())
    {
        return Err(Refusal::SplitMemories);
    }
    let earlier_writes = match (tree, flat.arrays.iter().find(|array| is_odd(array))) {
        (Some(_), Some(_)) => return Err(Refusal::SplitMemories),
        (Some(tree), None) => order::earlier_writes(&flat, tree).ok_or(Refusal::SplitMemories)?,
        (None, Some(array)) => {
            let name = &flat.names[array.name as usize];
            return Err(format!("the memory `{name}` has no clock, or a negative index").into());
        }
        (None, None) => Default::default(),
    };

    let with_inputs = || {
        let mut gates = Gates::new(&flat, earlier_writes.clone());
        let mut machine = Machine { names: flat.names.clone(), ..Machine::default() };
        for port in top.wires.iter().filter(|wire| wire.direction == Some("input")) {
            let bits = flat.wires[&format!("{path}{}", &port.name[1..])].iter();
            machine
                .inputs
                .insert(port.name[1..].into(), bits.map(|&bit| gates.input(bit)).collect());
        }
        (gates, machine)
    };
    let (mut gates, mut machine) = with_inputs();
    // An inner signal is asked for by a path from the top, such as `.u_core.line`.
    let wire = |name: &str| {
        flat.wires.get(&name.strip_prefix('.').map_or(format!("{path}{name}"), String::from))
    };
    for (name, bits) in wanted.iter().filter_map(|&name| Some((name, wire(name)?))) {
        machine.outputs.insert(name.into(), gates.word(bits)?);
    }
    let conditions = || {
        let ((mut gates, mut machine), mut places) = (with_inputs(), Vec::new());
        for (place, ways) in gates.conditions().ok()? {
            machine.outputs.insert(places.len().to_string(), ways.into());
            places.push(place.to_owned());
        }
        Some(Conditions { machine: with_registers(machine, gates).ok()?, places })
    };
    Ok((with_registers(machine, gates)?, adapting.as_ref().and_then(|_| conditions())))
}

/// Completes `machine` with the registers that its outputs depend on, and the events that write them.
fn with_registers(mut machine: Machine, mut gates: Gates) -> Result<Machine, String> {
    let flat = gates.flat;
    machine.events = vec![vec![]; flat.events.len()];
    let mut done = 0;
    while done < gates.registers.len() {
        gates.make_writes()?;
        let new = std::mem::replace(&mut done, gates.registers.len())..done;
        for register in new {
            let NextValue::Written(writes) = gates.registers[register].update.clone() else {
                continue;
            };
            for (event, _) in writes {
                for &(bit, level) in &flat.events[event][machine.events[event].len()..] {
                    machine.events[event].push(gates.bit(bit)?.is(level));
                }
            }
        }
    }
    Ok(Machine { circuit: gates.circuit, registers: gates.registers, ..machine })
}
