//! Which results count. A result is replaced by a newer one of its like, and is stale once its files change.

use std::cmp::Reverse;
use std::path::Path;

use super::stored::{Body, Place, Stored};
use crate::commands::Exit;
use crate::commands::signoff::output::PartVerdict;
use crate::regress::provenance::Hashes;

/// Each list has the newest result first.
#[derive(Default)]
pub(super) struct Selection {
    pub current: Vec<Stored>,
    /// Each with the reason.
    pub stale: Vec<(Stored, String)>,
    pub replaced: Vec<Stored>,
}

impl Selection {
    pub fn of(mut results: Vec<Stored>, out: &Path) -> Self {
        // The latest run of a command replaces its like, whatever the clocks said.
        results.sort_by_key(|result| Reverse((result.place == Place::Latest, result.date)));
        let (mut selection, mut kept) = (Self::default(), Vec::<Stored>::new());
        for result in results {
            let is_replaced = kept.iter().any(|newer| replaces(newer, &result, out));
            (if is_replaced { &mut selection.replaced } else { &mut kept }).push(result);
        }
        kept.sort_by_key(|result| Reverse(result.date));

        // Results that record their files are judged first, since the others are judged by them.
        let (mut hashes, mut reasons) = (Hashes::default(), vec![None; kept.len()]);
        for pass in [Pass::Files, Pass::OlderRelease, Pass::Signoff] {
            for (index, result) in kept.iter().enumerate() {
                let others = kept.iter().zip(&reasons).filter(|(other, reason)| {
                    reason.is_none() && other.chip == result.chip && !std::ptr::eq(*other, result)
                });
                let others: Vec<_> = others.map(|(other, _)| other).collect();
                let reason = match pass {
                    _ if reasons[index].is_some() => continue,
                    Pass::Files => change(result, &others, out, &mut hashes),
                    Pass::OlderRelease => doubt(result, &others),
                    Pass::Signoff => lost_part(result, &others, out),
                };
                reasons[index] = reason;
            }
        }
        for (result, reason) in kept.into_iter().zip(reasons) {
            match reason {
                Some(reason) => selection.stale.push((result, reason)),
                None => selection.current.push(result),
            }
        }
        selection
    }
}

#[derive(Clone, Copy)]
enum Pass {
    Files,
    OlderRelease,
    Signoff,
}

/// Whether two results are of one design: with the same contents, or named in the same words.
pub(super) fn are_of_one_design(one: &Stored, other: &Stored, out: &Path) -> bool {
    let provenances = one.provenance.as_ref().zip(other.provenance.as_ref());
    one.chip == other.chip
        && (one.design == other.design
            || provenances.is_some_and(|(one, other)| one.names_same_design(other, out)))
}

fn replaces(newer: &Stored, older: &Stored, out: &Path) -> bool {
    let are_siblings = match (newer.place, older.place, newer.lockstep().zip(older.lockstep())) {
        (Place::Shard(one), Place::Shard(other), Some((newer, older))) => {
            one != other && newer.outcome.plan == older.outcome.plan
        }
        _ => false,
    };
    let was_cut_short = newer.lockstep().is_some() && newer.exit() == Exit::Undecided;
    // An older release kept one result of each command for a chip, whatever its design.
    let is_same_design = are_of_one_design(newer, older, out)
        || newer.chip == older.chip && older.provenance.is_none();
    is_same_design && newer.kind.is_like(&older.kind) && !are_siblings && !was_cut_short
}

/// How the design has changed since `result`. A file that has joined it shows only in a newer run.
fn change(result: &Stored, others: &[&Stored], out: &Path, hashes: &mut Hashes) -> Option<String> {
    let own = result.provenance.as_ref()?;
    let has_other_files = |other: &&Stored| {
        other.provenance.as_ref().is_some_and(|theirs| {
            let differs = match theirs.simulator == own.simulator {
                true => other.design != result.design,
                false => !theirs.sources().eq(own.sources()),
            };
            other.date > result.date && theirs.names_same_design(own, out) && differs
        })
    };
    own.change(out, hashes).or_else(|| {
        others.iter().any(has_other_files).then(|| "a later run found other sources".into())
    })
}

/// A result of an older release does not name its files, so only a fingerprint can vouch for it.
fn doubt(result: &Stored, others: &[&Stored]) -> Option<String> {
    let newest = others.first().filter(|newest| newest.date > result.date)?;
    let vouches = |other: &&Stored| other.design == result.design && other.provenance.is_some();
    let is_sound =
        result.provenance.is_some() || newest.design == result.design || others.iter().any(vouches);
    (!is_sound).then(|| "it is of other RTL, and does not record its files".into())
}

/// A sign-off stands only while the results of its parts do.
fn lost_part(result: &Stored, others: &[&Stored], out: &Path) -> Option<String> {
    let Body::Signoff(signoff) = &result.body else { return None };
    let is_newer =
        |other: &&Stored| other.date > result.date && are_of_one_design(other, result, out);
    if !signoff.passed && others.iter().any(is_newer) {
        return Some("its design has been run since".into());
    }
    let age = |other: &Stored| result.date.duration_since(other.date).map(|age| age.as_secs_f64());
    let is_its_own = |other: &&&Stored| age(other).is_ok_and(|age| age <= signoff.seconds);
    let is_there = |name| others.iter().filter(is_its_own).any(|other| other.part() == Some(name));
    let mut passed = signoff.parts.iter().filter(|part| part.verdict == PartVerdict::Passed);
    let lost = passed.find(|part| !is_there(part.part.name()))?;
    Some(format!("the result of its part `{}` is stale, or has been replaced", lost.part.name()))
}
