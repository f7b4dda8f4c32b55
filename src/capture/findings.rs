//! Violations, grouped by rule.

use std::fmt;

use crate::chip::{Rule, Severity, Time};

/// How many breaches of one rule are kept in full.
const EXAMPLES: usize = 5;

pub(super) const UNKNOWN_LEVEL: Rule =
    Rule::error("unknown-level", "every control pin high or low after start-up");
pub(super) const NO_LINE_LOADED: Rule =
    Rule::error("no-line-loaded", "at least one line shifted in and loaded");

/// A place on the waveform's time axis.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Moment {
    Picoseconds(i128),
    /// In a waveform with no timescale.
    Ticks(u64),
}

impl Moment {
    pub fn number(self) -> i128 {
        match self {
            Self::Picoseconds(time) => time,
            Self::Ticks(ticks) => ticks.into(),
        }
    }
}

impl fmt::Display for Moment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Picoseconds(time) => {
                let sign = if time < 0 { "-" } else { "" };
                write!(f, "{sign}{}", Time(time.unsigned_abs().try_into().unwrap_or(u64::MAX)))
            }
            Self::Ticks(ticks) => write!(f, "#{ticks}"),
        }
    }
}

/// Every breach of one rule.
pub(crate) struct Finding {
    pub rule: &'static Rule,
    pub count: u64,
    /// When the first few came, and what was seen. Never empty.
    pub first: Vec<(Moment, String)>,
}

impl Finding {
    pub fn is_error(&self) -> bool {
        self.rule.severity == Severity::Error
    }
}

/// In the order in which the rules were first broken.
#[derive(Default)]
pub(super) struct Findings(pub Vec<Finding>);

impl Findings {
    pub fn add(&mut self, rule: &'static Rule, example: impl FnOnce() -> (Moment, String)) {
        let index = self.0.iter().position(|finding| finding.rule == rule).unwrap_or_else(|| {
            self.0.push(Finding { rule, count: 0, first: Vec::new() });
            self.0.len() - 1
        });
        let finding = &mut self.0[index];
        finding.count += 1;
        if finding.first.len() < EXAMPLES {
            finding.first.push(example());
        }
    }
}
