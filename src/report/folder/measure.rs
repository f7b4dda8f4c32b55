//! What `cover`, `mutate` and `prove` leave in an output folder, a file for each chip.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::{change, write};
use crate::commands::cover::output::CodeCoverage;
use crate::commands::prove::output::ProofSummary;
use crate::commands::prove::proof::ProofVerdict;
use crate::regress::Described;
use crate::regress::record::UNFINISHED;
use crate::report::files;
use lcdcosim_core::chip::Spec;
use lcdcosim_core::description::is_safe_name;
use lcdcosim_core::disk;
use lcdcosim_core::error::{Error, Result};
use lcdcosim_sim::Translation;

const FORMAT: u64 = 1;
const LIMIT_MIB: u64 = 64;

#[derive(Clone, Copy)]
pub(crate) enum Analysis {
    CodeCoverage,
    Mutation,
    Proof,
}

impl Analysis {
    pub(super) const ALL: [Self; 3] = [Self::CodeCoverage, Self::Mutation, Self::Proof];

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::CodeCoverage => "code coverage",
            Self::Mutation => "mutation",
            Self::Proof => "proof",
        }
    }

    pub fn result_file(self, out: &Path, chip: &str) -> PathBuf {
        out.join(format!("{chip}.{}.json", self.name().replace(' ', "-")))
    }

    /// The chips that have a result of any analysis in `out`, or the reason for none.
    pub(super) fn chips_in(out: &Path) -> Result<BTreeSet<String>> {
        let chip_of = |file: PathBuf| {
            let chip =
                file.file_name()?.to_str()?.split('.').next().filter(|name| is_safe_name(name))?;
            let is_its =
                |it: Self| file == it.result_file(out, chip) || file == it.error_file(out, chip);
            Self::ALL.into_iter().any(is_its).then(|| chip.to_owned())
        };
        let files = std::fs::read_dir(out).map_err(Error::io("read", out))?.flatten();
        Ok(files.filter_map(|file| chip_of(file.path())).collect())
    }

    /// Holds the reason that there is no result.
    pub(super) fn error_file(self, out: &Path, chip: &str) -> PathBuf {
        self.result_file(out, chip).with_extension("error")
    }
}

/// Runs `work`, which writes a chip's result file and says whether it passed, for each of `chips`.
///
/// Their earlier results are withdrawn first, and the reports say why any new one is lacking.
pub(crate) fn measure(
    out: &Path,
    measure: Analysis,
    chips: &[&'static Spec],
    mut work: impl FnMut(&'static Spec) -> Result<bool>,
) -> Result<bool> {
    let explain =
        |chip: &Spec, why: &str| disk::replace(&measure.error_file(out, chip.name), why.as_bytes());
    files::prepare(out)?;
    change(out, || {
        chips.iter().try_for_each(|chip| {
            explain(chip, UNFINISHED)?;
            disk::remove(&measure.result_file(out, chip.name))
        })
    })?;
    let mut passed: Result<bool> = Ok(true);
    for chip in chips {
        passed = passed.and_then(|so_far| Ok(work(chip)? && so_far));
        match &passed {
            Err(error) => explain(chip, &error.to_string()),
            Ok(_) if measure.result_file(out, chip.name).exists() => {
                disk::remove(&measure.error_file(out, chip.name))
            }
            Ok(_) => explain(chip, "the design fails its cases, so nothing was measured"),
        }?;
    }
    write(out).and(passed)
}

/// A result file.
pub(super) trait Measured: DeserializeOwned {
    const MEASURE: Analysis;

    /// The fingerprint of the RTL.
    fn design(&self) -> &str;

    fn is_consistent(&self) -> bool;

    fn read(path: &Path) -> Result<Self> {
        let refuse = |why: String| Error::Invalid(format!("{} {why}", path.display()));
        let damaged = |why: String| refuse(format!("is damaged ({why}); measure it again"));
        let json: serde_json::Value =
            serde_json::from_str(&lcdcosim_core::text::read(path, LIMIT_MIB)?)
                .map_err(|error| damaged(error.to_string()))?;
        if json["format"].as_u64() > Some(FORMAT) {
            return Err(refuse(format!("has format {}; use a newer lcdcosim", json["format"])));
        }
        let result = Self::deserialize(json).map_err(|error| damaged(error.to_string()))?;
        Some(result)
            .filter(Self::is_consistent)
            .ok_or_else(|| damaged("its counts disagree".into()))
    }
}

impl Measured for CodeCoverage {
    const MEASURE: Analysis = Analysis::CodeCoverage;

    fn design(&self) -> &str {
        &self.design
    }

    fn is_consistent(&self) -> bool {
        let mut scores = [&self.lines, &self.toggles].into_iter();
        scores.all(|score| score.points.checked_sub(score.hit) >= Some(score.holes.len()))
    }
}

impl Measured for ProofSummary {
    const MEASURE: Analysis = Analysis::Proof;

    fn design(&self) -> &str {
        &self.design
    }

    fn is_consistent(&self) -> bool {
        let verdict = self.conclusion.verdict;
        self.passed == (verdict == ProofVerdict::Proved)
            && self.failure.is_some() == (verdict == ProofVerdict::Failed)
    }
}

#[derive(Serialize, Deserialize)]
pub(super) struct StoredMutation {
    pub design: String,
    pub passed: bool,
    pub seed: u64,
    pub seconds: f64,
    pub equivalent: u32,
    #[serde(flatten)]
    pub counts: StoredCounts,
    pub classes: Vec<StoredClass>,
    pub survivors: Vec<StoredSurvivor>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub translation: Option<Translation>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub description: Option<Described>,
    #[serde(default, skip_serializing)]
    waivers: Vec<StoredWaiver>,
}

#[derive(Deserialize)]
struct StoredWaiver {
    /// Its file and line.
    waiver: String,
    killed_by: Option<String>,
}

impl StoredMutation {
    /// What the score rests on, a sentence each.
    pub fn basis(&self) -> Vec<String> {
        let described = self.description.iter().flat_map(Described::sentences);
        described.chain(self.translation.iter().map(ToString::to_string)).collect()
    }

    /// The survivors, and the waivers that a case has shown to be wrong.
    pub fn complaints(&self) -> Vec<String> {
        let survivors = self.survivors.iter().map(|StoredSurvivor { place, source, change }| {
            let [place, source] = [place, source].map(|text| text.as_deref().unwrap_or_default());
            format!("survived: {place}: {change}\n    {source}")
        });
        let wrong = self.waivers.iter().filter_map(|StoredWaiver { waiver, killed_by }| {
            Some(format!("wrong waiver: {waiver}: its mutant is killed by {}", killed_by.as_ref()?))
        });
        survivors.chain(wrong).collect()
    }
}

#[derive(Serialize, Deserialize)]
pub(super) struct StoredCounts {
    pub mutants: u32,
    pub killed: u32,
    pub proved: u32,
    pub waived: u32,
    pub survived: u32,
}

#[derive(Serialize, Deserialize)]
pub(super) struct StoredClass {
    pub name: String,
    #[serde(flatten)]
    pub counts: StoredCounts,
}

#[derive(Serialize, Deserialize)]
pub(super) struct StoredSurvivor {
    pub place: Option<String>,
    pub source: Option<String>,
    pub change: String,
}

impl Measured for StoredMutation {
    const MEASURE: Analysis = Analysis::Mutation;

    fn design(&self) -> &str {
        &self.design
    }

    fn is_consistent(&self) -> bool {
        let StoredCounts { mutants, killed, proved, waived, survived } = self.counts;
        [killed, proved, waived, survived].map(u64::from).iter().sum::<u64>() <= mutants.into()
    }
}
