//! Running Yosys.
//!
//! A script has no way to quote, so none holds a user's text unless that is one plain word.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde::de::IgnoredAny;

use crate::chip::Spec;
use crate::disk::{read, write};
use crate::error::{Error, Result};
use crate::sim::adapter::{ADAPTER, Binding, NetlistPort};
use crate::sim::cache::{self, Cache};
use crate::sim::tool::{self, Finished, Tool};
use crate::sim::transcript::Staged;
use crate::sim::{Aliases, Rtl};

const HOW_TO_GET: &str = "Install Yosys with `sudo apt-get install yosys`";

pub struct Yosys {
    tool: Tool,
    pub(super) abc: Tool,
    pub(super) cache: Cache,
}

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

/// A design as Yosys left it: one flat module [`NETLIST`], which still has the design's own ports.
pub struct Elaborated {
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
        let scratch = self.cache.scratch()?;
        let folder = scratch.path();
        let staged = Staged::new(folder, chip, rtl)?;
        let binding = staged.binding.clone();
        let (top, shell) = binding.netlist_top();
        write(&folder.join("defines.sv"), define_lines(&staged.rtl).as_bytes())?;
        write(&folder.join("shell.sv"), shell.unwrap_or_default().as_bytes())?;

        let includes: String = staged.searched().map(|link| format!(" -I{link}")).collect();
        let libraries = staged.searched().map(|link| format!(" -libdir {link}"));
        let options = libraries.collect::<String>() + &parameter_options(&staged)?;
        let sources = staged.sources().collect::<Vec<_>>().join(" ");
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
                staged.aliases().restore(finished.output.trim_end())
            )));
        }
        let (rtlil, json) = (read(&folder.join("design.il"))?, read(&folder.join("design.json"))?);
        Ok(Elaborated { rtlil, json, aliases: staged.aliases().clone(), binding })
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

    /// `contents` as a file in the cache.
    pub fn keep(&self, name: &str, contents: &[u8]) -> Result<PathBuf> {
        self.cache.keep(name, contents)
    }

    pub(super) fn run(&self, folder: &Path, script: &str) -> Result<Finished> {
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

/// The options of `hierarchy` that set the top module's parameters, unless a shell does that.
pub(super) fn parameter_options(staged: &Staged) -> Result<String> {
    let has_shell = staged.binding.netlist_top().1.is_some();
    let option = |parameter: &String| {
        let (name, value) = parameter.split_once('=').unwrap_or((parameter, ""));
        Ok(format!(" -chparam {} {}", plain(name)?, plain(value)?))
    };
    staged.rtl.parameters.iter().filter(|_| !has_shell).map(option).collect()
}

pub(super) fn plain(word: &str) -> Result<&str> {
    let is_plain = |letter: char| letter.is_ascii_alphanumeric() || "_$'".contains(letter);
    if !word.is_empty() && word.chars().all(is_plain) {
        return Ok(word);
    }
    Err(Error::Invalid(format!(
        "`{word}` cannot be passed to Yosys; give --top and -G plain names and unsigned numbers, \
         or set the value in the RTL"
    )))
}
