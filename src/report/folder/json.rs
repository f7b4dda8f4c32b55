//! The JSON report.

use serde_json::{Value, json};

use super::contents::{Contents, Entry};
use crate::report::run;

/// Goes up when a field is removed or changes its meaning, and not when one is added.
const VERSION: u32 = 1;

pub(super) fn render(contents: &Contents) -> String {
    let report = json!({
        "format": "lcdcosim-report",
        "version": VERSION,
        "release": env!("CARGO_PKG_VERSION"),
        "passed": contents.passed(),
        "errors": contents.errors,
        "left_out": contents.left_out,
        "chips": contents.entries.iter().map(entry).collect::<Vec<_>>(),
    });
    format!("{report:#}\n")
}

fn entry(entry: &Entry) -> Value {
    let groups = entry.verify.iter().flat_map(run::groups).map(|(cause, members)| {
        let cases: Vec<_> = members.iter().map(|(_, files)| files.case.to_string_lossy()).collect();
        json!({ "cause": cause, "cases": cases })
    });
    let errors = entry.errors.iter().map(|(measure, error)| format!("{}: {error}", measure.name()));
    json!({
        "chip": entry.chip,
        "shard": entry.shard.map(|shard| shard.to_string()),
        "design": entry.design,
        "passed": entry.passed(),
        "errors": errors.collect::<Vec<_>>(),
        "verify": entry.verify.as_ref().map(run::json),
        "groups": groups.collect::<Vec<_>>(),
        "code_coverage": entry.code_coverage,
        "mutation": entry.mutation,
        "proof": entry.proof,
    })
}
