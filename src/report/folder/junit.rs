//! The JUnit report: a suite for each design, and in it a test for each check or cause of failure.

use std::mem::discriminant;
use std::time::Duration;

use quick_junit::{NonSuccessKind, Property, Report, TestCase, TestCaseStatus, TestSuite};

use super::contents::{Contents, Entry};
use super::measure::Analysis;
use super::mutation::{StoredCounts, StoredMutation};
use super::printable;
use super::stored::{Body, Stored};
use crate::commands::Exit;
use crate::commands::prove::output::ProofSummary;
use crate::commands::prove::proof::ProofVerdict;
use crate::regress::Verdict;
use crate::report::files::Saved;
use crate::report::run;

const FAILURE: Option<NonSuccessKind> = Some(NonSuccessKind::Failure);
const ERROR: Option<NonSuccessKind> = Some(NonSuccessKind::Error);

pub(super) fn render(contents: &Contents) -> String {
    let mut report = Report::new("lcdcosim");
    for (index, entry) in contents.entries.iter().enumerate() {
        let is_second = contents.entries[..index].iter().any(|other| other.name() == entry.name());
        let label = entry.label().or(entry.design().map(String::from)).filter(|_| is_second);
        let name = label.map_or(entry.name(), |label| format!("{} ({label})", entry.name()));
        report.add_test_suite(chip(&printable(&name), entry));
    }
    if !contents.stale.is_empty() {
        report.add_test_suite(suite("stale", contents.stale.iter().map(stale).collect()));
    }
    if !contents.errors.is_empty() {
        report.add_test_suite(suite(
            "lcdcosim",
            vec![test("run", ERROR, &contents.errors.join("\n"))],
        ));
    }
    without_total_of_skipped(&report.to_string().expect("writing to memory does not fail"))
}

/// The schema of Jenkins' xUnit plugin allows `skipped` on a suite, and not on the root.
fn without_total_of_skipped(xml: &str) -> String {
    let parts = xml.split_once(" skipped=\"").filter(|(before, _)| !before.contains("<testsuite "));
    let parts = parts.and_then(|(before, rest)| Some((before, rest.split_once('"')?.1)));
    parts.map_or(xml.into(), |(before, after)| format!("{before}{after}"))
}

fn stale((result, why): &(Stored, String)) -> TestCase {
    let mut status = TestCaseStatus::skipped();
    status.set_message(printable(why));
    TestCase::new(printable(&format!("{}: {}", result.chip, result.title())), status)
}

fn suite(name: &str, mut tests: Vec<TestCase>) -> TestSuite {
    let mut suite = TestSuite::new(name);
    suite.set_time(tests.iter().filter_map(|test| test.time).sum());
    tests.iter_mut().for_each(|test| test.classname = Some(name.into()));
    suite.add_test_cases(tests);
    suite
}

/// A test that passed unless it has a `problem`. The first line of `text` is its message.
fn test(name: &str, problem: Option<NonSuccessKind>, text: &str) -> TestCase {
    let text = printable(text);
    let mut test = TestCase::new(printable(name), TestCaseStatus::success());
    if let Some(kind) = problem {
        test.status = TestCaseStatus::non_success(kind);
        test.status.set_message(text.lines().next().unwrap_or_default()).set_description(&text);
    } else {
        test.set_system_out(text);
    }
    test
}

fn failure_unless(passed: bool) -> Option<NonSuccessKind> {
    FAILURE.filter(|_| !passed)
}

fn timed(test: &mut TestCase, seconds: f64) {
    test.time = Duration::try_from_secs_f64(seconds.min(1e9)).ok();
}

fn chip(name: &str, entry: &Entry) -> TestSuite {
    let mut tests = Vec::new();
    for result in entry.in_order() {
        let mut own = match &result.body {
            Body::Lockstep(saved) => verify(saved),
            Body::CodeCoverage(summary) => {
                let name = Analysis::CodeCoverage.name();
                vec![test(name, failure_unless(summary.passed), &summary.to_string())]
            }
            Body::Mutation(score) => vec![mutation(score, &result.basis())],
            Body::Proof(summary) => vec![proof(summary)],
            Body::Signoff(signoff) => {
                let problem = match signoff.exit() {
                    Exit::Undecided => ERROR,
                    exit => failure_unless(exit == Exit::Passed),
                };
                vec![test(Analysis::Signoff.name(), problem, &signoff.to_string())]
            }
        };
        // Only the main run and the newest of each measure go by the plain names.
        let is_alike = |other: &&Stored| discriminant(&other.body) == discriminant(&result.body);
        let plain = if result.lockstep().is_some() {
            entry.main_run()
        } else {
            entry.results.iter().find(is_alike)
        };
        if !plain.is_some_and(|plain| std::ptr::eq(plain, result)) {
            let title = printable(&result.title());
            let title = title.split_once(": ").map_or(&*title, |(_, rest)| rest);
            own.iter_mut()
                .for_each(|test| test.name = format!("{} ({title})", test.name.as_str()).into());
        }
        tests.extend(own);
    }
    if entry.is_unfinished {
        tests.push(test("lockstep", ERROR, "the run has no result for this chip"));
    }
    tests.extend(entry.errors.iter().map(|(measure, error)| test(measure.name(), ERROR, error)));
    let mut suite = suite(name, tests);
    suite.add_properties(entry.design().map(|design| Property::new("design", printable(design))));
    if let Some(Saved { outcome, .. }) = entry.main_run().and_then(Stored::lockstep) {
        suite.add_property(Property::new("seed", outcome.plan.seed.to_string()));
    }
    suite
}

fn verify(saved: &Saved) -> Vec<TestCase> {
    let outcome = &saved.outcome;
    let of_run = |problem| vec![test("lockstep", problem, &run::text(saved, false))];
    let verdict = outcome.verdict();
    let mut tests = match verdict {
        Verdict::Passed | Verdict::LowCoverage => of_run(None),
        Verdict::NothingCompared => of_run(FAILURE),
        Verdict::Interrupted => of_run(ERROR),
        Verdict::Failed => (run::groups(saved).iter())
            .map(|(cause, members)| {
                let mut text = run::group(outcome, members);
                text.extend(run::limits(outcome).iter().map(|limit| format!("\n{limit}")));
                test(&format!("lockstep: {cause}"), FAILURE, &text)
            })
            .collect(),
    };
    timed(&mut tests[0], outcome.seconds);
    if matches!(verdict, Verdict::Passed | Verdict::LowCoverage) && outcome.threshold().is_some() {
        let text = format!("{}{}", run::headline(outcome), run::coverage(outcome));
        tests.push(test("functional coverage", failure_unless(verdict == Verdict::Passed), &text));
    }
    tests
}

fn mutation(mutation: &StoredMutation, basis: &[String]) -> TestCase {
    let StoredCounts { mutants, killed, proved, waived, survived } = mutation.counts;
    let mut text = format!(
        "{survived} of {mutants} mutants survived: {killed} killed, {proved} proved equivalent, \
         {waived} waived"
    );
    text.extend(basis.iter().map(|sentence| format!("\n{sentence}")));
    text.extend(mutation.complaints().iter().flat_map(|complaint| ["\n", complaint]));
    let mut test = test(Analysis::Mutation.name(), failure_unless(mutation.passed), &text);
    timed(&mut test, mutation.seconds);
    test
}

fn proof(proof: &ProofSummary) -> TestCase {
    let problem = match proof.conclusion.verdict {
        ProofVerdict::Proved => None,
        ProofVerdict::Undecided => ERROR,
        ProofVerdict::Failed => FAILURE,
    };
    let mut test = test(Analysis::Proof.name(), problem, &proof.to_string());
    timed(&mut test, proof.seconds);
    test
}
