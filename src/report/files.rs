//! The case and waveform of each failure, on disk.

use std::path::{Path, PathBuf};

use crate::regress::record::ReplayCommand;
use crate::regress::{Finding, Outcome};
use lcdcosim_core::disk;
use lcdcosim_core::error::{Error, Result};

pub struct FailureFiles {
    pub case: PathBuf,
    pub waveform: Option<PathBuf>,
    /// A shell command that replays the case.
    pub replay: String,
}

impl FailureFiles {
    /// The GTKWave save file of the waveform.
    pub fn save_file(&self) -> Option<PathBuf> {
        Some(self.waveform.as_ref()?.with_extension("gtkw"))
    }
}

/// A run's result, with the files of each of its findings in order.
pub struct Saved {
    pub outcome: Outcome,
    pub files: Vec<FailureFiles>,
    pub is_replay: bool,
}

/// Creates the output folder and proves that it can be written to, before a run is spent on it.
pub fn prepare(out: &Path) -> Result<()> {
    remove_unfinished(out);
    let probe = std::fs::create_dir_all(out).and_then(|()| tempfile::tempfile_in(out));
    probe.map(drop).map_err(Error::io("write to the output folder (--out moves it)", out))
}

/// Removes the files that a killed run was writing. Another run may be writing a newer one.
fn remove_unfinished(out: &Path) {
    for file in std::fs::read_dir(out).into_iter().flatten().flatten() {
        let age = || file.metadata().ok()?.modified().ok()?.elapsed().ok();
        if file.file_name().to_string_lossy().starts_with(disk::UNFINISHED_PREFIX)
            && age().is_some_and(|age| age.as_secs() >= 60)
        {
            let _ = std::fs::remove_file(file.path());
        }
    }
}

/// The file for a case. Its text decides the name, so that no run overwrites another's.
fn case_path(out: &Path, chip: &str, case: &str) -> PathBuf {
    let hash = blake3::hash(case.as_bytes()).to_hex();
    // A saved case that has since been edited keeps its name, and this one takes a longer one.
    let mut names =
        (8..=hash.len()).map(|digits| out.join(format!("{chip}-{}.case", &hash[..digits])));
    let is_free =
        |path: &PathBuf| std::fs::read(path).ok().is_none_or(|text| text == case.as_bytes());
    names.find(is_free).unwrap_or_else(|| out.join(format!("{hash}.case")))
}

impl Saved {
    /// Names the files of each failure. `replayed` is the case file of a replay.
    pub fn locate(
        outcome: Outcome,
        out: &Path,
        command: &ReplayCommand,
        replayed: Option<&Path>,
    ) -> Self {
        let locate = |Finding { failure, .. }: &Finding| {
            let own = case_path(out, &outcome.plan.chip, &failure.case);
            let waveform = failure.waveform.is_some().then(|| own.with_extension("vcd"));
            let case = replayed.map_or(own, PathBuf::from);
            FailureFiles { replay: command.for_case(&case), case, waveform }
        };
        let files = outcome.findings().map(locate).collect();
        Self { outcome, files, is_replay: replayed.is_some() }
    }

    /// Names the files of each failure and writes them. A replayed case is left as it is.
    pub fn write(
        outcome: Outcome,
        out: &Path,
        command: &ReplayCommand,
        replayed: Option<&Path>,
    ) -> Result<Self> {
        let saved = Self::locate(outcome, out, command, replayed);
        for (Finding { failure, .. }, files) in saved.outcome.findings().zip(&saved.files) {
            if !saved.is_replay {
                disk::replace(&files.case, failure.case.as_bytes())?;
            }
            if let Some((path, text)) = files.waveform.as_ref().zip(failure.waveform.as_ref()) {
                disk::replace(path, text.as_bytes())?;
            }
            if let Some(path) = files.save_file() {
                let stem = path.file_stem().unwrap_or_default().to_string_lossy();
                let text = super::save_file::text(saved.outcome.chip(), failure, &stem);
                disk::replace(&path, text.as_bytes())?;
            }
        }
        Ok(saved)
    }
}
