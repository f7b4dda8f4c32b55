//! Running the command and other tools in a temporary folder.

use std::path::PathBuf;
use std::process::Command;

use serde_json::Value;

pub type Rows = Vec<Vec<[u8; 3]>>;

pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    /// Runs a tool that must succeed, and returns what it printed.
    pub fn tool(&self, program: impl AsRef<std::ffi::OsStr>, arguments: &str) -> Vec<u8> {
        let mut command = Command::new(program);
        command.args(arguments.split_whitespace()).current_dir(&self.0).env_remove("MAKEFLAGS");
        let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
        assert!(
            output.status.success(),
            "{command:?}: {}",
            String::from_utf8_lossy(&output.stderr)
        );
        output.stdout
    }

    /// Runs `lcdcosim check`.
    pub fn run(&self, arguments: &str) -> Run {
        let output = Command::new(env!("CARGO_BIN_EXE_lcdcosim"))
            .arg("check")
            .args(arguments.split_whitespace())
            .current_dir(&self.0)
            .output()
            .unwrap();
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
        assert!(!stderr.contains("panicked"), "{stderr}");
        Run { status: output.status.code(), stdout, stderr, picture: None }
    }

    /// As [`Self::run`], for the JSON and the picture.
    pub fn check(&self, arguments: &str) -> Run {
        let _ = std::fs::remove_file(self.path("out.png"));
        let run = self.run(&format!("{arguments} --json --png out.png"));
        Run { picture: self.path("out.png").exists().then(|| self.picture("out.png")), ..run }
    }

    pub fn picture(&self, name: &str) -> Rows {
        let mut reader =
            png::Decoder::new(std::io::Cursor::new(self.read(name))).read_info().unwrap();
        let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
        let info = reader.next_frame(&mut bytes).unwrap();
        bytes.chunks(info.line_size).map(|row| row.as_chunks().0.to_vec()).collect()
    }
}

/// Checks a file of this content.
pub fn check(content: impl AsRef<[u8]>, arguments: &str) -> Run {
    let folder = Folder::new();
    folder.write("wave", content);
    folder.check(&format!("{arguments} wave"))
}

pub struct Run {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
    pub picture: Option<Rows>,
}

impl Run {
    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout)
            .unwrap_or_else(|_| panic!("{}{}", self.stdout, self.stderr))
    }

    /// Every broken rule, as its severity and name.
    #[track_caller]
    pub fn findings(&self) -> Vec<String> {
        let word = |value: &Value| value.as_str().unwrap().to_owned();
        let json = self.json();
        let broken = json["violations"].as_array().unwrap().iter();
        broken.map(|rule| word(&rule["severity"]) + " " + &word(&rule["rule"])).collect()
    }

    /// The broken rules but `settling`, since most test lines are far shorter than a panel's.
    #[track_caller]
    fn bus_faults(&self) -> Vec<Value> {
        let mut broken = self.json()["violations"].as_array().unwrap().clone();
        broken.retain(|rule| rule["rule"] != "settling");
        broken
    }

    /// Passed with no fault on the bus, and drew `rows`.
    #[track_caller]
    pub fn shows(&self, rows: &[Vec<[u8; 3]>]) -> Value {
        let json = self.json();
        assert!(self.bus_faults().is_empty(), "{json}");
        assert_eq!((self.status, &json["passed"]), (Some(0), &true.into()));
        assert!(self.picture.as_deref() == Some(rows), "the picture is wrong: {json}");
        json
    }

    /// Failed on exactly these rules. Returns the first one's entry.
    #[track_caller]
    pub fn breaks(&self, rules: &[&str]) -> Value {
        let json = self.json();
        let faults = self.bus_faults();
        let broken: Vec<_> = faults.iter().map(|fault| &fault["rule"]).collect();
        assert_eq!(broken, rules, "{json}");
        assert_eq!((self.status, &json["passed"]), (Some(1), &false.into()));
        faults[0].clone()
    }

    /// Could not be done, for a reason that has all of `words`.
    #[track_caller]
    pub fn refused(&self, words: &[&str]) {
        assert_eq!((self.status, &*self.stdout), (Some(2), ""), "{}", self.stderr);
        assert!(words.iter().all(|word| self.stderr.contains(word)), "{words:?}: {}", self.stderr);
    }
}

/// The code that every test's controller sends to a channel. bench.sv has the same formula.
pub fn code(row: usize, channel: usize) -> u8 {
    ((channel * 5 + channel / 61 + row * 11) % 64) as u8
}

/// The picture that those codes make.
pub fn expected(channels: usize, rows: impl IntoIterator<Item = usize>) -> Rows {
    let pixel = |row, x| [0, 1, 2].map(|n| code(row, 3 * x + n)).map(|code| code * 4 + code / 16);
    rows.into_iter().map(|row| (0..channels / 3).map(|x| pixel(row, x)).collect()).collect()
}
