//! `lcdcosim completions` and `lcdcosim manual`, which describe the command to shells and to `man`.

use std::path::Path;

use super::Exit;
use crate::report::print;
use lcdcosim_core::error::{Error, Result};

pub(crate) fn print_completions(mut command: clap::Command, shell: clap_complete::Shell) -> Exit {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, "lcdcosim", &mut script);
    print(String::from_utf8_lossy(&script).trim_end());
    Exit::Passed
}

pub(crate) fn write_pages(command: clap::Command, folder: &Path) -> Result<Exit> {
    std::fs::create_dir_all(folder)
        .and_then(|()| clap_mangen::generate_to(command, folder))
        .map_err(Error::io("write to", folder))?;
    Ok(Exit::Passed)
}
