//! Compiling a design with Icarus Verilog.

mod describe;
mod dump;

use std::collections::BTreeSet;
use std::path::PathBuf;

pub(super) use dump::drop_own_dumps;

use super::Rtl;
use super::anatomy::Anatomy;
use super::staging::Staging;
use super::tool::{self, Finished, Tool};
use lcdcosim_core::disk;
use lcdcosim_core::error::{Error, Result};

const HOW_TO_GET: &str = "Install Icarus with `sudo apt-get install iverilog`";
/// Older Verilog is tried second, as `bit` and `do` can be names in it.
const LANGUAGES: [&str; 2] = ["-g2012", "-g2005"];
const BENCH_FILE: &str = "lcdcosim_bench.v";
const PROGRAM: &str = "design.vvp";

pub(super) struct Icarus {
    compiler: Tool,
    pub runner: Tool,
}

/// A bench and its design, ready for `vvp`.
pub(super) struct Program {
    pub path: PathBuf,
    /// The hashes of the user's files that went into it.
    pub contents: BTreeSet<String>,
    /// Those files.
    pub files_read: Vec<String>,
    pub warnings: Vec<String>,
}

impl Icarus {
    pub fn find() -> Result<Self> {
        let compiler = Tool::find("IVERILOG", &["iverilog"], HOW_TO_GET)?;
        let beside = compiler.path.with_file_name("vvp").display().to_string();
        let runner = Tool::find("VVP", &[&beside, "vvp"], HOW_TO_GET)?;
        Ok(Self { compiler, runner })
    }

    /// Such as `Icarus Verilog version 11.0`.
    pub fn name(&self) -> Result<String> {
        let about = tool::run(self.compiler.command().arg("-V"))?.output;
        Ok(about.split_whitespace().take(4).collect::<Vec<_>>().join(" "))
    }

    /// The major version, or 0 if it is not known.
    pub fn version(&self) -> Result<u32> {
        let about = tool::run(self.compiler.command().arg("-V"))?.output;
        let number = about.split_once("version ").and_then(|(_, rest)| rest.split_once('.'));
        Ok(number.and_then(|(major, _)| major.parse().ok()).unwrap_or(0))
    }

    /// Elaborates the staged sources under their top, or else under `usual_top` if they have it.
    pub fn elaborate(&self, staging: &Staging, rtl: &Rtl, usual_top: &str) -> Result<Anatomy> {
        let read = || {
            let path = staging.folder.join(PROGRAM);
            let bytes = disk::read(&path)?;
            Ok(describe::tops(&String::from_utf8_lossy(&bytes)))
        };
        let under = |top: &str| {
            let settings = rtl.parameters.iter().map(|setting| format!("-P{top}.{setting}"));
            let options: Vec<_> = settings.chain(["-s".into(), top.into()]).collect();
            self.invoke(staging, rtl, &options, &[])
        };
        let mut finished = under(rtl.top.as_deref().unwrap_or(usual_top))?;
        if rtl.top.is_none() && finished.output.contains("Unable to find the root module") {
            finished = self.invoke(staging, rtl, &[], &[])?;
            if finished.succeeded {
                let tops: Vec<_> = read()?.into_iter().map(|anatomy| anatomy.top).collect();
                let [top] = &tops[..] else {
                    return Err(Error::Tool(format!(
                        "any of {} could be the top module; name it with --top",
                        tops.join(", ")
                    )));
                };
                finished = under(top)?;
            }
        }
        if !finished.succeeded {
            return Err(refusal(staging, &finished.output));
        }
        read()?
            .pop()
            .ok_or_else(|| Error::Tool("cannot read Icarus's account of the design".into()))
    }

    /// Compiles the staged sources under the module `top` of `bench`.
    pub fn compile(&self, staging: &Staging, rtl: &Rtl, bench: &str, top: &str) -> Result<Program> {
        staging.write(BENCH_FILE, bench)?;
        let options = ["-s", top, "-Mread.txt"].map(String::from);
        let Finished { succeeded, output } = self.invoke(staging, rtl, &options, &[BENCH_FILE])?;
        if !succeeded {
            return Err(refusal(staging, &output));
        }
        let list = staging.folder.join("read.txt");
        let list = disk::read(&list)?;
        let list = String::from_utf8_lossy(&list);
        let files = list.lines().filter(|file| !file.ends_with(BENCH_FILE));
        // Icarus only warns of what it leaves out.
        let is_grave = |line: &&str| line.contains("sorry:") || line.contains("not supported");
        Ok(Program {
            path: staging.folder.join(PROGRAM),
            files_read: files.clone().map(String::from).collect(),
            contents: files.filter_map(|file| staging.contents(file)).collect(),
            warnings: output.lines().filter(is_grave).map(without_bench).collect(),
        })
    }

    /// Runs the compiler on the staged sources, and on `more` after them.
    fn invoke(
        &self,
        staging: &Staging,
        rtl: &Rtl,
        options: &[String],
        more: &[&str],
    ) -> Result<Finished> {
        // A file with no timescale would count its delays in seconds.
        staging.write("options.txt", "+timescale+1ns/1ps\n")?;
        let mut first_refusal = None;
        for language in LANGUAGES {
            let mut command = self.compiler.command();
            command.current_dir(staging.folder).args(options);
            command.args([
                language,
                "-grelative-include",
                "-c",
                "options.txt",
                "-o",
                PROGRAM,
                "-Y.sv",
            ]);
            command.args(staging.searched_folders().flat_map(|link| ["-I", link, "-y", link]));
            command.args(rtl.module_extensions.iter().map(|extension| format!("-Y{extension}")));
            command.args(rtl.defines.iter().map(|define| format!("-D{define}")));
            for source in staging.sources.iter().filter(|source| !source.ends_with(".vlt")) {
                command.args(staging.is_library(source).then_some("-l")).arg(source);
            }
            let finished = tool::run(command.args(more))?;
            if finished.succeeded {
                return Ok(finished);
            } else if !first_refusal.get_or_insert(finished).output.contains("syntax error") {
                break;
            }
        }
        Ok(first_refusal.expect("a language has been tried"))
    }
}

/// A line of a message, without any place in the generated bench, which no user can open.
fn without_bench(line: &str) -> String {
    match line.strip_prefix(BENCH_FILE).and_then(|rest| rest.split_once(": ")) {
        Some((_, message)) => format!("at the top module's ports: {message}"),
        None => line.into(),
    }
}

fn refusal(staging: &Staging, output: &str) -> Error {
    let lines: Vec<_> = output.lines().map(without_bench).collect();
    tool::refusal("Icarus", &staging.aliases.restore(&lines.join("\n")))
}
