//! Proves a miter with no register pairs: the controller first, and then the data a slice at a time.
//!
//! A slice is what one output bit depends on, and stands for all the bits whose logic is the same. Nothing
//! here asks that the design keeps its data as the reference does, or at the same times.

use std::collections::HashMap;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use super::abc::Reply;
use super::solver::{Induction, Solution, Solver};
use super::witness::Witness;
use super::workers;
use lcdcosim_circuit::candidates::{controller, locations};
use lcdcosim_circuit::survey::{Steering, Walk};
use lcdcosim_circuit::words::Word;
use lcdcosim_circuit::{Circuit, LOW, Signal, slice};
use lcdcosim_core::error::Result;
use lcdcosim_core::signal::{Levels, Role};
use lcdcosim_sim::cpu_time::CpuInstant;

/// On a slice these options make PDR several times as fast, since it learns less about the position.
const ENGINE: &str = "pdr -f -i -m";
/// The time that a slice gets in the first round. It grows fourfold after each in which one ran out of it.
const FIRST_TURN: Duration = Duration::from_secs(4);
/// A round ends early once this many more slices have run out of time in it than have been proved.
const PATIENCE: usize = 3;
/// With more registers of data than this in one slice, the design may move its data about.
const NARROW_SLICE: usize = 16;
/// The slices whose counterexample is looked for along the script.
const MOST_HUNTS: usize = 6;

/// Where a slice may start, beside power-on.
#[derive(Clone, Copy, PartialEq)]
enum Start {
    /// At any position. That is quick, but a counterexample may not be real.
    Loose,
    /// In a state that the survey met.
    Visit,
}

impl Solver<'_> {
    /// Decides the obligations one by one until `deadline`.
    pub(super) fn by_slices(&mut self, deadline: CpuInstant) -> Result<Option<Solution>> {
        (self.means.on_progress)("solving the controller");
        self.induct(Induction::Candidates, deadline)?;
        self.induct(Induction::Obligations, deadline - 3 * deadline.left() / 4)?;
        if self.has_wide_slices() {
            (self.means.on_progress)("finding where the data lies");
            self.locate_data(deadline - deadline.left() / 2)?;
        }
        match self.rounds(Start::Loose, deadline)? {
            None => self.rounds(Start::Visit, deadline),
            found => Ok(found),
        }
    }

    /// Tries each open obligation from `start`, with more and more time, until all have an answer.
    fn rounds(&mut self, start: Start, deadline: CpuInstant) -> Result<Option<Solution>> {
        let (mut due, mut turn, mut hunts) = (self.open.clone(), FIRST_TURN, MOST_HUNTS);
        while !due.is_empty() && !deadline.has_passed() {
            let replies = self.solve_slices(&due, start, turn, deadline)?;
            if replies.iter().any(|reply| matches!(reply, Some(Reply::LowFor(_)))) {
                turn *= 4;
            }
            for (obligation, reply) in std::mem::take(&mut due).into_iter().zip(replies) {
                match reply {
                    Some(Reply::AllLow) => self.open.retain(|&open| open != obligation),
                    Some(Reply::LowFor(_)) | None => due.push(obligation),
                    Some(Reply::Rises { frames, .. }) if start == Start::Visit => {
                        return Ok(Some(self.rise(obligation, &frames)));
                    }
                    // So many loose starts have been false that the rest are likely to be.
                    Some(Reply::Rises { .. }) if hunts == 0 => return Ok(None),
                    Some(Reply::Rises { .. }) => {
                        hunts -= 1;
                        if let Some(witness) = self.hunt_along_script(obligation, deadline)? {
                            return Ok(Some(Solution::Rises { obligation, witness }));
                        }
                    }
                }
            }
        }
        Ok(None)
    }

    fn has_wide_slices(&self) -> bool {
        let (cut, obligations) = (self.cut, self.open_obligations());
        let is_wide = |&obligation: &Signal| {
            let cone = cut.circuit.cone([obligation]);
            cut.roles.design_data.iter().filter(|it| cone[it.node()]).count() > NARROW_SLICE
        };
        let sample: Word =
            obligations.iter().copied().step_by(obligations.len() / 16 + 1).collect();
        4 * sample.iter().filter(|it| is_wide(it)).count() > sample.len()
    }

    fn locate_data(&mut self, until: CpuInstant) -> Result<()> {
        let (cut, frames) = (self.cut, self.means.frames);
        let bus: Word = frames.choosers(frames.chip.mask(Role::Data)).collect();
        let steering = cut.steering(frames);
        let steering = &|input| match cut.origins.get(&input) {
            Some(origin) if bus.contains(origin) => Steering::Noise,
            _ => steering(input),
        };
        let walk = Walk {
            circuit: &cut.circuit,
            obligations: &self.open_obligations(),
            roles: &cut.roles,
            steering,
            routes: &self.means.control_words,
            is_late: &|| until.has_passed(),
        };
        self.candidates = locations::guess(&mut self.cold, &walk);
        self.warm = self.cold.clone();
        self.starts = self.survey.add_starts(&mut self.warm);
        self.induct(Induction::Candidates, until)
    }

    /// A circuit, and for each of `obligations` a signal of it that must stay low.
    fn problems(&self, obligations: &[usize], start: Start) -> (Circuit, Word) {
        let (cut, is_exact) = (self.cut, start == Start::Visit);
        let mut circuit = if is_exact { &self.warm } else { &self.cold }.clone();
        if !is_exact {
            let counters = controller::counters(&self.survey, &cut.roles);
            slice::forget_power_on(&mut circuit);
            slice::add_loose_starts(
                &mut circuit,
                (&self.survey, &cut.roles),
                &counters,
                &cut.masks,
            );
        }
        let problem = |&obligation: &usize| {
            let signal = cut.obligations[obligation].signal;
            let facts = slice::bearing_on(&self.cold, &self.cold.cone([signal]), &self.facts);
            let is_live = slice::while_low(&mut circuit, &facts);
            circuit.and(signal, is_live)
        };
        let problems: Word = obligations.iter().map(problem).collect();
        if is_exact {
            return (circuit, problems);
        }
        let mut merged = Circuit::default();
        let problems = slice::merged(&circuit, &self.facts, &problems, &mut merged);
        (merged, problems)
    }

    /// What ABC says of each of `obligations` in `turn`, if it got to it.
    fn solve_slices(
        &self,
        obligations: &[usize],
        start: Start,
        turn: Duration,
        deadline: CpuInstant,
    ) -> Result<Vec<Option<Reply>>> {
        let (cut, (circuit, problems)) = (self.cut, self.problems(obligations, start));
        let (means, all, before) = (self.means, cut.obligations.len(), self.open.len());
        let [proved, late] = [(); 2].map(|()| AtomicUsize::new(0));
        let solve = |&problem: &Signal, until: CpuInstant| {
            let until = until.min(CpuInstant::now() + turn);
            let reply = means.yosys.search(&circuit, &[problem], ENGINE, until)?;
            late.fetch_add(matches!(reply, Reply::LowFor(_)).into(), Relaxed);
            proved.fetch_add(matches!(reply, Reply::AllLow).into(), Relaxed);
            let done = all - before + proved.load(Relaxed);
            (means.on_progress)(&format!("solving the data: {done} of {all} slices are proved"));
            Ok(reply)
        };
        let ends_round = |reply: &Reply| {
            matches!(reply, Reply::Rises { .. })
                || late.load(Relaxed) >= proved.load(Relaxed) + PATIENCE
        };
        workers::solve_each(&problems, means.jobs, deadline, solve, ends_round)
    }

    /// Looks for data that makes an obligation rise while the other pins follow the script, from power-on.
    ///
    /// That is one small problem however long the lines are, so it finds a fault on a rare word.
    fn hunt_along_script(&self, obligation: usize, until: CpuInstant) -> Result<Option<Witness>> {
        let (cut, frames, script) = (self.cut, self.means.frames, self.means.script);
        let bus: Word = frames.choosers(frames.chip.mask(Role::Data)).collect();
        let (steering, mut rng) = (cut.steering(frames), fastrand::Rng::with_seed(0));
        let (mut circuit, mut contents, mut data) =
            (Circuit::default(), HashMap::new(), Vec::new());
        let mut input = |to: &mut Circuit, input: Signal, frame: usize| {
            let origin = cut.origins.get(&input);
            match (bus.iter().position(|pin| Some(pin) == origin), steering(input)) {
                (Some(bit), _) => {
                    data.push((to.input(), frame, bit));
                    data[data.len() - 1].0
                }
                (_, Steering::Control(bit)) => {
                    Signal::constant(frames.control_word(script[frame]) >> bit & 1 == 1)
                }
                (_, Steering::Held(origin)) => {
                    Signal::constant(*contents.entry(origin).or_insert_with(|| rng.bool()))
                }
                (_, Steering::Free | Steering::Noise) => LOW,
            }
        };
        let signal = cut.obligations[obligation].signal;
        let rises = slice::unrolled(&cut.circuit, signal, script.len(), &mut circuit, &mut input);
        if rises == LOW {
            return Ok(None);
        }
        let Reply::Rises { frames: levels, .. } =
            self.means.yosys.search(&circuit, &[rises], "bmc3 -F 2", until)?
        else {
            return Ok(None);
        };
        let mut lead = script.to_vec();
        for (input, frame, bit) in data {
            // The bus is the lowest input.
            let level = levels[1].get(&input) == Some(&true);
            lead[frame].0 = Levels::with_all(lead[frame].0, 1 << bit, level);
        }
        Ok(Some(Witness { contents, lead, frames: vec![] }))
    }
}
