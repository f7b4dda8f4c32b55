//! The gate driver, settling and polarity, on the example controller and on waves made by hand.

use lcdcosim::UNKNOWN_COLOUR;

use crate::support::{Folder, check, expected};
use crate::wave::{Bus, T6L79, Wave};

fn example(parameters: &str) -> Folder {
    let (folder, root) = (Folder::new(), env!("CARGO_MANIFEST_DIR"));
    let sources = [
        "tests/check/panel_bench",
        "tb/controller/panel_controller",
        "tb/controller/timing_controller",
    ];
    for (index, source) in sources.iter().enumerate() {
        folder.write(&format!("{index}.sv"), std::fs::read(format!("{root}/{source}.sv")).unwrap());
    }
    let parameters: String =
        parameters.split_whitespace().map(|one| format!(" -Ppanel_bench.{one}")).collect();
    folder.tool("iverilog", &format!("-g2012 -o sim{parameters} 0.sv 1.sv 2.sv"));
    folder.tool("vvp", "sim +dump=dump.vcd");
    folder
}

#[test]
fn the_example_controller_is_faultless_on_every_chip_with_no_option() {
    for (chip, parameters, channels, inversion) in [
        ("t6l79", "", 384, "dot"),
        ("ks0678", "Groups=70", 420, "dot"),
        ("jbt6l77", "Ports=3 Groups=80 LoadLevel=1 DriveVcom=1", 240, "line"),
        ("mn838896", "Ports=3 Groups=136 LineClocks=220 DriveVcom=1", 408, "line"),
    ] {
        let folder = example(parameters);
        let run = folder.check(&format!("{chip} dump.vcd"));
        assert!(run.findings().is_empty(), "{}", run.stdout);
        let json = run.shows(&expected(channels, 0..6));
        assert_eq!((&json["frames"], &json["inversion"]), (&3.into(), &inversion.into()), "{json}");
        assert!(!json["notes"].to_string().contains("dc-balance"), "{json}");
        assert!(folder.picture("out-0002.png") == expected(channels, 0..6));
    }
}

#[test]
fn its_faults_are_named() {
    let run = example("Fault=2").check("t6l79 dump.vcd");
    assert_eq!(run.findings(), ["warning dc-balance"]);
    assert!(run.stdout.contains("rows 1 to 6 kept one polarity for 3 of 3"), "{}", run.stdout);

    for (blanking, options) in [(2, ""), (0, ""), (0, "--sync first_row"), (2, "--lines 6")] {
        let folder = example(&format!("Fault=3 BlankLines={blanking}"));
        let run = folder.check(&format!("t6l79 dump.vcd --frame 2 {options}"));
        assert_eq!(run.findings()[0], "warning gate-offset", "{blanking} {options}");
        assert!(run.stdout.contains("1 row too high: stv is late"), "{}", run.stdout);
        assert!(run.picture.unwrap() == expected(384, [1, 2, 3, 4, 5, 0]));
    }

    let folder = example("Fault=4");
    let run = folder.check("t6l79 dump.vcd");
    assert!(run.findings().contains(&"warning oe-inverted".into()), "{}", run.stdout);
    assert!(run.picture.unwrap()[..5] == expected(384, 1..6));
    assert!(folder.check("t6l79 dump.vcd --pin oe=!lcd_oev").findings().is_empty());

    // The line is long enough, and the row is not open for long enough.
    let folder = example("LineClocks=115");
    let run = folder.check("t6l79 dump.vcd");
    assert_eq!(run.findings(), ["warning settling"]);
    assert!(run.stdout.contains("row 1 closed 10.2 us after"), "{}", run.stdout);
    assert!(folder.check("t6l79 dump.vcd --no-gate").findings().is_empty());
}

#[test]
fn a_gate_driver_that_opens_no_row_fails() {
    let folder = example("");
    for (pin, words) in [
        ("stv=0", "stv never rose"),
        ("cpv=0", "cpv never rose"),
        ("oe=0", "oe was low"),
        ("stv=1", "stv was high"),
    ] {
        let run = folder.check(&format!("t6l79 dump.vcd --pin {pin}"));
        assert!(
            run.breaks(&["nothing-shown"])["seen"].to_string().contains(words),
            "{}",
            run.stdout
        );
    }
}

/// A T6L79 with frames of `rows` lines of 12.6 us, and `blank` loads with no data after each.
struct Frames {
    rows: usize,
    blank: usize,
    count: usize,
}

impl Frames {
    const BUS: Bus = Bus { period: 150, delay: 75, ..T6L79 };
    const LINE: u64 = 84 * 150;

    fn wave(&self, pol: impl Fn(usize, usize) -> bool) -> Wave {
        let lines = self.count * (self.rows + self.blank);
        let mut wave = Self::BUS.lines(lines, |line| {
            Some(line % (self.rows + self.blank)).filter(|&row| row < self.rows)
        });
        for line in 0..lines {
            let (frame, row) = (line / (self.rows + self.blank), line % (self.rows + self.blank));
            wave.set(
                "pol",
                line as u64 * Self::LINE + 200 * u64::from(line > 0),
                if pol(frame, row) { "1" } else { "0" },
            );
        }
        wave
    }

    /// With no `oe`. `cpv` rises as each load falls, and takes `stv` at line `first` of each frame.
    fn gated(&self, first: usize) -> Wave {
        let mut wave =
            self.wave(|frame, row| (frame + row) % 2 == 1).tie("stv", "0").tie("cpv", "0");
        for line in 0..self.count * (self.rows + self.blank) {
            let fall = (line as u64 + 1) * Self::LINE + 75;
            wave.set(
                "stv",
                fall - 1000,
                if line % (self.rows + self.blank) == first { "1" } else { "0" },
            );
            wave.set("cpv", fall, "1");
            wave.set("cpv", fall + 100, "0");
        }
        wave
    }
}

#[test]
fn rows_scanned_in_the_blanking_are_not_on_the_panel() {
    let frames = Frames { rows: 8, blank: 3, count: 3 };
    let run = check(frames.gated(0).vcd(), "t6l79");
    assert!(run.findings().is_empty(), "{}", run.stdout);
    run.shows(&expected(384, 0..8));

    let early = check(frames.gated(9).vcd(), "t6l79 --frame 1");
    assert!(early.stdout.contains("2 rows too low: stv is early"), "{}", early.stdout);
    assert!(early.picture.unwrap() == expected(384, [7, 7, 0, 1, 2, 3, 4, 5, 6, 7]));
    let late = check(frames.gated(1).vcd(), "t6l79 --frame 1");
    assert_eq!(late.findings(), ["warning gate-offset"]);
    assert!(late.picture.unwrap() == expected(384, 1..8));
}

#[test]
fn a_late_stv_is_told_by_whatever_marks_the_frames() {
    let far = check(Frames { rows: 14, blank: 3, count: 3 }.gated(6).vcd(), "t6l79");
    assert!(far.stdout.contains("6 rows too high"), "{}", far.stdout);

    // Many controllers go on sending lines in the blanking, and make them black.
    let black_blanking = |first: usize| {
        let blank = |wave: Wave, frame: u64| {
            wave.force(
                "d",
                [8 * frame, 8 * frame + 3].map(|line| line * Frames::LINE),
                &"0".repeat(36),
            )
        };
        check(
            (0..3).fold(Frames { rows: 8, blank: 0, count: 3 }.gated(first), blank).vcd(),
            "t6l79",
        )
    };
    assert!(black_blanking(3).findings().is_empty());
    assert!(black_blanking(1).findings().is_empty(), "the picture's top may be black");
    assert_eq!(black_blanking(4).findings(), ["warning gate-offset"]);

    let frames = Frames { rows: 4, blank: 0, count: 3 };
    let once = frames.gated(0).derive("stv", "vsync", str::to_owned);
    let once = check(
        once.force("stv", [3 * Frames::LINE, u64::MAX / 2], "0").window(0, 13 * Frames::LINE).vcd(),
        "t6l79 --sync vsync",
    );
    assert!(once.stdout.contains("a frame went by with no stv"), "{}{}", once.stdout, once.stderr);
}

#[test]
fn a_recording_may_start_anywhere_in_a_frame() {
    let wave = Frames { rows: 4, blank: 0, count: 4 }.gated(0);
    for half_lines in 1..8 {
        let run = check(
            wave.clone().window(half_lines * Frames::LINE / 2 + 3000, u64::MAX).vcd(),
            "t6l79",
        );
        assert!(run.findings().is_empty(), "{half_lines}: {}", run.stdout);
    }
}

#[test]
fn schemes_are_named_and_only_the_leaning_rows_are_listed() {
    type Scheme = (fn(usize, usize) -> bool, &'static str, Option<&'static str>);
    let schemes: [Scheme; 7] = [
        (|frame, row| (frame + row) % 2 == 1, "dot", None),
        (|frame, row| (frame + row / 2) % 2 == 1, "2-line", None),
        (|frame, _| frame % 2 == 1, "column", None),
        (|frame, row| (frame / 2 + row) % 2 == 1, "dot", None),
        (|_, row| row / 2 % 2 == 1, "2-line", Some("rows 1 to 8 kept")),
        (
            |frame, row| (frame + row) % 2 == 1 && ![0, 4, 5].contains(&row),
            "dot",
            Some("rows 1, 5 to 6 kept"),
        ),
        (|frame, row| (frame.min(1) + row) % 2 == 1, "dot", Some("for 5 of 6 whole frames")),
    ];
    for (pol, name, leaning) in schemes {
        // The loads of the blanking keep one polarity, and are no rows.
        let wave =
            Frames { rows: 8, blank: 2, count: 6 }.wave(|frame, row| row < 8 && pol(frame, row));
        let run = check(wave.vcd(), "t6l79 --lines 10");
        assert_eq!(run.json()["inversion"], name);
        assert_eq!(run.findings().len(), leaning.iter().len(), "{}", run.stdout);
        assert!(run.stdout.contains(leaning.unwrap_or("")), "{}", run.stdout);
    }
}

#[test]
fn an_output_that_does_not_change_needs_no_time() {
    let steady = T6L79.lines(4, |_| Some(0));
    assert!(check(steady.vcd(), "t6l79").findings().is_empty());
    assert_eq!(check(T6L79.wave().vcd(), "t6l79").findings(), ["warning settling"]);
}

#[test]
fn outputs_take_longer_after_power_save_and_are_not_drawn_during_it() {
    let mn = |period| Bus {
        pins: ["fy", "ld", "sthr"],
        ports: 3,
        groups: 136,
        period,
        delay: period / 2,
    };
    // The second line is loaded at clock 301, and the third at 457.
    let woken = |period: u64, clock: u64| {
        check(
            mn(period).wave().tie("ps", "0").force("ps", [0, clock * period + 10], "1").vcd(),
            "mn838896",
        )
    };
    for clock in [298, 303] {
        let run = woken(160, clock);
        assert_eq!(run.findings(), ["warning settling"], "lines of 25 us, from clock {clock}");
        assert!(woken(200, clock).findings().is_empty(), "lines of 31 us, from clock {clock}");
    }
    let mut picture = mn(200).picture();
    picture[0].fill(UNKNOWN_COLOUR);
    woken(200, 303).shows(&picture);
}

#[test]
fn a_narrow_panel_keeps_the_pixels_that_a_line_fills_first() {
    let narrow = Bus { groups: 80, ..T6L79 };
    check(narrow.wave().vcd(), "t6l79 --cascade 2").breaks(&["load-while-busy", "line-length"]);
    check(narrow.wave().vcd(), "t6l79 --width 160").shows(&narrow.picture());
    let reversed = check(narrow.wave().rename("dio", "doi").vcd(), "t6l79 --width 160 --pin ud=0");
    let mirror = |row: &Vec<[u8; 3]>| row.chunks(2).rev().flatten().copied().collect();
    reversed.shows(&narrow.picture().iter().map(mirror).collect::<Vec<_>>());
    check(narrow.wave().vcd(), "t6l79 --cascade 1 --width 160").refused(&["1 to 128 pixels"]);
}

#[test]
fn rules_are_allowed_and_denied_by_name() {
    let fast = || Bus { period: 20, delay: 10, ..T6L79 }.wave().vcd();
    let run = check(fast(), "t6l79 --allow clock-period");
    assert_eq!((run.status, &run.json()["violations"][0]["allowed"]), (Some(0), &true.into()));
    check(fast(), "t6l79 --allow period").refused(&["no rule named `period`", "clock-period"]);
    check(fast(), "t6l79 --allow settling --deny settling").refused(&["both allowed and denied"]);
}

#[test]
fn a_failure_shows_the_clocks_around_its_first_breach() {
    let folder = Folder::new();
    folder.write("wave", T6L79.wave().force("dio", [500, 540], "1").vcd());
    let text = folder.run("t6l79 wave").stdout;
    let lines: Vec<_> =
        text.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect();
    let at = lines.iter().position(|line| line == "520 ns cph=1 <- here").expect(&text);
    assert!(
        lines[at - 1].starts_with("500 ns d=0x") && lines[at - 1].ends_with("cph=0 dio_i=1"),
        "{text}"
    );
    assert!(lines[at + 1].starts_with("540 ns"), "{text}");
}
