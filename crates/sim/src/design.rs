//! A design that is ready to run.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::adapter::ADAPTER;
use super::cache::Cache;
use super::chip_text::ChipText;
use super::facts::{Facts, Hookup, request_key};
use super::simulation::{Printing, Runner};
use super::staging::{Aliases, Staging};
use super::verilator::IGNORED_DELAYS;
use super::vhdl::{self, Translated, Translation};
use super::{Backend, Inputs, Library, PointPlace, Rtl, build, four_state};
use lcdcosim_core::chip::Spec;
use lcdcosim_core::error::Result;

/// RTL that has been Verilated, joined to a chip's ports and compiled.
///
/// Builds are cached in `$LCDCOSIM_CACHE`, by default `~/.cache/lcdcosim`. `$VERILATOR` and `$CXX`
/// choose the tools.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Design {
    chip: ChipText,
    program: Program,
    facts: Facts,
    /// No worker needs them, and a path that is not UTF-8 has no form in JSON.
    #[serde(skip)]
    inputs: Inputs,
    aliases: Aliases,
    translation: Option<Translation>,
    /// The VHDL that it was translated from, in GHDL's simulator.
    original: Option<Box<Design>>,
    /// The value on [`Rtl::selector_port`].
    #[doc(hidden)]
    pub selector: u32,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
enum Program {
    /// A shared object.
    Library(PathBuf),
    Bench(Runner),
}

/// What a design's instances are made from.
pub enum Loaded {
    /// A Verilated design, loaded into this process.
    Library(Library),
    /// A bench that another program runs.
    Bench(Runner),
}

impl Design {
    /// Builds `rtl` as an implementation of `chip`, or finds that build in the cache.
    pub fn build(chip: &'static Spec, rtl: &Rtl) -> Result<Self> {
        Self::build_announcing(chip, rtl, || {})
    }

    /// As [`build`](Self::build), calling `on_compile` first if the cache has no answer.
    #[doc(hidden)]
    pub fn build_announcing(
        chip: &'static Spec,
        rtl: &Rtl,
        on_compile: impl FnOnce(),
    ) -> Result<Self> {
        let cache = Cache::open()?;
        if rtl.backend == Backend::Ghdl {
            on_compile();
            cache.prune();
            return Self::in_ghdl(chip, rtl, false);
        }
        let (verilog, translated) = rtl.prepared(chip)?;
        let scratch = cache.scratch()?;
        let staging = Staging::new(scratch.path(), &verilog)?;
        let (program, mut facts) = if rtl.backend == Backend::Verilator {
            let (library, facts) = build::library(chip, &verilog, &cache, &staging, on_compile)?;
            (Program::Library(library), facts)
        } else {
            on_compile();
            let (runner, facts) = four_state::under_icarus(chip, &verilog, &cache, &staging)?;
            (Program::Bench(runner), facts)
        };
        let (mut translation, mut original) = (None, None);
        if let Some(Translated { translation: mut own, warnings, .. }) = translated {
            facts.remarks.extend(warnings);
            if own.cross_checked {
                let mut vhdl = rtl.clone();
                vhdl.top.clone_from(&verilog.top);
                let in_ghdl = Self::in_ghdl(chip, &vhdl, true)?;
                own.unchecked_ports.clone_from(&in_ghdl.hookup().unseen);
                original = Some(in_ghdl.into());
                // The contents of a file that the design reads are in the translation alone.
                if !vhdl::reads_files(&rtl.files)? {
                    facts.fingerprint = fingerprint_of_sources(chip, rtl)?;
                }
            }
            facts.tools.push(own.translator.clone());
            translation = Some(own);
        }
        let read = facts.files_read.iter().map(|file| staging.aliases.restore(file).into());
        let inputs = Inputs::new(rtl, read, &cache.path(""));
        facts.fingerprint = inputs.fingerprint(&facts.fingerprint);
        facts.set_voltages(chip, rtl)?;
        let (chip, aliases) = (ChipText(chip), staging.aliases);
        Ok(Self { chip, program, facts, inputs, aliases, translation, original, selector: 0 })
    }

    fn in_ghdl(chip: &'static Spec, rtl: &Rtl, checks_translation: bool) -> Result<Self> {
        let (runner, mut facts, aliases) = four_state::under_ghdl(chip, rtl, checks_translation)?;
        let inputs = Inputs::new(rtl, std::iter::empty(), Path::new(""));
        facts.fingerprint = inputs.fingerprint(&fingerprint_of_sources(chip, rtl)?);
        facts.set_voltages(chip, rtl)?;
        let (chip, program) = (ChipText(chip), Program::Bench(runner));
        let (translation, original) = (None, None);
        Ok(Self { chip, program, facts, inputs, aliases, translation, original, selector: 0 })
    }

    /// The chip that the design implements.
    pub fn chip(&self) -> &'static Spec {
        self.chip.0
    }

    /// The same build, to be compared with the model of `chip`. `None` if that has other ports.
    pub fn modelled_as(&self, chip: &'static Spec) -> Option<Self> {
        // The bridge reads the build's memory by these widths.
        let ports = |chip: &Spec| {
            let inputs = chip.inputs.iter().map(|input| (input.name, input.mask()));
            let outputs = chip.outputs.iter().map(|output| (output.name, output.width()));
            (Vec::from_iter(inputs), Vec::from_iter(outputs), chip.channels)
        };
        (ports(chip) == ports(self.chip())).then(|| Self { chip: ChipText(chip), ..self.clone() })
    }

    /// The observation ports that the design lacks, and that are therefore not compared.
    pub fn not_compared(&self) -> &[String] {
        &self.hookup().not_compared
    }

    /// Whether the design can only be powered on once, as the map ties `por_n` off or needs clocks for it.
    pub fn power_tied(&self) -> bool {
        !self.hookup().stepping.power_on.can_repeat()
    }

    #[doc(hidden)]
    pub fn hookup(&self) -> &Hookup {
        &self.facts.hookup
    }

    /// The files that it was made from, and those that it loads.
    #[doc(hidden)]
    pub fn inputs(&self) -> &Inputs {
        &self.inputs
    }

    /// The programs that built it, each with its version.
    #[doc(hidden)]
    pub fn tools(&self) -> &[String] {
        &self.facts.tools
    }

    /// In a build for code coverage, the points that the map's ties make unreachable.
    #[doc(hidden)]
    pub fn tied_off(&self) -> impl Iterator<Item = PointPlace> {
        let own =
            |place: &PointPlace| PointPlace { file: self.aliases.restore(&place.file), ..*place };
        self.facts.tied_off.iter().map(own)
    }

    /// The remark that its simulator ignores its delays, if it has any.
    #[doc(hidden)]
    pub fn ignored_delays(&self) -> Option<String> {
        self.remarks().into_iter().find(|remark| remark.starts_with(IGNORED_DELAYS))
    }

    /// The same design, whose bench dumps its signals to `file` from step `first` on.
    ///
    /// A Verilated design is told at each step instead. Both must have been built as `traced`.
    #[doc(hidden)]
    pub fn dumping(&self, file: &Path, first: u64) -> Self {
        let mut design = self.clone();
        if let Program::Bench(runner) = &mut design.program {
            runner.dump(file, first);
        }
        design
    }

    /// A hash of the sources, data files and options, whatever tools built them and wherever they lie.
    pub fn fingerprint(&self) -> &str {
        &self.facts.fingerprint
    }

    /// What a user should know about the build: spare ports, and the tools' graver warnings.
    pub fn remarks(&self) -> Vec<String> {
        self.facts.remarks.iter().map(|remark| self.aliases.restore(remark)).collect()
    }

    #[doc(hidden)]
    pub fn backend(&self) -> Backend {
        match self.program {
            Program::Library(_) => Backend::Verilator,
            Program::Bench(Runner { printing: Printing::Icarus, .. }) => Backend::Icarus,
            Program::Bench(Runner { printing: Printing::Ghdl, .. }) => Backend::Ghdl,
        }
    }

    /// What a verdict must say, if the design was translated from VHDL.
    #[doc(hidden)]
    pub fn translation(&self) -> Option<&Translation> {
        self.translation.as_ref()
    }

    /// For a design that was translated from a VHDL top, that VHDL in GHDL's simulator.
    ///
    /// A translation can be wrong, so a result counts only where this one gives it too.
    pub fn original(&self) -> Option<&Self> {
        self.original.as_deref()
    }

    #[doc(hidden)]
    pub fn load(&self) -> Result<Loaded> {
        Ok(match &self.program {
            Program::Bench(runner) => Loaded::Bench(runner.clone()),
            Program::Library(path) => Loaded::Library(Library::open(path, self.chip())?),
        })
    }

    /// A message of the running design, with the user's own paths in it.
    #[doc(hidden)]
    pub fn restore_paths(&self, message: &str) -> String {
        // Verilator places logic that never settles at the top module, which is the adapter.
        let own = match message.split_once(&format!(" at {ADAPTER}.sv:")) {
            Some((cause, rest)) => cause.to_owned() + rest.trim_start_matches(char::is_numeric),
            None => message.into(),
        };
        self.aliases.restore(&own)
    }
}

/// A fingerprint of VHDL that is the same whether it is translated or not.
fn fingerprint_of_sources(chip: &Spec, rtl: &Rtl) -> Result<String> {
    let scratch = Cache::open()?.scratch()?;
    Ok(request_key(chip, rtl, &Staging::new(scratch.path(), rtl)?))
}
