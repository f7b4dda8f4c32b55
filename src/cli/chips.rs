//! `lcdcosim chips`.

use crate::command::Exit;
use crate::report::{self, chips};
use lcdcosim_core::chip::find_chip;
use lcdcosim_core::error::Result;

#[derive(clap::Args)]
pub struct Args {
    /// Show this chip's ports and rules
    chip: Option<String>,
    /// Print an empty module with the chip's ports, to start a design from
    #[arg(long, requires = "chip")]
    skeleton: bool,
}

impl Args {
    pub(super) fn run(self) -> Result<Exit> {
        report::print(match self.chip {
            Some(name) if self.skeleton => chips::skeleton(find_chip(&name)?),
            Some(name) => chips::describe(find_chip(&name)?),
            None => chips::list(),
        });
        Ok(Exit::Passed)
    }
}
