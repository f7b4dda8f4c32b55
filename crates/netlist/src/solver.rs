//! Decides the proof obligations of one cut miter, with the cheapest means first.

use std::collections::HashMap;
use std::time::Duration;

use super::abc::Reply;
use super::cut::Cut;
use super::frames::Framing;
use super::routes::FrameRequest;
use super::witness::Witness;
use super::yosys::Yosys;
use lcdcosim_circuit::candidates::{controller, relations};
use lcdcosim_circuit::slice;
use lcdcosim_circuit::survey::{Starts, StateSurvey, Walk};
use lcdcosim_circuit::words::Word;
use lcdcosim_circuit::{Circuit, Signal};
use lcdcosim_core::error::Result;
use lcdcosim_sim::cpu_time::CpuInstant;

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
pub(super) enum Induction {
    Candidates,
    Obligations,
    /// Both, and that any two gates are equal which seem so.
    Everything,
}

/// What every attempt on one miter has to work with.
pub(super) struct Means<'a> {
    pub yosys: &'a Yosys,
    pub frames: &'a Framing,
    pub routes: &'a [Vec<FrameRequest>],
    /// The control word of each frame of each route.
    pub control_words: Vec<Vec<u64>>,
    /// A few whole lines in each direction, from power-on.
    pub script: &'a [FrameRequest],
    pub jobs: usize,
    pub on_progress: &'a (dyn Fn(&str) + Sync),
}

pub(super) struct Solver<'a> {
    pub means: &'a Means<'a>,
    pub cut: &'a Cut,
    pub survey: StateSurvey,
    /// The cut's circuit with the candidates, and again with the survey's starts as well.
    pub cold: Circuit,
    pub warm: Circuit,
    pub starts: Starts,
    pub open: Vec<usize>,
    pub candidates: Word,
    /// More candidates, for when those do not do.
    reserve: Word,
    /// The candidates and obligations that are proved.
    pub facts: Word,
}

/// How the obligations of a cut are given to ABC.
#[derive(Clone, Copy)]
pub(super) enum Method {
    Together,
    BySlices,
}

pub(super) fn solve(
    means: &Means,
    cut: &Cut,
    method: Method,
    deadline: CpuInstant,
) -> Result<Solution> {
    if cut.obligations.is_empty() {
        return Ok(Solution::Leaves { open: vec![], depth: 0 });
    }
    let obligations: Word = cut.obligations.iter().map(|obligation| obligation.signal).collect();
    let survey =
        survey(cut, (&cut.circuit, &obligations), means.frames, &means.control_words, deadline);
    if let Some((obligation, way)) = survey.risen {
        let witness = Witness::along(way, &survey, means.routes);
        return Ok(Solution::Rises { obligation, witness });
    }
    let mut cold = cut.circuit.clone();
    let [mut candidates, mut reserve] = relations::guess(&mut cold, &survey, &cut.roles);
    candidates.extend(cut.obligations_at_rest(&mut cold));
    if !cut.roles.position.is_empty() {
        reserve.append(&mut candidates);
        candidates = controller::guess(&mut cold, &survey, &cut.roles, &obligations);
    } else if cut.unpaired_registers(&obligations).is_empty() {
        // Where the two designs share every register, as a mutant's do, candidates seldom matter.
        reserve.append(&mut candidates);
    }
    let mut warm = cold.clone();
    let (starts, open) = (survey.add_starts(&mut warm), (0..obligations.len()).collect());
    let mut solver =
        Solver { means, cut, survey, cold, warm, starts, open, candidates, reserve, facts: vec![] };
    // Some time is kept back, to say how deep the obligations hold.
    let last_call = deadline - deadline.left() / 8;
    let solution = match method {
        Method::Together => solver.together(last_call)?,
        Method::BySlices => solver.by_slices(last_call)?,
    };
    let for_depth = (deadline.left() / 4).max(deadline.left().min(FIRST_TURN));
    solution.map_or_else(|| solver.with_depth(CpuInstant::now() + for_depth), Ok)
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
    deadline: CpuInstant,
) -> StateSurvey {
    let (steering, is_late) = (&cut.steering(frames), &|| deadline.has_passed());
    StateSurvey::new(&Walk { circuit, obligations, roles: &cut.roles, steering, routes, is_late })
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
    fn together(&mut self, last_call: CpuInstant) -> Result<Option<Solution>> {
        (self.means.on_progress)("solving");
        let within = |time: Duration| last_call.min(CpuInstant::now() + time);
        self.lean_on_candidates(last_call)?;
        if let Some(solution) = self.look_at_power_on(within(FIRST_TURN))? {
            return Ok(Some(solution));
        }
        let (mut turn, mut leap) = (FIRST_TURN, FIRST_LEAP);
        while !self.open.is_empty() && !last_call.has_passed() {
            for (frame, time) in [(None, turn / 2), (Some(leap), 4 * turn)] {
                if let Some(solution) = self.hunt(frame, within(time))? {
                    return Ok(Some(solution));
                }
            }
            if !self.reserve.is_empty() {
                self.candidates.append(&mut self.reserve);
                self.lean_on_candidates(last_call)?;
            }
            let spare = last_call.left() / 4;
            if let Some(solution) = self.decide(within(turn), spare.min(8 * turn))? {
                return Ok(Some(solution));
            }
            self.induct(Induction::Everything, within(2 * turn))?;
            (turn, leap) = (3 * turn, 2 * leap);
        }
        Ok(None)
    }

    /// The open obligations, with the number of frames from power-on for which they stay low.
    fn with_depth(self, deadline: CpuInstant) -> Result<Solution> {
        if self.open.is_empty() {
            return Ok(Solution::Leaves { open: vec![], depth: 0 });
        }
        Ok(
            match self.means.yosys.search(&self.cold, &self.open_obligations(), "bmc3", deadline)? {
                Reply::Rises { output, frames } => self.solution(output, frames),
                Reply::LowFor(depth) => Solution::Leaves { open: self.open, depth },
                Reply::AllLow => Solution::Leaves { open: vec![], depth: 0 },
            },
        )
    }

    /// The candidates come first, as a circuit of their own is small and they need many rounds.
    fn lean_on_candidates(&mut self, last_call: CpuInstant) -> Result<()> {
        let most_of_the_time = || last_call - last_call.left() / 3;
        let known = self.facts.len();
        self.induct(Induction::Candidates, most_of_the_time())?;
        if known == 0 || self.facts.len() > known {
            self.induct(Induction::Obligations, most_of_the_time())?;
        }
        Ok(())
    }

    /// Looks for an obligation that rises in frame 0. A hunt misses a reset that is wrong for rare levels
    /// of the pins, since it starts from states that the survey has met.
    fn look_at_power_on(&self, until: CpuInstant) -> Result<Option<Solution>> {
        if self.open.is_empty() {
            return Ok(None);
        }
        Ok(
            match self.means.yosys.search(
                &self.cold,
                &self.open_obligations(),
                "bmc3 -F 2",
                until,
            )? {
                Reply::Rises { output, frames } => Some(self.solution(output, frames)),
                Reply::AllLow | Reply::LowFor(_) => None,
            },
        )
    }

    /// Whether a fact is a candidate, and not an obligation.
    fn is_candidate(&self, fact: Signal) -> bool {
        self.cut.obligations.iter().all(|obligation| obligation.signal != fact)
    }

    pub fn open_obligations(&self) -> Word {
        self.open.iter().map(|&obligation| self.cut.obligations[obligation].signal).collect()
    }

    /// Keeps what holds by induction, given the facts.
    pub fn induct(&mut self, over: Induction, until: CpuInstant) -> Result<()> {
        let (circuit, script, new) = match over {
            Induction::Candidates => (&self.cold, OUTPUTS_ALONE, self.candidates.clone()),
            Induction::Obligations => (&self.cold, OUTPUTS_ALONE, self.open_obligations()),
            Induction::Everything => {
                (&self.warm, "scorr", [self.open_obligations(), self.candidates.clone()].concat())
            }
        };
        if new.is_empty() || self.open.is_empty() {
            return Ok(());
        }
        let candidates = [new, self.facts.clone()].concat();
        let are_low = self.means.yosys.induct(circuit, &candidates, script, until)?;
        let proved = candidates.iter().zip(are_low).filter(|&(_, is_low)| is_low);
        let proved: std::collections::BTreeSet<_> =
            proved.map(|(&signal, _)| signal).chain(self.facts.iter().copied()).collect();
        self.open.retain(|&obligation| !proved.contains(&self.cut.obligations[obligation].signal));
        self.candidates.retain(|candidate| !proved.contains(candidate));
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
    fn hunt(&self, frame: Option<usize>, until: CpuInstant) -> Result<Option<Solution>> {
        let mut circuit = self.warm.clone();
        let is_from_visit = circuit.state(self.starts.is_from_visit);
        let obligations = self
            .open_obligations()
            .into_iter()
            .map(|obligation| circuit.and(obligation, is_from_visit));
        let obligations: Word = obligations.collect();
        let only = frame.map_or(String::new(), |frame| format!(" -S {frame} -F {}", frame + 1));
        Ok(
            match self.means.yosys.search(&circuit, &obligations, &format!("bmc3{only}"), until)? {
                Reply::Rises { output, frames } => Some(self.solution(output, frames)),
                Reply::AllLow | Reply::LowFor(_) => None,
            },
        )
    }

    /// Tries to decide the open obligations. If one rises, a hunt has `spare` time for a better way.
    fn decide(&self, until: CpuInstant, spare: Duration) -> Result<Option<Solution>> {
        if self.open.is_empty() {
            return Ok(None);
        }
        let mut circuit = self.warm.clone();
        let candidates: Word =
            self.facts.iter().copied().filter(|&it| self.is_candidate(it)).collect();
        let is_live = slice::while_low(&mut circuit, &candidates);
        let obligations =
            self.open_obligations().into_iter().map(|obligation| circuit.and(obligation, is_live));
        let obligations: Word = obligations.collect();
        Ok(match self.means.yosys.search(&circuit, &obligations, "pdr", until)? {
            Reply::AllLow => Some(Solution::Leaves { open: vec![], depth: 0 }),
            Reply::Rises { output, frames } => {
                let is_from_visit = frames[0].get(&self.starts.is_from_visit) == Some(&true);
                let better = if is_from_visit {
                    None
                } else {
                    self.hunt(Some(FIRST_LEAP), CpuInstant::now() + spare)?
                };
                better.or_else(|| Some(self.solution(output, frames)))
            }
            Reply::LowFor(_) => None,
        })
    }

    /// ABC's counterexample for one of the open obligations, by its place among them.
    fn solution(&self, output: usize, frames: Vec<HashMap<Signal, bool>>) -> Solution {
        self.rise(self.open[output], &frames)
    }

    pub fn rise(&self, obligation: usize, frames: &[HashMap<Signal, bool>]) -> Solution {
        let witness = witness(self.cut, (&self.survey, &self.starts), self.means.routes, frames);
        Solution::Rises { obligation, witness }
    }
}
