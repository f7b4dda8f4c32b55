//! `--set`, which changes a key of a chip's description.

use crate::report::note;
use lcdcosim_core::chip::{Spec, find_chip};
use lcdcosim_core::error::Result;

#[derive(Clone, Default, clap::Args)]
pub struct Settings {
    /// Change one key of the chip's description, as in load.clears=level; may be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
}

impl Settings {
    pub fn is_empty(&self) -> bool {
        self.set.is_empty()
    }

    /// Puts `usual` before these settings, which thus win over them.
    pub fn fall_back_on(&mut self, usual: Vec<String>) {
        self.set.splice(..0, usual);
    }

    /// These settings again, as words of a command line.
    pub fn words(&self) -> impl Iterator<Item = String> {
        self.set.iter().map(|setting| format!("--set={setting}"))
    }

    /// The chip with this name or this description's path, as the settings change it.
    pub fn find_chip(&self, name: &str) -> Result<&'static Spec> {
        self.apply(find_chip(name)?)
    }

    /// `chip` as the settings change it. Any note on how its description was read is printed.
    pub fn apply(&self, chip: &'static Spec) -> Result<&'static Spec> {
        let chip = chip.with(&self.set)?;
        for remark in chip.description().iter().flat_map(|description| &description.notes) {
            note(format_args!("{}: note: {remark}", chip.name));
        }
        Ok(chip)
    }
}
