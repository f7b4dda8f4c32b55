//! `lcdcosim report`: the reports of a folder, for the sources as they are now.

use std::path::PathBuf;

use super::Exit;
use crate::report::{folder, print};
use lcdcosim_core::error::{Error, Result};

#[derive(clap::Args)]
pub struct Args {
    /// The folder that holds the results
    #[arg(long, value_name = "DIR", default_value = "out")]
    out: PathBuf,
}

impl Args {
    pub fn run(&self) -> Result<Exit> {
        if !self.out.is_dir() {
            let out = self.out.display();
            return Err(Error::Invalid(format!("{out} is not a folder; name it with --out")));
        }
        let (exit, summary) = folder::judge(&self.out)?;
        print(summary);
        folder::announce(&self.out, false);
        Ok(exit)
    }
}
