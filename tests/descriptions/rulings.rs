//! Designs that chose otherwise where the datasheet is silent.

use crate::support::{Folder, Run, has, hints, project_file};

fn verify(macros: &str, options: &str) -> (Folder, Run) {
    let folder = Folder::new();
    folder.write("ks0678.sv", project_file("tests/descriptions/choosing.sv"));
    let defines: String = macros.split(' ').map(|name| format!(" -D {name}")).collect();
    let run = folder
        .run(&format!("verify ks0678 --rtl ks0678.sv --seed 1 --cases 40{defines} {options}"));
    (folder, run)
}

#[test]
fn a_failure_names_the_choices_under_which_the_design_passes() {
    for (macros, settings) in [
        ("LEVEL_CLEAR", &["load.clears=level"][..]),
        ("FLOATS_IN_LOAD", &["off.clk1=high"]),
        (
            "LEVEL_CLEAR RETIMED_CARRY FLOATS_IN_LOAD",
            &["load.clears=level", "carry.edge=opposite", "off.clk1=high"],
        ),
    ] {
        let hint = hints(&verify(macros, "--json").1.failed());
        has(&hint, &["the datasheet leaves this open; passes with `--set "]);
        has(&hint, settings);
        let options = hint.split('`').nth(1).unwrap();
        let result = verify(macros, &format!("{options} --json")).1.passed();
        assert_eq!(result["description"]["differences"].as_array().unwrap().len(), settings.len());
    }
}

#[test]
fn the_table_shows_the_level_that_cleared_the_design() {
    let run = verify("LEVEL_CLEAR", "").1;
    assert_eq!(run.status, Some(1));
    has(&run.stdout, &["clk1=1", "--set load.clears=level"]);
}

/// Its carry outlasts a clear, which the choice does not allow.
#[test]
fn a_choice_that_explains_most_of_a_design_is_named_and_does_not_pass_it() {
    let hint = hints(&verify("RETIMED_CARRY", "--json").1.failed());
    has(&hint, &["--set carry.edge=opposite", "some others do not"]);
    assert!(!hint.contains("late"), "{hint}");
    verify("RETIMED_CARRY", "--set carry.edge=opposite --json").1.failed();
}

#[test]
fn a_fault_is_not_put_down_to_a_ruling() {
    let hint = hints(&verify("EARLY_CARRY", "--json").1.failed());
    assert!(!hint.contains("--set"), "{hint}");
}

#[test]
fn every_report_says_what_differs_and_what_is_ignored() {
    let ignore = "--set 'ignore=[{port=\"out_en\", while={clk1=1}, why=\"pads <float>\"}]'";
    let (folder, run) =
        verify("LEVEL_CLEAR FLOATS_IN_LOAD", &format!("--set load.clears=level {ignore}"));
    assert_eq!(run.status, Some(0), "{run:#?}");
    has(&run.stdout, &["load.clears = \"level\"", "ignored: ", "pads <float>"]);
    for report in ["report.html", "report.json", "junit.xml"] {
        let text = folder.read(&format!("out/{report}"));
        has(&text, &["load.clears", "pads "]);
        assert_eq!(text.contains("<float>"), report == "report.json", "{report}");
    }
}
