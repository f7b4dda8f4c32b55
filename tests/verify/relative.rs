//! `prove` and `mutate` on a chip that is only a description.

use crate::support::{Folder, edited, has, project_file, text};

fn with_sd48() -> Folder {
    let folder = Folder::new();
    for name in ["sd48.toml", "sd48.v"] {
        folder.write(name, project_file(&format!("tests/verify/relative/{name}")));
    }
    folder
}

#[test]
fn the_right_design_is_proved_and_one_that_is_wrong_for_a_rare_word_fails() {
    let folder = with_sd48();
    let proof = folder.prove("sd48.toml --rtl sd48.v").concluded("proved", 0);
    let assumptions = proof["assumptions"].to_string();
    has(&assumptions, &["load-width", "start-width", "precharged", "low-clocked", "skips"]);
    assert!(!assumptions.contains("last-data-to-load"), "a wait keeps it: {assumptions}");

    let found = folder.prove("sd48.toml --rtl sd48.v -D RARE").concluded("failed", 1);
    let failure = &found["failure"];
    assert_eq!((text(&failure["origin"]), text(&failure["channel"])), ("the solver", "Y37"));
}

/// A mask must leave out no more than the description says.
#[test]
#[ignore = "takes a minute; `make test-soundness` runs it"]
fn proofs_cover_all_that_lies_beside_a_mask() {
    let rare = "d == 32'h9e3779b9";
    for (from, to, port) in [
        ("dac_code = stb ?", format!("dac_code = stb || {rare} ?"), "dac_code"),
        ("!is_on ?", format!("!is_on || {rare} ?"), "out_en"),
        ("starts && !wide", format!("starts && (!wide || {rare})"), "sample_q"),
        ("g < 8", format!("g < 8 + ({rare})"), "sample_q"),
    ] {
        let folder = with_sd48();
        folder.write("sd48.v", edited(&folder.read("sd48.v"), from, &to));
        let found = folder.prove("sd48.toml --rtl sd48.v").concluded("failed", 1);
        assert_eq!(text(&found["failure"]["port"]), port, "{to}");
    }
}
