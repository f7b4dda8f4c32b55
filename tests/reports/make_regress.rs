//! `make regress`, with a script in place of the command.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use crate::support::Bench;

/// Whether make passed, its standard error, and the commands that it ran.
fn regress(failing: &str) -> (bool, String, Vec<String>) {
    let bench = Bench::new();
    bench.write("lcdcosim", "#!/bin/sh\necho \"$*\" >>\"$0.log\"\n[ \"$1\" != \"$FAILING\" ]\n");
    fs::set_permissions(bench.path("lcdcosim"), PermissionsExt::from_mode(0o755)).unwrap();
    let output = Command::new("make")
        .args(["regress", "LCDCOSIM=lcdcosim", "--old-file=lcdcosim"])
        .args(["CHIP=t6l79", "RTL=mine.sv", "MUTANTS=7"])
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .env_clear()
        .env("PATH", format!("{}:{}", bench.path("").display(), std::env::var("PATH").unwrap()))
        .envs([("FAILING", failing), ("NO_INSTALL", "1")])
        .envs(std::env::vars().filter(|(name, _)| name == "VERILATOR"))
        .output()
        .unwrap();
    let ran = bench.text("lcdcosim.log").lines().map(String::from).collect();
    (output.status.success(), String::from_utf8(output.stderr).unwrap(), ran)
}

#[test]
fn every_part_runs_and_any_one_fails_the_whole() {
    let (passed, _, all) = regress("none");
    assert!(passed);
    assert_eq!(
        all,
        [
            "verify t6l79 --rtl mine.sv --min-coverage 100 --max-failures 10",
            "cover t6l79 --rtl mine.sv",
            "mutate t6l79 --rtl mine.sv --mutants 7",
            "prove t6l79 --rtl mine.sv",
        ]
    );
    for part in ["verify", "cover", "mutate", "prove"] {
        let (passed, stderr, ran) = regress(part);
        assert!(!passed && stderr.contains(&format!("FAILED in: {part}\n")), "{stderr}");
        assert_eq!(ran, all);
    }
}
