//! `lcdcosim cover`.

use super::run_options::{self, CommonArgs};
use crate::command::Exit;
use crate::command::cover::Cover;
use lcdcosim_core::error::Result;

#[derive(clap::Args)]
pub struct Args {
    /// The seed of the random cases
    #[arg(long, value_name = "N", value_parser = run_options::seed, default_value_t = 0)]
    seed: u64,
    /// The number of random cases, after the directed ones
    #[arg(long, value_name = "N", default_value_t = 24)]
    cases: u64,
    /// Fail if line coverage is under this many percent
    #[arg(long, value_name = "PERCENT", value_parser = run_options::percent, default_value_t = 0.0)]
    min_lines: f64,
    #[command(flatten)]
    common: CommonArgs,
}

impl Args {
    pub(super) fn run(self) -> Result<Exit> {
        let Self { seed, cases, min_lines, common } = self;
        Cover { setup: common.setup(), seed, cases, min_lines }.run()
    }
}
