//! Selects that are misread: of words, of members, and at places that vary.

use super::expression::{Expression, Form, Select, SelectKind};
use super::findings::Versions::{All, Old};
use super::findings::{Findings, Kind};
use super::outline::{Assignment, Outline};
use super::parser::{QUERIES, part_length};
use super::values::Values;
use crate::verilator::{DataType, Layout};

static WORD_RANGE: Kind = Kind::new(
    "a select from an array's word whose range ascends or does not end at 0",
    "declare the word as `[N-1:0]`",
)
.own_parser(All);
static MEMBER_RANGE: Kind = Kind::new(
    "a select from a struct's member whose range ascends or does not end at 0",
    "declare the member as `[N-1:0]`",
)
.own_parser(Old);
static PAST_MEMBER: Kind =
    Kind::new("an index past the end of a struct's member", "copy the member to a vector first")
        .own_parser(All);
static MEMBER_WRITE: Kind = Kind::new(
    "a write to a struct's member at a variable index",
    "write a vector, and copy that to the member",
)
.own_parser(All);
static WIDENED_INDEX: Kind = Kind::new(
    "an array's index whose arithmetic overflows its own width",
    "assign the index to a variable first",
)
.icarus(Old)
.own_parser(All)
.spares_proofs();
static CUT_INDEX: Kind = Kind::new(
    "a write at an index that is negative or too large, and keeps only the index's low bits",
    "write only while the index is in range",
)
.verilator(All);
static CUT_ADDRESS: Kind = Kind::new(
    "a write at an index that is negative or too large, and keeps only the address's low bits",
    "write only while the index is in range",
)
.own_parser(All)
.spares_proofs()
.slang();
static PAST_ROW: Kind = Kind::new(
    "an index past the end of an array's inner dimension, and takes it into the next row",
    "keep the index in range",
)
.icarus(All)
.own_parser(All)
.spares_proofs();
static WRITE_PAST_WORD: Kind = Kind::new(
    "a write past the end of a member or of a packed array's word, and lets it reach the next",
    "write only while the index is in range",
)
.verilator(All);
static READ_BELOW: Kind = Kind::new(
    "a part-select that hangs over the low end of its vector",
    "keep all of it in range, as `+:` from an unsigned base does",
)
.verilator(All);
static WRITE_BELOW: Kind = Kind::new(
    "a write to a part-select that hangs over the low end of its vector",
    "keep all of it in range, as `+:` from an unsigned base does",
)
.verilator(All)
.own_parser(All)
.spares_proofs();
static VALUE_FOR_SLICE: Kind = Kind::new(
    "the width or the sign of a value that is written to a select with a variable index",
    "assign the value to a variable of the select's width first",
)
.own_parser(Old);
static SLICE_IN_BRACES: Kind = Kind::new(
    "a select with a variable index in a concatenation that is written",
    "assign the select on its own",
)
.own_parser(All);
static DESCENDING_QUERY: Kind =
    Kind::new("`$left` and `$right` of an array that descends", "use `$high` and `$low`")
        .own_parser(Old);
static WORD_QUERY: Kind =
    Kind::new("a query such as `$size` of an array's word", "use a parameter").icarus(All);
static BITS_OF_ARRAY: Kind =
    Kind::new("`$bits` of an unpacked array", "use a parameter").icarus(Old);

/// One select of a reference, with what the checks ask of it.
pub(super) struct Site<'e, 'a> {
    pub select: &'e Select<'a>,
    /// Its index, or its base and length.
    pub indices: &'e [Expression<'a>],
    /// The select before it.
    pub outer: Option<&'e Select<'a>>,
    pub range: Values,
}

impl<'e, 'a> Site<'e, 'a> {
    /// The selects of `expression` that have square brackets, and a dimension to select from.
    pub fn all(expression: &'e Expression<'a>) -> impl Iterator<Item = Self> {
        let selects = expression.reference().map_or(&[][..], |reference| &reference.selects);
        selects.iter().enumerate().filter_map(move |(nth, select)| {
            let range = Values::of_range(select.from.range()?);
            let indices = expression.operands.get(select.operand..).filter(|it| !it.is_empty())?;
            let outer = nth.checked_sub(1).map(|outer| &selects[outer]);
            Some(Self { select, indices, outer, range })
        })
    }

    pub fn index(&self) -> &'e Expression<'a> {
        &self.indices[0]
    }

    /// The values of the lowest index that it takes, and how many it takes.
    fn lowest(&self) -> (Values, i128) {
        let length = part_length(self.select.kind, self.indices).unwrap_or(1) as i128;
        let is_downward = self.select.kind == SelectKind::Downward;
        let index = self.index();
        // Arithmetic on integers wraps far outside any range.
        let base = if index.width >= 32 { index.unbounded_values() } else { index.values() };
        (base.shifted(if is_downward { 1 - length } else { 0 }), length)
    }

    pub fn may_leave_range(&self) -> bool {
        let (lowest, length) = self.lowest();
        self.select.kind != SelectKind::Range
            && !(lowest.is_within(self.range) && lowest.shifted(length - 1).is_within(self.range))
    }

    /// The bases at which a part-select hangs over the vector's low end, if it can have one of them.
    ///
    /// The last number is the base at which it lies wholly within that end.
    pub fn overhang(&self) -> Option<[i128; 3]> {
        let (lowest, length) = self.lowest();
        let [left, right] = self.select.from.range()?.map(i128::from);
        let to_base = match self.select.kind {
            SelectKind::Upward => 0,
            SelectKind::Downward => length - 1,
            _ => return None,
        };
        let flush = to_base + if left >= right { right } else { right - length + 1 };
        let first = if left >= right { flush - length + 1 } else { flush + 1 };
        let last = first + length - 2;
        let first = if self.index().is_signed { first } else { first.max(0) };
        let is_reached = !self.index().is_constant && lowest.shifted(to_base).reaches(first, last);
        is_reached.then_some([first, last, flush])
    }

    /// The width of an address that reaches the highest index.
    pub fn address_bits(&self) -> usize {
        (self.range.high.max(1) as u128).ilog2() as usize + 1
    }

    /// Whether an index that is out of range can have the low bits of one that is in range.
    pub fn may_alias(&self) -> bool {
        self.lowest().0.wraps_into(self.range, self.address_bits())
    }

    /// Whether the index wraps to an element, and would not if it were worked out more widely.
    pub fn relies_on_wrapping(&self) -> bool {
        let index = self.index();
        let inner = index.context().any(Expression::looks_at_high_bits);
        index.width < 32
            && index.overflows(index.width)
            && (inner || index.unbounded_values().wraps_into(self.range, index.width))
    }

    /// Whether it is a second or later dimension of the same kind, which tools fold into the first.
    pub fn is_inner_dimension(&self) -> bool {
        self.outer.is_some_and(|outer| {
            outer.kind == SelectKind::Index
                && outer.from.is_unpacked() == self.select.from.is_unpacked()
        })
    }

    /// Whether its array has more than one unpacked dimension.
    pub fn is_in_matrix(&self) -> bool {
        let has_rows = |array: &DataType| matches!(&array.layout, Layout::Array { element, .. } if element.is_unpacked());
        has_rows(self.select.from) || self.select.from.is_unpacked() && self.is_inner_dimension()
    }

    fn is_of_member(&self) -> bool {
        self.outer.is_some_and(|outer| outer.kind == SelectKind::Member)
    }
}

pub(super) fn check(outline: &Outline, findings: &mut Findings) {
    let writes = outline.writes().map(|(target, assignment)| (target, Some(assignment)));
    for (expression, assignment) in outline.reads().map(|read| (read, None)).chain(writes) {
        for site in Site::all(expression) {
            check_site(&site, assignment.is_some(), findings);
        }
        match assignment {
            Some(assignment) => check_write(expression, assignment, findings),
            None => check_query(expression, findings),
        }
    }
}

fn check_site(site: &Site, is_write: bool, findings: &mut Findings) {
    let (from, index, at) = (site.select.from, site.index(), site.index().span.start);
    if from.has_unusual_range() && site.outer.is_some_and(|outer| outer.from.is_unpacked()) {
        findings.add(&WORD_RANGE, at);
    } else if from.has_unusual_range() && site.is_of_member() {
        findings.add(&MEMBER_RANGE, at);
    }
    if !index.is_known() {
        return;
    } else if index.is_constant {
        if site.is_inner_dimension() && site.index().reference().is_some() && site.may_leave_range()
        {
            findings.add_possible(&PAST_ROW, at);
        }
        return;
    }
    if is_write && site.is_of_member() {
        findings.add(&MEMBER_WRITE, at);
    }
    if from.is_unpacked() && site.relies_on_wrapping() {
        findings.add_possible(&WIDENED_INDEX, at);
    }
    if !site.may_leave_range() {
        return;
    }
    if site.is_of_member() {
        findings.add_possible(&PAST_MEMBER, at);
    }
    if site.overhang().is_some() && !index.has_integer_variable() {
        findings.add_possible(if is_write { &WRITE_BELOW } else { &READ_BELOW }, at);
    }
    // Nearly every design has an integer or a product that could be out of range, and never is.
    // What is worth a word is a variable that was declared with the wrong width or sign.
    if index.reference().is_none() || index.width >= 32 {
        return;
    }
    if site.is_inner_dimension() {
        findings.add_possible(&PAST_ROW, at);
    }
    if is_write && site.may_alias() {
        findings.add_possible(&CUT_INDEX, at);
        if from.is_unpacked() {
            findings.add_possible(&CUT_ADDRESS, at);
        }
    }
    if is_write && !from.is_unpacked() && (site.is_of_member() || site.is_inner_dimension()) {
        findings.add_possible(&WRITE_PAST_WORD, at);
    }
}

fn check_write(target: &Expression, assignment: &Assignment, findings: &mut Findings) {
    let is_variable = |site: Site| {
        !site.select.from.is_unpacked() && !site.index().is_constant && site.index().is_known()
    };
    if !Site::all(target).any(is_variable) {
        return;
    }
    if matches!(assignment.target.form, Form::Concatenation) {
        return findings.add(&SLICE_IN_BRACES, target.span.start);
    }
    // Yosys works the value out as unsigned, in the width of the whole vector.
    let Some(value) = &assignment.value else { return };
    let looks_high = value.context().any(Expression::looks_at_high_bits);
    let is_extended = |part: &Expression| {
        part.evaluate(true).low < 0 && (looks_high || part.width < target.width)
    };
    let is_fill = |part: &Expression| matches!(part.form, Form::Fill(fill) if fill != "'0");
    if value.is_signed && value.context().any(is_extended)
        || target.width > 1 && value.context().any(is_fill)
        || looks_high && value.loses_high_bits(value.width.max(target.width))
    {
        findings.add(&VALUE_FOR_SLICE, target.span.start);
    }
}

fn check_query(call: &Expression, findings: &mut Findings) {
    let (Form::Call(name), Some(argument)) = (&call.form, call.operands.first()) else { return };
    let Some(reference) = argument.reference().filter(|_| QUERIES.contains(name)) else { return };
    let array = reference.result.filter(|result| result.is_unpacked()).and_then(DataType::range);
    let kind = match (*name, array) {
        ("$bits", Some(_)) => &BITS_OF_ARRAY,
        ("$bits", None) => return,
        ("$left" | "$right", Some([left, right])) if left > right => &DESCENDING_QUERY,
        _ if reference.selects.iter().any(|select| select.from.is_unpacked()) => &WORD_QUERY,
        _ => return,
    };
    findings.add(kind, call.span.start);
}
