//! What a description leaves out of the comparison, for a reference that is RTL and so does not say that itself.

use super::frames::{Framing, holds, level_of};
use lcdcosim_circuit::words::Word;
use lcdcosim_circuit::{Circuit, HIGH, LOW, Signal};
use lcdcosim_core::description::Description;

/// By output of the chip, whether it is compared between the two steps of a frame.
pub(super) fn compared_ports(circuit: &mut Circuit, frames: &Framing) -> Word {
    let (spec, pins) = (frames.chip, frames.pins(1));
    let mut compared = vec![HIGH; spec.outputs.len()];
    let Some(chip) = spec.description() else { return compared };
    for ignore in &chip.ignores {
        let is_ignored = holds(circuit, spec, &pins, ignore.when);
        compared[ignore.port] = circuit.and(compared[ignore.port], !is_ignored);
    }
    if let Ok(port) = spec.output_index("out_en") {
        let is_known = is_enable_known(circuit, frames, chip);
        compared[port] = circuit.and(compared[port], is_known);
    }
    compared
}

/// A `low-clocked` pin leaves `out_en` unknown until the first edge, unless another pin decides it.
fn is_enable_known(circuit: &mut Circuit, frames: &Framing, chip: &Description) -> Signal {
    if !chip.off.iter().any(|off| off.is_clocked && !off.level) {
        return HIGH;
    }
    let [pins, after] = [1, 2].map(|moment| frames.pins(moment));
    let [clock, clock_after] = [&pins, &after].map(|pins| level_of(frames.chip, pins, chip.clock));
    let (has_seen_edge, makes_edge) = (circuit.state(LOW), circuit.xor(clock, clock_after));
    let next = circuit.or(has_seen_edge, makes_edge);
    let next = circuit.and(next, after["por_n"][0]);
    circuit.set_next(has_seen_edge, next);
    let live = chip.off.iter().filter(|off| !off.is_clocked);
    let are_off = live.map(|off| level_of(frames.chip, &pins, off.pin).is(off.level));
    circuit.any(are_off.chain([has_seen_edge]))
}
