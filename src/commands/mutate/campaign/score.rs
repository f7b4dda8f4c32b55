//! What became of the mutants of one chip. This is also the JSON form.

use serde::Serialize;

use super::describe::Description;
use crate::regress::Described;
use lcdcosim_netlist::yosys::Reader;
use lcdcosim_sim::adapter::Unchecked;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fate {
    /// By the case with this number.
    Killed(u64),
    Proved,
    Waived,
    Survived,
}

#[derive(Clone, Copy, Debug, Default, Serialize)]
pub(crate) struct Counts {
    pub mutants: usize,
    pub killed: usize,
    pub proved: usize,
    pub waived: usize,
    pub survived: usize,
}

impl FromIterator<Fate> for Counts {
    fn from_iter<T: IntoIterator<Item = Fate>>(fates: T) -> Self {
        let mut counts = Self::default();
        for fate in fates {
            counts.mutants += 1;
            *match fate {
                Fate::Killed(_) => &mut counts.killed,
                Fate::Proved => &mut counts.proved,
                Fate::Waived => &mut counts.waived,
                Fate::Survived => &mut counts.survived,
            } += 1;
        }
        counts
    }
}

#[derive(Debug, Serialize)]
pub(crate) struct ClassScore {
    pub name: &'static str,
    /// How many mutants the sample was drawn from.
    pub possible: usize,
    #[serde(flatten)]
    pub counts: Counts,
}

/// A mutant that a waiver names.
#[derive(Debug, Serialize)]
pub(crate) struct Waived {
    #[serde(flatten)]
    pub mutant: Description,
    /// The waiver's `file:line`.
    pub waiver: String,
    pub reason: String,
    /// The case that shows the waiver to be wrong.
    pub killed_by: Option<String>,
}

#[derive(Debug, Serialize)]
pub(crate) struct Score {
    pub format: u32,
    pub chip: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub description: Option<Described>,
    /// The fingerprint of the unmutated RTL.
    pub design: String,
    /// What read the sources, and the version of Yosys that it is part of.
    pub reader: Reader,
    pub yosys: String,
    /// Given if slang is there, and the own parser was used all the same.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub why_not_slang: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub translation: Option<lcdcosim_sim::Translation>,
    #[serde(skip_serializing_if = "Unchecked::is_empty")]
    pub unchecked: Unchecked,
    pub seed: u64,
    pub stimulus: lcdcosim_stimulus::Legality,
    /// How many cases a survivor has passed.
    pub cases: u64,
    /// How many of them it took to kill the most stubborn mutant.
    pub cases_needed: u64,
    pub passed: bool,
    #[serde(flatten)]
    pub counts: Counts,
    /// Proved and waived together.
    pub equivalent: usize,
    pub seconds: f64,
    pub classes: Vec<ClassScore>,
    pub survivors: Vec<Description>,
    pub proofs: Vec<Description>,
    pub waivers: Vec<Waived>,
    /// The `file:line` of each waiver that names no mutant of this RTL.
    pub stale_waivers: Vec<String>,
}
