//! Breaches, one by one and grouped by rule.

use std::fmt;

use super::rules::Policy;
use crate::chip::{Measure, Rule, Severity, Time};

/// How many breaches of one rule are kept in full.
const EXAMPLES: usize = 5;

/// One breach of a rule, as a [`Checker`](super::Checker) judges it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Breach {
    /// The rule.
    pub rule: &'static Rule,
    /// The rule's own severity, unless it was allowed or denied.
    pub severity: Severity,
    /// Whether the rule was allowed.
    pub allowed: bool,
    /// The step, counted from 1.
    pub step: u64,
    /// The time of that step, if it had one.
    pub time: Option<Time>,
    /// What was seen.
    pub seen: String,
    /// What was seen as a value, if a step reported the breach.
    pub measure: Option<Measure>,
}

impl fmt::Display for Breach {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let seen = format!("{}{}", if self.measure.is_some() { "" } else { "that " }, self.seen);
        f.write_str(&self.rule.describe(self.severity, (self.step, self.time), &seen))?;
        f.write_str(if self.allowed { " (allowed)" } else { "" })
    }
}

/// Every breach of one rule.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BrokenRule {
    /// How many there were.
    pub count: u64,
    /// The first, and up to four more.
    pub first: Vec<Breach>,
    /// Whether only the end of the run reports these breaches, so that no step returned them.
    pub at_end: bool,
}

impl BrokenRule {
    /// The rule.
    pub fn rule(&self) -> &'static Rule {
        self.first[0].rule
    }

    /// Whether it fails the run.
    pub fn is_error(&self) -> bool {
        self.first[0].severity == Severity::Error
    }

    /// The first breach, standing for them all.
    pub fn summary(&self) -> Breach {
        let mut breach = self.first[0].clone();
        if self.count > 1 {
            breach.seen += &format!(" (the first of {} times)", self.count);
        }
        breach
    }
}

/// The broken rules, in the order in which they were first broken.
#[derive(Clone, Debug, Default)]
pub(super) struct Ledger {
    pub policy: Policy,
    pub broken: Vec<BrokenRule>,
    /// The breaches that the last step returns. Those deferred to the end of the run are not here.
    pub latest: Vec<Breach>,
    pub step: u64,
    pub time: Option<Time>,
}

impl Ledger {
    /// Records a breach that this step returns.
    #[cold]
    pub fn report(&mut self, rule: &'static Rule, measure: Measure) {
        let breach = Breach { measure: Some(measure), ..self.breach(rule, measure.to_string()) };
        self.file(&breach, false);
        self.latest.push(breach);
    }

    /// Records a breach that only the end of the run reports. `seen` completes "saw that ...".
    #[cold]
    pub fn defer(&mut self, rule: &'static Rule, seen: String) {
        self.file(&self.breach(rule, seen), true);
    }

    /// A breach in this step, which is not recorded yet.
    pub fn breach(&self, rule: &'static Rule, seen: String) -> Breach {
        let chosen = self.policy.get(rule.name);
        Breach {
            rule,
            severity: chosen.unwrap_or(rule.severity),
            allowed: chosen == Some(Severity::Warning),
            step: self.step,
            time: self.time,
            seen,
            measure: None,
        }
    }

    /// Records `count` breaches that only the end of the run reports, of which this is the first.
    pub fn file_many(&mut self, first: &Breach, count: u64) {
        self.file(first, true);
        if let Some(broken) = self.broken.iter_mut().rfind(|broken| broken.rule() == first.rule) {
            broken.count += count - 1;
        }
    }

    pub fn file(&mut self, breach: &Breach, at_end: bool) {
        let is_same = |known: &BrokenRule| {
            known.rule() == breach.rule && known.first[0].severity == breach.severity
        };
        let index = self.broken.iter().position(is_same).unwrap_or_else(|| {
            self.broken.push(BrokenRule { count: 0, first: Vec::new(), at_end });
            self.broken.len() - 1
        });
        let broken = &mut self.broken[index];
        broken.count += 1;
        if broken.first.len() < EXAMPLES {
            broken.first.push(breach.clone());
        }
    }
}
