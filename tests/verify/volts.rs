//! Designs with `real` references and outputs, and true inouts.

use crate::support::{Folder, Run, design, has, hints, text};

const KS0678: &str = "ks0678 --rtl ks0678_analog.sv --seed 1 --cases 4 --json";

#[test]
fn voltages_stand_for_codes_and_their_references_vary() {
    let folder = Folder::styled(&["ks0678_analog.sv"]);
    let verify = |options: &str| folder.run(&format!("verify {KS0678} {options}"));
    has(&verify("").passed()["not_compared"].to_string(), &["dac_code", "dac_low"]);
    verify("--cascade 2 --ref VGMA1=7.2 --ref vgma10=0.3").passed();
    verify("--ref VGMA1=9").refused(&["VGMA1", "out of range"]);
    verify("--tolerance 0").refused(&["tolerance"]);

    for fault in ["tap_ignored", "wrong_resistor", "not_a_number", "fixed_reference"] {
        folder.plant(fault);
        assert_eq!(verify("").failed()["port"], "volts", "{fault}");
    }
    verify("--ref VGMA1=7.5").passed();
    let failure = verify("--ref VGMA1=7.4").failed();
    assert_eq!((&failure["expected"], &failure["actual"]), (&7.4.into(), &7.5.into()));
    has(&folder.read(text(&failure["waveform"])), &["$var real 64", "r7.4 ", "r7.5 "]);
    let replayed = Run::of(folder.tool("sh", "-c").arg(text(&failure["replay"])));
    has(&replayed.stdout, &["expected 7.4 V within 0.002 V for code 0x00, actual 7.5 V"]);
    verify("--ref VGMA1=7.4 --tolerance 0.11").passed();
}

#[test]
fn an_inout_must_be_driven_exactly_while_it_is_the_output() {
    let folder = Folder::styled(&["ks0678_analog.sv"]);
    for (fault, hint) in [
        ("drives_low_as_input", "drives `DIO1` while that pin is the input"),
        ("open_source_carry", "`DIO2` floats while that pin is the output"),
        ("mirrored", "`volts = mirror(Y)`"),
        ("pol_inverted", "`pol = !POL`"),
        ("ports_mirrored", "`d = mirror({D5, D4, D3, D2, D1, D0})`"),
    ] {
        folder.plant(fault);
        has(&hints(&folder.run(&format!("verify {KS0678}")).failed()), &[hint]);
    }
}

#[test]
#[ignore = "its build is slow; `make test-sweeps` runs it"]
fn a_pad_ring_with_supplies_and_negative_references() {
    let folder = Folder::styled(&["tp6410_chip.sv", "tp6410_chip.map"]);
    folder.write("core.v", design("tp6410"));
    let design = "tp6410 --rtl tp6410_chip.sv --rtl core.v --top tp6410_chip --map tp6410_chip.map";
    folder.verify(design).passed();
    for (fault, port) in [("middle_worked_out", "volts"), ("levels_swapped", "volts")] {
        folder.plant(fault);
        assert_eq!(folder.verify(design).failed()["port"], port, "{fault}");
    }
    folder.plant("open_drain_enable");
    has(&hints(&folder.verify(design).failed()), &["`EIO2` floats"]);
}
