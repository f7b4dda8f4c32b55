//! `lcdcosim chips`: the list of chips, and what can be written out for one.

mod output;

use super::Exit;
use crate::options::settings::Settings;
use crate::report;
use lcdcosim_core::error::{Error, Result};

#[derive(clap::Args)]
#[command(group(clap::ArgGroup::new("product").requires("chip")))]
#[command(mut_arg("set", |option| option.requires("chip")))]
pub struct Args {
    /// Show the ports and rules of this chip, or of the description at this path
    chip: Option<String>,
    #[command(flatten)]
    settings: Settings,
    /// Print the chip's whole description, commented, as a file to start from
    #[arg(long, group = "product")]
    describe: bool,
    /// Print an empty module with the chip's ports, to start a design from
    #[arg(long, group = "product")]
    skeleton: bool,
    /// Print synthesizable RTL that does what the chip's description says
    #[arg(long, group = "product")]
    reference: bool,
    /// Print a SystemVerilog model of the chip with its real pins, for your own testbench
    #[arg(long, group = "product")]
    dpi: bool,
}

impl Args {
    pub fn run(self) -> Result<Exit> {
        let Some(name) = &self.chip else {
            report::print(output::list());
            return Ok(Exit::Passed);
        };
        let chip = self.settings.find_chip(name)?;
        let text = if self.describe {
            let hand_written = || {
                Error::Invalid(format!(
                    "the model of {} is hand-written, so it has no description",
                    chip.name
                ))
            };
            chip.description().ok_or_else(hand_written)?.commented()
        } else if self.reference {
            lcdcosim_sim::reference_rtl(chip)?
        } else if self.dpi {
            lcdcosim_ffi::dpi_model(chip)?
        } else if self.skeleton {
            output::skeleton(chip, name)
        } else {
            output::ports_and_rules(chip)
        };
        report::print(text.trim_end());
        Ok(Exit::Passed)
    }
}
