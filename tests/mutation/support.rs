//! A scratch project with a small driver, and running the command in it.

use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

/// A name that would end a Yosys command, and start another.
pub const SOURCE: &str = "my rtl; log \"é\" #/it's a driver.v";

/// A user's folder, outside the checkout.
pub struct Project(TempDir);

pub struct Ran {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Project {
    /// With driver.v, which needs an include folder, a macro, a parameter and a map.
    pub fn new() -> Self {
        let project = Self(tempfile::tempdir().unwrap());
        project.write(SOURCE, include_str!("driver.v"));
        project.write("my headers/rare.vh", "localparam [17:0] RARE = `RARE_WORD;\n");
        project.write("driver.map", "por_n = !reset\nscan_n = 1\n");
        project
    }

    pub fn write(&self, name: &str, text: &str) {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.path().join(name).exists()
    }

    pub fn edit_driver(&self, old: &str, new: &str) {
        let text = self.read(SOURCE);
        assert!(text.contains(old));
        self.write(SOURCE, &text.replace(old, new));
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_lcdcosim"));
        let cache = Path::new(env!("CARGO_TARGET_TMPDIR")).join("cache");
        command.current_dir(self.0.path()).env("LCDCOSIM_CACHE", cache).args(arguments);
        // A traced build for every failure would double the time of these tests.
        command.env("LCDCOSIM_NO_INNER_SIGNALS", "1");
        command
    }

    pub fn mutate_driver(&self, more: &[&str]) -> Ran {
        let mut command = self.command(&["mutate", "jbt6l77", "--only", "data", "--mutants", "48"]);
        command.args(["--cases", "2"]);
        command.args(["--rtl", SOURCE, "-I", "my headers", "--map", "driver.map"]);
        run(command.args(["-D", "RARE_WORD=18'h2b5c6 + 1", "-G", "GROUPS=80"]).args(more))
    }

    pub fn driver_score(&self) -> Value {
        serde_json::from_str(&self.read("out/jbt6l77.mutation.json")).unwrap()
    }
}

pub fn run(command: &mut Command) -> Ran {
    let output = command.output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Ran { status: output.status.code(), stdout: text(output.stdout), stderr: text(output.stderr) }
}

impl Ran {
    /// Checks the exit status, and that each of `phrases` was printed.
    #[track_caller]
    pub fn expect(&self, status: i32, phrases: &[&str]) -> &Self {
        let printed = format!("{}{}", self.stdout, self.stderr);
        assert_eq!(self.status, Some(status), "{printed}");
        for phrase in phrases {
            assert!(printed.contains(phrase), "no `{phrase}` in:\n{printed}");
        }
        self
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap()
    }
}

pub fn list<'a>(score: &'a Value, field: &str) -> &'a [Value] {
    score[field].as_array().unwrap()
}
