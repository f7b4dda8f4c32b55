//! `signoff` and its `lcdcosim.toml`, and the coverage that it can be asked to close.

use serde_json::{Value, json};

use crate::support::{Bench, DRIVER};

const CONFIG: &str = r#"
chip = "small.toml"
rtl = ["small_driver.sv"]
map = "small.map"
seed = 1
row = 2
mutants = 2
"#;
const FEW_CASES: &str = "-- --cases 2 --min-coverage 0";

fn verdicts(signoff: &Value) -> Vec<&str> {
    let parts = signoff["parts"].as_array().unwrap().iter();
    parts.map(|part| part["verdict"].as_str().unwrap()).collect()
}

fn signoff(bench: &Bench, status: i32, options: &str) -> Value {
    serde_json::from_str(&bench.run(status, &format!("signoff --json {options}")).stdout).unwrap()
}

#[test]
fn every_part_runs_into_one_report_that_holds_while_its_results_do() {
    let bench = Bench::with_small_driver();
    bench.write("lcdcosim.toml", CONFIG);
    let result = signoff(&bench, 0, FEW_CASES);
    assert_eq!(verdicts(&result), ["passed"; 6]);
    assert_eq!(
        result["parts"][2]["command"],
        "lcdcosim verify small.toml --rtl small_driver.sv --map small.map --seed 1 --cascade 2"
    );
    assert_eq!(result["basis"][1], "not compared, since the design lacks them: shift_q");
    let report = bench.report("out");
    let chip = &report["chips"][0];
    assert_eq!((&report["passed"], &chip["signoff"]), (&json!(true), &result));
    assert_eq!(
        (&chip["verify"]["cases"], &chip["proof"]["verdict"]),
        (&json!(2), &json!("proved"))
    );
    assert_eq!(chip["runs"].as_array().unwrap().len(), 7);
    assert_eq!(chip["not_checked"]["not_run"], json!([]));

    bench.run(0, &format!("verify {DRIVER} --cases 0"));
    let report = bench.report("out");
    assert!(report["chips"][0]["signoff"].is_null());
    assert!(report["stale"][0]["stale"].as_str().unwrap().contains("its part `verify`"));
}

#[test]
fn a_part_that_fails_or_cannot_be_done_decides_the_verdict_and_does_not_stop_the_next() {
    let bench = Bench::with_small_driver();
    bench.write("lcdcosim.toml", format!("{CONFIG}[thresholds]\nlines = 100\n"));
    let only_cover = "--skip four-state,row,mutate,prove";
    let result = signoff(&bench, 1, &format!("{only_cover} -- --cases 0"));
    assert_eq!(
        verdicts(&result),
        ["failed", "left_out", "left_out", "failed", "left_out", "left_out"]
    );
    assert_eq!(bench.report("out")["passed"], false);

    let run = bench.run(0, &format!("signoff {only_cover} --min-lines 50 {FEW_CASES}"));
    assert!(run.stdout.contains("sd12: sign-off passed without: four-state, row, mutate, prove"));

    let options = format!("signoff --skip row,mutate,prove --min-lines 50 {FEW_CASES}");
    let output = bench.command(&options).env("IVERILOG", "/absent").output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stdout).contains("sign-off INCOMPLETE in: four-state"));
    assert_eq!(bench.report("out")["passed"], false);
    assert_eq!(bench.junit("out", "count(//testcase[@name='sign-off']/error)"), "1");
}

#[test]
fn a_slip_in_the_settings_is_refused_before_anything_runs() {
    let bench = Bench::with_small_driver();
    assert!(bench.run(2, "signoff").stderr.contains("name the chip"));
    for (line, cause) in [
        ("[thresholds]\nline = 100", "lcdcosim.toml:9: unknown field `line`"),
        ("[thresholds]\nlines = 101", "write a number from 0 to 100"),
        ("skip = [\"proof\"]", "lcdcosim.toml:8: unknown variant `proof`"),
        ("proof_time = \"soon\"", "write a time above zero"),
        (
            "skip = [\"verify\", \"four-state\", \"row\", \"cover\", \"mutate\", \"prove\"]",
            "every part",
        ),
    ] {
        bench.write("lcdcosim.toml", format!("{CONFIG}{line}"));
        let run = bench.run(2, "signoff");
        assert!(run.stderr.contains(cause) && run.stdout.is_empty(), "{}", run.stderr);
    }
}

#[test]
fn coverage_closes_with_ties_and_waivers() {
    let bench = Bench::with_small_driver();
    let cover = |status, more: &str| {
        let options =
            format!("cover {DRIVER} --cases 1 --min-lines 100 --min-properties 100{more}");
        bench.run(status, &options).stdout
    };
    let open = cover(1, "");
    for line in [
        "tied off by the map: small_driver.sv:24: elsif",
        "not reached: small_driver.sv:25: elsif (id ",
        "cover properties: 1 of 2 hit",
        " times: small_driver.sv:49: carries",
        "never hit: small_driver.sv:50: drives_both (id ",
    ] {
        assert!(open.contains(line), "no `{line}` in: {open}");
    }
    let result = bench.report("out")["chips"][0]["code_coverage"].take();
    let gaps = result["gaps"].as_array().unwrap();
    let unreached = gaps.iter().find(|gap| gap["place"] == "small_driver.sv:25").unwrap();
    let ids = [unreached, &result["properties"][1], &result["properties"][0]]
        .map(|it| it["id"].as_str().unwrap());
    bench.write("w", format!("{} no state is over 4\n{} one pin is the input\n", ids[0], ids[1]));
    let closed = cover(0, " --waivers w");
    assert!(closed.contains("lines 100.0%") && closed.contains("1 more tied off; 1 more waived"));
    assert!(closed.contains("waived: small_driver.sv:25: elsif: no state is over 4"), "{closed}");

    bench.write("w", format!("{} hard to reach\n0123456789ab gone\n", ids[2]));
    let stale = cover(1, " --waivers w");
    assert!(stale.contains("stale waiver w:1: small_driver.sv:49 is reached"), "{stale}");
    assert!(stale.contains("stale waiver w:2: this RTL has no such point"));
    bench.write("w", ids[0]);
    assert!(bench.run(2, &format!("cover {DRIVER} --waivers w")).stderr.contains("w:1: say after"));
}
