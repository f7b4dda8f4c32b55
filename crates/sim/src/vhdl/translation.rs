//! VHDL as Verilog, by GHDL's synthesis, and what a verdict on that Verilog must say of it.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::ghdl::{Ghdl, Standard, generic_options};
use super::ignored::{self, Ignored};
use super::sources::{Copies, Source, entities, is_vhdl, verilog_among, verilog_component};
use super::{flaws, packages, repair};
use crate::Rtl;
use crate::cache::Cache;
use crate::tokens::tokens;
use crate::tool;
use lcdcosim_core::disk;
use lcdcosim_core::error::{Error, Result};

const REMEDY: &str = "`--simulator ghdl` runs the VHDL itself, with no translation.";
/// GHDL writes `<=` in combinational blocks, and may write one module under two tops.
const PRELUDE: &str = "// verilator lint_off COMBDLY\n// verilator lint_off INITIALDLY\n\
                       // verilator lint_off MODDUP\n// verilator lint_off UNOPTFLAT\n";

/// How far a design that was translated from VHDL speaks for that VHDL.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Translation {
    /// GHDL, with its version.
    pub translator: String,
    /// Whether the first cases and every failure run in GHDL's simulator too. That needs VHDL alone.
    pub cross_checked: bool,
    /// The ports that the map reads inside the design, where GHDL's simulator cannot look.
    pub unchecked_ports: Vec<String>,
    /// What the translation leaves out.
    pub ignored: Vec<Ignored>,
}

impl Translation {
    /// Why a proof of the Verilog is no proof of the VHDL, if there is a known reason.
    pub fn doubt(&self) -> Option<String> {
        let Ignored { place, what, .. } =
            self.ignored.iter().find(|ignored| ignored.changes_values)?;
        Some(format!(
            "{place}: the translation ignores {what}, so a proof of it is none of the VHDL; mend that line"
        ))
    }
}

impl fmt::Display for Translation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "the verdict is on {}'s translation of the VHDL, which checks no range; ",
            self.translator
        )?;
        f.write_str(match self.cross_checked {
            true => "GHDL's simulator agrees on the first cases and on any failure",
            false => "GHDL's simulator has not checked it, since part of the design is Verilog",
        })?;
        if !self.unchecked_ports.is_empty() {
            write!(f, ", but cannot see {}", self.unchecked_ports.join(", "))?;
        }
        let mut ignored = self.ignored.iter();
        ignored
            .try_for_each(|Ignored { place, what, .. }| write!(f, "; {place}: {what} is ignored"))
    }
}

/// What came of translating the VHDL among some sources.
pub(crate) struct Translated {
    pub translation: Translation,
    pub warnings: Vec<String>,
    /// Why the Verilog is not the design, if it is known not to be. Its ports are right even so.
    flaw: Option<String>,
}

impl Translated {
    pub fn refuse_if_wrong(&self) -> Result<()> {
        let Some(flaw) = &self.flaw else { return Ok(()) };
        let translator = &self.translation.translator;
        Err(Error::Tool(format!("{translator} translates this design wrongly: {flaw}\n{REMEDY}")))
    }
}

/// Replaces any VHDL files of `rtl` by Verilog.
pub(crate) fn translate(rtl: &mut Rtl, usual_top: &str) -> Result<Option<Translated>> {
    let sources = Source::read_all(&rtl.files)?;
    if sources.is_empty() {
        return Ok(None);
    }
    rtl.files.retain(|file| !is_vhdl(file));
    let (ghdl, entities) = (Ghdl::find()?, entities(&sources));
    let verilog = verilog_among(&rtl.files)?;
    let wanted = rtl.top.as_deref().unwrap_or(usual_top);
    let top = entities.iter().find(|entity| entity.eq_ignore_ascii_case(wanted));

    // Under a Verilog top, each entity that the Verilog names is a top of its own.
    let is_vhdl_top = top.is_some() || rtl.files.is_empty();
    let tops: Vec<_> = if is_vhdl_top {
        vec![top.map(|&top| top.to_owned()).or(rtl.top.take())]
    } else {
        let words = tokens(&verilog);
        entities.iter().filter(|name| words.contains(name)).map(|&name| Some(name.into())).collect()
    };
    let generics = if is_vhdl_top { std::mem::take(&mut rtl.parameters) } else { Vec::new() };
    let mut translated = Translated {
        translation: Translation {
            translator: ghdl.name.clone(),
            cross_checked: is_vhdl_top && verilog_component(&sources, &verilog).is_none(),
            unchecked_ports: Vec::new(),
            ignored: ignored::find(&sources),
        },
        warnings: Vec::new(),
        flaw: ignored::weak_level(&sources).map(|place| {
            format!("{place}: it takes a weak level for a strong one. Read a pad through `to_x01`, and drive none.")
        }),
    };
    let mut text = String::from(PRELUDE);
    for top in tops {
        let Netlist { verilog, vhdl, dump, said } =
            synthesize(&ghdl, &sources, top.as_deref(), &generics)?;
        if is_vhdl_top {
            // GHDL writes the top last, and under the name as it was declared.
            let mut names = verilog.lines().filter_map(|line| line.strip_prefix("module "));
            rtl.top = names.next_back().map(|name| name.trim_matches(['\\', ' ', ';']).into());
        }
        let (verilog, flaw) = repair::repair(&verilog, &vhdl, &said);
        text += &verilog;
        translated.flaw = translated.flaw.or(flaws::find_early(&said, &dump)).or(flaw);
        let warnings = said.lines().filter(|line| line.contains(":warning:"));
        translated.warnings.extend(warnings.map(String::from));
    }
    rtl.files.push(Cache::open()?.keep("from_vhdl.v", text.as_bytes())?);
    Ok(Some(translated))
}

/// One circuit in both languages, and what GHDL said of it.
struct Netlist {
    verilog: String,
    vhdl: String,
    /// From before its memories and variable indices became gates.
    dump: String,
    said: String,
}

fn synthesize(
    ghdl: &Ghdl,
    sources: &[Source],
    top: Option<&str>,
    generics: &[String],
) -> Result<Netlist> {
    let (scratch, generics) = (Cache::open()?.scratch()?, generic_options(generics)?);
    let mut first_refusal = None;
    for standard in Standard::IN_ORDER {
        let copies = Copies::of(&packages::with_stand_ins(sources, standard))?;
        let run = |options: &[&str]| -> Result<_> {
            let mut command = ghdl.tool.command();
            let mut library = std::ffi::OsString::from("--workdir=");
            library.push(scratch.path());
            command
                .arg("--synth")
                .args(standard.options())
                .arg("--latches")
                .args(options)
                .arg(library);
            command.args(&generics).args(&copies.files).arg("-e").args(top);
            let netlist = scratch.path().join("netlist");
            let finished = tool::run_into(&mut command, &netlist)?;
            let text = copies.aliases.restore(&String::from_utf8_lossy(&disk::read(&netlist)?));
            Ok((finished.succeeded, text, copies.aliases.restore(&finished.output)))
        };
        let (succeeded, verilog, said) = run(&["--out=verilog"])?;
        let (succeeded, vhdl, said) = match succeeded {
            true => run(&["--out=raw-vhdl"])?,
            false => (false, String::new(), said),
        };
        if succeeded {
            let (_, dump, _) = run(&["-dm", "-de", "--out=dump"])?;
            return Ok(Netlist { verilog, vhdl, dump, said });
        }
        first_refusal.get_or_insert(said);
    }
    let said = first_refusal.unwrap_or_default();
    Err(Error::Tool(format!("GHDL cannot synthesize the design:\n{}\n{REMEDY}", said.trim_end())))
}
