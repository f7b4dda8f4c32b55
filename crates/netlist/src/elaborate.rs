//! From a user's sources to one flat module of cells, in which `mutate` plants its faults.

use std::collections::BTreeMap;
use std::path::Path;

use serde::Deserialize;
use serde::de::IgnoredAny;

use super::own_parser::unfollowed_path;
use super::slang::SlangReading;
use super::yosys::{Reader, Yosys, plain};
use lcdcosim_core::chip::Spec;
use lcdcosim_core::disk::{read, write};
use lcdcosim_core::error::{Error, Result};
use lcdcosim_sim::adapter::{ADAPTER, Binding, NetlistPort};
use lcdcosim_sim::misreadings::Purpose;
use lcdcosim_sim::transcript::{SourceView, Staged, TRANSCRIPT, Transcript};
use lcdcosim_sim::{Aliases, Rtl};

/// The module that [`Yosys::elaborate`] leaves.
pub const NETLIST: &str = "lcdcosim_netlist";

/// The ids of mutants depend on these passes, down to their order.
const FLATTEN: &str = "\
    proc
    chformal -remove
    setattr -unset src t:* t:$* %d t:$paramod* %u
    setattr -unset keep_hierarchy
    setattr -mod -unset keep_hierarchy
    flatten";

/// The passes that make a design ready for mutants.
///
/// `opt -full` removes the logic behind tied-off ports, whose mutants would all be equivalent.
/// The passes after it give every undefined value a level, so that simulator and prover agree.
pub const PREPARE: &str = "\
    delete t:$print t:$scopeinfo
    opt -full
    wreduce
    memory -nomap -nordff
    opt -full
    pmuxtree
    chtype -map $shiftx $shift
    setundef -zero -undriven
    opt_clean
    rename -hide t:*
    rename -enumerate -pattern lcdcosim_cell_% t:*";

/// A design as Yosys left it: one flat module [`NETLIST`], which still has the design's own ports.
pub struct Elaborated {
    pub rtlil: Vec<u8>,
    pub json: Vec<u8>,
    pub binding: Binding,
    /// Lines that Yosys may have misread.
    pub warnings: Vec<String>,
    aliases: Aliases,
    /// What Yosys read, if that was not the user's own files.
    transcript: Option<Transcript>,
}

impl Elaborated {
    /// The user's own file and line for those of a `src` attribute.
    pub fn origin(&self, file: &str, line: usize) -> (String, usize) {
        match self.transcript.as_ref().and_then(|transcript| transcript.origin(line)) {
            Some((file, line)) => (file.into(), line),
            None => (self.aliases.restore(file), line),
        }
    }

    /// The passes that put the adapter round [`NETLIST`], and flatten the two into [`ADAPTER`].
    ///
    /// That module has the chip's port table. The design's cells stay as they are, and their names
    /// and those of its wires gain [`NETLIST`] and a dot. `through` is an input that a pass has
    /// added to the design since, with its width.
    pub fn adapting_passes(&self, through: Option<(&str, usize)>) -> Result<String> {
        #[derive(Deserialize)]
        struct Json {
            modules: BTreeMap<String, JsonModule>,
        }
        #[derive(Deserialize)]
        struct JsonModule {
            ports: BTreeMap<String, JsonPort>,
        }
        #[derive(Deserialize)]
        struct JsonPort {
            direction: String,
            bits: Vec<IgnoredAny>,
        }
        let json = serde_json::from_str::<Json>(&String::from_utf8_lossy(&self.json)).ok();
        let module = json.and_then(|mut json| json.modules.remove(NETLIST));
        let module =
            module.ok_or_else(|| Error::Tool("cannot read the netlist from Yosys".into()))?;
        let ports = module.ports.into_iter().map(|(name, JsonPort { direction, bits })| {
            (name, NetlistPort { is_input: direction == "input", width: bits.len() })
        });
        let adapter = self.binding.netlist_verilog(NETLIST, &ports.collect(), through)?;
        Ok(format!(
            "read_verilog -sv <<END_OF_ADAPTER\n{adapter}END_OF_ADAPTER\n\
             hierarchy -check -top {ADAPTER}\nflatten\nopt_clean\n"
        ))
    }
}

impl Yosys {
    /// Reads and flattens `rtl`, brings out as ports whatever its map reaches, and runs `passes`.
    /// The inner error says why the design cannot be read.
    ///
    /// This is never cached, since only Yosys knows which files it will open.
    pub fn elaborate(
        &self,
        chip: &'static Spec,
        rtl: &Rtl,
        passes: &str,
    ) -> Result<Result<Elaborated, String>> {
        let scratch = self.cache.scratch()?;
        let folder = scratch.path();
        let staged = &Staged::new(folder, chip, rtl)?;
        let (opening, writer) = (staged.binding.opening_passes()?, self.rtlil_writer());
        let passes = &format!(
            "{FLATTEN}\n{opening}{passes}\nrename -top {NETLIST}\n{writer} design.il\nwrite_json design.json\n"
        );
        // Stored waivers name the cells that the own parser makes of the files as they stand.
        let reads_the_files = self.reader == Reader::Yosys && self.follows_links();
        let view = SourceView::Synthesis;
        let transcript = match (!reads_the_files).then(|| staged.transcript(view)).transpose()? {
            Some(Err(reason)) => return Ok(Err(reason)),
            transcript => transcript.and_then(Result::ok),
        };
        let front_end = self.front_end(Purpose::Mutation);
        let (misreadings, _) = staged.misreadings(view, transcript.as_ref(), front_end)?;
        if let Some(why) = misreadings.refusal() {
            return Ok(Err(why));
        }
        let outcome = match (&transcript, self.reader) {
            (Some(Transcript { text, .. }), Reader::Slang) => {
                // `write_verilog` has no expression for the bitwise multiplexers that slang makes.
                let (options, passes) = ("--ignore-assertions", &format!("bwmuxmap\n{passes}"));
                self.read_slang(&SlangReading { folder, staged, view, text, options, passes })?
            }
            _ => self.read_verilog(folder, staged, transcript.as_ref(), passes)?,
        };
        let aliases = staged.aliases().clone();
        if let Err(complaint) = outcome {
            let complaint = aliases.restore(&complaint);
            return Ok(Err(transcript.map_or(complaint.clone(), |it| it.restore(&complaint))));
        }
        let (rtlil, json) = (read(&folder.join("design.il"))?, read(&folder.join("design.json"))?);
        let (binding, warnings) = (staged.binding.clone(), misreadings.warnings);
        Ok(Ok(Elaborated { rtlil, json, binding, warnings, aliases, transcript }))
    }

    /// Reads `transcript`, or else the staged files, with Yosys's own parser, and runs `passes`.
    fn read_verilog(
        &self,
        folder: &Path,
        staged: &Staged,
        transcript: Option<&Transcript>,
        passes: &str,
    ) -> Result<Result<(), String>> {
        let (top, shell) = staged.binding.netlist_top();
        let sources = if let Some(transcript) = transcript {
            write(&folder.join(TRANSCRIPT), &transcript.text)?;
            TRANSCRIPT.into()
        } else {
            write(&folder.join("defines.sv"), define_lines(&staged.rtl))?;
            write(&folder.join("shell.sv"), shell.unwrap_or_default())?;
            format!("defines.sv {} shell.sv", Vec::from_iter(staged.sources()).join(" "))
        };
        let includes: String = staged.searched().map(|link| format!(" -I{link}")).collect();
        let libraries = staged.searched().map(|link| format!(" -libdir {link}"));
        let options = libraries.collect::<String>() + &parameter_options(staged)?;
        let script = format!(
            "verilog_defaults -add -sv{includes}\nread_verilog -defer {sources}\n\
             hierarchy -check -top {}{options}\n{passes}",
            plain(top)?
        );
        let finished = self.run(folder, &script)?;
        if let Some(complaint) = unfollowed_path(&finished.output) {
            return Ok(Err(complaint));
        }
        let complaint = || format!("Yosys cannot read the design:\n{}", finished.output.trim_end());
        Ok(finished.succeeded.then_some(()).ok_or_else(complaint))
    }
}

/// The macros as source text, in which their values need no quoting.
fn define_lines(rtl: &Rtl) -> String {
    let line = |define: &String| {
        let (name, value) = define.split_once('=').unwrap_or((define, ""));
        format!("`define {name} {}\n", value.replace('\n', "\\\n"))
    };
    rtl.defines.iter().map(line).collect()
}

/// The options of `hierarchy` that set the top module's parameters, unless a shell does that.
fn parameter_options(staged: &Staged) -> Result<String> {
    let has_shell = staged.binding.netlist_top().1.is_some();
    let option = |parameter: &String| {
        let (name, value) = parameter.split_once('=').unwrap_or((parameter, ""));
        Ok(format!(" -chparam {} {}", plain(name)?, plain(value)?))
    };
    staged.rtl.parameters.iter().filter(|_| !has_shell).map(option).collect()
}
