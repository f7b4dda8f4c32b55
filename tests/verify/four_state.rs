//! `--simulator icarus`, and the bench that `testbench` writes.

use crate::support::{Folder, Run, edited, has, text};

const HABITS: &str = "jbt6l77 --rtl jbt6l77_habits.v --simulator icarus";

fn verify(folder: &Folder, arguments: &str) -> Run {
    folder.run(&format!("verify {arguments} --seed 1 --cases 1 --jobs 1 --json"))
}

/// Compiles `sources` as Verilog-2001, unless they choose otherwise, and runs them.
fn simulate(folder: &Folder, sources: &str, arguments: &str) -> Run {
    let compiled = Run::of(&mut folder.tool("iverilog", &format!("-g2001 -o bench.vvp {sources}")));
    assert_eq!(compiled.status, Some(0), "{compiled:#?}");
    Run::of(&mut folder.tool("vvp", &format!("bench.vvp {arguments}")))
}

#[test]
fn every_bundled_chip_passes_and_the_report_says_how_far_it_went() {
    let run = Folder::new().run("verify all --simulator icarus --seed 1 --cases 1");
    assert_eq!(run.status, Some(0), "{run:#?}");
    assert_eq!(run.stdout.matches("each random case ends after 20,000 steps").count(), 5);
}

#[test]
fn x_and_z_fail_with_a_case_that_replays() {
    let folder = Folder::styled(&["jbt6l77_habits.v"]);
    folder.plant("floating_carry");
    let failure = verify(&folder, &format!("{HABITS} --cascade 2")).failed();
    assert_eq!((text(&failure["port"]), text(&failure["actual"])), ("doi_o", "z"));

    folder.plant("unknown_bit");
    let failure = verify(&folder, HABITS).failed();
    has(text(&failure["message"]), &["dac_code differs at SB2", "actual 0000x0"]);
    has(text(&failure["replay"]), &["--simulator icarus"]);
    has(&folder.read(text(&failure["waveform"])), &["b0000x0 "]);
    let replay = format!(
        "replay {} --rtl jbt6l77_habits.v --simulator icarus --json",
        text(&failure["case"])
    );
    assert_eq!(folder.run(&replay).failed()["step"], failure["step"]);
    folder.plant("none");
    assert_eq!(folder.run(&replay).passed()["simulator"], "icarus");
}

#[test]
fn a_design_that_complains_ends_or_hangs_fails_at_its_step() {
    let folder = Folder::styled(&["jbt6l77_habits.v"]);
    for (fault, words) in
        [("complains", "jbt6l77_habits.v:30"), ("finishes", "$finish"), ("spins", "timeout")]
    {
        folder.plant(fault);
        let failure = verify(&folder, &format!("{HABITS} --timeout 3s")).failed();
        has(text(&failure["message"]), &[words]);
        assert!(fault == "spins" || failure["step"] == 10, "{failure}");
    }
    folder.is_left_by_every_process();
}

#[test]
fn a_udp_that_verilator_refuses_is_sent_to_icarus_with_its_map() {
    let folder = Folder::styled(&["jbt6l77_habits.v"]);
    let udp = "primitive flop (q, d, ck);\n  output q; reg q; input d, ck;\n  \
        table 0 r : ? : 0; 1 r : ? : 1; ? n : ? : -; * ? : ? : -; endtable\nendprimitive\n";
    let mut source = edited(&folder.read("jbt6l77_habits.v"), "load && !seen", "load && !was");
    source = edited(
        &source,
        "  integer i;",
        "  integer i;\n  wire was;\n  flop #3 u_was (was, load, cph);",
    );
    folder.write("cells.v", udp);
    folder.write("driver.v", edited(&source, "module jbt6l77", "module driver"));
    folder.write("my.map", "sample_q = line");
    let design = "jbt6l77 --rtl cells.v --rtl driver.v --map my.map";
    verify(&folder, design).refused(&["Verilator", "--simulator icarus"]);
    let result = verify(&folder, &format!("{design} --simulator icarus")).passed();
    assert_eq!(result["not_compared"], serde_json::json!(["shift_q", "latch_q"]));

    folder.write("cells.v", "primitive;");
    verify(&folder, &format!("{design} --simulator icarus"))
        .refused(&["Icarus refused", "cells.v:1"]);
}

#[test]
fn voltages_and_inouts_are_judged_under_icarus_too() {
    let folder = Folder::styled(&["tp6410_chip.sv", "tp6410_chip.map"]);
    folder.write("core.v", crate::support::design("tp6410"));
    let design = "tp6410 --rtl tp6410_chip.sv --rtl core.v --top tp6410_chip --map tp6410_chip.map";
    let run = folder.run(&format!("testbench {design} --seed 1 --cases 1"));
    assert_eq!(run.status, Some(0), "{run:#?}");
    for (fault, words) in [
        ("none", "PASSED"),
        ("middle_worked_out", "volts differs at X"),
        ("open_drain_enable", "_o differs: expected 1, actual z"),
    ] {
        folder.plant(fault);
        has(
            &simulate(&folder, "-g2012 out/tp6410_tb.v tp6410_chip.sv core.v", "").stdout,
            &[words],
        );
    }
}

#[test]
fn the_bench_is_plain_verilog_and_passes_only_on_its_whole_vector_file() {
    let folder = Folder::with("jbt6l77");
    let run = folder.run("testbench jbt6l77 --seed 1 --cases 1 --out 'my \"bench\"'");
    has(&run.stdout, &["1 case(s)", "from seed 1", "iverilog"]);
    folder.write("bench.v", folder.read("my \"bench\"/jbt6l77_tb.v"));
    let run = simulate(&folder, "bench.v jbt6l77.v", "");
    assert_eq!((run.status, run.stdout.starts_with("PASSED: ")), (Some(0), true), "{run:#?}");

    let vectors = folder.read("my \"bench\"/jbt6l77.vectors");
    let lines: Vec<_> = vectors.lines().collect();
    for (damaged, words) in [
        (lines[..200].join("\n"), "cut short"),
        ([&lines[..200], &lines[lines.len() - 1..]].concat().join("\n"), "lost steps"),
        (lines[1..].join("\n"), "not written for this bench"),
        (String::new(), "cut short"),
    ] {
        folder.write("damaged", damaged);
        let run = simulate(&folder, "bench.v jbt6l77.v", "+vectors=damaged");
        assert_eq!(run.status, Some(1), "{run:#?}");
        has(&run.stdout, &["FAILED", words]);
    }
    folder.write("empty/jbt6l77.v", folder.run("chips jbt6l77 --skeleton").stdout);
    let lint = Run::of(
        &mut folder.tool("verilator", "--lint-only -Wall --timing bench.v empty/jbt6l77.v"),
    );
    assert_eq!(lint.status, Some(0), "{lint:#?}");
}

#[test]
fn a_bench_from_case_files_names_the_case_the_chip_and_the_channel() {
    let folder = Folder::with("jbt6l77");
    let opening = "lcdcosim-case 2\nchip jbt6l77\n";
    let line = "step ud=0\nstep por_n=0\nstep por_n=1\nclock doi_i=1\nclock x160 doi_i=0 d=0x03fc1\nclock x3 load=1\nend\n";
    folder.write("row.case", format!("{opening}cascade 2\n{line}"));
    folder.write("idle.case", format!("{opening}step por_n=0\nstep por_n=1\nend\n"));
    has(
        &folder.run("testbench jbt6l77 idle.case row.case --rtl jbt6l77.v -D BLIND").stdout,
        &["2 case(s)"],
    );
    let sources = "-DBLIND out/jbt6l77_tb.v jbt6l77.v";
    has(&simulate(&folder, sources, "").stdout, &["PASSED: 662 steps"]);
    folder.plant("mirrored_ports");
    let expected =
        "FAILED: case 2, chip 1, step 327: dac_code differs at SA1: expected 000001, actual 000011";
    has(&simulate(&folder, sources, "").stdout, &[expected]);

    folder.run("testbench t6l79 row.case").refused(&["row.case is a case for jbt6l77"]);
    folder.write("tied.map", "por_n = 1");
    folder.run("testbench jbt6l77 row.case --map tied.map").refused(&["only one case of one chip"]);
    folder.write("unpowered.case", format!("{opening}clock x3\nend\n"));
    folder.run("testbench jbt6l77 unpowered.case").refused(&["por_n"]);
}

#[test]
#[ignore = "its builds are slow; `make test-sweeps` runs it"]
fn each_skeleton_has_the_right_ports_and_no_logic() {
    let folder = Folder::new();
    for chip in lcdcosim::CHIPS.iter().map(|chip| chip.name) {
        let skeleton = folder.run(&format!("chips {chip} --skeleton")).stdout;
        folder.write("empty.v", skeleton.replace(" // output", "    output"));
        let run = verify(&folder, &format!("{chip} --rtl empty.v --simulator icarus"));
        assert_eq!(
            (text(&run.failed()["actual"]), &run.json()["not_compared"]),
            ("z", &serde_json::json!([]))
        );
    }
}
