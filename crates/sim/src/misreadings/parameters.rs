//! Parameters, enums and fill literals that get the wrong width or sign.

use super::expression::{Expression, Form};
use super::findings::Versions::{All, Old};
use super::findings::{Findings, Kind};
use super::outline::{Connection, Declarator, Instance, Outline};
use super::source::Source;

static FILL: Kind = Kind::new(
    "`'1` as one bit in a parameter, an argument or an operation on constants",
    "write it as `{N{1'b1}}`",
)
.own_parser(Old);
static UNTYPED_FILL: Kind = Kind::new(
    "`'1` in a parameter that has no type as 32 bits, where simulators take one",
    "write `1'b1`",
)
.own_parser(All)
.slang();
static ENUM_FILL: Kind =
    Kind::new("`'1` as one bit in an enum", "write it with its size").icarus(All).own_parser(Old);
static SIGNED_ONLY: Kind =
    Kind::new("a parameter that is `signed` and has no range as unsigned", "give it a range")
        .own_parser(All);
static ONE_BIT: Kind =
    Kind::new("a parameter of one bit as being as wide as its value", "give it the range `[0:0]`")
        .icarus(Old);
static OVERRIDE_WIDTH: Kind = Kind::new(
    "a parameter's override, and works it out in fewer bits than the parameter has",
    "make one operand as wide as the parameter",
)
.verilator(All)
.own_parser(All);
static SHARED_SIGN: Kind = Kind::new(
    "the sign of a parameter that has no type, and that is given equal values with other signs",
    "give the parameter a type",
)
.verilator(All);
static OPTION_SIGN: Kind = Kind::new(
    "a parameter that has no type as unsigned when `-G` sets it",
    "declare it `parameter integer`",
)
.own_parser(All)
.spares_proofs();
static PACKED_NAMED: Kind =
    Kind::new("a packed array of a named type", "declare it as one vector").own_parser(Old);
static PACKED_SIGNED: Kind = Kind::new(
    "the words of a packed array of a signed type as unsigned",
    "make the array unpacked",
)
.own_parser(All);

/// A parameter whose sign some tool gets wrong wherever it is used.
#[derive(PartialEq)]
pub(super) struct WrongSign<'a> {
    pub module: &'a str,
    pub parameter: &'a str,
    pub kind: &'static Kind,
}

pub(super) fn check(outline: &Outline, outlines: &[Outline], findings: &mut Findings) {
    for declarator in &outline.declarators {
        if let Some(named) = declarator.named_type.filter(|_| declarator.has(&["["])) {
            let kind = if named.data_type.is_signed { &PACKED_SIGNED } else { &PACKED_NAMED };
            findings.add(kind, declarator.at);
        }
        if let Some(value) = declarator.value.as_ref().filter(|_| declarator.is_parameter()) {
            check_parameter(outline, declarator, value, findings);
        }
    }
    for instance in &outline.instances {
        for connection @ Connection { value, .. } in &instance.overrides {
            let parameters = overridden(instance, connection, outlines);
            let width = |it: &Declarator| it.declared.map_or(0, |it| it.data_type.width());
            if parameters.into_iter().any(|it| !it.is_untyped() && width(it) > value.width)
                && value.overflows(value.width)
                && !has_fill(value)
            {
                findings.add(&OVERRIDE_WIDTH, value.span.start);
            }
            if has_fill(value) {
                findings.add(&FILL, value.span.start);
            }
        }
    }
    let folded = outline.reads().filter(|it| matches!(it.form, Form::Binary(_)) && it.is_constant);
    for operation in folded.filter(|operation| operation.operands.iter().any(has_fill)) {
        findings.add(&FILL, operation.span.start);
    }
    let items = outline.cases.iter().filter(|it| it.selector.is_constant).flat_map(|it| &it.items);
    for item in items.filter(|item| has_fill(item)) {
        findings.add(&FILL, item.span.start);
    }
    let calls =
        outline.reads().filter(|it| matches!(it.form, Form::Call(it) if !it.starts_with('$')));
    for argument in calls.flat_map(|call| &call.operands).filter(|argument| has_fill(argument)) {
        findings.add(&FILL, argument.span.start);
    }
}

fn check_parameter(
    outline: &Outline,
    it: &Declarator,
    value: &Expression,
    findings: &mut Findings,
) {
    let width = it.declared.map_or(0, |declared| declared.data_type.width());
    if has_fill(value) && it.is_untyped() {
        findings.add(&UNTYPED_FILL, it.at);
    } else if has_fill(value) && width > 1 {
        findings.add(&FILL, it.at);
    }
    if it.keywords.get(1..) == Some(&["signed"]) && !value.is_signed {
        findings.add(&SIGNED_ONLY, it.at);
    }
    if matches!(it.keywords.last(), Some(&("logic" | "bit" | "reg"))) && value.width > 1 {
        let shows_width = |user: &Expression| {
            matches!(user.form, Form::Concatenation | Form::Unary("&" | "~&"))
                && user.operands.iter().any(|operand| operand.names(it.name))
        };
        if !matches!(value.value(), Some(0 | 1) | None) || outline.reads().any(shows_width) {
            findings.add(&ONE_BIT, it.at);
        }
    }
}

/// Checks each enum and `defparam`, and the parameters that stand outside any module or package.
pub(super) fn check_fills(source: &Source, outlines: &[Outline], findings: &mut Findings) {
    let units = source.units();
    for (at, token) in source.tokens.iter().enumerate() {
        let (kind, span) = match *token {
            "enum" => {
                let open = source.find(at, &["{"]);
                (&ENUM_FILL, open..source.after(open))
            }
            "parameter" | "localparam" | "defparam" => (&FILL, at..source.find(at, &[";", ")"])),
            _ => continue,
        };
        let is_checked_here = match units.iter().find(|(_, unit)| unit.contains(&at)) {
            Some((name, _)) => {
                matches!(*token, "enum" | "defparam")
                    && outlines.iter().any(|it| it.unit.name == *name)
            }
            None => true,
        };
        if is_checked_here && source.slice(&span).contains(&"'1") {
            findings.add(kind, at);
        }
    }
}

/// Whether `value` has a fill literal that takes its width from where `value` goes.
pub(super) fn has_fill(value: &Expression) -> bool {
    value.context().any(|part| matches!(part.form, Form::Fill(fill) if fill != "'0"))
}

/// The parameter that `connection` sets, in each elaboration of the instance's module.
fn overridden<'e, 'a>(
    instance: &Instance,
    connection: &Connection,
    outlines: &'e [Outline<'a>],
) -> Vec<&'e Declarator<'a>> {
    let find = |outline: &'e Outline<'a>| {
        let mut all = outline.declarators.iter().filter(|it| it.has(&["parameter"]));
        match connection.name {
            Some(name) => all.find(|it| it.name == name),
            None => all.nth(connection.position),
        }
    };
    instance.outlines(outlines).filter_map(find).collect()
}

/// Verilator makes one module of all the instances whose parameters have the same bits.
pub(super) fn shared_with_another_sign<'a>(outlines: &[Outline<'a>]) -> Vec<WrongSign<'a>> {
    let mut wrong = Vec::new();
    for instance in outlines.iter().flat_map(|outline| &outline.instances) {
        for connection @ Connection { value, .. } in &instance.overrides {
            let differs = |it: &&Declarator| {
                it.is_untyped()
                    && value.is_known()
                    && it.declared.is_some_and(|it| it.data_type.is_signed != value.is_signed)
            };
            let parameters = overridden(instance, connection, outlines).into_iter().filter(differs);
            let (module, kind) = (instance.module, &SHARED_SIGN);
            wrong.extend(parameters.map(|it| WrongSign { module, parameter: it.name, kind }));
        }
    }
    wrong
}

/// Yosys's `-chparam` drops the sign of its value. Each of `settings` is `NAME=VALUE`.
pub(super) fn set_by_option<'a>(
    outlines: &[Outline<'a>],
    top: &'a str,
    settings: &[String],
) -> Vec<WrongSign<'a>> {
    let is_set = |it: &&Declarator| {
        it.is_untyped()
            && it.declared.is_some_and(|declared| declared.data_type.is_signed)
            && settings.iter().any(|setting| setting.split('=').next() == Some(it.name))
    };
    let tops = outlines.iter().filter(|outline| outline.unit.name == top);
    let parameters = tops.flat_map(|outline| &outline.declarators).filter(is_set);
    parameters.map(|it| WrongSign { module: top, parameter: it.name, kind: &OPTION_SIGN }).collect()
}

/// Adds to `wrong` each parameter that has no type, and takes its sign from one that is in it.
pub(super) fn follow_signs<'a>(outlines: &[Outline<'a>], wrong: &mut Vec<WrongSign<'a>>) {
    let mut done = 0;
    while let Some(&WrongSign { module, parameter, kind }) = wrong.get(done) {
        let takes_sign = |it: &Declarator, value: &Expression| {
            it.is_untyped() && value.is_signed && value.context().any(|part| part.names(parameter))
        };
        let mut heirs = Vec::new();
        for outline in outlines.iter().filter(|outline| outline.unit.name == module) {
            let own = outline.declarators.iter();
            let own = own.filter(|it| it.value.as_ref().is_some_and(|value| takes_sign(it, value)));
            heirs.extend(own.map(|it| (module, it.name)));
            for instance in &outline.instances {
                for connection in &instance.overrides {
                    let inner = overridden(instance, connection, outlines).into_iter();
                    let inner = inner.filter(|it| takes_sign(it, &connection.value));
                    heirs.extend(inner.map(|it| (instance.module, it.name)));
                }
            }
        }
        for heir in
            heirs.into_iter().map(|(module, parameter)| WrongSign { module, parameter, kind })
        {
            if !wrong.contains(&heir) {
                wrong.push(heir);
            }
        }
        done += 1;
    }
}
