//! Runs the operands through a design, by the same calls as `verify`, `prove` and `mutate` make.

use super::table::{Bits, OPERANDS, PORTS};
use crate::elaborate::PREPARE;
use crate::machine::{Machine, PinWords};
use crate::yosys::{Reader, Yosys};
use lcdcosim_circuit::simulator::Simulator;
use lcdcosim_circuit::words::{self, Word};
use lcdcosim_circuit::{Circuit, Signal};
use lcdcosim_core::chip::{Spec, find_chip};
use lcdcosim_lockstep::Lockstep;
use lcdcosim_sim::misreadings::UNVETTED;
use lcdcosim_sim::{Backend, Design, Rtl};

const SEEDS: u32 = 16;

/// What a tool made of a design that it did not refuse.
pub struct Reading {
    /// The bits of all the ports after each rising edge.
    pub results: Vec<Bits>,
    /// What the user would be told beside the verdict.
    pub remarks: Vec<String>,
}

fn chip() -> &'static Spec {
    find_chip("jbt6l77").unwrap()
}

/// The levels of `d` and the clock at each step. Results are taken while the clock is high.
fn steps() -> impl Iterator<Item = [(&'static str, u64); 2]> {
    OPERANDS.into_iter().flat_map(|d| [0, 1, 0].map(|clock| [("d", d), ("cph", clock)]))
}

pub fn simulate(backend: Backend, mut rtl: Rtl) -> Result<Reading, String> {
    rtl.backend = backend;
    let design = Design::build(chip(), &rtl).map_err(|error| error.to_string())?;
    let mut lockstep = Lockstep::new(&design, 1).unwrap();
    let remarks = design.remarks();
    if remarks.iter().any(|remark| remark == UNVETTED) && rtl.files.len() > 2 {
        return Err(
            "one construct that Verilator refuses keeps the others from being checked".into()
        );
    }
    // Verilator shows an x as a level that depends on the seed.
    let mut results = run(&mut lockstep, 0);
    for seed in (1..SEEDS).filter(|_| backend == Backend::Verilator) {
        let other = run(&mut lockstep, seed);
        let pairs = results.iter_mut().flatten().zip(other.iter().flatten());
        pairs.for_each(|(bit, other)| *bit = bit.filter(|_| bit == other));
    }
    Ok(Reading { results, remarks })
}

fn run(lockstep: &mut Lockstep, register_seed: u32) -> Vec<Bits> {
    lockstep.restart(register_seed).unwrap();
    let mut results = Vec::new();
    let opening = [0, 1].map(|level| [("por_n", level), ("cph", 0)]);
    for pins in opening.into_iter().chain(steps()) {
        let levels = chip().change(chip().rest(), &pins).unwrap();
        lockstep.step(levels).unwrap_or_else(|fault| panic!("{fault}"));
        if pins.contains(&("cph", 1)) {
            let values = PORTS.map(|port| lockstep.rtl_output(0, port).unwrap());
            let bits = values.iter().flat_map(|port| (0..port.width()).map(|bit| port.bit(bit)));
            results.push(bits.collect());
        }
    }
    results
}

/// Finds a syntax error at a tenth of what it costs `prove` to come to it.
fn parse_alone(yosys: &Yosys, rtl: &Rtl) -> Result<(), String> {
    let names = rtl.files.iter().map(|file| format!(" ./{}", file.file_name().unwrap().display()));
    let script = format!("read_verilog -sv -defer{}\n", names.collect::<String>());
    let output = yosys.run(rtl.files[0].parent().unwrap(), &script).unwrap().output;
    output
        .lines()
        .find(|line| line.contains("syntax error"))
        .map_or(Ok(()), |line| Err(line.into()))
}

/// The machine that `prove` makes.
pub fn model(yosys: &Yosys, rtl: Rtl) -> Result<Reading, String> {
    if yosys.reader == Reader::Yosys {
        parse_alone(yosys, &rtl)?;
    }
    let model = yosys.models(chip(), &rtl, &PORTS).map_err(|error| error.to_string())?.remove(0);
    Ok(Reading { results: evaluate(&model.machine?), remarks: model.premises })
}

/// The netlist in which `mutate` plants its faults.
pub fn synthesize(yosys: &Yosys, rtl: Rtl) -> Result<Reading, String> {
    let design = yosys.elaborate(chip(), &rtl, PREPARE).map_err(|error| error.to_string())??;
    let passes = design.adapting_passes(None).unwrap();
    let verilog = yosys.transform(&design.rtlil, &passes, "write_verilog -noattr");
    let verilog = verilog.map_err(|error| error.to_string())?;
    let machine = yosys.model_netlist(&verilog, design.binding.stepping, &PORTS).unwrap()?;
    Ok(Reading { results: evaluate(&machine), remarks: design.warnings })
}

/// A bit is x if it varies over 64 random choices of the undefined values and power-on contents.
fn evaluate(machine: &Machine) -> Vec<Bits> {
    let mut circuit = Circuit::default();
    let initial = machine.registers.iter().map(|register| register.initial);
    let mut state: Word =
        initial.map(|level| level.map_or_else(|| circuit.input(), Signal::constant)).collect();
    let (mut before, mut results) = (PinWords::new(), Vec::new());
    for pins in steps() {
        let after = pins.map(|(pin, value)| (pin.into(), words::constant(value as i64, 18))).into();
        state = machine.step(&mut circuit, &state, [&before, &after]).state;
        if pins.contains(&("cph", 1)) {
            let outputs = machine.outputs(&mut circuit, &state, &after);
            results.push(PORTS.map(|port| outputs[port].clone()).concat());
        }
        before = after;
    }
    let mut rng = fastrand::Rng::with_seed(1);
    let simulator = Simulator::new(&circuit, &results.concat(), &mut |_| rng.u64(..));
    let level = |&bit: &Signal| match simulator.get(bit) {
        0 => Some(false),
        u64::MAX => Some(true),
        _ => None,
    };
    results.iter().map(|bits| bits.iter().map(level).collect()).collect()
}
