//! The rules about lines and data pins, and the keys of the panel, on TFT chips.

use crate::support::{Folder, Run, check, code, expected};
use crate::wave::{Bus, T6L79, Wave};

/// Its lines of 100 us are long enough to settle.
const BUS: Bus = Bus { ports: 3, groups: 80, period: 1000, delay: 500, ..T6L79 };
const LINE: u64 = 100_000;

fn lines(count: usize) -> Wave {
    BUS.lines(count, Some)
}

/// From the first edge of line `from` to that of line `to`, but for the load that ends the line before.
fn span(from: u64, to: u64) -> [u64; 2] {
    [from * LINE + 1500, to * LINE + 1500]
}

#[track_caller]
fn warns(run: Run, rule: &str, count: u64, words: &str) {
    assert_eq!(
        (run.status, run.findings()),
        (Some(0), vec![format!("warning {rule}")]),
        "{}",
        run.stdout
    );
    let broken = &run.json()["violations"][0];
    assert!(
        broken["count"] == count && broken["seen"].as_str().unwrap().contains(words),
        "{broken}"
    );
}

#[test]
fn unknown_data_is_named_by_its_bits_and_fails_nothing() {
    let last = lines(4).force("d", span(3, 4), "z");
    warns(check(last.vcd(), "jbt6l77"), "unknown-data", 1, "from d[17:0]");
    let one_bit =
        lines(4).derive("d", "e", |word| format!("x{}", &word[1..])).without("d").rename("e", "d");
    warns(check(one_bit.vcd(), "jbt6l77"), "unknown-data", 4, "from d[17]");
}

#[test]
fn data_with_no_start_is_lost_unless_it_may_be_blanking() {
    warns(
        check(lines(6).force("dio", span(1, 6), "0").vcd(), "jbt6l77"),
        "line-lost",
        5,
        "no start",
    );
    warns(
        check(lines(8).force("dio", span(3, 4), "0").vcd(), "jbt6l77"),
        "line-lost",
        1,
        "no start",
    );
    assert_eq!(check(lines(10).force("dio", span(4, 6), "0").vcd(), "jbt6l77").findings(), [""; 0]);
}

#[test]
fn a_line_with_no_load_is_lost_unless_the_next_repeats_it() {
    warns(
        check(lines(4).force("load", span(1, 2), "0").vcd(), "jbt6l77"),
        "line-lost",
        1,
        "overwritten",
    );
    let twice = BUS.lines(4, |line| Some(line / 2 + line % 2)).force("load", span(1, 2), "0");
    assert_eq!(check(twice.vcd(), "jbt6l77").findings(), [""; 0]);
}

#[test]
fn a_short_line_is_counted_in_clocks() {
    let run = check(
        lines(2).vcd(),
        "jbt6l77 --set outputs=255 --allow load-while-busy --deny line-length",
    );
    let json = run.json();
    let short = json["violations"]
        .as_array()
        .unwrap()
        .iter()
        .find(|it| it["rule"] == "line-length")
        .unwrap();
    assert_eq!(
        short["seen"],
        "a load came after 83 of 85 clocks, so the row ends in 2 pixels of old data"
    );
    assert_eq!(run.status, Some(1));
}

#[test]
fn a_description_can_forbid_a_clock_during_the_load() {
    let run = check(lines(3).vcd(), "jbt6l77 --set limits.clock-during-load=true");
    warns(run, "clock-during-load", 3, "while the load was high");
}

#[test]
fn data_on_the_edge_counts_only_in_a_capture() {
    let dump = Bus { delay: 0, ..BUS }.lines(3, Some).vcd();
    assert_eq!(check(&dump, "jbt6l77").findings(), [""; 0]);
    warns(
        check(&dump, "jbt6l77 --sample-rate 100MHz"),
        "data-on-edge",
        1,
        "the falling edge would be clean",
    );
    assert_eq!(check(lines(3).vcd(), "jbt6l77 --sample-rate 100MHz").findings(), [""; 0]);
}

#[test]
fn a_data_pin_that_never_moves_gets_a_note() {
    let stuck =
        lines(3).derive("d", "e", |word| format!("0{}", &word[1..])).without("d").rename("e", "d");
    let notes = |wave: &Wave, options: &str| {
        check(wave.vcd(), &format!("jbt6l77 {options}")).json()["notes"].to_string()
    };
    assert!(notes(&stuck, "").contains("d[17] never moved"));
    assert!(!notes(&stuck, "--pin d[17]=0").contains("never moved"));
}

#[test]
fn the_panel_keys_lay_out_a_ladder_chip() {
    let grey = |row, channel| [code(row, channel) * 4 + code(row, channel) / 16; 3];
    let mono = Vec::from_iter(
        (0..2).map(|row| Vec::from_iter((0..240).rev().map(|channel| grey(row, channel)))),
    );
    check(lines(2).vcd(), "jbt6l77 --set panel.colour=mono --set panel.mirror=[\"x\"]")
        .shows(&mono);
    check(lines(5).vcd(), "jbt6l77 --set panel.height=2").shows(&expected(240, 2..4));
}

#[test]
fn the_rows_keys_name_another_gate_driver() {
    let folder = Folder::new();
    let rows = "[rows]\nclock = 'load'\nstart = 'gsp_n'\nactive = 'low'\noffset = 1";
    folder.write("chip.toml", format!("format = 1\nname = 'chip'\nextends = 'jbt6l77'\n{rows}"));
    let wave = BUS.lines(6, |line| line.checked_sub(2)).tie("gsp_n", "1");
    folder.write("wave", wave.clone().force("gsp_n", span(1, 2), "0").vcd());
    folder.check("chip.toml wave").shows(&expected(240, 0..4));
    folder.write("wave", wave.force("gsp_n", span(2, 3), "0").vcd());
    warns(folder.check("chip.toml wave"), "gate-offset", 1, "1 row too high: gsp_n is late");
}
