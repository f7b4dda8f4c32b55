//! The TP6410, whose picture comes out of its memory a frame later.

use crate::support::{Rows, check};
use crate::wave::{Wave, seconds};

const ROWS: usize = 8;

fn is_lit(x: usize, y: usize) -> bool {
    (x * 3 + y * y + x / 7) % 5 < 2
}

pub fn picture(chips: usize) -> Rows {
    let shade = |x, y| [if is_lit(x, y) { 255 } else { 0 }; 3];
    (0..ROWS).map(|y| (0..160 * chips).map(|x| shade(x, y)).collect()).collect()
}

/// Four frames, with no enable pin.
pub fn wave(chips: usize, bus_bits: usize) -> Wave {
    let (mut wave, mut time) = (Wave::default(), 0);
    let level = |high: bool| if high { "1" } else { "0" };
    wave.set("LP", 0, "0");
    for line in 0..4 * ROWS {
        wave.set("YD", time, level(line % ROWS == 0));
        wave.set("CA", time, level(line % (ROWS / 4) == 0));
        wave.set("/DOFF", time, level(line >= 2 * ROWS));
        for first in (0..160 * chips).step_by(bus_bits) {
            let bits = (first..first + bus_bits).map(|x| level(is_lit(x, line % ROWS)));
            wave.set("d", time, &bits.collect::<String>());
            wave.set("XSCL", time, "1");
            wave.set("XSCL", time + 50, "0");
            time += 100;
        }
        wave.set("LP", time, "1");
        wave.set("LP", time + 50, "0");
        time += 100;
    }
    wave
}

#[test]
fn either_bus_width_gives_the_picture_with_the_enable_tied_low() {
    let json = check(wave(2, 8).tie("BSEL", "1").vcd(), "tp6410 --cascade 2").shows(&picture(2));
    assert_eq!((&json["lines"], &json["defaults"]["eio1_i"]), (&32.into(), &0.into()));
    check(wave(1, 4).vcd(), "tp6410").shows(&picture(1));
    check(wave(1, 4).split(1, |n| format!("D{n}")).csv(seconds), "tp6410").shows(&picture(1));
}

#[test]
fn a_start_inside_the_first_line_is_excused_but_a_short_line_is_not() {
    check(wave(1, 4).window(1010, u64::MAX).vcd(), "tp6410").shows(&picture(1));
    check(wave(1, 4).force("XSCL", [0, 1000], "0").vcd(), "tp6410").breaks(&["partial-group"]);
    let wave = wave(1, 4).window(1010, u64::MAX).force("XSCL", [5000, 5500], "0");
    check(wave.vcd(), "tp6410").breaks(&["partial-group"]);
}

#[test]
fn lines_that_never_reach_the_memory_fail() {
    for (pin, value, named) in [("YD", "0", "yd"), ("XSCL", "0", "xscl"), ("EIO1", "1", "eio1_i")] {
        let run = check(wave(1, 4).tie("/DOFF", "0").tie(pin, value).vcd(), "tp6410");
        assert!(run.breaks(&["no-line-loaded"])["seen"].as_str().unwrap().contains(named));
    }
}

#[test]
fn a_wide_bus_needs_all_its_wires() {
    let run =
        check(wave(1, 8).split(1, |n| format!("D{n}")).without("D7").vcd(), "tp6410 --pin bsel=1");
    run.refused(&["no signal for `d`"]);
}

#[test]
fn an_analysers_default_channel_names_are_not_taken_for_the_bus() {
    let wave = wave(1, 4).split(1, |n| format!("D{}", n + 1)).rename("XSCL", "D0");
    check(wave.vcd(), "tp6410 --pin xscl=D0").refused(&["no signal for `d`"]);
    check(wave.vcd(), "tp6410 --pin xscl=D0 --pin d={D4,D3,D2,D1}").shows(&picture(1));
}

#[test]
fn frames_cannot_be_split_by_hand() {
    check(wave(1, 4).vcd(), "tp6410 --lines 8").refused(&["finds its own frames"]);
}
