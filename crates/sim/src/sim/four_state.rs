//! A design under the plain Verilog bench: compiled for Icarus, or written out for any simulator.

use std::path::PathBuf;

use super::Rtl;
use super::adapter::Binding;
use super::anatomy::Anatomy;
use super::cache::{self, Cache};
use super::facts::{Facts, Hookup, request_key};
use super::icarus::Icarus;
use super::misreadings::{self, FrontEnd, UNVETTED};
use super::preprocessed::Preprocessor;
use super::staging::Staging;
use super::testbench::{self, Supply};
use super::tool::Tool;
use super::verilator::Verilator;
use crate::chip::Spec;
use crate::error::{Error, Result};

/// A bench that reads a vector file.
pub struct BenchText {
    pub text: String,
    pub hookup: Hookup,
    pub remarks: Vec<String>,
}

impl BenchText {
    /// With no source in `rtl`, it is for any module that has the ports which the chip demands.
    pub fn new(chip: &'static Spec, rtl: &Rtl, vector_file: &str) -> Result<Self> {
        let binding = if rtl.files.is_empty() {
            let top = rtl.top.as_deref().unwrap_or(chip.name);
            Binding::new(chip, rtl, &Anatomy::of_port_table(chip, top))?
        } else {
            // The bench instantiates the user's own sources, so it keeps any VHDL generics.
            let (prepared, _) = &rtl.prepared(chip)?;
            let scratch = Cache::open()?.scratch()?;
            let staging = Staging::new(scratch.path(), prepared)?;
            Binding::new(chip, rtl, &anatomy(chip, prepared, &staging)?)?
        };
        let text = testbench::text(&binding, Supply::File(vector_file));
        let mut facts = Facts::new(String::new(), binding, Vec::new());
        facts.set_voltages(chip, rtl)?;
        Ok(Self { text, hookup: facts.hookup, remarks: facts.remarks })
    }
}

/// Compiles the design under a live bench, and returns the program with the `vvp` that runs it.
///
/// This takes no longer than it would to tell whether an earlier build is still good.
pub(super) fn program(
    chip: &'static Spec,
    rtl: &Rtl,
    cache: &Cache,
    staging: &Staging,
) -> Result<(PathBuf, Facts, Tool)> {
    let icarus = Icarus::find()?;
    cache.prune();
    let (anatomy, warnings) = vetted_anatomy(chip, rtl, staging, &icarus)?;
    let binding = Binding::new(chip, rtl, &anatomy)?;
    let bench = testbench::text(&binding, Supply::Live);
    let mut program = icarus.compile(staging, rtl, &bench, &testbench::module_name(chip))?;
    program.warnings.extend(warnings);
    let request = request_key(chip, rtl, staging);
    let fingerprint = cache::key([&request].into_iter().chain(&program.contents));
    let name = cache::key([&fingerprint, &bench, &icarus.runner.identity()]) + ".vvp";
    let path = cache.publish(&program.path, &name)?;
    Ok((path, Facts::new(fingerprint, binding, program.warnings), icarus.runner))
}

/// Verilator goes first, since only it tells the members of a struct and the shape of an array.
fn anatomy(chip: &Spec, rtl: &Rtl, staging: &Staging) -> Result<Anatomy> {
    let by_verilator = Verilator::find().and_then(|tool| tool.elaborate(staging, rtl, chip.name));
    match (by_verilator, Icarus::find()) {
        (Err(Error::Tool(_)), Ok(icarus)) => icarus.elaborate(staging, rtl, chip.name),
        (result, _) => result.map(|elaboration| elaboration.anatomy),
    }
}

/// As [`anatomy`], with warnings of what Icarus may misread. Finding those needs Verilator's types.
fn vetted_anatomy(
    chip: &Spec,
    rtl: &Rtl,
    staging: &Staging,
    icarus: &Icarus,
) -> Result<(Anatomy, Vec<String>)> {
    let elaborate = |tool: Verilator| Ok((tool.elaborate(staging, rtl, chip.name)?, tool));
    let (elaboration, verilator) = match Verilator::find().and_then(elaborate) {
        Err(Error::Tool(_)) => {
            return Ok((icarus.elaborate(staging, rtl, chip.name)?, vec![UNVETTED.into()]));
        }
        result => result?,
    };
    let preprocessor = Preprocessor { verilator: &verilator, staging, rtl };
    let simulator = FrontEnd::Icarus { version: icarus.version()? };
    let warnings = misreadings::vet_for_simulator(&preprocessor, &elaboration, simulator)?;
    Ok((elaboration.anatomy, warnings))
}
