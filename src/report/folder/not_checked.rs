//! What the results of a design leave out or rest on, by topic.

use serde::Serialize;

use super::contents::Entry;
use super::stored::{Body, Kind, Stored};
use crate::commands::signoff::output::PartVerdict;
use crate::report::run;
use lcdcosim_core::chip::{Family, Spec};
use lcdcosim_core::description::{Description, Ruling};
use lcdcosim_core::panel::check_row;
use lcdcosim_sim::adapter::Replaced;
use lcdcosim_stimulus::Legality;

/// Those that its page marks. Its model is hand-written, so no setting makes another choice.
const TP6410_RULINGS: [&str; 5] = [
    "Which pulses of lp start a frame, end a line, or lie between",
    "When a group of four lines is written to the memory",
    "How the length of a frame is learnt, and which group is read",
    "That f1o and f2o change in the same step as the levels",
    "The state at power-on",
];

#[derive(Serialize)]
pub(super) struct Topic {
    /// A name for scripts.
    pub key: &'static str,
    pub title: &'static str,
    /// Empty if nothing is left out in this way.
    pub items: Vec<String>,
}

/// Every topic, or none for an entry that has no result.
pub(super) fn topics(entry: &Entry) -> Vec<Topic> {
    let Some(chip) = entry.spec() else { return vec![] };
    let topic = |key, title, items: Vec<String>| Topic { key, title, items };
    let mut topics = vec![
        topic("not_run", "Not run", not_run(entry, chip)),
        topic("absent_ports", "Ports that the design lacks", absent_ports(entry)),
    ];
    // An older result does not know these, and "none" would be a guess.
    if let Some(unchecked) = entry.provenance().map(|it| &it.unchecked) {
        let replaced =
            |Replaced { pin, signal }: &Replaced| format!("{pin}: the map reads {signal}");
        let replaced = unchecked.replaced.iter().map(replaced).collect();
        topics.extend([
            topic("replaced_pins", "Pins replaced by inner signals", replaced),
            topic("tied_inputs", "Tied inputs", unchecked.tied.clone()),
            topic("unread_outputs", "Outputs that nothing reads", unchecked.unread.clone()),
        ]);
    }
    let ignores = chip.description().into_iter().flat_map(|description| &description.ignores);
    let proofs = entry.results.iter().filter_map(Stored::proof);
    let mut assumptions = Vec::new();
    for given in proofs.flat_map(|proof| &proof.conclusion.assumptions) {
        assumptions.extend((!assumptions.contains(given)).then(|| given.clone()));
    }
    topics.extend([
        topic("ignored_ports", "Ignored ports", ignores.map(|it| it.in_words.clone()).collect()),
        topic("beyond_simulation", "Beyond the simulation", beyond_simulation(entry)),
        topic("waived", "Waived or tied off", waived(entry)),
        topic("rulings", "Rulings relied on, where the datasheet is silent", rulings(chip)),
        topic(
            "horizon",
            "Horizon: a fault that needs more would not show in simulation",
            horizon(entry),
        ),
        topic("proof_assumptions", "What the proof assumed", assumptions),
    ]);
    topics
}

fn not_run(entry: &Entry, chip: &Spec) -> Vec<String> {
    let any = |is_it: &dyn Fn(&Stored) -> bool| entry.results.iter().any(is_it);
    let checks = [
        ("Random cases in lockstep", any(&|it| matches!(it.kind, Kind::Verify { .. }))),
        (
            "A four-state simulation, which shows x and z",
            any(&|it| matches!(it.kind, Kind::Verify { simulator, .. } if simulator.is_slow())),
        ),
        (
            "A row of chips in cascade",
            any(&|it| matches!(it.kind, Kind::Verify { cascade: 2.., .. }))
                || check_row(chip, 2).is_err(),
        ),
        ("Code coverage", any(&|it| matches!(it.body, Body::CodeCoverage(_)))),
        ("Mutation", any(&|it| matches!(it.body, Body::Mutation(_)))),
        ("A proof", any(&|it| it.proof().is_some())),
    ];
    let mut items: Vec<String> =
        checks.into_iter().filter(|(_, was_run)| !was_run).map(|(what, _)| what.into()).collect();
    for result in &entry.results {
        let Body::Signoff(signoff) = &result.body else { continue };
        let parts = signoff.parts.iter().filter(|part| part.verdict == PartVerdict::LeftOut);
        items.extend(parts.map(|part| {
            let reason = part.reason.as_deref().unwrap_or_default();
            format!("The sign-off's part {}, since {reason}", part.part.name())
        }));
    }
    items
}

/// The ports that no result of `entry` has compared.
pub(in crate::report) fn absent_ports(entry: &Entry) -> Vec<String> {
    let mut lists = entry.results.iter().filter_map(|result| match &result.body {
        Body::Lockstep(saved) => Some(&saved.outcome.plan.not_compared),
        Body::Proof(proof) => Some(&proof.not_compared),
        _ => Some(&result.provenance.as_ref()?.not_compared),
    });
    let mut absent = lists.next().cloned().unwrap_or_default();
    lists.for_each(|list| absent.retain(|port| list.contains(port)));
    absent
}

fn beyond_simulation(entry: &Entry) -> Vec<String> {
    let provenances = || entry.results.iter().filter_map(|result| result.provenance.as_ref());
    let mut items = vec!["Timing: each step settles before the outputs are compared".into()];
    if provenances().any(|it| !it.compares_volts) {
        items.push(
            "Voltages: the design has no real outputs, so only its codes are compared".into(),
        );
    }
    let breaks_rules = |result: &Stored| {
        matches!(
            result.kind,
            Kind::Verify { stimulus: Legality::All, .. } | Kind::Measure(_, Some(Legality::All))
        )
    };
    if !entry.results.iter().any(breaks_rules) {
        items.push("A controller that breaks an error-level rule: the stimulus is legal".into());
    }
    items.extend(provenances().find_map(|it| it.ignored_delays.clone()));
    items
}

fn waived(entry: &Entry) -> Vec<String> {
    let of_result = |result: &Stored| match &result.body {
        Body::CodeCoverage(coverage) => {
            let apart = coverage.gaps.iter().chain(&coverage.properties);
            apart
                .filter(|it| it.missed > 0 && !it.is_open())
                .map(|it| format!("Coverage {it}"))
                .collect()
        }
        Body::Mutation(mutation) => mutation.waived(),
        _ => vec![],
    };
    entry.in_order().into_iter().flat_map(of_result).collect()
}

fn rulings(chip: &Spec) -> Vec<String> {
    let mut items = match (chip.description(), chip.family()) {
        (Some(own), _) => own.rulings.iter().map(|ruling| choice_made(own, ruling)).collect(),
        (None, Family::Tp6410) => Vec::from(TP6410_RULINGS.map(String::from)),
        (None, _) => vec![],
    };
    let rules = chip.rules().filter(|rule| rule.is_ruling());
    items.extend(rules.map(|rule| format!("The rule {}: {}", rule.name, rule.asks)));
    items
}

fn choice_made(description: &Description, Ruling { about, choices }: &Ruling) -> String {
    let mut keys: Vec<_> =
        choices.iter().filter_map(|it| Some(it.split_once('=')?.0.trim())).collect();
    keys.dedup();
    let setting = |key: &&str| {
        // A rule's short form stands for one of its fields.
        let mut values = ["", ".least", ".level"].into_iter();
        match values.find_map(|field| description.value(&format!("{key}{field}"))) {
            Some(value) => format!("{key} = {}", value.trim_matches('"')),
            None => format!("{key} is not set"),
        }
    };
    let mut letters = about.chars();
    let first = String::from_iter(letters.next().into_iter().flat_map(char::to_uppercase));
    format!("{first}{}: {}", letters.as_str(), Vec::from_iter(keys.iter().map(setting)).join(", "))
}

/// How far every kind of each thing went, in the run that took it furthest.
fn horizon(entry: &Entry) -> Vec<String> {
    let runs = entry.in_order().into_iter().filter_map(Stored::lockstep);
    let mut furthest: Vec<lcdcosim_lockstep::coverage::Horizon> = Vec::new();
    for reached in runs.flat_map(|saved| saved.outcome.coverage().horizon()) {
        match furthest.iter_mut().find(|known| known.name == reached.name) {
            Some(known) if known.each < reached.each => *known = reached,
            Some(_) => {}
            None => furthest.push(reached),
        }
    }
    furthest.iter().map(run::reach).collect()
}
