//! Keeps an output folder true to a run from its start, however it ends.

use std::path::Path;

use super::{announce, archive, change};
use crate::regress::record::{Record, ShardFile, WHOLE_RUN};
use crate::regress::{Outcome, Verdict};
use crate::report::files::{self, Saved};
use crate::report::{note, print, run};
use lcdcosim_core::disk;
use lcdcosim_core::error::{Error, Result};

pub(crate) struct Journal<'a> {
    out: &'a Path,
    /// Whether to print JSON in place of text.
    json: bool,
    record: Record,
    results: Vec<Saved>,
    /// Whether the run is a part of a sign-off, which names the report itself.
    pub is_part: bool,
}

impl<'a> Journal<'a> {
    /// Makes `record` the folder's latest run, does `work`, and says whether that passed.
    pub fn keep(
        out: &'a Path,
        json: bool,
        record: Record,
        work: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<bool> {
        files::prepare(out)?;
        change(out, || clear_for(&record, out).and_then(|()| store(&record, out)))?;
        let mut journal = Self { out, json, record, results: Vec::new(), is_part: false };
        let ran = work(&mut journal);

        let Self { mut record, results, is_part, .. } = journal;
        if results.len() > 1 && !json {
            print(format_args!("\n{}", run::summary(&results)));
        }
        record.error = ran.as_ref().err().map(Error::to_string);
        record.outcomes = results.into_iter().map(|saved| saved.outcome).collect();
        change(out, || store(&record, out))?;
        let passed = conclude(&record.outcomes, ran);
        if !record.outcomes.is_empty() && !json && !is_part {
            announce(out, matches!(passed, Ok(true)));
        }
        passed
    }

    pub fn print_seed(&self, seed: u64) {
        (if self.json { note } else { print })(format_args!("seed {seed}"));
    }

    /// Says which chips the run is of, where that was not known at its start.
    pub fn name_chips(&mut self, chips: Vec<String>) {
        self.record.chips = chips;
    }

    /// Writes the failures of the next chip, and prints its result.
    pub fn add(&mut self, outcome: Outcome) -> Result<()> {
        let replayed = self.record.replayed.as_deref().map(Path::new);
        let saved = Saved::write(outcome, self.out, &self.record.command, replayed)?;
        print(run::line(&saved, self.json, !saved.is_replay));
        self.results.push(saved);
        Ok(())
    }

    /// Takes over a run that was joined from shards.
    pub fn adopt(&mut self, whole: Record) -> Result<()> {
        (self.record.chips, self.record.command) = (whole.chips, whole.command);
        whole.outcomes.into_iter().try_for_each(|outcome| self.add(outcome))
    }
}

fn store(record: &Record, out: &Path) -> Result<()> {
    if record.shard.is_none() {
        archive::keep_run(out)?;
    }
    disk::replace(&out.join(record.file_name()), &record.to_bytes())
}

/// Before a shard, archives the whole run, and removes the shards of its chips that were divided
/// otherwise. Its siblings, and the shards of other chips, stay.
fn clear_for(record: &Record, out: &Path) -> Result<()> {
    let Some(shard) = record.shard else { return Ok(()) };
    archive::keep_run(out)?;
    disk::remove(&out.join(WHOLE_RUN))?;
    let target = record.target();
    for file in ShardFile::list(out)? {
        let is_superseded = if file.target == target {
            file.shard.of != shard.of
        } else {
            file.target == "all" || target == "all"
        };
        if is_superseded {
            disk::remove(&file.path)?;
        }
    }
    Ok(())
}

/// Whether `outcomes` pass, when the run that made them ended as `ran`.
pub(crate) fn conclude(outcomes: &[Outcome], ran: Result<()>) -> Result<bool> {
    let mut verdicts = outcomes.iter().map(Outcome::verdict);
    match ran {
        // A fault that was found stands, however the run ended.
        Err(Error::Interrupted) if verdicts.any(|verdict| verdict == Verdict::Failed) => Ok(false),
        _ => ran.map(|()| verdicts.all(|verdict| verdict == Verdict::Passed)),
    }
}
