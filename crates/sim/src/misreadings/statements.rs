//! Initial values, streams, `case` items and buses that a tool gives another meaning.

use super::expression::{Expression, Form};
use super::findings::Versions::{All, Old};
use super::findings::{Findings, Kind};
use super::outline::{DIRECTIONS, Declarator, NET_TYPES, Outline, VARIABLE_TYPES};

static INITIAL_FROM_SIGNAL: Kind = Kind::new(
    "a variable's initial value that reads a signal, and takes it for a continuous assignment",
    "use `wire` or `assign` if that is meant, and otherwise a constant",
)
.verilator(Old)
.own_parser(All);
static STATIC_INITIAL: Kind = Kind::new(
    "the initial value of a static variable in a block, and sets it at every entry",
    "declare it `automatic` if that is meant, and otherwise outside the block",
)
.verilator(Old);
static STREAM_INTO_WIDER: Kind = Kind::new(
    "a stream that is assigned to something wider, and puts it on the right",
    "make both as wide",
)
.verilator(Old);
static UNKNOWN_ITEM: Kind =
    Kind::new("an x, z or ? in an item of a plain `case`", "use `casez`, or remove the item")
        .own_parser(All);
static INNER_BUS: Kind = Kind::new(
    "an inner net with several three-state drivers, and joins them",
    "choose between the drivers with `?:`",
)
.own_parser(All)
.spares_proofs();

pub(super) fn check(outline: &Outline, findings: &mut Findings) {
    for declarator in &outline.declarators {
        check_initial_value(outline, declarator, findings);
    }
    let assigned = outline.assignments.iter().map(|it| (it.target.width, &it.value));
    let declared = outline.declarators.iter();
    let declared = declared.filter_map(|it| Some((it.declared?.data_type.width(), &it.value)));
    for (width, value) in
        assigned.chain(declared).filter_map(|(width, it)| Some((width, it.as_ref()?)))
    {
        if matches!(value.form, Form::Stream) && value.is_known() && value.width < width {
            findings.add(&STREAM_INTO_WIDER, value.span.start);
        }
    }
    for case in outline.cases.iter().filter(|case| outline.source.token(case.at) == "case") {
        let is_inside = outline.source.token(case.selector.span.end + 1) == "inside";
        for item in case.items.iter().filter(|item| !is_inside && has_digit(outline, item, "xz?")) {
            findings.add(&UNKNOWN_ITEM, item.span.start);
        }
    }
    let floating = outline.writes().filter(|(target, assignment)| {
        !outline.is_in_process(target.span.start)
            && target.reference().is_some_and(|it| it.declared.direction.is_none())
            && assignment.value.as_ref().is_some_and(|value| has_digit(outline, value, "z"))
    });
    let drivers: Vec<_> = floating.map(|(target, _)| target).collect();
    for driver in &drivers {
        let text = |target: &Expression| outline.source.slice(&target.span);
        if drivers.iter().filter(|other| text(other) == text(driver)).count() > 1 {
            findings.add(&INNER_BUS, driver.span.start);
        }
    }
}

/// Whether a literal that `value` can be has one of `digits`, in either case.
fn has_digit(outline: &Outline, value: &Expression, digits: &str) -> bool {
    let mut literals = value.all().filter(|it| matches!(it.form, Form::Literal | Form::Fill(_)));
    literals.any(|literal| {
        let text = outline.source.token(literal.span.start).to_lowercase();
        !text.starts_with('"') && text.contains(|letter| digits.contains(letter))
    })
}

fn check_initial_value(outline: &Outline, it: &Declarator, findings: &mut Findings) {
    let Some(value) = &it.value else { return };
    let is_variable = it.has(&VARIABLE_TYPES) || it.named_type.is_some();
    if !is_variable || it.is_parameter() || it.has(&NET_TYPES) || it.has(&["automatic"]) {
        return;
    }
    let reads_signal = value.all().any(|part| part.reference().is_some() && !part.is_constant);
    let subroutine = outline.subroutine_at(it.at);
    if subroutine.is_none() && !outline.is_in_process(it.at) {
        if reads_signal {
            findings.add(&INITIAL_FROM_SIGNAL, it.at);
        }
        return;
    }
    let runs_once = outline.processes.iter().any(|process| {
        process.contains(&it.at) && outline.source.token(process.start) == "initial"
    });
    let is_written = outline.writes().any(|(target, _)| target.names(it.name));
    if runs_once || it.has(&DIRECTIONS) || !is_written && !reads_signal {
        return;
    }
    if it.has(&["static"]) {
        findings.add(&STATIC_INITIAL, it.at);
    } else if !subroutine.map_or(outline.is_automatic(), |subroutine| subroutine.is_automatic) {
        // The standard wants the keyword here, and those who leave it out mean `automatic`.
        findings.add_possible(&STATIC_INITIAL, it.at);
    }
}
