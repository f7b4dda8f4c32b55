//! The sources of a design, and the options that go with them.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::anatomy::identifier;
use super::{bundled, file_list, packages, vhdl};
use lcdcosim_core::chip::Spec;
use lcdcosim_core::error::{Error, Result};
use lcdcosim_core::map::Map;
use lcdcosim_core::text;

/// The simulator that runs a design.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
pub enum Backend {
    /// Fast, with two states and no delays
    #[default]
    Verilator,
    /// Slow, with x, z and delays; it runs fewer and shorter cases
    Icarus,
    /// Slow, for VHDL as it is written, with U, X and delays; it runs the same cases as Icarus
    Ghdl,
}

impl Backend {
    /// Whether the design runs under a generated bench, which is too slow for long cases.
    pub fn is_slow(self) -> bool {
        self != Self::Verilator
    }

    /// As it is written in prose. In lower case it is the value of `--simulator`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Verilator => "Verilator",
            Self::Icarus => "Icarus",
            Self::Ghdl => "GHDL",
        }
    }
}

/// The sources of a design, and how its ports meet the chip's.
///
/// ```no_run
/// use lcdcosim::Rtl;
///
/// let mut rtl = Rtl::default();
/// rtl.files.push("src/driver.sv".into());
/// rtl.top = Some("driver".into());
/// rtl.add_file_list("src/blocks.f")?;
/// rtl.set_port_map("driver.map")?;
/// # Ok::<(), lcdcosim::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Rtl {
    /// The source files, in order.
    pub files: Vec<PathBuf>,
    /// Files whose modules are used only where they are instantiated.
    pub library_files: Vec<PathBuf>,
    /// Folders that are searched for included files and for modules.
    pub include_folders: Vec<PathBuf>,
    /// Macros, each `NAME` or `NAME=VALUE`.
    pub defines: Vec<String>,
    /// Parameters of the top module, each `NAME=VALUE`.
    pub parameters: Vec<String>,
    /// The top module. By default, the one named as the chip, or else the only top module.
    pub top: Option<String>,
    /// Reference voltages by the datasheet's names. These do not vary between cases.
    pub references: Vec<(String, f64)>,
    /// How many volts a `real` output may be from the model's. By default, 0.002.
    pub tolerance: Option<f64>,
    pub(crate) module_extensions: Vec<String>,
    /// The file lists that have been read.
    pub(crate) lists: Vec<PathBuf>,
    #[doc(hidden)]
    pub backend: Backend,
    #[doc(hidden)]
    pub port_map: Map,
    /// An input of the design that [`Design::selector`](super::Design) drives.
    #[doc(hidden)]
    pub selector_port: Option<String>,
    /// What lowers the design if Icarus cannot read it.
    #[doc(hidden)]
    pub lowerer: Option<crate::Lowerer>,
    /// Whether to count the lines that run and the bits that toggle.
    #[doc(hidden)]
    pub code_coverage: bool,
    /// Whether the design is built to dump its inner signals.
    #[doc(hidden)]
    pub traced: bool,
}

impl Rtl {
    /// The RTL that comes with the product. In a checkout, that is its `rtl` folder as it stands.
    ///
    /// For any chip but the five, it is the [reference RTL](crate::reference_rtl).
    pub fn bundled(chip: &Spec) -> Result<Self> {
        if !chip.is_bundled() {
            let files = vec![crate::reference::file(chip)?];
            return Ok(Self { files, top: Some(chip.module_name().into()), ..Self::default() });
        }
        let root = bundled::rtl_folder()?;
        let mut files = vec![root.join(format!("{}.sv", chip.name))];
        for folder in [root.join("common"), root.join(chip.name)] {
            if folder.is_dir() {
                files.extend(bundled::files_in(&folder, &["sv"])?);
            }
        }
        Ok(Self { files, top: Some(chip.name.into()), ..Self::default() })
    }

    /// Adds a source file, or every Verilog, SystemVerilog and VHDL file in and under a folder.
    pub fn add_source(&mut self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        if !path.is_dir() {
            file_list::refuse_manifest(path)?;
            self.files.push(path.into());
            return Ok(());
        }
        let before = self.files.len();
        self.add_folder(path)?;
        if self.files.len() == before {
            return Err(Error::Invalid(format!(
                "{} holds no .sv or .v file, and no VHDL",
                path.display()
            )));
        }
        // Verilator must read a package before its users.
        self.files[before..].sort_by_cached_key(|file| !declares_a_package(file));
        Ok(())
    }

    fn add_folder(&mut self, folder: &Path) -> Result<()> {
        self.files.extend(bundled::files_in(folder, &[["sv", "v"], vhdl::EXTENSIONS].concat())?);
        let entries = std::fs::read_dir(folder).map_err(Error::io("read", folder))?.flatten();
        let mut inner: Vec<_> = entries
            .filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_dir()))
            .map(|entry| entry.path())
            .collect();
        inner.sort();
        inner.iter().try_for_each(|folder| self.add_folder(folder))
    }

    /// Adds what a simulator file list names.
    pub fn add_file_list(&mut self, path: impl AsRef<Path>) -> Result<()> {
        file_list::read(path.as_ref(), self)
    }

    /// Reads a map file, which says how the design's signals meet the chip's ports.
    pub fn set_port_map(&mut self, path: impl AsRef<Path>) -> Result<()> {
        self.port_map = Map::read(path.as_ref())?;
        Ok(())
    }

    #[doc(hidden)]
    pub fn has_vhdl(&self) -> bool {
        self.files.iter().any(|file| vhdl::is_vhdl(file))
    }

    #[doc(hidden)]
    pub fn is_all_vhdl(&self) -> bool {
        self.files.iter().all(|file| vhdl::is_vhdl(file))
    }

    /// These sources as Verilog tools take them, and what came of translating any VHDL among them.
    pub(super) fn prepared(&self, chip: &Spec) -> Result<(Self, Option<vhdl::Translated>)> {
        let (rtl, translated) = self.as_verilog(chip)?;
        translated.iter().try_for_each(vhdl::Translated::refuse_if_wrong)?;
        Ok((rtl, translated))
    }

    /// As [`prepared`](Self::prepared), though the translation may be right in nothing but its ports.
    pub(super) fn as_verilog(&self, chip: &Spec) -> Result<(Self, Option<vhdl::Translated>)> {
        let mut rtl = self.clone();
        let translated = vhdl::translate(&mut rtl, chip.module_name())?;
        rtl.files = packages::in_order(&rtl.files);
        Ok((rtl, translated))
    }

    /// The value of each parameter, in Verilog. Of two with one name the last counts.
    pub(super) fn parameter_values(&self) -> Result<std::collections::BTreeMap<&str, String>> {
        let mut settings = std::collections::BTreeMap::new();
        for parameter in &self.parameters {
            let setting =
                parameter.split_once('=').and_then(|(name, value)| Some((name, literal(value)?)));
            settings.extend([setting.ok_or_else(|| {
                Error::Invalid(format!(
                    "cannot read -G {parameter}; write NAME=NUMBER or NAME='\"text\"'"
                ))
            })?]);
        }
        Ok(settings)
    }

    /// The parameters as they stand in an instance, `#(...)`, or nothing.
    pub(super) fn parameter_list(&self) -> Result<String> {
        let settings: Vec<_> = self
            .parameter_values()?
            .iter()
            .map(|(name, value)| format!(".{}({value})", identifier(name)))
            .collect();
        Ok(if settings.is_empty() { String::new() } else { format!("#({}) ", settings.join(", ")) })
    }
}

/// A parameter's value in Verilog. As in Verilator's -G, an integer may be written as in C.
fn literal(value: &str) -> Option<String> {
    if let Some(text) = value.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
        return Some(format!(
            "\"{}\"",
            text.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n")
        ));
    }
    let octal = value.strip_prefix('0').and_then(|digits| u64::from_str_radix(digits, 8).ok());
    let is_number = value
        .starts_with(|first: char| first.is_ascii_digit() || "'+-".contains(first))
        && value.chars().all(|letter| letter.is_ascii_alphanumeric() || "'_.+-?".contains(letter));
    octal
        .or(text::number(value))
        .map(|number| number.to_string())
        .or(is_number.then(|| value.into()))
}

fn declares_a_package(file: &Path) -> bool {
    let text = std::fs::read(file).unwrap_or_default();
    String::from_utf8_lossy(&text).contains("endpackage")
}
