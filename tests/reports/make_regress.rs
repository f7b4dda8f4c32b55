//! `make regress`, with a script in place of the command.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use crate::support::Bench;

/// Whether make passed, its standard error, and the commands that it ran.
fn regress(status: &str) -> (bool, String, String) {
    let bench = Bench::new();
    bench.write("lcdcosim", "#!/bin/sh\necho \"$*\" >>\"$0.log\"\nexit $STATUS\n");
    fs::set_permissions(bench.path("lcdcosim"), PermissionsExt::from_mode(0o755)).unwrap();
    let output = Command::new("make")
        .args(["regress", "LCDCOSIM=lcdcosim", "--old-file=lcdcosim"])
        .args(["CHIP=t6l79", "RTL=mine.sv", "MUTANTS=7", "PROOF_TIME=1m", "CASES=9", "SKIP=row"])
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .env_clear()
        .env("PATH", format!("{}:{}", bench.path("").display(), std::env::var("PATH").unwrap()))
        .envs([("STATUS", status), ("NO_INSTALL", "1")])
        .envs(std::env::vars().filter(|(name, _)| name == "VERILATOR"))
        .output()
        .unwrap();
    (output.status.success(), String::from_utf8(output.stderr).unwrap(), bench.text("lcdcosim.log"))
}

#[test]
fn it_calls_signoff_and_fails_with_it() {
    let (passed, _, ran) = regress("0");
    assert!(passed);
    assert_eq!(
        ran,
        "signoff t6l79 --rtl mine.sv --mutants 7 --proof-time 1m --skip row -- --cases 9\n"
    );
    for status in ["1", "2"] {
        let (passed, stderr, _) = regress(status);
        assert!(!passed && stderr.contains("FAILED in: signoff\n"), "{stderr}");
    }
}
