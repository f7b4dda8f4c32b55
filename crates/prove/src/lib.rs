//! What is proved of a chip's design: that it follows the golden model, under the chip's rules.
//!
//! This crate is a part of `lcdcosim`. Depend on that: only what it exports is stable.

#![allow(missing_docs, reason = "only the command uses this crate")]

mod assumptions;
#[cfg(test)]
mod fault_tests;
#[cfg(test)]
mod model_tests;
#[cfg(test)]
mod reading_tests;
mod scripts;
#[cfg(test)]
mod silicon_tests;

use serde::{Deserialize, Serialize};

use assumptions::{Assumptions, probes};
pub use assumptions::{in_words, with_pauses};

use lcdcosim_circuit::survey::LANES;
use lcdcosim_core::chip::{Family, Spec};
use lcdcosim_core::error::{Error, Result};
use lcdcosim_netlist::conditions::{Conditions, Search, Searcher};
use lcdcosim_netlist::frames::Unconstrained;
use lcdcosim_netlist::golden;
use lcdcosim_netlist::machine::{Machine, PinWords};
use lcdcosim_netlist::miter::{InitialState, Miter, RegisterPair, Side};
use lcdcosim_netlist::prover::{Prover, Resolution};
use lcdcosim_netlist::routes::{self, FrameRequest};
use lcdcosim_netlist::yosys::Yosys;
use lcdcosim_sim::Rtl;
use lcdcosim_sim::cpu_time::CpuInstant;
use lcdcosim_stimulus::{Legality, Scope, Stimulus};

/// What a case does after this many active edges is not looked at, when conditions are counted.
const MOST_FRAMES_OF_A_CASE: usize = 4000;

/// No input is tied.
pub static UNTIED: PinWords = PinWords::new();

/// The names of a chip's outputs.
pub fn port_names(chip: &Spec) -> Vec<&'static str> {
    chip.outputs.iter().map(|output| output.name).collect()
}

/// The prover, set up for one chip and one scope.
pub struct Examiner<'a> {
    yosys: &'a Yosys,
    chip: &'static Spec,
    scope: Scope,
    routes: Vec<Vec<FrameRequest>>,
    /// The solvers that may run at once.
    pub jobs: usize,
    /// Is told what a proof is at.
    pub on_progress: &'a (dyn Fn(&str) + Sync),
}

/// What a design is compared with: the golden model as gates or, for a family that has none, the bundled RTL.
pub struct Baseline(Machine);

/// What a proof compares a design with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Against {
    Model,
    BundledRtl,
    ReferenceRtl,
}

impl Against {
    pub fn of(chip: &Spec) -> Self {
        match chip.family() {
            Family::Token(_) => Self::Model,
            Family::Shift(_) => Self::ReferenceRtl,
            Family::Tp6410 => Self::BundledRtl,
        }
    }

    pub fn in_words(self) -> &'static str {
        match self {
            Self::Model => "the golden model",
            Self::BundledRtl => "the bundled RTL",
            Self::ReferenceRtl => "the reference RTL",
        }
    }
}

impl<'a> Examiner<'a> {
    pub fn new(yosys: &'a Yosys, chip: &'static Spec, scope: Scope) -> Self {
        Self {
            yosys,
            chip,
            scope,
            routes: scripts::routes(chip, scope),
            jobs: 1,
            on_progress: &|_| {},
        }
    }

    pub fn baseline(&self) -> Result<Baseline> {
        if let Family::Token(description) = self.chip.family() {
            return Ok(Baseline(golden::token_machine(self.chip, description)));
        }
        let (ports, inner) = (port_names(self.chip), probes(self.chip));
        let wanted: Vec<_> = ports.into_iter().chain(inner.iter().map(String::as_str)).collect();
        let unfit =
            |why| Error::Tool(format!("the bundled RTL cannot be the baseline of a proof: {why}"));
        let machine = self
            .yosys
            .models(self.chip, &Rtl::bundled(self.chip)?, &wanted)?
            .remove(0)
            .machine
            .map_err(unfit)?;
        match wanted.iter().find(|name| !machine.has_output(name)) {
            Some(name) => Err(unfit(format!("it has no `{name}`"))),
            None => Ok(Baseline(machine)),
        }
    }

    /// `design` beside the baseline, each with its own power-on contents, under the scope's rules.
    pub fn miter<'m>(&self, baseline: &'m Baseline, design: Side<'m>) -> Miter<'m> {
        // Under the rules, data need not outlast a later pulse of `por_n`. So that pulse is a power-on
        // from some contents, and the first pulse covers it unless a register's contents are given.
        let is_covered =
            self.scope.legality == Legality::Legal && design.machine.initialised().next().is_none();
        self.miter_under(
            self.scope.with_power_pulses(self.scope.power_pulses && !is_covered),
            baseline,
            design,
        )
    }

    fn miter_under<'m>(&self, scope: Scope, baseline: &'m Baseline, design: Side<'m>) -> Miter<'m> {
        let sides = [Side { machine: &baseline.0, tied: &UNTIED }, design];
        Miter::new(
            self.chip,
            sides,
            InitialState::Independent,
            &mut Assumptions::new(self.chip, scope),
        )
    }

    /// The registers of a [`miter`](Self::miter)'s design that seem to hold the baseline's data.
    pub fn pairs(&self, miter: &Miter) -> Vec<RegisterPair> {
        miter.guess_pairs(&scripts::pairing_run(self.chip))
    }

    pub fn examine(
        &self,
        miter: &Miter,
        pairs: Vec<RegisterPair>,
        deadline: CpuInstant,
    ) -> Result<Resolution> {
        let endings = &|levels| scripts::endings(self.chip, levels);
        let &Self { yosys, ref routes, jobs, on_progress, .. } = self;
        let script = &scripts::whole_lines(self.chip);
        Prover { yosys, miter, routes, script, endings, jobs, on_progress }.run(pairs, deadline)
    }

    /// Looks for cases that take each of `conditions` the way that none of `first_cases` did.
    pub fn search_conditions(
        &self,
        baseline: &Baseline,
        conditions: &Conditions,
        first_cases: &mut dyn Iterator<Item = Stimulus>,
        deadline: CpuInstant,
    ) -> Result<Search> {
        let requests = |case| routes::requests(self.chip, &case, false, MOST_FRAMES_OF_A_CASE);
        let first_cases: Vec<_> = first_cases.take(LANES).map(requests).collect();
        let searcher = Searcher {
            yosys: self.yosys,
            miter: self.miter(baseline, Side { machine: &conditions.machine, tied: &UNTIED }),
            places: &conditions.places,
            routes: &self.routes,
            endings: &|levels| scripts::endings(self.chip, levels),
        };
        searcher.run(&first_cases, deadline)
    }

    /// Whether one machine, with its inputs tied in two ways, does the same under no rule.
    pub fn compare_ties(
        &self,
        machine: &Machine,
        ties: [&PinWords; 2],
        deadline: CpuInstant,
    ) -> Result<Resolution> {
        let rules = &mut Unconstrained { power_pulses: self.scope.power_pulses };
        let miter = Miter::new(
            self.chip,
            ties.map(|tied| Side { machine, tied }),
            InitialState::Shared,
            rules,
        );
        self.examine(&miter, miter.twins(), deadline)
    }
}
