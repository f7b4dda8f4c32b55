//! `lcdcosim gamma`: the voltage of every code.

mod output;

use std::path::PathBuf;

use super::Exit;
use crate::options::rtl::reference;
use crate::options::settings::Settings;
use crate::report::print;
use lcdcosim_core::chip::Gamma;
use lcdcosim_core::disk;
use lcdcosim_core::error::{Error, Result};

#[derive(clap::Args)]
pub struct Args {
    /// The chip, as `lcdcosim chips` lists it, or the path of its description
    chip: String,
    #[command(flatten)]
    settings: Settings,
    /// The voltage on a supply or reference pin, by its name in the datasheet
    // The TP6410 has pins named -V2 and -V3.
    #[arg(long = "ref", value_name = "NAME=VOLTS", value_parser = reference, allow_hyphen_values = true)]
    references: Vec<(String, f64)>,
    /// Print one JSON object
    #[arg(long, conflicts_with = "csv")]
    json: bool,
    /// Print comma-separated values
    #[arg(long)]
    csv: bool,
    /// Also plot the curve to this file
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
}

impl Args {
    pub fn run(self) -> Result<Exit> {
        let references: Vec<_> =
            self.references.iter().map(|(name, volts)| (name.as_str(), *volts)).collect();
        let voltages = Gamma::new(self.settings.find_chip(&self.chip)?, &references)?;
        if voltages.ladders().is_empty() {
            return Err(Error::Invalid(format!(
                "{} has no voltages; give its description a [ladder] and [references]",
                voltages.chip().name
            )));
        }
        let render = match (self.json, self.csv) {
            (true, _) => output::json,
            (_, true) => output::csv,
            _ => output::text,
        };
        if let Some(path) = &self.svg {
            disk::write(path, output::svg(&voltages))?;
        }
        print(render(&voltages));
        Ok(Exit::Passed)
    }
}
