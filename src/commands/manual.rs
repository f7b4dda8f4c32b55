//! `lcdcosim completions` and `lcdcosim manual`, which describe the command to shells and to `man`.

use std::path::PathBuf;

use super::Exit;
use crate::report::print;
use lcdcosim_core::error::{Error, Result};

#[derive(clap::Args)]
pub struct CompletionsArgs {
    /// The shell that will read the script
    #[arg(ignore_case = true)]
    shell: clap_complete::Shell,
}

impl CompletionsArgs {
    pub fn run(self, mut command: clap::Command) -> Exit {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut command, "lcdcosim", &mut script);
        print(String::from_utf8_lossy(&script).trim_end());
        Exit::Passed
    }
}

#[derive(clap::Args)]
pub struct ManualArgs {
    /// The folder for lcdcosim.1 and a page for each subcommand
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

impl ManualArgs {
    pub fn run(self, command: clap::Command) -> Result<Exit> {
        std::fs::create_dir_all(&self.folder)
            .and_then(|()| clap_mangen::generate_to(command, &self.folder))
            .map_err(Error::io("write to", &self.folder))?;
        Ok(Exit::Passed)
    }
}
