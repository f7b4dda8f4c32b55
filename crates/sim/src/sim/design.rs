//! A design that is ready to run.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::adapter::ADAPTER;
use super::cache::Cache;
use super::facts::{Facts, Hookup};
use super::staging::{Aliases, Staging};
use super::tool::Tool;
use super::{Backend, Library, Rtl, build, four_state};
use crate::chip::{Spec, find_chip};
use crate::error::Result;

/// RTL that has been Verilated, joined to a chip's ports and compiled.
///
/// Builds are cached in `$LCDCOSIM_CACHE`, by default `~/.cache/lcdcosim`. `$VERILATOR` and `$CXX`
/// choose the tools.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Design {
    chip: String,
    /// A shared object, or else a program for `vvp`.
    program: PathBuf,
    vvp: Option<Tool>,
    facts: Facts,
    aliases: Aliases,
    /// The value on [`Rtl::selector_port`].
    #[doc(hidden)]
    pub selector: u32,
}

/// What a design's instances are made from.
pub enum Loaded {
    Library(Library),
    Bench { vvp: Tool, program: PathBuf },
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
        let (rtl, warnings) = &rtl.prepared(chip)?;
        let cache = Cache::open()?;
        let scratch = cache.scratch()?;
        let staging = Staging::new(scratch.path(), rtl)?;
        let (program, mut facts, vvp) = match rtl.backend {
            Backend::Verilator => {
                let (library, facts) = build::library(chip, rtl, &cache, &staging, on_compile)?;
                (library, facts, None)
            }
            Backend::Icarus => {
                on_compile();
                let (program, facts, vvp) = four_state::program(chip, rtl, &cache, &staging)?;
                (program, facts, Some(vvp))
            }
        };
        facts.remarks.extend_from_slice(warnings);
        facts.set_voltages(chip, rtl)?;
        Ok(Self {
            chip: chip.name.into(),
            program,
            vvp,
            facts,
            aliases: staging.aliases,
            selector: 0,
        })
    }

    /// The chip that the design implements.
    pub fn chip(&self) -> &'static Spec {
        find_chip(&self.chip).expect("a design is built for a known chip")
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

    /// A hash of the sources and their options, whatever tools built them and wherever they lie.
    pub fn fingerprint(&self) -> &str {
        &self.facts.fingerprint
    }

    /// What a user should know about the build: spare ports, and the tools' graver warnings.
    pub fn remarks(&self) -> Vec<String> {
        self.facts.remarks.iter().map(|remark| self.aliases.restore(remark)).collect()
    }

    #[doc(hidden)]
    pub fn backend(&self) -> Backend {
        if self.vvp.is_some() { Backend::Icarus } else { Backend::Verilator }
    }

    #[doc(hidden)]
    pub fn load(&self) -> Result<Loaded> {
        Ok(match &self.vvp {
            Some(vvp) => Loaded::Bench { vvp: vvp.clone(), program: self.program.clone() },
            None => Loaded::Library(Library::open(&self.program, self.chip())?),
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
