//! Slurm's three commands. None of them needs accounting.

use std::collections::BTreeMap;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Command, Stdio};

use lcdcosim_core::error::{Error, Result};
use lcdcosim_sim::tool::{self, Tool};

/// The states from which a task does not go on.
const ENDED: [&str; 9] = [
    "BOOT_FAIL",
    "CANCELLED",
    "COMPLETED",
    "DEADLINE",
    "FAILED",
    "NODE_FAIL",
    "OUT_OF_MEMORY",
    "PREEMPTED",
    "TIMEOUT",
];

pub(crate) struct Scheduler {
    sbatch: Tool,
    squeue: Tool,
    scancel: Tool,
    options: Vec<String>,
}

/// A job array that was submitted.
pub(super) struct Array {
    pub id: u64,
    cluster: Option<String>,
}

pub(super) struct Status {
    pub state: String,
    /// Why the task is pending.
    pub reason: String,
}

impl Status {
    pub fn has_ended(&self) -> bool {
        ENDED.contains(&self.state.as_str())
    }
}

impl Scheduler {
    /// Finds the commands. `options` are the user's, for sbatch.
    pub fn find(options: &[String]) -> Result<Self> {
        let how = "--slurm needs Slurm's commands: run this on a login node of the cluster";
        let find = |name: &str| Tool::find(&name.to_uppercase(), &[name], how);
        Ok(Self {
            options: options
                .iter()
                .map(|option| words(option))
                .collect::<Result<Vec<_>>>()?
                .concat(),
            sbatch: find("sbatch")?,
            squeue: find("squeue")?,
            scancel: find("scancel")?,
        })
    }

    pub(super) fn submit(&self, script: &Path, tasks: &[u32]) -> Result<Array> {
        let mut command = self.sbatch.command();
        // The last of an option wins, so the user's come after these.
        command.args(["--parsable", "--job-name=lcdcosim", "--output=/dev/null"]);
        command.arg(format!("--array={}", ranges(tasks))).args(&self.options).arg(script);
        let answer = run_to_end(command.env_remove("SBATCH_WAIT"), "sbatch refused the job array")?;
        let array = answer.lines().rev().find_map(|line| {
            let mut fields = line.trim().split(';');
            let id = fields.next()?.parse().ok()?;
            Some(Array { id, cluster: fields.next().map(String::from) })
        });
        array.ok_or_else(|| {
            Error::Tool(format!("sbatch gave no job id; check the --sbatch options\n{answer}"))
        })
    }

    /// The tasks that Slurm still knows of. It forgets them some minutes after they end.
    pub(super) fn statuses(&self, array: &Array) -> Result<BTreeMap<u32, Status>> {
        let mut command = array.command(&self.squeue, "SQUEUE_");
        command.args(["--noheader", "--all", "--array", "--states=all", "--format=%K %T %r"]);
        let answer = tool::run(command.arg(format!("--jobs={}", array.id)))?;
        if !answer.succeeded && !answer.output.contains("Invalid job id") {
            return Err(Error::Tool(format!("squeue failed: {}", answer.output.trim_end())));
        }
        let parse = |line: &str| {
            let mut fields = line.trim().splitn(3, ' ');
            let (task, state) = (fields.next()?.parse().ok()?, fields.next()?.into());
            Some((task, Status { state, reason: fields.next().unwrap_or_default().into() }))
        };
        Ok(answer.output.lines().filter_map(parse).collect())
    }

    pub(super) fn cancel(&self, array: &Array) -> Result<()> {
        let mut command = array.command(&self.scancel, "SCANCEL_");
        let failure = format!("job array {} could not be cancelled", array.id);
        run_to_end(command.arg(array.id.to_string()), &failure).map(drop)
    }
}

impl Array {
    /// A command about this array, without the variables by which a user's profile filters jobs.
    fn command(&self, tool: &Tool, variables: &str) -> Command {
        let mut command = tool.command();
        for (name, _) in std::env::vars_os() {
            if name.to_string_lossy().starts_with(variables) {
                command.env_remove(name);
            }
        }
        command.args(self.cluster.iter().map(|cluster| format!("--clusters={cluster}")));
        command
    }
}

/// Runs a command out of Ctrl-C's reach, since cutting it short could leave a job behind.
fn run_to_end(command: &mut Command, failure: &str) -> Result<String> {
    let output = command.stdin(Stdio::null()).process_group(0).output();
    let output = output.map_err(Error::io("run", command.get_program()))?;
    if !output.status.success() {
        let message = String::from_utf8_lossy(&output.stderr);
        return Err(Error::Tool(format!("{failure}:\n{}", message.trim_end())));
    }
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

/// The arguments for one of the user's options: `--time=5` is one, and `-p short` is two.
fn words(option: &str) -> Result<Vec<String>> {
    let name = option.split(['=', ' ']).next().unwrap_or_default();
    if ["--array", "--wrap", "--wait", "-W"].contains(&name) || name.starts_with("-a") {
        return Err(Error::Invalid(format!(
            "--sbatch {name}: lcdcosim makes the array and waits for it; leave this option out"
        )));
    }
    Ok(match option[name.len()..].strip_prefix(' ').filter(|_| name.starts_with('-')) {
        Some(value) => vec![name.into(), value.trim_start().into()],
        None => vec![option.into()],
    })
}

/// Ascending numbers as `1-3,7`.
fn ranges(numbers: &[u32]) -> String {
    let runs = numbers.chunk_by(|one, next| one + 1 == *next).map(|run| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    });
    runs.collect::<Vec<_>>().join(",")
}
