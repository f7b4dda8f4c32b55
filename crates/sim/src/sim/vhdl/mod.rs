//! VHDL, which GHDL synthesizes into Verilog for the other tools.

mod listing;
mod registers;
mod repair;

use std::path::{Path, PathBuf};

use super::Rtl;
use super::cache::Cache;
use super::tokens::tokens;
use super::tool::{self, Tool};
use crate::disk;
use crate::error::{Error, Result};

pub(super) const EXTENSIONS: [&str; 2] = ["vhd", "vhdl"];
/// VHDL-93 is tried second, as `context` or `force` can be a name in it.
const STANDARDS: [&str; 2] = ["--std=08", "--std=93c"];
const FLAGS: [&str; 3] = ["-fsynopsys", "-frelaxed", "--latches"];

fn is_vhdl(file: &Path) -> bool {
    let extension = file.extension().unwrap_or_default();
    EXTENSIONS.iter().any(|vhdl| extension.eq_ignore_ascii_case(vhdl))
}

fn read(file: &Path) -> Result<String> {
    let bytes = disk::read(file)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

/// Replaces the VHDL files of `rtl` by Verilog, and returns GHDL's warnings.
pub(super) fn translate(rtl: &mut Rtl, usual_top: &str) -> Result<Vec<String>> {
    let (vhdl, verilog): (Vec<_>, Vec<_>) =
        rtl.files.iter().cloned().partition(|file| is_vhdl(file));
    if vhdl.is_empty() {
        return Ok(Vec::new());
    }
    let ghdl =
        Tool::find("GHDL", &["ghdl"], "Install GHDL with `sudo apt-get install ghdl-mcode`")?;
    let entities: Vec<_> = vhdl
        .iter()
        .map(|file| read(file))
        .collect::<Result<Vec<_>>>()?
        .iter()
        .flat_map(|text| entities(text))
        .collect();
    let entity = |name: &str| entities.iter().find(|entity| entity.eq_ignore_ascii_case(name));
    let top = entity(rtl.top.as_deref().unwrap_or(usual_top)).cloned();

    // Under a Verilog top, each entity that the Verilog names is a top of its own.
    let is_vhdl_top = top.is_some() || verilog.is_empty();
    let tops: Vec<_> = if is_vhdl_top {
        vec![top.or(rtl.top.take())]
    } else {
        let text = verilog.iter().map(|file| read(file)).collect::<Result<String>>()?;
        let words = tokens(&text);
        entities.iter().filter(|name| words.contains(&name.as_str())).cloned().map(Some).collect()
    };
    let generics = if is_vhdl_top { std::mem::take(&mut rtl.parameters) } else { Vec::new() };
    let (mut text, mut warnings) = (String::new(), Vec::new());
    for top in tops {
        let (netlist, said) = synthesize(&ghdl, &vhdl, top.as_deref(), &generics)?;
        if is_vhdl_top {
            // GHDL writes the top last, and under the name as it was declared.
            let mut names = netlist.lines().filter_map(|line| line.strip_prefix("module "));
            rtl.top = names.next_back().map(|name| name.trim_matches(['\\', ' ', ';']).into());
        }
        text += &netlist;
        warnings.extend(said.lines().filter(|line| line.contains(":warning:")).map(String::from));
    }
    // GHDL writes `<=` in combinational blocks, and may write one module under two tops.
    let text = format!(
        "// verilator lint_off COMBDLY\n// verilator lint_off INITIALDLY\n// verilator lint_off MODDUP\n\
         // verilator lint_off UNOPTFLAT\n{text}"
    );
    rtl.files = [verilog, vec![Cache::open()?.keep("from_vhdl.v", text.as_bytes())?]].concat();
    Ok(warnings)
}

/// The names in each `entity NAME is`.
fn entities(text: &str) -> Vec<String> {
    let code = text.lines().map(|line| line.split("--").next().unwrap_or_default());
    let words: Vec<_> = code
        .flat_map(|line| line.split([' ', '\t', ';', '\u{feff}']))
        .filter(|word| !word.is_empty())
        .collect();
    let declares = |words: &&[&str]| {
        words[0].eq_ignore_ascii_case("entity") && words[2].eq_ignore_ascii_case("is")
    };
    words.windows(3).filter(declares).map(|words| words[1].into()).collect()
}

/// The Verilog, and what GHDL said.
fn synthesize(
    ghdl: &Tool,
    files: &[PathBuf],
    top: Option<&str>,
    generics: &[String],
) -> Result<(String, String)> {
    let scratch = Cache::open()?.scratch()?;
    let run = |standard: &str, language: &str| -> Result<_> {
        let mut command = ghdl.command();
        let mut library = std::ffi::OsString::from("--workdir=");
        library.push(scratch.path());
        command.arg("--synth").arg(standard).args(FLAGS).arg(language).arg(library);
        command.args(generics.iter().map(|generic| format!("-g{generic}")));
        let as_operand = |file: &PathBuf| match file.to_string_lossy().starts_with('-') {
            true => Path::new(".").join(file),
            false => file.clone(),
        };
        command.args(files.iter().map(as_operand)).arg("-e").args(top);
        let netlist = scratch.path().join("netlist.v");
        let finished = tool::run_into(&mut command, &netlist)?;
        Ok((read(&netlist)?, finished))
    };
    let mut first_refusal = None;
    for standard in STANDARDS {
        let (verilog, finished) = run(standard, "--out=verilog")?;
        if finished.succeeded {
            let (as_vhdl, _) = run(standard, "--out=raw-vhdl")?;
            let verilog = repair::repair(&verilog, &as_vhdl).map_err(|place| {
                Error::Tool(format!(
                    "GHDL finds no register for the clocked logic near {place}. Write it at a \
                     constant index, in a `for` loop, or use a newer GHDL."
                ))
            })?;
            return Ok((verilog, finished.output));
        }
        first_refusal.get_or_insert(finished.output);
    }
    let said = first_refusal.unwrap_or_default();
    Err(Error::Tool(format!("GHDL cannot synthesize the design:\n{}", said.trim_end())))
}
