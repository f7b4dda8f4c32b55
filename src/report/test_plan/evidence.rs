//! What the results of a design say of each feature, case, rule and port.

use serde::Serialize;

use crate::report::folder::{Entry, Stored, absent_ports};
use crate::report::run::count;
use lcdcosim_core::chip::{Severity, Spec};
use lcdcosim_core::description::Requirement;
use lcdcosim_lockstep::coverage::FeatureCoverage;
use lcdcosim_lockstep::{Coverage, Fault};
use lcdcosim_stimulus::{Legality, Scope};

/// The port that stands for a design's `real` outputs.
const VOLTS: &str = "volts";

#[derive(Serialize)]
pub(super) struct Evidence {
    /// `feature`, `case`, `rule` or `port`.
    pub kind: &'static str,
    name: String,
    pub state: State,
    result: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum State {
    Proved,
    Passed,
    Open,
    Failed,
    NotChecked,
    /// It neither covers the requirement nor leaves it open.
    Aside,
}

pub(super) struct Results<'a> {
    entry: &'a Entry,
    chip: &'static Spec,
    known_features: Vec<FeatureCoverage>,
    /// The name, bins hit and bins of each feature in each run.
    reached: Vec<(String, usize, usize)>,
    /// Each directed case of each run, without its folder and ending, and whether it passed there.
    cases: Vec<(&'a str, bool)>,
    failed_ports: Vec<&'a str>,
    absent_ports: Vec<String>,
}

pub(super) fn all_features(chip: &Spec) -> Vec<FeatureCoverage> {
    Coverage::new(chip).by_feature(chip, Scope::new(Legality::All).with_soak(true))
}

fn short_name(case: &str) -> &str {
    case.rsplit('/').next().unwrap_or(case).trim_end_matches(".case")
}

impl<'a> Results<'a> {
    pub fn new(entry: &'a Entry, chip: &'static Spec) -> Self {
        let (mut reached, mut cases, mut failed_ports) = (Vec::new(), Vec::new(), Vec::new());
        for result in &entry.results {
            let failure = result.proof().and_then(|proof| proof.failure.as_ref());
            failed_ports.extend(failure.and_then(|failure| failure["port"].as_str()));
            let Some(outcome) = result.lockstep().map(|saved| &saved.outcome) else { continue };
            reached.extend(outcome.features().into_iter().map(|it| (it.name, it.hit, it.bins)));
            for finding in outcome.findings() {
                if let Fault::Mismatch(mismatch) = &finding.failure.fault {
                    failed_ports.extend(
                        [&mismatch.port]
                            .into_iter()
                            .chain(&mismatch.other_ports)
                            .map(String::as_str),
                    );
                }
            }
            let all = outcome.plan.directed_cases.saturating_add(outcome.plan.random_cases);
            let names = result.provenance.iter().flat_map(|provenance| &provenance.directed);
            let names = names.skip(outcome.shard.slice(all).start as usize);
            let passed = |name: &String| outcome.findings().all(|finding| finding.origin != *name);
            let run = names.take(outcome.directed_cases() as usize);
            cases.extend(run.map(|name| (short_name(name), passed(name))));
        }
        let (known_features, absent_ports) = (all_features(chip), absent_ports(entry));
        Self { entry, chip, known_features, reached, cases, failed_ports, absent_ports }
    }

    /// Drops from a bundled chip's requirement what its variant does not have.
    pub fn keep_what_exists(
        &self,
        Requirement { features, cases, rules, ports, .. }: &mut Requirement,
    ) {
        features.retain(|name| self.known_features.iter().any(|known| known.name == name));
        cases.retain(|name| self.cases.iter().any(|(known, _)| known == name));
        rules.retain(|name| self.chip.rules().any(|rule| rule.name == name));
        ports.retain(|name| name == VOLTS || self.chip.output_index(name).is_ok());
    }

    /// Rows for all that the harness checks and `plan` does not name.
    pub fn unplanned(&self, plan: &[Requirement], source: &str) -> Vec<Requirement> {
        type List = fn(&Requirement) -> &Vec<String>;
        let others = |names: Vec<&str>, list: List| {
            let mut others: Vec<String> = Vec::new();
            for name in names {
                let mut named = plan.iter().flat_map(list).chain(&others);
                others.extend(
                    (!named.any(|known| short_name(known) == short_name(name)))
                        .then(|| name.into()),
                );
            }
            others
        };
        let row = |text: &str| Requirement {
            text: text.into(),
            source: source.into(),
            ..Requirement::default()
        };
        let other = if plan.is_empty() { "" } else { " other" };
        let in_scope = self
            .known_features
            .iter()
            .filter(|it| self.reached.iter().any(|(name, ..)| name == it.name));
        let mut rows: Vec<_> = (in_scope.map(|feature| Requirement {
            features: others(vec![feature.name], |it| &it.features),
            ..row(&format!("The design is right under “{}”: {}.", feature.name, feature.about))
        }))
        .collect();
        rows.extend([
            Requirement {
                ports: others(self.chip.outputs.iter().map(|port| port.name).collect(), |it| {
                    &it.ports
                }),
                ..row(&format!("Every{other} output is that of the model after each step."))
            },
            Requirement {
                cases: others(self.cases.iter().map(|&(name, _)| name).collect(), |it| &it.cases),
                ..row(&format!("Every{other} directed case passes."))
            },
            Requirement {
                rules: others(self.chip.rules().map(|rule| rule.name).collect(), |it| &it.rules),
                ..row(&format!("The controller keeps every{other} rule of the chip."))
            },
        ]);
        rows.retain(|row| {
            [&row.features, &row.ports, &row.cases, &row.rules].iter().any(|it| !it.is_empty())
        });
        rows
    }

    pub fn evidence(&self, requirement: &Requirement) -> Vec<Evidence> {
        type Judge<'a> = fn(&Results<'a>, &str) -> (State, String);
        let lists: [(_, _, Judge); 4] = [
            ("feature", &requirement.features, Self::feature),
            ("case", &requirement.cases, Self::case),
            ("port", &requirement.ports, Self::port),
            ("rule", &requirement.rules, Self::rule),
        ];
        let judged = lists.into_iter().flat_map(|(kind, names, judge)| {
            names.iter().map(move |name| {
                let (state, result) = judge(self, name);
                Evidence { kind, name: name.clone(), state, result }
            })
        });
        judged.collect()
    }

    fn runs(&self) -> impl Iterator<Item = &Stored> {
        self.entry.results.iter().filter(|result| result.lockstep().is_some())
    }

    fn feature(&self, name: &str) -> (State, String) {
        let reached = self.reached.iter().filter(|(known, ..)| known == name);
        match reached.max_by_key(|&&(_, hit, _)| hit) {
            Some(&(_, hit, bins)) => {
                let state = if hit == bins { State::Passed } else { State::Open };
                (state, format!("{} of {} bins", count(hit as u64), count(bins as u64)))
            }
            None if self.known_features.iter().all(|known| known.name != name) => {
                (State::Open, "the chip has no such feature".into())
            }
            None if self.runs().next().is_none() => (State::Open, "not run".into()),
            None => (State::Aside, "outside this stimulus".into()),
        }
    }

    fn case(&self, name: &str) -> (State, String) {
        let results = self.cases.iter().filter(|&&(known, _)| known == short_name(name));
        match results.map(|&(_, passed)| passed).min() {
            Some(true) => (State::Passed, "passed".into()),
            Some(false) => (State::Failed, "failed".into()),
            None if self.runs().any(|run| run.provenance.is_none()) => {
                (State::Aside, "not recorded".into())
            }
            None => (State::Open, "not run".into()),
        }
    }

    fn rule(&self, name: &str) -> (State, String) {
        let Some(rule) = self.chip.rules().find(|rule| rule.name == name) else {
            return (State::Open, "the chip has no such rule".into());
        };
        let mut runs = self.runs().filter_map(Stored::lockstep);
        let result = match self.chip.least_time(name) {
            Some(_) => "timing",
            None if rule.severity < Severity::Error => "a warning, which the design must bear",
            None if rule.leaves_behaviour_undefined() => "kept by the stimulus",
            None if runs.any(|it| it.outcome.plan.scope.legality == Legality::All) => {
                "the stimulus may break it"
            }
            None => "kept by the stimulus",
        };
        (State::Aside, result.into())
    }

    fn port(&self, name: &str) -> (State, String) {
        let provenance = self.entry.provenance();
        let has_volts = provenance.is_some_and(|it| it.compares_volts);
        let index = self.chip.output_index(name).ok();
        let mut replaced = provenance.iter().flat_map(|it| &it.unchecked.replaced);
        let mut ignores = self.chip.description().into_iter().flat_map(|it| &it.ignores);
        let ignore = ignores.find(|ignore| Some(ignore.port) == index);
        let mut proofs = self.entry.results.iter().filter_map(Stored::proof);
        let is_absent = self.absent_ports.iter().any(|port| port == name);
        let (state, result) = match index.map(|index| self.chip.outputs[index]) {
            _ if self.failed_ports.contains(&name) => (State::Failed, "differs"),
            _ if replaced.any(|replaced| replaced.pin == name) => {
                (State::NotChecked, "replaced by an inner signal")
            }
            None if name != VOLTS => (State::Open, "the chip has no such port"),
            None if !has_volts => (State::NotChecked, "the design has no real outputs"),
            Some(port) if is_absent && port.optional => (State::Aside, "optional, and absent"),
            // Only a design that gives voltages may lack a port that is not optional.
            Some(_) if is_absent && has_volts => (State::Aside, "compared as volts"),
            Some(_) if is_absent => (State::NotChecked, "absent"),
            _ if ignore.is_some_and(|ignore| ignore.when.pins == 0) => {
                (State::NotChecked, "ignored")
            }
            _ if ignore.is_some() => (State::Open, "ignored at some levels"),
            _ if proofs
                .any(|proof| proof.conclusion.proved_ports.iter().any(|port| port == name)) =>
            {
                (State::Proved, "proved")
            }
            _ if self.runs().next().is_some() => (State::Passed, "compared"),
            _ => (State::Open, "not run"),
        };
        (state, result.into())
    }
}
