//! Operands to which a tool gives the wrong sign or width, where that changes a result.

use super::expression::{EQUALITIES, Expression, Form, ORDERINGS, Reference, SelectKind};
use super::findings::Versions::{All, Old};
use super::findings::{Findings, Kind};
use super::outline::Outline;
use super::parameters::WrongSign;
use super::parser::QUERIES;
use super::ports::connected;

static SIGNED_MEMBER: Kind =
    Kind::new("a signed member of a struct as unsigned", "put it in `$signed()`").icarus(Old);
static MEMBER_SLICE: Kind =
    Kind::new("a select from a signed member of a struct as signed", "put it in `$unsigned()`")
        .own_parser(All);
static SIGNED_PACKED: Kind = Kind::new(
    "the sign of a signed packed array of several dimensions, and of its words",
    "declare it unsigned and use `$signed()`",
)
.verilator(Old)
.icarus(Old);
static INT_ENUM: Kind =
    Kind::new("an enum of integers as unsigned", "put it in `$signed()`").own_parser(All);
static COUNT: Kind =
    Kind::new("the result of `$countones` or `$countbits` as unsigned", "put it in `$signed()`")
        .own_parser(All);
static QUERY: Kind =
    Kind::new("the result of a query such as `$bits` as unsigned", "put it in `$signed()`")
        .icarus(Old);
static TYPE_CAST: Kind =
    Kind::new("a cast to a signed type as unsigned", "put it in `$signed()`").own_parser(All);
static NARROW_COUNTER: Kind = Kind::new(
    "the variable of a `for` as a signed integer, whatever its type",
    "declare it `integer`",
)
.own_parser(All);
static CASE_SIGNS: Kind = Kind::new(
    "a `case` of a signed value whose items are not all signed",
    "give all of them one sign",
)
.verilator(Old);

/// Expressions that are all brought to one width and one sign.
struct Context<'e, 'a> {
    roots: Vec<&'e Expression<'a>>,
    /// The width of what takes the result, if that has a say.
    target_width: Option<usize>,
    /// The operator that takes the result, if one does.
    consumer: Option<&'e Form<'a>>,
}

pub(super) fn check<'a>(
    outline: &Outline<'a>,
    outlines: &[Outline<'a>],
    wrong_signs: &[WrongSign],
    findings: &mut Findings,
) {
    for context in contexts(outline, outlines) {
        for operand in context.operands() {
            let parameters = wrong_signs.iter().filter(|wrong| {
                wrong.module == outline.unit.name && operand.names(wrong.parameter)
            });
            for kind in suspicions(outline, operand).chain(parameters.map(|wrong| wrong.kind)) {
                match context.sign_matters(operand) {
                    Some(true) => findings.add(kind, operand.span.start),
                    Some(false) => findings.add_possible(kind, operand.span.start),
                    None => {}
                }
            }
            if is_narrow_counter(outline, operand) && context.width_matters() {
                findings.add(&NARROW_COUNTER, operand.span.start);
            }
        }
    }
    for case in outline.cases.iter().filter(|case| case.selector.is_signed) {
        let is_extended = |item: &Expression| item.is_signed && item.width > case.selector.width;
        let has_high_item = case.items.iter().any(|item| {
            item.is_signed && item.values().low < 0
                || item.values().high > case.selector.values().high
        });
        if case.items.iter().any(is_extended)
            && case.items.iter().any(|item| !item.is_signed)
            && has_high_item
        {
            findings.add(&CASE_SIGNS, case.at);
        }
    }
}

/// The kinds by which some tool takes the sign of `operand` wrongly.
fn suspicions(outline: &Outline, operand: &Expression) -> impl Iterator<Item = &'static Kind> {
    let of_reference = |test: &dyn Fn(&Reference) -> bool| operand.reference().is_some_and(test);
    let is_member =
        |it: &Reference| it.selects.last().is_some_and(|it| it.kind == SelectKind::Member);
    let is_member_slice = |it: &Reference| {
        matches!(&it.selects[..], [.., member, last]
            if member.kind == SelectKind::Member && last.kind != SelectKind::Member && last.from.is_signed)
    };
    let is_signed_packed = |it: &Reference| {
        it.result.is_some_and(|result| result.range().is_some() && !result.is_unpacked())
            && outline.declarators_of(it.name).any(|declarator| {
                declarator.keywords.ends_with(&["[", "["]) && declarator.has(&["signed"])
            })
    };
    let is_call_of =
        |names: &[&str]| matches!(operand.form, Form::Call(name) if names.contains(&name));
    let is_signed = operand.is_signed;
    [
        (&SIGNED_MEMBER, is_signed && of_reference(&is_member)),
        (&MEMBER_SLICE, of_reference(&is_member_slice)),
        (&SIGNED_PACKED, of_reference(&is_signed_packed)),
        (&INT_ENUM, is_signed && operand.width == 32 && of_reference(&|it| it.declared.is_enum)),
        (&COUNT, is_call_of(&["$countones", "$countbits"])),
        (&QUERY, is_call_of(&QUERIES)),
        (&TYPE_CAST, is_signed && matches!(operand.form, Form::Cast { is_to_type: true })),
        (&NARROW_COUNTER, !is_signed && is_narrow_counter(outline, operand)),
    ]
    .into_iter()
    .filter_map(|(kind, is_suspect)| is_suspect.then_some(kind))
}

/// Whether `operand` is the variable of a loop round it, and is not 32 signed bits.
fn is_narrow_counter(outline: &Outline, operand: &Expression) -> bool {
    operand.reference().is_some_and(|it| it.is_loop_variable && it.selects.is_empty())
        && (operand.width != 32 || !operand.is_signed)
        && outline.loops.iter().any(|it| {
            it.declared.is_some()
                && operand.names(it.variable)
                && it.body.contains(&operand.span.start)
        })
}

fn contexts<'e, 'a>(outline: &'e Outline<'a>, outlines: &[Outline<'a>]) -> Vec<Context<'e, 'a>> {
    let one = |root, target_width| Context { roots: vec![root], target_width, consumer: None };
    let mut due = Vec::new();
    for assignment in &outline.assignments {
        let (target, value) = (&assignment.target, assignment.value.as_ref());
        due.push(one(target, None));
        due.extend(value.map(|value| match assignment.operator {
            "=" | "<=" => one(value, Some(target.width)),
            _ => Context { roots: vec![target, value], target_width: None, consumer: None },
        }));
    }
    for declarator in &outline.declarators {
        let width = declarator.declared.map(|declared| declared.data_type.width());
        due.extend(declarator.value.iter().map(|value| one(value, width)));
    }
    for case in &outline.cases {
        let roots = case.items.iter().chain([&case.selector]).collect();
        due.push(Context { roots, target_width: None, consumer: None });
    }
    let ports = connected(outline, outlines).into_iter();
    due.extend(ports.map(|(value, port)| one(value, Some(port.data_type.width()))));
    let overrides = outline.instances.iter().flat_map(|instance| &instance.overrides);
    due.extend(overrides.map(|it| &it.value).chain(&outline.others).map(|root| one(root, None)));

    let mut contexts = Vec::new();
    while let Some(context) = due.pop() {
        for node in context.roots.iter().flat_map(|root| root.context()) {
            let (consumer, shared) = (Some(&node.form), node.context_range());
            let own = node.operands.iter().enumerate().filter(|(at, _)| !shared.contains(at));
            let own = own.map(|(_, operand)| operand);
            let target_width = match node.form {
                Form::Binary(it) if ORDERINGS.contains(&it) || EQUALITIES.contains(&it) => {
                    due.push(Context { roots: own.collect(), target_width: None, consumer });
                    continue;
                }
                Form::Cast { .. } => Some(node.width),
                Form::Call(name) if !name.starts_with('$') => outline.widest_argument(name),
                _ => None,
            };
            due.extend(own.map(|root| Context { roots: vec![root], target_width, consumer }));
        }
        contexts.push(context);
    }
    contexts
}

impl<'e, 'a> Context<'e, 'a> {
    fn nodes(&self) -> impl Iterator<Item = &'e Expression<'a>> {
        self.roots.iter().flat_map(|root| root.context())
    }

    fn operands(&self) -> impl Iterator<Item = &'e Expression<'a>> {
        self.nodes().filter(|node| node.context_operands().is_empty())
    }

    fn width(&self) -> usize {
        self.roots.iter().map(|root| root.width).chain(self.target_width).max().unwrap_or(1)
    }

    /// `Some` if the result can depend on whether `suspect` is signed. It holds `false` if that
    /// rests on an integer variable being negative, which most never are.
    fn sign_matters(&self, suspect: &Expression) -> Option<bool> {
        if self.operands().any(|other| !other.is_signed && !std::ptr::eq(other, suspect)) {
            return None;
        }
        let is_ordered = matches!(self.consumer, Some(Form::Binary(it)) if ORDERINGS.contains(it));
        let sees_sign = is_ordered
            || self
                .nodes()
                .any(|node| node.looks_at_high_bits() && !matches!(node.form, Form::Binary(">>")));
        let is_observed = |node: &&Expression| {
            sees_sign || node.context_operands().is_empty() && node.width < self.width()
        };
        let negative = self.nodes().filter(is_observed).filter(|it| it.evaluate(true).low < 0);
        negative.map(|node| !node.has_integer_variable()).max()
    }

    /// Whether the result would change if an operand had 32 bits.
    fn width_matters(&self) -> bool {
        let width = self.width();
        let counts_bits = matches!(
            self.consumer,
            Some(Form::Concatenation | Form::Call("$signed" | "$bits") | Form::Unary("&" | "~&"))
        );
        let differs = |root: &&Expression| match self.target_width {
            Some(_) => root.loses_high_bits(width),
            None => root.overflows(width),
        };
        width < 32 && (counts_bits || self.roots.iter().any(differs))
    }
}
