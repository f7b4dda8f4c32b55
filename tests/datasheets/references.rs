//! Reference voltages: their checks, undriven taps, and what reaches an output pin.

use lcdcosim::Voltage::{self, HighZ, Unknown, Volts};
use lcdcosim::{Gamma, Ks0678, Ks0678Pins, find_chip};

use crate::bench::{Bench, Models};

/// The ladders under references written as `A=1 B=2`.
fn gamma(chip: &str, references: &str) -> lcdcosim::Result<Gamma> {
    let pairs = references.split_whitespace().map(|pair| pair.split_once('=').unwrap());
    let references: Vec<_> = pairs.map(|(pin, volts)| (pin, volts.parse().unwrap())).collect();
    Gamma::new(find_chip(chip)?, &references)
}

#[track_caller]
fn assert_codes(chip: &str, references: &str, expected: &[(usize, f64)]) {
    let gamma = gamma(chip, references).unwrap();
    for &(code, volts) in expected {
        let seen = gamma.ladders()[0][code];
        assert!((seen - volts).abs() < 1e-9, "{chip} code {code:02X} is {seen} V, not {volts} V");
    }
}

#[test]
fn a_reference_past_its_range_is_named_and_one_at_the_limit_is_taken() {
    for (chip, others, pin, limit, past) in [
        ("ks0678", "", "VDD2", 5.0, 4.99),
        ("ks0678", "", "VDD2", 8.0, 8.01),
        ("ks0678", "", "VGMA1", 7.9, 7.91),
        ("ks0678", "VDD2=7", "VGMA1", 6.9, 6.91),
        ("ks0678", "VDD2=7", "VGMA5", 3.5, 3.49),
        ("ks0678", "VDD2=7", "VGMA6", 3.5, 3.51),
        ("ks0678", "", "VGMA10", 0.1, 0.09),
        ("t6l79", "", "AVDD", 7.5, 7.49),
        ("t6l79", "", "AVDD", 10.0, 10.01),
        ("t6l79", "AVDD=9", "V0", 8.9, 8.91),
        ("t6l79", "AVDD=9", "V4", 4.5, 4.49),
        ("t6l79", "AVDD=9", "V5", 4.5, 4.51),
        ("t6l79", "", "V9", 0.1, 0.09),
        ("jbt6l77", "", "AVDD", 4.5, 4.49),
        ("jbt6l77", "", "AVDD", 5.5, 5.51),
        ("jbt6l77", "", "V0", 5.4, 5.41),
        ("jbt6l77", "AVDD=5", "V0", 4.9, 4.91),
        ("jbt6l77", "", "V10", 0.1, 0.09),
        ("mn838896", "", "AVDD", 3.0, 2.99),
        ("mn838896", "", "AVDD", 5.5, 5.51),
        ("mn838896", "", "BVDD", 2.6, 2.59),
        ("mn838896", "AVDD=4", "BVDD", 4.0, 4.01),
        ("mn838896", "AVDD=4", "VREFR", 3.9, 3.91),
        ("mn838896", "", "VREFL", 0.1, 0.09),
        ("tp6410", "", "-V3", -7.2, -7.21),
        ("tp6410", "", "-V3", -6.0, -5.99),
        ("tp6410", "", "V3", 0.0, 0.01),
    ] {
        gamma(chip, &format!("{others} {pin}={limit}")).unwrap();
        let error = gamma(chip, &format!("{others} {pin}={past}")).unwrap_err().to_string();
        assert!(error.starts_with(&format!("{pin} ({past} V) is out of range")), "{error}");
    }
}

#[test]
fn references_out_of_order_are_both_named() {
    for (chip, references, message) in [
        ("ks0678", "VGMA2=6 VGMA3=6", "VGMA2 (6 V) must be above VGMA3 (6 V)"),
        ("ks0678", "VGMA5=4 VGMA6=4", "VGMA5 (4 V) must be above VGMA6 (4 V)"),
        ("ks0678", "VGMA8=1 VGMA9=2", "VGMA8 (1 V) must be above VGMA9 (2 V)"),
        ("ks0678", "VGMA2=7.6", "VGMA1 (7.5 V by default) must be above VGMA2 (7.6 V)"),
        ("t6l79", "V1=6 V3=7", "V1 (6 V) must be above V3 (7 V)"),
        ("t6l79", "V6=2 V7=3", "V6 (2 V) must be above V7 (3 V)"),
        ("jbt6l77", "V4=2 V5=3", "V4 (2 V) must be above V5 (3 V)"),
        ("jbt6l77", "V0=1 V4=3 V5=2 V10=4", "V5 (2 V) must be above V4 (3 V)"),
        ("mn838896", "VREF0=3 VREF1=3.1", "VREF0 (3 V) must be above VREF1 (3.1 V)"),
        ("tp6410", "VC=-2 V2=-3", "V2 (-3 V) must be above VC (-2 V)"),
    ] {
        let error = gamma(chip, references).unwrap_err().to_string();
        assert_eq!(error, format!("references out of order: {message}"));
    }
    gamma("mn838896", "VREF3=2 VREF4=2").expect("its datasheet allows equal neighbours");
}

#[test]
fn a_reference_that_makes_no_sense_is_named() {
    for (references, words) in [
        ("V11=1", "no reference pin named `V11`"),
        ("V3=2 v3=2", "V3 is given twice"),
        ("V3=NaN", "V3 must be a number"),
        ("AVDD=inf", "AVDD must be a number"),
    ] {
        let error = gamma("jbt6l77", references).unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
}

#[test]
fn jbt6l77_taps_are_at_their_codes() {
    let taps = "V0=4.8 V1=4.4 V2=4 V3=3.6 V4=3.2 V5=2.8 V6=2.4 V7=2 V8=1.6 V9=1.2 V10=0.8";
    let codes = [0x00, 0x01, 0x07, 0x0f, 0x17, 0x1f, 0x27, 0x2f, 0x37, 0x3e, 0x3f];
    let volts = [4.8, 4.4, 4.0, 3.6, 3.2, 2.8, 2.4, 2.0, 1.6, 1.2, 0.8];
    assert_codes("jbt6l77", taps, &codes.into_iter().zip(volts).collect::<Vec<_>>());
}

#[test]
fn undriven_taps_follow_from_the_resistors() {
    // R0 to R6 of the JBT6L77 add up to 12432 ohms, and R55 to R62 to 9306.
    let expected = [(0x01, 4.5 - 1.5 * 6247.0 / 12432.0), (0x3e, 0.5 + 0.5 * 6746.0 / 9306.0)];
    assert_codes("jbt6l77", "V0=4.5 V2=3 V8=1 V10=0.5", &expected);

    // R0 to R9 of the MN838896 add up to 6.11, so 3.055 V puts half a volt on each unit.
    let codes = [0x00, 0x07, 0x0f, 0x17, 0x1f, 0x27, 0x2f, 0x37, 0x3e, 0x3f];
    let volts = [3.255, 2.745, 2.33, 2.0, 1.745, 1.49, 1.17, 0.77, 0.27, 0.2];
    let expected: Vec<_> = codes.into_iter().zip(volts).collect();
    assert_codes("mn838896", "VREFR=3.255 VREFL=0.2", &expected);
    let expected = [(0x07, 3.0 - 1.02 / 3.02), (0x1f, 2.0), (0x3e, 0.5 + 1.5 * 0.14 / 3.09)];
    assert_codes("mn838896", "VREF0=3 VREF5=2 VREF10=0.5", &expected);
}

#[test]
fn tp6410_levels_are_quarters_of_the_supply() {
    assert_codes("tp6410", "", &[(0, -6.6), (1, -4.95), (2, -3.3), (3, -1.65), (4, 0.0)]);
    assert_codes("tp6410", "-V3=-6.4", &[(0, -6.4), (1, -4.8), (2, -3.2), (3, -1.6), (4, 0.0)]);
}

/// The first two outputs, after each script in turn.
#[track_caller]
fn assert_pins(chip: &str, references: &str, expected: &[(&str, [Voltage; 2])]) {
    let (mut models, gamma) = (Models::row(chip, 1), gamma(chip, references).unwrap());
    for (script, voltages) in expected {
        models.run(script);
        let seen = [0, 1].map(|channel| models.chip().voltage(channel, &gamma));
        assert_eq!(seen, *voltages, "{chip} after {script}");
    }
}

#[test]
fn outputs_are_volts_high_impedance_or_unknown() {
    // Code 00 on the first channel and 3F on the second.
    let line = "d=0xfc0 start=1 clock start=0 clock*140 load=1 clock*3 load=0 clock*2";
    let ks0678 = [
        ("", [Unknown; 2]),
        (line, [Volts(0.5), Volts(4.5)]),
        ("pol=1 clk1", [Volts(7.5), Volts(3.5)]),
        ("test=1", [HighZ; 2]),
    ];
    assert_pins("ks0678", "", &ks0678);
    let t6l79 = [
        ("", [Unknown; 2]),
        (line, [Volts(8.0), Volts(4.0)]),
        ("pol=1 load=1 cph*3 load=0", [Volts(1.0), Volts(5.0)]),
    ];
    assert_pins("t6l79", "V0=8 V4=5 V5=4 V9=1", &t6l79);
    let jbt6l77 = [
        ("", [HighZ; 2]),
        ("load=1", [Unknown; 2]),
        (line, [HighZ; 2]),
        ("cph load=1 cph", [Volts(4.0), Volts(1.0)]),
    ];
    assert_pins("jbt6l77", "V0=4 V10=1", &jbt6l77);
    let mn838896 = [
        ("", [Unknown; 2]),
        (line, [Volts(3.25), Volts(0.25)]),
        ("rsw=1", [Unknown; 2]),
        (&format!("mode3=1 {line}"), [Volts(2.75), Volts(0.0)]),
        ("ps=1 fy", [HighZ; 2]),
    ];
    assert_pins("mn838896", "VREF0=3.25 VREF10=0.25 BVDD=2.75", &mn838896);
    assert_pins("tp6410", "VC=-3", &[("", [Unknown; 2]), ("doff_n=0", [Volts(-3.0); 2])]);
}

#[test]
fn references_of_another_chip_give_no_voltage() {
    let models = Models::after("tp6410", "doff_n=0");
    assert_eq!(models.chip().voltage(0, &gamma("jbt6l77", "").unwrap()), Unknown);
}

#[test]
fn ks0678_line_repair_amplifiers_are_unity_buffers() {
    let mut chip = Ks0678::new();
    assert_eq!([Volts(2.5), HighZ].map(|input| chip.line_repair(input)), [Volts(2.5), Unknown]);
    chip.step(Ks0678Pins { test: true, ..Ks0678Pins::default() });
    assert_eq!(chip.line_repair(Volts(2.5)), HighZ);
}
