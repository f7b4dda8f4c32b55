//! GHDL, and the options that its simulator and its synthesis share.

use crate::tool::{self, Tool};
use lcdcosim_core::error::{Error, Result};

const HOW_TO_GET: &str = "Install GHDL with `sudo apt-get install ghdl-mcode`";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Standard {
    Vhdl2008,
    Vhdl93,
}

impl Standard {
    /// VHDL-93 is tried second, as `context` or `force` can be a name in it.
    pub const IN_ORDER: [Self; 2] = [Self::Vhdl2008, Self::Vhdl93];

    pub fn options(self) -> [&'static str; 4] {
        let standard = if self == Self::Vhdl2008 { "--std=08" } else { "--std=93c" };
        [standard, "-fsynopsys", "-frelaxed", "-fexplicit"]
    }
}

pub(super) struct Ghdl {
    pub tool: Tool,
    /// Such as `GHDL 2.0.0`.
    pub name: String,
    /// Whether it runs a design from memory. Its GCC and LLVM builds link a program.
    pub runs_in_memory: bool,
}

impl Ghdl {
    pub fn find() -> Result<Self> {
        let tool = Tool::find("GHDL", &["ghdl"], HOW_TO_GET)?;
        let version = tool::require(tool.command().arg("--version"), "give its version")?;
        let name = version.split_whitespace().take(2).collect::<Vec<_>>().join(" ");
        let runs_in_memory = version.contains("mcode") || version.contains("JIT");
        Ok(Self { tool, name, runs_in_memory })
    }

    pub fn major_version(&self) -> Option<u32> {
        self.name.split([' ', '.']).nth(1)?.parse().ok()
    }
}

/// The name and the value of a `-G`. A text may stand in quotes, as it must for Verilog.
pub(super) fn generic(setting: &str) -> Result<(&str, &str)> {
    let (name, value) = setting
        .split_once('=')
        .ok_or_else(|| Error::Invalid(format!("cannot read -G {setting}; write NAME=VALUE")))?;
    Ok((name, value.strip_prefix('"').and_then(|text| text.strip_suffix('"')).unwrap_or(value)))
}

/// GHDL's options for the settings of `-G`.
pub(super) fn generic_options(settings: &[String]) -> Result<Vec<String>> {
    let option =
        |setting: &String| generic(setting).map(|(name, value)| format!("-g{name}={value}"));
    settings.iter().map(option).collect()
}
