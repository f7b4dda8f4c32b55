//! The keys of the resistor ladders and their references.

use super::reader::{self, Reader};
use super::value::Value;
use super::{Description, OutputKind, lasting};
use crate::chip::{Analog, Ladder, OfSupply, Ranking};
use crate::error::Result;

const MOST_RESISTORS: usize = 4096;

/// `None` if the description has no ladder.
pub(super) fn read(reader: &mut Reader, chip: &Description) -> Result<Option<&'static Analog>> {
    if !reader.has("ladder") {
        let is_left_over = reader.is_inherited("references") || !reader.has("references");
        return reader
            .require(
                is_left_over,
                &["references"],
                "references need a [ladder]; give one, or remove them",
            )
            .map(|()| None);
    }
    let supply = reader.identifier("references.supply")?;
    let supply = reader.given("references.supply", supply)?;
    let supply_range = pair(reader, "references.range", positive)?;
    let default_supply = reader.parsed("references.default", positive)?;
    let default_supply = reader.given("references.default", default_supply)?;
    let is_inside = (supply_range[0]..=supply_range[1]).contains(&default_supply);
    reader.require(
        is_inside,
        &["references.default", "references.range"],
        "the default supply must lie within the range, whose lower end comes first",
    )?;
    let binary_supply = match reader.identifier("references.binary_supply")? {
        Some(name) => {
            Some((name, reader.parsed("references.binary_least", positive)?.unwrap_or(0.0)))
        }
        None => None,
    };

    let resistors = reader.list("ladder.resistors", resistors)?;
    let resistors: &[f64] = reader.given("ladder.resistors", resistors)?.concat().leak();
    let mut hidden = reader
        .list("ladder.hidden_nodes", |node| reader::integer(node, 0..=resistors.len()))?
        .unwrap_or_default();
    hidden.sort_unstable();
    hidden.dedup();
    let (levels, codes) = (resistors.len() + 1 - hidden.len(), 1_usize << chip.bits);
    let complaint = format!(
        "the ladder has {levels} levels, and {} bits need {codes}; give {} resistors, or remove [ladder] and [references]",
        chip.bits,
        codes - 1 + hidden.len()
    );
    reader.require(levels == codes, &["ladder.resistors", "bits"], complaint)?;
    reader.require(
        resistors.iter().sum::<f64>() > 0.0,
        &["ladder.resistors"],
        "give at least one resistance above 0",
    )?;

    let has_two = chip.output == OutputKind::TwoLadders;
    let complaint = "`ladder.lower` must be there just if `output` is \"two-ladders\"";
    reader.require(
        has_two == reader.has("ladder.lower"),
        &["ladder.lower", "ladder", "output"],
        complaint,
    )?;
    let (hidden, mut ladders) = (&*hidden.leak(), Vec::new());
    let mut names: Vec<_> =
        [supply].into_iter().chain(binary_supply.map(|(name, _)| name)).collect();
    for table in ["ladder", "ladder.lower"].into_iter().take(1 + usize::from(has_two)) {
        let orders = [
            ("monotonic", Ranking::Monotonic),
            ("falling", Ranking::Falling),
            ("rising", Ranking::Rising),
        ];
        let voltage = |value: &Value| of_supply(value, default_supply);
        ladders.push(Ladder {
            resistors,
            taps: taps(reader, &format!("{table}.taps"), resistors.len(), &mut names)?,
            hidden_nodes: hidden,
            order: reader.choice_or_first(&format!("{table}.order"), &orders)?,
            range: pair(reader, &format!("{table}.range"), voltage)?,
            default_ends: pair(reader, &format!("{table}.defaults"), voltage)?,
        });
    }
    let analog =
        Analog { supply, supply_range, default_supply, binary_supply, ladders: ladders.leak() };
    match analog.check_defaults() {
        Ok(()) => Ok(Some(Box::leak(Box::new(analog)))),
        Err(why) => Err(reader.error(
            &["ladder.defaults", "ladder", "references"],
            format!("the default voltages do not hold: {why}"),
        )),
    }
}

/// `names` are the references so far, which no tap may repeat.
fn taps(
    reader: &mut Reader,
    path: &str,
    last: usize,
    names: &mut Vec<&'static str>,
) -> Result<&'static [(&'static str, usize)]> {
    let mut taps = Vec::new();
    for name in reader.names_in(path) {
        let path = format!("{path}.{name}");
        reader::identifier(&name.as_str().into()).map_err(|why| reader.error(&[&path], why))?;
        let is_new = names.iter().all(|known| !known.eq_ignore_ascii_case(&name));
        reader.require(is_new, &[&path], "another reference has this name; give each its own")?;
        names.push(lasting(name));
        taps.push((names[names.len() - 1], reader.integer_or(&path, 0..=last, 0)?));
    }
    taps.sort_by_key(|&(_, node)| node);
    let has_ends =
        taps.first().is_some_and(|tap| tap.1 == 0) && taps.last().is_some_and(|tap| tap.1 == last);
    let is_fit = has_ends && taps.windows(2).all(|pair| pair[0].1 != pair[1].1);
    reader.require(
        is_fit,
        &[path, "ladder"],
        format!(
            "`{path}` needs a tap at node 0 and one at node {last}, and at most one at any node"
        ),
    )?;
    Ok(taps.leak())
}

fn pair<T>(
    reader: &mut Reader,
    path: &str,
    parse: impl FnMut(&Value) -> Result<T, String>,
) -> Result<[T; 2]> {
    let items = reader.list(path, parse)?;
    reader.given(path, items)?.try_into().map_err(|_| reader.error(&[path], "give two voltages"))
}

fn positive(value: &Value) -> Result<f64, String> {
    value
        .number()
        .filter(|&volts| volts > 0.0 && volts <= 100.0)
        .ok_or("give volts, above 0 and up to 100".into())
}

/// One resistor, or the equal steps of `{ ohms, steps }`.
fn resistors(item: &Value) -> Result<Vec<f64>, String> {
    let ohms = |value: &Value| {
        value
            .number()
            .filter(|ohms| (0.0..1e12).contains(ohms))
            .ok_or("give a resistance in ohms, of 0 or more")
    };
    if item.number().is_some() {
        return Ok(vec![ohms(item)?]);
    }
    reader::table(item, &["ohms", "steps"])?;
    let steps = reader::integer(reader::field(item, "steps")?, 1..=MOST_RESISTORS)?;
    Ok(vec![ohms(reader::field(item, "ohms")?)? / steps as f64; steps])
}

/// Volts at the default supply, which follow the supply, or `{ share, volts }`.
fn of_supply(value: &Value, default_supply: f64) -> Result<OfSupply, String> {
    if let Some(volts) = value.number() {
        return Ok(OfSupply::share(volts / default_supply));
    }
    reader::table(value, &["share", "volts"])?;
    let number = |name| {
        value
            .field(name)
            .map_or(Some(0.0), |node| node.value.number())
            .ok_or(format!("give `{name}` as a number"))
    };
    Ok(OfSupply { share: number("share")?, offset: number("volts")? })
}
