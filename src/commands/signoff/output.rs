//! The verdict of `signoff`, for a terminal, as JSON and for the reports.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::parts::Part;
use crate::commands::Exit;
use crate::regress::Described;
use crate::report::table;
use lcdcosim_sim::adapter::Unchecked;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum PartVerdict {
    Passed,
    Failed,
    /// It could not be done, or its proof is undecided.
    Incomplete,
    LeftOut,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct PartResult {
    pub part: Part,
    pub verdict: PartVerdict,
    /// The command that runs it alone.
    pub command: String,
    /// Why it is incomplete or left out.
    pub reason: Option<String>,
    pub seconds: f64,
}

/// The object that `--json` prints, and that the reports are made from.
#[derive(Debug, Serialize, Deserialize)]
pub struct Signoff {
    pub format: u32,
    pub chip: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub description: Option<Described>,
    /// The fingerprint of the RTL.
    pub design: String,
    pub is_bundled: bool,
    pub passed: bool,
    pub seconds: f64,
    pub parts: Vec<PartResult>,
    /// What the parts leave out or rest on, a sentence each.
    #[serde(default)]
    pub basis: Vec<String>,
    #[serde(default, skip_serializing_if = "Unchecked::is_empty")]
    pub unchecked: Unchecked,
}

impl Exit {
    /// How a sign-off with these parts ends. One in which nothing was run has shown nothing.
    pub(crate) fn of_parts(parts: &[PartResult]) -> Self {
        let any = |verdict| parts.iter().any(|part| part.verdict == verdict);
        if any(PartVerdict::Failed) {
            Self::Failed
        } else if any(PartVerdict::Incomplete) || !any(PartVerdict::Passed) {
            Self::Undecided
        } else {
            Self::Passed
        }
    }
}

impl Signoff {
    pub fn exit(&self) -> Exit {
        Exit::of_parts(&self.parts)
    }

    /// The verdict, with the parts that decided it or that it lacks.
    pub fn headline(&self) -> String {
        let names = |verdict| {
            let parts = self.parts.iter().filter(|part| part.verdict == verdict);
            Vec::from_iter(parts.map(|part| part.part.name())).join(", ")
        };
        match (self.exit(), names(PartVerdict::LeftOut)) {
            (Exit::Failed, _) => format!("FAILED in: {}", names(PartVerdict::Failed)),
            (Exit::Undecided, _) => format!("INCOMPLETE in: {}", names(PartVerdict::Incomplete)),
            (Exit::Passed, left_out) if left_out.is_empty() => "passed".into(),
            (Exit::Passed, left_out) => format!("passed without: {left_out}"),
        }
    }
}

impl fmt::Display for Signoff {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let subject = if self.is_bundled { " of the bundled RTL" } else { "" };
        write!(f, "{}: sign-off{subject} {}", self.chip, self.headline())?;
        self.basis.iter().try_for_each(|sentence| write!(f, "\n  {sentence}"))?;
        let rows =
            self.parts.iter().map(|PartResult { part, verdict, reason, seconds, .. }| {
                let verdict = match verdict {
                    PartVerdict::Passed => "passed",
                    PartVerdict::Failed => "FAILED",
                    PartVerdict::Incomplete => "INCOMPLETE",
                    PartVerdict::LeftOut => "left out",
                };
                let reason = reason.as_deref().and_then(|reason| reason.lines().next());
                [part.name(), verdict, &format!("{seconds:.0}"), reason.unwrap_or_default()]
                    .map(String::from)
            });
        let table = table(["part", "result", "seconds", ""], rows);
        table.lines().try_for_each(|line| write!(f, "\n  {line}"))
    }
}
