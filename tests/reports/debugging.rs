//! From a failure to its cause: inner signals, the save file, the table and the notes.

use serde_json::Value;

use crate::support::{Bench, DRIVER};

/// A row of two in which only the second chip stores the code 2d.
const ROW_CASE: &str = r#"lcdcosim-case 3
description
format = 1
name = "sd12"
extends = "jbt6l77"
outputs = 12
end
cascade 2
step por_n=0
step por_n=1
clock dio_i=1
clock x4 dio_i=0
clock d=0x2d
end
"#;

fn with_wrong_code() -> Bench {
    let bench = Bench::with_small_driver();
    bench.write("codes.hex", bench.text("codes.hex").replace("2d", "2c"));
    bench
}

fn failure(bench: &Bench, arguments: &str) -> Value {
    let mut command = bench.command(&format!("{arguments} --json"));
    let output = command.env_remove("LCDCOSIM_NO_INNER_SIGNALS").output().unwrap();
    assert_eq!(output.status.code(), Some(1), "{output:?}");
    serde_json::from_slice::<Value>(&output.stdout).unwrap()["failure"].take()
}

/// The time and the bits of the last change of a signal under the chip's scope.
fn last_change(bench: &Bench, failure: &Value, path: &str) -> (u64, String) {
    let mut wave = wellen::simple::read(bench.path(failure["waveform"].as_str().unwrap())).unwrap();
    let hierarchy = wave.hierarchy();
    let mut variables = hierarchy.all_vars().map(|variable| &hierarchy[variable]);
    let variable = variables.find(|it| it.full_name(hierarchy) == format!("sd12.{path}"));
    let signal = variable.unwrap_or_else(|| panic!("there is no {path}")).signal_ref();
    drop(variables);
    wave.load_signals(&[signal]);
    let (index, value) = wave.get_signal(signal).unwrap().iter_changes().last().unwrap();
    (wave.time_table()[index as usize], value.to_bit_string().unwrap())
}

#[test]
fn the_waveform_has_the_inner_signals_of_the_chip_at_fault_on_the_models_time_axis() {
    let bench = with_wrong_code();
    // The design's own dump must neither take the place of ours nor land in the user's folder.
    let own_dump = "initial begin $dumpfile(\"own.vcd\"); $dumpvars; end\nendmodule";
    bench.write("small_driver.sv", bench.text("small_driver.sv").replace("endmodule", own_dump));
    let verify = failure(&bench, &format!("verify {DRIVER} --seed 1 --cases 9"));
    assert!(bench.text(verify["waveform"].as_str().unwrap()).contains(" load_before $end"));

    bench.write("row.case", ROW_CASE);
    let replay = "replay row.case --rtl small_driver.sv --map small.map";
    let in_row = ["verilator", "icarus"].map(|simulator| {
        let failure = failure(&bench, &format!("{replay} --simulator {simulator}"));
        assert_eq!(failure["position"], 1);
        assert_eq!(failure["inner_signals"], "inner signals are under `design`");
        let time = 10 * failure["step"].as_u64().unwrap();
        assert_eq!(last_change(&bench, &failure, "failure.fault"), (time, "1".into()));
        assert_eq!(last_change(&bench, &failure, "design.small_driver.left"), (time, "011".into()));
        let sample = last_change(&bench, &failure, "design.small_driver.g_group[0].sample");
        assert_eq!(sample, (time, "000000000000101100".into()));
        failure
    });
    assert!(!bench.path("own.vcd").exists());

    let save_file = bench.text(in_row[0]["save_file"].as_str().unwrap());
    let marker = format!("\n*-6.0 {}0 ", in_row[0]["step"]);
    for part in [&marker, "-sample_q SA1\n@22\nsd12.failure.expected[5:0]\n", "sd12.inputs.cph\n"] {
        assert!(save_file.contains(part), "no `{part}` in: {save_file}");
    }
    let text = bench.run(1, &format!("{replay} --simulator icarus")).stdout;
    let table = &text[text.find("  before step").unwrap()..text.find("  case:").unwrap()];
    insta::assert_snapshot!(table);
}

#[test]
fn a_design_that_needs_its_delays_is_sent_to_icarus_and_a_usual_latch_gets_no_note() {
    let bench = Bench::with_small_driver();
    let one_shot = "wire late;
        assign #2 late = load;
        logic on;
        always_latch if (!load || !late) on <= load;
        assign out_en = {12{on}};";
    bench.write(
        "small_driver.sv",
        bench.text("small_driver.sv").replace("assign out_en = {12{load}};", one_shot),
    );
    let run = bench.run(1, &format!("verify {DRIVER} --cases 0"));
    let hint =
        "and this case passes under Icarus, which keeps them. If the design needs its delays";
    assert!(run.stdout.contains(hint), "{}", run.stdout);
    assert_eq!(run.stderr.matches("note:").count(), 1, "{}", run.stderr);
}

#[test]
fn a_sequence_that_verilator_cannot_read_and_a_misplaced_wildcard_say_how_to_go_on() {
    let bench = Bench::with_small_driver();
    bench.write("small.map", "sample_q = codes[*]\n");
    let run = bench.run(2, &format!("verify {DRIVER}"));
    assert!(run.stderr.contains("small.map:1: `codes` is no generate loop"), "{}", run.stderr);

    let sequence = "assert property (@(posedge cph) dio_i |-> ##4 carry);\nendmodule";
    bench.write("small_driver.sv", bench.text("small_driver.sv").replace("endmodule", sequence));
    assert!(bench.run(2, &format!("verify {DRIVER}")).stderr.contains("`ifndef VERILATOR"));
}

#[test]
fn icarus_opens_the_vectors_in_a_folder_whose_name_is_not_ascii() {
    let bench = Bench::with_small_driver();
    bench.run(0, &format!("verify {DRIVER} --cases 0"));
    let run = bench.run(0, &format!("testbench {DRIVER} --cases 1 --out prüf"));
    let command = run.stdout.split_once("run:").unwrap().1.replace("SOURCES", "small_driver.sv");
    let mut shell = std::process::Command::new("sh");
    let output = shell.args(["-c", &command]).current_dir(bench.path("")).output().unwrap();
    assert!(String::from_utf8_lossy(&output.stdout).contains("PASSED"), "{output:?}");
}
