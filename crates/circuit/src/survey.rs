//! A walk of a circuit along many routes, and the states that it met.
//!
//! A solver that starts only from power-on must count through a whole line before anything happens.
//! So it may also start from some of these states. More starts can only add behaviour.

use std::collections::{BTreeMap, HashSet};

use super::gates::{Circuit, LOW, Signal};
use super::mixed;
use super::simulator::Simulator;
use super::words::Word;
use lcdcosim_core::interrupt;

/// The routes that are walked at once.
pub const LANES: usize = 64;
/// The frames for which a free value stays the same.
const FREE_PERIOD: usize = 16;
/// The number of extra starts, as a power of two.
const START_BITS: usize = 7;
/// This many different states are kept, and then ever fewer.
const VISITS: usize = 8000;
/// So is one that gives a register a new value, until it has had this many.
const MOST_VALUES: usize = 2500;

/// The states of a miter, by what they are for.
#[derive(Default)]
pub struct StateRoles {
    /// All that data does not reach.
    pub control: Word,
    /// Those of them that are bits of a register, lowest first, by its side and the index of its name.
    pub registers: BTreeMap<(usize, usize), Word>,
    /// The same, with registers together whose names differ only in their numbers.
    pub families: Vec<Word>,
    /// The register in which a golden model counts the edges of a transfer. It is empty if the reference is RTL.
    pub position: Word,
    /// The levels of the pins before a frame, and those of them that are straps.
    pub pins: Word,
    pub straps: Word,
    /// The obligations of the ports that show no data.
    pub control_obligations: Word,
    /// The reference's data that is not cut, each bit with whether it is known.
    pub reference_data: Vec<(Signal, Signal)>,
    pub design_data: Word,
    /// The inputs that steer the pins, each with its level when nothing is asked for.
    pub resting: Vec<(Signal, bool)>,
}

/// What gives an input its levels on a walk.
pub enum Steering {
    /// This bit of each frame's control word.
    Control(usize),
    /// A random level, drawn once at power-on. Ways name the input by this signal.
    Held(Signal),
    /// A random level, drawn afresh as the walk goes on.
    Free,
    /// A random level, drawn afresh in every frame.
    Noise,
}

/// What to walk, and where.
pub struct Walk<'a> {
    pub circuit: &'a Circuit,
    /// The walk ends when one of these rises.
    pub obligations: &'a [Signal],
    pub roles: &'a StateRoles,
    pub steering: &'a dyn Fn(Signal) -> Steering,
    /// The control word of each frame of each route. None may be empty.
    pub routes: &'a [Vec<u64>],
    /// The walk ends when this says that the time is up.
    pub is_late: &'a dyn Fn() -> bool,
}

/// The inputs of a walk, by what steers them.
#[derive(Default)]
struct Inputs {
    /// With the signal that ways name it by.
    held: Vec<(Signal, Signal)>,
    steered: Vec<(Signal, usize)>,
    free: Word,
    noisy: Word,
}

impl Walk<'_> {
    fn inputs(&self) -> Inputs {
        let (cone, mut inputs) =
            (self.circuit.cone(self.obligations.iter().copied()), Inputs::default());
        for input in self.circuit.inputs().filter(|input| cone[input.node()]) {
            match (self.steering)(input) {
                Steering::Control(control) => inputs.steered.push((input, control)),
                Steering::Held(name) => inputs.held.push((input, name)),
                Steering::Free => inputs.free.push(input),
                Steering::Noise => inputs.noisy.push(input),
            }
        }
        inputs
    }

    /// The numbers of the first `count` frames, for as long as there is time.
    fn frames(&self, count: usize) -> impl Iterator<Item = usize> {
        (0..count).take_while(|_| !interrupt::requested() && !(self.is_late)())
    }

    /// Settles `simulator` in the frame after `way`. Lane 0 has that way's route, and the others the next ones.
    fn settle(
        &self,
        simulator: &mut Simulator,
        inputs: &Inputs,
        way: Way,
        rng: &mut fastrand::Rng,
    ) {
        let of_lane = |lane| Way { route: way.route + lane, ..way }.next(self.routes);
        let levels = transposed(std::array::from_fn(of_lane));
        inputs.steered.iter().for_each(|&(input, control)| simulator.set(input, levels[control]));
        let free = inputs.free.iter().skip(way.frames % FREE_PERIOD).step_by(FREE_PERIOD);
        free.chain(&inputs.noisy).for_each(|&input| simulator.set(input, rng.u64(..)));
        simulator.settle();
    }

    /// Shows `watch` the first `count` frames of the first [`LANES`] routes, whatever the obligations do.
    pub(super) fn first_frames(&self, count: usize, watch: &mut dyn FnMut(&Simulator)) {
        let (inputs, mut rng) = (self.inputs(), fastrand::Rng::with_seed(0));
        let mut simulator = Simulator::new(self.circuit, self.obligations, &mut |_| rng.u64(..));
        for frames in self.frames(count) {
            self.settle(&mut simulator, &inputs, Way { route: 0, frames }, &mut rng);
            watch(&simulator);
            simulator.advance();
        }
    }
}

/// The first frames of a route.
#[derive(Clone, Copy)]
pub struct Way {
    pub route: usize,
    pub frames: usize,
}

impl Way {
    /// What `routes` hold for the next frame. A lane that has come to the end of its route goes
    /// round again, without the first frame: that one ends the reset, and would now begin another.
    pub fn next<T: Copy>(self, routes: &[Vec<T>]) -> T {
        let route = &routes[self.route % routes.len()];
        match (self.frames, route.len()) {
            (0, _) | (_, 1) => route[0],
            (frames, length) => route[1 + (frames - 1) % (length - 1)],
        }
    }
}

/// A state that the walk came to.
pub(super) struct Visit {
    way: Way,
    /// One bit for each of the survey's states.
    pub levels: Vec<u64>,
}

impl Visit {
    pub fn is_high(&self, state: usize) -> bool {
        is_set(&self.levels, state)
    }

    /// The number that `states` spell, lowest bit first.
    pub fn number(&self, states: &[usize]) -> u64 {
        states.iter().rfold(0, |number, &state| number << 1 | u64::from(self.is_high(state)))
    }
}

pub struct StateSurvey {
    /// The inputs that are held, with the levels that they kept.
    held: Vec<(Signal, u64)>,
    pub states: Word,
    pub(super) visits: Vec<Visit>,
    /// An obligation that rose, and how.
    pub risen: Option<(usize, Way)>,
}

/// The inputs that choose where a solver starts.
pub struct Starts {
    pub is_from_visit: Signal,
    number: Word,
    visits: Vec<usize>,
}

/// Chooses the states that are worth keeping.
struct Sieve {
    /// The bits of a visit that tell states apart, and the digests of those that have been met.
    control: (Vec<u64>, HashSet<u64>),
    /// The same for each register with the straps.
    registers: Vec<(Vec<u64>, HashSet<u64>)>,
    rng: fastrand::Rng,
}

impl Sieve {
    fn new(
        survey: &StateSurvey,
        StateRoles { control, registers, straps, .. }: &StateRoles,
    ) -> Self {
        let part = |bits: &[Signal]| (survey.mask(bits), HashSet::new());
        let registers =
            registers.values().map(|bits| part(&[&bits[..], straps].concat())).collect();
        Self { control: part(control), registers, rng: fastrand::Rng::with_seed(0) }
    }

    fn lets_through(&mut self, levels: &[u64]) -> bool {
        let is_new = |(mask, met): &mut (Vec<u64>, HashSet<u64>)| {
            met.insert(
                levels
                    .iter()
                    .zip(mask)
                    .fold(0, |digest, (levels, mask)| mixed(digest, levels & *mask)),
            )
        };
        is_new(&mut self.control) && {
            let registers = self.registers.iter_mut().filter(|(_, met)| met.len() < MOST_VALUES);
            let news = registers.map(is_new).filter(|&is_new| is_new).count();
            news > 0 || self.rng.usize(..self.control.1.len()) < VISITS
        }
    }
}

impl StateSurvey {
    pub fn new(walk: &Walk) -> Self {
        let &Walk { circuit, obligations, roles, routes, .. } = walk;
        let mut rng = fastrand::Rng::with_seed(0);
        let at_power_on = Simulator::new(circuit, obligations, &mut |_| rng.u64(..));
        let cone = circuit.cone(obligations.iter().copied());
        let inputs = walk.inputs();
        let held =
            inputs.held.iter().map(|&(input, name)| (name, at_power_on.get(input))).collect();
        let states: Word = circuit.states().filter(|state| cone[state.node()]).collect();
        let mut survey = Self { held, states, visits: vec![], risen: None };
        let mut sieve = Sieve::new(&survey, roles);

        for (first, abreast) in (0..).step_by(LANES).zip(routes.chunks(LANES)) {
            let mut simulator = at_power_on.clone();
            let length = abreast.iter().map(Vec::len).max().unwrap_or(0);
            for frame in walk.frames(length) {
                walk.settle(&mut simulator, &inputs, Way { route: first, frames: frame }, &mut rng);
                if let Some(obligation) =
                    obligations.iter().position(|&obligation| simulator.get(obligation) != 0)
                {
                    let lane = simulator.get(obligations[obligation]).trailing_zeros() as usize;
                    survey.risen =
                        Some((obligation, Way { route: first + lane, frames: frame + 1 }));
                    return survey;
                }
                survey.visit(&simulator, &mut sieve, first, frame);
                simulator.advance();
            }
        }
        survey
    }

    /// Keeps those states of the routes from `first` on that `sieve` lets through.
    fn visit(&mut self, simulator: &Simulator, sieve: &mut Sieve, first: usize, frames: usize) {
        let (blocks, mut levels) = (by_lane(&self.states, |it| simulator.get(it)), Vec::new());
        for lane in 0..LANES {
            levels.clear();
            levels.extend(blocks.iter().map(|block| block[lane]));
            if sieve.lets_through(&levels) {
                let way = Way { route: first + lane, frames };
                self.visits.push(Visit { way, levels: levels.clone() });
            }
        }
    }

    /// The indices of those of `signals` that are among the states.
    pub fn places(&self, signals: &[Signal]) -> Vec<usize> {
        signals.iter().filter_map(|signal| self.states.binary_search(signal).ok()).collect()
    }

    /// The bits of a [`Visit`] that stand for `signals`.
    fn mask(&self, signals: &[Signal]) -> Vec<u64> {
        let mut mask = vec![0; self.states.len().div_ceil(64)];
        self.places(signals).into_iter().for_each(|place| mask[place / 64] |= 1 << (place % 64));
        mask
    }

    /// By state, its level in every visit. The last word is filled up with repeats.
    pub fn columns(&self) -> Vec<Vec<u64>> {
        let mut columns = vec![Vec::new(); self.states.len()];
        for visits in self.visits.chunks(64) {
            for (block, columns) in columns.chunks_mut(64).enumerate() {
                let words = transposed(std::array::from_fn(|lane| {
                    visits[lane % visits.len()].levels[block]
                }));
                columns.iter_mut().zip(words).for_each(|(column, word)| column.push(word));
            }
        }
        columns
    }

    /// The levels that the held inputs had on a way.
    pub fn contents(&self, way: Way) -> impl Iterator<Item = (Signal, bool)> {
        self.held.iter().map(move |&(input, lanes)| (input, lanes >> (way.route % LANES) & 1 == 1))
    }

    /// Lets `circuit` start from some of the visits, or as it did.
    pub fn add_starts(&self, circuit: &mut Circuit) -> Starts {
        let mut visits: Vec<_> = (0..self.visits.len()).collect();
        fastrand::Rng::with_seed(0).shuffle(&mut visits);
        self.add_starts_at(circuit, visits, START_BITS, &BTreeMap::new())
    }

    /// The same for the first two to the power of `bits` of `visits`. There, some states have the levels `given`.
    pub(super) fn add_starts_at(
        &self,
        circuit: &mut Circuit,
        mut visits: Vec<usize>,
        bits: usize,
        given: &BTreeMap<Signal, Signal>,
    ) -> Starts {
        visits = visits.into_iter().cycle().take(1 << bits).collect();
        // Neighbours that are alike make the table small.
        visits.sort_by_key(|&visit| &self.visits[visit].levels);
        let number: Word = (0..bits).map(|_| circuit.input()).collect();
        let is_from_visit = if visits.is_empty() { LOW } else { circuit.input() };
        for (index, &state) in self.states.iter().enumerate().filter(|_| !visits.is_empty()) {
            let levels =
                visits.iter().map(|&visit| Signal::constant(self.visits[visit].is_high(index)));
            let level = number.iter().fold(levels.collect(), |levels: Word, &bit| {
                levels.chunks(2).map(|two| circuit.choose(bit, two[1], two[0])).collect()
            });
            let level = given.get(&state).copied().unwrap_or(level[0]);
            let first = circuit.choose(is_from_visit, level, circuit.first(state));
            circuit.set_first(state, first);
        }
        Starts { is_from_visit, number, visits }
    }

    /// The way to the visit that `level` chooses, if it chooses one.
    pub fn way_to_start(&self, starts: &Starts, level: impl Fn(Signal) -> bool) -> Option<Way> {
        let number =
            starts.number.iter().rfold(0, |number, &bit| number << 1 | usize::from(level(bit)));
        let visit = *starts.visits.get(number).filter(|_| level(starts.is_from_visit))?;
        Some(self.visits[visit].way)
    }
}

/// For each 64 of `signals`, their levels in each lane. `get` gives the lanes of one signal.
pub(super) fn by_lane(signals: &[Signal], get: impl Fn(Signal) -> u64) -> Vec<[u64; LANES]> {
    let block = |signals: &[Signal]| {
        transposed(std::array::from_fn(|bit| signals.get(bit).map_or(0, |&signal| get(signal))))
    };
    signals.chunks(64).map(block).collect()
}

/// Whether a bit of `words` is set, counted from the lowest of the first.
pub(super) fn is_set(words: &[u64], bit: usize) -> bool {
    words[bit / 64] >> (bit % 64) & 1 == 1
}

/// Bit `b` of word `a` becomes bit `a` of word `b`.
pub fn transposed(mut words: [u64; 64]) -> [u64; 64] {
    for width in [32, 16, 8, 4, 2, 1] {
        let low_halves = u64::MAX / ((1 << width) + 1);
        for low in (0..64).filter(|low| low & width == 0) {
            let swapped = (words[low] >> width ^ words[low + width]) & low_halves;
            words[low] ^= swapped << width;
            words[low + width] ^= swapped;
        }
    }
    words
}
