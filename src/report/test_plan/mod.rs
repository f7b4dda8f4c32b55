//! The test plan of a design: each requirement of its chip, beside what covers it in these results.

mod evidence;

use std::path::Path;

use serde::Serialize;

use super::folder::Entry;
use evidence::{Evidence, Results, State};
use lcdcosim_core::chip::Spec;
use lcdcosim_core::description::Requirement;

const BUNDLED: [(&str, &str); 5] = [
    ("ks0678", include_str!("chips/ks0678.toml")),
    ("t6l79", include_str!("chips/t6l79.toml")),
    ("jbt6l77", include_str!("chips/jbt6l77.toml")),
    ("mn838896", include_str!("chips/mn838896.toml")),
    ("tp6410", include_str!("chips/tp6410.toml")),
];
/// The source of the rows that the harness adds.
const OWN_SOURCE: &str = "Beyond the plan";

#[derive(Serialize)]
pub(super) struct TestPlan {
    /// `bundled`, `description`, or `generated` for a chip that has none.
    origin: &'static str,
    /// What a reader must know of where it came from.
    note: Option<String>,
    requirements: Vec<Row>,
}

#[derive(Serialize)]
struct Row {
    text: String,
    source: String,
    status: Status,
    /// Why nothing digital can check it.
    unchecked: Option<String>,
    evidence: Vec<Evidence>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
enum Status {
    /// As `Covered`, and each of its ports is proved.
    Proved,
    /// Its bins are hit, its cases passed, and its ports were compared.
    Covered,
    /// A bin is not hit, or a case was not run.
    Open,
    Failed,
    /// A port on which it would show was not compared, or nothing covers it.
    NotChecked,
    /// It is a demand on the controller, which `check` judges.
    Controller,
    NotDigital,
}

/// `None` for an entry that has no result.
pub(super) fn of(entry: &Entry) -> Option<TestPlan> {
    let chip = entry.spec()?;
    let results = Results::new(entry, chip);
    let (origin, note, mut requirements) = requirements(chip);
    if origin == "bundled" && !chip.is_bundled() {
        requirements.iter_mut().for_each(|requirement| results.keep_what_exists(requirement));
    }
    let source = if requirements.is_empty() { "The description" } else { OWN_SOURCE };
    requirements.extend(results.unplanned(&requirements, source));
    let row = |requirement: Requirement| {
        let evidence = results.evidence(&requirement);
        let status = status(&requirement, &evidence);
        let Requirement { text, source, unchecked, .. } = requirement;
        Row { text, source, status, unchecked, evidence }
    };
    Some(TestPlan { origin, note, requirements: requirements.into_iter().map(row).collect() })
}

/// Where a chip's plan comes from, a note on that, and the plan.
fn requirements(chip: &Spec) -> (&'static str, Option<String>, Vec<Requirement>) {
    let own = chip.description().map_or(&[][..], |description| &description.requirements);
    // A `--set` variant keeps the name and the datasheet of its bundled chip. A relative has its own.
    match BUNDLED.iter().find(|(name, _)| *name == chip.name) {
        _ if !own.is_empty() => ("description", None, own.to_vec()),
        Some((name, text)) => {
            let note = (!chip.is_bundled()).then(|| {
                format!(
                    "These are the requirements of the {name}'s datasheet. The design was compared \
                     with a model that differs from it: {}.",
                    chip.differences().join("; ")
                )
            });
            let plan =
                Requirement::parse_plan(Path::new(name), text).expect("a test checks each plan");
            ("bundled", note, plan)
        }
        None => {
            let note = "The description has no [[requirements]], so these rows follow from its model, \
                        and not from a datasheet.";
            ("generated", Some(note.into()), vec![])
        }
    }
}

fn status(requirement: &Requirement, evidence: &[Evidence]) -> Status {
    let any = |state| evidence.iter().any(|item| item.state == state);
    let mut ports =
        evidence.iter().filter(|item| item.kind == "port" && item.state != State::Aside);
    let is_of_design = evidence.iter().any(|item| item.kind != "rule");
    if requirement.unchecked.is_some() {
        Status::NotDigital
    } else if any(State::Failed) {
        Status::Failed
    } else if any(State::NotChecked) {
        Status::NotChecked
    } else if any(State::Open) {
        Status::Open
    } else if !is_of_design && !evidence.is_empty() {
        Status::Controller
    } else if any(State::Proved) && ports.all(|port| port.state == State::Proved) {
        Status::Proved
    } else if any(State::Passed) {
        Status::Covered
    } else {
        Status::NotChecked
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use lcdcosim_core::chip::CHIPS;

    #[test]
    fn each_bundled_plan_names_only_what_exists_and_every_pin_and_case() {
        let seeds = Path::new(env!("CARGO_MANIFEST_DIR")).join("seeds");
        for &chip in CHIPS {
            let (origin, _, plan) = requirements(chip);
            assert_eq!(origin, "bundled");
            let names =
                |list: fn(&Requirement) -> &Vec<String>| Vec::from_iter(plan.iter().flat_map(list));
            let features = evidence::all_features(chip);
            for name in names(|it| &it.features) {
                assert!(features.iter().any(|it| it.name == name), "{} {name}", chip.name);
            }
            for name in names(|it| &it.rules) {
                assert!(chip.rules().any(|rule| rule.name == name), "{} {name}", chip.name);
            }
            let ports = names(|it| &it.ports);
            assert!(ports.iter().all(|name| *name == "volts" || chip.output_index(name).is_ok()));
            assert!(chip.outputs.iter().all(|port| ports.iter().any(|name| *name == port.name)));

            let mut cases: Vec<_> =
                names(|it| &it.cases).iter().map(|it| format!("{it}.case")).collect();
            let files = std::fs::read_dir(seeds.join(chip.name)).unwrap();
            let mut files: Vec<_> =
                files.map(|it| it.unwrap().file_name().into_string().unwrap()).collect();
            [&mut cases, &mut files].into_iter().for_each(|list| list.sort());
            cases.dedup();
            assert_eq!(cases, files, "{}", chip.name);
            assert!(plan.iter().all(|requirement| !requirement.source.is_empty()));
        }
    }
}
