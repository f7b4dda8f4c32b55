//! What Verilator would simulate wrongly is refused, and the bridge adds no error of its own.

use lcdcosim::{Design, Fault, Lockstep, Rtl, find_chip};

use crate::support::{Folder, Run, design, edited, has};

/// A JBT6L77 with room for a statement in its reset branch, and for more items.
const DRIVER: &str = "\
module jbt6l77 (input por_n, cph, load, ud, testb, dio_i, doi_i, input [17:0] d,
  output dio_o, dio_oe, doi_o, doi_oe, output reg [1439:0] dac_code, output [239:0] out_en);
  reg [6:0] n; reg seen; reg [1439:0] s;
  wire [6:0] g = ud ? n - 1 : 80 - n;
  always @(posedge cph or negedge por_n)
    if (!por_n) begin n <= 0; seen <= 0; end
    else begin
      seen <= load;
      if (load && !seen) dac_code <= s;
      if (n != 0) begin s[18*g+:18] <= d; n <= n == 80 ? 0 : n + 1; end
      else if (ud ? dio_i : doi_i) n <= 1;
    end
  assign dio_o = n == 80, doi_o = n == 80, dio_oe = !ud, doi_oe = ud, out_en = {240{load}};
endmodule
";

/// `make test-verilator-new` sets this, and that Verilator keeps blocking writes.
fn keeps_blocking_writes() -> bool {
    std::env::var_os("EXPECTED_VERILATOR").is_some()
}

#[test]
fn a_blocking_write_is_kept_or_the_design_refused_even_with_the_warning_hidden() {
    let folder = Folder::new();
    let faulty = edited(DRIVER, "n <= 1;", "n <= 1; else if (load) n = 1;");
    folder.write("faulty.v", &faulty);
    folder.write("hidden.v", format!("/* verilator lint_off blkandnblk */ {faulty}"));
    folder.write("quiet.vlt", "`verilator_config\nlint_off -rule BLKANDNBLK\n");
    folder.write("correct.v", edited(DRIVER, "n <= 0;", "n = 0;"));
    for (sources, place) in [
        ("hidden.v", "hidden.v:11: `n`"),
        ("correct.v", "correct.v:6: `n`"),
        ("faulty.v", "faulty.v:11: `n`"),
        ("quiet.vlt --rtl faulty.v", "faulty.v:11: `n`"),
    ] {
        let run = folder.verify(&format!("jbt6l77 --rtl {sources}"));
        if !keeps_blocking_writes() {
            run.refused(&[place, "lose a write", "Write it with `<=`", "5.048"]);
        } else if sources == "correct.v" {
            run.passed();
            break;
        } else {
            run.failed();
        }
    }
}

#[test]
fn harmless_mixed_assignments_and_events_pass() {
    let items = "
  reg [2:0] history;  // bits that are driven apart
  always @* history[0] = load;
  always @(posedge cph) history[2:1] <= history[1:0];
  reg [5:0] memory [0:1];
  always @(posedge cph) if (load) memory[0] = 1; else memory[0] <= d[5:0];
  always @(negedge cph) if (history == 3'b111 && memory[0] != 1 && seen) $display(\"odd\");
  event loaded;  // `triggered` must fall again by the next step
  always @(posedge load) -> loaded;
  always @(posedge cph) if (por_n && loaded.triggered) $error(\"load and clock together\");
endmodule";
    let mut text = edited(DRIVER, "endmodule", items);
    for (from, to) in [
        ("reg seen;", "reg seen; reg [6:0] scratch;"),
        ("n <= 0;", "n <= 0; scratch <= 0;"),
        ("n <= n == 80 ? 0 : n + 1;", "scratch = n + 1; n <= scratch == 81 ? 0 : scratch;"),
    ] {
        text = edited(&text, from, to);
    }
    let folder = Folder::new();
    folder.write("mixed.sv", text);
    folder.verify("jbt6l77 --rtl mixed.sv").passed();
}

#[test]
fn a_design_that_refuses_its_own_parameters_is_not_run() {
    let folder = Folder::new();
    let check = "if (1) begin : g $error(\"too wide\"); end endmodule";
    folder.write("checked.sv", edited(DRIVER, "endmodule", check));
    folder.verify("jbt6l77 --rtl checked.sv").refused(&["checked.sv:14:", "too wide"]);
}

#[test]
fn ignored_delays_get_one_note() {
    let folder = Folder::with("jbt6l77");
    assert!(design("jbt6l77").matches("#1").count() > 1);
    let run = folder.verify("jbt6l77 --rtl jbt6l77.v");
    assert_eq!(run.stderr.matches("ignores delays, as at jbt6l77.v:").count(), 1, "{run:#?}");
}

/// Runs itself again under valgrind, which does not follow it into Verilator or the compiler.
#[test]
fn a_device_outlives_another_under_valgrind() {
    const NAME: &str = "faithful::a_device_outlives_another_under_valgrind";
    let Some(source) = std::env::var_os("SOURCE_UNDER_VALGRIND") else {
        let folder = Folder::new();
        let stop = "always @(posedge load) if (por_n) $error(\"loaded\"); endmodule";
        folder.write("stop.sv", edited(DRIVER, "endmodule", stop));
        let mut command = folder.tool("timeout", "600 valgrind --quiet --error-exitcode=9");
        command.arg(std::env::current_exe().unwrap()).args(["--exact", NAME]);
        let run = Run::of(command.env("SOURCE_UNDER_VALGRIND", "stop.sv"));
        assert_eq!(run.status, Some(0), "{run:#?}");
        return has(&run.stdout, &["1 passed"]);
    };
    let chip = find_chip("jbt6l77").unwrap();
    let mut rtl = Rtl::default();
    rtl.files.push(source.into());
    let design = Design::build(chip, &rtl).unwrap();
    let [mut kept, mut dropped] = [(); 2].map(|()| Lockstep::new(&design, 1).unwrap());
    let levels = |changes| chip.change(chip.rest(), changes).unwrap();
    for row in [&mut kept, &mut dropped] {
        row.step(levels(&[("por_n", 0)])).unwrap();
        row.step(levels(&[])).unwrap();
    }
    drop(dropped);
    let fault = kept.step(levels(&[("load", 1)])).unwrap_err();
    assert!(matches!(&fault, Fault::Stopped(message) if message.contains("loaded")), "{fault}");
}
