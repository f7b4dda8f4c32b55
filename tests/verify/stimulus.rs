//! What generated stimulus and the bundled cases promise.

use std::collections::BTreeSet;
use std::path::Path;

use lcdcosim::{CHIPS, Cascade, Case, Legality, Scope, Severity, Spec, strategy};
use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::TestRunner;

fn cases(chip: &'static Spec, legality: Legality, cascade: usize) -> impl Iterator<Item = Case> {
    let strategy = strategy(chip, Scope::new(legality).with_cascade(cascade));
    let mut runner = TestRunner::deterministic();
    (0..).map(move |seed| {
        let mut steps = strategy.new_tree(&mut runner).unwrap().current().steps();
        steps.truncate(40_000);
        Case::new(chip, cascade, seed, steps)
    })
}

fn errors(case: &Case) -> BTreeSet<&'static str> {
    let (mut row, mut names) = (Cascade::new(case.chip, case.cascade).unwrap(), BTreeSet::new());
    for &levels in &case.steps {
        let rules = row.apply(levels, None).iter().map(|violation| violation.rule);
        names.extend(rules.filter(|rule| rule.severity == Severity::Error).map(|rule| rule.name));
    }
    names
}

#[test]
fn legal_stimulus_keeps_the_rules() {
    for &chip in CHIPS {
        for cascade in 1..=3 {
            for case in cases(chip, Legality::Legal, cascade).take(24) {
                assert_eq!(errors(&case), [].into(), "{} x {cascade}", chip.name);
            }
        }
    }
}

/// More cases than any default run has, so every endurance case is among them.
#[test]
fn a_whole_legal_run_keeps_the_rules() {
    for &chip in CHIPS {
        for (cascade, cases) in [(1, 2_400), (3, 64)] {
            let scope = Scope::new(Legality::Legal).with_cascade(cascade);
            let mut longest = 0;
            for (number, case) in Case::generate(chip, scope, 5).take(cases).enumerate() {
                assert_eq!(errors(&case), [].into(), "{} x {cascade}: {number}", chip.name);
                longest = longest.max(case.steps.len());
            }
            assert!(longest > 100_000, "{} x {cascade}: {longest}", chip.name);
        }
    }
}

#[test]
fn without_times_a_stopped_ks0678_clock_waits_in_empty_steps() {
    for (wait, broken) in [("", true), ("step\n", true), ("step\nstep\n", false)] {
        let text = format!(
            "lcdcosim-case 1\nchip ks0678\nstep por_n=0\nstep por_n=1\nclock dio1_i=1\n\
             clock x70 dio1_i=0\n{wait}step clk1=1\nend"
        );
        let case = Case::parse(&text, "wait".as_ref()).unwrap();
        assert_eq!(errors(&case).contains("last-data-to-load"), broken, "{wait:?}");
    }
}

#[test]
fn the_bundled_cases_keep_the_rules() {
    for &chip in CHIPS {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("seeds").join(chip.name);
        let paths: Vec<_> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
        assert!(!paths.is_empty());
        for path in paths {
            let case = Case::read(&path).unwrap();
            assert_eq!((case.chip, errors(&case)), (chip, [].into()), "{path:?}");
        }
    }
}

#[test]
fn all_stimulus_breaks_rules_but_never_moves_a_strap_in_a_transfer() {
    let expected: [&[&str]; 5] = [
        &["start-while-busy", "last-data-to-load", "load-to-start"],
        &["start-while-busy", "load-while-busy", "start-width", "load-width", "load-to-start"],
        &["start-while-busy", "load-while-busy", "load-hold", "testb-low"],
        &["start-while-busy", "load-while-busy", "load-width", "start-low", "gamma-warm-up"],
        &["frame-too-long", "frame-length", "ca-missing", "partial-group"],
    ];
    for (chip, expected) in CHIPS.iter().zip(expected) {
        let rows = (1..=3).flat_map(|cascade| cases(chip, Legality::All, cascade).take(24));
        let broken: BTreeSet<_> = rows.flat_map(|case| errors(&case)).collect();
        assert!(expected.iter().all(|rule| broken.contains(rule)), "{}: {broken:?}", chip.name);
        assert!(!broken.contains("strap-change"), "{}", chip.name);
    }
}

#[test]
fn an_active_edge_has_its_step_to_itself_and_every_case_can_be_saved() {
    for &chip in CHIPS {
        for (legality, cascade) in [(Legality::Legal, 1), (Legality::All, 1), (Legality::All, 3)] {
            for case in cases(chip, legality, cascade).take(6) {
                for pair in case.steps.windows(2) {
                    let has_edge = chip.active_edges().between(pair[0], pair[1]) != 0;
                    assert!(!has_edge || (pair[0].0 ^ pair[1].0).count_ones() == 1);
                }
                assert!(Case::parse(&case.to_string(), "copy".as_ref()).unwrap() == case);
            }
        }
    }
}
