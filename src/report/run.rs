//! The result of `verify` or `replay`, for a terminal and as a line of JSON.

use std::fmt::Write;
use std::path::Path;

use serde_json::{Value, json};

use super::files::{FailureFiles, Saved};
use super::table;
use crate::lockstep::Fault;
use crate::lockstep::failure::Failure;
use crate::regress::{Finding, Outcome, Shard, Verdict};
use crate::stimulus::Legality;

const LAST_STEPS: usize = 8;
const HOLES_SHOWN: usize = 4;

/// What failures are grouped by: those with the same cause are most likely one bug.
pub fn cause(fault: &Fault) -> String {
    match fault {
        Fault::Mismatch(mismatch) => format!("{} differs", mismatch.port),
        other => other.to_string().lines().next().unwrap_or_default().into(),
    }
}

/// The failures by cause, in order of first appearance, the shortest case of each first.
pub fn groups(saved: &Saved) -> Vec<(String, Vec<(&Finding, &FailureFiles)>)> {
    let mut groups: Vec<(String, Vec<_>)> = Vec::new();
    for (finding, files) in saved.outcome.findings().zip(&saved.files) {
        let cause = cause(&finding.failure.fault);
        match groups.iter_mut().find(|(known, _)| *known == cause) {
            Some((_, members)) => members.push((finding, files)),
            None => groups.push((cause, vec![(finding, files)])),
        }
    }
    groups
        .iter_mut()
        .for_each(|(_, members)| members.sort_by_key(|(finding, _)| finding.failure.steps));
    groups
}

/// The verdict, in words.
pub fn headline(outcome: &Outcome) -> String {
    match outcome.verdict() {
        Verdict::Passed => "passed".into(),
        Verdict::Failed => "FAILED".into(),
        Verdict::NothingCompared => "FAILED, nothing was compared".into(),
        Verdict::LowCoverage => {
            format!("FAILED, coverage is under {}%", outcome.plan.min_coverage.unwrap_or_default())
        }
        Verdict::Interrupted => "INTERRUPTED".into(),
    }
}

/// Rounded down, so that only full coverage reads as 100.
pub fn percent(value: f64) -> String {
    format!("{:.1}%", (value * 10.0).floor() / 10.0)
}

/// A count with a comma between thousands.
pub fn count(number: u64) -> String {
    indicatif::HumanCount(number).to_string()
}

pub fn text(saved: &Saved, with_coverage: bool) -> String {
    let outcome = &saved.outcome;
    let (plan, tally) = (&outcome.plan, outcome.tally());
    let shard = if outcome.shard == Shard::WHOLE {
        String::new()
    } else {
        format!(" shard {}", outcome.shard)
    };
    let mut text = format!(
        "{}{shard}: {}: {} directed and {} random cases, {} cycles, {} steps, {:.2} s",
        plan.chip,
        headline(outcome),
        outcome.directed_cases(),
        count(outcome.random_cases()),
        count(tally.cycles),
        count(tally.steps),
        outcome.seconds
    );
    if outcome.verdict() == Verdict::NothingCompared {
        text += "\n  Comparison begins when a case takes por_n low, and no case did.";
    }
    if !plan.not_compared.is_empty() {
        let _ = write!(
            text,
            "\n  not compared, since the design lacks them: {}",
            plan.not_compared.join(", ")
        );
    }
    if with_coverage && outcome.verdict() != Verdict::Failed {
        text += &coverage(outcome);
    }
    for (_, members) in groups(saved) {
        text += &format!("\n\n{}", group(outcome, &members))
            .replace('\n', "\n  ")
            .replace("\n  \n", "\n\n");
    }
    text
}

/// What a command prints for one chip.
pub fn line(saved: &Saved, as_json: bool, with_coverage: bool) -> String {
    if as_json { json(saved).to_string() } else { text(saved, with_coverage) }
}

/// The first of a group of failures in full, and the others by name.
pub fn group(outcome: &Outcome, members: &[(&Finding, &FailureFiles)]) -> String {
    let mut text = failure(outcome, members[0].0, members[0].1);
    for (finding, files) in &members[1..] {
        let _ = write!(text, "\nsame cause: {} ({})", files.case.display(), finding.origin);
    }
    text
}

pub fn coverage(outcome: &Outcome) -> String {
    let legality = outcome.plan.scope.legality;
    let features = outcome.features();
    let [hit, bins] = [
        features.iter().map(|feature| feature.hit).sum(),
        features.iter().map(|feature| feature.bins).sum(),
    ]
    .map(|bins: usize| count(bins as u64));
    let mut text = format!(
        "\n  functional coverage {} ({hit} of {bins} bins)",
        percent(outcome.coverage_percent())
    );
    if legality == Legality::Legal {
        text += "; `--stimulus all` adds what breaks the rules";
    }
    for feature in features.iter().filter(|feature| feature.hit < feature.bins) {
        let named = &feature.holes[..feature.holes.len().min(HOLES_SHOWN)];
        let _ = write!(text, "\n    hole in {}: {}", feature.name, named.join("; "));
        if let more @ 1.. = feature.bins - feature.hit - named.len() {
            let _ = write!(text, "; and {more} more");
        }
    }
    text
}

/// What went wrong, and where.
pub fn message(failure: &Failure) -> String {
    let mut text = failure.step.map_or(String::new(), |step| format!("step {step}: "));
    if let (Fault::Mismatch(mismatch), 2..) = (&failure.fault, failure.cascade) {
        let _ = write!(text, "chip {} of {}: ", mismatch.chip.saturating_add(1), failure.cascade);
    }
    text + &failure.fault.to_string()
}

/// One failure in full.
pub fn failure(
    outcome: &Outcome,
    Finding { origin, failure }: &Finding,
    files: &FailureFiles,
) -> String {
    let mut text = format!("{}\nfound by {origin}", message(failure));
    if failure.steps < failure.original_steps {
        let _ = write!(
            text,
            ", shrunk from {} steps to {}",
            count(failure.original_steps),
            count(failure.steps)
        );
    }
    if !failure.broken_rules.is_empty() {
        let _ = write!(text, "\nthe stimulus breaks: {}", failure.broken_rules.join(", "));
    }
    if let Some(steps) = last_steps(outcome, failure) {
        let _ = write!(text, "\n\n{steps}\n");
    }
    let _ = write!(text, "\ncase:     {}", files.case.display());
    if let Some(waveform) = &files.waveform {
        let _ = write!(text, "\nwaveform: {}", waveform.display());
    }
    text + "\nreplay:   " + &files.replay
}

fn last_steps(outcome: &Outcome, failure: &Failure) -> Option<String> {
    let trace = failure.trace.as_ref().filter(|trace| trace.inputs.len() > 1)?;
    let indices = trace.inputs.len().saturating_sub(LAST_STEPS).max(1)..trace.inputs.len();
    let start = |index| {
        [(trace.first_step + index as u64).to_string(), trace.changes(outcome.chip(), index)]
    };
    if trace.outputs.len() < trace.inputs.len() {
        return Some(table(["step", "inputs"], indices.map(start)));
    }
    let value = |value: Option<u8>| value.map_or("x".into(), |value| format!("{value:02x}"));
    let rows = indices.map(|index| {
        let ([step, changes], (model, rtl)) = (start(index), trace.outputs[index]);
        [step, changes, value(model), value(rtl)]
    });
    Some(table(["step", "inputs", "model", "rtl"], rows))
}

/// One row a chip.
pub fn summary(results: &[Saved]) -> String {
    let rows = results.iter().map(|Saved { outcome, .. }| {
        [
            outcome.plan.chip.clone(),
            headline(outcome),
            count(outcome.directed_cases() + outcome.random_cases()),
            count(outcome.tally().cycles),
            percent(outcome.coverage_percent()),
            format!("{:.2}", outcome.seconds),
        ]
    });
    table(["chip", "result", "cases", "cycles", "coverage", "seconds"], rows)
}

pub fn json(saved: &Saved) -> Value {
    let outcome = &saved.outcome;
    let (plan, tally) = (&outcome.plan, outcome.tally());
    let failures: Vec<_> = outcome
        .findings()
        .zip(&saved.files)
        .map(|(finding, files)| failure_json(finding, files))
        .collect();
    let mut object = json!({
        "chip": plan.chip,
        "passed": outcome.verdict() == Verdict::Passed,
        "verdict": outcome.verdict(),
        "seed": plan.seed,
        "stimulus": plan.scope.legality,
        "cascade": plan.scope.cascade,
        // A replay has no random case, and counts its one file.
        "cases": if saved.is_replay { outcome.directed_cases() } else { outcome.random_cases() },
        "directed": outcome.directed_cases(),
        "cycles": tally.cycles,
        "steps": tally.steps,
        "seconds": outcome.seconds,
        "not_compared": plan.not_compared,
        "coverage": {
            "percent": outcome.coverage_percent(),
            "features": outcome.features(),
        },
    });
    if let Some(first) = failures.first() {
        object["failure"] = first.clone();
        object["failures"] = failures.into();
    }
    object
}

fn failure_json(Finding { origin, failure }: &Finding, files: &FailureFiles) -> Value {
    let (kind, mismatch) = match &failure.fault {
        Fault::Mismatch(mismatch) => ("mismatch", Some(mismatch)),
        Fault::Stopped(_) => ("stop", None),
        Fault::Crashed(_) => ("crash", None),
        Fault::TimedOut(_) => ("timeout", None),
    };
    json!({
        "kind": kind,
        "cause": cause(&failure.fault),
        "message": failure.fault.to_string(),
        "origin": origin,
        "port": mismatch.map(|mismatch| &mismatch.port),
        "channel": mismatch.and_then(|mismatch| mismatch.channel.as_ref()),
        "position": mismatch.map(|mismatch| mismatch.chip),
        "expected": mismatch.map(|mismatch| mismatch.expected),
        "actual": mismatch.map(|mismatch| mismatch.actual),
        "step": failure.step,
        "steps": failure.steps,
        "broken_rules": failure.broken_rules,
        "case": files.case.to_string_lossy(),
        "waveform": files.waveform.as_deref().map(Path::to_string_lossy),
        "replay": files.replay,
    })
}
