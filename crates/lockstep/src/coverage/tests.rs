//! Runs generated stimulus on models alone, and looks at the rules that it breaks and the bins that it hits.

use std::ops::{ControlFlow, Range};

use super::Coverage;
use crate::engine::{self, Progress};
use crate::{FoldedCase, Generator, Races, TestCase};
use lcdcosim_core::chip::{CHIPS, Severity, Spec};
use lcdcosim_sim::Instance;
use lcdcosim_stimulus::{Kind, Legality, Scope, Source, random_description, random_shift_register};

/// Runs `case`, and adds to `problems` whatever in it `legality` does not allow.
fn run(
    chip: &'static Spec,
    case: &TestCase,
    legality: Legality,
    coverage: Coverage,
    problems: &mut Vec<String>,
) -> Coverage {
    let instances = (0..case.cascade).map(|_| Instance::absent()).collect();
    let mut engine = engine::start(chip, instances, coverage);
    let (races, mut before, mut race) = (Races::new(chip), chip.rest(), None);
    case.stimulus.play(&mut |steps| {
        for &levels in steps {
            if let Some(found) = races.find(std::mem::replace(&mut before, levels), levels) {
                race = Some(found);
            }
        }
        engine.run(steps).expect("models alone have no fault");
        ControlFlow::Continue(())
    });
    let Progress { coverage, broken_rules, .. } = engine.into_progress();
    let forbidden = broken_rules.into_iter().filter(|rule| {
        rule.leaves_behaviour_undefined()
            || legality == Legality::Legal && rule.severity == Severity::Error
    });
    problems.extend(forbidden.map(|rule| format!("breaks {}", rule.name)).chain(race));
    coverage
}

/// The coverage of the directed cases, and of the cases of a default run that `is_chosen` by number and kind.
fn run_cases(
    chip: &'static Spec,
    (scope, seed): (Scope, u64),
    is_chosen: impl Fn(u64, Kind) -> bool,
    problems: &mut Vec<String>,
) -> Coverage {
    let (generator, schedule) =
        (Generator::new(chip, scope, seed), Source::new(chip, scope).schedule);
    let directed = FoldedCase::directed(chip).into_iter();
    let directed = directed.map(|(name, case)| (name.to_owned(), Legality::Legal, case.into()));
    let chosen = (0..schedule.cases()).filter(|&number| is_chosen(number, schedule.kind(number)));
    let drawn = chosen.map(|number| {
        (
            format!("case {number}, {:?}", schedule.kind(number)),
            scope.legality,
            generator.case(number),
        )
    });
    let mut coverage = Coverage::new(chip);
    for (name, legality, case) in directed.chain(drawn) {
        let mut found = Vec::new();
        coverage = run(chip, &case, legality, coverage, &mut found);
        let place = format!("{}, {}, row of {}, {name}", chip.name, scope.legality, scope.cascade);
        problems.extend(found.into_iter().map(|problem| format!("{place}: {problem}")));
    }
    coverage
}

fn holes(
    chip: &Spec,
    coverage: &Coverage,
    scope: Scope,
    is_wanted: impl Fn(&str) -> bool,
) -> Vec<String> {
    let features = coverage.by_feature(chip, scope).into_iter();
    let open = features.filter(|feature| is_wanted(feature.name) && feature.hit < feature.bins);
    open.map(|it| format!("{}, {}: {} lacks {:?}", chip.name, scope.legality, it.name, it.holes))
        .collect()
}

fn is_endurance(kind: Kind) -> bool {
    matches!(kind, Kind::Endurance(_))
}

#[track_caller]
fn assert_none(problems: &[String]) {
    assert!(problems.is_empty(), "\n{}", problems.join("\n"));
}

/// Other cases may fill these bins by luck, which would hide an endurance case that falls short.
fn endurance_fills_its_bins(seeds: Range<u64>) {
    let (scope, mut problems) = (Scope::new(Legality::Legal), Vec::new());
    for (&chip, seed) in CHIPS.iter().flat_map(|chip| seeds.clone().map(move |seed| (chip, seed))) {
        let coverage = run_cases(chip, (scope, seed), |_, kind| is_endurance(kind), &mut problems);
        let horizon = coverage.horizon();
        problems.extend(holes(chip, &coverage, scope, |name| {
            horizon.iter().any(|part| part.name == name)
                || ["crossed", "blanking", "heights"].iter().any(|end| name.ends_with(end))
        }));
    }
    assert_none(&problems);
}

#[test]
fn the_endurance_cases_alone_reach_the_horizon() {
    endurance_fills_its_bins(0..1);
}

#[test]
#[ignore = "takes minutes; `make test-sweeps` runs it"]
fn the_endurance_cases_reach_the_horizon_on_every_seed() {
    endurance_fills_its_bins(1..21);
}

/// Stored results name their features, and hold their bins by number.
#[test]
fn the_bundled_chips_keep_the_bins_that_stored_results_have() {
    let bins = |chip: &&Spec| {
        let features = Coverage::new(chip).by_feature(chip, Scope::new(Legality::All));
        features.iter().map(|feature| feature.bins).sum::<usize>()
    };
    assert_eq!(Vec::from_iter(CHIPS.iter().map(bins)), [5758, 5271, 3265, 5704, 2869]);
}

/// The first round of drawn cases has every kind.
fn stimulus_keeps_its_scope(seeds: impl Iterator<Item = u64>) {
    let mut problems = Vec::new();
    for seed in seeds {
        let chip = random_description(seed);
        let has_carry = chip.description().is_some_and(|chip| chip.carry.has_pin);
        let row = if has_carry { 2 + seed as usize % 2 } else { 1 };
        for (legality, cascade) in
            [(Legality::Legal, 1), (Legality::Legal, row), (Legality::All, row)]
        {
            let scope = Scope::new(legality).with_cascade(cascade);
            run_cases(chip, (scope, seed), |number, _| number < 21, &mut problems);
        }
    }
    assert_none(&problems);
}

#[test]
fn legal_stimulus_breaks_no_rule_of_a_random_description_alone_or_in_a_row() {
    // The later seeds have rare pairs: a load in mid-line or no start pin, with a rule that meets it.
    stimulus_keeps_its_scope((0..40).chain([58, 116, 176, 265, 382, 464]));
}

#[test]
#[ignore = "takes minutes; `make test-sweeps` runs it"]
fn legal_stimulus_breaks_no_rule_of_many_descriptions() {
    stimulus_keeps_its_scope(40..400);
}

/// A tenth of the drawn cases must do, which leaves a default run a wide margin.
fn coverage_closes(chips: impl Iterator<Item = &'static Spec>) {
    let mut problems = Vec::new();
    for (chip, seed) in chips.zip(0..) {
        let scope = Scope::new(if seed % 3 == 2 { Legality::All } else { Legality::Legal });
        let is_chosen = |number, kind| number < 210 || is_endurance(kind);
        let coverage = run_cases(chip, (scope, seed), is_chosen, &mut problems);
        problems.extend(holes(chip, &coverage, scope, |_| true));
    }
    assert_none(&problems);
}

#[test]
fn a_default_run_covers_a_random_description() {
    coverage_closes((0..9).map(random_description));
}

#[test]
#[ignore = "takes minutes; `make test-sweeps` runs it"]
fn a_default_run_covers_many_descriptions() {
    coverage_closes((9..90).map(random_description));
}

#[test]
fn a_default_run_covers_the_families_and_a_random_shift_register() {
    coverage_closes(lcdcosim_core::chip::families().chain((0..4).map(random_shift_register)));
}

#[test]
#[ignore = "takes a minute; `make test-sweeps` runs it"]
fn a_default_run_covers_many_shift_registers() {
    coverage_closes((4..60).map(random_shift_register));
}

fn resized(base: &str, settings: &[&str]) -> &'static Spec {
    lcdcosim_core::chip::find_bundled(base).unwrap().with(settings).unwrap()
}

#[test]
fn a_default_run_covers_a_wide_chip_of_ten_bits() {
    coverage_closes([resized("jbt6l77", &["outputs=1536", "bits=10"])].into_iter());
}

#[test]
#[ignore = "takes minutes; `make test-sweeps` runs it"]
fn a_default_run_covers_the_largest_and_the_smallest_chips() {
    let chips = [
        resized("ks0678", &["outputs=8190", "bits=8"]),
        resized("jbt6l77", &["outputs=8192", "bits=10", "ports=1"]),
        resized("t6l79", &["outputs=1026", "bits=8"]),
        resized("jbt6l77", &["outputs=1", "bits=1", "ports=1"]),
        resized("jbt6l77", &["outputs=480", "bits=2", "ports=24"]),
        resized("mn838896", &["outputs=3072", "bits=8"]),
    ];
    coverage_closes(chips.into_iter());
}
