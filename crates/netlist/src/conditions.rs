//! Cases that take the conditions of a design which the first cases left untaken.
//!
//! A proof is of one tool's reading of the sources. A fault that this reading hides has escaped the
//! first cases too, so it is most likely behind a rare condition. The solver only has to find a way
//! there. The simulator, which reads the sources by itself, then runs that way against the model.

use std::time::Duration;

use super::abc::Reply;
use super::machine::Machine;
use super::miter::Miter;
use super::routes::FrameRequest;
use super::solver;
use super::witness::{Endings, Playback, Witness};
use super::yosys::Yosys;
use lcdcosim_circuit::simulator::Simulator;
use lcdcosim_circuit::survey::{LANES, transposed};
use lcdcosim_circuit::words::Word;
use lcdcosim_circuit::{HIGH, LOW, Signal};
use lcdcosim_core::error::Result;
use lcdcosim_core::signal::{Levels, Role};
use lcdcosim_sim::cpu_time::CpuInstant;

/// How far the solver looks from the states that it starts from, in frames and in conflicts.
const SEARCH: &str = "bmc3 -F 20 -C 20000";
const FOR_ONE_SEARCH: Duration = Duration::from_secs(10);
/// A way that fewer of the first cases took may have been taken only where nothing shows it.
const CASES_FOR_COMMON: usize = 4;
/// The cases that are made from each of the solver's, with other levels for the data that it left free.
const VARIANTS: usize = 3;

/// The conditions of a design, as the outputs of a machine of their own.
#[derive(Clone)]
pub struct Conditions {
    /// Its output `n` is two bits: whether condition `n` is true, and whether it is false.
    pub machine: Machine,
    /// The `file:line` of each.
    pub places: Vec<String>,
}

/// What the search came to.
pub struct Search {
    /// The conditions that the pins can sway, and those of them that the first cases left untaken one way.
    pub conditions: usize,
    pub untaken: usize,
    /// The places of the untaken ones that the solver did not reach.
    pub unreached: Vec<String>,
    pub cases: Vec<Vec<Levels>>,
}

/// One way of one condition.
#[derive(Clone, Copy)]
struct Goal {
    condition: usize,
    /// States that stay high once it has been taken: as a word of data is captured, and at any time.
    in_transfer: Signal,
    at_all: Signal,
}

pub struct Searcher<'a> {
    pub yosys: &'a Yosys,
    /// The reference beside the machine of the conditions.
    pub miter: Miter<'a>,
    pub places: &'a [String],
    /// Frames that take the miter to states worth starting from.
    pub routes: &'a [Vec<FrameRequest>],
    pub endings: Endings<'a>,
}

impl Searcher<'_> {
    /// `first_cases` have been simulated. Only the first [`LANES`] of them count.
    pub fn run(
        mut self,
        first_cases: &[Vec<FrameRequest>],
        deadline: CpuInstant,
    ) -> Result<Search> {
        let goals = self.add_goals();
        let (seen, common) =
            (self.walk(&goals, first_cases), CASES_FOR_COMMON.min(first_cases.len()));
        let count = |state| (seen.get(state) & lanes_of(first_cases.len())).count_ones() as usize;
        let is_rare =
            |goal: &&Goal| count(goal.in_transfer) == 0 && count(goal.at_all) < common.max(1);
        let rare: Vec<_> = goals.iter().filter(is_rare).copied().collect();
        let mut open: Vec<_> =
            rare.iter().filter(|goal| count(goal.at_all) == 0).copied().collect();
        let untaken = conditions_of(&open).len();

        let targets = rare.iter().map(|goal| goal.in_transfer);
        let targets = [targets.collect(), open.iter().map(|goal| goal.at_all).collect()];
        let (cases, reached) = self.solve(targets, deadline)?;
        open.retain(|goal| !reached.contains(&goal.at_all));
        let unreached = conditions_of(&open).into_iter().map(|index| self.places[index].clone());
        Ok(Search {
            conditions: conditions_of(&goals).len(),
            untaken,
            unreached: unreached.collect(),
            cases,
        })
    }

    fn add_goals(&mut self) -> Vec<Goal> {
        let Miter { circuit, frames, outputs: [reference, conditions], .. } = &mut self.miter;
        let clock = frames.chip.clock().offset as usize;
        let clock_moves = circuit.xor(frames.levels[1][clock], frames.levels[2][clock]);
        let is_busy = reference.get("shift_q").map_or(HIGH, |token| circuit.any(token.clone()));
        let captures = circuit.and(clock_moves, is_busy);
        let mut goals = Vec::new();
        for condition in 0..self.places.len() {
            let ways = &conditions[&condition.to_string()];
            // A tied input may have decided it.
            for &way in ways.iter().filter(|_| !ways.contains(&LOW)) {
                let [in_transfer, at_all] = [captures, HIGH].map(|moment| {
                    let (state, now) = (circuit.state(LOW), circuit.and(way, moment));
                    let next = circuit.or(state, now);
                    circuit.set_next(state, next);
                    state
                });
                goals.push(Goal { condition, in_transfer, at_all });
            }
        }
        goals
    }

    /// Runs each of `cases` to its end, in a lane of its own.
    fn walk(&self, goals: &[Goal], cases: &[Vec<FrameRequest>]) -> Simulator<'_> {
        let (frames, mut rng) = (&self.miter.frames, fastrand::Rng::with_seed(0));
        let roots: Word = goals.iter().flat_map(|goal| [goal.in_transfer, goal.at_all]).collect();
        let mut simulator = Simulator::new(&self.miter.circuit, &roots, &mut |_| rng.u64(..));
        let controls = frames.controls();
        for frame in 0..cases.iter().take(LANES).map(Vec::len).max().unwrap_or(0) {
            let levels = transposed(std::array::from_fn(|lane| {
                let case = cases.get(lane).map_or(&[][..], Vec::as_slice);
                let idle = (case.last().map_or(frames.chip.rest(), |last| last.0), 0);
                frames.control_word(case.get(frame).copied().unwrap_or(idle))
            }));
            controls.iter().zip(levels).for_each(|(&input, levels)| simulator.set(input, levels));
            simulator.advance();
        }
        simulator
    }

    /// Tries the first list of `targets` and then the second. Returns cases, and the targets that they raise.
    fn solve(&self, targets: [Word; 2], deadline: CpuInstant) -> Result<(Vec<Vec<Levels>>, Word)> {
        let (all, mut cases, mut reached) = (targets.concat(), Vec::new(), Word::new());
        if all.is_empty() {
            return Ok((cases, reached));
        }
        let (cut, frames) = (self.miter.cone_of(&all), &self.miter.frames);
        let mut circuit = cut.circuit.clone();
        // A survey would end when a target rose, and it should meet every state all the same.
        let never = circuit.state(LOW);
        circuit.set_next(never, never);
        let muted: Word = cut
            .obligations
            .iter()
            .map(|obligation| circuit.and(obligation.signal, never))
            .collect();
        let words = solver::control_words(frames, self.routes);
        let half_time = deadline - deadline.left() / 2;
        let survey = solver::survey(&cut, (&circuit, &muted), frames, &words, half_time);
        let starts = survey.add_starts(&mut circuit);
        let is_from_visit = circuit.state(starts.is_from_visit);
        let obligations: Word =
            cut.obligations.iter().map(|it| circuit.and(it.signal, is_from_visit)).collect();

        let mut rng = fastrand::Rng::with_seed(0);
        for range in [0..targets[0].len(), targets[0].len()..all.len()] {
            let mut open: Vec<_> = range.collect();
            loop {
                open.retain(|&target| !reached.contains(&all[target]));
                if open.is_empty() || deadline.has_passed() {
                    break;
                }
                let outputs: Word = open.iter().map(|&target| obligations[target]).collect();
                let until = deadline.min(CpuInstant::now() + FOR_ONE_SEARCH);
                let Reply::Rises { output, frames } =
                    self.yosys.search(&circuit, &outputs, SEARCH, until)?
                else {
                    break;
                };
                let witness = solver::witness(&cut, (&survey, &starts), self.routes, &frames);
                let target = all[open.remove(output)];
                for playback in self.variants(&witness, target, &all, &mut rng) {
                    reached.extend(all.iter().filter(|&&other| playback.simulator.is_high(other)));
                    cases.extend(self.with_endings(&playback, &mut rng));
                }
            }
        }
        Ok((cases, reached))
    }

    /// `witness` played as it is, and with random levels for the data bits that `target` does not need.
    ///
    /// A solver leaves those bits low, and many a misreading gives the right answer for zeros.
    fn variants(
        &self,
        witness: &Witness,
        target: Signal,
        watched: &[Signal],
        rng: &mut fastrand::Rng,
    ) -> Vec<Playback<'_>> {
        let (frames, mut start) =
            (&self.miter.frames, Playback::new(&self.miter, witness, watched));
        witness.lead.iter().for_each(|&request| start.advance(request, &[], &[]));
        let bus: Word = frames.choosers(frames.chip.mask(Role::Data)).collect();
        let bits = witness.frames.len() * bus.len();
        // `flips` gives the lanes in which a data bit is inverted, counted through all the frames.
        let play = |flips: &dyn Fn(usize) -> u64| {
            let mut playback = start.clone();
            for (frame, inputs) in witness.frames.iter().enumerate() {
                let flips =
                    bus.iter().zip(frame * bus.len()..).map(|(&pin, bit)| (pin, flips(bit)));
                playback.advance((frames.chip.rest(), 0), inputs, &flips.collect::<Vec<_>>());
            }
            playback
        };
        let mut flips = Vec::new();
        for first in (0..bits).step_by(LANES) {
            let one_a_lane =
                |bit: usize| if bit / LANES == first / LANES { 1 << (bit % LANES) } else { 0 };
            let is_free = play(&one_a_lane).simulator.get(target);
            flips.extend(
                (0..LANES).map(|lane| if is_free >> lane & 1 == 1 { rng.u64(..) } else { 0 }),
            );
        }
        let still_take_it = play(&|bit| flips[bit]).simulator.get(target);
        let lanes = (0..LANES).filter(|lane| still_take_it >> lane & 1 == 1).take(VARIANTS);
        let varied = lanes.map(|lane| play(&|bit| flips[bit] >> lane & 1));
        varied.chain([play(&|_| 0)]).collect()
    }

    /// The steps of `playback`, with each way to bring what the chip then holds to its outputs.
    fn with_endings(&self, playback: &Playback, rng: &mut fastrand::Rng) -> Vec<Vec<Levels>> {
        let bus = self.miter.frames.chip.mask(Role::Data);
        let finish = |ending: Vec<FrameRequest>| {
            let mut playback = playback.clone();
            for (levels, edge) in ending {
                playback.advance((Levels(levels.0 & !bus | rng.u64(..) & bus), edge), &[], &[]);
            }
            playback.steps
        };
        (self.endings)(playback.pins()).into_iter().map(finish).collect()
    }
}

/// The first `count` lanes.
fn lanes_of(count: usize) -> u64 {
    if count < LANES { (1 << count) - 1 } else { u64::MAX }
}

fn conditions_of(goals: &[Goal]) -> Vec<usize> {
    let mut conditions: Vec<_> = goals.iter().map(|goal| goal.condition).collect();
    conditions.dedup();
    conditions
}
