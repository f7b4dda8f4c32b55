//! Candidate invariants of a controller beside a golden model, whatever the controller's encoding.
//!
//! The model's *position* is the number of its edge in the transfer, with the straps. A counter or a token
//! of the design is then a function of the position, at least while some *flags* have certain levels: a
//! flag is a register of a few bits, such as a busy bit, a handshake or a pin. The flags obey short clauses.

use std::collections::{BTreeSet, HashMap, HashSet};

use crate::exploration::{Exploration, Situation};
use crate::gates::{Circuit, HIGH, LOW, Node, Signal};
use crate::survey::{StateRoles, StateSurvey, is_set};
use crate::words::Word;

/// A family of registers with more bits that differ is a counter or a token, and any other holds flags.
const MOST_FLAGS_A_FAMILY: usize = 5;
const MOST_FLAGS: usize = 48;
const MOST_STRAPS: usize = 16;
const MOST_HANDSHAKES: usize = 6;
const MOST_CLAUSES: usize = 2500;
const MOST_GUARDS_A_STATE: usize = 4;
/// A state belongs to the controller if one in this many of the obligations depends on it.
const SHARE_OF_OBLIGATIONS: usize = 4;

/// A signal, and the situations in which it is high, one bit each.
#[derive(Clone)]
struct Literal {
    signal: Signal,
    holds: Vec<u64>,
}

/// Whether something holds in the situation with a name.
type Test = Box<dyn Fn(u128) -> bool>;

struct Miner<'a> {
    circuit: &'a mut Circuit,
    states: &'a [Signal],
    situations: &'a [Situation],
    position: &'a [Signal],
    candidates: Word,
}

/// The states that many of `obligations` depend on, and that data does not reach.
fn controller(circuit: &Circuit, roles: &StateRoles, obligations: &[Signal]) -> Word {
    let sample: Word = obligations.iter().copied().step_by(obligations.len() / 32 + 1).collect();
    let mut readers = vec![0; roles.control.len()];
    for cone in sample.iter().map(|&obligation| circuit.cone([obligation])) {
        let counts = readers.iter_mut().zip(&roles.control);
        counts.for_each(|(count, state)| *count += usize::from(cone[state.node()]));
    }
    let shared = roles.control.iter().zip(readers);
    let shared = shared.filter(|&(_, count)| SHARE_OF_OBLIGATIONS * count >= sample.len());
    let named = roles.position.iter().chain(&roles.straps).chain(&roles.control_obligations);
    let cone = circuit.cone(shared.map(|(state, _)| state).chain(named).copied());
    roles.control.iter().copied().filter(|state| cone[state.node()]).collect()
}

/// By state of the survey, its level in every visit, inverted if it is high in the first.
fn histories(survey: &StateSurvey) -> HashMap<Signal, Vec<u64>> {
    let history = |column: Vec<u64>| {
        column.iter().map(|word| word ^ (column[0] & 1).wrapping_neg()).collect()
    };
    survey.states.iter().copied().zip(survey.columns().into_iter().map(history)).collect()
}

/// The bits of counters and tokens, on either side.
pub fn counters(survey: &StateSurvey, roles: &StateRoles) -> Word {
    let (histories, mut counters) = (histories(survey), roles.position.clone());
    // A register may take many pins at once, and each bit of it is still a flag.
    let pins: HashSet<_> = roles.pins.iter().filter_map(|pin| histories.get(pin)).collect();
    for family in &roles.families {
        let own = family.iter().filter_map(|&state| Some((state, histories.get(&state)?)));
        let (states, own): (Word, HashSet<_>) = own.filter(|(_, it)| !pins.contains(it)).unzip();
        counters.extend(states.into_iter().filter(|_| own.len() > MOST_FLAGS_A_FAMILY));
    }
    counters
}

/// Those of `states` that are flags.
fn flags(survey: &StateSurvey, roles: &StateRoles, states: &[Signal]) -> Word {
    let (histories, counters) = (histories(survey), counters(survey, roles));
    let is_flag = |state: &Signal| !counters.contains(state) && !roles.straps.contains(state);
    // Twins in the survey may part in the search, so they come last and are kept if there is room.
    let mut met = HashSet::new();
    let (first, twins): (Word, Word) =
        states.iter().copied().filter(is_flag).partition(|state| met.insert(&histories[state]));
    first.into_iter().chain(twins).take(MOST_FLAGS).collect()
}

/// Candidates that should together be inductive, and tie the design's controller to the model's.
pub fn guess(
    circuit: &mut Circuit,
    survey: &StateSurvey,
    roles: &StateRoles,
    obligations: &[Signal],
) -> Word {
    let mut states = roles.control.clone();
    states.retain(|&state| !survey.places(&[state]).is_empty());
    let among_states =
        |word: &Word| -> Word { word.iter().copied().filter(|it| states.contains(it)).collect() };
    let (edge, mut straps) = (among_states(&roles.position), among_states(&roles.straps));
    straps.truncate(MOST_STRAPS);
    let flags = flags(survey, roles, &among_states(&controller(circuit, roles, obligations)));
    let position = [&edge[..], &straps].concat();
    let naming = [&position[..], &flags].concat();
    let Exploration { states, mut situations, .. } =
        Exploration::new(circuit, survey, states, &naming);
    // In this order, a clause or a guard that does not hold is soon found out.
    fastrand::Rng::with_seed(0).shuffle(&mut situations);
    let (states, situations, position) = (&states[..], &situations[..], &position[..]);
    let mut miner = Miner { circuit, states, situations, position, candidates: vec![] };
    let literals = miner.literals(&naming, edge.len());
    miner.clauses(&literals);
    miner.functions(&literals);
    let mut seen = HashSet::from([LOW]);
    miner.candidates.retain(|&candidate| seen.insert(candidate));
    miner.candidates
}

impl Literal {
    fn meets(&self, other: &Self) -> bool {
        self.holds.iter().zip(&other.holds).any(|(a, b)| a & b != 0)
    }

    fn situations(&self) -> impl Iterator<Item = usize> {
        (0..64 * self.holds.len()).filter(|&situation| is_set(&self.holds, situation))
    }
}

impl Miner<'_> {
    fn literal(&self, signal: Signal, holds: impl Fn(u128) -> bool) -> Literal {
        let word = |some: &[Situation]| {
            some.iter().rfold(0, |word, situation| word << 1 | u64::from(holds(situation.name)))
        };
        Literal { signal, holds: self.situations.chunks(64).map(word).collect() }
    }

    fn both(&mut self, a: &Literal, b: &Literal) -> Literal {
        let holds = a.holds.iter().zip(&b.holds).map(|(a, b)| a & b).collect();
        Literal { signal: self.circuit.and(a.signal, b.signal), holds }
    }

    fn position_of(&self, situation: &Situation) -> u64 {
        (situation.name & ((1 << self.position.len()) - 1)) as u64
    }

    /// The straps and the flags, the handshakes between two flags, and the edges at the ends of a line.
    ///
    /// Each comes both ways. One that is constant, or the twin of another, becomes a candidate instead.
    fn literals(&mut self, naming: &[Signal], edge_bits: usize) -> Vec<Literal> {
        let flags = naming.iter().zip(0..).skip(edge_bits);
        let mut all: Vec<(Signal, Test)> = Vec::new();
        all.extend(
            flags.map(|(&flag, bit)| (flag, Box::new(move |name: u128| name >> bit & 1 == 1) as _)),
        );
        let bit_of = |signal: Signal| naming.iter().position(|it| it.node() == signal.node());
        let handshakes = self.circuit.nodes.iter().filter_map(|node| match *node {
            Node::Choose(a, b, not_b) if b == !not_b => Some([bit_of(a)?, bit_of(b)?]),
            _ => None,
        });
        let handshakes =
            handshakes.filter(|bits| bits.iter().all(|&bit| bit >= self.position.len()));
        for [a, b] in handshakes.take(MOST_HANDSHAKES).collect::<Vec<_>>() {
            let differ = self.circuit.xor(naming[a], naming[b]);
            all.push((differ, Box::new(move |name| (name >> a ^ name >> b) & 1 == 1)));
        }
        let edge_of = move |name: u128| (name & ((1 << edge_bits) - 1)) as u64;
        let edges: BTreeSet<_> = self.situations.iter().map(|it| edge_of(it.name)).collect();
        for &edge in edges.iter().take(3).chain(edges.iter().rev().take(2)) {
            let is_edge = self.circuit.is_number(&naming[..edge_bits], edge);
            all.push((is_edge, Box::new(move |name| edge_of(name) == edge)));
        }

        let constants = [false, true].map(|it| self.literal(Signal::constant(it), |_| it));
        let mut known: HashMap<_, _> =
            constants.into_iter().map(|it| (it.holds, it.signal)).collect();
        let mut literals = Vec::new();
        for (signal, holds) in all {
            let both_ways = [self.literal(signal, &holds), self.literal(!signal, |it| !holds(it))];
            if let Some(&twin) = known.get(&both_ways[0].holds) {
                self.candidates.push(self.circuit.xor(signal, twin));
            } else {
                known.extend(both_ways.iter().map(|it| (it.holds.clone(), it.signal)));
                literals.extend(both_ways);
            }
        }
        literals
    }

    /// Each two or three of `literals` that never held together, though any fewer of them did.
    fn clauses(&mut self, literals: &[Literal]) {
        let meets = |a: &Literal| literals.iter().map(|b| a.meets(b)).collect::<Vec<_>>();
        let (meets, mut triples) = (literals.iter().map(meets).collect::<Vec<_>>(), Word::new());
        for (a, b) in (0..literals.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
            let pair = self.both(&literals[a], &literals[b]);
            if !meets[a][b] {
                self.candidates.push(pair.signal);
                continue;
            }
            for c in (0..b).filter(|&c| meets[a][c] && meets[b][c] && !pair.meets(&literals[c])) {
                triples.push(self.circuit.and(pair.signal, literals[c].signal));
            }
        }
        self.candidates.extend(triples.into_iter().filter(|&it| it != LOW).take(MOST_CLAUSES));
    }

    /// For each state, the widest guards of up to two `literals` under which the position decides it.
    fn functions(&mut self, literals: &[Literal]) {
        let mut guards = vec![self.literal(HIGH, |_| true)];
        guards.extend(literals.iter().cloned());
        for (a, b) in (0..literals.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
            guards.push(self.both(&literals[a], &literals[b]));
        }
        let size = |guard: &Literal| guard.holds.iter().map(|it| it.count_ones()).sum::<u32>();
        guards.sort_by_cached_key(|guard| std::cmp::Reverse(size(guard)));
        // In a few situations, anything may look like a function.
        guards.retain(|guard| 16 * size(guard) as usize >= self.situations.len());

        let mut taken: Vec<Vec<&Literal>> = vec![vec![]; self.states.len()];
        for guard in &guards {
            let is_within =
                |wider: &&Literal| guard.holds.iter().zip(&wider.holds).all(|(a, b)| a & !b == 0);
            let (mut verdicts, mut due) = (HashMap::new(), vec![0; self.states.len().div_ceil(64)]);
            for (state, taken) in taken.iter().enumerate() {
                let is_covered = taken
                    .iter()
                    .any(|wider| *verdicts.entry(wider.signal).or_insert_with(|| is_within(wider)));
                let is_due = !is_covered && taken.len() < MOST_GUARDS_A_STATE;
                let is_due = is_due && !self.position.contains(&self.states[state]);
                due[state / 64] |= u64::from(is_due) << (state % 64);
            }
            let Some(rows) = self.table(guard, &mut due) else { continue };
            let positions = |is_among: &dyn Fn(&[u64]) -> bool| {
                let rows = rows.iter().filter(|(_, [_, high])| is_among(high));
                Vec::from_iter(rows.map(|(&position, _)| position).collect::<BTreeSet<_>>())
            };
            let is_met = self.circuit.is_among(self.position, &positions(&|_| true));
            self.candidates.push(self.circuit.and(guard.signal, !is_met));
            for state in (0..self.states.len()).filter(|&state| is_set(&due, state)) {
                let high = positions(&|high| is_set(high, state));
                let expected = self.circuit.is_among(self.position, &high);
                let differs = self.circuit.xor(expected, self.states[state]);
                self.candidates.push(self.circuit.and(guard.signal, differs));
                taken[state].push(guard);
            }
        }
    }

    /// By position, the levels seen under `guard`. Keeps those of `due` that it decides, unless none are left.
    fn table(&self, guard: &Literal, due: &mut [u64]) -> Option<HashMap<u64, [Vec<u64>; 2]>> {
        let mut rows = HashMap::new();
        for situation in guard.situations().map(|index| &self.situations[index]) {
            if due.iter().all(|&word| word == 0) {
                return None;
            }
            let [low, high] =
                rows.entry(self.position_of(situation)).or_insert_with(|| situation.seen.clone());
            for (word, due) in due.iter_mut().enumerate() {
                low[word] |= situation.seen[0][word];
                high[word] |= situation.seen[1][word];
                *due &= !(low[word] & high[word]);
            }
        }
        due.iter().any(|&word| word != 0).then_some(rows)
    }
}
