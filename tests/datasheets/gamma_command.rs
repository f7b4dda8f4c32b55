//! `lcdcosim gamma`.

use std::process::{Command, Output};

use serde_json::{Value, json};

fn gamma(arguments: &[&str]) -> Output {
    Command::new(env!("CARGO_BIN_EXE_lcdcosim")).arg("gamma").args(arguments).output().unwrap()
}

fn printed(arguments: &[&str]) -> String {
    let output = gamma(arguments);
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn object(arguments: &[&str]) -> Value {
    let text = printed(&[arguments, &["--json"]].concat());
    assert_eq!(text.lines().count(), 1);
    serde_json::from_str(&text).unwrap()
}

#[test]
fn json_has_the_chip_and_its_ladders_upper_first() {
    let object = object(&["KS0678", "--ref", "vgma2=6.5", "--ref=VGMA9=1.25"]);
    assert_eq!(object["chip"], "ks0678");
    let ladders: Vec<Vec<f64>> = serde_json::from_value(object["ladders"].clone()).unwrap();
    let taps: Vec<_> = ladders.iter().map(|volts| (volts.len(), volts[0], volts[16])).collect();
    assert_eq!(taps, [(64, 7.5, 6.5), (64, 0.5, 1.25)]);
    assert_eq!(object["references"]["VDD2"], 8.0);
}

#[test]
fn a_pin_name_may_start_with_a_minus() {
    for reference in ["-V3=-6", "\u{2212}V3 = \u{2212}6.0 V"] {
        let object = object(&["tp6410", "--ref", reference]);
        assert_eq!(object["ladders"], json!([[-6.0, -4.5, -3.0, -1.5, 0.0]]));
    }
}

#[test]
fn text_lists_pins_and_hex_codes() {
    let text = printed(&["t6l79", "--ref", "V1=7.25", "--ref", "V8=2"]);
    let rows: Vec<Vec<_>> = text.lines().map(|row| row.split_whitespace().collect()).collect();
    for row in [&["V1", "7.2500"][..], &["10", "7.2500", "2.0000"], &["3F", "5.0000", "4.0000"]] {
        assert!(rows.iter().any(|seen| seen == row), "{row:?} is not in\n{text}");
    }
    assert!(printed(&["jbt6l77"]).ends_with("3F  0.1000\n"));
}

#[test]
fn csv_has_a_header_and_a_row_for_each_code() {
    for (chip, header, last) in [
        ("ks0678", "code,upper,lower", "63,4.500000,3.500000"),
        ("mn838896", "code,volts", "63,0.100000"),
    ] {
        let text = printed(&[chip, "--csv"]);
        let rows: Vec<_> = text.lines().collect();
        assert_eq!((rows.len(), rows[0], rows[64]), (65, header, last));
    }
}

#[test]
fn the_svg_plots_every_code_in_proportion() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("kurve für <a>.svg");
    for chip in ["ks0678", "jbt6l77", "tp6410"] {
        let object = object(&[chip, "--svg", path.to_str().unwrap()]);
        let ladders: Vec<Vec<f64>> = serde_json::from_value(object["ladders"].clone()).unwrap();
        let volts = ladders.concat();
        let svg = std::fs::read_to_string(&path).unwrap();
        assert!(svg.starts_with("<svg xmlns=") && svg.ends_with("</svg>\n"));
        assert_eq!(svg.matches("<polyline").count(), ladders.len());
        let heights: Vec<f64> = (svg.split(" cy=\"").skip(1))
            .map(|rest| rest.split('"').next().unwrap().parse().unwrap())
            .collect();
        assert_eq!(heights.len(), volts.len());
        let last = volts.len() - 1;
        let scale = (heights[last] - heights[0]) / (volts[last] - volts[0]);
        assert!(scale < 0.0, "more volts are higher up");
        for (height, level) in heights.iter().zip(&volts) {
            assert!((height - heights[0] - scale * (level - volts[0])).abs() < 0.3, "{chip}");
        }
    }
}

#[test]
fn bad_input_exits_with_2_and_names_the_cause() {
    let folder = tempfile::tempdir().unwrap();
    let nowhere = folder.path().join("missing/curve.svg");
    for (arguments, words) in [
        (&["t6l80"][..], "no chip named `t6l80`"),
        (&["t6l79", "--ref", "V1"], "write NAME=VOLTS"),
        (&["t6l79", "--ref", "V1=7,5"], "V1 must be a number of volts"),
        (&["t6l79", "--ref", "VGMA1=7"], "choose from V0, V1"),
        (&["t6l79", "--ref", "V0=12", "--json"], "V0 (12 V) is out of range"),
        (&["t6l79", "--ref", "V1=6", "--ref", "V2=7"], "V1 (6 V) must be above V2 (7 V)"),
        (&["t6l79", "--json", "--csv"], "cannot be used with"),
        (&["t6l79", "--svg", nowhere.to_str().unwrap()], "cannot write"),
    ] {
        let output = gamma(arguments);
        let errors = String::from_utf8(output.stderr).unwrap();
        assert!(errors.contains(words), "{errors}");
        assert_eq!((output.status.code(), output.stdout.len()), (Some(2), 0), "{arguments:?}");
    }
}
