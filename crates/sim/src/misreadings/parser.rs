//! Parses the expressions of one unit, and gives each name the type that Verilator found for it.

use std::ops::Range;

use super::expression::{EQUALITIES, Expression, Form, ORDERINGS, Reference, Select, SelectKind};
use super::source::{Source, is_name};
use crate::verilator::{Class, DataType, Declarations, Declared, Layout, Unit};

/// Loosest first.
const PRECEDENCE: [&[&str]; 11] = [
    &["||"],
    &["&&"],
    &["|"],
    &["^", "~^", "^~"],
    &["&"],
    &EQUALITIES,
    &ORDERINGS,
    &["<<", ">>", "<<<", ">>>"],
    &["+", "-"],
    &["*", "/", "%"],
    &["**"],
];
const UNARY: [&str; 13] = ["+", "-", "~", "!", "&", "|", "^", "~&", "~|", "~^", "^~", "++", "--"];
/// The system functions that ask about a type, and give an integer.
pub(super) const QUERIES: [&str; 7] =
    ["$bits", "$size", "$left", "$right", "$low", "$high", "$increment"];
const INTEGER_TYPES: [(&str, usize); 5] =
    [("byte", 8), ("shortint", 16), ("int", 32), ("integer", 32), ("longint", 64)];

pub(super) struct Parser<'a> {
    pub source: &'a Source<'a>,
    pub declarations: &'a Declarations,
    pub unit: &'a Unit,
    /// Which declaration to take of a name that has several.
    pub alternative: usize,
    /// The function or task that is being read.
    pub subroutine: Option<&'a str>,
    /// One for each loop so far.
    pub loop_variables: Vec<LoopVariable<'a>>,
}

pub(super) struct LoopVariable<'a> {
    pub name: &'a str,
    /// What it lies between within the tokens `body`.
    pub bounds: Option<[i128; 2]>,
    pub body: Range<usize>,
}

impl<'a> Parser<'a> {
    pub fn look_up(&self, name: &str) -> Option<&'a Declared> {
        let packages = self.declarations.units.iter().filter(|unit| unit.is_package);
        let own = [(self.unit, self.subroutine), (self.unit, None)];
        let mut scopes = own.into_iter().chain(packages.map(|package| (package, None)));
        scopes.find_map(|(unit, subroutine)| self.declared_in(unit, subroutine, name))
    }

    fn declared_in(&self, unit: &'a Unit, scope: Option<&str>, name: &str) -> Option<&'a Declared> {
        let entries = unit.names.get(name)?.iter();
        entries.filter(|it| it.subroutine.as_deref() == scope).take(self.alternative + 1).last()
    }

    /// What the name at `at` stands for, and its last token, since it may start with `package::`.
    pub fn resolve(&self, at: usize) -> (Option<&'a Declared>, usize) {
        if self.source.token(at + 1) != "::" {
            return (self.look_up(self.source.name(at)), at);
        }
        let (package, name) = (self.source.name(at), self.source.name(at + 2));
        let package = self.declarations.units.iter().find(|unit| unit.name == package);
        let declared = package.and_then(|package| self.declared_in(package, None, name));
        (declared.or_else(|| self.look_up(name)), at + 2)
    }

    /// The expression that starts at token `at`.
    pub fn expression(&self, at: usize) -> Option<Expression<'a>> {
        let condition = self.binary(at, 0)?;
        if self.source.token(condition.span.end) != "?" {
            return Some(condition);
        }
        let then = self.expression(condition.span.end + 1)?;
        let colon = Some(then.span.end).filter(|&colon| self.source.token(colon) == ":")?;
        let otherwise = self.expression(colon + 1)?;
        let span = at..otherwise.span.end;
        Some(Expression::new(Form::Conditional, vec![condition, then, otherwise], span))
    }

    /// The expression that fills `span`, or else an unknown one with all that can be parsed in it.
    pub fn within(&self, span: Range<usize>) -> Expression<'a> {
        let (mut parts, mut at) = (Vec::new(), span.start);
        while at < span.end {
            match self.expression(at).filter(|part| part.span.end <= span.end) {
                Some(whole) if whole.span == span => return whole,
                Some(part) => {
                    at = part.span.end;
                    parts.push(part);
                }
                None => at += 1,
            }
        }
        Expression::new(Form::Unknown, parts, span)
    }

    fn binary(&self, at: usize, loosest: usize) -> Option<Expression<'a>> {
        let mut left = self.operand(at)?;
        loop {
            let (next, operator) = (left.span.end + 1, self.source.token(left.span.end));
            if operator == "inside" && self.source.token(next) == "{" {
                let end = self.source.after(next);
                let operands = vec![left, self.within(next + 1..end - 1)];
                left = Expression::new(Form::Unknown, operands, at..end).typed(1, false);
                continue;
            }
            let level = PRECEDENCE.iter().position(|level| level.contains(&operator));
            let Some(level) = level.filter(|&level| level >= loosest) else { return Some(left) };
            let right = self.binary(next, level + 1)?;
            let span = at..right.span.end;
            left = Expression::new(Form::Binary(operator), vec![left, right], span);
        }
    }

    /// A primary, with any unary operators before it.
    pub fn operand(&self, at: usize) -> Option<Expression<'a>> {
        let (source, token) = (self.source, self.source.token(at));
        let primary = match token {
            _ if UNARY.contains(&token) => {
                let operand = self.operand(at + 1)?;
                let span = at..operand.span.end;
                return Some(Expression::new(Form::Unary(token), vec![operand], span));
            }
            "(" => self.within(at + 1..source.after(at) - 1).spanning(at..source.after(at)),
            "{" => self.braces(at),
            "'" if source.token(at + 1) == "{" => {
                let end = source.after(at + 1);
                Expression::new(Form::Unknown, self.list(at + 1), at..end)
            }
            "'0" | "'1" | "'x" | "'X" | "'z" | "'Z" => {
                let fill = Expression::new(Form::Fill(token), vec![], at..at + 1).typed(1, false);
                Expression { bounds: (token == "'0").then_some([0, 0]), ..fill }
            }
            _ if token.starts_with('$') => self.system_call(at),
            _ if is_name(token) => self.named(at),
            _ => literal(token, at)?,
        };
        let is_cast = source.token(primary.span.end) == "'";
        match is_cast && source.token(primary.span.end + 1) == "(" {
            true => Some(self.cast(&primary)),
            false => Some(primary),
        }
    }

    fn list(&self, open: usize) -> Vec<Expression<'a>> {
        self.source.list(open).into_iter().map(|item| self.within(item)).collect()
    }

    fn braces(&self, open: usize) -> Expression<'a> {
        let (source, end) = (self.source, self.source.after(open));
        let is_stream = matches!(source.token(open + 1), "<<" | ">>");
        let count =
            (!is_stream && source.token(open + 1) != "{").then(|| self.expression(open + 1));
        let count = count.flatten().filter(|count| source.token(count.span.end) == "{");
        let (form, list, times) = match count {
            _ if is_stream => (Form::Stream, source.find(open + 1, &["{", "}"]), 1),
            Some(count) => (Form::Concatenation, count.span.end, count.values().high.max(0)),
            None => (Form::Concatenation, open, 1),
        };
        let parts = self.list(list);
        let width = parts.iter().fold(0usize, |sum, part| sum.saturating_add(part.width));
        Expression::new(form, parts, open..end).typed(width.saturating_mul(times as usize), false)
    }

    fn cast(&self, to: &Expression) -> Expression<'a> {
        let (open, word) = (to.span.end + 1, self.source.token(to.span.start));
        let end = self.source.after(open);
        let operand = self.within(open + 1..end - 1);
        let integer = INTEGER_TYPES.iter().find(|(name, _)| *name == word);
        let is_named_type = to.reference().is_some_and(|it| it.declared.class == Class::Type);
        let (width, is_signed) = match (word, integer) {
            ("signed" | "unsigned", _) => (operand.width, word == "signed"),
            (_, Some(&(_, width))) => (width, true),
            _ if is_named_type => (to.width, to.is_signed),
            _ => (to.value().map_or(32, |width| width.max(1) as usize), operand.is_signed),
        };
        let form = Form::Cast { is_to_type: is_named_type || integer.is_some() };
        Expression::new(form, vec![operand], to.span.start..end).typed(width, is_signed)
    }

    /// A call whose name ends at token `name`.
    fn call(&self, start: usize, name: usize) -> Expression<'a> {
        let has_list = self.source.token(name + 1) == "(";
        let operands = if has_list { self.list(name + 1) } else { vec![] };
        let end = if has_list { self.source.after(name + 1) } else { name + 1 };
        Expression::new(Form::Call(self.source.name(name)), operands, start..end)
    }

    fn system_call(&self, at: usize) -> Expression<'a> {
        let (mut call, name) = (self.call(at, at), self.source.token(at));
        let Some(first) = call.operands.first() else {
            return Expression { is_constant: false, ..call };
        };
        let (width, values) = (first.width, first.values());
        let range = first.reference().and_then(|it| it.result?.range());
        let log2 = |value: i128| (value.max(1) as u128).next_power_of_two().ilog2().into();
        call.is_constant |= QUERIES.contains(&name);
        call.bounds = match (name, range.filter(|_| call.operands.len() == 1)) {
            ("$signed" | "$unsigned", _) => return call.typed(width, name == "$signed"),
            ("$onehot" | "$onehot0" | "$isunknown", _) => return call.typed(1, false),
            ("$countones" | "$countbits", _) => Some([0, width as i128]),
            ("$clog2", _) => Some([log2(values.low), log2(values.high)]),
            ("$bits", _) => Some([width as i128; 2]),
            ("$size", Some([left, right])) => Some([i128::from(left.abs_diff(right)) + 1; 2]),
            ("$left", Some([left, _])) => Some([left.into(); 2]),
            ("$right", Some([_, right])) => Some([right.into(); 2]),
            ("$low", Some([left, right])) => Some([left.min(right).into(); 2]),
            ("$high", Some([left, right])) => Some([left.max(right).into(); 2]),
            _ => None,
        };
        call.typed(32, true)
    }

    fn named(&self, start: usize) -> Expression<'a> {
        let (declared, at) = self.resolve(start);
        // Within a function its name is a variable, unless it is called.
        let is_call = self.source.token(at + 1) == "(";
        match declared {
            Some(Declared { class, data_type, .. }) if is_call || *class == Class::Subroutine => {
                self.call(start, at).typed(data_type.width(), data_type.is_signed)
            }
            // A new Verilator drops a function that only parameters call.
            None if is_call && start > 0 && self.source.token(start - 1) == "=" => {
                self.call(start, at)
            }
            _ => self.reference(start, at, declared),
        }
    }

    fn reference(&self, start: usize, at: usize, declared: Option<&'a Declared>) -> Expression<'a> {
        let source = self.source;
        let (mut selects, mut operands, mut end) = (Vec::new(), Vec::new(), at + 1);
        let (mut result, mut part_width) = (declared.map(|it| &it.data_type), None);
        let mut is_followed = declared.is_some();
        while matches!(source.token(end), "[" | ".") {
            let (from, operand) = (result, operands.len());
            let kind = match source.token(end) {
                "." => SelectKind::Member,
                _ => self.indices(end, &mut operands),
            };
            result = from.and_then(|from| selected(from, kind, source.name(end + 1)));
            part_width = from.zip(part_length(kind, &operands[operand..])).map(|(from, length)| {
                selected(from, SelectKind::Index, "")
                    .map_or(1, DataType::width)
                    .saturating_mul(length)
            });
            is_followed &= result.is_some() || part_width.is_some();
            selects.extend(from.map(|from| Select { kind, from, operand }));
            end = if kind == SelectKind::Member { end + 2 } else { source.after(end) };
        }
        let (Some(declared), true) = (declared, is_followed) else {
            let unknown = Expression::new(Form::Unknown, operands, start..end);
            return Expression { is_constant: false, ..unknown };
        };
        let name = source.name(at);
        let mut loops = self.loop_variables.iter().rev();
        let own_loop = loops.find(|it| it.name == name && it.body.contains(&at));
        let bounds = own_loop.map_or(declared.bounds, |it| it.bounds);
        let (bounds, is_loop_variable) =
            (bounds.filter(|_| selects.is_empty()), own_loop.is_some());
        let form = Form::Reference(Reference { name, declared, selects, result, is_loop_variable });
        let mut reference = Expression { bounds, ..Expression::new(form, operands, start..end) };
        reference.is_constant &= is_loop_variable || declared.class != Class::Variable;
        let width = result.map(DataType::width).or(part_width).unwrap_or(1);
        reference.typed(width, result.is_some_and(|result| result.is_signed))
    }

    /// Adds what stands in the square brackets at `open` to `operands`.
    fn indices(&self, open: usize, operands: &mut Vec<Expression<'a>>) -> SelectKind {
        let close = self.source.after(open) - 1;
        let first = self.expression(open + 1).filter(|first| first.span.end <= close);
        let first = first.unwrap_or_else(|| self.within(open + 1..close));
        let (mark, rest) = (self.source.token(first.span.end), first.span.end + 1..close);
        operands.push(first);
        let kind = match mark {
            ":" => SelectKind::Range,
            "+:" => SelectKind::Upward,
            "-:" => SelectKind::Downward,
            _ => return SelectKind::Index,
        };
        operands.push(self.within(rest));
        kind
    }
}

impl Expression<'_> {
    fn spanning(self, span: Range<usize>) -> Self {
        Self { span, ..self }
    }
}

/// The type of an element or a member of `from`.
fn selected<'a>(from: &'a DataType, kind: SelectKind, member: &str) -> Option<&'a DataType> {
    static BIT: DataType = DataType { is_signed: false, layout: Layout::Bit };
    match (&from.layout, kind) {
        (Layout::Array { element, .. }, SelectKind::Index) => Some(element),
        (Layout::Struct { .. } | Layout::Bit, SelectKind::Index) => Some(&BIT),
        (Layout::Struct { members, .. }, SelectKind::Member) => {
            members.iter().find(|(name, _)| name == member).map(|(_, member)| member)
        }
        _ => None,
    }
}

/// How many elements a part-select takes.
pub(super) fn part_length(kind: SelectKind, indices: &[Expression]) -> Option<usize> {
    let length = match (kind, indices) {
        (SelectKind::Range, [a, b, ..]) => (a.values().high - b.values().high).abs() + 1,
        (SelectKind::Upward | SelectKind::Downward, [_, length, ..]) => length.values().high,
        _ => return None,
    };
    Some(length.clamp(1, u32::MAX.into()) as usize)
}

/// A number or a string.
fn literal<'a>(token: &str, at: usize) -> Option<Expression<'a>> {
    let literal = Expression::new(Form::Literal, vec![], at..at + 1);
    if token.starts_with('"') {
        return Some(literal.typed(8 * token.len().saturating_sub(2), false));
    } else if token == "'" || !token.starts_with(|it: char| it.is_ascii_digit() || it == '\'') {
        return None;
    }
    let text = token.replace(['_', ' '], "").to_lowercase();
    let (size, rest) =
        text.split_once('\'').map_or(("", format!("sd{text}")), |(size, rest)| (size, rest.into()));
    let (width, is_signed) = (size.parse().unwrap_or(32).max(1), rest.starts_with('s'));
    let (base, digits) = rest.trim_start_matches('s').split_at_checked(1)?;
    let radix = [("b", 2), ("o", 8), ("h", 16)].iter().find(|(letter, _)| *letter == base);
    let bits = i128::from_str_radix(digits, radix.map_or(10, |(_, radix)| *radix)).ok();
    let spare = 128 - width.min(127);
    let cut = |bits: i128| match is_signed {
        true => bits << spare >> spare,
        false => ((bits as u128) << spare >> spare) as i128,
    };
    Some(Expression { bounds: bits.map(|bits| [cut(bits); 2]), ..literal.typed(width, is_signed) })
}
