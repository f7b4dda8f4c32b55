//! The three reports of stored folders, whole. The folders also stand for what users have stored.

use serde_json::Value;

use crate::stored::holds;
use crate::support::Bench;

/// The attributes that the schema of Jenkins' xUnit plugin allows on each element that we write.
const JENKINS: [(&str, &str); 3] = [
    ("testsuites", " name time tests failures errors "),
    ("testsuite", " name tests failures errors time skipped "),
    ("testcase", " name time classname "),
];

fn judged(sample: &str, status: i32) -> (Bench, String) {
    let bench = Bench::new();
    bench.copy(&format!("samples/{sample}"), "");
    let text = bench.run(status, "report").stdout;
    (bench, text)
}

/// `value` with each list of coverage bins cut to its first item, which shows the form of the rest.
fn shortened(mut value: Value) -> Value {
    match &mut value {
        Value::Object(fields) => {
            for (name, field) in fields {
                if let ("features" | "horizon", Value::Array(items)) = (name.as_str(), &mut *field)
                {
                    items.truncate(1);
                }
                *field = shortened(field.take());
            }
        }
        Value::Array(items) => items.iter_mut().for_each(|item| *item = shortened(item.take())),
        _ => {}
    }
    value
}

fn assert_snapshots(sample: &str, status: i32) {
    let (bench, text) = judged(sample, status);
    for (element, allowed) in JENKINS {
        let others =
            format!("count(//{element}/@*[not(contains('{allowed}', concat(' ', name(), ' ')))])");
        assert_eq!(bench.junit("out", &others), "0", "{element}");
    }
    let (page, release) = (bench.text("out/report.html"), env!("CARGO_PKG_VERSION"));
    let body = page.split_once("<body>").unwrap().1.replace(&format!("by lcdcosim {release}"), "");
    let mut json = shortened(bench.report("out"));
    assert_eq!(json["release"].take(), release);
    insta::assert_snapshot!(format!("{sample}.txt"), text);
    insta::assert_snapshot!(format!("{sample}.html"), body);
    insta::assert_snapshot!(format!("{sample}.json"), format!("{json:#}"));
    insta::assert_snapshot!(format!("{sample}.xml"), bench.text("out/junit.xml"));
}

#[test]
fn a_design_that_is_signed_off() {
    assert_snapshots("signed-off", 0);
}

#[test]
fn a_failure_beside_a_stale_proof() {
    assert_snapshots("failed", 1);
}

#[test]
fn a_folder_from_before_provenance_opens_whole_and_outlasts_a_new_run() {
    let (bench, _) = judged("without-provenance", 0);
    let old: Value = serde_json::from_str(&bench.text("report.json")).unwrap();
    for field in ["passed", "errors", "left_out", "chips"] {
        assert!(holds(&bench.report("out")[field], &old[field]), "{field}");
    }
    bench.run(0, "verify jbt6l77 --rtl base.v --cases 0 --simulator icarus");
    let report = bench.report("out");
    assert_eq!(report["chips"][0]["runs"].as_array().unwrap().len(), 5);
    assert!(holds(&report["chips"][0]["runs"][0]["result"], &old["chips"][0]["verify"]));
}
