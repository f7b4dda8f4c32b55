//! The results in a folder, by design, and whether they pass as a whole.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::archive;
use super::measure::Analysis;
use super::selection::{Selection, are_of_one_design};
use super::stored::{Body, Kind, Place, Stored, modified};
use crate::commands::Exit;
use crate::commands::signoff::parts::Part;
use crate::regress::provenance::shell_words;
use crate::regress::record::{Record, ShardFile, WHOLE_RUN};
use crate::regress::{Provenance, Shard, merge};
use lcdcosim_core::chip::{CHIPS, Spec, find_bundled};
use lcdcosim_core::error::Result;

#[derive(Default)]
pub(super) struct Contents {
    pub entries: Vec<Entry>,
    /// Why a run, or a part of one, could not be done.
    pub errors: Vec<String>,
    /// The results that do not count, each with the reason.
    pub stale: Vec<(Stored, String)>,
    /// The files that do not count, stale ones too, each with the reason.
    pub left_out: Vec<String>,
    /// The files of the archive that a newer result has replaced.
    pub replaced: Vec<PathBuf>,
}

/// One design of a chip, or one shard of it.
#[derive(Default)]
pub(in crate::report) struct Entry {
    pub chip: String,
    pub shard: Option<Shard>,
    /// Whether the latest run was to reach this chip and did not.
    pub is_unfinished: bool,
    /// The newest first.
    pub results: Vec<Stored>,
    /// Why a measure has no result.
    pub errors: Vec<(Analysis, String)>,
}

impl Entry {
    pub fn name(&self) -> String {
        self.shard.map_or(self.chip.clone(), |shard| format!("{} shard {shard}", self.chip))
    }

    /// The fingerprint of the RTL.
    pub fn design(&self) -> Option<&str> {
        Some(&self.main_run().or(self.results.first())?.design)
    }

    /// The design, as the user named it.
    pub fn label(&self) -> Option<String> {
        self.provenance().map(label)
    }

    pub fn provenance(&self) -> Option<&Provenance> {
        self.main_run()
            .into_iter()
            .chain(&self.results)
            .find_map(|result| result.provenance.as_ref())
    }

    pub fn spec(&self) -> Option<&'static Spec> {
        let described = self.results.first()?.description();
        described.map_or_else(|| find_bundled(&self.chip), |own| Spec::parse(&own.text)).ok()
    }

    /// The newest `verify` or `replay`, where a sign-off's main run counts as its newest.
    pub fn main_run(&self) -> Option<&Stored> {
        let runs = || self.results.iter().filter(|it| !matches!(it.kind, Kind::Measure(..)));
        let is_main = |run: &&Stored| run.part().is_none_or(|part| part == Part::Verify.name());
        runs().find(is_main).or(runs().next())
    }

    /// The results in the order of a sign-off: its verdict, runs in lockstep, and then each measure.
    pub fn in_order(&self) -> Vec<&Stored> {
        let mut results: Vec<_> = self.results.iter().collect();
        results.sort_by_key(|result| match (&result.body, &result.kind) {
            (Body::Signoff(_), _) => (0, false, 0),
            (_, Kind::Verify { simulator, cascade, .. }) => {
                (1, *cascade > 1, simulator.is_slow().into())
            }
            (_, Kind::Replay { .. }) => (2, false, 0),
            (_, Kind::Measure(analysis, _)) => (3, false, *analysis as usize),
        });
        results
    }

    /// What its results leave out or rest on, a sentence each.
    pub fn basis(&self) -> Vec<String> {
        let mut basis = Vec::new();
        for sentence in self.in_order().into_iter().flat_map(Stored::basis) {
            basis.extend((!basis.contains(&sentence)).then_some(sentence));
        }
        basis
    }

    pub fn exit(&self) -> Exit {
        let any = |exit| self.results.iter().any(|result| result.exit() == exit);
        if any(Exit::Failed) {
            Exit::Failed
        } else if any(Exit::Undecided) || self.is_unfinished || !self.errors.is_empty() {
            Exit::Undecided
        } else {
            Exit::Passed
        }
    }
}

/// A design as the user named it.
pub(super) fn label(provenance: &Provenance) -> String {
    let options = shell_words(provenance.design_options.iter().cloned());
    let top =
        provenance.top.iter().filter(|_| !provenance.is_bundled).map(|top| format!(" --top {top}"));
    let bundled = if provenance.is_bundled { "bundled RTL " } else { "" };
    format!("{bundled}{options}{}", String::from_iter(top)).trim_end().into()
}

impl Contents {
    pub fn read(out: &Path) -> Result<Self> {
        let (mut contents, mut results) = (Self::default(), Vec::new());
        let whole = Some(out.join(WHOLE_RUN)).filter(|file| file.exists());
        let shards = ShardFile::list(out)?;
        whole
            .iter()
            .for_each(|file| results.extend(contents.read_run(out, file, Place::Latest, true)));
        // A shard removes the whole run as it starts, so shards beside one are from before it.
        for ShardFile { path, shard, .. } in shards {
            results.extend(contents.read_run(out, &path, Place::Shard(shard), whole.is_none()));
        }
        for file in archive::files(out)? {
            results.extend(contents.read_archived(out, &file));
        }
        let is_plain_run =
            |it: &&Stored| it.part().is_none() && !matches!(it.kind, Kind::Measure(..));
        let last_run = results.iter().filter(is_plain_run).map(|run| run.date).max();
        let mut errors = Vec::new();
        for chip in Analysis::chips_in(out)? {
            for analysis in Analysis::ALL {
                match contents.read_measure(out, analysis, &chip, last_run) {
                    Ok(result) => results.extend(result),
                    Err(error) => errors.push((chip.clone(), analysis, error)),
                }
            }
        }
        contents.arrange(Selection::of(results, out), out);
        for (chip, analysis, error) in errors {
            contents.entry_of(chip).errors.push((analysis, error));
        }
        // What the user has just run comes first, where a script that knows of one run looks for it.
        contents.entries.sort_by_key(|entry| {
            let is_latest = |it: &Stored| it.place != Place::Archive && is_plain_run(&it);
            let is_earlier = !entry.is_unfinished && !entry.results.iter().any(is_latest);
            let chip = CHIPS.iter().position(|chip| chip.name == entry.chip);
            (is_earlier, chip, entry.shard.map(|shard| shard.number))
        });
        contents.require_newest();
        Ok(contents)
    }

    pub fn exit(&self) -> Exit {
        let any = |exit| self.entries.iter().any(|entry| entry.exit() == exit);
        if any(Exit::Failed) {
            Exit::Failed
        } else if any(Exit::Undecided) || self.entries.is_empty() || !self.errors.is_empty() {
            Exit::Undecided
        } else {
            Exit::Passed
        }
    }

    /// Unless the file `is_latest`, whatever its run left undone is no longer news.
    fn read_run(&mut self, out: &Path, file: &Path, place: Place, is_latest: bool) -> Vec<Stored> {
        let mut record = match Record::read(file) {
            Ok(record) => record,
            Err(error) => {
                let remedy = if place == Place::Archive { ", and remove this file" } else { "" };
                self.errors.extend(is_latest.then(|| format!("{error}{remedy}")));
                return vec![];
            }
        };
        let mut outcomes = std::mem::take(&mut record.outcomes);
        if is_latest {
            let shard = record.shard.filter(|&shard| shard != Shard::WHOLE);
            let place = shard.map_or(String::new(), |shard| format!("shard {shard}: "));
            self.errors.extend(record.error.iter().map(|error| format!("{place}{error}")));
            for chip in record.chips.iter().skip(outcomes.len()).cloned() {
                self.entries.push(Entry { chip, shard, is_unfinished: true, ..Entry::default() });
            }
        } else {
            outcomes.retain(|outcome| !outcome.interrupted || outcome.findings().next().is_some());
        }
        outcomes.into_iter().map(|it| Stored::of_run(out, file, place, &record, it)).collect()
    }

    fn read_archived(&mut self, out: &Path, file: &Path) -> Vec<Stored> {
        let name = file.file_name().unwrap_or_default().to_string_lossy();
        match name.split('.').collect::<Vec<_>>()[..] {
            [_, "lockstep", _, "json", "gz"] => self.read_run(out, file, Place::Archive, true),
            [chip, slug, _, "json"] => {
                let analyses = Analysis::ALL.into_iter().filter(|analysis| analysis.slug() == slug);
                let read = analyses.map(|it| Stored::read_measure(file, Place::Archive, it, chip));
                read.filter_map(|it| it.map_err(|why| self.errors.push(why.to_string())).ok())
                    .collect()
            }
            _ => vec![],
        }
    }

    /// A chip's latest result of `analysis`, or the reason that the latest attempt gave none.
    fn read_measure(
        &mut self,
        out: &Path,
        analysis: Analysis,
        chip: &str,
        last_run: Option<SystemTime>,
    ) -> Result<Option<Stored>, String> {
        let (file, error_file) = (analysis.result_file(out, chip), analysis.error_file(out, chip));
        if file.exists() {
            let read = Stored::read_measure(&file, Place::Latest, analysis, chip);
            return read.map(Some).map_err(|error| error.to_string());
        }
        match std::fs::read(&error_file) {
            Ok(_) if Some(modified(&error_file)) < last_run => {
                self.leave_out(out, &error_file, "is from before this run");
                Ok(None)
            }
            Ok(why) => Err(String::from_utf8_lossy(&why).into()),
            Err(_) => Ok(None),
        }
    }

    fn leave_out(&mut self, out: &Path, file: &Path, why: &str) {
        self.left_out.push(format!("{} {why}", file.strip_prefix(out).unwrap_or(file).display()));
    }

    fn arrange(&mut self, Selection { current, stale, replaced }: Selection, out: &Path) {
        for old in replaced {
            let is_sibling =
                |it: &&Stored| matches!(it.place, Place::Shard(_)) && it.chip == old.chip;
            let plans =
                current.iter().find(is_sibling).and_then(Stored::lockstep).zip(old.lockstep());
            match (old.place, plans) {
                (Place::Archive, _) => self.replaced.push(old.file),
                (_, Some((newer, older))) => {
                    let difference = merge::difference_of(&older.outcome.plan, &newer.outcome.plan);
                    self.leave_out(
                        out,
                        &old.file,
                        &format!("differs in {}", difference.unwrap_or_default()),
                    );
                }
                _ => {}
            }
        }
        for (result, why) in &stale {
            self.leave_out(out, &result.file, &format!("is stale: {why}"));
        }
        self.stale = stale;
        for result in current {
            let is_its = |entry: &&mut Entry| {
                entry.shard == result.shard()
                    && entry.results.iter().any(|other| are_of_one_design(other, &result, out))
            };
            match self.entries.iter_mut().find(is_its) {
                Some(entry) => entry.results.push(result),
                None => {
                    let (chip, shard) = (result.chip.clone(), result.shard());
                    self.entries.push(Entry {
                        chip,
                        shard,
                        results: vec![result],
                        ..Entry::default()
                    });
                }
            }
        }
    }

    /// The newest entry of `chip`, which is made if there is none.
    fn entry_of(&mut self, chip: String) -> &mut Entry {
        let index = self.entries.iter().position(|entry| entry.chip == chip).unwrap_or_else(|| {
            self.entries.push(Entry { chip, ..Entry::default() });
            self.entries.len() - 1
        });
        &mut self.entries[index]
    }

    /// Older results must not pass in the place of a newer one that went stale as it ran.
    fn require_newest(&mut self) {
        let results = self.entries.iter().flat_map(|entry| &entry.results);
        let newest = results.map(|result| result.date).max();
        let is_explained =
            !self.errors.is_empty() || self.entries.iter().any(|it| !it.errors.is_empty());
        if let Some((stale, why)) =
            self.stale.first().filter(|(stale, _)| Some(stale.date) > newest)
            && !is_explained
        {
            self.errors.push(format!(
                "the newest result, of {} ({}), is stale: {why}; run it again",
                stale.chip,
                stale.title()
            ));
        }
    }
}
