//! A proof of one design from start to end: cases first, then the solver, then its counterexample.

use std::collections::BTreeMap;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::regress::{Directed, Job, Limits, Outcome, Verdict, cross_check};
use lcdcosim_core::chip::{Severity, Spec};
use lcdcosim_core::error::Result;
use lcdcosim_core::interrupt;
use lcdcosim_core::signal::Levels;
use lcdcosim_lockstep::{Case, FoldedCase};
use lcdcosim_netlist::conditions::{Conditions, Search};
use lcdcosim_netlist::machine::Machine;
use lcdcosim_netlist::miter::Side;
use lcdcosim_netlist::names;
use lcdcosim_netlist::prover::{Remainder, Resolution};
use lcdcosim_netlist::reader::Modelled;
use lcdcosim_netlist::witness::Counterexample;
use lcdcosim_netlist::yosys::{Reader, Yosys};
use lcdcosim_prove::{Against, Baseline, Examiner, UNTIED};
use lcdcosim_sim::Rtl;
use lcdcosim_sim::cpu_time::CpuInstant;
use lcdcosim_sim::transcript::SourceView;
use lcdcosim_stimulus::{Legality, default_cases};

/// The register seeds that a counterexample is tried with, since it may need certain contents.
const REGISTER_SEEDS: u32 = 512;
/// The most steps that those may add up to.
const MOST_REPLAYED_STEPS: usize = 4_000_000;
/// Should the solver not decide, this much `--time` is worth the random cases of a whole `verify`.
const FOR_A_WHOLE_RUN: Duration = Duration::from_secs(300);
/// If it does decide, the search for rare conditions gets one part in this many of `--time`, up to this long.
const SHARE_OF_CONDITIONS: u32 = 5;
const FOR_CONDITIONS: Duration = Duration::from_secs(60);
const OUT_OF_TIME: &str = "the time ran out; --time gives more";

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
    /// Older results do not say. They are against the RTL that comes with the product.
    #[serde(default)]
    pub against: Option<Against>,
    /// What was taken for granted.
    pub assumptions: Vec<String>,
    pub proved_ports: Vec<String>,
    pub open_ports: Vec<String>,
    /// For each of those that has a lane for each channel or group, how many lanes are proved.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub partly_proved: BTreeMap<String, LaneCounts>,
    /// The active edges for which the open ports are known to hold.
    pub depth: Option<usize>,
    /// The design's registers that the open ports depend on, and that are in no pair.
    pub registers: Vec<String>,
    /// Why it is undecided.
    pub reason: Option<String>,
    /// What read the sources, and the version of Yosys that it is part of. Older results have neither.
    #[serde(default)]
    pub reader: Option<Reader>,
    #[serde(default)]
    pub yosys: Option<String>,
    /// How that reading was put to the test, if the solver proved it.
    #[serde(default)]
    pub conditions: Option<ConditionCounts>,
}

/// How much of an open port is proved.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct LaneCounts {
    pub proved: usize,
    pub total: usize,
    /// The first lane that is not proved, as a failure would name it.
    pub first_open: String,
}

/// How many of a design's conditions were seen both true and false in the simulator.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct ConditionCounts {
    pub total: usize,
    /// Those that the first cases did not take both ways, and those of them that the solver's cases did.
    pub untaken: usize,
    pub reached: usize,
    /// The `file:line` of each of the rest.
    pub unreached: Vec<String>,
}

/// An attempt to prove one design.
pub(crate) struct Proof<'a> {
    pub yosys: &'a Yosys,
    pub rtl: &'a Rtl,
    /// The build of `rtl`, and the cases that it must pass first.
    pub job: &'a Job,
    pub limits: Limits,
    /// Processor time, for each of the jobs in `limits`.
    pub time: Duration,
    /// Is told what the attempt turns to next.
    pub on_stage: &'a (dyn Fn(&str) + Sync),
}

/// Why a design is not proved.
enum Obstacle {
    Fails(Box<Outcome>),
    Doubt(String),
    OutOfTime(Remainder),
}

impl Conclusion {
    /// Notes how far the solver came.
    fn leave_open(&mut self, chip: &Spec, Remainder { ports, depth, registers }: Remainder) {
        let is_open = |name: &String| ports.keys().any(|&port| chip.outputs[port].name == name);
        (self.open_ports, self.proved_ports) =
            std::mem::take(&mut self.open_ports).into_iter().partition(is_open);
        for (port, open) in ports.iter().map(|(&port, open)| (&chip.outputs[port], open)) {
            let first = open.first().and_then(|&lane| chip.lane_name(port, lane));
            let (proved, total) = (port.lanes - open.len(), port.lanes);
            let counts = first.map(|first_open| LaneCounts { proved, total, first_open });
            self.partly_proved.extend(counts.map(|counts| (port.name.into(), counts)));
        }
        self.depth = Some(depth);
        self.registers = names::folded(registers.iter().map(String::as_str));
    }
}

impl Proof<'_> {
    /// The conclusion, with the cases that were run. If it is a failure, they hold that.
    pub fn run(&self) -> Result<(Conclusion, Outcome)> {
        let chip = self.job.design.chip();
        let compared = lcdcosim_prove::port_names(chip).into_iter().map(String::from);
        let mut conclusion = Conclusion {
            verdict: ProofVerdict::Failed,
            against: Some(Against::of(chip)),
            partly_proved: BTreeMap::new(),
            assumptions: lcdcosim_prove::in_words(
                chip,
                self.job.scope,
                self.job.design.hookup().stepping,
            ),
            proved_ports: vec![],
            open_ports: compared
                .filter(|port| !self.job.design.not_compared().contains(port))
                .collect(),
            depth: None,
            registers: vec![],
            reason: None,
            conditions: None,
            reader: Some(self.yosys.reader),
            yosys: Some(self.yosys.version().into()),
        };
        (self.on_stage)("simulating");
        let outcome = self.simulate(self.job)?;
        if outcome.verdict() == Verdict::Failed {
            return Ok((conclusion, outcome));
        }
        let deadline = CpuInstant::now() + self.time.min(Duration::from_secs(u32::MAX.into()));
        let doubt = self.job.design.translation().and_then(|it| it.doubt()).map(Obstacle::Doubt);
        let Some(obstacle) = self.solve(&mut conclusion, deadline)?.or(doubt) else {
            conclusion.proved_ports = std::mem::take(&mut conclusion.open_ports);
            return Ok((Conclusion { verdict: ProofVerdict::Proved, ..conclusion }, outcome));
        };
        let (reason, remainder) = match obstacle {
            Obstacle::Fails(outcome) => return Ok((conclusion, *outcome)),
            Obstacle::Doubt(reason) => (reason, None),
            Obstacle::OutOfTime(remainder) => (OUT_OF_TIME.into(), Some(remainder)),
        };

        // Stimulus goes much deeper than a solver can, so it may yet find a fault behind a counter.
        (self.on_stage)("simulating more");
        let share = self.time.div_duration_f64(FOR_A_WHOLE_RUN).min(1.0);
        let random_cases =
            self.job.random_cases.max((default_cases(chip, 1) as f64 * share) as u64);
        let outcome = self.simulate(&Job { random_cases, ..self.job.clone() })?;
        if outcome.verdict() == Verdict::Failed {
            return Ok((conclusion, outcome));
        }
        remainder.into_iter().for_each(|remainder| conclusion.leave_open(chip, remainder));
        Ok((
            Conclusion { verdict: ProofVerdict::Undecided, reason: Some(reason), ..conclusion },
            outcome,
        ))
    }

    fn simulate(&self, job: &Job) -> Result<Outcome> {
        let outcome = cross_check::run(job, Limits { time: None, ..self.limits }, &mut |_| {})?;
        interrupt::check().map(|()| outcome)
    }

    /// Proves the design as the simulator reads it, and as synthesis does if that differs.
    fn solve(&self, conclusion: &mut Conclusion, deadline: CpuInstant) -> Result<Option<Obstacle>> {
        (self.on_stage)("reading the design");
        let chip = self.job.design.chip();
        let mut reader = self.yosys.clone();
        reader.deadline = Some(deadline);
        let models = reader.models(chip, self.rtl, &lcdcosim_prove::port_names(chip));
        let is_read = models.as_ref().is_ok_and(|all| all.iter().all(|it| it.machine.is_ok()));
        if !is_read && deadline.has_passed() && !interrupt::requested() {
            let reason = "the time ran out while Yosys read the design; --time gives more";
            return Ok(Some(Obstacle::Doubt(reason.into())));
        }
        let (models, mut examiner) = (models?, Examiner::new(self.yosys, chip, self.job.scope));
        (examiner.jobs, examiner.on_progress) = (self.limits.workers, self.on_stage);
        let has_two_views = models.len() > 1;
        let (baseline, mut of_simulator) = (examiner.baseline()?, None);
        for Modelled { view, machine, conditions, premises } in models {
            of_simulator = of_simulator.or(conditions.filter(|_| view == SourceView::Simulator));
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

            (self.on_stage)("pairing registers");
            let miter = examiner.miter(&baseline, Side { machine: &machine, tied: &UNTIED });
            return match examiner.examine(&miter, examiner.pairs(&miter), deadline)? {
                Resolution::Proved => continue,
                Resolution::Differs(found) => self.replay(found, view).map(Some),
                Resolution::Restless => {
                    doubt("its latches or derived clocks can go on changing within a step".into())
                }
                Resolution::Open(_) if has_two_views && view == SourceView::Simulator => {
                    doubt(OUT_OF_TIME.into())
                }
                Resolution::Open(remainder) => Ok(Some(Obstacle::OutOfTime(remainder))),
            };
        }
        let Some(conditions) = of_simulator else { return Ok(None) };
        self.try_conditions(&examiner, &baseline, &conditions, conclusion)
    }

    /// Tests the reading that was proved, by simulating a case for each condition that is still untaken.
    fn try_conditions(
        &self,
        examiner: &Examiner,
        baseline: &Baseline,
        conditions: &Conditions,
        conclusion: &mut Conclusion,
    ) -> Result<Option<Obstacle>> {
        (self.on_stage)("trying rare conditions");
        let deadline = CpuInstant::now() + (self.time / SHARE_OF_CONDITIONS).min(FOR_CONDITIONS);
        let generator = self.job.generator();
        let test_cases =
            (0..self.job.cases()).filter_map(|case| self.job.test_case(&generator, case).ok());
        let mut first_cases = test_cases.filter(|case| case.cascade == 1).map(|case| case.stimulus);
        let Search { conditions: total, untaken, unreached, cases } =
            examiner.search_conditions(baseline, conditions, &mut first_cases, deadline)?;
        let reached = untaken - unreached.len();
        conclusion.conditions = Some(ConditionCounts { total, untaken, reached, unreached });

        let cases = cases.into_iter().map(|steps| self.case_of(steps));
        let cases = cases.filter(|case| self.broken_rule(case).is_none());
        let job = self.job_of("the solver, for a rare condition", cases)?;
        cross_check::first_cases(&job, self.limits)?;
        let outcome = self.simulate(&job)?;
        Ok((outcome.verdict() == Verdict::Failed).then(|| Obstacle::Fails(Box::new(outcome))))
    }

    fn case_of(&self, steps: Vec<Levels>) -> FoldedCase {
        let chip = self.job.design.chip();
        FoldedCase::from(&Case::new(chip, 1, 0, lcdcosim_prove::with_pauses(chip, steps)))
    }

    /// A rule that `case` breaks, and that puts it out of the proof's scope.
    fn broken_rule(&self, case: &FoldedCase) -> Option<&'static str> {
        let is_legal = self.job.scope.legality == Legality::Legal;
        let broken = case.broken_rules().into_iter().find(|rule| {
            rule.leaves_behaviour_undefined() || is_legal && rule.severity == Severity::Error
        });
        broken.map(|rule| rule.name)
    }

    /// A job of `cases` and no others.
    fn job_of(&self, origin: &str, cases: impl Iterator<Item = FoldedCase>) -> Result<Job> {
        let directed = cases.map(|case| Directed::new(origin.into(), case, &self.job.design));
        let directed = directed.collect::<Result<_>>()?;
        Ok(Job { directed, random_cases: 0, ..self.job.clone() })
    }

    /// Runs the solver's counterexample against the model, and shrinks it if it fails.
    fn replay(&self, found: Counterexample, view: SourceView) -> Result<Obstacle> {
        (self.on_stage)("replaying");
        let case = self.case_of(found.steps.clone());
        if let Some(rule) = self.broken_rule(&case) {
            let reason = format!("the solver's counterexample breaks the rule `{rule}`");
            return Ok(Obstacle::Doubt(reason));
        }
        let seeds =
            (0..REGISTER_SEEDS).take(1 + MOST_REPLAYED_STEPS / case.steps.length() as usize);
        let cases = seeds.map(|register_seed| FoldedCase { register_seed, ..case.clone() });
        let outcome = self.simulate(&self.job_of("the solver", cases)?)?;
        Ok(match (outcome.verdict(), view) {
            (Verdict::Failed, _) => Obstacle::Fails(Box::new(outcome)),
            (_, SourceView::Synthesis) => Obstacle::Doubt(
                "with SYNTHESIS defined the design has a counterexample, which the simulated design \
                 passes; -D SYNTHESIS may show it".into(),
            ),
            (_, SourceView::Simulator) => Obstacle::Doubt(self.unreplayed(&found)),
        })
    }

    /// Why a counterexample may pass in simulation, and where the two part.
    fn unreplayed(&self, Counterexample { steps, port, bit, register }: &Counterexample) -> String {
        let chip = self.job.design.chip();
        let port = &chip.outputs[*port];
        let channel = chip.lane_name(port, bit / port.lane_bits).map(|name| format!(" at {name}"));
        let output = format!("`{}`{}", port.name, channel.unwrap_or_default());
        let signal = match register {
            Some(register) => format!("the register `{register}`, and then {output}"),
            None => output,
        };
        let reader = if self.yosys.reader == Reader::Slang { "slang" } else { "Yosys" };
        format!(
            "the solver has a counterexample of {} steps that does not fail in simulation. {reader} \
             and Verilator may read the source differently: the first signal that differs is \
             {signal}. It may also need an x, such as a read past the end of an array, or a race, or \
             rare power-on contents; `verify --simulator icarus` shows x's",
            steps.len()
        )
    }
}

/// Adds what the design itself asks a proof to take for granted.
fn note_what_is_given(machine: &Machine, premises: Vec<String>, assumptions: &mut Vec<String>) {
    let names = names::folded(machine.initialised());
    let initial = (!names.is_empty()).then(|| format!("initial values hold: {}", names.join(", ")));
    for given in SEMANTICS.map(String::from).into_iter().chain(premises).chain(initial) {
        assumptions.extend((!assumptions.contains(&given)).then_some(given));
    }
}
