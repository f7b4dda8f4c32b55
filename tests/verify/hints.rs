//! A failure of a familiar shape comes with a map line that works, and no other failure does.

use crate::support::{Folder, edited, has, hints};

const DESIGN: &str = "jbt6l77 --rtl jbt6l77_habits.v";

/// Follows the hint for `fault`, which must have `words`.
#[track_caller]
fn mended_by(folder: &Folder, options: &str, fault: &str, words: &str, lines: &[&str]) {
    folder.plant(fault);
    let said = hints(&folder.verify(&format!("{DESIGN} {options}")).failed());
    has(&said, &[words]);
    let given: Vec<_> = said.split('`').filter(|part| part.contains(" = ")).collect();
    assert_eq!(given, lines);
    folder.write("mended.map", lines.join("\n"));
    // Icarus needs no build, but no number of clocks clears its x.
    let run = if fault == "no_reset" { "--cases 2" } else { "--cases 0 --simulator icarus" };
    folder.run(&format!("verify {DESIGN} --map mended.map --seed 1 {run} --json")).passed();
}

#[test]
#[ignore = "its builds are slow; `make test-sweeps` runs it"]
fn the_map_line_of_each_hint_makes_the_design_pass() {
    let folder = Folder::styled(&["jbt6l77_habits.v"]);
    for (fault, words, lines) in [
        ("mirrored", "channels mirrored", &["dac_code = mirror(dac_code)"][..]),
        ("ascending", "mirrored bit for bit", &["dac_code[0:1439] = dac_code"]),
        ("enables_low", "polarity inverted", &["dio_oe = !dio_oe", "doi_oe = !doi_oe"]),
        ("reset_high", "polarity inverted", &["por_n = !por_n"]),
        ("synchronous", "reset needs a clock", &["por_n = sync(por_n)"]),
    ] {
        mended_by(&folder, "", fault, words, lines);
    }
    folder.write("tied.map", "por_n = 1");
    mended_by(&folder, "--map tied.map", "no_reset", "needs a clock", &["por_n = flush(256)"]);
}

#[test]
fn other_shapes_are_named_and_a_plain_bug_gets_no_hint() {
    let folder = Folder::styled(&["jbt6l77_habits.v"]);
    for (fault, words) in [
        ("late_carry", "`doi_o` is right, but one clock late"),
        ("falling_edge", "`cph = !cph`"),
        ("floating_carry", "while `doi_o` floats"),
    ] {
        folder.plant(fault);
        let run = folder.run(&format!("verify {DESIGN} --seed 1 --cases 1"));
        assert_eq!(run.status, Some(1), "{run:#?}");
        has(&run.stdout, &["hint: ", words]);
    }
    has(&folder.read("out/report.html"), &["floats"]);
    folder.plant("one_wrong_bit");
    assert_eq!(hints(&folder.verify(DESIGN).failed()), "");
}

#[test]
fn a_clock_that_is_held_at_0_is_named() {
    let folder = Folder::styled(&["jbt6l77_habits.v"]);
    let mut text = edited(&folder.read("jbt6l77_habits.v"), "input por_n,", "input fast, por_n,");
    text = edited(&text, "  wire carry =", "  reg carry;\n  always @(posedge fast) carry <=");
    folder.write("jbt6l77_habits.v", text);
    mended_by(&folder, "", "none", "held at 0", &["fast = clock(4)"]);
}
