//! Merged shards give what one run gives.

use std::fs;
use std::process::Stdio;

use serde_json::Value;

use crate::support::{Bench, FAULTY, SMALL, without_seconds};

/// All that a command printed and left in `out`, which is then removed.
fn everything(bench: &Bench, status: i32, arguments: &str) -> Vec<(String, Value)> {
    let run = bench.run(status, &format!("{arguments} --json"));
    let printed = run.stdout.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    let mut all = vec![("standard output".to_owned(), printed.collect())];
    for name in bench.names("out") {
        let path = format!("out/{name}");
        let contents = match name.as_str() {
            _ if name.ends_with(".gz") => bench.unpack(&path),
            "report.json" => bench.report("out"),
            "junit.xml" => bench.junit("out", "//testcase/@name | //failure").into(),
            "report.html" => {
                let page = bench.text(&path);
                let lines = page.lines().filter(|line| !line.contains("class=\"date\""));
                lines
                    .take_while(|line| {
                        !line.contains("-provenance\">Sources, commands and tools</h3>")
                    })
                    .collect()
            }
            _ => bench.text(&path).into(),
        };
        all.push((name, contents));
    }
    fs::remove_dir_all(bench.path("out")).unwrap();
    all.into_iter().map(|(name, contents)| (name, without_seconds(contents))).collect()
}

/// Returns the first chip's result.
fn merged_equals_whole(bench: &Bench, status: i32, verify: &str, shards: u32) -> Value {
    let whole = everything(bench, status, verify);
    bench.run_shards(verify, shards);
    let folders: Vec<_> = (1..=shards).rev().map(|n| format!("s{n}")).collect();
    let merged = everything(bench, status, &format!("merge {}", folders.join(" ")));
    assert_eq!(merged.len(), whole.len());
    for (merged, whole) in merged.iter().zip(&whole) {
        assert!(merged == whole, "{} differs:\n{}\n{}", whole.0, merged.1, whole.1);
    }
    whole[0].1[0].clone()
}

#[test]
fn all_five_chips() {
    let result = merged_equals_whole(&Bench::new(), 0, "verify all --seed 9 --cases 4", 3);
    assert_eq!(result["cases"], 4);
}

#[test]
fn a_run_that_stops_at_its_first_failure() {
    let bench = Bench::with_two_bugs();
    let result = merged_equals_whole(&bench, 1, FAULTY, 4);
    assert_eq!(result["failures"].as_array().unwrap().len(), 1);
    assert_eq!(bench.report("s1")["passed"], true, "the failure should be in a later shard");
}

#[test]
fn a_run_that_stops_within_a_later_shard() {
    let result =
        merged_equals_whole(&Bench::with_two_bugs(), 1, &format!("{FAULTY} --max-failures 3"), 3);
    assert_eq!(result["failures"].as_array().unwrap().len(), 3);
    assert_eq!(result["failures"][2]["origin"], "jbt6l77/6.case");
}

#[test]
fn a_random_case_that_fails_and_is_shrunk() {
    let bug = ("load ? '1 : '0;", "load && d[7:0] != 8'h5c ? '1 : '0;");
    let result = merged_equals_whole(&Bench::with_rtl("jbt6l77.sv", &[bug]), 1, FAULTY, 2);
    assert!(result["failure"]["origin"].as_str().unwrap().starts_with("random case"));
}

#[test]
fn the_coverage_threshold_applies_to_the_whole_alone() {
    let bench = Bench::new();
    let verify = "verify jbt6l77 --cases 1 --seed 5 --min-coverage 100";
    assert_eq!(merged_equals_whole(&bench, 1, verify, 2)["verdict"], "low_coverage");
    assert_eq!(bench.report("s2")["passed"], true);
    bench.run(1, "merge s1 s2");
    assert_eq!(bench.junit("out", "string(//testcase[failure]/@name)"), "functional coverage");
}

#[test]
fn shards_that_run_at_once_share_a_folder() {
    let bench = Bench::new();
    let whole = everything(&bench, 0, SMALL);
    let start = |n| bench.command(&format!("{SMALL} --shard {n}/4")).stdout(Stdio::null()).spawn();
    for shard in [1, 2, 3, 4].map(start) {
        assert!(shard.unwrap().wait().unwrap().success());
    }
    let report = bench.report("out");
    let shards: Vec<_> =
        report["chips"].as_array().unwrap().iter().map(|chip| &chip["shard"]).collect();
    assert_eq!(shards, ["1/4", "2/4", "3/4", "4/4"]);
    assert_eq!(report["passed"], true);

    // Merging in place leaves the shards, so it can be done again.
    bench.run(0, "merge out");
    let mut merged = everything(&bench, 0, "merge out");
    merged.retain(|(name, _)| !name.contains(".shard-"));
    assert_eq!(merged, whole);
}
