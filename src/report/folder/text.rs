//! A folder's results in a few lines, for a terminal.

use super::contents::Contents;
use crate::commands::Exit;
use crate::report::table;

fn word(exit: Exit) -> &'static str {
    match exit {
        Exit::Passed => "passed",
        Exit::Failed => "FAILED",
        Exit::Undecided => "INCOMPLETE",
    }
}

pub(super) fn render(contents: &Contents) -> String {
    let mut lines = Vec::new();
    for entry in &contents.entries {
        let label = entry.label().map_or(String::new(), |label| format!(", {label}"));
        lines.push(format!("{}{label}: {}", entry.name(), word(entry.exit())));
        let results = entry.in_order().into_iter();
        let rows = table(["", ""], results.map(|it| [it.title(), word(it.exit()).into()]));
        let errors = entry.errors.iter().map(|(measure, why)| format!("{}: {why}", measure.name()));
        let own = rows.lines().skip(1).map(String::from).chain(entry.basis()).chain(errors);
        lines.extend(own.map(|line| format!("  {line}")));
    }
    let stale = contents.stale.iter();
    lines.extend(stale.map(|(it, why)| format!("stale: {}, {}: {why}", it.chip, it.title())));
    lines.extend(contents.errors.iter().map(|error| format!("error: {error}")));
    lines.push(format!("in all: {}", word(contents.exit())));
    lines.join("\n")
}
