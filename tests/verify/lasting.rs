//! Faults that need something to last, in designs with no observation ports, and the horizon.

use std::ops::RangeInclusive;

use lcdcosim::{Case, Role};
use serde_json::Value;

use crate::support::{Folder, edited, has, project_file, text};

/// The faults of each design in rtl/numbered/.
const NUMBERED: [(&str, RangeInclusive<u32>); 5] = [
    ("ks0678", 1..=17),
    ("t6l79", 1..=5),
    ("jbt6l77", 1..=4),
    ("mn838896", 1..=5),
    ("tp6410", 1..=6),
];
/// One colour at one pixel, which only a proof is sure to find.
const LEFT_TO_CHANCE: (&str, u32) = ("ks0678", 6);
const MOST_LINES: usize = 60;

/// With `CHIP.v`, which reads its fault's number from a file so that one build serves them all.
fn numbered(chip: &str) -> Folder {
    let from_file = "reg [31:0] bug, bugs [0:0];
  initial begin $readmemh(\"fault\", bugs); bug = bugs[0]; end";
    let design = project_file(&format!("tests/verify/rtl/numbered/{chip}.v"));
    let folder = Folder::new();
    folder.write(&format!("{chip}.v"), edited(&design, "localparam [31:0] bug = 0;", from_file));
    folder.plant("0\n");
    folder
}

/// The default run's failure, whose case is short and replays.
fn caught(folder: &Folder, chip: &str, bug: u32, seed: u64) -> Value {
    println!("{chip}: fault {bug}, seed {seed}");
    folder.plant(&format!("{:x}\n", 1 << bug));
    let found = folder.run(&format!("verify {chip} --rtl {chip}.v --seed {seed} --json")).failed();
    let case = folder.read(text(&found["case"]));
    assert!(case.lines().count() <= MOST_LINES, "{case:.4000}");

    let replay = format!("replay {} --rtl {chip}.v --json", text(&found["case"]));
    assert_eq!(folder.run(&replay).failed()["step"], found["step"]);
    folder.plant("0\n");
    folder.run(&replay).passed();
    found
}

/// The length that every kind of `name` reached.
#[track_caller]
fn reached(result: &Value, name: &str) -> u64 {
    let horizon = result["horizon"].as_array().unwrap();
    let part = horizon.iter().find(|part| part["name"] == name);
    part.unwrap_or_else(|| panic!("{horizon:#?}"))["each"].as_u64().unwrap()
}

fn passes_with_every_bin_full(folder: &Folder, chip: &str) -> Value {
    let options = "--seed 3 --min-coverage 100 --json";
    let result = folder.run(&format!("verify {chip} --rtl {chip}.v {options}")).passed();
    assert!(reached(&result, "waits") >= 1 << 17);
    assert!(reached(&result, "lines since power-on") >= 1 << 14);
    assert!(reached(&result, "steady pins") >= 1 << 10);
    has(&folder.read("out/report.html"), &["Horizon", "lines since power-on"]);
    result
}

fn rises(case: &Case, pins: u64) -> usize {
    case.steps.windows(2).filter(|pair| !pair[0].any(pins) && pair[1].any(pins)).count()
}

#[test]
fn ks0678_is_driven_as_a_panel_is() {
    let folder = numbered("ks0678");
    let result = passes_with_every_bin_full(&folder, "ks0678");
    assert!(reached(&result, "pictures") >= 1 << 10);
    for bug in [7, 13, 14, 15, 16] {
        let found = caught(&folder, "ks0678", bug, 1);
        let case = Case::read(folder.path(text(&found["case"]))).unwrap();
        assert!(rises(&case, case.chip.mask(Role::Load(None))) <= 40, "fault {bug}");
    }

    let found = caught(&folder, "ks0678", 10, 1);
    has(&folder.read(text(&found["case"])), &["lcdcosim-case 2\n", "\nrepeat "]);
    let case = Case::read(folder.path(text(&found["case"]))).unwrap();
    let starts = rises(&case, case.chip.mask(Role::Chain));
    assert!((1024..1100).contains(&starts), "{starts} start pulses");
}

#[test]
fn a_long_load_and_a_long_wait_are_shrunk_to_their_counts() {
    for (chip, bug, clocks) in [("jbt6l77", 1, 256), ("jbt6l77", 4, 65_536), ("t6l79", 5, 2_048)] {
        let found = caught(&numbered(chip), chip, bug, 1);
        let periods = found["steps"].as_u64().unwrap() / 2;
        // Up to four lines may come with it.
        assert!((clocks..clocks + 4 * 82).contains(&periods), "{chip} {bug}: {periods}");
    }
}

#[test]
fn modes_are_held_and_then_left() {
    caught(&numbered("mn838896"), "mn838896", 5, 1);
    caught(&numbered("tp6410"), "tp6410", 4, 1);
}

#[test]
#[ignore = "takes a minute; `make test-sweeps` runs it"]
fn the_tp6410_gets_thousands_of_frames() {
    let folder = numbered("tp6410");
    let result = passes_with_every_bin_full(&folder, "tp6410");
    assert!(reached(&result, "short frames") >= 1 << 11);
    assert!(reached(&result, "full frames") >= 1 << 7);
    caught(&folder, "tp6410", 5, 1);
}

#[test]
fn a_short_run_says_how_little_it_covers() {
    let folder = numbered("jbt6l77");
    let run = folder.run("verify jbt6l77 --rtl jbt6l77.v --seed 1 --cases 3 --min-coverage 100");
    assert_eq!(run.status, Some(1), "{run:#?}");
    has(&run.stdout, &["hole in waits", "hole in pictures", "horizon", "pictures for 0 lines"]);
}

#[test]
fn the_report_names_the_step_that_wrote_a_hidden_channel() {
    let folder = numbered("ks0678");
    folder.plant("80\n");
    let case = "lcdcosim-case 1\nchip ks0678\nstep por_n=0\nstep por_n=1\nclock dio1_i=1\n\
        clock x5 dio1_i=0\nclock d=0x000fc003f\nclock x9 d=0\nstep clk1=1\nstep clk1=0\nend\n";
    folder.write("red.case", case);
    let run = folder.run("replay red.case --rtl ks0678.v");
    has(&run.stdout, &["differs at Y31", "Y31 was written at step 16 (d=0x000fc003f)"]);
    // The line is cut, which is only a warning.
    assert!(!run.stdout.contains("the stimulus breaks"), "{run:#?}");
    let failure = folder.run("replay red.case --rtl ks0678.v --json").failed();
    assert_eq!(failure["writes"][0]["step"], 16);
    assert_eq!(failure["broken_rules"][0], "load-while-busy");
}

#[test]
#[ignore = "takes a quarter of an hour; `make test-sweeps` runs it"]
fn every_numbered_fault_fails_on_ten_seeds() {
    for (chip, bugs) in NUMBERED {
        let folder = numbered(chip);
        passes_with_every_bin_full(&folder, chip);
        for bug in bugs.filter(|&bug| (chip, bug) != LEFT_TO_CHANCE) {
            (1..=10).for_each(|seed| drop(caught(&folder, chip, bug, seed)));
        }
    }
}
