//! Ports that do not fit the chip, and map files.

use crate::support::{Folder, design, edited, has, saved_forms};

const MAP: &str = "\
# chip = design
por_n = !rst
CPH = clk;
d = pixel
dac_code = levels  // an output
enable = 1'b1
";

/// The JBT6L77 under other names, with an active-high reset and two more inputs.
fn renamed() -> Folder {
    let mut text = design("jbt6l77");
    for (from, to) in [
        ("wire por_n, cph", "wire rst, enable, scan, clk"),
        ("negedge por_n", "posedge rst"),
        ("por_n == 1'b0", "rst"),
        ("posedge cph", "posedge clk"),
        ("dac_code", "levels"),
        ("[17:0] d,", "[17:0] pixel,"),
        ("  integer left;", "  wire [17:0] d = enable && !scan ? pixel : 0;\n  integer left = 0;"),
        ("reg load_before,", "reg load_before = 0,"),
    ] {
        text = edited(&text, from, to);
    }
    let folder = Folder::with("jbt6l77");
    folder.write("renamed.v", text);
    folder
}

#[test]
fn a_map_renames_inverts_and_ties_however_it_was_saved() {
    let folder = renamed();
    for form in saved_forms(MAP) {
        folder.write("my.map", form);
        let run = folder.verify("jbt6l77 --rtl renamed.v --map my.map --stimulus all");
        run.passed();
        has(&run.stderr, &["`scan`", "held at 0"]);
    }
    folder.plant("mirrored_ports");
    let failure = folder.verify("jbt6l77 --rtl renamed.v --map my.map").failed();
    has(failure["replay"].as_str().unwrap(), &["--map my.map"]);
}

#[test]
fn a_design_with_initial_values_needs_no_reset() {
    let folder = renamed();
    folder.write("my.map", edited(MAP, "!rst", "1"));
    folder
        .run(
            "verify jbt6l77 --rtl renamed.v --map my.map --stimulus all --seed 1 --cases 24 --json",
        )
        .passed();

    let pulse = "step por_n=0\nstep por_n=1\n";
    folder.write("twice.case", format!("lcdcosim-case 1\nchip jbt6l77\n{pulse}{pulse}end"));
    folder.run("replay twice.case --rtl renamed.v --map my.map").refused(&["ties por_n off"]);
}

#[test]
fn a_slip_in_a_map_is_named_with_its_line() {
    let folder = renamed();
    for (from, to, words) in [
        ("d = pixel", "d pixel", &["my.map:4:", "PIN=SIGNAL"][..]),
        ("d = pixel", "d =", &["my.map:4:", "cannot read"]),
        ("d = pixel", "pixel = d", &["my.map:4:", "goes on the left"]),
        ("d = pixel", "d = pix", &["my.map:4:", "no port `pix`"]),
        ("d = pixel", "cph = clk", &["my.map:4:", "already mapped on line 3"]),
        ("d = pixel", "d = 0", &["my.map:4:", "cannot be tied off"]),
        ("= levels", "= pixel", &["my.map:5:", "has a width of 18, and must have 1440"]),
        ("1'b1", "2", &["my.map:6:", "does not fit"]),
        ("!rst", "0", &["my.map:2:", "only be tied to 1"]),
        ("= clk", "= load", &["`load` is mapped to two pins"]),
    ] {
        folder.write("my.map", edited(MAP, from, to));
        folder.verify("jbt6l77 --rtl renamed.v --map my.map").refused(words);
    }
}

#[test]
fn every_missing_port_is_named() {
    renamed().verify("jbt6l77 --rtl renamed.v").refused(&[
        "input `por_n` is missing",
        "input `cph` is missing",
        "output `dac_code` is missing",
        "not matched: rst,",
        "--map",
    ]);
}

#[test]
fn a_port_of_the_wrong_shape_is_named_even_if_it_is_optional() {
    let folder = Folder::new();
    let ports = "input por_n, cph, load, ud, dio_i, doi_i, output testb, input [15:0] d,
        output dio_o, dio_oe, doi_o, doi_oe, output [80:0] shift_q, output [5:0] latch_q [241],
        output [1439:0] dac_code, output [1:0] out_en";
    folder.write("shell.sv", format!("module jbt6l77({ports}); endmodule"));
    folder.verify("jbt6l77 --rtl shell.sv").refused(&[
        "`d` has a width of 16, and must have 18",
        "`shift_q` has a width of 81, and must have 80",
        "`out_en` has a width of 2, and must have 240",
        "`latch_q` has a width of 1446, and must have 1440",
        "`testb` must be an input",
    ]);
}

#[test]
fn observation_ports_that_are_lacking_are_named() {
    let run = Folder::with("ks0678").run("verify ks0678 --rtl ks0678.v -D BLIND --cases 1");
    assert_eq!(run.status, Some(0), "{run:#?}");
    has(&run.stdout, &["not compared", "shift_q, sample_q, latch_q"]);
}
