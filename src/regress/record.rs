//! The stored result of a run or a shard: JSON under gzip, whose checksum shows any damage.
//!
//! Every later release must read what this one writes. So a change to any type in a [`Record`]
//! needs a default for old files, or else a new `VERSION` with a reader for the old one.

use std::io::{BufReader, BufWriter, Read};
use std::path::{Path, PathBuf};

use flate2::{Compression, bufread::MultiGzDecoder, write::GzEncoder};
use serde::{Deserialize, Serialize};

use super::{Outcome, Shard};
use lcdcosim_core::chip::Spec;
use lcdcosim_core::error::{Error, Result};

const FORMAT: &str = "lcdcosim-result";
/// Version 2 adds described chips. A run of bundled ones is still written as 1, which every release reads.
const VERSION: u32 = 2;
const LIMIT_MIB: u64 = 1024;
/// More than any run counts, and little enough that the sum of all shards cannot overflow.
const MOST_COUNTED: u128 = 1 << 50;

/// The file of a run that is not a shard.
pub(crate) const WHOLE_RUN: &str = "result.json.gz";
/// The error of a run from its start, so that it stands if the run is killed.
pub(crate) const UNFINISHED: &str = "the run was killed, or is still going";

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Header {
    format: String,
    version: u32,
}

/// What one command set out to do, and how far it got.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Record {
    format: String,
    version: u32,
    pub chips: Vec<String>,
    pub shard: Option<Shard>,
    pub command: ReplayCommand,
    /// The case file, if the run was a replay.
    pub replayed: Option<String>,
    /// The command that was to measure the design after these cases, and found it faulty.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub before: Option<String>,
    /// Why the run did not reach its end.
    pub error: Option<String>,
    /// One for each chip that was reached.
    pub outcomes: Vec<Outcome>,
}

/// The words of a replay command, apart from its case file.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct ReplayCommand {
    pub program: String,
    pub options: Vec<String>,
}

impl ReplayCommand {
    pub fn for_case(&self, case: &Path) -> String {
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

impl Record {
    pub fn new(chips: &[&Spec], shard: Option<Shard>, command: ReplayCommand) -> Self {
        Self {
            format: FORMAT.into(),
            version: 1,
            chips: chips.iter().map(|chip| chip.name.into()).collect(),
            shard,
            command,
            replayed: None,
            before: None,
            error: Some(UNFINISHED.into()),
            outcomes: vec![],
        }
    }

    /// The record of `outcome` alone, from the same command as this.
    pub fn of_one(&self, outcome: Outcome) -> Self {
        Self {
            chips: vec![outcome.plan.chip.clone()],
            replayed: self.replayed.clone(),
            before: self.before.clone(),
            error: None,
            outcomes: vec![outcome],
            ..Self::new(&[], self.shard, self.command.clone())
        }
    }

    /// The chip, or `all`.
    pub fn target(&self) -> &str {
        if let [chip] = &self.chips[..] { chip } else { "all" }
    }

    pub fn file_name(&self) -> String {
        self.shard.map_or(WHOLE_RUN.into(), |shard| ShardFile::name(self.target(), shard))
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let mut writer = BufWriter::new(GzEncoder::new(Vec::new(), Compression::default()));
        let mut record = serde_json::json!(self);
        if self.outcomes.iter().any(|outcome| outcome.plan.description.is_some()) {
            record["version"] = VERSION.into();
        }
        serde_json::to_writer(&mut writer, &record).expect("a record is plain data");
        let bytes = writer.into_inner().ok().and_then(|encoder| encoder.finish().ok());
        bytes.expect("writing to memory does not fail")
    }

    pub fn read(path: &Path) -> Result<Self> {
        let refuse = |why: String| Error::Invalid(format!("{} {why}", path.display()));
        let damaged = |why: &dyn std::fmt::Display| {
            refuse(format!("is truncated or damaged ({why}); copy or run it again"))
        };
        let file = std::fs::File::open(path).map_err(Error::io("read", path))?;
        let mut json = Vec::new();
        let mut decoder = MultiGzDecoder::new(BufReader::new(file)).take((LIMIT_MIB << 20) + 1);
        decoder.read_to_end(&mut json).map_err(|error| damaged(&error))?;
        if decoder.limit() == 0 {
            return Err(refuse(format!("unpacks to over the limit of {LIMIT_MIB} MiB")));
        }
        let header: Header = serde_json::from_slice(&json).map_err(|error| damaged(&error))?;
        if header.format != FORMAT {
            return Err(refuse("is not a result of lcdcosim".into()));
        }
        if header.version > VERSION {
            return Err(refuse(format!(
                "has version {} of the result format, and this release reads up to version \
                 {VERSION}; use a newer lcdcosim",
                header.version
            )));
        }
        let record: Self = serde_json::from_slice(&json).map_err(|error| damaged(&error))?;
        record.check().map_err(|why| damaged(&why))?;
        Ok(record)
    }

    fn check(&self) -> Result<(), &'static str> {
        let is_known = |Outcome { plan, .. }: &Outcome| {
            plan.find_chip().is_ok_and(|chip| chip.name == plan.chip)
        };
        // A chip that the run did not reach has only its name here, which becomes part of file names.
        let are_named = self.chips.iter().all(|name| is_chip_name(name));
        require(are_named && self.outcomes.iter().all(is_known), "it names an unknown chip")?;
        require(self.shard.is_none_or(Shard::is_valid), "its shard number is out of range")?;
        let reached = self.outcomes.iter().map(|outcome| &outcome.plan.chip);
        let wanted =
            if self.error.is_some() { self.outcomes.len() } else { self.chips.len().max(1) };
        require(
            self.chips.get(..wanted).is_some_and(|chips| reached.eq(chips)),
            "its results are not those of its chips",
        )?;
        self.outcomes.iter().try_for_each(|outcome| {
            let shard = self.shard.unwrap_or(Shard::WHOLE);
            require(outcome.shard == shard, "it holds a result of another shard")?;
            check_numbers(outcome)
        })
    }
}

/// Whether a chip may be called `name`, which is then safe as a part of a file's name.
pub(crate) fn is_chip_name(name: &str) -> bool {
    !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
}

fn check_numbers(outcome: &Outcome) -> Result<(), &'static str> {
    let counts = outcome.stretches.iter().flat_map(|stretch| {
        [stretch.directed_cases, stretch.random_cases, stretch.tally.cycles, stretch.tally.steps]
    });
    let first_steps =
        outcome.findings().filter_map(|finding| Some(finding.failure.trace.as_ref()?.first_step));
    let total: u128 = counts.chain(first_steps).map(u128::from).sum();
    require(total < MOST_COUNTED, "a count is out of range")?;
    require((0.0..1e9).contains(&outcome.seconds), "its time is out of range")?;
    let plan = &outcome.plan;
    require(plan.max_failures > 0, "it allows no failure")?;
    let has_bins = plan.features.iter().all(|feature| (1..1 << 32).contains(&feature.bins));
    require(has_bins && !plan.features.is_empty(), "its coverage has no bins")
}

fn require(holds: bool, otherwise: &'static str) -> Result<(), &'static str> {
    if holds { Ok(()) } else { Err(otherwise) }
}

/// A shard's file, and what its name says.
pub(crate) struct ShardFile {
    pub path: PathBuf,
    /// The chip, or `all`.
    pub target: String,
    pub shard: Shard,
}

impl ShardFile {
    pub fn name(target: &str, Shard { number, of }: Shard) -> String {
        format!("{target}.shard-{number}-of-{of}.json.gz")
    }

    /// Those directly in `folder`, in order.
    pub fn list(folder: &Path) -> Result<Vec<Self>> {
        let entries = std::fs::read_dir(folder).and_then(Iterator::collect::<Result<Vec<_>, _>>);
        let entries = entries.map_err(Error::io("read", folder))?;
        let mut files: Vec<_> = entries.iter().filter_map(|entry| Self::at(entry.path())).collect();
        files.sort_by_key(|file| (file.shard.number, file.path.clone()));
        Ok(files)
    }

    fn at(path: PathBuf) -> Option<Self> {
        let name = path.file_name()?.to_str()?.strip_suffix(".json.gz")?;
        // An archiver's `._NAME` beside each file is not a shard.
        let (target, shard) = name.split_once(".shard-").filter(|_| !name.starts_with('.'))?;
        Some(Self { target: target.into(), shard: shard.replace("-of-", "/").parse().ok()?, path })
    }
}
