//! Recordings of controllers that harm a panel, of awkward start-ups, and in the formats of FPGA tools.

use std::path::Path;

use crate::support::{Folder, Run};

/// `arguments` begins with the chip, and `name` is the file under `samples/` without `.gz`.
pub fn sample(name: &str, arguments: &str) -> Run {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/check/samples");
    let path = path.join(if name.ends_with(".fst") { name.into() } else { format!("{name}.gz") });
    let folder = Folder::new();
    folder.write("wave", std::fs::read(path).unwrap());
    folder.check(&format!("{arguments} wave"))
}

/// The file, its options, every rule broken, and words that the report has.
type Row = (&'static str, &'static str, &'static [&'static str], &'static str);

fn hold(folder: &str, chip: impl Fn(&str) -> &str, rows: &[Row]) {
    for &(name, options, rules, words) in rows {
        let run = sample(&format!("{folder}/{name}.vcd"), &format!("{} {options}", chip(name)));
        assert_eq!(run.findings(), rules, "{name} {options}");
        let fails = rules.iter().any(|rule| rule.starts_with("error"));
        assert_eq!(run.status, Some(fails.into()), "{name}");
        assert!(run.stdout.contains(words), "{name}: {}", run.stdout);
    }
}

#[test]
fn controllers_that_would_harm_a_panel_are_told_so() {
    #[rustfmt::skip]
    hold("controllers", |name| name.split('-').next().unwrap(), &[
        ("t6l79-load-high-in-transfer", "", &["error load-while-busy"], "still high"),
        ("t6l79-short-line", "", &["warning settling"], "again after 1.82 us"),
        ("t6l79-short-line", "--no-timing", &[], "settling are not checked"),
        ("t6l79-short-line", "--deny settling", &["error settling"], "11 us"),
        ("t6l79-same-polarity-each-frame", "", &[], "without frames: give --lines N"),
        ("t6l79-same-polarity-each-frame", "--lines 4", &["warning dc-balance"], "rows 1 to 4 kept one polarity for 10 of 10 whole frames (inversion: dot)"),
        ("t6l79-same-polarity-each-frame", "--lines 5", &[], r#""inversion":"dot""#),
        ("ks0678-pol-stuck", "--lines 2", &["warning settling", "warning dc-balance"], "(inversion: none)"),
        ("tp6410-fr-stuck", "", &["warning dc-balance"], "rows 1 to 16"),
        ("ks0678-test-high", "", &["error nothing-shown"], "test was high"),
        ("ks0678-test-high", "--allow nothing-shown", &["warning nothing-shown"], r#""unknown_pixels":1120"#),
        ("mn838896-power-save", "", &["error nothing-shown"], "ps was high"),
        ("tp6410-display-off", "", &["error nothing-shown"], "doff_n was low"),
        ("ks0678-load-cuts-line", "", &["warning line-length", "warning load-while-busy", "warning settling"], "2 pixels of the line lost"),
        ("ks0678-load-cuts-line", "--width 138", &["warning settling"], r#""width":138"#),
        ("ks0678-load-cuts-line", "--width 139", &["warning line-length", "warning load-while-busy", "warning settling"], "1 pixel of"),
        ("jbt6l77-start-with-load", "", &["warning load-to-start"], "a ruling"),
        ("mn838896-four-warm-lines", "", &["error gamma-warm-up", "warning rsw-setup"], r#""seen":"4 lines""#),
        ("tp6410-clock-parked-high", "", &["warning clock-parked-high"], r#""inversion":"frame""#),
        ("tp6410-no-first-ca", "", &["warning first-ca-missing"], "every field"),
        ("tp6410-240-wide", "--cascade 2", &["error partial-group"], "80 dots in chip 2"),
        ("tp6410-240-wide", "--cascade 2", &["error partial-group"], "--cascade 2 --width 240 fits"),
        ("tp6410-240-wide", "--width 240", &[], r#""unknown_pixels":0,"violations":[],"width":240"#),
    ]);
}

#[test]
fn vcom_undoes_the_inversion_of_the_data() {
    let shades = |options: &str| {
        let run = sample("controllers/mn838896-inv-each-line.vcd", &format!("mn838896 {options}"));
        let rows = run.picture.unwrap();
        assert!(rows.iter().all(|row| row.iter().all(|pixel| *pixel == [row[0][0]; 3])));
        rows.iter().map(|row| row[0][0]).collect::<Vec<_>>()
    };
    assert_eq!(shades(""), [32, 223].repeat(8));
    assert_eq!(shades("--pin vcom=inv"), [32; 16]);
}

#[test]
fn x_and_z_are_faults_only_once_they_matter() {
    const JOINED: &[&str] = &["warning display-on-early", "warning dc-balance"];
    #[rustfmt::skip]
    hold("four-state", |name| if name.starts_with("tp-") { "tp6410" } else { "jbt6l77" }, &[
        ("tp-no-yd", "", &["error no-line-loaded"], "no frame began"),
        ("tp-capture-at-first-lp", "", JOINED, "if the start of the run is power-on"),
        ("tp-running-panel", "", JOINED, r#""unknown_pixels":0"#),
        ("tp-midline", "", &[], "starts inside its first line"),
        ("float-start", "", &["error unknown-level"], "x or z on dio"),
        ("tp-eio-z", "", &["error unknown-level"], "x or z on eio1"),
        ("x-clock-at-start", "", &["error unknown-level"], r#""unknown_pixels":80"#),
        ("tp-bsel-x", "", &["error unknown-level", "error partial-group", "error no-line-loaded"], "x or z on bsel"),
        ("tp-lp-x", "", &["error unknown-level"], "x or z on lp"),
        ("x-before-start", "", &[], r#""lines":1"#),
        ("tp-fr-x", "", &[], r#""lines":16"#),
    ]);
}

#[test]
fn every_on_chip_analyser_gives_the_same_picture() {
    let picture = sample("captures/reference.csv", "mn838896").picture.unwrap();
    assert_eq!((picture.len(), picture[0][1], picture[0][135]), (2, [4; 3], [28, 36, 36]));
    let tables = ["ila_radix", "ila_noradix", "gowin", "signaltap", "signaltap_path"];
    let dumps = ["ila_ticks", "ila_slash", "ila_obuf"].map(|name| format!("{name}.vcd"));
    for name in tables.map(|name| format!("{name}.csv")).into_iter().chain(dumps) {
        let json = sample(&format!("captures/{name}"), "mn838896").shows(&picture);
        assert_eq!(json["time_unit"], "tick", "{name}");
    }
    for name in ["captures/ila_ticks.vcd", "captures/signaltap.csv"] {
        assert!(sample(name, "mn838896 --sample-rate 10MHz").findings().is_empty());
        let too_fast = sample(name, "mn838896 --sample-rate 100MHz").findings();
        assert!(too_fast.contains(&"error clock-period".into()));
    }
    sample("captures/ila_slash.vcd", "mn838896 --pin fy=tcon_0/fy").shows(&picture);
    sample("captures/signaltap_path.csv", "mn838896 --pin d=tcon:u0|d").shows(&picture);
}

#[test]
fn sound_files_of_other_tools_are_read() {
    for (name, options, lines) in [
        ("saleae_16mhz.csv", "ks0678", 3),
        ("late_vars.fst", "mn838896", 1),
        ("pymtl_0b.vcd", "mn838896", 2),
        ("migen_header.vcd", "mn838896", 2),
        ("rigol.csv", "mn838896 --pin fy=D7-D0[0] --pin sthr=D1 --pin ld=D2", 2),
    ] {
        let run = sample(&format!("captures/{name}"), &format!("{options} --pin d=0"));
        assert_eq!((run.findings(), &run.json()["lines"]), (vec![], &lines.into()), "{name}");
    }
}

#[test]
fn a_capture_that_does_not_fit_is_told_what_would() {
    let says = |name: &str, arguments: &str, words: &[&str]| {
        let run = sample(&format!("captures/{name}"), arguments);
        let text = run.stdout + &run.stderr;
        assert!(words.iter().all(|word| text.contains(word)), "{name}: {text}");
    };
    says("empty-first-time.csv", "mn838896", &["wave:2: expected a time in column 1"]);
    says("gated_clock.vcd", "mn838896", &["no clock edge saw the start", "rise together"]);
    says("long_line.vcd", "mn838896", &["went on for 272 pixels", "--cascade 2 fits"]);
    says("rigol.csv", "mn838896", &["--pin fy=D0 --pin sthr=D1 --pin ld=D2 --pin d=0"]);
    says("stn_8bit.vcd", "tp6410", &["d[7:4] moves", "--pin bsel=1", "--cascade 2", "--pin ca=1"]);
    let mended = "tp6410 --pin bsel=1 --cascade 2 --pin ca=1";
    says("stn_8bit.vcd", mended, &[r#""passed":true"#, r#""unknown_pixels":0"#]);
    says("stn_bits.vcd", "tp6410 --pin d=dat --pin ca=1", &[r#""passed":true"#, "dat0 to tb.dat3"]);
}
