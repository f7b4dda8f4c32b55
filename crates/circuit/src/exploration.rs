//! A search of the states of a controller: from those that a survey met, under random inputs.
//!
//! Typical traffic misses the odd moments, such as a load just after a start. A guess at an invariant
//! that has not seen those is often false. Nothing rests on the search being complete.

use std::collections::HashMap;

use super::gates::{Circuit, Node, Signal};
use super::simulator::lanes;
use super::survey::{LANES, StateSurvey, by_lane, is_set, transposed};
use super::words::Word;
use lcdcosim_core::interrupt;

/// The random inputs that a state gets each time its turn comes.
const TRIES: usize = 8;
/// The states of one situation that get turns.
const MOST_ALIKE: u8 = 3;
/// The search ends after this many evaluations of a gate, or this many frames.
const MOST_WORK: usize = 300_000_000;
const MOST_FRAMES: usize = 20_000;

/// Evaluates every gate that some signals read, which is quicker than a [`Simulator`] when most change.
///
/// [`Simulator`]: super::simulator::Simulator
pub(super) struct Evaluator {
    gates: Vec<(usize, Node)>,
    pub inputs: Word,
    levels: Vec<u64>,
}

impl Evaluator {
    pub fn new(circuit: &Circuit, roots: impl IntoIterator<Item = Signal>) -> Self {
        let cone = circuit.present_cone(roots);
        let nodes = circuit.nodes.iter().copied().enumerate();
        Self {
            gates: nodes.filter(|&(index, node)| cone[index] && node.is_gate()).collect(),
            inputs: circuit.inputs().filter(|input| cone[input.node()]).collect(),
            levels: vec![0; cone.len()],
        }
    }

    pub fn get(&self, signal: Signal) -> u64 {
        self.levels[signal.node()] ^ lanes(!signal.is_plain())
    }

    /// `source` is an input or a state, and is not inverted.
    pub fn set(&mut self, source: Signal, levels: u64) {
        self.levels[source.node()] = levels;
    }

    pub fn settle(&mut self) {
        for index in 0..self.gates.len() {
            let (node, gate) = self.gates[index];
            self.levels[node] = gate.evaluate(|source| self.get(source));
        }
    }
}

/// All the states that were met with one value of the signals that name it.
pub(super) struct Situation {
    /// The levels of those signals, from bit 0.
    pub name: u128,
    /// One bit for each state: whether it has been low, and whether it has been high.
    pub seen: [Vec<u64>; 2],
    pooled: u8,
}

pub(super) struct Exploration {
    pub states: Word,
    pub situations: Vec<Situation>,
    by_name: HashMap<u128, usize>,
    /// The places among the states of those that name a situation.
    naming: Vec<usize>,
    /// The states that brought news, one after another.
    pool: Vec<u64>,
}

impl Exploration {
    /// `states` must read no other state. `naming` are at most 128 of them.
    pub fn new(circuit: &Circuit, survey: &StateSurvey, states: Word, naming: &[Signal]) -> Self {
        let naming = naming.iter().filter_map(|it| states.iter().position(|state| state == it));
        let (naming, places) = (naming.collect(), survey.places(&states));
        let mut search =
            Self { states, situations: vec![], by_name: HashMap::new(), naming, pool: vec![] };
        for visit in &survey.visits {
            let mut levels = vec![0; search.words()];
            for (bit, &place) in places.iter().enumerate() {
                levels[bit / 64] |= u64::from(visit.is_high(place)) << (bit % 64);
            }
            search.meet(&levels);
        }
        if !search.pool.is_empty() {
            search.run(circuit);
        }
        search
    }

    pub fn words(&self) -> usize {
        self.states.len().div_ceil(64)
    }

    fn meet(&mut self, levels: &[u64]) {
        let name =
            self.naming.iter().rfold(0, |name, &bit| name << 1 | u128::from(is_set(levels, bit)));
        let index = *self.by_name.entry(name).or_insert_with(|| {
            let seen = [(); 2].map(|()| vec![0; levels.len()]);
            self.situations.push(Situation { name, seen, pooled: 0 });
            self.situations.len() - 1
        });
        let (Situation { seen: [low, high], pooled, .. }, mut news) =
            (&mut self.situations[index], 0);
        for ((low, high), &levels) in low.iter_mut().zip(high).zip(levels) {
            news |= !levels & !*low | levels & !*high;
            (*low, *high) = (*low | !levels, *high | levels);
        }
        if news != 0 && *pooled < MOST_ALIKE {
            *pooled += 1;
            self.pool.extend(levels);
        }
    }

    /// Gives each state of the pool its turn, again and again, until a whole round brings no news.
    fn run(&mut self, circuit: &Circuit) {
        let next: Word = self.states.iter().map(|&state| circuit.next(state)).collect();
        let mut logic = Evaluator::new(circuit, next.iter().copied());
        let (words, mut rng) = (self.words(), fastrand::Rng::with_seed(0));
        let (mut turn, mut quiet_turns, mut levels) = (0, 0, vec![0; words]);
        for _ in 0..MOST_FRAMES.min(MOST_WORK / logic.gates.len().max(1)) {
            let count = self.pool.len() / words;
            if quiet_turns > 2 * count || interrupt::requested() {
                break;
            }
            for (word, states) in self.states.chunks(64).enumerate() {
                let of_lane = |lane| self.pool[(turn + lane / TRIES) % count * words + word];
                let columns = transposed(std::array::from_fn(of_lane));
                states.iter().zip(columns).for_each(|(&state, levels)| logic.set(state, levels));
            }
            for input in 0..logic.inputs.len() {
                logic.set(logic.inputs[input], rng.u64(..));
            }
            logic.settle();
            let blocks = by_lane(&next, |it| logic.get(it));
            for lane in 0..LANES {
                levels.iter_mut().zip(&blocks).for_each(|(word, block)| *word = block[lane]);
                self.meet(&levels);
            }
            let has_news = self.pool.len() > count * words;
            quiet_turns = if has_news { 0 } else { quiet_turns + LANES / TRIES };
            turn = (turn + LANES / TRIES) % (self.pool.len() / words);
        }
    }
}
