//! `lcdcosim merge`: one run from its shards.

use std::path::{Path, PathBuf};

use super::Exit;
use crate::regress::merge;
use crate::regress::record::{Record, ReplayCommand};
use crate::report::folder::Journal;
use lcdcosim_core::error::Result;

pub(crate) fn run(shards: &[PathBuf], out: &Path, json: bool) -> Result<Exit> {
    let record = Record::new(&[], None, ReplayCommand::default());
    let passed = Journal::keep(out, json, record, |journal| {
        let whole = merge::join(merge::gather(shards)?)?;
        journal.print_seed(whole.outcomes[0].plan.seed);
        journal.adopt(whole)
    });
    passed.map(Exit::of)
}
