//! Designs that were not written for the harness, each right and then subtly wrong.

use crate::support::{Folder, edited, has, hints, text};

#[test]
fn structs_arrays_and_a_vector_of_inouts_need_no_wrapper() {
    let folder = Folder::styled(&["jbt6l77_structs.sv", "jbt6l77_structs.map"]);
    let design = "jbt6l77 --rtl jbt6l77_structs.sv --map jbt6l77_structs.map";
    let run = folder.verify(&format!("{design} --cascade 2"));
    assert_eq!(run.passed()["not_compared"], serde_json::json!(["shift_q", "latch_q"]));
    has(
        &run.stderr,
        &["input `spare` is held at 0", "`shield` is neither driven", "`temperature` is not read"],
    );
    assert_eq!(folder.verify(&format!("{design} -G Last=79")).failed()["port"], "doi_o");
}

#[test]
fn a_slip_in_a_path_or_a_function_is_named_with_its_line_and_never_by_the_adapter() {
    let folder = Folder::styled(&["jbt6l77_structs.sv", "jbt6l77_structs.map"]);
    let map = folder.read("jbt6l77_structs.map");
    for (from, to, words) in [
        ("bus.cph", "bus.clock", &["my.map:1:", "the members are cph, load"][..]),
        ("bus.cph", "seen", &["my.map:1:", "only a port can be driven"]),
        ("bus.cph", "clock(4)", &["my.map:1:", "cannot stand here"]),
        ("bus.green, ", "", &["my.map:3:", "width of 12, and must have 18"]),
        ("chain[1]", "chain[2]", &["my.map:5:", "the indices are 1 to 0"]),
        (
            "g_line.words",
            "g_line.word",
            &["my.map:6:", "`g_line` has no signal `word`; it has words"],
        ),
        ("g_line.words", "{1440{1'b0}}", &["my.map:6:", "cannot be tied off"]),
        ("sample_q = g_line.words", "volts = temperature", &["my.map:6:", "must have 240"]),
        ("sample_q = g_line.words", "por_n = flush(0)", &["my.map:6:", "from 1 to 4096"]),
    ] {
        folder.write("my.map", edited(&map, from, to));
        let run = folder.verify("jbt6l77 --rtl jbt6l77_structs.sv --map my.map");
        run.refused(words);
        assert!(!run.stderr.contains("lcdcosim_"), "{run:#?}");
    }
}

#[test]
fn an_oversampling_design_with_packages_and_an_interface() {
    let files =
        ["column_top.sv", "lcd_pkg.sv", "width_pkg.sv"].map(|name| format!("t6l79_fpga/{name}"));
    let folder = Folder::styled(&[&files[0], &files[1], &files[2], "t6l79_fpga.map"]);
    let verify = || folder.verify("t6l79 --rtl t6l79_fpga --map t6l79_fpga.map");
    assert_eq!(verify().passed()["not_compared"], serde_json::json!(["latch_q"]));

    folder.plant("stuck_bit");
    let failure = verify().failed();
    assert_eq!((text(&failure["port"]), text(&failure["channel"])), ("sample_q", "OUT302"));
    folder.plant("both_pads_driven");
    assert_eq!(verify().failed()["port"], "dio_oe");
    folder.plant("slow_outputs");
    has(&hints(&verify().failed()), &["answers late", "`clk_100m = clock(8)`"]);
}

#[test]
#[ignore = "its build is slow; `make test-sweeps` runs it"]
fn vhdl_with_the_datasheets_pins_and_a_synchronous_reset() {
    let folder = Folder::styled(&["mn838896.vhd"]);
    folder.write("my.map", "por_n = sync(!RESET)");
    let design = "mn838896 --rtl mn838896.vhd --map my.map";
    folder.verify(design).passed();
    let failure =
        folder.verify(&format!("{design} -G ALWAYS_DRIVEN=true --simulator icarus")).failed();
    has(&hints(&failure), &["drives `STHR` while that pin is the input"]);
}

#[test]
fn what_ghdl_writes_wrongly_is_mended() {
    let folder = Folder::styled(&["jbt6l77.vhd"]);
    folder.verify("jbt6l77 --rtl jbt6l77.vhd").passed();

    folder.write("jbt6l77.vhd", edited(&folder.read("jbt6l77.vhd"), "<= token;", "<= taken;"));
    folder.verify("jbt6l77 --rtl jbt6l77.vhd").refused(&["GHDL", "jbt6l77.vhd:", "taken"]);
}
