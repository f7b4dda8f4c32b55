//! One folder keeps every run side by side, and knows which results still hold.

use serde_json::{Value, json};

use crate::support::{Bench, DRIVER, FAULTY, SMALL};

/// The title of each result that counts, for each design.
fn titles(bench: &Bench) -> Value {
    let titles =
        |chip: &Value| Value::from_iter(list(&chip["runs"]).map(|run| run["title"].clone()));
    list(&bench.report("out")["chips"]).map(titles).collect()
}

fn list(value: &Value) -> impl Iterator<Item = &Value> {
    value.as_array().unwrap().iter()
}

#[test]
fn a_run_replaces_only_its_like() {
    let bench = Bench::with_small_driver();
    let verify = |more: &str| bench.run(0, &format!("verify {DRIVER} --seed 1 {more}"));
    verify("--cases 3");
    let cycles = bench.report("out")["chips"][0]["verify"]["cycles"].take();
    verify("--cases 0 --cascade 2");
    verify("--cases 0 --stimulus all");
    verify("--cases 0 --simulator icarus");
    let chip = bench.report("out")["chips"][0].take();
    assert_eq!(chip["verify"]["simulator"], "icarus");
    assert_eq!(chip["runs"][1]["result"]["cycles"], cycles);
    let all = json!([[
        "lockstep: Verilator, all stimulus",
        "lockstep: Verilator, legal stimulus",
        "lockstep: Icarus, legal stimulus",
        "lockstep: Verilator, legal stimulus, row of 2",
    ]]);
    assert_eq!(titles(&bench), all);
    assert_eq!(bench.junit("out", "count(//testcase)"), "4");

    verify("--cases 1");
    assert_eq!(bench.report("out")["chips"][0]["runs"][0]["result"]["cases"], 1);
    assert_eq!(titles(&bench)[0].as_array().unwrap().len(), 4);
    assert_eq!(bench.names("out/runs").len(), 3);
}

#[test]
fn a_failure_fails_the_report_whatever_passes_before_or_after_it() {
    let bench = Bench::with_two_bugs();
    for failing in [FAULTY, "prove jbt6l77 --rtl rtl"] {
        bench.run(0, SMALL);
        bench.run(1, failing);
        for _ in 0..2 {
            assert_eq!(bench.report("out")["passed"], false, "{failing}");
            assert_eq!(bench.junit("out", "string(/testsuites/@failures)"), "1");
            assert!(bench.text("out/report.html").contains("<title>lcdcosim: failed"));
            assert!(bench.run(0, SMALL).stderr.contains("it does not pass, because of other"));
        }
        std::fs::remove_dir_all(bench.path("out")).unwrap();
    }
}

#[test]
fn a_result_is_stale_while_a_file_that_it_read_differs() {
    let bench = Bench::with_small_driver();
    bench.run(0, &format!("verify {DRIVER} --cases 0 --cascade 2"));
    let fingerprint = bench.report("out")["chips"][0]["design"].take();
    for file in ["codes.hex", "small_driver.sv", "small.map", "small.toml"] {
        let text = bench.text(file);
        bench.write(file, format!("{text}\n"));
        bench.run(2, "report");
        let report = bench.report("out");
        assert_eq!((&report["passed"], &report["chips"]), (&json!(false), &json!([])));
        assert_eq!(report["stale"][0]["stale"], format!("{file} has changed"));
        assert_eq!(bench.junit("out", "count(//skipped)"), "1");
        bench.write(file, text);
        bench.run(0, "report");
    }

    bench.write("codes.hex", bench.text("codes.hex") + "// edited\n");
    bench.run(0, &format!("verify {DRIVER} --cases 0"));
    let report = bench.report("out");
    assert_ne!(report["chips"][0]["design"], fingerprint);
    assert_eq!(titles(&bench), json!([["lockstep: Verilator, legal stimulus"]]));
    assert_eq!(report["stale"][0]["title"], "lockstep: Verilator, legal stimulus, row of 2");
}

#[test]
fn a_stale_failure_does_not_count_and_is_not_passed_over_if_it_is_the_newest() {
    let bench = Bench::with_two_bugs();
    bench.run(0, SMALL);
    bench.run(1, FAULTY);
    bench.write("rtl/jbt6l77.sv", "");
    assert!(bench.run(2, "report").stdout.contains("the newest result, of jbt6l77"));
    bench.run(0, SMALL);
    assert_eq!(bench.report("out")["passed"], true);
}

#[test]
fn a_run_states_where_it_came_from() {
    let bench = Bench::with_small_driver();
    bench.write("small.map", "scan_enable = 0\n");
    bench.run(0, &format!("verify {DRIVER} --cases 0 -D FAST --simulator icarus"));
    let own = bench.report("out")["chips"][0]["runs"][0]["provenance"].take();
    let files =
        Value::from_iter(list(&own["files"]).map(|file| json!([file["role"], file["path"]])));
    let expected = json!([
        ["source", "small_driver.sv"],
        ["data", "codes.hex"],
        ["map", "small.map"],
        ["description", "small.toml"],
    ]);
    assert_eq!(files, expected);
    assert_eq!(
        own["files"][2]["sha256"],
        "fd227a4c2e9fe8a79d1b3dcc08893cf66fce970332173d92673e3faf5e13e162"
    );
    assert_eq!((&own["defines"], &own["map"]), (&json!(["FAST"]), &json!(["scan_enable = 0"])));
    assert_eq!(own["top_module"], "small_driver");
    assert!(own["command"].as_str().unwrap().ends_with("-D FAST --simulator icarus"));
    assert!(own["tools"][1].as_str().unwrap().starts_with("Icarus Verilog version "));
    assert!(own["date"].as_str().unwrap() > "2024");
}

#[test]
fn every_verdict_and_report_names_a_pin_that_the_map_replaces() {
    let bench = Bench::with_small_driver();
    bench.write("small.map", "scan_enable = 0\ndoi_o = carry\n");
    let sentence =
        "ins not checked, since the map reads inner signals in their place: doi_o (read at carry)";
    let verify = bench.run(0, &format!("verify {DRIVER} --cases 0"));
    assert!(verify.stderr.contains("`doi_o` is not read, since the map puts `carry` in its place"));
    let texts = [
        verify.stdout,
        bench.run(0, &format!("prove {DRIVER} --cases 0")).stdout,
        bench.run(0, &format!("testbench {DRIVER} --cases 1 --out bench")).stdout,
        bench.text("out/report.html"),
        bench.junit("out", "string(//testcase[@name='lockstep'])"),
        bench.junit("out", "string(//testcase[@name='proof'])"),
    ];
    texts.iter().for_each(|text| assert!(text.contains(sentence), "{text}"));
    let chip = bench.report("out")["chips"][0].take();
    assert_eq!(chip["not_checked"]["replaced_pins"], json!(["doi_o: the map reads carry"]));
    assert_eq!(chip["not_checked"]["tied_inputs"], json!(["scan_enable = 0"]));
    let mut rows = list(&chip["test_plan"]["requirements"]);
    let ports = rows.find(|row| row["evidence"][0]["kind"] == "port").unwrap();
    assert_eq!(ports["status"], "not_checked");
}

#[test]
fn a_description_brings_its_own_test_plan() {
    let bench = Bench::with_small_driver();
    let plan = r#"
        [[requirements]]
        text = "The carry <b>comes</b>."
        source = "4.2"
        features = ["carry"]
        ports = ["dio_o", "doi_o"]
        [[requirements]]
        text = "It waits."
        features = ["waits"]
        [[requirements]]
        text = "A slip."
        features = ["cary"]
        [[requirements]]
        text = "It settles."
        unchecked = "It is analog.""#;
    bench.write("small.toml", bench.text("small.toml") + plan);
    bench.run(0, &format!("verify {DRIVER} --cases 0 --simulator icarus"));
    let plan = bench.report("out")["chips"][0]["test_plan"].take();
    let statuses =
        Value::from_iter(list(&plan["requirements"]).take(4).map(|row| row["status"].clone()));
    assert_eq!(statuses, json!(["covered", "open", "open", "not_digital"]));
    assert_eq!(plan["requirements"][2]["evidence"][0]["result"], "the chip has no such feature");
    assert!(bench.text("out/report.html").contains("The carry &lt;b&gt;comes"));
}

#[test]
fn output_that_cannot_be_written_is_status_2() {
    let bench = Bench::new();
    for arguments in ["gamma ks0678", "chips", &format!("{SMALL} --json")] {
        let full = std::fs::File::create("/dev/full").unwrap();
        let output = bench.command(arguments).stdout(full).output().unwrap();
        assert_eq!(output.status.code(), Some(2), "{arguments}");
        assert!(
            String::from_utf8_lossy(&output.stderr).contains("cannot write to standard output")
        );
    }
}

#[test]
fn a_chip_whose_name_begins_with_a_digit_has_its_results_and_a_generated_plan() {
    let bench = Bench::new();
    bench.run(0, "verify 74hc595 --cases 0 --simulator icarus");
    bench.run(2, "cover 74hc595 --rtl absent.sv");
    let chip = bench.report("out")["chips"][0].take();
    assert_eq!((&chip["chip"], &chip["verify"]["passed"]), (&json!("74hc595"), &json!(true)));
    assert!(chip["errors"][0].as_str().unwrap().contains("absent.sv"));
    assert_eq!(chip["test_plan"]["origin"], "generated");
    assert!(list(&chip["test_plan"]["requirements"]).any(|row| row["status"] == "covered"));
}
