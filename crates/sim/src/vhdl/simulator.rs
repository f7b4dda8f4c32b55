//! A design in GHDL's simulator, as it was written.

use std::time::Duration;

use super::bench::{self, LIVE_BENCH};
use super::entity::{DUMPS, Entity};
use super::ghdl::{Ghdl, Standard, generic};
use super::ignored;
use super::sources::{Copies, Source, entities, verilog_among, verilog_component};
use super::tokens::tokens;
use crate::Rtl;
use crate::adapter::Binding;
use crate::cache::{self, Cache};
use crate::cpu_time::CpuInstant;
use crate::simulation::{Printing, Runner};
use crate::staging::Aliases;
use crate::testbench::Supply;
use crate::tool::{self, Tool};
use lcdcosim_core::chip::Spec;
use lcdcosim_core::error::{Error, Result};

/// The library warns of every U, which every design has before its reset.
const RUN_OPTIONS: [&str; 3] = ["--ieee-asserts=disable", "--max-stack-alloc=0", "--unbuffered"];
/// How long a design may take to reach the end of time 0.
const START_UP: Duration = Duration::from_secs(120);

/// A design that GHDL has elaborated, and its top entity.
pub(crate) struct Elaborated {
    ghdl: Ghdl,
    standard: Standard,
    copies: Copies,
    /// Why this GHDL would simulate it wrongly, though another simulator may take its bench.
    obstacle: Option<String>,
    pub entity: Entity,
}

impl Elaborated {
    /// Of the VHDL files of `rtl`, under its top, or else under `usual_top` or the only top there is.
    pub fn new(rtl: &Rtl, usual_top: &str) -> Result<Self> {
        let (ghdl, sources) = (Ghdl::find()?, Source::read_all(&rtl.files)?);
        let (copies, top) = (Copies::of(&sources)?, top_entity(rtl, &sources, usual_top)?);
        let generics =
            rtl.parameters.iter().map(|setting| generic(setting)).collect::<Result<Vec<_>>>()?;
        let words: Vec<_> = sources.iter().flat_map(|source| tokens(&source.text)).collect();
        // A port is declared as `name :` or `name,`.
        let spelt = |name: &str| {
            let declaration =
                words.windows(2).find(|two| two[0].is(name) && two[1].is_any(&[":", ","]));
            declaration.map_or(name, |two| two[0].text).to_owned()
        };
        let mut first_refusal = None;
        for standard in Standard::IN_ORDER {
            let dump = dump(&ghdl, standard, &copies, &top, generics.clone())?;
            if dump.contains("ghdl_rtik_architecture") {
                let entity =
                    Entity::read(&dump, &top, &generics, &spelt).map_err(Error::Invalid)?;
                let obstacle = obstacle(&ghdl, &sources, &verilog_among(&rtl.files)?);
                return Ok(Self { ghdl, standard, copies, obstacle, entity });
            }
            first_refusal.get_or_insert(dump);
        }
        Err(tool::refusal(
            "GHDL",
            copies.aliases.restore(&first_refusal.unwrap_or_default()).trim_end(),
        ))
    }

    /// Such as `GHDL 2.0.0`.
    pub fn simulator(&self) -> &str {
        &self.ghdl.name
    }

    /// The options that GHDL needs to read the design.
    pub fn options(&self) -> String {
        self.standard.options().join(" ")
    }

    /// Whether a name in a map may be that of a signal inside the design.
    pub fn has_inside(&self, path: &str) -> bool {
        path.split(['.', '[']).any(|name| self.entity.inner_signals.contains(&name.to_lowercase()))
    }

    /// What runs the design under a live bench, and the user's own paths for its messages.
    pub fn live(mut self, binding: &Binding) -> Result<(Runner, Aliases)> {
        if let Some(obstacle) = self.obstacle {
            return Err(Error::Tool(obstacle));
        }
        let text = bench::text(binding, &self.entity, Supply::Live);
        self.copies.add(&Source { name: "the generated bench".into(), text })?;
        let Self { ghdl, standard, copies, .. } = self;
        let refuse =
            |output: &str| tool::refusal("GHDL", copies.aliases.restore(output).trim_end());
        let (tool, mut arguments) =
            program(&ghdl, standard, &copies, LIVE_BENCH)?.map_err(|output| refuse(&output))?;
        // What GHDL cannot elaborate must not come to light in a case, and be taken for the design's fault.
        let trial = tool::run(tool.command().args(&arguments).arg("--no-run"))?;
        if !trial.succeeded {
            return Err(refuse(&trial.output));
        }
        arguments.extend(RUN_OPTIONS.map(String::from));
        Ok((Runner { tool, arguments, printing: Printing::Ghdl }, copies.aliases))
    }
}

/// Refuses a map that leaves a pin `unseen`, since a pass would then say too little.
pub(crate) fn require_pins(chip: &Spec, unseen: &[String]) -> Result<()> {
    let mut pins = chip.outputs.iter().filter(|output| !output.optional);
    match pins.find(|output| unseen.iter().any(|name| name == output.name)) {
        None => Ok(()),
        Some(pin) => Err(Error::Invalid(format!(
            "the map reads `{}` inside the design, where a VHDL bench cannot see it; bring it out as a port",
            pin.name
        ))),
    }
}

fn obstacle(ghdl: &Ghdl, sources: &[Source], verilog: &str) -> Option<String> {
    if let Some(name) = verilog_component(sources, verilog) {
        return Some(format!(
            "`{name}` is a Verilog module, which GHDL cannot simulate; leave out --simulator"
        ));
    }
    let place = ignored::matching_choice(sources).filter(|_| ghdl.major_version() < Some(3))?;
    Some(format!(
        "{place}: {} never matches a '-' in `case?` or `select?`. Use `std_match`, or run the \
         bench of `testbench` in another simulator.",
        ghdl.name
    ))
}

fn top_entity(rtl: &Rtl, sources: &[Source], usual_top: &str) -> Result<String> {
    let (entities, wanted) = (entities(sources), rtl.top.as_deref().unwrap_or(usual_top));
    if let Some(&top) = entities.iter().find(|entity| entity.eq_ignore_ascii_case(wanted)) {
        return Ok(top.into());
    } else if sources.is_empty() || !rtl.is_all_vhdl() {
        return Err(Error::Invalid(
            "GHDL and the VHDL bench need a top that is VHDL; for Verilog use `--simulator icarus`, or the Verilog bench".into(),
        ));
    }
    let words: Vec<_> = sources.iter().flat_map(|source| tokens(&source.text)).collect();
    let is_instantiated = |entity: &str| {
        words.windows(3).any(|three| {
            three[2].is(entity)
                && (three[1].is("component")
                    || three[0].is("work")
                    || three[0].is(":") && three[1].is("entity"))
        })
    };
    let tops: Vec<_> = entities.iter().filter(|entity| !is_instantiated(entity)).collect();
    if let ([top], None) = (&tops[..], &rtl.top) {
        return Ok(top.to_string());
    }
    Err(Error::Invalid(format!(
        "there is no entity `{wanted}`; name the top with --top. The entities are: {}",
        entities.join(", ")
    )))
}

/// What GHDL prints of the design at time 0, or why it does not get there.
fn dump(
    ghdl: &Ghdl,
    standard: Standard,
    copies: &Copies,
    top: &str,
    mut generics: Vec<(&str, &str)>,
) -> Result<String> {
    let (tool, arguments) = match program(ghdl, standard, copies, top)? {
        Ok(program) => program,
        Err(output) => return Ok(output),
    };
    loop {
        let mut command = tool.command();
        command
            .args(&arguments)
            .args(generics.iter().map(|(name, value)| format!("-g{name}={value}")));
        command.args(DUMPS).args(&RUN_OPTIONS[..2]).arg("--stop-time=0ns");
        let output = tool::run_until(&mut command, CpuInstant::now() + START_UP)?
            .ok_or_else(|| {
                Error::Tool(
                    "the design never leaves time 0 in GHDL; look for a process with no `wait`"
                        .into(),
                )
            })?
            .output;
        // GHDL cannot set a real, a time or a vector from outside. The bench can, and no port depends on one.
        let is_beyond_it = |(name, _): &(&str, &str)| {
            output.contains(&format!("generic override of '{}'", name.to_lowercase()))
        };
        match generics.iter().position(is_beyond_it) {
            Some(index) => generics.remove(index),
            None => return Ok(output),
        };
    }
}

/// The program that simulates `top`, and its first arguments. The inner error is what GHDL said.
fn program(
    ghdl: &Ghdl,
    standard: Standard,
    copies: &Copies,
    top: &str,
) -> Result<Result<(Tool, Vec<String>), String>> {
    let options =
        ["-c", "-fno-caret-diagnostics"].into_iter().chain(standard.options()).map(String::from);
    let files = copies.files.iter().map(|file| file.display().to_string());
    let mut arguments: Vec<_> = options.chain(files).collect();
    let cache = Cache::open()?;
    if ghdl.runs_in_memory {
        // A library in the current folder must not lend units.
        arguments.insert(1, format!("--workdir={}", cache.path("").display()));
        arguments.extend(["-r".into(), top.into()]);
        return Ok(Ok((ghdl.tool.clone(), arguments)));
    }
    let name = format!(
        "ghdl-{}",
        cache::key(arguments.iter().chain([&top.into(), &ghdl.tool.identity()]))
    );
    if !cache.touch(&name) {
        let scratch = cache.scratch()?;
        let mut command = ghdl.tool.command();
        arguments.splice(1..1, ["-o".into(), name.clone()]);
        let linked =
            tool::run(command.current_dir(scratch.path()).args(arguments).args(["-e", top]))?;
        if !linked.succeeded {
            return Ok(Err(linked.output));
        }
        cache.publish(&scratch.path().join(&name), &name)?;
    }
    Ok(Ok((Tool::at(cache.path(&name)), Vec::new())))
}
