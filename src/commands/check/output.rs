//! The result of checking a waveform.

use indicatif::{ProgressBar, ProgressStyle};
use serde_json::{Map, Value, json};

use crate::regress::Described;
use crate::report::table;
use lcdcosim_capture::{Checked, Connection, Moment};
use lcdcosim_core::checker::BrokenRule;
use lcdcosim_core::chip::{Severity, families};

/// It counts bytes on standard error, if that is a terminal.
pub fn progress_bar() -> ProgressBar {
    let style = ProgressStyle::with_template("{wide_bar} {bytes}/{total_bytes}, {eta} left");
    ProgressBar::new(0).with_style(style.expect("the template is well formed"))
}

pub fn text(checked: &Checked) -> String {
    let Checked { chip, cascade, loads, judgement, shown, .. } = checked;
    let pins = checked.connections.iter().map(|pin| [pin.pin.clone(), source(pin)]);
    let mut sections = vec![table(["pin", "signal"], pins)];
    sections.extend(judgement.broken.iter().map(|broken| broken_rule(checked, broken)));
    if !checked.excerpt.is_empty() {
        let steps = checked.excerpt.iter().map(|step| {
            let mark = if step.is_at_fault { "  <- here" } else { "" };
            [checked.timebase.moment(step.time).to_string(), format!("{}{mark}", step.changes)]
        });
        sections.push(format!("around the first error:\n{}", table(["time", "inputs"], steps)));
    }

    let mut end: Vec<_> = judgement.remarks().collect();
    let is_a_family = families().any(|family| family == *chip);
    let described = Described::of(chip).filter(|_| !is_a_family);
    end.extend(described.iter().flat_map(Described::sentences).map(|it| format!("note: {it}")));
    if shown.unknown_pixels > 0 {
        end.push(format!("note: {} unknown", count(shown.unknown_pixels, "pixel")));
    }
    match &shown.files[..] {
        [] => {}
        [file] => end.push(match shown.animated_frames {
            Some(frames) => {
                format!("wrote {} to {}", count(frames as u64, "frame"), file.display())
            }
            None => format!("wrote {}", file.display()),
        }),
        [first, .., last] => end.push(format!("wrote {} to {}", first.display(), last.display())),
    }
    end.extend(
        shown
            .last_frame
            .iter()
            .map(|file| format!("wrote the last whole frame to {}", file.display())),
    );
    let verdict = if judgement.passed() { "passed" } else { "FAILED" };
    end.push(format!(
        "{cascade} x {} {verdict}: {} in {}, {}, {}, {}",
        chip.name,
        count(judgement.lines, "line"),
        count(*loads, "load"),
        count(shown.frames, "frame"),
        count(judgement.count(Severity::Error), "error"),
        count(judgement.count(Severity::Warning), "warning"),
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

fn broken_rule(checked: &Checked, broken: &BrokenRule) -> String {
    let (rule, first) = (broken.rule(), &broken.first[0]);
    let mut text = format!("{} {}, {}", first.severity, rule.name, count(broken.count, "time"));
    text += if first.allowed { ", allowed" } else { "" };
    text += &format!("\n  wanted: {}", rule.limit());
    for (moment, seen) in broken.first.iter().map(|breach| checked.timebase.describe(breach)) {
        text += &format!("\n  at {moment}: {seen}");
    }
    text
}

fn count(number: u64, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

pub fn json(checked: &Checked) -> String {
    let (mut pins, mut defaults) = (Map::new(), Map::new());
    for Connection { pin, signals, default, .. } in &checked.connections {
        match default {
            Some(high) => defaults.insert(pin.clone(), u8::from(*high).into()),
            None => pins.insert(pin.clone(), signals.first().cloned().into()),
        };
    }
    let Checked { shown, judgement, timebase, .. } = checked;
    let steps = checked.excerpt.iter().map(|step| {
        json!({ "time": time(timebase.moment(step.time)), "inputs": step.changes, "at_fault": step.is_at_fault })
    });
    let mut object = json!({
        "chip": checked.chip.name,
        "cascade": checked.cascade,
        "passed": judgement.passed(),
        "lines": judgement.lines,
        "loads": checked.loads,
        "frames": shown.frames,
        "width": shown.width,
        "height": shown.height,
        "unknown_pixels": shown.unknown_pixels,
        "time_unit": if timebase.is_timed() { "ps" } else { "tick" },
        "violations": judgement.broken.iter().map(|broken| broken_rule_json(checked, broken)).collect::<Vec<_>>(),
        "around_first_error": steps.collect::<Vec<_>>(),
        "inversion": judgement.inversion,
        "pins": pins,
        "defaults": defaults,
        "pictures": shown.files.iter().map(|file| file.to_string_lossy()).collect::<Vec<_>>(),
        "last_frame": shown.last_frame.as_ref().map(|file| file.to_string_lossy()),
        "notes": judgement.notes,
    });
    if let Some(description) = Described::of(checked.chip) {
        object["description"] = json!(description);
    }
    object.to_string()
}

fn time(moment: Moment) -> Option<serde_json::Number> {
    serde_json::Number::from_i128(moment.number())
}

fn broken_rule_json(checked: &Checked, broken: &BrokenRule) -> Value {
    let first = broken.first.iter().map(|breach| checked.timebase.describe(breach));
    let first: Vec<_> =
        first.map(|(moment, seen)| json!({ "time": time(moment), "seen": seen })).collect();
    json!({
        "rule": broken.rule().name,
        "severity": broken.first[0].severity.to_string(),
        "allowed": broken.first[0].allowed,
        "ruling": broken.rule().is_ruling(),
        "count": broken.count,
        "time": first[0]["time"],
        "seen": first[0]["seen"],
        "limit": broken.rule().limit(),
        "first": first,
    })
}
