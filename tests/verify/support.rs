//! Running the command in a temporary folder, whose name has a space and a non-ASCII letter.

use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, kill_process};
use serde_json::Value;

pub const LCDCOSIM: &str = env!("CARGO_BIN_EXE_lcdcosim");

/// The text of a file of the project.
pub fn project_file(path: &str) -> String {
    std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(path)).unwrap()
}

/// The tests' own RTL for a chip.
pub fn design(chip: &str) -> String {
    project_file(&format!("tests/verify/rtl/{chip}.v"))
}

#[track_caller]
pub fn edited(text: &str, from: &str, to: &str) -> String {
    assert!(text.contains(from), "there is no `{from}` to edit");
    text.replace(from, to)
}

/// `text` as editors on other systems save it.
pub fn saved_forms(text: &str) -> Vec<Vec<u8>> {
    let crlf = text.replace('\n', "\r\n");
    let marked = format!("\u{feff}{crlf}");
    vec![
        marked.clone().into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        crlf.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.replace('\n', "\r").into(),
        text.replace('\n', " \t\n\n  ").trim_end().into(),
        [b"# caf\xe9\n", text.as_bytes()].concat(),
    ]
}

#[track_caller]
pub fn wait_until(what: &str, mut is_so: impl FnMut() -> bool) {
    let started = Instant::now();
    while !is_so() {
        assert!(started.elapsed() < Duration::from_secs(180), "gave up waiting until {what}");
        std::thread::sleep(Duration::from_millis(20));
    }
}

pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::Builder::new().prefix("my désign ").tempdir().unwrap())
    }

    /// With the tests' RTL for `chip`, as `CHIP.v`.
    pub fn with(chip: &str) -> Self {
        let folder = Self::new();
        folder.write(&format!("{chip}.v"), design(chip));
        folder.write("fault.vh", project_file("tests/verify/rtl/fault.vh"));
        folder
    }

    /// With files of `tests/verify/styles`.
    pub fn styled(names: &[&str]) -> Self {
        let folder = Self::new();
        folder.write("fault.vh", project_file("tests/verify/rtl/fault.vh"));
        for name in names {
            folder.write(name, project_file(&format!("tests/verify/styles/{name}")));
        }
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn remove(&self, name: &str) {
        std::fs::remove_file(self.path(name)).unwrap();
    }

    /// Switches on one fault of the RTL, or with `none` all off.
    pub fn plant(&self, fault: &str) {
        self.write("fault", fault);
    }

    /// `program` with the words of `arguments`, which are split as a shell would.
    pub fn tool(&self, program: &str, arguments: &str) -> Command {
        let mut command = Command::new(program);
        command.args(shlex::split(arguments).unwrap()).current_dir(&self.0);
        command.env("LCDCOSIM_CACHE", Path::new(env!("CARGO_TARGET_TMPDIR")).join("cache"));
        // A traced build for every failure would double the time of these tests.
        command.env("LCDCOSIM_NO_INNER_SIGNALS", "1");
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn command(&self, arguments: &str) -> Command {
        self.tool(LCDCOSIM, arguments)
    }

    pub fn run(&self, arguments: &str) -> Run {
        Run::of(&mut self.command(arguments))
    }

    /// A short `verify`, with its result as JSON.
    pub fn verify(&self, arguments: &str) -> Run {
        self.run(&format!("verify {arguments} --seed 1 --cases 2 --json"))
    }

    /// Waits until no process is working in this folder.
    #[track_caller]
    pub fn is_left_by_every_process(&self) {
        let here = self.0.path().canonicalize().unwrap();
        wait_until("every process has ended", || {
            let mut processes = std::fs::read_dir("/proc").unwrap().flatten();
            !processes.any(|process| {
                process.path().join("cwd").read_link().is_ok_and(|cwd| cwd.starts_with(&here))
            })
        });
    }
}

#[derive(Debug)]
pub struct Run {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|text| String::from_utf8_lossy(&text).into_owned());
        assert!(!stderr.contains("panicked"), "{stderr}");
        Self { status: output.status.code(), stdout, stderr }
    }
}

impl Run {
    pub fn of(command: &mut Command) -> Self {
        command.output().unwrap_or_else(|error| panic!("{command:?}: {error}")).into()
    }

    pub fn ended_by(signal: Signal, child: Child) -> Self {
        kill_process(Pid::from_child(&child), signal).unwrap();
        child.wait_with_output().unwrap().into()
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|_| panic!("{self:#?}"))
    }

    #[track_caller]
    pub fn passed(&self) -> Value {
        let json = self.json();
        assert_eq!((self.status, &json["passed"]), (Some(0), &true.into()), "{self:#?}");
        assert!(json["steps"].as_u64() > Some(0));
        json
    }

    /// The `failure` of a run that found one.
    #[track_caller]
    pub fn failed(&self) -> Value {
        let json = self.json();
        assert_eq!((self.status, &json["passed"]), (Some(1), &false.into()), "{self:#?}");
        assert!(json["failure"].is_object(), "{self:#?}");
        json["failure"].clone()
    }

    /// Could not be done, for a reason that has all of `words`.
    #[track_caller]
    pub fn refused(&self, words: &[&str]) {
        assert_eq!(self.status, Some(2), "{self:#?}");
        has(&self.stderr, words);
    }

    pub fn built(&self) -> bool {
        self.stderr.contains("building the RTL")
    }
}

#[track_caller]
pub fn has(text: &str, words: &[&str]) {
    assert!(words.iter().all(|word| text.contains(word)), "{words:?} are not all in:\n{text}");
}

#[track_caller]
pub fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_else(|| panic!("{value} is not text"))
}

/// The hints of a failure, a line each.
#[track_caller]
pub fn hints(failure: &Value) -> String {
    failure["hints"].as_array().unwrap().iter().map(text).collect::<Vec<_>>().join("\n")
}
