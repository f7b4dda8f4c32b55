//! The case and waveform of each failure, on disk.

use std::io::Write;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::regress::Outcome;

pub struct FailureFiles {
    pub case: PathBuf,
    pub waveform: Option<PathBuf>,
    /// A shell command that replays the case.
    pub replay: String,
}

/// A run's result, with the files of each of its findings in order.
pub struct Saved {
    pub outcome: Outcome,
    pub files: Vec<FailureFiles>,
    pub is_replay: bool,
}

/// The words of a replay command, apart from its case file.
#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
pub struct ReplayCommand {
    pub program: String,
    pub options: Vec<String>,
}

impl ReplayCommand {
    fn for_case(&self, case: &Path) -> String {
        // A name that starts with a dash would read as an option.
        let case =
            if case.to_string_lossy().starts_with('-') { &Path::new(".").join(case) } else { case };
        let case = case.to_string_lossy();
        let words = [&self.program, "replay", &case]
            .into_iter()
            .chain(self.options.iter().map(String::as_str));
        shlex::Quoter::new().allow_nul(true).join(words).unwrap_or_default()
    }
}

/// Creates the output folder and proves that it can be written to, before a run is spent on it.
pub fn prepare(out: &Path) -> Result<()> {
    let probe = std::fs::create_dir_all(out).and_then(|()| tempfile::tempfile_in(out));
    probe.map(drop).map_err(Error::io("write to the output folder (--out moves it)", out))
}

/// Writes a file whole, or leaves what was there.
pub fn write(path: &Path, contents: &[u8]) -> Result<()> {
    let folder =
        path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let written = std::fs::create_dir_all(folder).and_then(|()| {
        let mut file = tempfile::Builder::new()
            .permissions(PermissionsExt::from_mode(0o666))
            .tempfile_in(folder)?;
        file.write_all(contents)?;
        Ok(file.persist(path)?)
    });
    written.map(drop).map_err(Error::io("write", path))
}

impl Saved {
    /// Writes each failure under a name that its case decides, so that no run overwrites another's.
    ///
    /// `replayed` is the file of a replay, which is left as it is.
    pub fn write(
        outcome: Outcome,
        out: &Path,
        command: &ReplayCommand,
        replayed: Option<&Path>,
    ) -> Result<Self> {
        let mut files = Vec::new();
        for finding in outcome.findings() {
            let failure = &finding.failure;
            let hash = blake3::hash(failure.case.as_bytes()).to_hex();
            // A saved case that has since been edited keeps its name, and this one takes a longer one.
            let names = (8..=hash.len())
                .map(|digits| out.join(format!("{}-{}.case", outcome.plan.chip, &hash[..digits])));
            let is_free = |path: &PathBuf| {
                std::fs::read(path).ok().is_none_or(|text| text == failure.case.as_bytes())
            };
            let own =
                names.into_iter().find(is_free).unwrap_or_else(|| out.join(format!("{hash}.case")));
            if replayed.is_none() {
                write(&own, failure.case.as_bytes())?;
            }
            let waveform = failure.waveform.as_ref().map(|text| (own.with_extension("vcd"), text));
            waveform.iter().try_for_each(|(path, text)| write(path, text.as_bytes()))?;
            let case = replayed.map_or(own, PathBuf::from);
            files.push(FailureFiles {
                replay: command.for_case(&case),
                case,
                waveform: waveform.map(|(path, _)| path),
            });
        }
        Ok(Self { outcome, files, is_replay: replayed.is_some() })
    }
}
