//! Functions and tasks whose arguments, variables or side effects a tool gets wrong.

use super::expression::{Expression, Form};
use super::findings::Versions::{All, Old};
use super::findings::{Findings, Kind};
use super::outline::{Declarator, Outline, Subroutine};
use crate::anatomy::Flow;

static INOUT: Kind =
    Kind::new("an `inout` argument, and never copies it back", "use an `input` and an `output`")
        .own_parser(Old);
static REFERENCE: Kind =
    Kind::new("a `ref` argument", "use an `input` and an `output`").verilator(Old).slang();
static SIGNED_OUTPUT: Kind = Kind::new(
    "a signed `output` argument that goes to a wider variable as unsigned",
    "make both as wide",
)
.verilator(All);
static UNTAKEN_CALL: Kind = Kind::new(
    "a call with a side effect under `?:`, `&&` or `||`, and always makes it",
    "put the call under an `if`",
)
.verilator(Old)
.icarus(Old)
.own_parser(All)
.slang();
static KEPT_VARIABLE: Kind = Kind::new(
    "a variable of a function or task that keeps its value from one call to the next",
    "declare it in the module",
)
.verilator(Old)
.own_parser(All)
.slang();
static CONSTANT_SIGN: Kind = Kind::new(
    "an unsigned value for a signed argument of a constant function",
    "put the value in `$signed()`",
)
.icarus(All);
static CONSTANT_RANGE: Kind = Kind::new(
    "a constant function's variable whose range ascends or does not end at 0",
    "declare it as `[N-1:0]`",
)
.icarus(Old);

/// A function or a task, in the unit that declares it.
struct Callee<'e, 'a> {
    outline: &'e Outline<'a>,
    subroutine: &'e Subroutine<'a>,
}

impl<'e, 'a> Callee<'e, 'a> {
    fn of(call: &Expression, caller: &'e Outline<'a>, all: &'e [Outline<'a>]) -> Option<Self> {
        let Form::Call(name) = call.form else { return None };
        let mut units = [caller].into_iter().chain(all.iter().filter(|it| it.unit.is_package));
        units.find_map(|outline| {
            Some(Self {
                outline,
                subroutine: outline.subroutines.iter().find(|it| it.name == name)?,
            })
        })
    }

    fn holds(&self, expression: &Expression) -> bool {
        self.subroutine.span.contains(&expression.span.start)
    }

    fn writes(&self) -> impl Iterator<Item = &'e Expression<'a>> {
        self.outline.writes().map(|(target, _)| target).filter(|target| self.holds(target))
    }

    fn has_side_effect(&self) -> bool {
        let mut arguments = self.outline.arguments(self.subroutine.name);
        arguments.any(|argument| flow(argument) != Some(Flow::Input))
            || self
                .writes()
                .filter_map(Expression::reference)
                .any(|it| it.declared.subroutine.is_none() && it.name != self.subroutine.name)
    }

    /// The only write of a static variable, if a call can skip it and then use the variable.
    fn skippable_write(&self) -> Option<&'e Expression<'a>> {
        let (outline, source) = (self.outline, self.outline.source);
        let is_skippable = |target: &&Expression| {
            let Some(reference) = target.reference() else { return false };
            let (name, at) = (reference.name, target.span.start);
            let is_result = name == self.subroutine.name;
            let is_local = reference.declared.subroutine.is_some()
                && reference.declared.direction.is_none()
                && outline.declarators_of(name).all(|it| it.value.is_none());
            let skipped_by =
                (self.subroutine.span.start..at).filter(|&it| source.token(it) == "if");
            let mut branches =
                skipped_by.map(|it| it..source.end_of_statement(source.after(it + 1)));
            (is_local || is_result && !source.slice(&self.subroutine.span).contains(&"return"))
                && self.writes().filter(|other| other.names(name)).count() == 1
                && !outline.loops.iter().any(|it| it.body.contains(&at))
                && branches.any(|branch| {
                    let rest = source.slice(&(branch.end..self.subroutine.span.end));
                    branch.contains(&at) && (is_result || rest.contains(&name))
                })
        };
        self.writes().find(is_skippable)
    }

    /// A read of a static variable that comes before anything has written it.
    fn early_read(&self) -> Option<&'e Expression<'a>> {
        let source = self.outline.source;
        let is_early = |read: &&Expression| {
            let Some(reference) = read.reference().filter(|_| self.holds(read)) else {
                return false;
            };
            let statement = source.find(read.span.start, &[";"]);
            let own = self.outline.declarators_of(reference.name).find(|it| {
                self.subroutine.span.contains(&it.at) && it.value.is_none() && flow(it).is_none()
            });
            let mut first = self.writes().filter(|target| target.names(reference.name)).take(1);
            own.is_some_and(|own| {
                // `v = v + 1` names it twice in its first statement.
                let before = source.slice(&(own.at + 1..read.span.start));
                let is_first_statement = |target: &Expression| {
                    target.span.start < read.span.start
                        && source.find(target.span.start, &[";"]) == statement
                        && before.iter().filter(|token| **token == reference.name).count() == 1
                };
                !reference.is_loop_variable
                    && reference.selects.is_empty()
                    && first.any(is_first_statement)
            })
        };
        self.outline.reads().find(is_early)
    }
}

fn flow(argument: &Declarator) -> Option<Flow> {
    argument.declared?.direction
}

pub(super) fn check(outline: &Outline, outlines: &[Outline], findings: &mut Findings) {
    let callee = |call| Callee::of(call, outline, outlines);
    let mut seen = Vec::new();
    for (call, callee) in outline.reads().filter_map(|call| Some((call, callee(call)?))) {
        let arguments = callee.outline.arguments(callee.subroutine.name);
        for (argument, value) in arguments.zip(&call.operands) {
            let data_type = argument.declared.map(|declared| &declared.data_type);
            let is_extended = data_type.is_some_and(|it| it.is_signed && it.width() < value.width);
            match flow(argument) {
                _ if argument.has(&["ref"]) && !argument.has(&["const"]) => {
                    findings.add(&REFERENCE, argument.at)
                }
                Some(Flow::Inout) => findings.add(&INOUT, argument.at),
                Some(Flow::Output) if is_extended && value.reference().is_some() => {
                    findings.add(&SIGNED_OUTPUT, value.span.start);
                }
                _ => {}
            }
        }
        if !callee.subroutine.is_automatic && !seen.contains(&callee.subroutine.span) {
            seen.push(callee.subroutine.span.clone());
            if let Some(kept) = callee.skippable_write().or_else(|| callee.early_read()) {
                findings.add(&KEPT_VARIABLE, kept.span.start);
            }
        }
    }
    let choices = outline
        .reads()
        .filter(|it| matches!(it.form, Form::Conditional | Form::Binary("&&" | "||")));
    for call in choices.flat_map(|choice| &choice.operands[1..]).flat_map(Expression::all) {
        if callee(call).is_some_and(|callee| callee.has_side_effect()) {
            findings.add(&UNTAKEN_CALL, call.span.start);
        }
    }
    let parameters = outline.declarators.iter().filter(|declarator| declarator.is_parameter());
    for call in parameters.flat_map(|it| &it.value).flat_map(Expression::all) {
        if let Some(callee) = callee(call) {
            check_constant_call(call, &callee, findings);
        }
    }
}

/// The fewest bits that `argument` may have, if it is signed.
fn least_signed_width(argument: &Declarator) -> Option<usize> {
    if let Some(declared) = argument.declared {
        return declared.data_type.is_signed.then(|| declared.data_type.width().max(1));
    }
    let widths = [("byte", 8), ("shortint", 16), ("int", 32), ("integer", 32), ("signed", 1)];
    let found = widths.into_iter().find(|(word, _)| argument.keywords.contains(word));
    found.map(|(_, width)| width).filter(|_| !argument.keywords.contains(&"unsigned"))
}

fn check_constant_call(call: &Expression, callee: &Callee, findings: &mut Findings) {
    let mut arguments = Vec::from_iter(callee.outline.arguments(callee.subroutine.name));
    if arguments.is_empty() {
        // Verilator has dropped the function, so only its text tells.
        let own =
            callee.outline.declarators.iter().filter(|it| callee.subroutine.span.contains(&it.at));
        arguments.extend(own);
    }
    for (argument, value) in arguments.into_iter().zip(&call.operands) {
        let turns_negative = |width: usize| width < 64 && value.values().high >> (width - 1) > 0;
        if !value.is_signed
            && value.value().is_some()
            && least_signed_width(argument).is_some_and(turns_negative)
        {
            findings.add(&CONSTANT_SIGN, value.span.start);
        }
    }
    for target in callee.writes() {
        let mut selects = target.reference().into_iter().flat_map(|reference| &reference.selects);
        if selects.any(|select| select.from.has_unusual_range()) {
            findings.add(&CONSTANT_RANGE, target.span.start);
        }
    }
}
