//! Spells out for Yosys's own parser what an index that is out of range does.
//!
//! That parser folds an array's dimensions into one, and drops an index's sign or high bits, so it
//! finds a word where the standard has none. Most designs have an index that could be out of range
//! and never is, so refusing them all would not do. With a guard the solver decides.

use std::collections::BTreeMap;

use super::expression::{Expression, SelectKind};
use super::findings::{Findings, Kind, Versions};
use super::outline::Outline;
use super::selects::Site;
use super::source::Source;
use crate::verilator::Layout;

/// No one guard fits, as when the size of an array differs between instances.
static UNGUARDED: Kind =
    Kind::new("an index that can be out of range", "give the index only values that are in range")
        .own_parser(Versions::All);

/// An index that is outside any array, and that stays so when the dimensions are folded.
const NOWHERE: &str = "1048576";

/// Texts to insert, each at an offset. Of two at one offset, the one with the lower rank goes first.
type Insertions = Vec<(usize, i64, String)>;

/// By a token of a reference: what each reading of it would insert, and whether it must.
#[derive(Default)]
pub(super) struct Guards(BTreeMap<usize, Vec<(Insertions, bool)>>);

impl Guards {
    pub fn plan(&mut self, outline: &Outline) {
        self.plan_indices(outline);
        for (target, assignment) in outline.writes() {
            let Some(site) = Site::all(target).last().filter(|site| site.indices.len() == 2) else {
                continue;
            };
            let value =
                assignment.value.as_ref().filter(|_| matches!(assignment.operator, "=" | "<="));
            let insertions =
                value.map(|value| overhang_insertions(outline.source, &site, target.width, value));
            // The last token keeps this apart from the guard of an array that holds the vector.
            let readings = self.0.entry(target.span.end - 1).or_default();
            readings.push((insertions.unwrap_or_default(), site.overhang().is_some()));
        }
    }

    fn plan_indices(&mut self, outline: &Outline) {
        // These may be outputs, which cannot be put behind `?:`.
        let ports = outline.instances.iter().flat_map(|instance| &instance.ports);
        let connected = ports
            .flat_map(|port| port.value.targets())
            .filter(|it| it.operands.iter().all(|index| index.is_constant));
        let connected: Vec<_> = connected.map(|reference| reference.span.start).collect();
        let writes = outline.writes().map(|(target, _)| (target, true));
        let reads = outline.reads().map(|read| (read, connected.contains(&read.span.start)));
        for (reference, is_target) in reads.chain(writes) {
            let sites: Vec<_> = Site::all(reference).filter(is_guardable).collect();
            let result = reference.reference().and_then(|reference| reference.result);
            let has_bits = result.is_none_or(|it| it.layout != Layout::Other && !it.is_unpacked());
            if has_bits && !sites.is_empty() {
                let insertions = insertions(outline.source, reference, &sites, is_target);
                let is_needed = sites.iter().any(|site| needs_guard(site, is_target));
                self.0.entry(reference.span.start).or_default().push((insertions, is_needed));
            }
        }
    }

    /// The text with its guards, and with each line where it was.
    pub fn apply(self, source: &Source, findings: &mut Findings) -> String {
        let mut insertions = Insertions::new();
        for (at, readings) in self.0.into_iter().filter(|(_, all)| all.iter().any(|it| it.1)) {
            match readings.iter().all(|(other, _)| !other.is_empty() && *other == readings[0].0) {
                true => insertions.extend_from_slice(&readings[0].0),
                false => findings.add(&UNGUARDED, at),
            }
        }
        insertions.sort();
        let (mut text, mut done) = (String::new(), 0);
        for (offset, _, insertion) in insertions {
            text.extend([&source.text[done..offset], &insertion]);
            done = offset;
        }
        text + &source.text[done..]
    }
}

/// Yosys knows the ends of a plain vector, but not those of a packed array's word.
fn is_guardable(site: &Site) -> bool {
    let is_word = site.select.kind == SelectKind::Index && site.select.from.is_unpacked();
    is_word || site.is_inner_dimension() && site.select.kind == SelectKind::Index
}

fn needs_guard(site: &Site, is_target: bool) -> bool {
    let index = site.index();
    let is_widened = site.is_in_matrix() || index.width < site.address_bits();
    let is_cut =
        !index.is_constant && (site.may_alias() || site.is_in_matrix() && site.may_leave_range());
    site.is_inner_dimension() && site.may_leave_range()
        || is_widened && index.width < 32 && index.overflows(index.width)
        // The address of a write keeps its high bits, and only loses its sign.
        || is_cut && (!is_target || index.is_signed && index.width < 32)
}

/// A target's index becomes `ok ? index : NOWHERE`, and a read `ok ? reference : x`.
fn insertions(
    source: &Source,
    reference: &Expression,
    sites: &[Site],
    is_target: bool,
) -> Insertions {
    let mut insertions = Insertions::new();
    let test = |site: &Site| lies_between(source, site.index(), site.range.low, site.range.high);
    for site in sites {
        let (before, after) = match is_target {
            true => (format!("{} ? $unsigned(", test(site)), format!(" ) : {NOWHERE}")),
            false => ("$unsigned(".into(), " )".into()),
        };
        insertions.extend(enclose(source, site.index(), true, before, after));
    }
    if !is_target {
        let tests = sites.iter().map(test).collect::<Vec<_>>().join(" && ");
        let otherwise = format!(" : {})", undefined(reference.width, reference.is_signed));
        insertions.extend(enclose(source, reference, false, format!("({tests} ? "), otherwise));
    }
    insertions
}

/// The parser drops a write that hangs over the low end of a vector, where part of it should take
/// effect. The guard makes that end undefined instead.
fn overhang_insertions(
    source: &Source,
    site: &Site,
    width: usize,
    value: &Expression,
) -> Insertions {
    let Some([first, last, flush]) = site.overhang() else { return Insertions::new() };
    let (base, test) = (site.index(), lies_between(source, site.index(), first, last));
    let before_base = format!("({test} ? {flush} : {}(", cast_for(base));
    let before_value = format!("{test} ? {} : (", undefined(width, true));
    let base = enclose(source, base, true, before_base, " ))".into());
    [base, enclose(source, value, true, before_value, " )".into())].concat()
}

/// What is wider opens first and closes last, and so does what `is_outer` among equals.
fn enclose(
    source: &Source,
    part: &Expression,
    is_outer: bool,
    before: String,
    after: String,
) -> [(usize, i64, String); 2] {
    let (last, rank) = (part.span.end - 1, 2 * part.span.len() as i64 + i64::from(is_outer));
    let end = source.offset(last) + source.token(last).len();
    [(source.offset(part.span.start), -rank, before), (end, rank, after)]
}

/// The function that keeps the sign of `index`, and keeps any context from widening it.
fn cast_for(index: &Expression) -> &'static str {
    if index.is_signed { "$signed" } else { "$unsigned" }
}

fn lies_between(source: &Source, index: &Expression, low: i128, high: i128) -> String {
    let text = format!("{}({} )", cast_for(index), source.slice(&index.span).join(" "));
    format!("{text} >= {} && {text} <= {high}", if index.is_signed { low } else { low.max(0) })
}

fn undefined(width: usize, is_signed: bool) -> String {
    format!("{}({{{width}{{1'bx}}}})", if is_signed { "$signed" } else { "" })
}
