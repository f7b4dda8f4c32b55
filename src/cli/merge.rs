use super::Verdict;
use crate::error::{Error, Result};

#[derive(clap::Args)]
pub struct Args {}

impl Args {
    pub(super) fn run(self) -> Result<Verdict> {
        Err(Error::Invalid("`merge` is not implemented".into()))
    }
}
