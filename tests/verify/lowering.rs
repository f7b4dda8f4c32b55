//! Designs that Icarus cannot read as they are written.

use crate::support::{Folder, Run, edited, has, project_file, text};

const MODERN: &str = "jbt6l77 --rtl jbt6l77_modern.sv";

fn under_icarus(folder: &Folder, design: &str) -> Run {
    folder.run(&format!("verify {design} --simulator icarus --seed 1 --cases 1 --jobs 1 --json"))
}

#[test]
fn a_netlist_passes_with_its_inner_signals_and_the_result_says_so() {
    let folder = Folder::styled(&["jbt6l77_modern.sv"]);
    folder.write("inner.map", "sample_q = u_line.line\nshift_q = token\n");
    let result = under_icarus(&folder, &format!("{MODERN} --map inner.map")).passed();
    has(text(&result["lowering"]), &["lowered", "netlist", "jbt6l77_modern.sv:74"]);
    assert_eq!(result["not_compared"], serde_json::json!(["latch_q"]));
    has(&folder.read("out/report.html"), &["design was lowered"]);
}

#[test]
fn an_uninitialised_register_a_floating_pin_and_contention_still_show() {
    let folder = Folder::styled(&["jbt6l77_modern.sv"]);
    for (fault, actual) in [("NO_RESET", "x"), ("FLOATING", "z"), ("CONTENTION", "x")] {
        let failure = under_icarus(&folder, &format!("{MODERN} -D {fault}")).failed();
        assert!(["dio_o", "doi_o"].contains(&text(&failure["port"])), "{fault}: {failure}");
        assert_eq!(text(&failure["actual"]), actual, "{fault}");
    }
}

#[test]
fn latches_behind_gated_clocks_do_not_race() {
    let asic = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/verify/silicon/ks_asic");
    let folder = Folder::new();
    std::os::unix::fs::symlink(asic, folder.path("asic")).unwrap();
    let bench = folder
        .run("testbench ks0678 -f asic/files.f --map asic/top.map --lower --seed 1 --cases 1");
    has(&bench.stdout, &["the design was lowered", "out/ks0678_tb.v && vvp"]);
    let compiled = Run::of(&mut folder.tool("iverilog", "-g2001 -o bench.vvp out/ks0678_tb.v"));
    assert_eq!(compiled.status, Some(0), "{compiled:#?}");
    has(&Run::of(&mut folder.tool("vvp", "bench.vvp")).stdout, &["PASSED"]);
}

#[test]
fn a_design_keeps_its_own_code_if_only_an_assertion_is_in_the_way() {
    let (folder, plain) = (Folder::new(), project_file("tests/verify/silicon/small/ok_pipe.v"));
    let check = "assert property (@(posedge cph) load |=> !$isunknown(por_n));\nendmodule";
    folder.write("checked.sv", edited(&plain, "endmodule", check));
    let result = under_icarus(&folder, "jbt6l77 --rtl checked.sv").passed();
    has(text(&result["lowering"]), &["its own code without its assertions", "checked.sv:27"]);
}

#[test]
fn a_pull_resistor_is_refused_since_a_netlist_would_lose_it() {
    let folder = Folder::styled(&["jbt6l77_modern.sv"]);
    let pulled = edited(
        &folder.read("jbt6l77_modern.sv"),
        "  assign out_en",
        "  pulldown (doi);\n  assign out_en",
    );
    folder.write("jbt6l77_modern.sv", pulled);
    under_icarus(&folder, MODERN).refused(&[
        "Icarus",
        "Nor can the design be lowered",
        "`pulldown`",
    ]);
}
