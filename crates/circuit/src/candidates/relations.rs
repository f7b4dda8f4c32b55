//! Candidate invariants that relate the registers of any two designs, from the states of a survey.
//!
//! These need no golden model, and so no position that the other registers follow.

use std::collections::{BTreeMap, HashMap, HashSet};

use crate::gates::{Circuit, HIGH, LOW, Node, Signal};
use crate::mixed;
use crate::simulator::lanes;
use crate::survey::{StateRoles, StateSurvey};
use crate::words::{self, Word};

/// The most values that a register and the straps may have taken together, for a table of them.
const MOST_ROWS: usize = 2100;
/// A table this small is worth having though something else explains its target.
const FEW_ROWS: usize = 16;
/// A register with more bits that move is a number, and any other holds flags.
const MOST_FLAG_BITS: usize = 2;
const MOST_HANDSHAKES: usize = 12;
const MOST_GUARDS: usize = 256;
const MOST_GUARDS_A_TARGET: usize = 5;
const MOST_CANDIDATES: usize = 5000;
/// The most pairs of data bits that are compared under each guard.
const MOST_DATA_PAIRS: usize = 1 << 16;

/// A condition under which a relation may hold, and the visits in which it was true.
#[derive(Clone)]
struct Guard {
    signal: Signal,
    mask: Vec<u64>,
    /// Whether it compares a request with its answer, between which a register is often stale.
    is_handshake: bool,
}

impl Guard {
    fn opposite(&self) -> Self {
        Self { signal: !self.signal, mask: self.mask.iter().map(|word| !word).collect(), ..*self }
    }

    /// The part of all visits in which it was true.
    fn share(&self) -> f64 {
        self.mask.iter().map(|word| f64::from(word.count_ones())).sum::<f64>()
            / (64 * self.mask.len()) as f64
    }
}

struct Miner<'a> {
    circuit: &'a mut Circuit,
    survey: &'a StateSurvey,
    /// By state of the survey, its level in every visit.
    columns: Vec<Vec<u64>>,
    candidates: Word,
}

/// The candidates to try first, and a reserve of others.
pub fn guess(circuit: &mut Circuit, survey: &StateSurvey, roles: &StateRoles) -> [Word; 2] {
    let mut miner = Miner { circuit, survey, columns: survey.columns(), candidates: vec![] };
    let always = miner.guard_that_all(&[]);
    let control: Vec<_> = roles.registers.values().flat_map(|bits| survey.places(bits)).collect();
    // A bit at a time, the top of a counter that can move after all would take a round each to refute.
    let still_bits = roles.registers.values().map(|bits| miner.still(&survey.places(bits)));
    let still_bits: Vec<_> = still_bits.filter(|bits| bits.len() > MOST_FLAG_BITS).collect();
    let mut others = survey.places(&roles.control);
    others.retain(|&state| still_bits.iter().all(|bits| bits.iter().all(|&(bit, _)| bit != state)));
    miner.equalities(&others, &always);

    let straps = miner.moving(&survey.places(&roles.straps));
    let (numbers, flags): (Vec<_>, Vec<_>) = (roles.registers.iter())
        .map(|(&(side, _), bits)| (side, miner.moving(&survey.places(bits))))
        .partition(|(_, bits)| bits.len() > MOST_FLAG_BITS);
    let flags: Vec<_> = flags.into_iter().flat_map(|(_, bits)| bits).collect();
    for bits in &still_bits {
        let stay = miner.guard_that_all(bits).signal;
        miner.guess_equal(HIGH, stay, HIGH);
        for flag in miner.moving(&flags) {
            [false, true]
                .into_iter()
                .for_each(|level| miner.guess_equal(miner.state(flag).is(level), stay, HIGH));
        }
    }
    let (guards, phases) = (miner.guards(&flags, &numbers), miner.phases(&numbers));

    let (control, mut is_explained) = (miner.moving(&control), HashSet::new());
    for guard in &guards {
        let twins = miner.equalities(&control, guard);
        // In a few visits, any two states may look alike.
        is_explained.extend(twins.into_iter().filter(|_| guard.share() > 0.5));
    }
    for phase in &phases {
        miner.equalities(&control, phase);
    }
    let all_guards = || [&always].into_iter().chain(&guards).chain(&phases);
    all_guards().for_each(|guard| miner.copies(roles, guard));
    let mut reserve = Vec::new();
    for (side, bits) in numbers.iter().filter(|(_, bits)| bits.len() + straps.len() <= 64) {
        let others = numbers.iter().filter(|(other, _)| other != side).flat_map(|(_, bits)| bits);
        let others: Vec<_> = others.copied().filter(|bit| control.contains(bit)).collect();
        let targets: Vec<_> =
            others.iter().copied().filter(|bit| !is_explained.contains(bit)).collect();
        let keys = [bits.clone(), [&straps[..], bits].concat()];
        keys.iter().for_each(|key| miner.domain(key, &always));
        miner.range(bits, &always);
        // The widest guard that fits may have done so by chance, so the next few go into the reserve.
        let mut fits = HashMap::<usize, usize>::new();
        for guard in [&always].into_iter().chain(&guards) {
            let is_due = |target: &usize| {
                guard.is_handshake || fits.get(target) < Some(&MOST_GUARDS_A_TARGET)
            };
            let mut due: Vec<_> = targets.iter().copied().filter(is_due).collect();
            for key in &keys {
                let made = miner.candidates.len();
                let decided = miner.functions(key, guard, &due, MOST_ROWS);
                if !guard.is_handshake && decided.iter().all(|target| fits.contains_key(target)) {
                    reserve.extend(miner.candidates.drain(made..));
                }
                due.retain(|target| !decided.contains(target));
                decided.into_iter().for_each(|target| *fits.entry(target).or_default() += 1);
            }
        }
        for phase in &phases {
            miner.functions(bits, phase, &others, FEW_ROWS);
        }
    }
    let mut seen = HashSet::from([LOW]);
    [miner.candidates, reserve].map(|candidates| {
        candidates
            .into_iter()
            .filter(|&candidate| seen.insert(candidate))
            .take(MOST_CANDIDATES)
            .collect()
    })
}

impl Miner<'_> {
    fn state(&self, place: usize) -> Signal {
        self.survey.states[place]
    }

    fn guess_equal(&mut self, guard: Signal, a: Signal, b: Signal) {
        let differs = self.circuit.xor(a, b);
        self.candidates.push(self.circuit.and(guard, differs));
    }

    /// True when each of some states is at its level.
    fn guard_that_all(&mut self, levels: &[(usize, bool)]) -> Guard {
        let word = |word: usize| {
            levels.iter().fold(u64::MAX, |all, &(state, level)| {
                all & (self.columns[state][word] ^ lanes(!level))
            })
        };
        let mask = (0..self.survey.visits.len().div_ceil(64)).map(word).collect();
        let signals: Word =
            levels.iter().map(|&(state, level)| self.state(state).is(level)).collect();
        Guard { signal: self.circuit.all(signals), mask, is_handshake: false }
    }

    /// Flags, handshakes of two flags and numbers that are zero, each both ways. The widest come first.
    fn guards(&mut self, flags: &[usize], numbers: &[(usize, Vec<usize>)]) -> Vec<Guard> {
        let mut guards: Vec<_> =
            flags.iter().map(|&flag| self.guard_that_all(&[(flag, true)])).collect();
        let by_node: HashMap<_, _> =
            flags.iter().map(|&flag| (self.state(flag).node(), flag)).collect();
        let handshake = |node: &Node| match *node {
            Node::Choose(a, b, not_b) if b == !not_b => {
                Some([*by_node.get(&a.node())?, *by_node.get(&b.node())?])
            }
            _ => None,
        };
        let mut handshakes = Vec::new();
        for [a, b] in self
            .circuit
            .nodes
            .iter()
            .filter_map(handshake)
            .take(MOST_HANDSHAKES)
            .collect::<Vec<_>>()
        {
            let mask = self.columns[a].iter().zip(&self.columns[b]).map(|(a, b)| a ^ b).collect();
            handshakes.push(Guard {
                signal: self.circuit.xor(self.state(a), self.state(b)),
                mask,
                is_handshake: true,
            });
        }
        for (_, bits) in numbers {
            guards.push(
                self.guard_that_all(&bits.iter().map(|&bit| (bit, false)).collect::<Vec<_>>()),
            );
        }
        guards.extend(handshakes.iter().cloned());
        guards.extend(guards.iter().map(Guard::opposite).collect::<Vec<_>>());
        // Each side may have a handshake for one event, and answer it at a time of its own.
        for (one, other) in
            handshakes.iter().flat_map(|one| handshakes.iter().map(move |other| (one, other)))
        {
            let mask = one.mask.iter().zip(&other.mask).map(|(one, other)| one & !other).collect();
            guards.push(Guard {
                signal: self.circuit.and(one.signal, !other.signal),
                mask,
                is_handshake: false,
            });
        }
        guards.retain(|guard| {
            guard.mask.iter().any(|&word| word != 0) && guard.mask.iter().any(|&word| !word != 0)
        });
        guards.sort_by_cached_key(|guard| {
            (guard.mask.iter().map(|word| word.count_zeros()).sum::<u32>(), !guard.is_handshake)
        });
        let mut masks = HashSet::new();
        guards.retain(|guard| masks.insert(guard.mask.clone()));
        guards.truncate(MOST_GUARDS);
        guards
    }

    /// Each value of the two lowest bits of the reference's counters, such as the line within a group.
    fn phases(&mut self, numbers: &[(usize, Vec<usize>)]) -> Vec<Guard> {
        let mut phases = Vec::new();
        for (_, bits) in numbers.iter().filter(|(side, bits)| *side == 0 && bits.len() >= 8) {
            let four = [0, 1, 2, 3].map(|value| {
                self.guard_that_all(&[(bits[0], value & 1 == 1), (bits[1], value >= 2)])
            });
            if four.iter().all(|phase| phase.share() > 0.05) {
                phases.extend(four);
            }
        }
        phases
    }

    /// A digest of a state's levels within `mask`, which is 0 if they are all alike, and the first of them.
    fn history(&self, state: usize, mask: impl IntoIterator<Item = u64>) -> (u64, bool) {
        let (mut digest, mut first) = (0, None);
        for ((word, &levels), mask) in
            (0..).zip(&self.columns[state]).zip(mask).filter(|&(_, mask)| mask != 0)
        {
            let first = *first.get_or_insert(levels >> mask.trailing_zeros() & 1 == 1);
            if let changes @ 1.. = (levels ^ lanes(first)) & mask {
                digest = mixed(digest ^ word, changes);
            }
        }
        (digest, first == Some(true))
    }

    /// Those of `states` that never move, with their levels.
    fn still(&self, states: &[usize]) -> Vec<(usize, bool)> {
        let histories =
            states.iter().map(|&state| (state, self.history(state, std::iter::repeat(u64::MAX))));
        histories
            .filter(|(_, (digest, _))| *digest == 0)
            .map(|(state, (_, level))| (state, level))
            .collect()
    }

    /// Those of `states` that move, each in its own way.
    fn moving(&self, states: &[usize]) -> Vec<usize> {
        let mut seen = HashSet::from([0]);
        let is_new =
            |&state: &usize| seen.insert(self.history(state, std::iter::repeat(u64::MAX)).0);
        states.iter().copied().filter(is_new).collect()
    }

    /// Guesses that states are constant or equal under `guard`. Returns those that equal another.
    fn equalities(&mut self, states: &[usize], guard: &Guard) -> Vec<usize> {
        let (mut leaders, mut twins) = (HashMap::from([(0, (LOW, None))]), Vec::new());
        for &state in states {
            let (digest, first) = self.history(state, guard.mask.iter().copied());
            let signal = self.state(state).is(!first);
            let (leader, twin) = *leaders.entry(digest).or_insert((signal, Some(state)));
            twins.extend(
                twin.filter(|&twin| twin != state).into_iter().flat_map(|twin| [twin, state]),
            );
            self.guess_equal(guard.signal, signal, leader);
        }
        twins
    }

    /// Guesses that under `guard` a data bit of the design is one of the reference, if that is known.
    fn copies(&mut self, roles: &StateRoles, guard: &Guard) {
        let own = self.survey.places(&roles.design_data);
        for &(state, known) in roles.reference_data.iter().take(MOST_DATA_PAIRS / own.len().max(1))
        {
            let (&[state], known_at) =
                (&self.survey.places(&[state])[..], self.survey.places(&[known]))
            else {
                continue;
            };
            let is_known = |word: usize| {
                known_at.first().map_or(lanes(known == HIGH), |&at| self.columns[at][word])
            };
            let mask: Vec<_> =
                guard.mask.iter().enumerate().map(|(word, mask)| mask & is_known(word)).collect();
            let is_copy = |&other: &usize| {
                let words = self.columns[state].iter().zip(&self.columns[other]);
                words.zip(&mask).all(|((a, b), mask)| (a ^ b) & mask == 0)
            };
            let copies: Vec<_> = own.iter().copied().filter(is_copy).collect();
            if !copies.is_empty() && self.history(state, mask).0 != 0 {
                let guard = self.circuit.and(guard.signal, known);
                copies
                    .into_iter()
                    .for_each(|copy| self.guess_equal(guard, self.state(state), self.state(copy)));
            }
        }
    }

    /// A visit for each value that `key` took under `guard`, and those of `targets` that the value decides.
    fn table(
        &self,
        key: &[usize],
        guard: &Guard,
        targets: &[usize],
        most_rows: usize,
    ) -> Option<(BTreeMap<u64, usize>, Vec<usize>)> {
        let (visits, mut rows, mut decided) =
            (&self.survey.visits, BTreeMap::new(), targets.to_vec());
        for (index, visit) in visits
            .iter()
            .enumerate()
            .filter(|(index, _)| guard.mask[index / 64] >> (index % 64) & 1 == 1)
        {
            let first = &visits[*rows.entry(visit.number(key)).or_insert(index)];
            decided.retain(|&target| visit.is_high(target) == first.is_high(target));
            if rows.len() > most_rows || decided.is_empty() && !targets.is_empty() {
                return None;
            }
        }
        Some((rows, decided))
    }

    /// Whether `key` is one of `values`.
    fn is_among(&mut self, key: &[usize], values: impl Iterator<Item = u64>) -> Signal {
        let key: Word = key.iter().map(|&state| self.state(state)).collect();
        self.circuit.is_among(&key, &values.collect::<Vec<_>>())
    }

    /// Guesses that under `guard` the `key` takes no new value.
    fn domain(&mut self, key: &[usize], guard: &Guard) {
        if let Some((rows, _)) = self.table(key, guard, &[], MOST_ROWS) {
            let is_met = self.is_among(key, rows.into_keys());
            self.guess_equal(guard.signal, is_met, HIGH);
        }
    }

    /// Guesses that under `guard` a number goes no higher than it did, and no lower.
    fn range(&mut self, bits: &[usize], guard: &Guard) {
        let Some((rows, _)) = self.table(bits, guard, &[], MOST_ROWS) else { return };
        let number: Word = bits.iter().map(|&state| self.state(state)).collect();
        let bound = |value: Option<&u64>| {
            words::constant(value.map_or(0, |&value| value as i64), bits.len())
        };
        let (least, most) = (bound(rows.keys().next()), bound(rows.keys().last()));
        for is_outside in
            [self.circuit.less(&number, &least, false), self.circuit.less(&most, &number, false)]
        {
            self.guess_equal(guard.signal, is_outside, LOW);
        }
    }

    /// Guesses that under `guard` some of `targets` are functions of `key`, and returns those.
    fn functions(
        &mut self,
        key: &[usize],
        guard: &Guard,
        targets: &[usize],
        most_rows: usize,
    ) -> Vec<usize> {
        let table =
            (!targets.is_empty()).then(|| self.table(key, guard, targets, most_rows)).flatten();
        let Some((rows, mut decided)) = table else { return vec![] };
        let visits = &self.survey.visits;
        let rows_with = |target, level| {
            rows.iter()
                .filter(move |&(_, &visit)| visits[visit].is_high(target) == level)
                .map(|(&value, _)| value)
        };
        decided.retain(|&target| {
            [false, true].iter().all(|&level| rows_with(target, level).next().is_some())
        });
        let is_met = self.is_among(key, rows.keys().copied());
        let applies = self.circuit.and(guard.signal, is_met);
        for &target in &decided {
            let expected = self.is_among(key, rows_with(target, true));
            self.guess_equal(applies, expected, self.state(target));
        }
        if !decided.is_empty() {
            self.guess_equal(guard.signal, is_met, HIGH);
        }
        decided
    }
}
