//! A proof of one design from start to end: cases first, then the solver, then its counterexample.

use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::{Directed, Job, Limits, Outcome, Verdict, pool};
use crate::chip::Severity;
use crate::error::Result;
use crate::interrupt;
use crate::lockstep::{Case, FoldedCase};
use crate::netlist::machine::Machine;
use crate::netlist::miter::Side;
use crate::netlist::prover::{Remainder, Resolution};
use crate::netlist::reader::Modelled;
use crate::netlist::yosys::{Reader, Yosys};
use crate::prove::{self, Examiner, UNTIED};
use crate::signal::Levels;
use crate::sim::Rtl;
use crate::sim::transcript::SourceView;
use crate::stimulus::{Legality, default_cases};

/// The register seeds that a counterexample is tried with, since it may need certain contents.
const REGISTER_SEEDS: u32 = 512;
/// The most steps that those may add up to.
const MOST_REPLAYED_STEPS: usize = 4_000_000;
/// One part in this many of the time is kept for more random cases, should the solver not decide.
const SHARE_OF_CASES: u32 = 5;

/// How every design is modelled, where a simulator or the silicon may do otherwise.
const SEMANTICS: [&str; 2] = [
    "every signal is 0 or 1, delays take no time, and logic settles with no glitch",
    "at an edge, each block reads the values from before it, even those that another sets with `=`",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum ProofVerdict {
    Proved,
    Undecided,
    Failed,
}

/// What a proof came to, apart from any failing case.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Conclusion {
    pub verdict: ProofVerdict,
    /// What was taken for granted.
    pub assumptions: Vec<String>,
    pub proved_ports: Vec<String>,
    pub open_ports: Vec<String>,
    /// The active edges for which the open ports are known to hold.
    pub depth: Option<usize>,
    /// The design's registers that the open ports depend on, and that match none of the bundled RTL's.
    pub registers: Vec<String>,
    /// Why it is undecided.
    pub reason: Option<String>,
    /// What read the sources, and the version of Yosys that it is part of. Older results have neither.
    #[serde(default)]
    pub reader: Option<Reader>,
    #[serde(default)]
    pub yosys: Option<String>,
}

/// An attempt to prove one design.
pub(crate) struct Proof<'a> {
    pub yosys: &'a Yosys,
    pub rtl: &'a Rtl,
    /// The build of `rtl`, and the cases that it must pass first.
    pub job: &'a Job,
    pub limits: Limits,
    pub time: Duration,
    /// Is told what the attempt turns to next.
    pub on_stage: &'a dyn Fn(&str),
}

/// Why a design is not proved.
enum Obstacle {
    Fails(Box<Outcome>),
    Doubt(String),
    OutOfTime(Remainder),
}

impl Proof<'_> {
    /// The conclusion, with the cases that were run. If it is a failure, they hold that.
    pub fn run(&self) -> Result<(Conclusion, Outcome)> {
        let started = Instant::now();
        let chip = self.job.design.chip();
        let compared = prove::port_names(chip).into_iter().map(String::from);
        let mut conclusion = Conclusion {
            verdict: ProofVerdict::Failed,
            assumptions: prove::in_words(chip, self.job.scope, self.job.design.hookup().stepping),
            proved_ports: vec![],
            open_ports: compared
                .filter(|port| !self.job.design.not_compared().contains(port))
                .collect(),
            depth: None,
            registers: vec![],
            reason: None,
            reader: Some(self.yosys.reader),
            yosys: Some(self.yosys.version().into()),
        };
        (self.on_stage)("simulating");
        let outcome = self.simulate(self.job, None)?;
        if outcome.verdict() == Verdict::Failed {
            return Ok((conclusion, outcome));
        }
        let for_cases = self.time / SHARE_OF_CASES;
        let deadline = started + (self.time - for_cases).min(Duration::from_secs(u32::MAX.into()));
        let Some(obstacle) = self.solve(&mut conclusion, deadline)? else {
            conclusion.proved_ports = std::mem::take(&mut conclusion.open_ports);
            return Ok((Conclusion { verdict: ProofVerdict::Proved, ..conclusion }, outcome));
        };
        let (reason, remainder) = match obstacle {
            Obstacle::Fails(outcome) => return Ok((conclusion, *outcome)),
            Obstacle::Doubt(reason) => (reason, None),
            Obstacle::OutOfTime(remainder) => {
                ("the time ran out; --time gives more".into(), Some(remainder))
            }
        };

        // Stimulus goes much deeper than a solver can, so it may yet find a fault behind a counter.
        (self.on_stage)("simulating more");
        let random_cases = self.job.random_cases.max(default_cases(chip, 1));
        let outcome = self.simulate(&Job { random_cases, ..self.job.clone() }, Some(for_cases))?;
        if outcome.verdict() == Verdict::Failed {
            return Ok((conclusion, outcome));
        }
        if let Some(Remainder { ports, depth, registers }) = remainder {
            let is_open = |name: &String| ports.iter().any(|&port| chip.outputs[port].name == name);
            (conclusion.open_ports, conclusion.proved_ports) =
                conclusion.open_ports.into_iter().partition(is_open);
            (conclusion.depth, conclusion.registers) =
                (Some(depth), registers.into_iter().collect());
        }
        Ok((
            Conclusion { verdict: ProofVerdict::Undecided, reason: Some(reason), ..conclusion },
            outcome,
        ))
    }

    fn simulate(&self, job: &Job, time: Option<Duration>) -> Result<Outcome> {
        let outcome = pool::run(job, Limits { time, ..self.limits }, &mut |_| {})?;
        interrupt::check().map(|()| outcome)
    }

    /// Proves the design as the simulator reads it, and as synthesis does if that differs.
    fn solve(&self, conclusion: &mut Conclusion, deadline: Instant) -> Result<Option<Obstacle>> {
        (self.on_stage)("reading the design");
        let chip = self.job.design.chip();
        let models = self.yosys.models(chip, self.rtl, &prove::port_names(chip))?;
        let (examiner, has_two_views) =
            (Examiner::new(self.yosys, chip, self.job.scope), models.len() > 1);
        let baseline = examiner.baseline()?;
        for Modelled { view, machine, premises } in models {
            let doubt = |reason: String| {
                Ok(Some(Obstacle::Doubt(match (view, has_two_views) {
                    (SourceView::Synthesis, _) => format!("with SYNTHESIS defined, {reason}"),
                    (_, true) => {
                        format!("{reason}; -D SYNTHESIS proves the design as synthesis reads it")
                    }
                    (_, false) => reason,
                })))
            };
            let machine = match machine {
                Ok(machine) => machine,
                Err(reason) => return doubt(reason),
            };
            if let Some(port) = conclusion.open_ports.iter().find(|port| !machine.has_output(port))
            {
                // A port that only shows inner state may well be hidden from synthesis.
                if view == SourceView::Simulator {
                    return doubt(format!(
                        "Yosys finds nothing behind `{port}`, which the simulator compares"
                    ));
                }
            }
            note_what_is_given(&machine, premises, &mut conclusion.assumptions);

            (self.on_stage)("solving");
            let miter = examiner.miter(&baseline, Side { machine: &machine, tied: &UNTIED });
            return match examiner.examine(&miter, examiner.pairs(&miter), deadline)? {
                Resolution::Proved => continue,
                Resolution::Differs(steps) => self.replay(steps, view).map(Some),
                Resolution::Restless => {
                    doubt("its latches or derived clocks can go on changing within a step".into())
                }
                Resolution::Open(_) if has_two_views && view == SourceView::Simulator => {
                    doubt("the time ran out; --time gives more".into())
                }
                Resolution::Open(remainder) => Ok(Some(Obstacle::OutOfTime(remainder))),
            };
        }
        Ok(None)
    }

    /// Runs the solver's counterexample against the model, and shrinks it if it fails.
    fn replay(&self, steps: Vec<Levels>, view: SourceView) -> Result<Obstacle> {
        (self.on_stage)("replaying");
        let (design, is_legal) = (&self.job.design, self.job.scope.legality == Legality::Legal);
        let case = FoldedCase::from(&Case::new(
            design.chip(),
            1,
            0,
            prove::with_pauses(design.chip(), steps),
        ));
        let broken = case.broken_rules().into_iter().find(|rule| {
            rule.leaves_behaviour_undefined() || is_legal && rule.severity == Severity::Error
        });
        if let Some(rule) = broken {
            return Ok(Obstacle::Doubt(format!(
                "the solver's counterexample breaks the rule `{}`",
                rule.name
            )));
        }
        let seeds =
            (0..REGISTER_SEEDS).take(1 + MOST_REPLAYED_STEPS / case.steps.length() as usize);
        let with_seed = |register_seed| {
            Directed::new("the solver".into(), FoldedCase { register_seed, ..case.clone() }, design)
        };
        let job = Job {
            directed: seeds.map(with_seed).collect::<Result<_>>()?,
            random_cases: 0,
            ..self.job.clone()
        };
        let outcome = self.simulate(&job, None)?;
        Ok(match (outcome.verdict(), view) {
            (Verdict::Failed, _) => Obstacle::Fails(Box::new(outcome)),
            (_, SourceView::Synthesis) => Obstacle::Doubt(
                "with SYNTHESIS defined the design has a counterexample, which the simulated design \
                 passes; -D SYNTHESIS may show it".into(),
            ),
            (_, SourceView::Simulator) => Obstacle::Doubt(
                "the solver has a counterexample that does not fail in simulation; it may need an x, a \
                 race, or rare power-on contents of a register that has no reset".into(),
            ),
        })
    }
}

/// Adds what the design itself asks a proof to take for granted.
fn note_what_is_given(machine: &Machine, premises: Vec<String>, assumptions: &mut Vec<String>) {
    let names: std::collections::BTreeSet<_> = machine.initialised().collect();
    let initial = (!names.is_empty())
        .then(|| format!("initial values hold: {}", Vec::from_iter(names).join(", ")));
    for given in SEMANTICS.map(String::from).into_iter().chain(premises).chain(initial) {
        assumptions.extend((!assumptions.contains(&given)).then_some(given));
    }
}
