//! The JSON report.

use serde_json::{Value, json};

use super::contents::{Contents, Entry};
use super::not_checked;
use super::stored::{Body, Stored};
use crate::commands::Exit;
use crate::report::{run, test_plan};

/// Goes up when a field is removed or changes its meaning, and not when one is added.
const VERSION: u32 = 1;

pub(super) fn render(contents: &Contents) -> String {
    let stale = contents.stale.iter().map(|(stored, why)| {
        let mut object = result(stored);
        object["stale"] = json!(why);
        object
    });
    let report = json!({
        "format": "lcdcosim-report",
        "version": VERSION,
        "release": env!("CARGO_PKG_VERSION"),
        "passed": contents.exit() == Exit::Passed,
        "errors": contents.errors,
        "left_out": contents.left_out,
        "chips": contents.entries.iter().map(entry).collect::<Vec<_>>(),
        "stale": stale.collect::<Vec<_>>(),
    });
    format!("{report:#}\n")
}

fn entry(entry: &Entry) -> Value {
    let main_run = entry.main_run().and_then(Stored::lockstep);
    let groups = main_run.into_iter().flat_map(run::groups).map(|(cause, members)| {
        let cases: Vec<_> = members.iter().map(|(_, files)| files.case.to_string_lossy()).collect();
        json!({ "cause": cause, "cases": cases })
    });
    let errors = entry.errors.iter().map(|(measure, error)| format!("{}: {error}", measure.name()));
    let newest = |field| entry.results.iter().map(printed).find(|it| it.0 == field).map(|it| it.1);
    let topics = not_checked::topics(entry).into_iter();
    json!({
        "chip": entry.chip,
        "shard": entry.shard.map(|shard| shard.to_string()),
        "design": entry.design(),
        "label": entry.label(),
        "passed": entry.exit() == Exit::Passed,
        "errors": errors.collect::<Vec<_>>(),
        "verify": main_run.map(run::json),
        "groups": groups.collect::<Vec<_>>(),
        "code_coverage": newest("code_coverage"),
        "mutation": newest("mutation"),
        "proof": newest("proof"),
        "signoff": newest("signoff"),
        "runs": entry.in_order().into_iter().map(result).collect::<Vec<_>>(),
        "not_checked": Value::from_iter(topics.map(|topic| (topic.key, topic.items))),
        "test_plan": test_plan::of(entry),
    })
}

fn result(stored: &Stored) -> Value {
    let (kind, result) = printed(stored);
    json!({
        "chip": stored.chip,
        "design": stored.design,
        "kind": kind,
        "title": stored.title(),
        "passed": stored.exit() == Exit::Passed,
        "provenance": stored.provenance,
        "result": result,
    })
}

/// What the command printed with `--json`, and the field of a chip that has the newest such result.
fn printed(stored: &Stored) -> (&'static str, Value) {
    match &stored.body {
        Body::Lockstep(saved) => ("verify", run::json(saved)),
        Body::CodeCoverage(coverage) => ("code_coverage", json!(coverage)),
        Body::Mutation(mutation) => ("mutation", json!(mutation)),
        Body::Proof(proof) => ("proof", json!(proof)),
        Body::Signoff(signoff) => ("signoff", json!(signoff)),
    }
}
