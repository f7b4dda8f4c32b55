//! What real waveforms do, and what must pass or fail.

use lcdcosim::UNKNOWN_COLOUR;

use crate::support::{Folder, Rows, check};

use crate::wave::{Bus, T6L79, Wave, bit_name, seconds};

const FAST: Bus = Bus { period: 20, delay: 10, ..T6L79 };

#[test]
fn an_edge_sees_the_data_from_before_its_timestamp() {
    let vcd = Bus { delay: 0, ..T6L79 }.wave().vcd();
    check(vcd, "t6l79").shows(&T6L79.picture());
}

#[test]
fn a_glitch_of_no_width_is_no_edge() {
    let vcd = T6L79.wave().vcd().replace("\n0n0\n", "\n0n0\n1n0\nxn0\n0n0\n");
    check(vcd.replace("#1020\n", "#1020\n0n0\n#1020\n1n0\n#1020\n"), "t6l79")
        .shows(&T6L79.picture());
}

#[test]
fn unknown_levels_are_a_fault_only_after_start_up() {
    for pin in ["cph", "load", "dio", "pol", "ud"] {
        let wave = || T6L79.wave().tie("pol", "0").tie("ud", "1").tie("doi", "z");
        check(wave().force(pin, [0, 70], "x").vcd(), "t6l79").shows(&T6L79.picture());
        let fault =
            check(wave().force(pin, [1005, 1010], "z").vcd(), "t6l79").breaks(&["unknown-level"]);
        assert_eq!(fault["time"], 1_005_000);
        assert!(fault["seen"].as_str().unwrap().contains(pin));
    }
    check(T6L79.wave().tie("dinv", "z").vcd(), "t6l79").breaks(&["unknown-level"]);
}

#[test]
fn nothing_is_judged_while_por_n_is_low() {
    let wave =
        T6L79.wave().force("dio", [10, 100], "1").tie("reset", "0").force("reset", [0, 110], "1");
    assert_eq!(check(wave.vcd(), "t6l79").status, Some(1));
    check(wave.vcd(), "t6l79 --pin por_n=!reset").shows(&T6L79.picture());
}

#[test]
fn an_unknown_data_bit_is_one_unknown_pixel() {
    // Group 2 of the first line is on the bus from 300 ns to 340 ns.
    let wave = T6L79.wave().split(1, bit_name).force("D41", [300, 340], "z");
    let mut picture = T6L79.picture();
    picture[0][5] = UNKNOWN_COLOUR;
    let shows = |wave: Wave, picture: &Rows, bits: &str| {
        let run = check(wave.vcd(), "t6l79 --no-timing");
        assert_eq!((run.status, run.findings()), (Some(0), vec!["warning unknown-data".into()]));
        assert!(
            run.picture.as_ref() == Some(picture) && run.stdout.contains(bits),
            "{}",
            run.stdout
        );
        run.json()
    };
    assert_eq!(shows(wave, &picture, "from d[25]")["unknown_pixels"], 1);

    // A short value that starts with x is x to the left as well.
    picture[0][4] = UNKNOWN_COLOUR;
    shows(T6L79.wave().force("d", [300, 340], "x0"), &picture, "from d[35:1]");
}

#[test]
fn a_start_at_any_time_loses_only_the_first_line() {
    for start in [230, 1000, 2750, 2900, 3330] {
        let json = check(T6L79.wave().window(start, u64::MAX).vcd(), "t6l79")
            .shows(&[&[vec![UNKNOWN_COLOUR; 128]], &T6L79.picture()[1..]].concat());
        assert_eq!((&json["lines"], &json["loads"]), (&2.into(), &3.into()));
    }
}

#[test]
fn a_paused_dump_is_judged_part_by_part() {
    let folder = Folder::new();
    let [before, after] =
        [(0, 4000), (6000, u64::MAX)].map(|(a, b)| T6L79.wave().window(a, b).vcd());
    let resumed = after.split_once("#6000\n").unwrap().1.replacen("#6020", "$end\n#6020", 1);
    let pause = "#4000\n$dumpoff\nxn0\nxn1\nxn2\nbx n3\n$end\n#6000\n$dumpon\n";
    folder.write("wave.vcd", format!("{before}{pause}{resumed}"));
    folder.tool("vcd2fst", "wave.vcd wave.fst");
    let mut picture = T6L79.picture();
    picture[1].fill(UNKNOWN_COLOUR);
    folder.check("t6l79 wave.vcd").shows(&picture);
    folder.check("t6l79 wave.fst").shows(&picture);
}

#[test]
fn no_loaded_line_fails_and_names_the_pin() {
    for (pin, value) in [("cph", "0"), ("load", "0"), ("dio", "0"), ("dio", "z")] {
        let run = check(T6L79.wave().tie(pin, value).vcd(), "t6l79");
        let json = run.json();
        let fault = json["violations"].as_array().unwrap().last().unwrap();
        assert_eq!(
            (run.status, &json["lines"], &fault["rule"]),
            (Some(1), &0.into(), &"no-line-loaded".into())
        );
        let seen = fault["seen"].as_str().unwrap();
        assert!(seen.starts_with(pin) && seen.contains("never moved"), "{seen}");
    }
    check(T6L79.wave().tie("d", &"x".repeat(36)).vcd(), "t6l79")
        .breaks(&["unknown-data", "no-line-loaded"]);
    check(T6L79.wave().window(1000, 5000).vcd(), "t6l79").breaks(&["no-line-loaded"]);
}

#[test]
fn violations_are_grouped_with_their_first_times() {
    let folder = Folder::new();
    folder.write("wave", FAST.wave().vcd());
    let fault = folder.check("t6l79 wave").breaks(&["clock-period"]);
    assert_eq!((&fault["severity"], &fault["count"]), (&"error".into(), &253.into()));
    assert_eq!((&fault["time"], &fault["first"][4]["time"]), (&40_000.into(), &120_000.into()));
    let text = folder.run("t6l79 wave").stdout;
    for part in ["error clock-period, 253 times", "at least 25 ns", "at 40 ns: 20 ns", "FAILED"] {
        assert!(text.contains(part), "{text}");
    }
}

#[test]
fn a_warning_does_not_fail() {
    let short_line = Bus { pins: ["clk2", "clk1", "dio1"], groups: 60, ..T6L79 };
    let run = check(short_line.wave().vcd(), "ks0678");
    assert_eq!(
        (run.status, &run.json()["violations"][0]["severity"]),
        (Some(0), &"warning".into())
    );
}

#[test]
fn widths_follow_the_timescale_and_clock_counts_always_apply() {
    let scaled = |vcd: String, scale: &str| vcd.replace("$timescale 1ns $end", scale);
    let fast = |scale| scaled(FAST.wave().vcd(), scale);
    check(fast("$timescale\n 10 ns\n$end"), "t6l79").shows(&FAST.picture());
    check(fast("$timescale 100fs $end"), "t6l79").breaks(&[
        "clock-low",
        "clock-high",
        "clock-period",
    ]);
    check(FAST.wave().vcd(), "t6l79 --no-timing").shows(&FAST.picture());
    for none in ["", "$timescale 1s $end"] {
        assert_eq!(check(fast(none), "t6l79").shows(&FAST.picture())["time_unit"], "tick");
        check(fast(none), "t6l79 --timescale 1ns").breaks(&["clock-period"]);
        check(fast(none), "t6l79 --setup-hold").refused(&["--timescale"]);
        let short_load = T6L79.wave().force("load", [2980, 3400], "0").vcd();
        assert_eq!(check(scaled(short_load, none), "t6l79").breaks(&["load-width"])["time"], 2980);
    }
}

#[test]
fn setup_applies_on_request_and_no_finer_than_a_sample() {
    let late = Bus { delay: 38, ..T6L79 }.wave().split(1, bit_name);
    let rules = ["start-setup", "data-setup", "load-setup"];
    check(late.vcd(), "t6l79").shows(&T6L79.picture());
    check(late.vcd(), "t6l79 --setup-hold").breaks(&rules);
    check(late.csv(seconds), "t6l79 --setup-hold").breaks(&rules);
    check(late.csv(seconds), "t6l79 --setup-hold --sample-rate 250MHz").breaks(&["load-setup"]);
    check(late.csv(seconds), "t6l79 --setup-hold --sample-rate 200MS/s").shows(&T6L79.picture());
}

#[test]
fn a_sampled_clock_is_judged_by_its_mean_period() {
    let at_100_mhz = |bus: Bus| bus.wave().split(1, bit_name).csv(|time| seconds(time / 10 * 10));
    // This legal period is recorded as 20 ns and 30 ns by turns.
    check(at_100_mhz(Bus { period: 25, delay: 12, ..T6L79 }), "t6l79").shows(&T6L79.picture());
    let too_fast = at_100_mhz(Bus { period: 24, delay: 12, ..T6L79 });
    assert!(
        check(too_fast, "t6l79").breaks(&["clock-period"])["seen"].to_string().contains("average")
    );
}

#[test]
fn times_before_the_trigger_are_negative() {
    let csv = FAST.wave().split(1, bit_name).csv(|time| format!("{}e-9", time as i64 - 1000));
    assert_eq!(check(csv, "t6l79 --sample-rate 1GHz").breaks(&["clock-period"])["time"], -960_000);
}
