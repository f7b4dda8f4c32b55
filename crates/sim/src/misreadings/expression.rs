//! Expressions, with the width and the sign that the standard gives each (IEEE 1800, 11.6 and 11.8).

use std::ops::Range;

use crate::verilator::{DataType, Declared};

pub(super) struct Expression<'a> {
    pub form: Form<'a>,
    pub operands: Vec<Self>,
    /// Its tokens.
    pub span: Range<usize>,
    /// Its own width, before any context widens it.
    pub width: usize,
    pub is_signed: bool,
    /// Whether it has one value once every loop is unrolled.
    pub is_constant: bool,
    /// What a literal, a parameter or a loop's variable lies between.
    pub bounds: Option<[i128; 2]>,
}

pub(super) enum Form<'a> {
    Literal,
    /// `'0`, `'1`, `'x` or `'z`.
    Fill(&'a str),
    Reference(Reference<'a>),
    Call(&'a str),
    Cast {
        is_to_type: bool,
    },
    Concatenation,
    Stream,
    Unary(&'a str),
    Binary(&'a str),
    /// `?:`
    Conditional,
    /// What has no known type, such as a path into another module.
    Unknown,
}

/// A name and its selects, whose indices are the expression's operands.
pub(super) struct Reference<'a> {
    pub name: &'a str,
    pub declared: &'a Declared,
    pub selects: Vec<Select<'a>>,
    /// What the selects leave, unless the last is a part-select.
    pub result: Option<&'a DataType>,
    pub is_loop_variable: bool,
}

pub(super) struct Select<'a> {
    pub kind: SelectKind,
    /// What it selects from.
    pub from: &'a DataType,
    /// Its index or base among the operands. A second one follows for a part-select.
    pub operand: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum SelectKind {
    Index,
    /// `[a:b]`
    Range,
    /// `+:`
    Upward,
    /// `-:`
    Downward,
    Member,
}

pub(super) const ORDERINGS: [&str; 4] = ["<", "<=", ">", ">="];
pub(super) const EQUALITIES: [&str; 6] = ["==", "!=", "===", "!==", "==?", "!=?"];
/// The right operand of these has no say in the width or the sign.
const SHIFTS: [&str; 5] = ["<<", ">>", "<<<", ">>>", "**"];
const ARITHMETIC: [&str; 10] = ["+", "-", "*", "/", "%", "&", "|", "^", "~^", "^~"];

impl<'a> Expression<'a> {
    /// An operator takes its type from its operands. Anything else starts as 32 unsigned bits.
    pub fn new(form: Form<'a>, operands: Vec<Self>, span: Range<usize>) -> Self {
        let is_constant = operands.iter().all(|operand| operand.is_constant);
        let mut new =
            Self { form, operands, span, width: 32, is_signed: false, is_constant, bounds: None };
        if matches!(new.form, Form::Unary(_) | Form::Binary(_) | Form::Conditional) {
            let sized = new.context_operands();
            let is_signed = !sized.is_empty() && sized.iter().all(|operand| operand.is_signed);
            let width = sized.iter().map(|operand| operand.width).max().unwrap_or(1);
            (new.width, new.is_signed) = (width, is_signed);
        }
        new
    }

    pub fn typed(self, width: usize, is_signed: bool) -> Self {
        Self { width: width.max(1), is_signed, ..self }
    }

    /// The operands that take their width and sign from this expression's context.
    pub fn context_operands(&self) -> &[Self] {
        &self.operands[self.context_range()]
    }

    /// Where [`context_operands`](Self::context_operands) lie among all the operands.
    pub fn context_range(&self) -> Range<usize> {
        match self.form {
            Form::Unary("+" | "-" | "~") => 0..1,
            Form::Binary(operator) if SHIFTS.contains(&operator) => 0..1,
            Form::Binary(operator) if ARITHMETIC.contains(&operator) => 0..2,
            Form::Conditional => 1..3,
            _ => 0..0,
        }
    }

    /// This expression and all that share its context.
    pub fn context(&self) -> impl Iterator<Item = &Self> {
        self.descend(Self::context_operands)
    }

    /// This expression and all within it.
    pub fn all(&self) -> impl Iterator<Item = &Self> {
        self.descend(|expression| &expression.operands)
    }

    fn descend(&self, into: fn(&Self) -> &[Self]) -> impl Iterator<Item = &Self> {
        let mut due = vec![self];
        std::iter::from_fn(move || {
            let next = due.pop()?;
            due.extend(into(next).iter().rev());
            Some(next)
        })
    }

    pub fn reference(&self) -> Option<&Reference<'a>> {
        if let Form::Reference(reference) = &self.form { Some(reference) } else { None }
    }

    /// Whether it is a reference to `name`.
    pub fn names(&self, name: &str) -> bool {
        self.reference().is_some_and(|reference| reference.name == name)
    }

    /// Whether all of its names were found. Those of a generate branch that is not taken are not.
    pub fn is_known(&self) -> bool {
        !self.all().any(|part| matches!(part.form, Form::Unknown))
    }

    /// Whether it shares its context with an integer variable, which uses few of its values as a rule.
    pub fn has_integer_variable(&self) -> bool {
        self.context().any(|it| it.width >= 32 && it.reference().is_some() && it.bounds.is_none())
    }

    /// Whether high bits of its left operand reach the low bits of its result.
    pub fn looks_at_high_bits(&self) -> bool {
        matches!(self.form, Form::Binary(">>" | ">>>" | "/" | "%"))
    }

    /// The references that are written if this is the left side of an assignment.
    pub fn targets(&self) -> Vec<&Self> {
        match self.form {
            Form::Concatenation | Form::Stream => {
                self.operands.iter().flat_map(Self::targets).collect()
            }
            _ => vec![self],
        }
    }
}
