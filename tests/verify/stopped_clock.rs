//! What `check` lets a controller do between a load and a start, a driver must cope with.

use lcdcosim::{Cascade, Case, Legality, Scope, find_chip};

use crate::support::{Folder, edited, has, project_file, text};

fn broken_rules(case: &Case) -> Vec<&'static str> {
    let mut row = Cascade::new(case.chip, case.cascade).unwrap();
    let broken = case.steps.iter().flat_map(|&levels| row.apply(levels, None).to_vec());
    broken.map(|violation| violation.rule.name).collect()
}

#[test]
fn without_times_empty_steps_are_the_wait_from_a_ks0678_load_to_a_start() {
    let gated = project_file("tests/verify/false-passes/gated.case");
    assert_eq!(broken_rules(&Case::parse(&gated, "gated".as_ref()).unwrap()), [""; 0]);

    for (steps, broken) in [
        ("step clk1=1\nstep\nstep", &[][..]),
        ("step clk1=1\nstep\nstep clk1=0\nstep", &[]),
        ("step clk1=1\nstep", &["load-to-start"]),
        ("step\nstep\nstep clk1=1", &["load-to-start"]),
    ] {
        let opening = "lcdcosim-case 1\nchip ks0678\nstep por_n=0\nstep por_n=1";
        let text = format!("{opening}\n{steps}\nclock dio1_i=1\nend");
        assert_eq!(broken_rules(&Case::parse(&text, "wait".as_ref()).unwrap()), broken, "{steps}");
    }
}

#[test]
fn a_ks0678_that_is_deaf_at_the_first_edge_after_a_load_fails() {
    let (folder, deaf) = (Folder::new(), project_file("tests/verify/false-passes/ks_deaf.v"));
    folder.write("driver.v", &deaf);
    let found = folder.verify("ks0678 --rtl driver.v --jobs 1").failed();
    assert_eq!((text(&found["port"]), &found["broken_rules"]), ("dio2_o", &serde_json::json!([])));

    // No simulated case shows it if it needs one word on the bus too.
    let rare = edited(&deaf, "if (clearing)", "if (clearing && d == 36'h9e3779b97)");
    let shown = edited(&rare, "out_en);", "out_en, output [69:0] shift_q);");
    let shift_q = "assign shift_q = count != 0 ? 70'd1 << group : 0;\nendmodule";
    folder.write("driver.v", edited(&shown, "endmodule", shift_q));
    let proof = folder.run("prove ks0678 --rtl driver.v --cases 1 --jobs 1 --time 10m --json");
    let found = proof.failed();
    assert_eq!(found["origin"], "the solver");
    assert!(!found["broken_rules"].to_string().contains("load-to-start"), "{found}");
    has(&folder.read(text(&found["case"])), &["d=0x9e3779b97"]);
}

#[test]
fn legal_stimulus_breaks_every_rule_that_is_only_a_warning() {
    for (chip, warnings) in [
        ("ks0678", &["load-while-busy"][..]),
        ("jbt6l77", &["load-to-start"]),
        ("tp6410", &["first-ca-missing", "clock-parked-high", "display-on-early"]),
    ] {
        let cases = Case::generate(find_chip(chip).unwrap(), Scope::new(Legality::Legal), 1);
        let broken: Vec<_> = cases.take(42).flat_map(|case| broken_rules(&case)).collect();
        assert!(warnings.iter().all(|warning| broken.contains(warning)), "{chip}");
    }
}
