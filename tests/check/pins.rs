//! Finding pins among signals.

use crate::support::{Folder, check};
use crate::wave::{Bus, T6L79, Wave, bit_name, seconds};

fn reversed(bits: &str) -> String {
    bits.chars().rev().collect()
}

fn inverted(bits: &str) -> String {
    bits.chars().map(|bit| if bit == '0' { '1' } else { '0' }).collect()
}

#[test]
fn a_pin_goes_by_any_of_its_names() {
    for name in ["dio_i", "DIO", "\\DI/O", "DI_O", "inner::Dio [0]", "\\u1.dio", "o_lcd_dio"] {
        check(T6L79.wave().rename("dio", name).vcd(), "T6L79").shows(&T6L79.picture());
    }
}

#[test]
fn every_tft_chip_is_found_by_its_datasheet_names() {
    let ks0678 = Bus { pins: ["CLK2", "CLK1", "DIO1"], groups: 70, ..T6L79 };
    check(ks0678.wave().split(1, bit_name).vcd(), "ks0678").shows(&ks0678.picture());
    for (chip, pins, groups, ports) in [
        ("jbt6l77", ["CPH", "LOAD", "DI/O"], 80, ["DA", "DB", "DC"]),
        ("mn838896", ["FY", "LD", "STHR"], 136, ["DX", "DY", "DZ"]),
    ] {
        let bus = Bus { pins, ports: 3, groups, period: 1000, delay: 500 };
        let bits = bus.wave().split(1, |n| format!("{}{}", ports[n / 6], n % 6));
        check(bits.csv(seconds), chip).shows(&bus.picture());
        check(bus.wave().split(6, |n| format!("{} [5:0]", ports[n])).vcd(), chip)
            .shows(&bus.picture());
    }
}

#[test]
fn a_bus_is_put_together_however_it_is_declared() {
    let wave = || T6L79.wave();
    for wave in [
        wave().rename("d", "D[35:0]"),
        wave().rename("d", "d [36:1]"),
        wave().rename("d", "lcd_data"),
        wave().derive("d", "d [0:35]", reversed).without("d"),
        wave().split(1, bit_name),
        wave().split(1, |n| format!("d [{n}]")),
        wave().split(1, |n| format!("\\d[{n}]")),
        wave().split(1, |n| format!("d_{n:02}")),
        wave().split(1, |n| format!("d{}[{}]", n / 6, n % 6)),
        wave().split(6, |n| format!("D{n} [5:0]")),
        wave().split(6, |n| format!("d[{n}] [5:0]")),
        wave().split(18, |n| format!("d [{}:{}]", 18 * n + 17, 18 * n)),
        wave().tie("flop::d", "0").tie("register::d [7:0]", "00000000"),
    ] {
        check(wave.vcd(), "t6l79").shows(&T6L79.picture());
    }
}

#[test]
fn one_net_in_two_scopes_is_one_net() {
    let wave = T6L79.wave().derive("cph", "chip::cph", str::to_owned);
    let wave = wave.derive("d", "chip::D", str::to_owned).tie("doi", "z").tie("chip::doi_i", "0");
    assert_eq!(check(wave.vcd(), "t6l79").shows(&T6L79.picture())["pins"]["cph"], "tb.cph");
}

#[test]
fn two_nets_of_one_name_are_ambiguous_until_one_is_chosen() {
    let wave = T6L79.wave().derive("load", "other::load", str::to_owned);
    let vcd = wave.force("other::load", [9000, 9010], "x").vcd();
    check(&vcd, "t6l79").refused(&["`load` is ambiguous", "9 us", "tb.load", "tb.other.load"]);
    check(&vcd, "t6l79 --pin load=load").refused(&["ambiguous"]);
    check(&vcd, "t6l79 --pin LOAD=tb.load").shows(&T6L79.picture());
    check(&vcd, "t6l79 --pin load=other.load").breaks(&["unknown-level"]);
}

#[test]
fn clock_load_start_and_data_never_default() {
    for pin in ["cph", "load", "dio", "d"] {
        let vcd = T6L79.wave().rename(pin, "Mystery").vcd();
        check(&vcd, "t6l79").refused(&[&format!("no signal for `{pin}"), "tb.Mystery"]);
        check(&vcd, &format!("t6l79 --pin {pin}=tb.mystery")).shows(&T6L79.picture());
    }
    let wave = T6L79.wave().split(1, bit_name).rename("D34", "odd");
    check(wave.vcd(), "t6l79").refused(&["all 36 bits"]);
    check(wave.vcd(), "t6l79 --pin D34=odd").shows(&T6L79.picture());
    check(T6L79.wave().tie("ud", "0").vcd(), "t6l79").refused(&["no signal for `doi_i`"]);
}

#[test]
fn a_missing_strap_takes_a_stated_default() {
    let folder = Folder::new();
    folder.write("wave", T6L79.wave().tie("pol", "1").vcd());
    let defaults = &folder.check("t6l79 wave").shows(&T6L79.picture())["defaults"];
    assert_eq!(*defaults, serde_json::json!({ "ud": 1, "dinv": 0, "testp_n": 1 }));
    assert!(folder.run("t6l79 wave").stdout.contains("not in the waveform: 1 by default"));
}

#[test]
fn the_direction_strap_chooses_the_start_pin() {
    let vcd = T6L79.wave().rename("dio", "DO/I").vcd();
    check(&vcd, "t6l79").refused(&["`dio_i`", "--pin ud"]);
    let mirror = |row: &Vec<_>| row.chunks(2).rev().flatten().copied().collect();
    check(&vcd, "t6l79 --pin U/D=0").shows(&T6L79.picture().iter().map(mirror).collect::<Vec<_>>());
}

#[test]
fn signals_can_be_sliced_joined_and_inverted() {
    let shows = |wave: Wave, pins: &str| {
        check(wave.vcd(), &format!("t6l79 {pins}")).shows(&T6L79.picture());
    };
    let wave = || T6L79.wave();
    shows(wave().derive("d", "wide", |d| format!("x1{d}0")).without("d"), "--pin d=wide[36:1]");
    shows(wave().derive("d", "back", reversed), "--pin d=back[0:35]");
    shows(wave().split(18, |n| ["even", "odd"][n].into()), "--pin d={odd,even}");
    shows(wave().split(1, |n| format!("rgb{n}")), "--pin d=rgb");
    shows(
        wave().split(6, |n| format!("p{n}")),
        "--pin d=0 --pin d[35:12]={p5,p4,p3,p2} --pin D1=p1 --pin D0=p0",
    );
    shows(wave().derive("load", "load_n", inverted).without("load"), "--pin load=!load_n");
    shows(wave().rename("cph", "0"), "--pin cph=\"0\"");
}

#[test]
fn a_wrong_assignment_says_what_is_wrong() {
    let vcd = T6L79.wave().vcd();
    for (pins, words) in [
        ("--pin cph", "expected PIN=SIGNAL"),
        ("--pin clock=cph", "has no pin `clock`"),
        ("--pin cph=tb.clock", "tb.cph"),
        ("--pin cph=d", "has 36"),
        ("--pin ud=2", "does not fit"),
        ("--pin d[36]=0", "has bits 0 to 35"),
        ("--pin cph=d[40]", "has bits 0 to 35"),
        ("--pin ud=1 --pin U/D=0", "already set"),
    ] {
        check(&vcd, &format!("t6l79 {pins}")).refused(&["--pin", words]);
    }
}

#[test]
fn a_map_file_settles_pins_and_an_option_wins_over_it() {
    let folder = Folder::new();
    let wave =
        T6L79.wave().split(1, bit_name).rename("cph", "Channel 0").rename("dio", "Channel 1");
    folder.write("wave", wave.csv(seconds));
    let map = "# The rig\r\nCPH = Channel 0 // clock\r\n\r\nDI/O=Channel 1\r\nud = absent\r\n";
    let utf16: Vec<_> =
        format!("\u{feff}{map}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    folder.write("rig.map", utf16);
    folder.check("t6l79 wave --map rig.map").refused(&["rig.map:5", "no signal `absent`"]);
    folder.check("t6l79 wave --map rig.map --pin ud=1").shows(&T6L79.picture());
}
