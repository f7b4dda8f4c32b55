//! Shards that earlier releases wrote. Add samples for a new version, and never remake these.

use std::fs;
use std::path::Path;

use serde_json::Value;

use crate::support::Bench;

const SHARDS: [&str; 2] = ["jbt6l77.shard-1-of-2.json.gz", "jbt6l77.shard-2-of-2.json.gz"];

fn with_samples() -> Bench {
    let bench = Bench::new();
    let samples = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/reports/samples/version-1");
    for name in SHARDS.into_iter().chain(["merged.json"]) {
        bench.write(name, fs::read(samples.join(name)).unwrap());
    }
    bench
}

/// Whether all of `old` is in `new`, which may have gained fields.
pub fn holds(new: &Value, old: &Value) -> bool {
    match (new, old) {
        (_, Value::Object(old)) => old.iter().all(|(name, old)| holds(&new[name], old)),
        (Value::Array(new), Value::Array(old)) => {
            new.len() == old.len() && new.iter().zip(old).all(|(new, old)| holds(new, old))
        }
        _ => new == old,
    }
}

#[test]
fn version_1_opens_whole() {
    let bench = with_samples();
    let merged: Value = serde_json::from_str(&bench.run(1, "merge . --json").stdout).unwrap();
    let expected: Value = serde_json::from_str(&bench.text("merged.json")).unwrap();
    assert!(holds(&merged, &expected), "{merged:#}");

    let stored = SHARDS.map(|name| bench.unpack(name)["outcomes"][0]["stretches"].take());
    let stretches = stored.iter().flat_map(|stretches| stretches.as_array().unwrap());
    let failures: Vec<_> =
        stretches.filter_map(|stretch| stretch["finding"].get("failure")).collect();
    assert_eq!(failures.len(), merged["failures"].as_array().unwrap().len());
    for (failure, reported) in failures.iter().zip(merged["failures"].as_array().unwrap()) {
        for file in ["case", "waveform"] {
            assert_eq!(failure[file], bench.text(reported[file].as_str().unwrap()));
        }
    }
    assert!(bench.text("out/report.html").contains(">mismatch<"));
}

#[test]
fn coverage_keeps_its_figures_when_the_features_have_changed() {
    let bench = with_samples();
    bench.run(1, "merge . --out before");
    for name in SHARDS {
        let mut shard = bench.unpack(name).to_string();
        shard = shard.replace("\"name\":\"", "\"name\":\"former ");
        bench.pack(name, &serde_json::from_str(&shard).unwrap());
    }
    bench.run(1, "merge . --out after");
    let [before, after] =
        ["before", "after"].map(|out| bench.report(out)["chips"][0]["verify"]["coverage"].take());
    assert!(after["features"][0]["name"].as_str().unwrap().starts_with("former "));
    assert!(before["percent"].as_f64() > Some(50.0));
    assert_eq!(after["percent"], before["percent"]);
}
