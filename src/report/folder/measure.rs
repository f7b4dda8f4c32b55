//! What `cover`, `mutate`, `prove` and `signoff` leave in an output folder, a file for each chip.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use serde::Serialize;
use serde_json::{Value, json};

use super::{archive, change, write};
use crate::commands::prove::output::ProofSummary;
use crate::commands::prove::proof::ProofVerdict;
use crate::regress::record::{Record, ReplayCommand, UNFINISHED, is_chip_name};
use crate::regress::{Job, Outcome};
use crate::report::files;
use lcdcosim_core::chip::Spec;
use lcdcosim_core::disk;
use lcdcosim_core::error::{Error, Result};

const FORMAT: u64 = 1;
const LIMIT_MIB: u64 = 64;
/// The field of an archived result, and of the file beside a latest one, that has its provenance.
pub(super) const PROVENANCE: &str = "provenance";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Analysis {
    CodeCoverage,
    Mutation,
    Proof,
    Signoff,
}

impl Analysis {
    pub(super) const ALL: [Self; 4] =
        [Self::CodeCoverage, Self::Mutation, Self::Proof, Self::Signoff];

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::CodeCoverage => "code coverage",
            Self::Mutation => "mutation",
            Self::Proof => "proof",
            Self::Signoff => "sign-off",
        }
    }

    /// Its word in the names of files.
    pub(super) fn slug(self) -> &'static str {
        match self {
            Self::CodeCoverage => "code-coverage",
            Self::Signoff => "signoff",
            other => other.name(),
        }
    }

    pub(super) fn result_file(self, out: &Path, chip: &str) -> PathBuf {
        out.join(format!("{chip}.{}.json", self.slug()))
    }

    /// The chips that have a result of any analysis in `out`, or the reason for none.
    pub(super) fn chips_in(out: &Path) -> Result<BTreeSet<String>> {
        let chip_of = |file: PathBuf| {
            let chip =
                file.file_name()?.to_str()?.split('.').next().filter(|name| is_chip_name(name))?;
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
/// Their earlier results are archived first, and the reports say why any new one is lacking.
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
            archive::keep_measure(out, measure, chip.name)?;
            let file = measure.result_file(out, chip.name);
            disk::remove(&file).and_then(|()| disk::remove(&provenance_file(&file)))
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

/// A result file is what `--json` prints, which is the same at every run. So its date is kept apart.
fn provenance_file(result_file: &Path) -> PathBuf {
    result_file.with_extension("provenance.json")
}

fn checksum(result: &str) -> String {
    blake3::hash(result.as_bytes()).to_hex().to_string()
}

/// Stores the result of `job`, and returns its JSON.
pub(crate) fn store(
    out: &Path,
    analysis: Analysis,
    result: &impl Serialize,
    job: &Job,
) -> Result<String> {
    let (chip, text) = (job.design.chip().name, json!(result).to_string());
    let file = analysis.result_file(out, chip);
    let beside = json!({ "format": FORMAT, "result": checksum(&text), PROVENANCE: job.provenance });
    // Another run may have stored a result since this one began.
    archive::keep_measure(out, analysis, chip)?;
    disk::replace(&provenance_file(&file), beside.to_string().as_bytes())?;
    disk::replace(&file, text.as_bytes())?;
    Ok(text)
}

/// Stores the cases that a design failed before `analysis` could measure it.
pub(crate) fn store_failed(
    out: &Path,
    analysis: Analysis,
    command: &ReplayCommand,
    outcome: Outcome,
) -> Result<()> {
    let mut record = Record::new(&[], None, command.clone());
    record.before = Some(analysis.slug().into());
    archive::add_run(out, &record, outcome, None)
}

pub(super) fn damaged(path: &Path, why: &dyn std::fmt::Display) -> Error {
    Error::Invalid(format!("{} is damaged ({why}); measure it again, or remove it", path.display()))
}

/// A result file, with the provenance from the file beside it if that is of this very result.
pub(super) fn read_with_provenance(path: &Path) -> Result<Value> {
    let read = |path: &Path| {
        let text = lcdcosim_core::text::read(path, LIMIT_MIB)?;
        let object = serde_json::from_str(&text).map_err(|error| damaged(path, &error))?;
        Ok::<_, Error>((Value::Object(object), text))
    };
    let (mut json, text) = read(path)?;
    if json["format"].as_u64() > Some(FORMAT) {
        let (path, format) = (path.display(), &json["format"]);
        return Err(Error::Invalid(format!("{path} has format {format}; use a newer lcdcosim")));
    }
    if provenance_file(path).exists() {
        let (mut beside, _) = read(&provenance_file(path))?;
        if beside["result"] == checksum(text.trim_end()) {
            json[PROVENANCE] = beside[PROVENANCE].take();
        }
    }
    Ok(json)
}

pub(super) fn is_proof_consistent(proof: &ProofSummary) -> bool {
    let verdict = proof.conclusion.verdict;
    proof.passed == (verdict == ProofVerdict::Proved)
        && proof.failure.is_some() == (verdict == ProofVerdict::Failed)
}
