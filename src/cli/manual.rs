//! `lcdcosim completions` and `lcdcosim manual`.

use std::path::PathBuf;

use clap::CommandFactory;

use super::Command;
use crate::command::{Exit, manual};
use lcdcosim_core::error::Result;

#[derive(clap::Args)]
pub struct CompletionsArgs {
    /// The shell that will read the script
    #[arg(ignore_case = true)]
    shell: clap_complete::Shell,
}

impl CompletionsArgs {
    pub(super) fn run(self) -> Result<Exit> {
        Ok(manual::print_completions(Command::command(), self.shell))
    }
}

#[derive(clap::Args)]
pub struct ManualArgs {
    /// The folder for lcdcosim.1 and a page for each subcommand
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

impl ManualArgs {
    pub(super) fn run(self) -> Result<Exit> {
        manual::write_pages(Command::command(), &self.folder)
    }
}
