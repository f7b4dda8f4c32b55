//! Gives the tests' faulty designs straight to the solver, with no simulation to catch them first.

use std::path::Path;
use std::time::Duration;

use super::*;
use lcdcosim_core::chip::CHIPS;
use lcdcosim_stimulus::Legality;

/// The planted faults, each with the least stimulus that shows it.
const TABLE: &str = include_str!("../../../tests/verify/faults.rs");
/// A fault behind a long counter is still open after this.
const TIME: Duration = Duration::from_secs(20);

/// The words of `text` between `before` and `after`, once each.
fn between<'a>(text: &'a str, before: &str, after: char) -> Vec<&'a str> {
    let mut words: Vec<_> =
        text.split(before).skip(1).filter_map(|rest| rest.split(after).next()).collect();
    words.sort_unstable();
    words.dedup();
    words
}

/// Each fault of a chip, with its design. `folder` gets the files that they need.
fn faults(chip: &Spec, folder: &Path) -> Vec<(String, Rtl, Legality)> {
    let tests = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/verify/rtl");
    let name = format!("{}.v", chip.name);
    let [planted, numbered] = [tests.join(&name), tests.join("numbered").join(&name)];
    let [planted_text, numbered_text] =
        [&planted, &numbered].map(|file| std::fs::read_to_string(file).unwrap());
    std::fs::write(folder.join(&name), &planted_text).unwrap();
    std::fs::write(
        folder.join("fault.vh"),
        "`define FAULT(name) wire name = `PLANTED == `\"name`\";\n",
    )
    .unwrap();
    let rtl = |file: &Path, define: String| {
        let mut rtl = Rtl::default();
        rtl.files.push(file.into());
        rtl.defines.push(define);
        rtl
    };

    let plant = |fault: &str| {
        let legality = if TABLE.contains(&format!("(\"{fault}\", ALL")) {
            Legality::All
        } else {
            Legality::Legal
        };
        (fault.to_owned(), rtl(&folder.join(&name), format!("PLANTED=\"{fault}\"")), legality)
    };
    let number =
        |bug: &str| (format!("BUG={bug}"), rtl(&numbered, format!("BUG={bug}")), Legality::Legal);
    let planted = between(&planted_text, "`FAULT(", ')').into_iter().map(plant);
    planted.chain(between(&numbered_text, "bug[", ']').into_iter().map(number)).collect()
}

/// Tries one in `stride` of the faults. Returns how many that was, and how many got a counterexample.
fn refute(stride: usize) -> (usize, usize) {
    let (yosys, mut tried, mut refuted) = (Yosys::find().unwrap(), 0, 0);
    for &chip in CHIPS {
        let folder = tempfile::tempdir().unwrap();
        let examiners = [Legality::Legal, Legality::All]
            .map(|legality| Examiner::new(&yosys, chip, Scope::new(legality)));
        let baseline = examiners[0].baseline().unwrap();
        for (name, rtl, legality) in faults(chip, folder.path()).into_iter().step_by(stride) {
            let examiner = &examiners[usize::from(legality == Legality::All)];
            let machine =
                &yosys.models(chip, &rtl, &port_names(chip)).unwrap().remove(0).machine.unwrap();
            let miter = examiner.miter(&baseline, Side { machine, tied: &UNTIED });
            let resolution =
                examiner.examine(&miter, examiner.pairs(&miter), Instant::now() + TIME).unwrap();
            assert!(!matches!(resolution, Resolution::Proved), "{} {name} is proved", chip.name);
            let is_refuted = matches!(resolution, Resolution::Differs(_));
            println!("{} {name}: {}", chip.name, if is_refuted { "refuted" } else { "open" });
            (tried, refuted) = (tried + 1, refuted + usize::from(is_refuted));
        }
    }
    (tried, refuted)
}

#[test]
fn no_fault_of_a_sample_is_proved() {
    let (tried, refuted) = refute(14);
    assert!(2 * refuted > tried, "only {refuted} of {tried} have a counterexample");
}

#[test]
#[ignore = "takes many minutes; `make regress` runs it"]
fn no_fault_at_all_is_proved() {
    let (tried, refuted) = refute(1);
    assert!(2 * refuted > tried, "only {refuted} of {tried} have a counterexample");
}
