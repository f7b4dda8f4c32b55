//! `lcdcosim merge`.

use std::path::PathBuf;

use crate::command::{Exit, merge};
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
    pub(super) fn run(self) -> Result<Exit> {
        merge::run(&self.shards, &self.out, self.json)
    }
}
