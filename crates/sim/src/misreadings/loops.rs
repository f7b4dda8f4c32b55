//! Loops that a tool runs for other values, or in another order, than the standard does.

use std::ops::Range;

use super::expression::{Expression, Form};
use super::findings::Versions::{All, Old};
use super::findings::{Findings, Kind};
use super::outline::{Loop, Outline};
use super::values::Values;

static WRITTEN_COUNTER: Kind = Kind::new(
    "a `for` whose body writes its variable",
    "step the variable only in the loop's head",
)
.own_parser(All);
/// slang unrolls such a loop until its limit, which takes it a minute.
static EARLY_EXIT: Kind = Kind::new(
    "a `for` that its body may end by writing its variable",
    "let the loop run to its end, and skip passes with a flag",
)
.own_parser(All)
.slang();
/// Yosys may never finish unrolling such a loop, and takes all the memory there is.
static WRAPPING_COUNTER: Kind =
    Kind::new("a `for` whose variable can wrap round", "declare it `integer`").own_parser(All);
static FOREACH_ORDER: Kind =
    Kind::new("a `foreach` over a descending range, and runs it upwards", "use `for`").icarus(Old);

pub(super) fn check(outline: &Outline, findings: &mut Findings) {
    for it in &outline.loops {
        if outline.source.token(it.at) == "foreach" {
            if descends(outline, it) && depends_on_order(outline, it) {
                findings.add(&FOREACH_ORDER, it.at);
            }
            continue;
        }
        let is_counter = |target: &Expression| {
            let is_shared = |at| {
                let own = outline.subroutine_at(at).map(|subroutine| subroutine.name);
                let declared = target.reference().map(|reference| reference.declared);
                it.body.contains(&at)
                    || own.is_some() && declared.is_some_and(|it| it.subroutine.is_none())
            };
            target.names(it.variable) && is_shared(target.span.start)
        };
        let bodies = with_callees(outline, &it.body);
        for (target, _) in outline.writes().filter(|(target, _)| is_counter(target)) {
            if bodies.iter().any(|body| body.contains(&target.span.start)) {
                let at = target.span.start;
                let before = it.body.start..if it.body.contains(&at) { at } else { it.body.end };
                let is_conditional = outline.source.slice(&before).contains(&"if");
                findings.add(if is_conditional { &EARLY_EXIT } else { &WRITTEN_COUNTER }, at);
            }
        }
        let inner = outline.loops.iter().filter(|inner| inner.variable == it.variable);
        let mut inner = inner.filter(|inner| !inner.declares_variable);
        if inner.any(|inner| it.body.contains(&inner.at)) {
            findings.add(&WRITTEN_COUNTER, it.at);
        }
        let counter = it.declared.map(|declared| &declared.data_type);
        if let Some(counter) = counter.filter(|it| it.width() < 32 || !it.is_signed) {
            let room = Values::of_type(counter.width(), counter.is_signed);
            let fits = |[low, high]: [i128; 2]| Values::between(low, high).is_within(room);
            if !it.reach.map_or(counter.width() >= 32, fits) {
                findings.add(&WRAPPING_COUNTER, it.at);
            }
        }
    }
}

/// `body`, and the bodies of the functions and tasks that it calls, directly or not.
fn with_callees(outline: &Outline, body: &Range<usize>) -> Vec<Range<usize>> {
    let (mut bodies, mut done) = (vec![body.clone()], 0);
    while let Some(caller) = bodies.get(done).cloned() {
        for callee in &outline.subroutines {
            if outline.source.slice(&caller).contains(&callee.name)
                && !bodies.contains(&callee.span)
            {
                bodies.push(callee.span.clone());
            }
        }
        done += 1;
    }
    bodies
}

fn descends(outline: &Outline, it: &Loop) -> bool {
    let array = outline.unit.names.get(outline.source.name(it.at + 2)).into_iter().flatten();
    array.filter_map(|array| array.data_type.range()).any(|[left, right]| left > right)
}

/// Whether every pass writes one and the same place, and not just by adding to it.
fn depends_on_order(outline: &Outline, it: &Loop) -> bool {
    let in_body = outline.writes().filter(|(target, _)| it.body.contains(&target.span.start));
    let mut shared =
        in_body.filter(|(target, _)| !target.all().any(|part| part.names(it.variable)));
    shared.any(|(target, assignment)| {
        let is_target =
            |part: &Expression| target.reference().is_some_and(|it| part.names(it.name));
        let commutes = |value: &Expression| match value.form {
            Form::Binary("+" | "|" | "&" | "^" | "||" | "&&") => {
                value.operands.iter().any(is_target)
            }
            Form::Literal | Form::Fill(_) => true,
            _ => false,
        };
        matches!(assignment.operator, "=" | "<=")
            && !assignment.value.as_ref().is_some_and(commutes)
    })
}
