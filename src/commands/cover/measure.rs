//! Verilator's counts of lines, toggles and cover properties, summed over cases.

use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::regress::{Job, Limits, Outcome};
use lcdcosim_core::error::{Error, Result};
use lcdcosim_sim::{Design, Scratch};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum PointKind {
    /// A block of statements, or an arm of a branch.
    Line,
    /// A bit that may change.
    Toggle,
    /// A `cover property` of the design.
    Property,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Point {
    pub file: String,
    pub line: u32,
    pub column: u32,
    pub kind: PointKind,
    /// Verilator's word for it: `block`, `if`, `else`, or the name of the bit or property.
    pub what: String,
    /// The lines that the block or arm spans.
    pub span: Vec<u32>,
}

/// How often each point of the source was reached, in any of its instances.
pub(crate) type Hits = BTreeMap<Point, u64>;

/// Runs `job`, whose design must have been built for code coverage.
pub(crate) fn measure(
    mut job: Job,
    limits: Limits,
    progress: &mut dyn FnMut(&Outcome),
) -> Result<(Outcome, Hits)> {
    let folder = Scratch::new()?;
    job.code_coverage = Some(folder.path().into());
    // Each case's file is megabytes long, so it is summed and removed as soon as the case counts.
    let (mut by_key, mut summed) = (BTreeMap::new(), Ok(()));
    let outcome = crate::regress::run(&job, limits, &mut |outcome| {
        let index = outcome.directed_cases() + outcome.random_cases() - 1;
        if summed.is_ok() && outcome.findings().next().is_none() {
            summed = add_file(&folder.path().join(format!("{index}.dat")), &mut by_key);
        }
        progress(outcome);
    })?;
    summed?;
    let mut counts = Hits::new();
    for (point, count) in
        by_key.iter().filter_map(|(key, count)| Some((parse_point(key, &job.design)?, count)))
    {
        *counts.entry(point).or_default() += count;
    }
    Ok((outcome, counts))
}

/// Adds lines of the form `C 'key' count`.
fn add_file(path: &Path, by_key: &mut BTreeMap<String, u64>) -> Result<()> {
    let bytes = std::fs::read(path).and_then(|bytes| std::fs::remove_file(path).map(|()| bytes));
    let bytes = bytes.map_err(Error::io("read", path))?;
    for line in String::from_utf8_lossy(&bytes).lines() {
        if let Some((key, count)) = line.strip_prefix("C '").and_then(|rest| rest.rsplit_once("' "))
        {
            *by_key.entry(key.into()).or_default() += count.parse::<u64>().unwrap_or(0);
        }
    }
    Ok(())
}

/// A key is a list of `\x01name\x02value`.
fn parse_point(key: &str, design: &Design) -> Option<Point> {
    let fields: BTreeMap<_, _> =
        key.split('\x01').filter_map(|field| field.split_once('\x02')).collect();
    let line = fields.get("l")?.parse().ok()?;
    let range = |range: &str| {
        let (first, last) = range.split_once('-').unwrap_or((range, range));
        Some(first.parse().ok()?..=last.parse().ok()?)
    };
    Some(Point {
        file: design.restore_paths(fields.get("f")?),
        line,
        column: fields.get("n").and_then(|column| column.parse().ok()).unwrap_or(0),
        kind: match fields.get("page")?.split('/').next()? {
            "v_toggle" => PointKind::Toggle,
            "v_user" => PointKind::Property,
            _ => PointKind::Line,
        },
        what: (*fields.get("o")?).into(),
        span: fields
            .get("S")
            .map_or(vec![line], |span| span.split(',').filter_map(range).flatten().collect()),
    })
}
