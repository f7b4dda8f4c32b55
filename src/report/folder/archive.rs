//! The folder `runs`, where a result waits once a later command has taken its file's name.

use std::path::{Path, PathBuf};

use super::measure::{Analysis, read_with_provenance};
use crate::regress::record::{Record, WHOLE_RUN};
use crate::regress::{Outcome, Verdict};
use lcdcosim_core::disk;
use lcdcosim_core::error::{Error, Result};

const FOLDER: &str = "runs";

/// Its files, in order of name.
pub(super) fn files(out: &Path) -> Result<Vec<PathBuf>> {
    let folder = out.join(FOLDER);
    let entries = match std::fs::read_dir(&folder) {
        Err(_) if !folder.is_dir() => return Ok(vec![]),
        entries => entries.map_err(Error::io("read", &folder))?,
    };
    let visible = entries.flatten().filter(|file| file.file_name().as_encoded_bytes()[0] != b'.');
    let mut files: Vec<_> = visible.map(|file| file.path()).collect();
    files.sort();
    Ok(files)
}

/// Removes one of its files, and the folder with the last.
pub(super) fn remove(file: &Path) -> Result<()> {
    disk::remove(file)?;
    let _ = file.parent().map(std::fs::remove_dir);
    Ok(())
}

/// Keeps each finished result of the latest whole run. One that cannot be read has none.
pub(super) fn keep_run(out: &Path) -> Result<()> {
    let file = out.join(WHOLE_RUN);
    let Ok(mut record) = Record::read(&file) else { return Ok(()) };
    let outcomes = std::mem::take(&mut record.outcomes).into_iter();
    let mut finished = outcomes.filter(|outcome| outcome.verdict() != Verdict::Interrupted);
    finished.try_for_each(|outcome| add_run(out, &record, outcome, Some(&file)))
}

/// Adds one outcome of the command of `record`, which came from the file `from` if any.
pub(super) fn add_run(
    out: &Path,
    record: &Record,
    outcome: Outcome,
    from: Option<&Path>,
) -> Result<()> {
    let stem = format!("{}.lockstep", outcome.plan.chip);
    add(out, &stem, "json.gz", &record.of_one(outcome).to_bytes(), from)
}

/// Keeps a chip's latest result of `analysis`, with its provenance inside it.
pub(super) fn keep_measure(out: &Path, analysis: Analysis, chip: &str) -> Result<()> {
    let file = analysis.result_file(out, chip);
    let Ok(json) = read_with_provenance(&file) else { return Ok(()) };
    let stem = format!("{chip}.{}", analysis.slug());
    add(out, &stem, "json", json.to_string().as_bytes(), Some(&file))
}

fn add(out: &Path, stem: &str, extension: &str, bytes: &[u8], from: Option<&Path>) -> Result<()> {
    let hash = &blake3::hash(bytes).to_hex()[..12];
    let path = out.join(FOLDER).join(format!("{stem}.{hash}.{extension}"));
    disk::replace(&path, bytes)?;
    // An older result has no date but that of its file.
    if let Some(time) = from.and_then(|file| file.metadata().ok()?.modified().ok()) {
        let _ = std::fs::File::open(&path).and_then(|file| file.set_modified(time));
    }
    Ok(())
}
