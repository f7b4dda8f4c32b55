//! `lcdcosim replay`.

use std::path::PathBuf;

use super::rtl::{RtlArgs, SimulatorArg};
use super::run_options::{OutIsGiven, RunOptions};
use crate::command::{Exit, replay};
use lcdcosim_core::error::Result;

#[derive(clap::Args)]
pub struct Args {
    /// The case to run
    #[arg(value_name = "FILE.case")]
    case: PathBuf,
    #[command(flatten)]
    out_is_given: OutIsGiven,
    #[command(flatten)]
    simulator: SimulatorArg,
    #[command(flatten)]
    options: RunOptions,
    #[command(flatten)]
    rtl: RtlArgs,
}

impl Args {
    pub(super) fn run(mut self) -> Result<Exit> {
        self.rtl.simulate_with(&self.simulator);
        replay::run(&self.options.setup(&self.rtl, Some(1)), &self.case, self.out_is_given.0)
    }
}
