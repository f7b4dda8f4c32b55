//! Decides the proof obligations of one cut miter, with the cheapest means first.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use super::abc::Reply;
use super::cut::Cut;
use super::frames::Framing;
use super::routes::FrameRequest;
use super::witness::Witness;
use super::yosys::Yosys;
use lcdcosim_circuit::hints;
use lcdcosim_circuit::survey::{Starts, StateSurvey, Steering, Walk};
use lcdcosim_circuit::words::Word;
use lcdcosim_circuit::{Circuit, LOW, Signal};
use lcdcosim_core::error::Result;

/// The time that each engine gets in the first round. It triples with each.
const FIRST_TURN: Duration = Duration::from_secs(4);
/// The frame at which the first round looks for a counterexample. It doubles with each.
const FIRST_LEAP: usize = 12;

/// Induction over the outputs and no other gates. With its usual 1000 conflicts it gives up on some.
const OUTPUTS_ALONE: &str = "scorr -o -C 50000";

pub(super) enum Solution {
    /// Obligations by their index.
    Rises { obligation: usize, witness: Witness },
    /// The obligations that are not proved, and the number of frames in which they stay low.
    Leaves { open: Vec<usize>, depth: usize },
}

/// What an induction tries to prove.
#[derive(Clone, Copy)]
enum Induction {
    Hints,
    Obligations,
    /// Both, and that any two gates are equal which seem so.
    Everything,
}

struct Solver<'a> {
    yosys: &'a Yosys,
    cut: &'a Cut,
    routes: &'a [Vec<FrameRequest>],
    survey: StateSurvey,
    /// The cut's circuit with the hints, and again with the survey's starts as well.
    cold: Circuit,
    warm: Circuit,
    starts: Starts,
    open: Vec<usize>,
    hints: Word,
    /// More hints, for when those do not do.
    reserve: Word,
    /// The hints and obligations that are proved.
    facts: Word,
}

pub(super) fn solve(
    yosys: &Yosys,
    cut: &Cut,
    frames: &Framing,
    (routes, control_words): (&[Vec<FrameRequest>], &[Vec<u64>]),
    deadline: Instant,
) -> Result<Solution> {
    if cut.obligations.is_empty() {
        return Ok(Solution::Leaves { open: vec![], depth: 0 });
    }
    let obligations: Word = cut.obligations.iter().map(|obligation| obligation.signal).collect();
    let survey = survey(cut, (&cut.circuit, &obligations), frames, control_words, deadline);
    if let Some((obligation, way)) = survey.risen {
        return Ok(Solution::Rises { obligation, witness: Witness::along(way, &survey, routes) });
    }
    let mut cold = cut.circuit.clone();
    let [mut hints, mut reserve] = hints::guess(&mut cold, &survey, &cut.roles);
    hints.extend(cut.obligations_at_rest(&mut cold));
    // Where the two designs share every register, as a mutant's do, hints seldom matter.
    if cut.unpaired_registers(&obligations).is_empty() {
        reserve.append(&mut hints);
    }
    let mut warm = cold.clone();
    let starts = survey.add_starts(&mut warm);
    let open = (0..cut.obligations.len()).collect();
    Solver { yosys, cut, routes, survey, cold, warm, starts, open, hints, reserve, facts: vec![] }
        .run(deadline)
}

/// The control word of each frame of each route.
pub(super) fn control_words(frames: &Framing, routes: &[Vec<FrameRequest>]) -> Vec<Vec<u64>> {
    let word = |&request: &FrameRequest| frames.control_word(request);
    routes.iter().map(|route| route.iter().map(word).collect()).collect()
}

/// Walks `circuit`, which is the cut's or has grown from it, along `routes` until an obligation rises.
pub(super) fn survey(
    cut: &Cut,
    (circuit, obligations): (&Circuit, &[Signal]),
    frames: &Framing,
    routes: &[Vec<u64>],
    deadline: Instant,
) -> StateSurvey {
    let controls = frames.controls();
    let steering = &|input| match cut.origins.get(&input) {
        Some(origin) => (controls.iter().position(|control| control == origin))
            .map_or(Steering::Held(*origin), Steering::Control),
        None => Steering::Free,
    };
    StateSurvey::new(Walk { circuit, obligations, roles: &cut.roles, steering, routes, deadline })
}

/// The inputs of the whole miter that ABC's `frames` stand for, after the way to the start that it chose.
pub(super) fn witness(
    cut: &Cut,
    (survey, starts): (&StateSurvey, &Starts),
    routes: &[Vec<FrameRequest>],
    frames: &[HashMap<Signal, bool>],
) -> Witness {
    let of_miter = |frame: &HashMap<Signal, bool>| -> Vec<_> {
        frame.iter().filter_map(|(input, &level)| Some((*cut.origins.get(input)?, level))).collect()
    };
    let start = survey.way_to_start(starts, |input| frames[0].get(&input) == Some(&true));
    let start = start.map(|way| Witness::along(way, survey, routes)).unwrap_or_else(|| Witness {
        contents: of_miter(&frames[0]).into_iter().collect(),
        ..Witness::default()
    });
    Witness { frames: frames[1..].iter().map(of_miter).collect(), ..start }
}

impl Solver<'_> {
    fn run(mut self, deadline: Instant) -> Result<Solution> {
        // Some time is kept back, to say how deep the obligations hold.
        let last_call = deadline - deadline.saturating_duration_since(Instant::now()) / 8;
        let within = |time: Duration| last_call.min(Instant::now() + time);
        self.lean_on_hints(last_call)?;
        if let Some(solution) = self.look_at_power_on(within(FIRST_TURN))? {
            return Ok(solution);
        }
        let (mut turn, mut leap) = (FIRST_TURN, FIRST_LEAP);
        while !self.open.is_empty() && Instant::now() < last_call {
            for (frame, time) in [(None, turn / 2), (Some(leap), 4 * turn)] {
                if let Some(solution) = self.hunt(frame, within(time))? {
                    return Ok(solution);
                }
            }
            if !self.reserve.is_empty() {
                self.hints.append(&mut self.reserve);
                self.lean_on_hints(last_call)?;
            }
            let spare = last_call.saturating_duration_since(Instant::now()) / 4;
            if let Some(solution) = self.decide(within(turn), spare.min(8 * turn))? {
                return Ok(solution);
            }
            self.induct(Induction::Everything, within(2 * turn))?;
            (turn, leap) = (3 * turn, 2 * leap);
        }
        if self.open.is_empty() {
            return Ok(Solution::Leaves { open: vec![], depth: 0 });
        }
        Ok(match self.yosys.search(&self.cold, &self.open_obligations(), "bmc3", deadline)? {
            Reply::Rises { output, frames } => self.solution(output, frames),
            Reply::LowFor(depth) => Solution::Leaves { open: self.open, depth },
            Reply::AllLow => Solution::Leaves { open: vec![], depth: 0 },
        })
    }

    /// The hints come first, as a circuit of their own is small and they need many rounds.
    fn lean_on_hints(&mut self, last_call: Instant) -> Result<()> {
        let most_of_the_time =
            || last_call - last_call.saturating_duration_since(Instant::now()) / 3;
        let known = self.facts.len();
        self.induct(Induction::Hints, most_of_the_time())?;
        if known == 0 || self.facts.len() > known {
            self.induct(Induction::Obligations, most_of_the_time())?;
        }
        Ok(())
    }

    /// Looks for an obligation that rises in frame 0. A hunt misses a reset that is wrong for rare levels
    /// of the pins, since it starts from states that the survey has met.
    fn look_at_power_on(&self, until: Instant) -> Result<Option<Solution>> {
        if self.open.is_empty() {
            return Ok(None);
        }
        Ok(match self.yosys.search(&self.cold, &self.open_obligations(), "bmc3 -F 2", until)? {
            Reply::Rises { output, frames } => Some(self.solution(output, frames)),
            Reply::AllLow | Reply::LowFor(_) => None,
        })
    }

    fn open_obligations(&self) -> Word {
        self.open.iter().map(|&obligation| self.cut.obligations[obligation].signal).collect()
    }

    /// Keeps what holds by induction, given the facts.
    fn induct(&mut self, over: Induction, until: Instant) -> Result<()> {
        let (circuit, script, new) = match over {
            Induction::Hints => (&self.cold, OUTPUTS_ALONE, self.hints.clone()),
            Induction::Obligations => (&self.cold, OUTPUTS_ALONE, self.open_obligations()),
            Induction::Everything => {
                (&self.warm, "scorr", [self.open_obligations(), self.hints.clone()].concat())
            }
        };
        if new.is_empty() || self.open.is_empty() {
            return Ok(());
        }
        let candidates = [new, self.facts.clone()].concat();
        let are_low = self.yosys.induct(circuit, &candidates, script, until)?;
        let proved = candidates.iter().zip(are_low).filter(|&(_, is_low)| is_low);
        let proved: std::collections::BTreeSet<_> =
            proved.map(|(&signal, _)| signal).chain(self.facts.iter().copied()).collect();
        self.open.retain(|&obligation| !proved.contains(&self.cut.obligations[obligation].signal));
        self.hints.retain(|hint| !proved.contains(hint));
        self.facts = proved.into_iter().collect();
        Ok(())
    }

    /// Looks for an obligation that rises after one of the survey's starts. It can prove nothing.
    ///
    /// Their power-on contents are random, as a simulator's are. Left to choose those, a solver
    /// puts half of a rare sequence there, and its counterexample does not replay.
    ///
    /// With `frame` it looks there alone. Frames may be empty, so that finds what is nearer too, and
    /// spares the proof that each earlier frame is safe.
    fn hunt(&self, frame: Option<usize>, until: Instant) -> Result<Option<Solution>> {
        let mut circuit = self.warm.clone();
        let is_from_visit = circuit.state(self.starts.is_from_visit);
        let obligations = self
            .open_obligations()
            .into_iter()
            .map(|obligation| circuit.and(obligation, is_from_visit));
        let obligations: Word = obligations.collect();
        let only = frame.map_or(String::new(), |frame| format!(" -S {frame} -F {}", frame + 1));
        Ok(match self.yosys.search(&circuit, &obligations, &format!("bmc3{only}"), until)? {
            Reply::Rises { output, frames } => Some(self.solution(output, frames)),
            Reply::AllLow | Reply::LowFor(_) => None,
        })
    }

    /// Tries to decide the open obligations. If one rises, a hunt has `spare` time for a better way.
    fn decide(&self, until: Instant, spare: Duration) -> Result<Option<Solution>> {
        if self.open.is_empty() {
            return Ok(None);
        }
        // A fact is always low, so this changes no obligation. It keeps the search to states that can occur.
        let mut circuit = self.warm.clone();
        let is_hint = |fact: &Signal| {
            self.cut.obligations.iter().all(|obligation| obligation.signal != *fact)
        };
        let breaks = circuit.any(self.facts.iter().copied().filter(is_hint));
        let broke = circuit.state(LOW);
        let is_void = circuit.or(broke, breaks);
        circuit.set_next(broke, is_void);
        let obligations =
            self.open_obligations().into_iter().map(|obligation| circuit.and(obligation, !is_void));
        let obligations: Word = obligations.collect();
        Ok(match self.yosys.search(&circuit, &obligations, "pdr", until)? {
            Reply::AllLow => Some(Solution::Leaves { open: vec![], depth: 0 }),
            Reply::Rises { output, frames } => {
                let is_from_visit = frames[0].get(&self.starts.is_from_visit) == Some(&true);
                let better = if is_from_visit {
                    None
                } else {
                    self.hunt(Some(FIRST_LEAP), Instant::now() + spare)?
                };
                better.or_else(|| Some(self.solution(output, frames)))
            }
            Reply::LowFor(_) => None,
        })
    }

    fn solution(&self, output: usize, frames: Vec<HashMap<Signal, bool>>) -> Solution {
        let witness = witness(self.cut, (&self.survey, &self.starts), self.routes, &frames);
        Solution::Rises { obligation: self.open[output], witness }
    }
}
