//! A temporary folder in which the command runs, and readers for what it writes.

use std::fs;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

pub const SMALL: &str = "verify jbt6l77 --seed 5 --cases 4";
/// For [`Bench::with_two_bugs`].
pub const FAULTY: &str = "verify jbt6l77 --rtl rtl --seed 5 --cases 4";

/// For [`Bench::with_small_driver`].
pub const DRIVER: &str = "small.toml --rtl small_driver.sv --map small.map";

pub struct Bench(tempfile::TempDir);

pub struct Run {
    pub stdout: String,
    pub stderr: String,
}

impl Bench {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// With the files of `tests/reports/small`.
    pub fn with_small_driver() -> Self {
        let bench = Self::new();
        bench.copy("small", "");
        bench
    }

    /// Copies a folder of `tests/reports`, with all that is under it, to `to`.
    pub fn copy(&self, folder: &str, to: &str) {
        let from = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/reports").join(folder);
        for file in fs::read_dir(from).unwrap().map(Result::unwrap) {
            let name = file.file_name().into_string().unwrap();
            match fs::read(file.path()) {
                Ok(bytes) => self.write(&format!("{to}{name}"), bytes),
                Err(_) => self.copy(&format!("{folder}/{name}"), &format!("{to}{name}/")),
            }
        }
    }

    /// With the JBT6L77's RTL in `rtl`, its top file edited and named `top`.
    pub fn with_rtl(top: &str, edits: &[(&str, &str)]) -> Self {
        let (bench, bundled) = (Self::new(), Path::new(env!("CARGO_MANIFEST_DIR")).join("rtl"));
        fs::create_dir(bench.path("rtl")).unwrap();
        for block in fs::read_dir(bundled.join("common")).unwrap().map(Result::unwrap) {
            fs::copy(block.path(), bench.path("rtl").join(block.file_name())).unwrap();
        }
        let mut text = fs::read_to_string(bundled.join("jbt6l77.sv")).unwrap();
        for (old, new) in edits {
            assert!(text.contains(old), "the RTL no longer has `{old}`");
            text = text.replace(old, new);
        }
        bench.write(&format!("rtl/{top}"), text);
        bench
    }

    /// Each bug needs one word of data. Of ten cases in `seeds`, five fail.
    pub fn with_two_bugs() -> Self {
        let [none, first, second] = [0, 0x2a5c3, 0x1b6e2];
        let bench = Self::with_rtl(
            "jbt6l77.sv",
            &[
                ("load ? '1 : '0;", &format!("load && d != {first} ? '1 : '0;")),
                ("(doi_oe)", "(oe)"),
                (
                    "logic start,",
                    &format!("logic oe; assign doi_oe = oe ^ (d == {second}); logic start,"),
                ),
            ],
        );
        let words = [none, none, none, first, none, second, first, second, first, none];
        for (n, word) in words.iter().enumerate() {
            let steps =
                format!("step por_n=0\nstep por_n=1\nclock x{}\nstep load=1 d={word}", n + 1);
            let case = format!("lcdcosim-case 1\nchip jbt6l77\n{steps}\nend\n");
            bench.write(&format!("seeds/jbt6l77/{n}.case"), case);
        }
        bench
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    pub fn text(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn names(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(folder)).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// The command, with `arguments` split at spaces.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_lcdcosim"));
        command.args(arguments.split(' ')).current_dir(&self.0);
        command.env("LCDCOSIM_CACHE", concat!(env!("CARGO_TARGET_TMPDIR"), "/cache"));
        // A traced build for every failure would double the time of these tests.
        command.env("LCDCOSIM_NO_INNER_SIGNALS", "1");
        command
    }

    #[track_caller]
    pub fn run(&self, status: i32, arguments: &str) -> Run {
        let output = self.command(arguments).output().unwrap();
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
        assert_eq!(output.status.code(), Some(status), "{arguments}\n{stdout}\n{stderr}");
        Run { stdout, stderr }
    }

    /// Runs shard `n` of `of` into the folder `sN`, whether or not it finds a fault.
    pub fn run_shards(&self, verify: &str, of: u32) {
        for n in 1..=of {
            let output = self.command(&format!("{verify} --shard {n}/{of} --out s{n}")).output();
            assert!(matches!(output.as_ref().unwrap().status.code(), Some(0 | 1)), "{output:?}");
        }
    }

    /// Requires exit status 2 with `cause`, and reports in `out` that say the same.
    #[track_caller]
    pub fn refuses(&self, arguments: &str, cause: &str) {
        let run = self.run(2, arguments);
        assert!(run.stderr.contains(cause), "no `{cause}` in: {}", run.stderr);
        let report = self.report("out");
        assert_eq!(report["passed"], false);
        assert!(report.to_string().contains(cause), "{report}");
        assert_ne!(self.junit("out", "string(/testsuites/@errors)"), "0");
        assert!(!self.text("out/report.html").contains("lcdcosim: passed"));
    }

    pub fn report(&self, out: &str) -> Value {
        serde_json::from_str(&self.text(&format!("{out}/report.json"))).unwrap()
    }

    /// What libxml2 finds in the JUnit report, which must be well formed.
    pub fn junit(&self, out: &str, xpath: &str) -> String {
        let file = self.path(out).join("junit.xml");
        let output = Command::new("xmllint").args(["--xpath", xpath]).arg(file).output();
        let output = output.expect("xmllint is installed");
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap().trim_end().into()
    }

    pub fn unpack(&self, name: &str) -> Value {
        let mut json = String::new();
        let file = fs::File::open(self.path(name)).unwrap();
        flate2::read::GzDecoder::new(file).read_to_string(&mut json).unwrap();
        serde_json::from_str(&json).unwrap()
    }

    pub fn pack(&self, name: &str, json: &Value) {
        let mut encoder = flate2::write::GzEncoder::new(vec![], flate2::Compression::fast());
        encoder.write_all(json.to_string().as_bytes()).unwrap();
        self.write(name, encoder.finish().unwrap());
    }
}

/// `value` without what differs between two commands that ran the same cases.
pub fn without_seconds(mut value: Value) -> Value {
    let inner: Vec<_> = match &mut value {
        Value::Object(fields) => {
            fields.retain(|name, _| !["seconds", "provenance"].contains(&name.as_str()));
            fields.values_mut().collect()
        }
        Value::Array(items) => items.iter_mut().collect(),
        _ => vec![],
    };
    inner.into_iter().for_each(|item| *item = without_seconds(item.take()));
    value
}
