//! The HTML report: one page, which needs no script and no other file.

use std::path::Path;

use minijinja::{Environment, Value, context, escape_formatter};

use super::contents::{Contents, Entry};
use super::drawing::Drawing;
use super::measure::StoredMutation;
use super::printable;
use crate::commands::prove::output::ProofSummary;
use crate::regress::{Finding, Verdict};
use crate::report::files::{FailureFiles, Saved};
use crate::report::run;

/// The ending `.html` is what turns escaping on.
const TEMPLATES: [(&str, &str); 4] = [
    ("page.html", include_str!("templates/page.html.jinja")),
    ("chip.html", include_str!("templates/chip.html.jinja")),
    ("waveform.html", include_str!("templates/waveform.html.jinja")),
    ("style.css", include_str!("templates/style.css")),
];

pub(super) fn render(contents: &Contents) -> String {
    let failed = contents.entries.iter().any(Entry::failed);
    let page = context! {
        release => env!("CARGO_PKG_VERSION"),
        state => state(contents.passed(), failed),
        errors => contents.errors,
        left_out => contents.left_out,
        is_sharded => contents.entries.iter().any(|entry| entry.shard.is_some()),
        chips => contents.entries.iter().map(entry).collect::<Vec<_>>(),
    };
    environment()
        .and_then(|templates| templates.get_template("page.html")?.render(page))
        .expect("the templates are built in")
}

fn environment() -> Result<Environment<'static>, minijinja::Error> {
    let mut environment = Environment::new();
    environment.set_trim_blocks(true);
    environment.set_lstrip_blocks(true);
    environment.set_keep_trailing_newline(true);
    environment.add_filter("thousands", run::count);
    environment.add_filter("percent", run::percent);
    environment.set_formatter(|out, state, value| match value.as_str() {
        Some(text) if !value.is_safe() => escape_formatter(out, state, &printable(text).into()),
        _ => escape_formatter(out, state, value),
    });
    TEMPLATES.into_iter().try_for_each(|(name, text)| environment.add_template(name, text))?;
    Ok(environment)
}

fn state(passed: bool, failed: bool) -> &'static str {
    match (passed, failed) {
        (true, _) => "passed",
        (_, true) => "failed",
        _ => "incomplete",
    }
}

fn entry(entry: &Entry) -> Value {
    let errors = entry.errors.iter().map(|(measure, error)| format!("{}: {error}", measure.name()));
    context! {
        name => entry.name(),
        state => state(entry.passed(), entry.failed()),
        design => entry.design,
        errors => errors.collect::<Vec<_>>(),
        verify => entry.verify.as_ref().map(verify),
        code_coverage => entry.code_coverage,
        mutation => entry.mutation,
        basis => entry.basis(),
        complaints => entry.mutation.as_ref().map(StoredMutation::complaints),
        proof => entry.proof.as_ref().map(proof),
    }
}

fn proof(proof: &ProofSummary) -> Value {
    let file = |field: &str| {
        let path = Path::new(proof.failure.as_ref()?[field].as_str()?);
        Some(path.file_name()?.display().to_string())
    };
    context! {
        verdict => proof.conclusion.verdict,
        state => state(proof.passed, proof.failure.is_some()),
        text => proof.to_string(),
        is_described => proof.description.is_some(),
        case => file("case"),
        waveform => file("waveform"),
    }
}

fn verify(saved: &Saved) -> Value {
    let outcome = &saved.outcome;
    let groups = run::groups(saved).into_iter().map(|(cause, members)| {
        let drawing = Drawing::new(outcome.chip(), &members[0].0.failure);
        let members: Vec<_> =
            members.iter().map(|(finding, files)| member(saved, finding, files)).collect();
        context! { cause, drawing, members }
    });
    context! {
        headline => run::headline(outcome),
        passed => outcome.verdict() == Verdict::Passed,
        is_replay => saved.is_replay,
        plan => outcome.plan,
        directed => outcome.directed_cases(),
        random => outcome.random_cases(),
        tally => outcome.tally(),
        seconds => format!("{:.2}", outcome.seconds),
        coverage => outcome.coverage_percent(),
        features => outcome.features(),
        horizon => outcome.coverage().horizon(),
        groups => groups.collect::<Vec<_>>(),
    }
}

fn member(saved: &Saved, Finding { origin, failure }: &Finding, files: &FailureFiles) -> Value {
    // Links are relative, so that they hold when the folder is moved.
    let name = |path: &Path| path.file_name().unwrap_or_default().display().to_string();
    context! {
        origin,
        message => run::message(failure),
        steps => failure.steps,
        original_steps => failure.original_steps,
        broken_rules => run::broken_errors(&saved.outcome, failure),
        hints => failure.hints,
        provenance => run::provenance(failure),
        case => (!saved.is_replay).then(|| name(&files.case)),
        waveform => files.waveform.as_deref().map(name),
        replay => files.replay,
    }
}
