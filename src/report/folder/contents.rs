//! Which of the results in a folder belong in its reports.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::measure::{Analysis, Measured, StoredMutation};
use crate::commands::cover::output::CodeCoverage;
use crate::commands::prove::output::ProofSummary;
use crate::regress::Described;
use crate::regress::record::{Record, ShardFile, WHOLE_RUN};
use crate::regress::{Shard, Verdict, merge};
use crate::report::files::Saved;
use crate::report::run;
use lcdcosim_core::chip::CHIPS;
use lcdcosim_core::error::Result;

#[derive(Default)]
pub(super) struct Contents {
    pub entries: Vec<Entry>,
    /// Why a run, or a part of one, could not be done.
    pub errors: Vec<String>,
    /// The results that are of another run or other RTL, each with the reason.
    pub left_out: Vec<String>,
}

/// A chip, or one shard of it.
#[derive(Default)]
pub(super) struct Entry {
    pub chip: String,
    pub shard: Option<Shard>,
    /// The fingerprint of the RTL.
    pub design: Option<String>,
    /// Whether the run was to reach this chip and did not.
    pub is_unfinished: bool,
    pub verify: Option<Saved>,
    pub code_coverage: Option<CodeCoverage>,
    pub mutation: Option<StoredMutation>,
    pub proof: Option<ProofSummary>,
    /// Why a measure has no result.
    pub errors: Vec<(Analysis, String)>,
}

impl Entry {
    pub fn name(&self) -> String {
        self.shard.map_or(self.chip.clone(), |shard| format!("{} shard {shard}", self.chip))
    }

    /// What its results leave out or rest on, a sentence each.
    pub fn basis(&self) -> Vec<String> {
        let mut basis = self.verify.as_ref().map_or(vec![], |saved| run::limits(&saved.outcome));
        let of_cover = self.code_coverage.iter().flat_map(|it| &it.description);
        let described = of_cover.chain(self.proof.iter().flat_map(|it| &it.description));
        let of_mutation = self.mutation.iter().flat_map(StoredMutation::basis);
        for sentence in described.flat_map(Described::sentences).chain(of_mutation) {
            basis.extend((!basis.contains(&sentence)).then_some(sentence));
        }
        basis
    }

    /// Whether anything found the design at fault.
    pub fn failed(&self) -> bool {
        let verdict = self.verify.as_ref().map(|saved| saved.outcome.verdict());
        !matches!(verdict, None | Some(Verdict::Passed | Verdict::Interrupted))
            || self.code_coverage.as_ref().is_some_and(|summary| !summary.passed)
            || self.mutation.as_ref().is_some_and(|mutation| !mutation.passed)
            || self.proof.as_ref().is_some_and(|proof| proof.failure.is_some())
    }

    pub fn passed(&self) -> bool {
        let is_undecided = self.proof.as_ref().is_some_and(|proof| !proof.passed);
        !self.failed() && !is_undecided && !self.is_unfinished && self.errors.is_empty()
    }
}

impl Contents {
    pub fn read(out: &Path) -> Result<Self> {
        let mut contents = Self::default();
        let files = run_files(out)?;
        let latest = files.iter().max_by_key(|file| modified(file));
        let reference = latest.filter(|_| files.len() > 1).and_then(|file| Record::read(file).ok());
        for file in &files {
            match Record::read(file) {
                Ok(record) => {
                    match reference.iter().find_map(|to| merge::difference(&record, to)) {
                        Some(difference) => {
                            contents.leave_out(file, &format!("differs in {difference}"))
                        }
                        None => contents.add_run(record, out),
                    }
                }
                Err(error) => contents.errors.push(error.to_string()),
            }
        }
        let run_time = latest.and_then(|file| modified(file));
        for chip in Analysis::chips_in(out)? {
            contents.add_measures(&chip, out, run_time);
        }
        contents.entries.sort_by_key(|entry| CHIPS.iter().position(|chip| chip.name == entry.chip));
        Ok(contents)
    }

    pub fn passed(&self) -> bool {
        !self.entries.is_empty() && self.errors.is_empty() && self.entries.iter().all(Entry::passed)
    }

    fn leave_out(&mut self, file: &Path, why: &str) {
        self.left_out.push(format!("{} {why}", file.file_name().unwrap_or_default().display()));
    }

    fn add_run(&mut self, record: Record, out: &Path) {
        let shard = record.shard.filter(|&shard| shard != Shard::WHOLE);
        let place = shard.map_or(String::new(), |shard| format!("shard {shard}: "));
        self.errors.extend(record.error.map(|error| place + &error));
        let replayed = record.replayed.as_deref().map(Path::new);
        let mut outcomes = record.outcomes.into_iter();
        for chip in record.chips {
            let outcome = outcomes.next();
            self.entries.push(Entry {
                chip,
                shard,
                design: outcome.as_ref().map(|outcome| outcome.plan.design.clone()),
                is_unfinished: outcome.as_ref().is_none_or(|outcome| outcome.interrupted),
                verify: outcome
                    .map(|outcome| Saved::locate(outcome, out, &record.command, replayed)),
                ..Entry::default()
            });
        }
    }

    fn add_measures(&mut self, chip: &str, out: &Path, run_time: Option<SystemTime>) {
        let index = self.entries.iter().position(|entry| entry.chip == chip);
        let mut entry = index
            .map_or(Entry { chip: chip.into(), ..Entry::default() }, |at| self.entries.remove(at));
        // With no run to go by, the latest of them says which RTL the page is about.
        let mut measures = Analysis::ALL;
        measures
            .sort_by_key(|measure| std::cmp::Reverse(modified(&measure.result_file(out, chip))));
        for measure in measures {
            match measure {
                Analysis::CodeCoverage => {
                    entry.code_coverage = self.take(&mut entry, out, run_time)
                }
                Analysis::Mutation => entry.mutation = self.take(&mut entry, out, run_time),
                Analysis::Proof => entry.proof = self.take(&mut entry, out, run_time),
            }
        }
        if index.is_some() || entry.design.is_some() || !entry.errors.is_empty() {
            self.entries.insert(index.unwrap_or(self.entries.len()), entry);
        }
    }

    /// A measure of `entry`'s chip, if it is of the run's RTL. Where there is no fingerprint to
    /// tell by, it counts if it is not older than the run.
    fn take<T: Measured>(
        &mut self,
        entry: &mut Entry,
        out: &Path,
        run_time: Option<SystemTime>,
    ) -> Option<T> {
        let error_file = T::MEASURE.error_file(out, &entry.chip);
        let result_file = T::MEASURE.result_file(out, &entry.chip);
        let (file, result) = if result_file.exists() {
            (&result_file, T::read(&result_file).map_err(|error| error.to_string()))
        } else {
            (&error_file, Err(String::from_utf8_lossy(&std::fs::read(&error_file).ok()?).into()))
        };
        match (result, entry.design.as_deref()) {
            (Ok(result), Some(design)) if result.design() == design => return Some(result),
            (Ok(_), Some(_)) => self.leave_out(file, "is of other RTL"),
            _ if modified(file) < run_time => self.leave_out(file, "is from before this run"),
            (Ok(result), None) => {
                entry.design = Some(result.design().into());
                return Some(result);
            }
            (Err(error), _) => entry.errors.push((T::MEASURE, error)),
        }
        None
    }
}

/// The whole run, which a shard removes as it starts, or else the shards.
fn run_files(out: &Path) -> Result<Vec<PathBuf>> {
    let whole = out.join(WHOLE_RUN);
    if whole.exists() {
        return Ok(vec![whole]);
    }
    Ok(ShardFile::list(out)?.into_iter().map(|file| file.path).collect())
}

fn modified(file: &Path) -> Option<SystemTime> {
    file.metadata().and_then(|file| file.modified()).ok()
}
