//! Chips that are not among the five, as their designers would describe and record them.

use crate::support::{Folder, Run};
use crate::wave::Wave;

const EIGHT_BITS: &str = "
format = 1
name = 'sd12'
extends = 'ks0678'
outputs = 12
bits = 8
";

const ODD: &str = "
format = 1
name = 'odd'
outputs = 20
bits = 10
ports = 2
port_names = ['DE', 'DO']
output = 'ladder'
clock = { pin = 'sck', edge = 'falling' }
start = { pins = ['go_n'], active = 'low', delay = 0 }
load = { pin = 'le', copy = 'fall' }
off = { oe = 'low', sleep = 'high' }
labels.sck = 'S-CLOCK'
limits.clock-period = '900ns'
";

fn check(description: &str, wave: &Wave, options: &str) -> Run {
    let folder = Folder::new();
    folder.write("chip.toml", description);
    folder.write("wave.vcd", wave.vcd());
    folder.check(&format!("chip.toml wave.vcd {options}"))
}

/// Clocks of 1 us, each with the levels that `pins` gives it, and its active edge halfway.
fn clocked(
    (clock, active): (&str, bool),
    cycles: u64,
    pins: impl Fn(u64) -> Vec<(&'static str, String)>,
) -> Wave {
    let mut wave = Wave::default();
    for cycle in 0..cycles {
        wave.set(clock, 1000 * cycle, &level(!active));
        wave.set(clock, 1000 * cycle + 500, &level(active));
        pins(cycle).iter().for_each(|(pin, value)| wave.set(pin, 1000 * cycle, value));
    }
    wave
}

fn level(high: bool) -> String {
    u8::from(high).to_string()
}

/// One line for `EIGHT_BITS`, as a red, a green and a blue for each of two pixels a clock.
fn eight_bit_line() -> Wave {
    clocked(("clk2", true), 20, |cycle| {
        let codes = match cycle {
            3 => [0xff, 0xff, 0xff, 0x00, 0x80, 0x01],
            4 => [0x12, 0x34, 0x56, 0xff, 0x00, 0xfe],
            _ => [0; 6],
        };
        let colours = ["r0", "g0", "b0", "r1", "g1", "b1"].into_iter().zip(codes);
        let controls = [("dio1", level(cycle == 2)), ("clk1", level((8..12).contains(&cycle)))];
        colours.map(|(pin, code)| (pin, format!("{code:08b}"))).chain(controls).collect()
    })
}

/// One line for `ODD`, with its first data at the start's own edge.
fn odd_line() -> Wave {
    clocked(("S_Clock", false), 30, |cycle| {
        let [even, odd] = match cycle {
            2 => [0x3ff, 0x200],
            3 => [0x003, 0x155],
            11 => [0x2aa, 0x0ff],
            _ => [0, 0],
        };
        vec![
            ("DE", format!("{even:010b}")),
            ("DO", format!("{odd:010b}")),
            ("go_n", level(cycle != 2)),
            // The line is copied at the fall, so the load may rise before the last data.
            ("le", level((9..14).contains(&cycle))),
        ]
    })
}

fn odd_picture() -> Vec<Vec<[u8; 3]>> {
    let black = [0; 3];
    vec![vec![[0xff, 0x80, 0x00], [0x55, 0, 0], black, black, black, black, [0xaa, 0x3f, 0]]]
}

#[test]
fn eight_bits_reach_the_picture_and_white_is_known() {
    let row = vec![[0xff, 0xff, 0xff], [0x00, 0x80, 0x01], [0x12, 0x34, 0x56], [0xff, 0x00, 0xfe]];
    let json = check(EIGHT_BITS, &eight_bit_line(), "").shows(&[row]);
    assert_eq!((&json["chip"], &json["unknown_pixels"]), (&"sd12".into(), &0.into()));
}

#[test]
fn unknown_data_of_eight_bits_is_counted() {
    let wave = eight_bit_line().force("g1", [3000, 4000], "1000x000");
    let run = check(EIGHT_BITS, &wave, "");
    assert_eq!(run.json()["unknown_pixels"], 1);
    assert_eq!(run.picture.unwrap()[0][..2], [[0xff, 0xff, 0xff], [0xfe, 0x01, 0xfe]]);
}

#[test]
fn an_odd_chip_is_found_by_its_own_names_and_drawn() {
    let run = check(ODD, &odd_line(), "");
    let json = run.shows(&odd_picture());
    assert!(run.findings().is_empty());
    assert_eq!((&json["pins"]["sck"], &json["width"]), (&"tb.S_Clock".into(), &7.into()));
    assert_eq!(json["notes"].as_array().unwrap().len(), 1, "only on dc-balance: {json}");
}

#[test]
fn an_odd_chips_rules_are_judged() {
    let second_start = odd_line().force("go_n", [6000, 7000], "0");
    check(ODD, &second_start, "").breaks(&["start-while-busy"]);
    let early_load = odd_line().force("le", [11_000, 14_000], "0");
    check(ODD, &early_load, "").breaks(&["line-length", "load-while-busy"]);
    check(&ODD.replace("900ns", "1100ns"), &odd_line(), "").breaks(&["clock-period"]);
}

#[test]
fn a_missing_active_low_start_is_not_taken_as_tied() {
    check(ODD, &odd_line().without("go_n"), "").refused(&["no signal for `go_n`"]);
    let renamed = odd_line().rename("go_n", "probe1").rename("le", "probe2");
    check(ODD, &renamed, "").refused(&["--pin go_n=tb.probe1 --pin le=tb.probe2"]);
    let stuck = check(ODD, &odd_line().tie("go_n", "1"), "").breaks(&["no-line-loaded"]);
    assert_eq!(stuck["seen"], "go_n never moved");
}

#[test]
fn the_pin_that_keeps_the_outputs_off_is_named() {
    let wave = odd_line().tie("oe", "0").tie("sleep", "0");
    let fault = check(ODD, &wave, "").breaks(&["nothing-shown"]);
    assert_eq!(fault["seen"], "oe was low throughout, so the outputs were off");
}

#[test]
fn a_chips_own_oe_is_not_the_gate_drivers() {
    let wave = odd_line().tie("oe", "1").tie("gate_on", "0").tie("stv", "0").tie("cpv", "0");
    let wave = wave.force("stv", [1000, 3000], "1").force("cpv", [2000, 4000], "1");
    assert!(check(ODD, &wave, "").shows(&odd_picture())["pins"]["panel_oe"].is_null());
    let fault = check(ODD, &wave, "--pin panel_oe=gate_on").breaks(&["nothing-shown"]);
    assert_eq!(fault["seen"], "oe was low throughout, so no row was opened");
}

#[test]
fn a_chip_with_no_start_pin_needs_no_signal_for_one() {
    let start = "start = { pins = ['go_n'], active = 'low', delay = 0 }";
    let description = ODD.replace(start, "start = { delay = 2, rearm = 'load' }");
    let wave = odd_line().without("go_n").window(0, 14_200);
    check(&description, &wave, "").shows(&odd_picture());
    check(&description, &wave, "--cascade 2").refused(&["no carry"]);
}

#[test]
fn a_port_that_verify_ignores_does_not_look_empty() {
    let description = format!("{ODD}ignore = [{{ port = 'sample_q', why = 'it is hidden' }}]");
    check(&description, &odd_line(), "").shows(&odd_picture());
}
