//! The result of checking a waveform.

use indicatif::{ProgressBar, ProgressStyle};
use serde_json::{Map, Value, json};

use super::table;
use crate::capture::{Connection, Finding, Moment, Outcome};

/// Counts bytes on standard error, if that is a terminal.
pub fn progress_bar() -> ProgressBar {
    let style = ProgressStyle::with_template("{wide_bar} {bytes}/{total_bytes}, {eta} left");
    ProgressBar::new(0).with_style(style.expect("the template is well formed"))
}

pub fn text(outcome: &Outcome) -> String {
    let pins = outcome.connections.iter().map(|pin| [pin.pin.clone(), source(pin)]);
    let mut sections = vec![table(["pin", "signal"], pins)];
    sections.extend(outcome.findings.iter().map(finding));

    let Outcome { chip, cascade, loads, lines, shown, .. } = outcome;
    let mut end: Vec<_> = outcome.notes.iter().map(|note| format!("note: {note}")).collect();
    if shown.unknown_pixels > 0 {
        end.push(format!("note: {} unknown", count(shown.unknown_pixels, "pixel")));
    }
    match &shown.files[..] {
        [] => {}
        [file] => end.push(format!("wrote {}", file.display())),
        [first, .., last] => end.push(format!("wrote {} to {}", first.display(), last.display())),
    }
    let verdict = if outcome.passed() { "passed" } else { "FAILED" };
    let errors = outcome.findings.iter().filter(|finding| finding.is_error());
    let errors: u64 = errors.map(|finding| finding.count).sum();
    let all: u64 = outcome.findings.iter().map(|finding| finding.count).sum();
    end.push(format!(
        "{cascade} x {} {verdict}: {} in {}, {}, {}, {}",
        chip.name,
        count(*lines, "line"),
        count(*loads, "load"),
        count(shown.frames, "frame"),
        count(errors, "error"),
        count(all - errors, "warning"),
    ));
    sections.push(end.join("\n"));
    sections.join("\n\n")
}

fn source(connection: &Connection) -> String {
    match (connection.default, &connection.signals[..]) {
        (Some(high), _) => format!("not in the waveform: {} by default", u8::from(high)),
        (None, [first, others @ ..]) if !others.is_empty() => {
            format!("{first}, and the same in {}", count(others.len() as u64, "other place"))
        }
        (None, signals) => signals.concat(),
    }
}

fn finding(Finding { rule, count: times, first }: &Finding) -> String {
    let mut text = format!("{} {}, {}", rule.severity, rule.name, count(*times, "time"));
    text += &format!("\n  wanted: {}", rule.asks);
    for (moment, seen) in first {
        text += &format!("\n  at {moment}: {seen}");
    }
    text
}

fn count(number: u64, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

pub fn json(outcome: &Outcome) -> String {
    let (mut pins, mut defaults) = (Map::new(), Map::new());
    for Connection { pin, signals, default, .. } in &outcome.connections {
        match default {
            Some(high) => defaults.insert(pin.clone(), u8::from(*high).into()),
            None => pins.insert(pin.clone(), signals.first().cloned().into()),
        };
    }
    let shown = &outcome.shown;
    json!({
        "chip": outcome.chip.name,
        "cascade": outcome.cascade,
        "passed": outcome.passed(),
        "lines": outcome.lines,
        "loads": outcome.loads,
        "frames": shown.frames,
        "width": shown.width,
        "unknown_pixels": shown.unknown_pixels,
        "time_unit": if outcome.timed { "ps" } else { "tick" },
        "violations": outcome.findings.iter().map(finding_json).collect::<Vec<_>>(),
        "pins": pins,
        "defaults": defaults,
        "pictures": shown.files.iter().map(|file| file.to_string_lossy()).collect::<Vec<_>>(),
        "notes": outcome.notes,
    })
    .to_string()
}

fn finding_json(Finding { rule, count, first }: &Finding) -> Value {
    let time = |moment: &Moment| serde_json::Number::from_i128(moment.number());
    let first_json =
        first.iter().map(|(moment, seen)| json!({ "time": time(moment), "seen": seen }));
    json!({
        "rule": rule.name,
        "severity": rule.severity.to_string(),
        "count": count,
        "time": time(&first[0].0),
        "seen": first[0].1,
        "limit": rule.asks,
        "first": first_json.collect::<Vec<_>>(),
    })
}
