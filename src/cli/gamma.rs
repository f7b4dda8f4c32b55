//! `lcdcosim gamma`.

use std::path::PathBuf;

use crate::command::{self, Exit};
use crate::report::gamma;
use lcdcosim_core::chip::{Gamma, find_chip};
use lcdcosim_core::error::Result;

#[derive(clap::Args)]
pub struct Args {
    /// The chip, as `lcdcosim chips` lists it
    chip: String,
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
    pub(super) fn run(self) -> Result<Exit> {
        let references: Vec<_> =
            self.references.iter().map(|(name, volts)| (name.as_str(), *volts)).collect();
        let voltages = Gamma::new(find_chip(&self.chip)?, &references)?;
        let render = match (self.json, self.csv) {
            (true, _) => gamma::json,
            (_, true) => gamma::csv,
            _ => gamma::text,
        };
        command::gamma::run(&voltages, render, self.svg.as_deref())
    }
}

/// Also takes what a datasheet would print: a typeset minus sign, and the unit.
pub(super) fn reference(text: &str) -> Result<(String, f64), String> {
    let text = text.replace(['\u{2212}', '\u{2013}'], "-");
    let (name, volts) = text.split_once('=').ok_or("write NAME=VOLTS, such as V0=4.9")?;
    let (name, volts) = (name.trim(), volts.trim());
    match volts.strip_suffix(['V', 'v']).unwrap_or(volts).trim_end().parse() {
        Ok(volts) => Ok((name.to_owned(), volts)),
        Err(_) => Err(format!("{name} must be a number of volts, such as 4.9")),
    }
}
