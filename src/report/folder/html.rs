//! The HTML report: one page, which needs no script and no other file.

use std::path::Path;
use std::time::UNIX_EPOCH;

use minijinja::{Environment, Value, context, escape_formatter};

use super::contents::{Contents, Entry, label};
use super::drawing::Drawing;
use super::stored::{Body, Stored};
use super::{not_checked, printable};
use crate::commands::Exit;
use crate::commands::cover::gaps::Item;
use crate::commands::cover::output::{CodeCoverage, Reach};
use crate::commands::prove::output::ProofSummary;
use crate::regress::provenance::InputFile;
use crate::regress::{Finding, Verdict};
use crate::report::files::{FailureFiles, Saved};
use crate::report::{run, test_plan};

/// The ending `.html` is what turns escaping on.
const TEMPLATES: [(&str, &str); 9] = [
    ("page.html", include_str!("templates/page.html.jinja")),
    ("chip.html", include_str!("templates/chip.html.jinja")),
    ("macros.html", include_str!("templates/macros.html.jinja")),
    ("failure.html", include_str!("templates/failure.html.jinja")),
    ("plan.html", include_str!("templates/plan.html.jinja")),
    ("measures.html", include_str!("templates/measures.html.jinja")),
    ("provenance.html", include_str!("templates/provenance.html.jinja")),
    ("waveform.html", include_str!("templates/waveform.html.jinja")),
    ("style.css", include_str!("templates/style.css")),
];

pub(super) fn render(contents: &Contents) -> String {
    let stale = contents.stale.iter().map(|(stored, why)| {
        let label = stored.provenance.as_ref().map(label);
        context! { why, label, chip => stored.chip, ..result(stored) }
    });
    let page = context! {
        release => env!("CARGO_PKG_VERSION"),
        state => state(contents.exit()),
        stale => stale.collect::<Vec<_>>(),
        errors => contents.errors,
        left_out => Vec::from_iter(contents.left_out.iter().filter(|it| !it.contains(" is stale: "))),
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

fn state(exit: Exit) -> &'static str {
    match exit {
        Exit::Passed => "passed",
        Exit::Failed => "failed",
        Exit::Undecided => "incomplete",
    }
}

fn entry(entry: &Entry) -> Value {
    let errors = entry.errors.iter().map(|(measure, error)| format!("{}: {error}", measure.name()));
    let mut files: Vec<&InputFile> = Vec::new();
    let provenances = entry.in_order().into_iter().filter_map(|result| result.provenance.as_ref());
    for file in provenances.rev().flat_map(|provenance| &provenance.files) {
        files.extend((!files.contains(&file)).then_some(file));
    }
    let main_run = entry.main_run();
    let results = entry.in_order().into_iter().map(|stored| {
        let is_main = main_run.is_some_and(|main| std::ptr::eq(main, stored));
        context! { is_main, ..result(stored) }
    });
    context! {
        name => entry.name(),
        label => entry.label(),
        state => state(entry.exit()),
        design => entry.design(),
        is_unfinished => entry.is_unfinished,
        errors => errors.collect::<Vec<_>>(),
        basis => entry.basis(),
        results => results.collect::<Vec<_>>(),
        not_checked => not_checked::topics(entry),
        plan => test_plan::of(entry),
        provenance => entry.provenance(),
        description => entry.results.first().and_then(Stored::description),
        files,
    }
}

fn result(stored: &Stored) -> Value {
    let date = humantime::format_rfc3339_seconds(stored.date.max(UNIX_EPOCH)).to_string();
    let own = match &stored.body {
        Body::Lockstep(saved) => {
            context! { verify => verify(saved), seconds => saved.outcome.seconds }
        }
        Body::CodeCoverage(coverage) => context! { code => code_coverage(coverage) },
        Body::Mutation(mutation) => {
            context! { mutation, complaints => mutation.complaints(), seconds => mutation.seconds }
        }
        Body::Proof(summary) => context! { proof => proof(summary), seconds => summary.seconds },
        Body::Signoff(signoff) => {
            context! { signoff, headline => signoff.headline(), seconds => signoff.seconds }
        }
    };
    context! {
        title => stored.title(),
        state => state(stored.exit()),
        date => date.replace('T', " ").replace('Z', ""),
        provenance => stored.provenance,
        ..own
    }
}

fn code_coverage(coverage: &CodeCoverage) -> Value {
    let reach = |reach: &Reach| {
        context! { counted => reach.counted(), text => reach.to_string(), ..Value::from_serialize(reach) }
    };
    let (open, apart): (Vec<&Item>, Vec<_>) = coverage.gaps.iter().partition(|gap| gap.is_open());
    context! {
        lines => reach(&coverage.lines),
        toggles => reach(&coverage.toggles),
        properties_hit => coverage.properties_hit(),
        open,
        apart,
        ..Value::from_serialize(coverage)
    }
}

fn proof(proof: &ProofSummary) -> Value {
    let file = |field: &str| {
        let path = Path::new(proof.failure.as_ref()?[field].as_str()?);
        Some(path.file_name()?.display().to_string())
    };
    context! {
        verdict => proof.conclusion.verdict,
        text => proof.to_string(),
        against => proof.against(),
        proved_ports => proof.conclusion.proved_ports,
        open_ports => proof.conclusion.open_ports,
        reason => proof.conclusion.reason,
        failure => proof.failure,
        save_file => file("save_file"),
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
        save_file => files.save_file().as_deref().map(name),
        inner_signals => failure.inner_signals,
        replay => files.replay,
    }
}
