//! The JUnit report: a suite for each chip, and in it a test for each check or cause of failure.

use std::time::Duration;

use quick_junit::{NonSuccessKind, Property, Report, TestCase, TestCaseStatus, TestSuite};

use super::contents::{Contents, Entry};
use super::measure::{Analysis, StoredCounts, StoredMutation};
use super::printable;
use crate::commands::prove::output::ProofSummary;
use crate::commands::prove::proof::ProofVerdict;
use crate::regress::Verdict;
use crate::report::files::Saved;
use crate::report::run;

const FAILURE: Option<NonSuccessKind> = Some(NonSuccessKind::Failure);
const ERROR: Option<NonSuccessKind> = Some(NonSuccessKind::Error);

pub(super) fn render(contents: &Contents) -> String {
    let mut report = Report::new("lcdcosim");
    report.add_test_suites(contents.entries.iter().map(chip));
    if !contents.errors.is_empty() {
        report.add_test_suite(suite(
            "lcdcosim",
            vec![test("run", ERROR, &contents.errors.join("\n"))],
        ));
    }
    report.to_string().expect("writing to memory does not fail")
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

fn chip(entry: &Entry) -> TestSuite {
    let mut tests = entry.verify.as_ref().map_or(vec![], verify);
    if entry.is_unfinished && tests.is_empty() {
        tests.push(test("lockstep", ERROR, "the run has no result for this chip"));
    }
    tests.extend(entry.code_coverage.iter().map(|summary| {
        test(Analysis::CodeCoverage.name(), failure_unless(summary.passed), &summary.to_string())
    }));
    tests.extend(entry.mutation.iter().map(mutation));
    tests.extend(entry.proof.iter().map(proof));
    tests.extend(entry.errors.iter().map(|(measure, error)| test(measure.name(), ERROR, error)));
    let mut suite = suite(&entry.name(), tests);
    suite.add_properties(
        entry.design.iter().map(|design| Property::new("design", printable(design))),
    );
    if let Some(Saved { outcome, .. }) = &entry.verify {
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

fn mutation(mutation: &StoredMutation) -> TestCase {
    let StoredCounts { mutants, killed, proved, waived, survived } = mutation.counts;
    let mut text = format!(
        "{survived} of {mutants} mutants survived: {killed} killed, {proved} proved equivalent, \
         {waived} waived"
    );
    text.extend(mutation.basis().iter().map(|sentence| format!("\n{sentence}")));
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
