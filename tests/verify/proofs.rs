//! `prove`: right designs are proved, rare faults give cases, and doubts are never proofs.

use serde_json::{Value, json};

use crate::support::{Folder, Run, design, edited, has, project_file, text};

impl Folder {
    pub fn prove(&self, arguments: &str) -> Run {
        self.run(&format!("prove {arguments} --cases 1 --jobs 1 --json"))
    }

    /// With the tests' RTL for `chip`, in which each of `edits` has been made.
    fn with_edited(chip: &str, edits: &[(&str, &str)]) -> Self {
        let folder = Self::with(chip);
        let source =
            edits.iter().fold(design(chip), |source, (from, to)| edited(&source, from, to));
        folder.write(&format!("{chip}.v"), source);
        folder
    }
}

impl Run {
    #[track_caller]
    pub fn concluded(&self, verdict: &str, status: i32) -> Value {
        let json = self.json();
        assert_eq!((text(&json["verdict"]), self.status), (verdict, Some(status)), "{self:#?}");
        assert_eq!(json["passed"], status == 0);
        json
    }
}

#[test]
fn a_flat_design_is_proved_with_its_assumptions_and_goes_into_the_reports() {
    let folder = Folder::with("ks0678");
    let proof = folder.prove("ks0678 --rtl ks0678.v").concluded("proved", 0);
    assert_eq!(
        (proof["proved_ports"].as_array().unwrap().len(), &proof["open_ports"]),
        (10, &json!([]))
    );
    has(&proof["assumptions"].to_string(), &["start-while-busy", "no file `fault`", "idle, lines"]);
    let report: Value = serde_json::from_str(&folder.read("out/report.json")).unwrap();
    assert_eq!(
        (&report["passed"], &report["chips"][0]["proof"]["verdict"]),
        (&json!(true), &json!("proved"))
    );
    has(&folder.read("out/junit.xml"), &["name=\"proof\"", "proved against the golden model"]);
    has(&folder.read("out/report.html"), &["Proof against the golden model"]);
}

#[test]
#[ignore = "takes a minute; `make test-sweeps` runs it"]
fn designs_without_observation_ports_are_proved() {
    for chip in ["t6l79", "mn838896", "tp6410"] {
        let proof = Folder::with(chip).prove(&format!("{chip} --rtl {chip}.v -D BLIND --time 20m"));
        assert_eq!(
            proof.concluded("proved", 0)["not_compared"],
            json!(["shift_q", "sample_q", "latch_q"])
        );
    }
}

#[test]
fn a_design_that_clears_its_counter_by_a_handshake_is_proved() {
    let folder = Folder::new();
    folder.write("mine.v", project_file("tests/verify/rtl/numbered/ks0678.v"));
    folder.prove("ks0678 --rtl mine.v").concluded("proved", 0);
    let found = folder.prove("ks0678 --rtl mine.v -D BUG=6").concluded("failed", 1);
    assert_eq!(found["failure"]["channel"], "Y73");
}

/// The design goes wrong once the bus has carried one sequence of 72 bits.
fn finds_a_sequence(chip: &str, clock: &str, bus_bits: usize, (from, to): (&str, &str)) {
    let history = 72 - bus_bits;
    let trap = format!(
        "`include \"fault.vh\"\n  reg [{}:0] past;\n  always @({clock}) past <= {{past, d}};\n  \
         wire rare = {{past, d}} == 72'h9e_3779b97f_4a7c15f3;",
        history - 1
    );
    let folder = Folder::with_edited(chip, &[("`include \"fault.vh\"", &trap), (from, to)]);
    let rtl = format!("--rtl {chip}.v -D BLIND");
    let found =
        folder.prove(&format!("{chip} {rtl} --time 20m")).concluded("failed", 1)["failure"].clone();
    assert_eq!((text(&found["origin"]), text(&found["port"])), ("the solver", "dac_code"));
    assert!(folder.path(text(&found["waveform"])).exists());
    let replayed = folder.run(&format!("replay {} {rtl} --json", text(&found["case"]))).failed();
    assert_eq!((&replayed["step"], &replayed["channel"]), (&found["step"], &found["channel"]));
}

#[test]
#[ignore = "takes a minute; `make test-soundness` runs it"]
fn a_fault_on_72_bits_gives_a_case_for_a_load_on_its_own_edge_and_a_clocked_one() {
    finds_a_sequence("ks0678", "posedge clk2", 36, ("all_ones_word && &d", "rare && group == 50"));
    finds_a_sequence("jbt6l77", "posedge cph", 18, ("d[17:12]} : d;", "d[17:12]} : d ^ rare;"));
}

#[test]
#[ignore = "takes a minute; `make test-sweeps` runs it"]
fn the_other_tft_drivers_get_a_case_for_a_fault_on_72_bits() {
    finds_a_sequence("t6l79", "posedge cph", 36, ("<= #1 word;", "<= #1 word ^ rare;"));
    finds_a_sequence("mn838896", "posedge fy", 18, ("<= #2 word;", "<= #2 word ^ rare;"));
}

#[test]
#[ignore = "takes a minute; `make test-soundness` runs it"]
fn a_fault_on_72_bits_gives_a_case_through_the_frame_memory() {
    finds_a_sequence(
        "tp6410",
        "negedge xscl",
        8,
        ("bits = bsel ? d :", "bits = bsel ? d ^ rare :"),
    );
}

/// A JBT6L77 in which `lines` may give `word` another value than `d`.
fn jbt6l77_with(lines: &str) -> Folder {
    let word = format!(
        "reg [17:0] word;\n  always @* begin\n    word = d;\n{lines}\n  end\n  wire [6:0] place"
    );
    Folder::with_edited(
        "jbt6l77",
        &[("wire [6:0] place", &word), ("d[17:12]} : d;", "d[17:12]} : word;")],
    )
}

#[test]
fn a_fault_that_is_hidden_from_synthesis_is_found() {
    let folder = jbt6l77_with(
        "`ifndef SYNTHESIS\n// synopsys translate_off\n\
         if (d == 18'h2b5c7 && left == 9) begin $display(\"rare\"); word = 0; end\n\
         assert (left <= 80) else $error(\"left is %d\", left);\n// synopsys translate_on\n`endif",
    );
    folder.prove("jbt6l77 --rtl jbt6l77.v").concluded("failed", 1);
    has(&folder.read("out/junit.xml"), &["<failure", "sample_q differs"]);
}

#[test]
fn a_fault_that_only_synthesis_sees_is_neither_proved_nor_a_failure() {
    let folder = jbt6l77_with("`ifdef SYNTHESIS\nif (d == 18'h2b5c7) word = 0;\n`endif");
    let proof = folder.prove("jbt6l77 --rtl jbt6l77.v --time 1m").concluded("undecided", 2);
    has(text(&proof["reason"]), &["with SYNTHESIS defined", "counterexample"]);
    assert_eq!((proof.get("failure"), &proof["proved_ports"]), (None, &json!([])));
    has(&folder.read("out/report.html"), &["incomplete"]);
}

#[test]
fn what_cannot_be_modelled_is_undecided_with_the_reason() {
    let folder = Folder::with("jbt6l77");
    folder.plant("none");
    let proof = folder.prove("jbt6l77 --rtl jbt6l77.v --time 20s").concluded("undecided", 2);
    has(text(&proof["reason"]), &["reads the file `fault`"]);
}

#[test]
fn a_fault_behind_a_long_counter_leaves_its_ports_open_and_names_the_counter() {
    let counter =
        "reg [47:0] age = 0;\n  always @(posedge cph) age <= age + 1;\n  wire [6:0] place";
    let edits = [("wire [6:0] place", counter), ("!testb_blanks)", "!testb_blanks) && !age[47]")];
    let folder = Folder::with_edited("jbt6l77", &edits);
    let proof = folder.prove("jbt6l77 --rtl jbt6l77.v --time 12s").concluded("undecided", 2);
    // How much else is proved in that time depends on the machine.
    has(&proof["open_ports"].to_string(), &["out_en"]);
    has(&proof["registers"].to_string(), &["age"]);
    has(&proof["proved_ports"].to_string(), &["dio_oe"]);
    assert!(proof["depth"].is_u64());
}
