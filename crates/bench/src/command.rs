//! Running `lcdcosim verify` as a user does.

use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};
use std::time::{Duration, Instant};

use lcdcosim::Spec;
use serde_json::Value;

use crate::{Result, SEED};

pub const COMMAND: &str = "build/lcdcosim";

pub struct Verify {
    chip: &'static Spec,
    scratch: PathBuf,
    rtl: Option<String>,
    cascade: usize,
    program: PathBuf,
    settings: Vec<String>,
}

pub struct Run {
    pub json: Value,
    /// From the start of the command to its end, the build included.
    pub wall_seconds: f64,
}

impl Run {
    fn of(output: &Output, status: i32, started: Instant) -> Result<Self> {
        if output.status.code() != Some(status) {
            return Err(format!("verify ended otherwise than expected: {output:?}").into());
        }
        let json = serde_json::from_slice(&output.stdout)?;
        Ok(Self { wall_seconds: started.elapsed().as_secs_f64(), json })
    }

    pub fn seconds(&self) -> f64 {
        self.json["seconds"].as_f64().unwrap_or(f64::NAN)
    }

    pub fn nanoseconds_per_step(&self) -> f64 {
        1e9 * self.seconds() / self.json["steps"].as_f64().unwrap_or(f64::NAN)
    }

    pub fn cycles_per_second(&self) -> f64 {
        self.json["cycles"].as_f64().unwrap_or(f64::NAN) / self.seconds()
    }
}

impl Verify {
    pub fn new(chip: &'static Spec, scratch: &Path) -> Self {
        let (scratch, program) = (scratch.into(), COMMAND.into());
        Self { chip, scratch, rtl: None, cascade: 1, program, settings: vec![] }
    }

    /// With another build of the command.
    pub fn program(self, path: impl Into<PathBuf>) -> Self {
        Self { program: path.into(), ..self }
    }

    pub fn set(mut self, setting: String) -> Self {
        self.settings.push(setting);
        self
    }

    pub fn rtl(self, path: Option<&str>) -> Self {
        Self { rtl: path.map(String::from), ..self }
    }

    pub fn cascade(self, cascade: usize) -> Self {
        Self { cascade, ..self }
    }

    fn command(&self, cases: u64, jobs: u64) -> Command {
        let mut command = Command::new(&self.program);
        command
            .args(["verify", self.chip.name, "--json", "--stimulus", "all", "--out"])
            .arg(self.scratch.join("out"));
        for (option, value) in [
            ("--seed", SEED),
            ("--cases", cases),
            ("--jobs", jobs),
            ("--cascade", self.cascade as u64),
        ] {
            command.args([option, &value.to_string()]);
        }
        command.args(self.rtl.iter().flat_map(|path| ["--rtl", path]));
        command.args(self.settings.iter().flat_map(|setting| ["--set", setting]));
        command
    }

    pub fn run(&self, cases: u64, jobs: u64) -> Result<Run> {
        self.expect(0, cases, jobs)
    }

    /// The time of the whole command with no option but a seed.
    pub fn seconds_by_default(&self) -> Result<f64> {
        let (mut command, started) = (Command::new(&self.program), Instant::now());
        command.args(["verify", self.chip.name, "--json", "--seed", &SEED.to_string(), "--out"]);
        Ok(Run::of(&command.arg(self.scratch.join("out")).output()?, 0, started)?.wall_seconds)
    }

    /// The sum over separate runs of one job at the same time, which is all that the machine gives.
    pub fn cycles_per_second_together(runs: &[Self], cases: u64) -> Result<f64> {
        let start = |run: &Self| {
            run.command(cases, 1).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()
        };
        let started = Instant::now();
        let children = runs.iter().map(start).collect::<std::io::Result<Vec<_>>>()?;
        let finish = |child: Child| Run::of(&child.wait_with_output()?, 0, started);
        children.into_iter().map(|child| Ok(finish(child)?.cycles_per_second())).sum()
    }

    /// A run that must end with this exit status.
    pub fn expect(&self, status: i32, cases: u64, jobs: u64) -> Result<Run> {
        let started = Instant::now();
        Run::of(&self.command(cases, jobs).output()?, status, started)
    }

    /// The peak resident memory of the one worker, as Linux records it.
    pub fn worker_megabytes(&self, cases: u64) -> Result<f64> {
        let mut parent =
            self.command(cases, 1).stdout(Stdio::null()).stderr(Stdio::null()).spawn()?;
        let id = parent.id();
        let peak_now = || {
            let child = std::fs::read_to_string(format!("/proc/{id}/task/{id}/children")).ok()?;
            let status = std::fs::read_to_string(format!("/proc/{}/status", child.trim())).ok()?;
            let is_worker = std::fs::read(format!("/proc/{}/cmdline", child.trim()))
                .ok()?
                .ends_with(b"worker\0");
            let line = status.lines().find(|line| is_worker && line.starts_with("VmHWM:"))?;
            line.split_whitespace().nth(1)?.parse::<f64>().ok()
        };
        let mut kibibytes = None;
        while parent.try_wait()?.is_none() {
            kibibytes = peak_now().or(kibibytes);
            std::thread::sleep(Duration::from_millis(5));
        }
        Ok(kibibytes.ok_or("no worker was seen")? * 1024.0 / 1e6)
    }
}
