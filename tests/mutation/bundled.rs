//! A small sample of the bundled RTL. `make mutate` runs the full one.

use serde_json::Value;

use crate::support::{Project, list, run};

fn number(score: &Value, field: &str) -> u64 {
    score[field].as_u64().unwrap()
}

fn sample(chip: &str, mutants: u64) {
    let project = Project::new();
    let arguments = ["mutate", chip, "--mutants", &mutants.to_string(), "--json"];
    let score = run(&mut project.command(&arguments)).expect(0, &[]).json();
    assert_eq!(score["passed"], true);
    assert_eq!(number(&score, "mutants"), mutants);
    assert_eq!(number(&score, "killed") + number(&score, "equivalent"), mutants);
    assert!(number(&score, "killed") > mutants * 9 / 10, "{score}");
    assert!(list(&score, "stale_waivers").is_empty(), "{score}");
    let classes = list(&score, "classes");
    assert_eq!([&classes[0]["name"], &classes[1]["name"]], ["control", "data path"]);
    assert!(classes.iter().all(|class| number(class, "mutants") == mutants / 2));
    assert!(number(&classes[1], "possible") > 4 * number(&classes[0], "possible"));

    let saved = project.read(&format!("out/{chip}.mutation.json"));
    assert_eq!(serde_json::from_str::<Value>(&saved).unwrap(), score);
    assert!(project.read("out/report.json").contains(score["design"].as_str().unwrap()));
}

#[test]
fn no_mutant_of_a_chip_with_a_memory_and_two_clocks_survives() {
    sample("tp6410", 60);
}

#[test]
#[ignore = "its builds are slow; `make test-sweeps` runs it"]
fn no_mutant_of_a_chip_whose_output_bits_share_drivers_survives() {
    sample("mn838896", 40);
}

/// The audit fails the run if the prover accepts a mutant that a case has killed.
#[test]
fn no_killed_mutant_of_a_sample_is_proved() {
    for (chip, mutants) in [("ks0678", "12"), ("tp6410", "4")] {
        let arguments = ["mutate", chip, "--mutants", mutants, "--audit-proofs", "--json"];
        let project = Project::new();
        let score = run(&mut project.command(&arguments)).expect(0, &[]).json();
        assert!(number(&score, "killed") >= 3, "{score}");
    }
}
