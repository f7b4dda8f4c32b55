//! The parts of one unit that the checks look at: declarations, assignments, loops and instances.
//!
//! The text has been accepted by Verilator, so whatever is not understood here is passed over.

use std::ops::Range;

use super::expression::{Expression, Form};
use super::parser::{LoopVariable, Parser};
use super::source::{CASES, PROCESSES, Source, is_name};
use crate::verilator::{Class, Declared, Unit};

pub(super) const DIRECTIONS: [&str; 4] = ["input", "output", "inout", "ref"];
pub(super) const PARAMETERS: [&str; 2] = ["parameter", "localparam"];
pub(super) const VARIABLE_TYPES: [&str; 10] =
    ["reg", "logic", "bit", "byte", "shortint", "int", "longint", "integer", "time", "var"];
pub(super) const NET_TYPES: [&str; 9] =
    ["wire", "uwire", "tri", "tri0", "tri1", "wand", "wor", "supply0", "supply1"];
#[rustfmt::skip]
const QUALIFIERS: [&str; 13] = [
    "signed", "unsigned", "static", "automatic", "const", "typedef", "struct", "union", "enum",
    "packed", "genvar", "real", "string",
];
const ASSIGNMENTS: [&str; 14] =
    ["=", "<=", "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^=", "<<=", ">>=", "<<<=", ">>>="];

pub(super) struct Outline<'a> {
    pub source: &'a Source<'a>,
    pub unit: &'a Unit,
    /// Its tokens, from its name on.
    pub span: Range<usize>,
    pub declarators: Vec<Declarator<'a>>,
    pub assignments: Vec<Assignment<'a>>,
    /// Conditions, calls and any other expressions that stand alone.
    pub others: Vec<Expression<'a>>,
    pub loops: Vec<Loop<'a>>,
    pub cases: Vec<Case<'a>>,
    pub instances: Vec<Instance<'a>>,
    pub subroutines: Vec<Subroutine<'a>>,
    /// The tokens of each `always` and `initial`.
    pub processes: Vec<Range<usize>>,
}

/// One name of a declaration.
pub(super) struct Declarator<'a> {
    pub at: usize,
    pub name: &'a str,
    pub declared: Option<&'a Declared>,
    /// The words of its type and qualifiers, and the opening bracket of each range.
    pub keywords: Vec<&'a str>,
    /// The named type among them.
    pub named_type: Option<&'a Declared>,
    pub value: Option<Expression<'a>>,
}

pub(super) struct Assignment<'a> {
    pub target: Expression<'a>,
    pub operator: &'a str,
    /// `None` for `++` and `--`.
    pub value: Option<Expression<'a>>,
}

/// A `for` or a `foreach`.
pub(super) struct Loop<'a> {
    pub at: usize,
    pub variable: &'a str,
    pub declares_variable: bool,
    /// `None` if the loop itself declares its variable as an `int`, an `integer` or a `genvar`.
    pub declared: Option<&'a Declared>,
    /// The variable's bounds, with the value that ends the loop.
    pub reach: Option<[i128; 2]>,
    pub body: Range<usize>,
}

pub(super) struct Case<'a> {
    pub at: usize,
    pub selector: Expression<'a>,
    pub items: Vec<Expression<'a>>,
}

pub(super) struct Instance<'a> {
    pub module: &'a str,
    /// What Verilator made of the module for this instance.
    pub units: Vec<&'a Unit>,
    pub overrides: Vec<Connection<'a>>,
    pub ports: Vec<Connection<'a>>,
}

/// `name` is `None` if it goes by `position`.
pub(super) struct Connection<'a> {
    pub name: Option<&'a str>,
    pub position: usize,
    pub value: Expression<'a>,
}

pub(super) struct Subroutine<'a> {
    pub name: &'a str,
    pub is_automatic: bool,
    pub span: Range<usize>,
}

impl Declarator<'_> {
    pub fn has(&self, keywords: &[&str]) -> bool {
        self.keywords.iter().any(|keyword| keywords.contains(keyword))
    }

    pub fn is_parameter(&self) -> bool {
        self.has(&PARAMETERS) || self.declared.is_some_and(|it| it.class == Class::Constant)
    }

    /// Whether it has neither a type nor a range, and so takes both from its value.
    pub fn is_untyped(&self) -> bool {
        self.keywords.iter().all(|keyword| PARAMETERS.contains(keyword))
    }
}

impl Instance<'_> {
    /// Those of `all` that are of this instance's module.
    pub fn outlines<'e, 'a>(
        &self,
        all: &'e [Outline<'a>],
    ) -> impl Iterator<Item = &'e Outline<'a>> {
        all.iter().filter(|outline| self.units.iter().any(|unit| std::ptr::eq(*unit, outline.unit)))
    }
}

impl<'a> Outline<'a> {
    /// Reads the tokens `span`, which start with the unit's name.
    pub fn new(mut parser: Parser<'a>, span: Range<usize>) -> Self {
        let (declarators, assignments, others, loops, cases, instances, subroutines, processes) =
            Default::default();
        let (source, unit) = (parser.source, parser.unit);
        #[rustfmt::skip]
        let mut outline = Self {
            source, unit, span: span.clone(), declarators, assignments, others, loops, cases,
            instances, subroutines, processes,
        };
        let mut at = span.start + 1;
        while at < span.end {
            at = outline.read(&mut parser, at).max(at + 1);
        }
        outline
    }

    /// Every expression that is no part of another, but for the targets of assignments.
    pub fn roots(&self) -> impl Iterator<Item = &Expression<'a>> {
        let values = self.assignments.iter().filter_map(|assignment| assignment.value.as_ref());
        let initial = self.declarators.iter().filter_map(|declarator| declarator.value.as_ref());
        let connections = self.instances.iter().flat_map(|it| it.overrides.iter().chain(&it.ports));
        values.chain(initial).chain(connections.map(|it| &it.value)).chain(&self.others)
    }

    /// Every expression that is read, at any depth.
    pub fn reads(&self) -> impl Iterator<Item = &Expression<'a>> {
        let indices = self.writes().flat_map(|(target, _)| &target.operands);
        self.roots().chain(indices).flat_map(Expression::all)
    }

    /// Every reference that an assignment writes.
    pub fn writes(&self) -> impl Iterator<Item = (&Expression<'a>, &Assignment<'a>)> {
        self.assignments.iter().flat_map(|assignment| {
            assignment.target.targets().into_iter().map(move |target| (target, assignment))
        })
    }

    /// Whether its subroutines and blocks have automatic variables unless they say otherwise.
    pub fn is_automatic(&self) -> bool {
        self.source.token(self.span.start - 1) == "automatic"
    }

    pub fn declarators_of(&self, name: &str) -> impl Iterator<Item = &Declarator<'a>> {
        self.declarators.iter().filter(move |declarator| declarator.name == name)
    }

    /// The arguments of the subroutine `name`, in order.
    pub fn arguments(&self, name: &str) -> impl Iterator<Item = &Declarator<'a>> {
        self.declarators.iter().filter(move |declarator| {
            declarator
                .declared
                .is_some_and(|it| it.direction.is_some() && it.subroutine.as_deref() == Some(name))
        })
    }

    pub fn widest_argument(&self, name: &str) -> Option<usize> {
        self.arguments(name).filter_map(|it| Some(it.declared?.data_type.width())).max()
    }

    pub fn is_in_process(&self, at: usize) -> bool {
        self.processes.iter().any(|process| process.contains(&at))
    }

    pub fn subroutine_at(&self, at: usize) -> Option<&Subroutine<'a>> {
        self.subroutines.iter().find(|subroutine| subroutine.span.contains(&at))
    }

    /// Reads what starts at token `at`, and returns the next token to look at.
    fn read(&mut self, parser: &mut Parser<'a>, at: usize) -> usize {
        let (source, token) = (self.source, self.source.token(at));
        match token {
            "import" | "export" | "extern" | "modport" => source.find(at, &[";"]),
            // What follows is a label, or the name of a port.
            "." => at + 2,
            "begin" if source.token(at + 1) == ":" && self.is_not_generated(at) => {
                source.end_of_statement(at)
            }
            "begin" | "end" if source.token(at + 1) == ":" => at + 3,
            "function" | "task" => {
                let name = source.find(at, &["(", ";"]) - 1;
                let span = name + 1..source.find(name, &["endfunction", "endtask"]);
                let is_automatic = source.token(at + 1) == "automatic" || self.is_automatic();
                self.subroutines.push(Subroutine { name: source.name(name), is_automatic, span });
                parser.subroutine = Some(source.name(name));
                name + 1 + usize::from(source.token(name + 1) == "(")
            }
            "endfunction" | "endtask" => {
                parser.subroutine = None;
                at + if source.token(at + 1) == ":" { 3 } else { 1 }
            }
            _ if PROCESSES.contains(&token) => {
                self.processes.push(at..source.end_of_statement(at));
                at + 1
            }
            "for" => self.read_for(parser, at),
            "foreach" => {
                let body = source.after(at + 1);
                let (variable, end) =
                    (source.name(body.saturating_sub(3)), source.end_of_statement(body));
                parser.loop_variables.push(LoopVariable {
                    name: variable,
                    bounds: None,
                    body: body..end,
                });
                self.loops.push(Loop {
                    at,
                    variable,
                    declares_variable: true,
                    declared: None,
                    reach: None,
                    body: body..end,
                });
                body
            }
            "if" | "while" | "repeat" | "case" | "casez" | "casex" => {
                let end = source.after(at + 1);
                self.others.push(parser.within(at + 2..end - 1));
                self.cases.extend(CASES.contains(&token).then(|| case(parser, at)));
                end
            }
            _ if is_declaring(parser, at) => self.read_declaration(parser, at),
            _ if is_name(token) && parser.resolve(at).0.is_none() => {
                self.read_instances(parser, at).unwrap_or(at + 1)
            }
            // These brackets may hold declarations.
            "(" => at + 1,
            _ => self.read_statement(parser, at).unwrap_or(at + 1),
        }
    }

    /// Whether the `begin` at token `at`, which has a label, opens a generate branch that is not taken.
    fn is_not_generated(&self, at: usize) -> bool {
        !self.unit.blocks.contains(self.source.name(at + 2))
            && !self.is_in_process(at)
            && self.subroutine_at(at).is_none()
    }

    fn read_statement(&mut self, parser: &Parser<'a>, at: usize) -> Option<usize> {
        let source = self.source;
        let is_prefixed = matches!(source.token(at), "++" | "--");
        let target = parser.operand(at + usize::from(is_prefixed))?;
        let operator = source.token(if is_prefixed { at } else { target.span.end });
        let mut end = target.span.end + usize::from(!is_prefixed);
        let value = if ASSIGNMENTS.contains(&operator) {
            let start = if source.token(end) == "#" { source.after(end + 1) } else { end };
            end = source.find(start, &[";", ",", ")"]);
            Some(parser.within(start..end))
        } else if matches!(operator, "++" | "--") {
            None
        } else {
            let other = parser.expression(at).unwrap_or(target);
            end = other.span.end;
            self.others.push(other);
            return Some(end);
        };
        self.assignments.push(Assignment { target, operator, value });
        Some(end)
    }

    fn read_declaration(&mut self, parser: &Parser<'a>, start: usize) -> usize {
        let source = self.source;
        let (mut at, mut keywords, mut named_type) = (start, Vec::new(), None);
        while is_declaring(parser, at) || matches!(source.token(at), "[" | "{" | "#") {
            let (declared, last) = parser.resolve(at);
            let declared = declared.filter(|declared| declared.class == Class::Type);
            if declared.is_some() && keywords.len() > 1 && keywords[0] == "typedef" {
                break;
            }
            named_type = named_type.or(declared);
            keywords.push(source.token(last));
            at = source.after(last + usize::from(source.token(at) == "#"));
        }
        let first = at;
        while is_name(source.token(at)) && !is_declaring(parser, at) || at == first {
            let (name, mut end) = (source.name(at), at + 1);
            while source.token(end) == "[" {
                end = source.after(end);
            }
            let value = (source.token(end) == "=").then(|| {
                let start = end + 1;
                end = source.find(start, &[";", ",", ")"]);
                parser.within(start..end)
            });
            let (declared, keywords) = (parser.look_up(name), keywords.clone());
            self.declarators.push(Declarator { at, name, declared, keywords, named_type, value });
            if source.token(end) != "," {
                return end;
            }
            at = end + 1;
        }
        at
    }

    fn read_for(&mut self, parser: &mut Parser<'a>, at: usize) -> usize {
        let (source, start) = (self.source, self.source.after(at + 1));
        let equals = source.find(at + 2, &["=", ";"]);
        let test = source.find(equals, &[";"]) + 1;
        let step = source.find(test, &[";"]) + 1;
        let (variable, body) = (source.name(equals - 1), start..source.end_of_statement(start));
        let is_integer = matches!(source.token(equals - 2), "int" | "integer" | "genvar");
        let declared = parser.look_up(variable).filter(|_| !is_integer);
        let header = [equals + 1..test - 1, test..step - 1].map(|span| parser.within(span));
        let stride = stride(parser, variable, step);
        let bounds = stride.and_then(|stride| loop_bounds(variable, &header, stride));
        let reach = bounds.zip(stride).map(|([low, high], by)| [low + by.min(0), high + by.max(0)]);
        parser.loop_variables.push(LoopVariable { name: variable, bounds, body: body.clone() });
        self.loops.push(Loop {
            at,
            variable,
            declares_variable: equals > at + 3,
            declared,
            reach,
            body,
        });
        start
    }

    fn read_instances(&mut self, parser: &Parser<'a>, start: usize) -> Option<usize> {
        let (source, module) = (self.source, self.source.name(start));
        let has_overrides = source.token(start + 1) == "#";
        let mut at = if has_overrides { source.after(start + 2) } else { start + 1 };
        loop {
            let units = self.unit.instances.get(source.name(at))?.iter();
            let units = units.filter_map(|&index| parser.declarations.units.get(index));
            let units: Vec<_> = units.filter(|unit| unit.name == module).collect();
            units.first()?;
            let open = source.find(at, &["(", ";"]);
            let overrides = if has_overrides { connections(parser, start + 2) } else { vec![] };
            self.instances.push(Instance {
                module,
                units,
                overrides,
                ports: connections(parser, open),
            });
            at = source.after(open) + 1;
            if source.token(at - 1) != "," {
                return Some(at);
            }
        }
    }
}

/// Whether token `at` is part of the type in a declaration.
fn is_declaring(parser: &Parser, at: usize) -> bool {
    let (token, (declared, last)) = (parser.source.token(at), parser.resolve(at));
    let lists = [&DIRECTIONS[..], &PARAMETERS, &VARIABLE_TYPES, &NET_TYPES, &QUALIFIERS];
    let next = parser.source.token(last + 1);
    let is_type = declared.is_some_and(|it| it.class == Class::Type) && next != ";" && next != "=";
    (is_type || lists.iter().any(|list| list.contains(&token))) && next != "'"
}

fn connections<'a>(parser: &Parser<'a>, open: usize) -> Vec<Connection<'a>> {
    let source = parser.source;
    let connection = |(position, item): (usize, Range<usize>)| {
        let name = (source.token(item.start) == ".").then(|| source.name(item.start + 1));
        let span = match name {
            Some(_) if item.len() > 2 => item.start + 3..item.end - 1,
            Some(_) => item.start + 1..item.end,
            None => item,
        };
        Connection { name, position, value: parser.within(span) }
    };
    source.list(open).into_iter().enumerate().map(connection).collect()
}

fn case<'a>(parser: &Parser<'a>, start: usize) -> Case<'a> {
    let source = parser.source;
    let (mut items, mut at) = (Vec::new(), source.after(start + 1));
    let selector = parser.within(start + 2..at - 1);
    while at < source.after(start) - 1 {
        let item = (source.token(at) != "default").then(|| parser.expression(at)).flatten();
        let end = item.as_ref().map_or(source.after(at), |item| item.span.end);
        items.extend(item);
        at = match source.token(end) {
            "," => end + 1,
            next => source.end_of_statement(end + usize::from(next == ":")),
        };
    }
    Case { at: start, selector, items }
}

/// What the step of a `for` at token `at` adds to `variable`.
fn stride(parser: &Parser, variable: &str, at: usize) -> Option<i128> {
    let amount = |at| parser.expression(at)?.value();
    match [0, 1, 2, 3].map(|next| parser.source.name(at + next)) {
        ["++", ..] | [_, "++", ..] => Some(1),
        ["--", ..] | [_, "--", ..] => Some(-1),
        [_, "+=", ..] => amount(at + 2),
        [_, "-=", ..] => amount(at + 2).map(|amount| -amount),
        [_, "=", name, "+"] if name == variable => amount(at + 4),
        [_, "=", name, "-"] if name == variable => amount(at + 3),
        _ => None,
    }
}

/// What `variable` lies between in the body of a loop with this first value and test.
fn loop_bounds(variable: &str, [first, test]: &[Expression; 2], stride: i128) -> Option<[i128; 2]> {
    let (Form::Binary(operator), [left, limit]) = (&test.form, &test.operands[..]) else {
        return None;
    };
    let (first, limit) = (first.values(), limit.values());
    let [low, high] = match (*operator, stride.signum()) {
        ("<", 1) => [first.low, limit.high - 1],
        ("<=", 1) => [first.low, limit.high],
        ("!=", 1) if stride == 1 && first.high <= limit.low => [first.low, limit.high - 1],
        (">", -1) => [limit.low + 1, first.high],
        (">=", -1) => [limit.low, first.high],
        ("!=", -1) if stride == -1 && first.low >= limit.high => [limit.low + 1, first.high],
        _ => return None,
    };
    // A stride may step over the last values.
    let spare = if first.low == first.high { (high - low).max(0) % stride.abs() } else { 0 };
    let bounds =
        if stride > 0 { [low, (high - spare).max(low)] } else { [(low + spare).min(high), high] };
    left.names(variable).then_some(bounds)
}
