//! `lcdcosim merge`.

use std::path::PathBuf;

use super::Verdict;
use crate::error::Result;
use crate::regress::merge;
use crate::regress::record::{Record, ReplayCommand};
use crate::report::folder::Journal;

#[derive(clap::Args)]
pub struct Args {
    /// The output folders of `verify --shard`, or the shards' own files
    #[arg(value_name = "DIR", required = true)]
    shards: Vec<PathBuf>,
    /// The folder for cases, waveforms and reports
    #[arg(long, value_name = "DIR", default_value = "out")]
    out: PathBuf,
    /// Print one JSON object a chip, and nothing else, on standard output
    #[arg(long)]
    json: bool,
}

impl Args {
    pub(super) fn run(self) -> Result<Verdict> {
        let record = Record::new(&[], None, ReplayCommand::default());
        let passed = Journal::keep(&self.out, self.json, record, |journal| {
            let whole = merge::join(merge::gather(&self.shards)?)?;
            journal.print_seed(whole.outcomes[0].plan.seed);
            journal.adopt(whole)
        });
        passed.map(Verdict::of)
    }
}
