//! Holds each way of making a problem smaller to an exhaustive search of small random circuits.

use std::collections::BTreeSet;

use super::exploration::Evaluator;
use super::words::Word;
use super::{Circuit, LOW, Signal, slice, symmetry};

/// A gate of any kind over some of `pool`.
fn gate(circuit: &mut Circuit, pool: &[Signal], rng: &mut fastrand::Rng) -> Signal {
    let [a, b, c] = [(); 3].map(|()| pool[rng.usize(..pool.len())].is(rng.bool()));
    match rng.u8(..5) {
        0 => circuit.xor(a, b),
        1 => circuit.choose(a, b, c),
        _ => circuit.and(a, b),
    }
}

/// Two states and some gates over `pool`, which grows by them. The same seed gives the same logic.
fn block(circuit: &mut Circuit, pool: &mut Word, seed: u64) {
    let rng = &mut fastrand::Rng::with_seed(seed);
    let states = [(); 2].map(|()| circuit.state(Signal::constant(rng.bool())));
    pool.extend(states);
    for _ in 0..5 {
        pool.push(gate(circuit, pool, rng));
    }
    for state in states {
        let next = gate(circuit, pool, rng);
        circuit.set_next(state, next);
    }
}

/// A controller and three slices, of which two are alike. Returns the data inputs, and each slice's signals.
fn random_circuit(seed: u64) -> (Circuit, Word, Word) {
    let mut circuit = Circuit::default();
    let mut control = vec![circuit.input()];
    block(&mut circuit, &mut control, seed);
    let (mut data, mut signals) = (Word::new(), Word::new());
    for slice in [1, 1, 2] {
        // Now and then the two alike slices share their input, and are then always equal.
        let is_shared = data.len() == 1 && seed.is_multiple_of(2);
        data.push(if is_shared { data[0] } else { circuit.input() });
        let mut pool = [&control[..], &data[data.len() - 1..]].concat();
        block(&mut circuit, &mut pool, seed << 2 | slice);
        signals.extend(&pool[control.len() + 1..]);
    }
    (circuit, data, signals)
}

/// For each of `signals`, whether any inputs make it high.
fn can_rise(circuit: &Circuit, signals: &[Signal]) -> Vec<bool> {
    let states: Word = circuit.states().collect();
    let ends = states.iter().flat_map(|&state| [circuit.first(state), circuit.next(state)]);
    let mut logic = Evaluator::new(circuit, ends.chain(signals.iter().copied()));
    let inputs = logic.inputs.clone();
    assert!(inputs.len() <= 6, "each lane has one setting of the inputs");
    for (place, &input) in inputs.iter().enumerate() {
        logic.set(input, (0..64).map(|lane| (lane >> place & 1) << lane).sum());
    }
    let each_lane = |logic: &Evaluator, of: fn(&Circuit, Signal) -> Signal| -> Vec<u64> {
        let levels: Vec<_> = states.iter().map(|&state| logic.get(of(circuit, state))).collect();
        (0..64).map(|lane| levels.iter().rfold(0, |all, it| all << 1 | it >> lane & 1)).collect()
    };
    logic.settle();
    let (mut due, mut met) = (each_lane(&logic, Circuit::first), BTreeSet::new());
    let mut rises = vec![false; signals.len()];
    while let Some(levels) = due.pop() {
        if met.insert(levels) {
            let bits = states.iter().zip(0..);
            bits.for_each(|(&state, bit)| logic.set(state, (levels >> bit & 1).wrapping_neg()));
            logic.settle();
            rises.iter_mut().zip(signals).for_each(|(rises, &it)| *rises |= logic.get(it) != 0);
            due.extend(each_lane(&logic, Circuit::next));
        }
    }
    rises
}

#[test]
fn the_members_of_a_class_all_rise_or_none_does() {
    let (mut joined, mut answers) = (0, BTreeSet::new());
    for seed in 0..300 {
        let (circuit, data, signals) = random_circuit(seed);
        let roots: Word = signals.iter().flat_map(|&signal| [signal, !signal]).collect();
        let rises = can_rise(&circuit, &roots);
        for class in symmetry::classes(&circuit, &roots, &data, &[]) {
            assert!(class.iter().all(|&root| rises[root] == rises[class[0]]), "seed {seed}");
            let distinct: BTreeSet<_> = class.iter().map(|&root| roots[root]).collect();
            joined += distinct.len() - 1;
            answers.extend((distinct.len() > 1).then_some(rises[class[0]]));
        }
    }
    assert!(joined > 500 && answers.len() == 2, "{joined} roots joined another");
}

#[test]
fn true_invariants_change_no_obligation_as_constraints_or_by_merging_states() {
    let mut states_saved = 0;
    for seed in 0..300 {
        let (mut circuit, _, obligations) = random_circuit(seed);
        let states: Word = circuit.states().flat_map(|state| [state, !state]).collect();
        let pairs = states.iter().flat_map(|&a| states.iter().map(move |&b| (a, b)));
        let mut invariants: Word = pairs.map(|(a, b)| circuit.xor(a, b)).collect();
        invariants.extend(&states);
        let mut rises = can_rise(&circuit, &invariants).into_iter();
        invariants.retain(|&it| !rises.next().unwrap() && it != LOW);

        let expected = can_rise(&circuit, &obligations);
        let is_live = slice::while_low(&mut circuit, &invariants);
        let problems: Word = obligations.iter().map(|&it| circuit.and(it, is_live)).collect();
        let mut merged = Circuit::default();
        let copies = slice::merged(&circuit, &invariants, &problems, &mut merged);
        assert_eq!(can_rise(&circuit, &problems), expected, "seed {seed}");
        assert_eq!(can_rise(&merged, &copies), expected, "seed {seed}");
        states_saved += circuit.states().count() - merged.states().count();
    }
    assert!(states_saved > 300, "{states_saved}");
}
