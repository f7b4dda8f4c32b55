//! A reset must work whatever levels the other pins have, in every simulator and in a proof.

use lcdcosim::{Case, Design, Legality, Lockstep, Role, Rtl, Scope, Stimulus, find_chip};
use serde_json::Value;

use crate::support::{Folder, Run, design, edited, has, project_file, text};

/// With the tests' RTL for `chip`, whose reset leaves a transfer under way while `condition` holds.
fn with_wrong_reset(chip: &str, condition: &str) -> Folder {
    let (right, wrong) = match chip {
        "ks0678" => ("count > 70) count <= #1 0;", "count > 70) count <= #1 WRONG;"),
        "t6l79" => ("      busy <= 0;\n      load_seen", "      busy <= WRONG;\n      load_seen"),
        "jbt6l77" => ("left <= 0;", "left <= 9 * WRONG;"),
        "mn838896" => ("binary} <= 0;", "binary} <= {WRONG, 5'b0};"),
        _ => ("groups = 60;\n      taken <= 0;", "groups = 60;\n      taken <= 8 * WRONG;"),
    };
    let wrong = wrong.replace("WRONG", &format!("(({condition}) != 0)"));
    let folder = Folder::with(chip);
    folder.write(&format!("{chip}.v"), edited(&design(chip), right, &wrong));
    folder
}

/// A JBT6L77 of that kind, with more `declarations`.
fn jbt6l77_with(declarations: &str, condition: &str) -> Folder {
    let folder = with_wrong_reset("jbt6l77", condition);
    let declared = format!("{declarations}\n  wire [6:0] place");
    folder.write("jbt6l77.v", edited(&folder.read("jbt6l77.v"), "wire [6:0] place", &declared));
    folder
}

fn run(folder: &Folder, arguments: &str) -> Run {
    folder.run(&format!("{arguments} --seed 1 --jobs 1 --json"))
}

#[track_caller]
fn solver_finds(folder: &Folder, rtl: &str) -> String {
    let found = run(folder, &format!("prove jbt6l77 {rtl} --cases 1 --time 10m")).failed();
    assert_eq!(found["origin"], "the solver");
    folder.read(text(&found["case"]))
}

#[test]
fn a_reset_that_is_wrong_with_a_strap_low_fails_in_every_way_of_running() {
    let folder = Folder::new();
    folder.write("driver.v", project_file("tests/verify/false-passes/reset_strap.v"));
    for command in ["verify", "verify --simulator icarus", "prove"] {
        let found = run(&folder, &format!("{command} jbt6l77 --rtl driver.v")).failed();
        assert_eq!((text(&found["port"]), &found["step"]), ("dio_o", &160.into()), "{command}");
        has(&found["hints"].to_string(), &["the reset works while every pin is at rest", "ud=0"]);
    }

    assert_eq!(folder.run("testbench jbt6l77 --seed 1 --cases 2").status, Some(0));
    let compiled = Run::of(&mut folder.tool("iverilog", "-o bench.vvp out/jbt6l77_tb.v driver.v"));
    assert_eq!(compiled.status, Some(0), "{compiled:#?}");
    has(&Run::of(&mut folder.tool("vvp", "bench.vvp")).stdout, &["FAILED: case "]);
}

/// No directed case has these levels, and they show in a row as on one chip.
#[test]
fn random_cases_find_a_reset_that_is_wrong_for_a_few_pins_together() {
    for (chip, condition) in [
        ("ks0678", "!shl && pol && !datpol1 && d[35] && !d[0]"),
        ("t6l79", "ud && !testp_n && dinv && !pol"),
        ("jbt6l77", "!ud && doi_i && !dio_i && d[7]"),
        ("mn838896", "mode1 && !mode2 && rsw && !ps"),
        ("tp6410", "bsel && shl && yd && !ca && doff_n"),
    ] {
        let folder = with_wrong_reset(chip, condition);
        for cascade in [1, 3] {
            let options = format!("--rtl {chip}.v --cascade {cascade} --cases 400");
            let found = run(&folder, &format!("verify {chip} {options}")).failed();
            assert!(found["steps"].as_u64() < Some(8), "{found}");
            assert!(!text(&found["origin"]).contains(".case"), "{found}");
        }
    }
}

#[test]
fn a_pin_has_its_level_from_time_zero() {
    let folder = jbt6l77_with("reg first_ud;\n  initial #1 first_ud = ud;", "!first_ud");
    for command in ["verify", "verify --simulator icarus"] {
        let found = run(&folder, &format!("{command} jbt6l77 --rtl jbt6l77.v --cases 1")).failed();
        has(&folder.read(text(&found["case"])), &["step ud=0\nstep por_n=0\nend"]);
    }
}

#[test]
fn the_solver_finds_the_one_word_for_which_a_reset_is_wrong() {
    let folder = with_wrong_reset("jbt6l77", "d == 18'h2b5c7");
    has(&solver_finds(&folder, "--rtl jbt6l77.v"), &["step d=0x2b5c7\nstep por_n=0\nend"]);

    // The same, with a reset that takes clocks.
    let synchronous = edited(&folder.read("jbt6l77.v"), " or negedge por_n", "");
    folder.write("jbt6l77.v", synchronous);
    folder.write("sync.map", "por_n = sync(por_n, 1)");
    has(&solver_finds(&folder, "--rtl jbt6l77.v --map sync.map"), &["d=0x2b5c7"]);
}

#[test]
fn a_reset_that_only_works_the_first_time_fails_under_legal() {
    let has_run = "reg has_run = 0;\n  always @(posedge cph) has_run <= 1;";
    let folder = jbt6l77_with(has_run, "has_run");
    let found = run(&folder, "verify jbt6l77 --rtl jbt6l77.v").failed();
    assert_eq!(found["broken_rules"], Value::Array(vec![]));
    assert_eq!(folder.read(text(&found["case"])).matches("por_n=0").count(), 2);

    let folder = jbt6l77_with(has_run, "has_run && d == 18'h2b5c7");
    let case = solver_finds(&folder, "--rtl jbt6l77.v");
    assert_eq!(case.matches("por_n=0").count(), 2, "{case}");
}

#[test]
fn under_legal_a_design_may_clear_its_data_in_reset() {
    let folder = Folder::with("jbt6l77");
    let clearing = edited(
        &design("jbt6l77"),
        "  always @(posedge cph) begin\n",
        "  always @(posedge cph or negedge por_n) if (!por_n) begin\n    line <= 0;\n    \
         dac_code <= 0;\n  end else begin\n",
    );
    folder.write("jbt6l77.v", clearing);
    let result = run(&folder, "verify jbt6l77 --rtl jbt6l77.v --cases 64").passed();
    let features = result["coverage"]["features"].as_array().unwrap();
    for (name, bins) in [("power-on pins", 84), ("power-on pairs", 12), ("power cycle", 2)] {
        let feature = features.iter().find(|feature| feature["name"] == name).unwrap();
        assert_eq!([&feature["bins"], &feature["hit"]], [bins, bins], "{feature}");
    }
    let proof = run(&folder, "prove jbt6l77 --rtl jbt6l77.v --cases 1 --time 10m").json();
    assert_eq!(proof["verdict"], "proved");
    has(&proof["assumptions"].to_string(), &["data need not outlast a later pulse"]);

    run(&folder, "verify jbt6l77 --rtl jbt6l77.v --stimulus all").failed();
    for (flag, status) in [("volatile=1", 0), ("", 1)] {
        let line = "clock dio_i=1\nclock x80 dio_i=0 d=0x3f\nclock x3 load=1\nstep cph=0 load=0";
        let pulse = "step por_n=0\nstep por_n=1";
        let case = format!("lcdcosim-case 1\nchip jbt6l77\n{pulse}\n{line} {flag}\n{pulse}\nend");
        folder.write("twice.case", case);
        assert_eq!(folder.run("replay twice.case --rtl jbt6l77.v").status, Some(status), "{flag}");
    }
}

#[test]
fn the_library_ends_a_case_where_a_design_without_a_reset_would_lose_power() {
    let (chip, folder) = (find_chip("jbt6l77").unwrap(), Folder::new());
    folder.write("fault.vh", project_file("tests/verify/rtl/fault.vh"));
    folder.write("tied.map", "por_n = 1");
    let initialised =
        "wire por_n = 1;\n  initial {left, load_before, just_ended} = 0;\n  wire [6:0] place";
    let source = edited(&design("jbt6l77"), "input wire por_n, ", "input wire ");
    folder.write("jbt6l77.v", edited(&source, "wire [6:0] place", initialised));
    let mut rtl = Rtl::default();
    rtl.add_source(folder.path("jbt6l77.v")).unwrap();
    rtl.set_port_map(folder.path("tied.map")).unwrap();
    let mut lockstep = Lockstep::new(&Design::build(chip, &rtl).unwrap(), 1).unwrap();

    let (power, mut cut_short) = (chip.mask(Role::Power), 0);
    for case in Case::generate(chip, Scope::new(Legality::Legal), 1).take(21) {
        let before_pulse = case.steps.iter().take_while(|step| step.any(power)).count();
        let all = (case.steps.len() - before_pulse) as u64;
        let tally = lockstep.run(&Stimulus::from(case.steps), case.register_seed).unwrap();
        cut_short += u32::from(tally.steps < all);
    }
    assert!((1..21).contains(&cut_short), "{cut_short}");
}
