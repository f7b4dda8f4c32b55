//! The bundled RTL, from a folder that holds nothing.

use serde_json::Value;

use crate::support::{Folder, has};

#[test]
fn every_chip_passes() {
    let folder = Folder::new();
    let run = folder.run("verify all --seed 7 --cases 12 --json");
    assert_eq!(run.status, Some(0), "{run:#?}");
    let results: Vec<Value> = run.stdout.lines().map(|line| line.parse().unwrap()).collect();
    let chips: Vec<_> = results.iter().map(|result| &result["chip"]).collect();
    assert_eq!(chips, ["ks0678", "t6l79", "jbt6l77", "mn838896", "tp6410"]);
    for result in &results {
        assert_eq!((&result["passed"], &result["stimulus"]), (&true.into(), &"all".into()));
        assert_eq!([&result["seed"], &result["cases"]], [7, 12]);
        assert!(result["cycles"].as_u64() > Some(10_000) && result["directed"].as_u64() > Some(0));
        assert_eq!(result["not_compared"], Value::Array(vec![]));
    }

    let run = folder.run("verify --seed 7 --cases 1");
    assert!(run.stdout.starts_with("seed 7\n"), "{run:#?}");
    has(&run.stdout, &["ks0678: passed", "tp6410: passed", "result"]);
}

#[test]
fn panel_sized_rows_pass() {
    for (chip, chips) in [("KS0678", 10), ("t6l79", 8), ("tp6410", 2)] {
        let result = Folder::new().verify(&format!("{chip} --cascade {chips}")).passed();
        assert_eq!(result["cascade"], chips);
    }
}

#[test]
fn bad_arguments_are_refused() {
    let folder = Folder::new();
    folder.run("verify ks0679").refused(&["ks0679", "ks0678"]);
    folder.run("verify ks0678 --cascade 65").refused(&["1 to 64"]);
    folder.run("verify ks0678 --jobs 0").refused(&["--jobs"]);
    folder.run("verify ks0678 --timeout soon").refused(&["such as"]);
    folder.write("taken", "");
    folder.run("verify ks0678 --out taken").refused(&["output folder", "taken"]);
}
