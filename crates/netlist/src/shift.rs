//! Shifts by a variable amount, which is how Yosys reads `line[group*36 +: 36]`.
//!
//! A barrel shifter ties every bit of the result to every bit of the operand, and no solver sees
//! through that. So each amount that can occur gets a decoder, and moves the operand by itself.

use std::collections::{BTreeSet, HashMap};

use lcdcosim_circuit::words::{self, Word};
use lcdcosim_circuit::{Circuit, LOW, Node, Signal};

/// The most gates that decoders may cost.
const MOST_GATES: usize = 1 << 19;
/// The most signals whose every combination is tried, to find the amounts that can occur.
const MOST_LEAVES: usize = 13;
const MOST_NODES_SEARCHED: usize = 4096;

/// Bit `n` of the result is bit `n + amount` of `operand`, or `fill` if there is none.
pub(super) fn shifted(
    circuit: &mut Circuit,
    operand: &[Signal],
    signed_amount: &[Signal],
    fill: &[Signal],
) -> Word {
    let blank = fill.first().filter(|&first| fill.iter().all(|bit| bit == first));
    let moved: Vec<_> = (0..operand.len()).filter(|&bit| Some(&operand[bit]) != blank).collect();
    let (Some(&lowest), Some(&highest)) = (moved.first(), moved.last()) else { return fill.into() };
    let possible = possible_values(circuit, signed_amount);
    let amount = words::resize(signed_amount, signed_amount.len().max(33), true);
    let fits = |value: &i64| {
        let bits = words::constant(*value, amount.len());
        possible.as_ref().is_none_or(|possible| possible.contains(value))
            && amount.iter().zip(bits).all(|(&bit, wanted)| bit != !wanted)
    };
    let values: Vec<_> =
        (lowest as i64 + 1 - fill.len() as i64..=highest as i64).filter(fits).collect();
    if values.len() * moved.len().min(fill.len()) > MOST_GATES {
        return barrel(circuit, operand, &amount, fill);
    }
    let mut result = fill.to_vec();
    for value in values {
        let chosen = circuit.equal(&amount, &words::constant(value, amount.len()));
        let first = moved.partition_point(|&from| (from as i64) < value);
        for &from in &moved[first..] {
            let Some(bit) = result.get_mut((from as i64 - value) as usize) else { break };
            *bit = circuit.choose(chosen, operand[from], *bit);
        }
    }
    result
}

fn barrel(circuit: &mut Circuit, operand: &[Signal], amount: &[Signal], fill: &[Signal]) -> Word {
    // With the result's width added, every amount that matters is positive.
    let amount = words::resize(amount, amount.len() + 1, true);
    let amount = circuit.sum(&amount, &words::constant(fill.len() as i64, amount.len()), LOW);
    let mut moved = |operand: &[Signal]| {
        let mut word = [&vec![LOW; fill.len()], operand].concat();
        for (place, &bit) in amount.iter().enumerate() {
            let far =
                words::resize(word.get(1 << place.min(32)..).unwrap_or(&[]), word.len(), false);
            word = circuit.choose_word(bit, &far, &word);
        }
        word
    };
    let (values, present) = (moved(operand), moved(&vec![!LOW; operand.len()]));
    (0..fill.len()).map(|bit| circuit.choose(present[bit], values[bit], fill[bit])).collect()
}

/// A set that holds every small value of the signed `word`, if few enough signals decide it.
fn possible_values(circuit: &Circuit, word: &[Signal]) -> Option<BTreeSet<i64>> {
    let mut frontier: BTreeSet<_> = word.iter().map(|bit| bit.node()).collect();
    let (mut inner, mut best) = (Vec::new(), None);
    loop {
        frontier.remove(&0);
        if frontier.len() <= MOST_LEAVES {
            best = Some((frontier.clone(), inner.len()));
        }
        let latest = frontier.iter().rev().copied().find(|&node| circuit.nodes[node].is_gate());
        let Some(gate) = latest.filter(|_| inner.len() < MOST_NODES_SEARCHED) else { break };
        frontier.remove(&gate);
        frontier.extend(circuit.nodes[gate].sources().map(Signal::node));
        inner.push(gate);
    }
    let (leaves, gates) = best?;

    let mut values = BTreeSet::new();
    for base in (0..1_u64 << leaves.len()).step_by(64) {
        let lanes = |place: usize| {
            (0..64).fold(0_u64, |all, lane: u64| all | ((base + lane) >> place & 1) << lane)
        };
        let mut levels: HashMap<usize, u64> =
            leaves.iter().copied().zip((0..).map(lanes)).collect();
        levels.insert(0, 0);
        let read = |levels: &HashMap<_, u64>, signal: Signal| {
            if signal.is_plain() { levels[&signal.node()] } else { !levels[&signal.node()] }
        };
        for &gate in inner[..gates].iter().rev() {
            levels.insert(gate, Node::evaluate(circuit.nodes[gate], |from| read(&levels, from)));
        }
        let bits: Vec<_> = word.iter().map(|&bit| read(&levels, bit)).collect();
        let bit = |place: usize| bits.get(place).or(bits.last()).copied().unwrap_or(0);
        // Cutting a value to 64 bits leaves a small one as it is.
        values.extend((0..64).map(|lane| {
            (0..64).fold(0, |value, place| value | (bit(place) >> lane & 1) << place) as i64
        }));
    }
    Some(values)
}
