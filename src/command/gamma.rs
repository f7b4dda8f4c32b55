//! `lcdcosim gamma`: the voltage of every code.

use std::path::Path;

use super::Exit;
use crate::report::{gamma, print};
use lcdcosim_core::chip::Gamma;
use lcdcosim_core::disk;
use lcdcosim_core::error::Result;

/// Prints `voltages` as `render` has them, and plots them to `svg`.
pub(crate) fn run(
    voltages: &Gamma,
    render: fn(&Gamma) -> String,
    svg: Option<&Path>,
) -> Result<Exit> {
    if let Some(path) = svg {
        disk::write(path, gamma::svg(voltages))?;
    }
    print(render(voltages));
    Ok(Exit::Passed)
}
