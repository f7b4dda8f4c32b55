//! `lcdcosim completions` and `lcdcosim manual`, which describe the command to shells and to `man`.

use std::path::PathBuf;

use clap::CommandFactory;

use super::{Command, Verdict};
use crate::error::{Error, Result};
use crate::report;

#[derive(clap::Args)]
pub struct CompletionsArgs {
    /// The shell that will read the script
    #[arg(ignore_case = true)]
    shell: clap_complete::Shell,
}

impl CompletionsArgs {
    pub(super) fn run(self) -> Result<Verdict> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Command::command(), "lcdcosim", &mut script);
        report::print(String::from_utf8_lossy(&script).trim_end());
        Ok(Verdict::Passed)
    }
}

#[derive(clap::Args)]
pub struct ManualArgs {
    /// The folder for lcdcosim.1 and a page for each subcommand
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

impl ManualArgs {
    pub(super) fn run(self) -> Result<Verdict> {
        std::fs::create_dir_all(&self.folder)
            .and_then(|()| clap_mangen::generate_to(Command::command(), &self.folder))
            .map_err(Error::io("write to", &self.folder))?;
        Ok(Verdict::Passed)
    }
}
