//! `verify` and `prove` on a 74HC595 that is not the reference RTL.

use crate::support::{Folder, has, hints};

#[test]
fn a_chain_passes_and_a_wrong_serial_output_fails() {
    let folder = Folder::with("hc595");
    folder.run("verify 74hc595 --rtl hc595.v --cascade 3 --cases 42 --json").passed();
    let failure = folder.run("verify 74hc595 --rtl hc595.v -D EARLY_OUT --json").failed();
    has(&failure.to_string(), &["d_o differs"]);
    assert!(!hints(&failure).contains("reset"), "{failure}");
}

#[test]
fn it_is_proved_unless_one_pair_of_words_goes_wrong() {
    let folder = Folder::with("hc595");
    let proof = folder.prove("74hc595 --rtl hc595.v").concluded("proved", 0);
    assert_eq!(proof["proved_ports"], serde_json::json!(["d_o", "dac_code", "out_en"]));
    let refuted =
        folder.prove("74hc595 --rtl hc595.v -D RARE_WORD").concluded("failed", 1).to_string();
    assert!(
        refuted.contains("dac_code differs at Q1") && !refuted.contains("the reset needs"),
        "{refuted}"
    );
}
