//! Naming a user's sources: files, folders and file lists, and the tools that read them.

use lcdcosim::Rtl;

use crate::support::{Folder, Run, design, edited, project_file, saved_forms};

const LIST: &str = "\
// The driver
+incdir+inc /* headers
  */ +define+BLIND+WIDTH=18
-F sub/more.f  # relative to itself
my src/tôp.v
";

/// A design in several files, whose includes only the list's options can find.
fn project() -> Folder {
    let folder = Folder::new();
    folder.write("inc/fault.vh", project_file("tests/verify/rtl/fault.vh"));
    folder.write("inc/my width.vh", "\u{feff}`define LAST (`WIDTH - 1)\r\n");
    folder.write("sub/more.f", "z_sizes.sv\nspare.sv\n");
    folder.write("sub/z_sizes.sv", "package sizes; localparam int Groups = 80; endpackage\n");
    folder.write("sub/spare.sv", "module spare; import sizes::*; endmodule\n");
    let top = edited(&design("jbt6l77"), "left <= #1 80", "left <= #1 sizes::Groups");
    let top = edited(&top, "[17:0] d", "[`LAST:0] d").replace("module jbt6l77", "module driver");
    folder.write(
        "my src/tôp.v",
        format!("\u{feff}`include \"../inc/my width.vh\"\n{top}").replace('\n', "\r\n"),
    );
    folder.write("all.f", LIST);
    folder
}

#[test]
fn a_file_list_reads_alike_however_it_was_saved() {
    let folder = project();
    for form in saved_forms(LIST) {
        folder.write("all.f", form);
        let result = folder.verify("jbt6l77 -f all.f --top driver").passed();
        assert_eq!(result["not_compared"], serde_json::json!(["shift_q", "sample_q", "latch_q"]));
        assert_eq!(result["stimulus"], "legal");
    }
    folder.verify("jbt6l77 -f all.f").refused(&["driver", "spare", "--top"]);
    folder.verify("jbt6l77 -f all.f --top drover").refused(&["drover", "not found"]);
}

#[test]
fn a_folder_is_read_with_its_packages_first_and_without_hidden_files() {
    let folder = project();
    folder.write("sub/._spare.sv", [0, 5, 22, 7]);
    folder.verify("jbt6l77 --rtl . -I inc -D WIDTH=18 --top driver").passed();
    folder.verify("jbt6l77 --rtl inc").refused(&["inc holds no .sv or .v file"]);
}

#[test]
fn a_slip_in_a_file_list_is_named_with_its_line() {
    let folder = project();
    for (list, words) in [
        ("\nlost.v", &["bad.f:2:", "lost.v"][..]),
        ("+incdir+lost", &["bad.f:1:", "lost"]),
        ("-f bad.f", &["bad.f:1:", "includes itself"]),
        ("-f", &["bad.f:1:", "needs a value"]),
        ("--trace", &["bad.f:1:", "`--trace` is not supported"]),
        ("$LCDCOSIM_UNSET/a.v", &["bad.f:1:", "LCDCOSIM_UNSET"]),
        ("\"sub/spare.sv", &["bad.f:1:", "quote"]),
        ("/* cut", &["bad.f:1:", "not closed"]),
        ("// nothing", &["no source file"]),
        ("\0\0\0\0\0", &["bad.f", "not a text file"]),
    ] {
        folder.write("bad.f", list);
        folder.verify("jbt6l77 -f bad.f").refused(words);
    }
    folder.write("spare.sv", "// Not the one beside the list.");
    folder.verify("jbt6l77 -f sub/more.f").refused(&["sub/more.f:2:", "the two differ"]);
}

#[test]
fn a_file_list_takes_variables_quotes_and_windows_paths() {
    let folder = project();
    folder.write(
        "odd.f",
        "\"${CARGO_MANIFEST_DIR}/rtl/ks0678.sv\" \\\nsub\\spare.sv -GW=3 -v sub/z_sizes.sv",
    );
    let mut rtl = Rtl::default();
    rtl.add_file_list(folder.path("odd.f")).unwrap();
    let bundled = concat!(env!("CARGO_MANIFEST_DIR"), "/rtl/ks0678.sv");
    assert_eq!(rtl.files, [bundled.into(), folder.path("sub/spare.sv")]);
    assert_eq!(
        (rtl.parameters, rtl.library_files),
        (vec!["W=3".into()], vec![folder.path("sub/z_sizes.sv")])
    );
}

#[test]
fn plain_verilog_may_use_systemverilog_keywords_as_names() {
    let folder = Folder::with("jbt6l77");
    folder.write("old style.v", edited(&design("jbt6l77"), "place", "bit"));
    folder.verify("jbt6l77 --rtl 'old style.v'").passed();
}

#[test]
fn a_syntax_error_is_shown_with_its_file_and_line() {
    let folder = Folder::with("jbt6l77");
    folder.write("my src/bäd one.sv", "module jbt6l77;\n  logic a;\n  assign a = ;\nendmodule\n");
    let run = folder.verify("jbt6l77 --rtl 'my src/bäd one.sv'");
    run.refused(&["my src/bäd one.sv:3:", "syntax error"]);
    assert_eq!(run.stdout, "");
    folder.verify("jbt6l77 --rtl lost.v").refused(&["cannot read lost.v"]);
    folder.verify("all --rtl jbt6l77.v").refused(&["name the chip"]);
}

#[test]
fn a_missing_tool_is_named_with_the_way_to_get_it() {
    let folder = Folder::new();
    let without = |variable| {
        Run::of(folder.command("verify ks0678").env_remove("VERILATOR").env(variable, "/nowhere"))
    };
    without("PATH").refused(&["`verilator` was not found", "apt-get install verilator"]);
    without("VERILATOR").refused(&["`/nowhere` was not found", "VERILATOR"]);
    without("CXX").refused(&["apt-get install g++"]);
}
