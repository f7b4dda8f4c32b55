//! The result of `verify` or `replay`, for a terminal and as a line of JSON.

use std::fmt::Write;
use std::path::Path;

use serde_json::{Value, json};

use super::files::{FailureFiles, Saved};
use super::{steps, table};
use crate::regress::provenance::shell_words;
use crate::regress::{Described, Finding, Outcome, Shard, Verdict};
use lcdcosim_core::chip::Severity;
use lcdcosim_lockstep::coverage::Horizon;
use lcdcosim_lockstep::failure::Failure;
use lcdcosim_lockstep::{Fault, Mismatch, Reading, brief_steps};
use lcdcosim_stimulus::Legality;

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
    if plan.simulator.is_slow() && outcome.random_cases() > 0 {
        let _ = write!(
            text,
            "\n  under {} each random case ends after {} steps, so faults that take longer need Verilator",
            plan.simulator.name(),
            count(brief_steps(plan.scope))
        );
    }
    for limit in limits(outcome) {
        let _ = write!(text, "\n  {limit}");
    }
    if with_coverage && outcome.verdict() != Verdict::Failed {
        text += &coverage(outcome);
        text += &horizon(outcome);
    }
    for (_, members) in groups(saved) {
        text += &format!("\n\n{}", group(outcome, &members))
            .replace('\n', "\n  ")
            .replace("\n  \n", "\n\n");
    }
    text
}

/// What a verdict leaves out or rests on, a sentence each.
pub fn limits(Outcome { plan, .. }: &Outcome) -> Vec<String> {
    let mut lacking = plan.not_compared.clone();
    lacking.retain(|port| !plan.unseen.contains(port));
    let ports =
        [("the design lacks them", &lacking), ("GHDL cannot see inside the design", &plan.unseen)];
    let ports = ports.into_iter().filter(|(_, names)| !names.is_empty());
    let ports =
        ports.map(|(why, names)| format!("not compared, since {why}: {}", names.join(", ")));
    let described = plan.description.iter().flat_map(Described::sentences);
    let translation = plan.translation.iter().map(ToString::to_string).chain(plan.lowering.clone());
    described.chain(ports).chain(plan.unchecked.sentence()).chain(translation).collect()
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

/// The length that every kind of one thing reached, in words.
pub fn reach(Horizon { name, unit, each, .. }: &Horizon) -> String {
    let words = if name.contains(unit) {
        format!("{} {name}", count(*each))
    } else {
        format!("{name} for {} {unit}", count(*each))
    };
    if *each == 1 { words.replace(unit, unit.trim_end_matches('s')) } else { words }
}

/// How far the run went: what every kind of each thing reached, and so what a pass speaks for.
pub fn horizon(outcome: &Outcome) -> String {
    let parts: Vec<_> = outcome.coverage().horizon().iter().map(reach).collect();
    match parts.split_at_checked(3) {
        Some((first, [])) => format!("\n  horizon, of every kind: {}", first.join(", ")),
        Some((first, rest)) => {
            format!("\n  horizon, of every kind: {},\n    {}", first.join(", "), rest.join(", "))
        }
        None => String::new(),
    }
}

/// The rules that a failing case breaks, without those that are only warnings.
pub fn broken_errors(outcome: &Outcome, failure: &Failure) -> Vec<String> {
    let named = |name: &String| match outcome.chip().rules().find(|rule| rule.name == name) {
        Some(rule) if rule.severity < Severity::Error => None,
        Some(rule) if rule.is_ruling() => Some(format!("{name} (a ruling)")),
        _ => Some(name.clone()),
    };
    failure.broken_rules.iter().filter_map(named).collect()
}

/// Where the data of the wrong channel came from, unless that is the failing step itself.
pub fn provenance(failure: &Failure) -> Option<String> {
    let Fault::Mismatch(Mismatch { channel: Some(channel), .. }) = &failure.fault else {
        return None;
    };
    let earlier = failure.writes.iter().filter(|write| Some(write.step) != failure.step);
    let writes: Vec<_> =
        earlier.map(|write| format!("step {} ({})", write.step, write.inputs)).collect();
    (!writes.is_empty()).then(|| format!("{channel} was written at {}", writes.join(", ")))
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
    if let Some(provenance) = provenance(failure) {
        let _ = write!(text, "\n{provenance}");
    }
    if let errors @ [_, ..] = &broken_errors(outcome, failure)[..] {
        let _ = write!(text, "\nthe stimulus breaks: {}", errors.join(", "));
    }
    for hint in &failure.hints {
        let _ = write!(text, "\nhint: {hint}");
    }
    if let Some(steps) = steps::text(outcome.chip(), failure) {
        let _ = write!(text, "\n\n{steps}\n");
    }
    let _ = write!(text, "\ncase:     {}", files.case.display());
    if let Some(waveform) = &files.waveform {
        let _ = write!(text, "\nwaveform: {}", waveform.display());
        text.extend(failure.inner_signals.iter().map(|what| format!(" ({what})")));
    }
    if let Some(save_file) = files.save_file() {
        let words = ["gtkwave".into(), save_file.display().to_string()];
        let _ = write!(text, "\nview:     {}", shell_words(words));
    }
    text + "\nreplay:   " + &files.replay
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
        "simulator": plan.simulator,
        "seed": plan.seed,
        "stimulus": plan.scope.legality,
        "cascade": plan.scope.cascade,
        "soak": plan.scope.soak,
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
        "horizon": outcome.coverage().horizon(),
    });
    if let Some(description) = &plan.description {
        object["description"] = json!(description);
    }
    if let Some(translation) = &plan.translation {
        object["translation"] = json!(translation);
    }
    if !plan.unchecked.is_empty() {
        object["unchecked"] = json!(plan.unchecked);
    }
    if let Some(lowering) = &plan.lowering {
        object["lowering"] = json!(lowering);
    }
    if !plan.unseen.is_empty() {
        object["unseen"] = json!(plan.unseen);
    }
    if let Some(first) = failures.first() {
        object["failure"] = first.clone();
        object["failures"] = failures.into();
    }
    object
}

fn failure_json(Finding { origin, failure }: &Finding, files: &FailureFiles) -> Value {
    let kind = failure.fault.kind();
    let mismatch =
        if let Fault::Mismatch(mismatch) = &failure.fault { Some(mismatch) } else { None };
    let values = mismatch.map(|mismatch| match mismatch.reading.as_deref() {
        Some(Reading::Volts { expected, actual, .. }) => {
            [expected, actual].map(|volts| json!(volts.parse::<f64>().ok()))
        }
        Some(Reading::FourState { digits }) => [json!(mismatch.wide_expected), json!(digits)],
        None => [mismatch.wide_expected, mismatch.wide_actual].map(Value::from),
    });
    let [expected, actual] = values.unwrap_or_default();
    json!({
        "kind": kind,
        "cause": cause(&failure.fault),
        "message": failure.fault.to_string(),
        "origin": origin,
        "port": mismatch.map(|mismatch| &mismatch.port),
        "channel": mismatch.and_then(|mismatch| mismatch.channel.as_ref()),
        "position": mismatch.map(|mismatch| mismatch.chip),
        "expected": expected,
        "actual": actual,
        "step": failure.step,
        "steps": failure.steps,
        "broken_rules": failure.broken_rules,
        "writes": failure.writes,
        "hints": failure.hints,
        "case": files.case.to_string_lossy(),
        "waveform": files.waveform.as_deref().map(Path::to_string_lossy),
        "save_file": files.save_file().map(|file| file.display().to_string()),
        "inner_signals": failure.inner_signals,
        "replay": files.replay,
    })
}
