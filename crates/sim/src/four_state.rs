//! A design under a plain bench: ready for Icarus or GHDL, or written out for any simulator.

use super::adapter::Binding;
use super::anatomy::Anatomy;
use super::cache::{self, Cache};
use super::facts::{Facts, Hookup, request_key};
use super::icarus::{Icarus, Program};
use super::lowering::{Lowered, Lowering};
use super::misreadings::{self, FrontEnd, UNVETTED};
use super::preprocessed::Preprocessor;
use super::simulation::{Printing, Runner};
use super::staging::{Aliases, Staging};
use super::testbench::{self, Supply};
use super::transcript::Staged;
use super::verilator::Verilator;
use super::vhdl::{self, Elaborated, Entity};
use super::{Lowerer, Rtl};
use lcdcosim_core::chip::Spec;
use lcdcosim_core::error::{Error, Result};

/// The language of a bench.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
pub enum Language {
    /// SystemVerilog.
    Verilog,
    /// VHDL-2008.
    Vhdl,
}

/// A bench that reads a vector file.
pub struct BenchText {
    /// What it is written in.
    pub language: Language,
    /// Its source.
    pub text: String,
    /// How it meets the design.
    pub hookup: Hookup,
    /// What the user should know about the design.
    pub remarks: Vec<String>,
    /// For VHDL, the options with which GHDL reads the design.
    pub ghdl_options: String,
}

impl BenchText {
    /// A Verilog bench that holds the design itself, lowered to plain Verilog.
    pub fn with_lowered_design(
        chip: &'static Spec,
        rtl: &Rtl,
        lower: Lowerer,
        vector_file: &str,
    ) -> Result<Self> {
        let scratch = Cache::open()?.scratch()?;
        let staged = Staged::new(scratch.path(), chip, rtl)?;
        let lowered = Lowering::new(&staged).and_then(|lowering| lowering.netlist(lower));
        let Lowered { verilog, binding, in_words } = lowered.map_err(|error| match error {
            Error::Tool(why) => Error::Tool(format!("the design cannot be lowered: {why}")),
            other => other,
        })?;
        let text =
            testbench::text(&binding, Supply::File(&openable_by_icarus(vector_file))) + &verilog;
        let mut facts = Facts::new(String::new(), binding, Vec::new());
        facts.set_voltages(chip, rtl)?;
        let (hookup, remarks) =
            (Hookup { lowering: Some(in_words), ..facts.hookup }, facts.remarks);
        Ok(Self { language: Language::Verilog, text, hookup, remarks, ghdl_options: String::new() })
    }

    /// With no source in `rtl`, it is for any module or entity that has the ports which the chip demands.
    pub fn new(
        chip: &'static Spec,
        rtl: &Rtl,
        language: Language,
        vector_file: &str,
    ) -> Result<Self> {
        let (top, supply) =
            (rtl.top.as_deref().unwrap_or(chip.module_name()), Supply::File(vector_file));
        let (mut ghdl_options, mut unseen) = (String::from("--std=08"), Vec::new());
        let (text, binding) = match language {
            Language::Verilog => {
                let anatomy = if rtl.files.is_empty() {
                    Anatomy::of_port_table(chip, top)
                } else {
                    // The bench instantiates the user's own sources, so it keeps any VHDL generics.
                    let (prepared, _) = &rtl.as_verilog(chip)?;
                    let scratch = Cache::open()?.scratch()?;
                    anatomy(chip, prepared, &Staging::new(scratch.path(), prepared)?)?
                };
                let binding = Binding::new(chip, rtl, &anatomy)?;
                let supply = Supply::File(&openable_by_icarus(vector_file));
                (testbench::text(&binding, supply), binding)
            }
            Language::Vhdl if rtl.files.is_empty() => {
                let entity = Entity::of_port_table(chip, top, &rtl.parameters)?;
                let (binding, _) = Binding::of_entity(chip, rtl, &entity, &|_| false)?;
                (vhdl::bench::text(&binding, &entity, supply), binding)
            }
            Language::Vhdl => {
                let (design, binding);
                design = Elaborated::new(rtl, chip.module_name())?;
                (binding, unseen) =
                    Binding::of_entity(chip, rtl, &design.entity, &|name| design.has_inside(name))?;
                vhdl::require_pins(chip, &unseen)?;
                ghdl_options = design.options();
                (vhdl::bench::text(&binding, &design.entity, supply), binding)
            }
        };
        let mut facts = Facts::new(String::new(), binding, Vec::new());
        facts.set_voltages(chip, rtl)?;
        let Facts { hookup, remarks, .. } = facts;
        Ok(Self { language, text, hookup: Hookup { unseen, ..hookup }, remarks, ghdl_options })
    }
}

/// `path`, or else a link to it in the cache, since Icarus opens no file whose name is not ASCII.
fn openable_by_icarus(path: &str) -> String {
    let is_plain = |path: &str| path.bytes().all(|byte| (b' '..=b'~').contains(&byte));
    let link = || {
        let target = std::path::absolute(path).ok()?;
        let name = format!("{}.vectors", cache::key([target.as_os_str().as_encoded_bytes()]));
        let link = Cache::open().ok()?.path(&name);
        let _ = std::fs::remove_file(&link);
        std::os::unix::fs::symlink(target, &link).ok()?;
        link.to_str().filter(|link| is_plain(link)).map(String::from)
    };
    if is_plain(path) { path.into() } else { link().unwrap_or(path.into()) }
}

/// Compiles the design for Icarus, under a live bench.
///
/// This takes no longer than it would to tell whether an earlier build is still good.
pub(super) fn under_icarus(
    chip: &'static Spec,
    rtl: &Rtl,
    cache: &Cache,
    staging: &Staging,
) -> Result<(Runner, Facts)> {
    let icarus = Icarus::find()?;
    cache.prune();
    let as_written = || {
        let (anatomy, warnings) = vetted_anatomy(chip, rtl, staging, &icarus)?;
        let binding = Binding::new(chip, rtl, &anatomy)?;
        under_bench(rtl, cache, staging, &icarus, binding, &|bench| {
            let mut program = icarus.compile(staging, rtl, bench, &testbench::module_name(chip))?;
            program.warnings.extend_from_slice(&warnings);
            Ok(program)
        })
    };
    let (refusal, lower) = match (as_written(), rtl.lowerer) {
        (Err(Error::Tool(refusal)), Some(lower)) => (refusal, lower),
        (result, _) => return result,
    };
    let scratch = cache.scratch()?;
    // If Verilator cannot read the design either, or its ports do not fit, the first message says so.
    let Ok(staged) = Staged::new(scratch.path(), chip, rtl) else {
        return Err(Error::Tool(refusal));
    };
    let run = |lowered: Lowered| {
        let folder = cache.scratch()?;
        let compile = |bench: &str| lowered.compile(&icarus, &staged, folder.path(), bench);
        let (runner, mut facts) =
            under_bench(rtl, cache, staging, &icarus, lowered.binding.clone(), &compile)?;
        facts.hookup.lowering = Some(lowered.in_words);
        Ok((runner, facts))
    };
    let lowered = Lowering::new(&staged).and_then(|lowering| {
        match lowering.without_checks(icarus.version()?)?.map(run) {
            Some(Ok(built)) => Ok(built),
            _ => run(lowering.netlist(lower)?),
        }
    });
    lowered.map_err(|error| match error {
        Error::Tool(why) => {
            Error::Tool(format!("{refusal}\nNor can the design be lowered for Icarus: {why}"))
        }
        other => other,
    })
}

/// Publishes the program that `compile` makes of a live bench.
fn under_bench(
    rtl: &Rtl,
    cache: &Cache,
    staging: &Staging,
    icarus: &Icarus,
    binding: Binding,
    compile: &dyn Fn(&str) -> Result<Program>,
) -> Result<(Runner, Facts)> {
    let chip = binding.chip;
    let mut bench = testbench::text(&binding, Supply::Live);
    if rtl.traced {
        bench = testbench::with_dump(&bench);
    }
    let program = compile(&bench)?;
    if rtl.traced {
        super::icarus::drop_own_dumps(&program.path)?;
    }
    let request = request_key(chip, rtl, staging);
    let fingerprint = cache::key([&request].into_iter().chain(&program.contents));
    let name = cache::key([&fingerprint, &bench, &icarus.runner.identity()]) + ".vvp";
    let path = cache.publish(&program.path, &name)?;
    let arguments = vec!["-n".into(), path.display().to_string(), "-none".into()];
    let facts = Facts {
        files_read: program.files_read,
        tools: vec![icarus.name()?],
        ..Facts::new(fingerprint, binding, program.warnings)
    };
    Ok((Runner { tool: icarus.runner.clone(), arguments, printing: Printing::Icarus }, facts))
}

/// Puts the VHDL of `rtl` under a live bench for GHDL. The facts have no fingerprint.
///
/// If it `checks_translation`, which has bound the same map, every name that is no port is inside.
pub(super) fn under_ghdl(
    chip: &'static Spec,
    rtl: &Rtl,
    checks_translation: bool,
) -> Result<(Runner, Facts, Aliases)> {
    let design = Elaborated::new(rtl, chip.module_name())?;
    let is_inside = |name: &str| checks_translation || design.has_inside(name);
    let (binding, unseen) = Binding::of_entity(chip, rtl, &design.entity, &is_inside)?;
    if !checks_translation {
        vhdl::require_pins(chip, &unseen)?;
    }
    let tools = vec![design.simulator().into()];
    let (runner, aliases) = design.live(&binding)?;
    let mut facts = Facts { tools, ..Facts::new(String::new(), binding, Vec::new()) };
    facts.hookup.unseen = unseen;
    Ok((runner, facts, aliases))
}

/// Verilator goes first, since only it tells the members of a struct and the shape of an array.
fn anatomy(chip: &Spec, rtl: &Rtl, staging: &Staging) -> Result<Anatomy> {
    let by_verilator =
        Verilator::find().and_then(|tool| tool.elaborate(staging, rtl, chip.module_name()));
    match (by_verilator, Icarus::find()) {
        (Err(Error::Tool(_)), Ok(icarus)) => icarus.elaborate(staging, rtl, chip.module_name()),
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
    let elaborate = |tool: Verilator| Ok((tool.elaborate(staging, rtl, chip.module_name())?, tool));
    let (elaboration, verilator) = match Verilator::find().and_then(elaborate) {
        Err(Error::Tool(_)) => {
            return Ok((
                icarus.elaborate(staging, rtl, chip.module_name())?,
                vec![UNVETTED.into()],
            ));
        }
        result => result?,
    };
    let preprocessor = Preprocessor { verilator: &verilator, staging, rtl };
    let simulator = FrontEnd::Icarus { version: icarus.version()? };
    let warnings = misreadings::vet_for_simulator(&preprocessor, &elaboration, simulator)?;
    Ok((elaboration.anatomy, warnings))
}
