//! Code coverage as text and as JSON.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::gaps::Item;
use super::measure::{Hits, Point, PointKind};
use crate::regress::Described;
use crate::report::run::{count, percent};
use lcdcosim_sim::adapter::Unchecked;

const HOLES_SHOWN: usize = 12;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Reach {
    pub points: usize,
    pub hit: usize,
    /// The first points that were not reached, each with its file and line.
    pub holes: Vec<String>,
    /// The points that were not reached and do not count.
    #[serde(default)]
    pub waived: usize,
    #[serde(default)]
    pub tied_off: usize,
}

/// What `cover --json` prints, and what the reports read. Older results lack the fields with a default.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct CodeCoverage {
    pub format: u32,
    pub chip: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub description: Option<Described>,
    /// The fingerprint of the RTL.
    pub design: String,
    #[serde(default, skip_serializing_if = "Unchecked::is_empty")]
    pub unchecked: Unchecked,
    pub passed: bool,
    #[serde(default)]
    pub min_lines: f64,
    #[serde(default)]
    pub min_properties: f64,
    pub seed: u64,
    pub cases: u64,
    pub lines: Reach,
    pub toggles: Reach,
    /// Every `cover property`, hit or not.
    #[serde(default)]
    pub properties: Vec<Item>,
    /// The blocks, branches and signals that were not reached, whether they count or not.
    #[serde(default)]
    pub gaps: Vec<Item>,
    #[serde(default)]
    pub stale_waivers: Vec<String>,
    pub lcov: String,
}

impl Reach {
    pub fn new(counts: &Hits, items: &[Item], kind: PointKind) -> Self {
        let points = || counts.iter().filter(|(point, _)| point.kind == kind);
        let holes = || points().filter(|&(_, &count)| count == 0);
        let name =
            |(point, _): (&Point, _)| format!("{}:{}: {}", point.file, point.line, point.what);
        let missed = |is_counted: fn(&Item) -> bool| {
            let items = items.iter().filter(|item| item.kind == kind && is_counted(item));
            items.map(|item| item.missed).sum()
        };
        Self {
            points: points().count(),
            hit: points().count() - holes().count(),
            holes: holes().take(HOLES_SHOWN).map(name).collect(),
            waived: missed(|item| item.waived.is_some()),
            tied_off: missed(|item| item.is_tied_off),
        }
    }

    /// The points that a threshold asks for.
    pub fn counted(&self) -> usize {
        self.points - self.waived - self.tied_off
    }

    /// 0 if there is nothing to count, since that shows nothing.
    pub fn percent(&self) -> f64 {
        100.0 * self.hit as f64 / self.counted().max(1) as f64
    }

    pub fn is_consistent(&self) -> bool {
        let missed = self.points.checked_sub(self.hit);
        missed >= Some(self.holes.len().max(self.waived.saturating_add(self.tied_off)))
    }
}

impl fmt::Display for Reach {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [hit, counted] = [self.hit, self.counted()].map(|number| count(number as u64));
        write!(f, "{} ({hit} of {counted} points", percent(self.percent()))?;
        let apart = [(self.tied_off, "tied off"), (self.waived, "waived")];
        for (points, why) in apart.into_iter().filter(|&(points, _)| points > 0) {
            write!(f, "; {} more {why}", count(points as u64))?;
        }
        f.write_str(")")
    }
}

impl fmt::Display for Item {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { id, place, what, missed, hits, .. } = self;
        let bits = if *missed > 1 { format!(", {missed} points") } else { String::new() };
        match &self.waived {
            _ if *missed == 0 => write!(f, "hit {} times: {place}: {what}", count(*hits)),
            _ if self.is_tied_off => write!(f, "tied off by the map: {place}: {what}"),
            Some(reason) => write!(f, "waived: {place}: {what}{bits}: {reason}"),
            None if self.kind == PointKind::Property => {
                write!(f, "never hit: {place}: {what} (id {id})")
            }
            None => write!(f, "not reached: {place}: {what}{bits} (id {id})"),
        }
    }
}

impl CodeCoverage {
    /// The properties that were hit, and those that count.
    pub fn properties_hit(&self) -> (usize, usize) {
        let hit = self.properties.iter().filter(|property| property.missed == 0).count();
        (hit, hit + self.properties.iter().filter(|property| property.is_open()).count())
    }

    /// 0 for a design that has none, so that a threshold notices when they are not compiled in.
    pub fn percent_of_properties(&self) -> f64 {
        match self.properties_hit() {
            (_, 0) if !self.properties.is_empty() => 100.0,
            (hit, counted) => 100.0 * hit as f64 / counted.max(1) as f64,
        }
    }

    /// The gaps of one kind, a line each, those that count first.
    fn list(&self, f: &mut fmt::Formatter<'_>, kind: PointKind, reach: &Reach) -> fmt::Result {
        if self.gaps.is_empty() {
            return reach.holes.iter().try_for_each(|hole| write!(f, "\n    not reached: {hole}"));
        }
        let gaps = self.gaps.iter().filter(|gap| gap.kind == kind);
        let (open, apart): (Vec<_>, Vec<_>) = gaps.partition(|gap| gap.is_open());
        for gaps in [open, apart] {
            gaps.iter().take(HOLES_SHOWN).try_for_each(|gap| write!(f, "\n    {gap}"))?;
            if let more @ 1.. = gaps.len().saturating_sub(HOLES_SHOWN) {
                write!(f, "\n    and {more} more, which the report lists")?;
            }
        }
        Ok(())
    }
}

impl fmt::Display for CodeCoverage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let verdict = if self.passed { "" } else { " is under the threshold: FAILED" };
        let Self { chip, cases, lines, toggles, lcov, .. } = self;
        let basis = Described::lines(&self.description) + &self.unchecked.line();
        write!(f, "{chip}: code coverage of {cases} cases{verdict}{basis}\n  lines {lines}")?;
        self.list(f, PointKind::Line, lines)?;
        write!(f, "\n  toggles {toggles}")?;
        self.list(f, PointKind::Toggle, toggles)?;
        if !self.properties.is_empty() || self.min_properties > 0.0 {
            let (hit, counted) = self.properties_hit();
            write!(f, "\n  cover properties: {hit} of {counted} hit")?;
            self.properties.iter().try_for_each(|property| write!(f, "\n    {property}"))?;
        }
        self.stale_waivers.iter().try_for_each(|waiver| write!(f, "\n  stale waiver {waiver}"))?;
        write!(f, "\n  lcov: {lcov}")
    }
}
