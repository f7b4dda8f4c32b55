//! One proof obligation as a problem of its own, in which a transfer may begin at any position.
//!
//! From power-on, a solver must count through a whole line before the last channel is written. So a slice
//! may also start in mid-line, with its data unknown. More starts can only add behaviour, so an obligation
//! that stays low here stays low from power-on too.

use std::collections::BTreeMap;

use super::copier::Copier;
use super::gates::{Circuit, LOW, Node, Signal};
use super::survey::{StateRoles, StateSurvey};
use super::words::Word;

/// The settings of the straps that get a start of their own, as a power of two.
const STRAP_BITS: usize = 3;

/// Lets each state start at any level if its first one takes more gates than this to work out.
const MOST_GATES_AT_FIRST: u32 = 64;

/// Leaves out the logic of power-on, which is often most of a slice, for the states that have much of it.
pub fn forget_power_on(circuit: &mut Circuit) {
    let mut sizes = vec![0_u32; circuit.nodes.len()];
    for (index, gate) in circuit.nodes.iter().enumerate().filter(|(_, node)| node.is_gate()) {
        sizes[index] = gate.sources().fold(1, |size, it| size.saturating_add(sizes[it.node()]));
    }
    let is_costly = |state: &Signal| sizes[circuit.first(*state).node()] > MOST_GATES_AT_FIRST;
    for state in circuit.states().filter(is_costly).collect::<Word>() {
        let first = circuit.input();
        circuit.set_first(state, first);
    }
}

/// Copies `roots` to `to`, with one state for all those that the proved `invariants` say are equal.
///
/// A design that samples its pins on a clock of its own then shows in which of its periods it acts.
pub fn merged(
    circuit: &Circuit,
    invariants: &[Signal],
    roots: &[Signal],
    to: &mut Circuit,
) -> Word {
    let is_state = |signal: Signal| matches!(circuit.nodes[signal.node()], Node::State { .. });
    let mut copier = Copier::new(circuit);
    for &invariant in invariants {
        let [state, twin] = match circuit.nodes[invariant.node()] {
            Node::State { .. } => [invariant, LOW],
            Node::Choose(a, not_b, b) if not_b == !b && is_state(a) && is_state(b) => {
                let twins = [a, b.is(invariant.is_plain())];
                if copier.find(a).is_none() { twins } else { [twins[1], twins[0]] }
            }
            _ => continue,
        };
        if copier.find(state).is_none() {
            let copy = copier.copy(to, twin);
            copier.replace(state, copy);
        }
    }
    let copies = roots.iter().map(|&root| copier.copy(to, root)).collect();
    copier.close(to);
    copies
}

/// Lets `circuit` also start from a visit in mid-line, with any levels in `counters` and `masks` low.
pub fn add_loose_starts(
    circuit: &mut Circuit,
    (survey, roles): (&StateSurvey, &StateRoles),
    counters: &[Signal],
    masks: &[Signal],
) {
    let [edge, straps] = [&roles.position, &roles.straps].map(|word| survey.places(word));
    let mut by_straps = BTreeMap::<u64, Vec<_>>::new();
    for (index, visit) in survey.visits.iter().enumerate() {
        if let edge @ 1.. = visit.number(&edge) {
            by_straps.entry(visit.number(&straps)).or_default().push((edge, index));
        }
    }
    let middle = |mut visits: Vec<(u64, usize)>| {
        visits.sort_unstable();
        visits[visits.len() / 2].1
    };
    let visits = by_straps.into_values().map(middle).collect();
    let mut given: BTreeMap<_, _> = masks.iter().map(|&mask| (mask, LOW)).collect();
    given.extend(counters.iter().map(|&counter| (counter, circuit.input())));
    survey.add_starts_at(circuit, visits, STRAP_BITS, &given);
}

/// Those of `invariants` that read no state but those of `cone`, which is by node.
pub fn bearing_on(circuit: &Circuit, cone: &[bool], invariants: &[Signal]) -> Word {
    let mut is_foreign = vec![false; cone.len()];
    circuit.states().for_each(|state| is_foreign[state.node()] = !cone[state.node()]);
    for (index, gate) in circuit.nodes.iter().enumerate().filter(|(_, node)| node.is_gate()) {
        is_foreign[index] = gate.sources().any(|source| is_foreign[source.node()]);
    }
    invariants.iter().copied().filter(|it| !is_foreign[it.node()]).collect()
}

/// High in a frame if all of `invariants` have stayed low until then, and in it.
///
/// Proved invariants are always low, so asking for this changes no obligation. It keeps a solver to states that can occur.
pub fn while_low(circuit: &mut Circuit, invariants: &[Signal]) -> Signal {
    let (breaks, broke) = (circuit.any(invariants.iter().copied()), circuit.state(LOW));
    let is_void = circuit.or(broke, breaks);
    circuit.set_next(broke, is_void);
    !is_void
}

/// Unrolls `circuit` into `to`, and returns a signal that is high if `obligation` is in any of `frames`.
///
/// `input` gives an input's signal in a frame. Where most are constants, little logic is left.
pub fn unrolled(
    circuit: &Circuit,
    obligation: Signal,
    frames: usize,
    to: &mut Circuit,
    input: &mut dyn FnMut(&mut Circuit, Signal, usize) -> Signal,
) -> Signal {
    let cone = circuit.cone([obligation]);
    let inputs: Word = circuit.inputs().filter(|input| cone[input.node()]).collect();
    let states: Word = circuit.states().filter(|state| cone[state.node()]).collect();
    let (mut levels, mut has_risen) = (None::<Word>, LOW);
    for frame in 0..frames {
        let mut copier = Copier::new(circuit);
        inputs.iter().for_each(|&original| copier.replace(original, input(to, original, frame)));
        let now = levels.unwrap_or_else(|| {
            states.iter().map(|&state| copier.copy(to, circuit.first(state))).collect()
        });
        states.iter().zip(now).for_each(|(&state, level)| copier.replace(state, level));
        let rises = copier.copy(to, obligation);
        has_risen = to.or(has_risen, rises);
        levels = Some(states.iter().map(|&state| copier.copy(to, circuit.next(state))).collect());
    }
    has_risen
}
