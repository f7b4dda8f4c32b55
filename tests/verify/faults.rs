//! Planted faults: each is caught, shrunk and replayed, and the same RTL passes without it.

use lcdcosim::{Case, Legality, Levels, find_chip};

use crate::support::{Folder, design, text};

/// A fault, the least stimulus that shows it, and the most clock periods that its case may have.
type Planted = (&'static str, Legality, usize);

const LEGAL: Legality = Legality::Legal;
const ALL: Legality = Legality::All;

/// For a fault that needs no whole line.
const FEW: usize = 12;

/// A line is its groups, its start pulse and the clocks that its load needs.
const fn lines(count: usize, groups: usize) -> usize {
    count * (groups + 8)
}

const KS0678: &[Planted] = &[
    ("late_carry", LEGAL, lines(1, 70)),
    ("early_reverse_carry", LEGAL, lines(1, 70)),
    ("swapped_inversion", LEGAL, FEW),
    ("late_polarity", LEGAL, FEW),
    ("stuck_bit", LEGAL, lines(1, 70)),
    ("missing_reset", LEGAL, FEW),
    ("all_ones_word", LEGAL, FEW),
    ("wrong_edge", LEGAL, FEW),
    ("clear_by_level", LEGAL, FEW),
    ("no_clear", LEGAL, FEW),
    ("early_outputs", LEGAL, lines(2, 70)),
    ("clocked_test", LEGAL, FEW),
    ("restart", ALL, FEW),
    ("either_start_pin", LEGAL, FEW),
    ("one_reverse_group", LEGAL, lines(1, 70)),
    ("reset_clears_data", ALL, FEW),
    ("line_300", LEGAL, lines(400, 70)),
    ("long_standby", LEGAL, 1024 + FEW),
    ("one_code_on_one_channel", LEGAL, lines(1, 70)),
];

const T6L79: &[Planted] = &[
    ("opposite_polarity", LEGAL, FEW),
    ("load_at_every_edge", ALL, lines(1, 64)),
    ("load_without_clock", LEGAL, lines(2, 64)),
    ("polarity_at_load_edge", LEGAL, FEW),
    ("port_5_not_inverted", LEGAL, FEW),
    ("load_ends_transfer", ALL, FEW),
    ("low_power_blanks", LEGAL, FEW),
    ("load_seen_at_reset", ALL, FEW),
];

const JBT6L77: &[Planted] = &[
    ("clocked_enable", LEGAL, FEW),
    ("load_at_every_edge", LEGAL, lines(2, 80)),
    ("mirrored_ports", LEGAL, FEW),
    ("testb_blanks", ALL, FEW),
    ("load_when_it_falls", LEGAL, lines(1, 80)),
    ("last_group_lost", LEGAL, lines(1, 80)),
    ("deaf_after_line", LEGAL, lines(1, 80)),
];

const MN838896: &[Planted] = &[
    ("short_carry", LEGAL, lines(1, 136)),
    ("misplaced_gap", LEGAL, lines(1, 136)),
    ("format_not_held", LEGAL, FEW),
    ("binary_not_inverted", LEGAL, FEW),
    ("no_format_gap", LEGAL, lines(1, 136)),
    ("gamma_follows_ps_pin", LEGAL, FEW),
    ("format_not_reset", LEGAL, FEW),
    ("unused_outputs_on", LEGAL, FEW),
    ("second_start_clock_heard", LEGAL, FEW),
];

/// Memory is written four lines at a time, and a line takes 20 clocks on the wide bus.
const GROUP: usize = 4 * 20;
/// A case that is found on the narrow bus may stay on it.
const TWO_NARROW_GROUPS: usize = 4 * GROUP;

const TP6410: &[Planted] = &[
    ("fr_not_delayed", LEGAL, GROUP),
    ("read_after_write", LEGAL, TWO_NARROW_GROUPS),
    ("half_line_order", LEGAL, FEW),
    ("swapped_intervals", LEGAL, FEW),
    ("partial_group_written", ALL, 2 * GROUP),
    ("ca_anywhere", LEGAL, FEW),
    ("stuck_cell", LEGAL, 3 * GROUP),
    ("refresh_never_ends", LEGAL, GROUP),
    ("reverse_nibble_order", LEGAL, FEW),
    ("line_count_wraps", ALL, 3 * GROUP),
    ("clocked_display_off", LEGAL, FEW),
    ("enable_ignored", LEGAL, FEW),
    ("field_not_reset", LEGAL, FEW),
];

#[track_caller]
fn is_shrunk(case: &Case, most_periods: usize) {
    let (edges, clock) = (case.chip.active_edges(), case.chip.clock().mask());
    let is_period = |pair: &&[Levels]| edges.between(pair[0], pair[1]) == clock;
    let periods = case.steps.windows(2).filter(is_period).count();
    assert!(periods <= most_periods, "{periods} clock periods:\n{:.2000}", case.to_string());
}

fn passes_without_a_fault(folder: &Folder, chip: &str, rtl: &str) {
    folder.plant("none");
    for stimulus in [LEGAL, ALL] {
        let options = format!("--stimulus {stimulus} --seed 1 --cases 24 --json");
        folder.run(&format!("verify {chip} {rtl} {options}")).passed();
    }
}

/// Returns the shrunk case.
fn catch_and_replay(
    folder: &Folder,
    chip: &str,
    rtl: &str,
    fault: &str,
    stimulus: Legality,
) -> Case {
    println!("{chip} {rtl}: {fault}");
    folder.plant(fault);
    let options = format!("--stimulus {stimulus} --seed 1 --jobs 1 --json");
    let found = folder.run(&format!("verify {chip} {rtl} {options}")).failed();
    assert_eq!((&found["kind"], &found["step"]), (&"mismatch".into(), &found["steps"]));

    let replay = format!("replay {} {rtl} --json", text(&found["case"]));
    let replayed = folder.run(&replay).failed();
    for field in ["step", "position", "port", "channel", "expected", "actual"] {
        assert_eq!(replayed[field], found[field], "{field}");
    }
    folder.plant("none");
    folder.run(&replay).passed();
    Case::read(folder.path(text(&found["case"]))).unwrap()
}

fn check(chip: &str, faults: &[Planted]) {
    assert_eq!(design(chip).matches("`FAULT(").count(), faults.len(), "a fault has no test");
    let (folder, rtl) = (Folder::with(chip), format!("--rtl {chip}.v"));
    passes_without_a_fault(&folder, chip, &rtl);
    for &(fault, stimulus, most) in faults {
        let case = catch_and_replay(&folder, chip, &rtl, fault, stimulus);
        is_shrunk(&case, most);
    }
}

#[test]
fn ks0678() {
    check("ks0678", KS0678);
}

#[test]
fn t6l79() {
    check("t6l79", T6L79);
}

#[test]
fn jbt6l77() {
    check("jbt6l77", JBT6L77);
}

#[test]
fn mn838896() {
    check("mn838896", MN838896);
}

#[test]
fn tp6410() {
    check("tp6410", TP6410);
}

#[test]
fn faults_in_hidden_registers_are_caught_at_the_pins() {
    let ks0678 = ["swapped_inversion", "missing_reset", "all_ones_word", "one_reverse_group"];
    let tp6410 = ["reverse_nibble_order", "enable_ignored", "read_after_write", "fr_not_delayed"];
    for (chip, faults, most) in
        [("ks0678", ks0678, lines(2, 70)), ("tp6410", tp6410, TWO_NARROW_GROUPS)]
    {
        let (folder, rtl) = (Folder::with(chip), format!("--rtl {chip}.v -D BLIND"));
        passes_without_a_fault(&folder, chip, &rtl);
        for fault in faults {
            let case = catch_and_replay(&folder, chip, &rtl, fault, LEGAL);
            is_shrunk(&case, most);
        }
    }
}

#[test]
fn a_late_carry_is_caught_in_a_row_of_ten() {
    let folder = Folder::with("ks0678");
    folder.verify("ks0678 --rtl ks0678.v --cascade 10").passed();

    // The bundled cases are for one chip and would find it first, so the second shard has none.
    folder.plant("late_carry");
    let options = "--cascade 10 --seed 1 --cases 20 --shard 2/2 --json";
    let found = folder.run(&format!("verify ks0678 --rtl ks0678.v {options}")).failed();
    assert!(["dio1_o", "dio2_o"].contains(&text(&found["port"])), "{found}");
    let case = Case::read(folder.path(text(&found["case"]))).unwrap();
    assert_eq!((case.chip, case.cascade), (find_chip("ks0678").unwrap(), 10));
    is_shrunk(&case, lines(1, 70));
    let replay = format!("replay {} --rtl ks0678.v --json", text(&found["case"]));
    assert_eq!(folder.run(&replay).failed()["step"], found["step"]);
}
