//! `lcdcosim chips`.

mod output;

use super::Exit;
use crate::report;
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
    pub fn run(self) -> Result<Exit> {
        report::print(match self.chip {
            Some(name) if self.skeleton => output::skeleton(find_chip(&name)?),
            Some(name) => output::describe(find_chip(&name)?),
            None => output::list(),
        });
        Ok(Exit::Passed)
    }
}
