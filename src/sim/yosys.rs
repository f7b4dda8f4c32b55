//! Running Yosys, and the ABC that comes with it.
//!
//! A script has no way to quote, so none holds a user's text unless that is one plain word.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde::de::IgnoredAny;

use super::Rtl;
use super::adapter::{ADAPTER, Binding, NetlistPort};
use super::cache::{self, Cache};
use super::staging::{Aliases, Staging};
use super::tool::{self, Finished, Tool};
use super::verilator::Verilator;
use crate::chip::Spec;
use crate::error::{Error, Result};

const HOW_TO_GET: &str = "Install Yosys with `sudo apt-get install yosys`";

pub(crate) struct Yosys {
    tool: Tool,
    abc: Tool,
    cache: Cache,
}

/// The module that [`Yosys::elaborate`] leaves.
pub(crate) const NETLIST: &str = "lcdcosim_netlist";

/// The ids of mutants depend on these passes, down to their order.
const FLATTEN: &str = "\
    proc
    chformal -remove
    setattr -unset src t:* t:$* %d t:$paramod* %u
    setattr -unset keep_hierarchy
    setattr -mod -unset keep_hierarchy
    flatten";

/// A design as Yosys left it: one flat module [`NETLIST`], which still has the design's own ports.
pub(crate) struct Elaborated {
    pub rtlil: Vec<u8>,
    pub json: Vec<u8>,
    /// Turns the file names in `src` attributes back into the user's.
    pub aliases: Aliases,
    pub binding: Binding,
}

impl Elaborated {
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
    pub fn find() -> Result<Self> {
        let tool = Tool::find("YOSYS", &["yosys"], HOW_TO_GET)?;
        let beside = tool.path.with_file_name("yosys-abc").display().to_string();
        let abc = Tool::find("ABC", &["yosys-abc", &beside, "berkeley-abc", "abc"], HOW_TO_GET)?;
        Ok(Self { tool, abc, cache: Cache::open()? })
    }

    /// Reads and flattens `rtl`, brings out as ports whatever its map reaches, and runs `passes`.
    ///
    /// This is never cached, since only Yosys knows which files it will open.
    pub fn elaborate(&self, chip: &'static Spec, rtl: &Rtl, passes: &str) -> Result<Elaborated> {
        let (rtl, _) = &rtl.prepared(chip)?;
        let scratch = self.cache.scratch()?;
        let folder = scratch.path();
        let staging = Staging::new(folder, rtl)?;
        let anatomy = Verilator::find()?.elaborate(&staging, rtl, chip.name)?.anatomy;
        let binding = Binding::new(chip, rtl, &anatomy)?;
        let (top, shell) = binding.netlist_top();
        staging.write("defines.sv", &define_lines(rtl))?;
        staging.write("shell.sv", shell.as_deref().unwrap_or_default())?;

        let searched = || staging.arguments.iter().filter_map(|word| word.strip_prefix("-I"));
        let includes: String = searched().map(|link| format!(" -I{link}")).collect();
        let mut options: String = searched().map(|link| format!(" -libdir {link}")).collect();
        for parameter in rtl.parameters.iter().filter(|_| shell.is_none()) {
            let (name, value) = parameter.split_once('=').unwrap_or((parameter, ""));
            options += &format!(" -chparam {} {}", plain(name)?, plain(value)?);
        }
        let sources = staging.sources.iter().filter(|source| !source.ends_with(".vlt"));
        let sources = sources.cloned().collect::<Vec<_>>().join(" ");
        let (top, opening) = (plain(top)?, binding.opening_passes()?);
        let script = format!(
            "verilog_defaults -add -sv{includes}\n\
             read_verilog -defer defines.sv {sources} shell.sv\n\
             hierarchy -check -top {top}{options}\n\
             {FLATTEN}\n{opening}{passes}\n\
             rename -top {NETLIST}\n\
             write_rtlil design.il\n\
             write_json design.json\n"
        );
        let finished = self.run(folder, &script)?;
        if !finished.succeeded {
            return Err(Error::Tool(format!(
                "Yosys cannot read the design:\n{}\n\
                 Mutation needs RTL that Yosys can synthesize. Hide the rest behind `ifndef SYNTHESIS.",
                staging.aliases.restore(finished.output.trim_end())
            )));
        }
        let (rtlil, json) = (read(&folder.join("design.il"))?, read(&folder.join("design.json"))?);
        Ok(Elaborated { rtlil, json, aliases: staging.aliases, binding })
    }

    /// Runs `passes` on a design, and returns what the backend command `writer` makes of it.
    pub fn transform(&self, rtlil: &[u8], passes: &str, writer: &str) -> Result<Vec<u8>> {
        let script = format!("read_rtlil design.il\n{passes}\n{writer} result\n");
        let key = cache::key([self.tool.identity().as_bytes(), script.as_bytes(), rtlil]);
        read(&self.cache.entry(&format!("yosys-{key}"), |path| {
            let folder = path.parent().unwrap_or(path);
            write(&folder.join("design.il"), rtlil)?;
            let Finished { succeeded, output } = self.run(folder, &script)?;
            if !succeeded {
                return Err(Error::Tool(format!("Yosys failed:\n{}", output.trim_end())));
            }
            std::fs::rename(folder.join("result"), path).map_err(Error::io("write", path))
        })?)
    }

    /// Whether ABC can prove that the output of a circuit never rises.
    ///
    /// It tries for about two seconds, and then for `more_seconds` if those are given.
    pub fn stays_low(&self, blif: &str, more_seconds: Option<u32>) -> Result<bool> {
        let scratch = self.cache.scratch()?;
        write(&scratch.path().join("circuit.blif"), blif.as_bytes())?;
        // A short search for a counterexample, a plain proof, and one that merges equal registers.
        let quick = ["bmc3 -F 12 -T 1", "pdr -T 1"].map(String::from);
        let thorough = more_seconds.map(|seconds| format!("scorr; pdr -T {seconds}"));
        for engine in quick.into_iter().chain(thorough) {
            let mut command = self.abc.command();
            // `-s` leaves out the user's abc.rc, whose aliases could change any command.
            command.current_dir(scratch.path()).args(["-s", "-c"]);
            command.arg(format!("read_blif circuit.blif; strash; {engine}"));
            let answer = tool::require(&mut command, "run a proof")?;
            if answer.contains("was asserted in frame") {
                break;
            } else if answer.lines().any(|line| line.starts_with("Property proved")) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// `contents` as a file in the cache.
    pub fn keep(&self, name: &str, contents: &[u8]) -> Result<PathBuf> {
        self.cache.keep(name, contents)
    }

    fn run(&self, folder: &Path, script: &str) -> Result<Finished> {
        write(&folder.join("script.ys"), script.as_bytes())?;
        tool::run(self.tool.command().current_dir(folder).args(["-q", "-s", "script.ys"]))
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

fn plain(word: &str) -> Result<&str> {
    let is_plain = |letter: char| letter.is_ascii_alphanumeric() || "_$'".contains(letter);
    if !word.is_empty() && word.chars().all(is_plain) {
        return Ok(word);
    }
    Err(Error::Invalid(format!(
        "`{word}` cannot be passed to Yosys; give --top and -G plain names and unsigned numbers, \
         or set the value in the RTL"
    )))
}

fn read(path: &Path) -> Result<Vec<u8>> {
    std::fs::read(path).map_err(Error::io("read", path))
}

fn write(path: &Path, contents: &[u8]) -> Result<()> {
    std::fs::write(path, contents).map_err(Error::io("write", path))
}
