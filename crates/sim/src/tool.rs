//! Running outside programs, so that an interrupt or a kill leaves none behind.

use std::fs::File;
use std::io::{Read, Seek};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, UNIX_EPOCH};

use rustix::process::{Pid, Signal, kill_process_group};
use serde::{Deserialize, Serialize};

use super::Scratch;
use crate::cpu_time::{ChildMeter, CpuInstant};
use lcdcosim_core::error::{Error, Result};
use lcdcosim_core::interrupt;

const SHORTEST_NAP: Duration = Duration::from_millis(2);
const LONGEST_NAP: Duration = Duration::from_millis(20);

/// A program that was found on this machine.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Tool {
    /// Where it is.
    pub path: PathBuf,
    arguments: Vec<String>,
}

impl Tool {
    /// Finds the program that `variable` names, or else the first of `names` on `PATH`.
    pub fn find(variable: &str, names: &[&str], how_to_get: &str) -> Result<Self> {
        let chosen = std::env::var(variable).ok().filter(|value| !value.trim().is_empty());
        let found = match &chosen {
            // A value such as `ccache g++` is a program and its first arguments.
            Some(value) => Self::locate(value, vec![]).or_else(|| {
                let mut words = shlex::split(value)?.into_iter();
                Self::locate(&words.next()?, words.collect())
            }),
            None => names.iter().find_map(|name| Self::locate(name, vec![])),
        };
        found.ok_or_else(|| {
            let name = chosen.as_deref().unwrap_or(names[0]);
            Error::Tool(format!(
                "`{name}` was not found. {how_to_get}, or set {variable} to its path."
            ))
        })
    }

    /// A program that a build has made.
    pub(super) fn at(path: PathBuf) -> Self {
        Self { path, arguments: Vec::new() }
    }

    fn locate(name: &str, arguments: Vec<String>) -> Option<Self> {
        let path = if name.contains('/') {
            Some(PathBuf::from(name)).filter(|path| path.is_file())
        } else {
            let folders = std::env::var_os("PATH")?;
            std::env::split_paths(&folders)
                .map(|folder| folder.join(name))
                .find(|path| path.is_file())
        };
        Some(Self { path: std::path::absolute(path?).ok()?, arguments })
    }

    /// A command that runs it.
    pub fn command(&self) -> Command {
        let mut command = Command::new(&self.path);
        command.args(&self.arguments);
        command
    }

    /// Changes whenever the program is replaced.
    pub fn identity(&self) -> String {
        format!("{} {:?}", file_identity(&self.path), self.arguments)
    }
}

pub(crate) fn file_identity(path: &Path) -> String {
    let metadata = path.metadata().ok();
    let stamp = metadata.map(|file| (file.len(), file.modified().unwrap_or(UNIX_EPOCH)));
    format!("{:?} {stamp:?}", path.canonicalize().ok())
}

/// What a program printed on both streams, and how it ended.
pub struct Finished {
    /// Whether its exit status was 0.
    pub succeeded: bool,
    /// Both streams together.
    pub output: String,
}

/// Runs `command` to its end.
pub fn run(command: &mut Command) -> Result<Finished> {
    run_with(command, None, None)
}

/// As [`run`], or `None` if `until` comes first. The program is then killed.
pub fn run_until(command: &mut Command, until: CpuInstant) -> Result<Option<Finished>> {
    let finished = run_with(command, None, Some(until))?;
    Ok((finished.succeeded || !until.has_passed()).then_some(finished))
}

/// As [`run`], with standard output going to the file `product`.
pub(crate) fn run_into(command: &mut Command, product: &Path) -> Result<Finished> {
    run_with(command, Some(File::create(product).map_err(Error::io("write", product))?), None)
}

fn run_with(
    command: &mut Command,
    product: Option<File>,
    until: Option<CpuInstant>,
) -> Result<Finished> {
    let program = PathBuf::from(command.get_program());
    let failed = || Error::io("run", &program);
    // A file never fills up and blocks the program, as a pipe would.
    let mut log = tempfile::tempfile().map_err(Error::io("write to", std::env::temp_dir()))?;
    command
        .stdout(product.map_or_else(|| log.try_clone(), Ok).map_err(failed())?)
        .stderr(log.try_clone().map_err(failed())?);
    // A program that is killed leaves its temporary files, so they go in a folder that we remove.
    let mut scratch = Scratch::new()?;
    command.env("TMPDIR", scratch.path()).env("TMP", scratch.path());
    let mut child = command.stdin(Stdio::null()).process_group(0).spawn().map_err(failed())?;
    scratch.watch_group(child.id());
    let mut meter = ChildMeter::new(child.id());
    let status = loop {
        meter.update();
        if let Some(status) = child.try_wait().map_err(failed())? {
            break status;
        }
        if interrupt::requested() {
            kill_group(child.id());
            child.wait().map_err(failed())?;
            return Err(Error::Interrupted);
        }
        if until.is_some_and(CpuInstant::has_passed) {
            kill_group(child.id());
        }
        // A long run is looked at less often, and is then found to have ended a little later.
        std::thread::sleep((meter.elapsed() / 50).clamp(SHORTEST_NAP, LONGEST_NAP));
    };
    let mut output = Vec::new();
    log.rewind().and_then(|()| log.read_to_end(&mut output)).map_err(failed())?;
    Ok(Finished {
        succeeded: status.success(),
        output: String::from_utf8_lossy(&output).into_owned(),
    })
}

/// Runs a program that must succeed, and returns what it printed.
pub(crate) fn require(command: &mut Command, purpose: &str) -> Result<String> {
    let Finished { succeeded, output } = run(command)?;
    if succeeded {
        return Ok(output);
    }
    let program = command.get_program().display();
    Err(Error::Tool(format!("{program} failed to {purpose}:\n{}", output.trim_end())))
}

/// The error for a design that `simulator` will not take, for the reasons in `output`.
pub(super) fn refusal(simulator: &str, output: &str) -> Error {
    let is_ice40 = |line: &str| line.contains("cells_sim.v:") && line.contains("syntax error");
    let hint = match output.lines().any(is_ice40) {
        true => "\nYosys's iCE40 cells need `-D NO_ICE40_DEFAULT_ASSIGNMENTS` in this simulator.",
        false => "",
    };
    Error::Tool(format!("{simulator} refused the design:\n{output}{hint}"))
}

/// Kills a child that leads its own process group, and all that it started.
pub fn kill_group(leader: u32) {
    if let Some(leader) = Pid::from_raw(leader as i32) {
        // The only possible failure is that they have all gone already.
        let _ = kill_process_group(leader, Signal::KILL);
    }
}
