//! The points of code coverage that were not reached, each with an id that a waiver can name.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::measure::{Hits, Point, PointKind};
use crate::waivers::{ID_DIGITS, Waivers};
use lcdcosim_sim::{PointPlace, cache};

/// A block, a branch, a `cover property`, or the bits of one signal.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Item {
    pub id: String,
    pub kind: PointKind,
    /// Its `file:line`, and that line's text.
    pub place: String,
    pub source: String,
    /// Verilator's word for it, or the name of the signal or property.
    pub what: String,
    /// How many of its points were not reached, and how often the others were.
    pub missed: usize,
    pub hits: u64,
    /// Whether the map's ties make it unreachable.
    pub is_tied_off: bool,
    /// The reason of its waiver.
    pub waived: Option<String>,
}

impl Item {
    /// Whether it counts against a threshold.
    pub fn is_open(&self) -> bool {
        self.missed > 0 && !self.is_tied_off && self.waived.is_none()
    }
}

/// Every item of a design, reached or not, in the order of the sources.
pub fn items(counts: &Hits, tied_off: &BTreeSet<PointPlace>, waivers: &Waivers) -> Vec<Item> {
    let mut grouped: BTreeMap<_, Vec<(&Point, u64)>> = BTreeMap::new();
    for (point, &count) in counts {
        let Point { file, line, column, kind, what, .. } = point;
        let what = if *kind == PointKind::Toggle { signal_of(what) } else { what.clone() };
        grouped.entry((file, *line, *column, *kind, what)).or_default().push((point, count));
    }
    let (mut texts, mut alike) = (HashMap::new(), HashMap::<_, u32>::new());
    let item = |((file, line, column, kind, what), points): (
        (&String, u32, u32, _, String),
        Vec<(_, u64)>,
    )| {
        let text: &Vec<String> = texts.entry(file.clone()).or_insert_with(|| lines_of(file));
        let source = text.get((line as usize).wrapping_sub(1)).cloned().unwrap_or_default();
        // No line number and no folder is in an id, so it outlasts edits elsewhere and a move.
        let name = Path::new(file).file_name().unwrap_or_default().display();
        let key =
            format!("{name} {kind:?} {what} {}", String::from_iter(source.split_whitespace()));
        let nth = alike.entry(key.clone()).and_modify(|nth| *nth += 1).or_default();
        let id = cache::key([key, nth.to_string()])[..ID_DIGITS].to_owned();
        let missed = points.iter().filter(|(_, count)| *count == 0).count();
        let is_tied_off = missed > 0
            && kind != PointKind::Toggle
            && tied_off.contains(&PointPlace { file: file.clone(), line, column });
        let waiver = waivers.find(&id).filter(|_| missed > 0 && !is_tied_off);
        Item {
            waived: waiver.map(|waiver| waiver.reason.clone()),
            hits: points.iter().map(|(_, count)| count).sum(),
            place: format!("{file}:{line}"),
            id,
            kind,
            source,
            what,
            missed,
            is_tied_off,
        }
    };
    grouped.into_iter().map(item).collect()
}

/// Each waiver that excuses nothing, with the reason.
pub fn stale_waivers(items: &[Item], waivers: &Waivers) -> Vec<String> {
    let stale = waivers.iter().filter_map(|waiver| {
        let why = match items.iter().find(|item| item.id == waiver.id) {
            None => "this RTL has no such point".into(),
            Some(Item { waived: Some(_), .. }) => return None,
            Some(Item { place, is_tied_off: true, .. }) => format!("{place} is tied off anyway"),
            Some(Item { place, .. }) => format!("{place} is reached"),
        };
        Some(format!("{}: {why}", waiver.place()))
    });
    stale.collect()
}

fn lines_of(file: &str) -> Vec<String> {
    let bytes = std::fs::read(file).unwrap_or_default();
    let line = |line: &str| line.trim().chars().take(200).collect();
    String::from_utf8_lossy(&bytes).lines().map(line).collect()
}

/// `line` for a bit such as `line[3][17]` or `line[3]:0->1`.
fn signal_of(bit: &str) -> String {
    let mut pieces = bit.split(':').next().unwrap_or(bit).split('[');
    let first = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(first, |name, piece| name + piece.split_once(']').map_or("", |(_, rest)| rest))
}
