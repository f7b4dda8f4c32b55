//! Joins the shards of a run into the result that the run gives in one piece.

use std::path::{Path, PathBuf};

use super::outcome::Plan;
use super::record::{Record, ShardFile};
use super::{Described, Outcome, Shard};
use lcdcosim_core::error::{Error, Result};

const MISSING_NAMED: usize = 12;

/// A shard that ran to its end.
pub(crate) struct FinishedShard {
    path: PathBuf,
    shard: Shard,
    record: Record,
}

impl FinishedShard {
    pub fn read(path: &Path) -> Result<Self> {
        let record = Record::read(path)?;
        let refuse = |why: String| Err(Error::Invalid(format!("{} {why}", path.display())));
        let Some(shard) = record.shard else {
            return refuse("is a whole run, not a shard of `verify --shard I/N`".into());
        };
        if let Some(error) = &record.error {
            return refuse(format!("did not finish, so run shard {shard} again: {error}"));
        }
        for outcome in &record.outcomes {
            let plan = &outcome.plan;
            let share = shard.slice(plan.directed_cases.saturating_add(plan.random_cases));
            let (due, ran) =
                (share.end - share.start, outcome.directed_cases() + outcome.random_cases());
            if outcome.interrupted || ran > due || ran < due && !outcome.has_enough_failures() {
                return refuse(format!(
                    "is interrupted or damaged: it holds {ran} of its {due} cases for {}; \
                     run shard {shard} again",
                    plan.chip
                ));
            }
        }
        Ok(Self { path: path.into(), shard, record })
    }
}

/// Reads the shards in `inputs`, each of which is a folder or a shard's file.
pub(crate) fn gather(inputs: &[PathBuf]) -> Result<Vec<FinishedShard>> {
    let mut shards = Vec::new();
    for input in inputs {
        if !input.is_dir() {
            shards.push(FinishedShard::read(input)?);
            continue;
        }
        let files = ShardFile::list(input)?;
        if files.is_empty() {
            return Err(Error::Invalid(format!(
                "the shard is missing from {}; name the --out folders of `verify --shard I/N`",
                input.display()
            )));
        }
        for file in files {
            shards.push(FinishedShard::read(&file.path)?);
        }
    }
    Ok(shards)
}

/// The record of the whole run.
pub(crate) fn join(mut shards: Vec<FinishedShard>) -> Result<Record> {
    shards.sort_by_key(|finished| finished.shard.number);
    check_set(&shards)?;
    let mut whole = Record::new(&[], None, shards[0].record.command.clone());
    (whole.chips, whole.error) = (shards[0].record.chips.clone(), None);
    for FinishedShard { record, .. } in shards {
        for (chip, part) in record.outcomes.into_iter().enumerate() {
            let Some(outcome) = whole.outcomes.get_mut(chip) else {
                whole.outcomes.push(Outcome { shard: Shard::WHOLE, ..part });
                continue;
            };
            outcome.seconds += part.seconds;
            part.stretches.into_iter().for_each(|stretch| outcome.append(stretch));
        }
    }
    Ok(whole)
}

/// Requires `shards`, which are in order, to be all the shards of one run, once each.
fn check_set(shards: &[FinishedShard]) -> Result<()> {
    let refuse = |why: String| Err(Error::Invalid(why));
    let Some(first) = shards.first() else { return refuse("there is no shard to merge".into()) };
    for other in shards {
        if let Some(difference) = difference(&first.record, &other.record) {
            return refuse(format!(
                "mismatched shards: {} and {} differ in {difference}; \
                 run every shard alike, and leave out those of other runs",
                first.path.display(),
                other.path.display()
            ));
        }
    }
    if let Some([one, other]) = shards.windows(2).find(|pair| pair[0].shard == pair[1].shard) {
        return refuse(format!(
            "shard {} is given twice, as {} and {}; leave one out",
            one.shard,
            one.path.display(),
            other.path.display()
        ));
    }
    let of = first.shard.of;
    let mut missing: Vec<_> = (1..=of)
        .filter(|number| shards.binary_search_by_key(number, |given| given.shard.number).is_err())
        .map(|number| Shard { number, of }.to_string())
        .collect();
    if let more @ 1.. = missing.len().saturating_sub(MISSING_NAMED) {
        missing.splice(MISSING_NAMED.., [format!("and {more} more")]);
    }
    match &missing[..] {
        [] => Ok(()),
        [one] => refuse(format!("shard {one} is missing; run it, or name its folder too")),
        many => refuse(format!(
            "shards {} are missing; run them, or name their folders too",
            many.join(", ")
        )),
    }
}

/// The first thing that shows two shards to be of different runs, with both its values.
fn difference(one: &Record, other: &Record) -> Option<String> {
    let settings = |record: &Record| {
        let shards = record.shard.map_or(1, |shard| shard.of);
        [("the chip", record.chips.join("+")), ("the number of shards", shards.to_string())]
    };
    let mut plans = one.outcomes.iter().zip(&other.outcomes);
    first_difference(settings(one), settings(other))
        .or_else(|| plans.find_map(|(one, other)| difference_of(&one.plan, &other.plan)))
}

/// As [`difference`], for one chip of each.
pub(crate) fn difference_of(one: &Plan, other: &Plan) -> Option<String> {
    first_difference(settings(one), settings(other))
        .or_else(|| (one != other).then(|| "the build of lcdcosim".into()))
}

fn first_difference<const N: usize>(
    one: [(&'static str, String); N],
    other: [(&'static str, String); N],
) -> Option<String> {
    let mut pairs = one.into_iter().zip(other);
    let ((what, ours), (_, theirs)) = pairs.find(|(ours, theirs)| ours != theirs)?;
    Some(format!("{what} ({ours} and {theirs})"))
}

fn settings(plan: &Plan) -> [(&'static str, String); 14] {
    [
        ("the release of lcdcosim", plan.release.clone()),
        (
            "the chip's description",
            plan.description.as_ref().map_or("the bundled one".into(), Described::short_hash),
        ),
        ("--simulator", plan.simulator.name().into()),
        ("--seed", plan.seed.to_string()),
        ("--soak", plan.scope.soak.to_string()),
        ("--cases", plan.random_cases.to_string()),
        ("the RTL or its options", plan.design.clone()),
        ("GHDL", plan.translation.as_ref().map_or("none".into(), |it| it.translator.clone())),
        ("the lowering", plan.lowering.clone().unwrap_or("none".into())),
        ("--stimulus", plan.scope.legality.to_string()),
        ("--cascade", plan.scope.cascade.to_string()),
        ("the directed cases", plan.directed.clone()),
        ("--max-failures", plan.max_failures.to_string()),
        ("--min-coverage", plan.min_coverage.map_or("none".into(), |least| least.to_string())),
    ]
}
