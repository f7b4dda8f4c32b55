//! `lcdcosim merge`: one run from its shards.

use std::path::{Path, PathBuf};

use super::Exit;
use crate::regress::merge;
use crate::regress::record::{Record, ReplayCommand};
use crate::report::folder::Journal;
use lcdcosim_core::error::Result;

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
    pub fn run(self) -> Result<Exit> {
        run(&self.shards, &self.out, self.json)
    }
}

fn run(shards: &[PathBuf], out: &Path, json: bool) -> Result<Exit> {
    let record = Record::new(&[], None, ReplayCommand::default());
    let passed = Journal::keep(out, json, record, |journal| {
        let mut whole = merge::join(merge::gather(shards)?)?;
        let provenances = whole.outcomes.iter_mut().filter_map(|it| it.provenance.as_mut());
        provenances.for_each(|provenance| provenance.merge_into(out));
        journal.print_seed(whole.outcomes[0].plan.seed);
        journal.adopt(whole)
    });
    passed.map(Exit::of)
}
