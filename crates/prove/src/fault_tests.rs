//! Gives the tests' faulty designs straight to the solver, with no simulation to catch them first.

use std::path::Path;
use std::time::Duration;

use super::*;
use lcdcosim_core::chip::CHIPS;
use lcdcosim_stimulus::Legality;

/// The planted faults, each with the least stimulus that shows it.
const TABLE: &str = include_str!("../../../tests/verify/faults.rs");
/// The faults that the solver does not find, since each shows only after hundreds of clocks or lines.
const TOO_DEEP: &[&str] = &[
    "ks0678 line_300",
    "ks0678 BUG=10",
    "ks0678 BUG=11",
    "t6l79 BUG=1",
    "jbt6l77 BUG=4",
    "mn838896 BUG=5",
    "tp6410 stuck_cell",
    "tp6410 BUG=1",
    "tp6410 BUG=2",
    "tp6410 BUG=5",
    "tp6410 BUG=6",
];
/// One fault in this many is in the sample.
const STRIDE: usize = 14;
/// The time that each deep fault gets to be proved by mistake.
const FOR_A_DEEP_FAULT: Duration = Duration::from_secs(5);
/// Every other fault must get a counterexample, and has time for that on a busy machine too.
const FOR_A_FAULT: Duration = Duration::from_secs(240);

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

/// Tries the faults of `chip` that are in the sample, or else the rest. Returns those that should have been
/// refuted and were not.
fn refute(chip: &'static Spec, is_sample: bool) -> Vec<String> {
    let (yosys, folder, mut missed) =
        (Yosys::find().unwrap(), tempfile::tempdir().unwrap(), vec![]);
    let examiners = [Legality::Legal, Legality::All]
        .map(|legality| Examiner::new(&yosys, chip, Scope::new(legality)));
    let baseline = examiners[0].baseline().unwrap();
    let faults = faults(chip, folder.path());
    assert!(faults.len() > 10, "{} has only {} faults", chip.name, faults.len());
    let due =
        faults.into_iter().enumerate().filter(|(index, _)| (index % STRIDE == 0) == is_sample);
    for (_, (name, rtl, legality)) in due {
        let (name, examiner) =
            (format!("{} {name}", chip.name), &examiners[usize::from(legality == Legality::All)]);
        let machine =
            &yosys.models(chip, &rtl, &port_names(chip)).unwrap().remove(0).machine.unwrap();
        let miter = examiner.miter(&baseline, Side { machine, tied: &UNTIED });
        let is_deep = TOO_DEEP.contains(&name.as_str());
        let deadline = CpuInstant::now() + if is_deep { FOR_A_DEEP_FAULT } else { FOR_A_FAULT };
        match examiner.examine(&miter, examiner.pairs(&miter), deadline).unwrap() {
            Resolution::Proved => panic!("{name} is proved"),
            Resolution::Differs(_) => {}
            _ if is_deep => {}
            _ => missed.push(name),
        }
    }
    missed
}

fn refute_on_every_chip(is_sample: bool) {
    let missed: Vec<_> = std::thread::scope(|scope| {
        let threads =
            Vec::from_iter(CHIPS.iter().map(|&chip| scope.spawn(move || refute(chip, is_sample))));
        threads.into_iter().flat_map(|thread| thread.join().unwrap()).collect()
    });
    assert!(missed.is_empty(), "these faults got no counterexample in time: {missed:?}");
}

#[test]
fn no_fault_of_a_sample_is_proved() {
    refute_on_every_chip(true);
}

#[test]
#[ignore = "takes minutes; `make test-soundness` runs it"]
fn no_fault_outside_the_sample_is_proved() {
    refute_on_every_chip(false);
}
