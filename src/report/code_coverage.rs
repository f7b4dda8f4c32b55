//! Code coverage as text, JSON and lcov.

use std::collections::BTreeMap;
use std::fmt::{self, Write};

use serde::{Deserialize, Serialize};

use super::run::{count, percent};
use crate::regress::code_coverage::{Hits, Point};

const HOLES_SHOWN: usize = 12;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Reach {
    pub points: usize,
    pub hit: usize,
    /// The first points that were not reached, each with its file and line.
    pub holes: Vec<String>,
}

/// What `cover --json` prints, and what the reports read.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct CodeCoverage {
    pub format: u32,
    pub chip: String,
    /// The fingerprint of the RTL.
    pub design: String,
    pub passed: bool,
    pub seed: u64,
    pub cases: u64,
    pub lines: Reach,
    pub toggles: Reach,
    pub lcov: String,
}

impl Reach {
    pub fn new(counts: &Hits, toggles: bool) -> Self {
        let points = || counts.iter().filter(|(point, _)| point.is_toggle == toggles);
        let holes = || points().filter(|&(_, &count)| count == 0);
        let name =
            |(point, _): (&Point, _)| format!("{}:{}: {}", point.file, point.line, point.what);
        Self {
            points: points().count(),
            hit: points().count() - holes().count(),
            holes: holes().take(HOLES_SHOWN).map(name).collect(),
        }
    }

    /// 0 if there is nothing to count, since that shows nothing.
    pub fn percent(&self) -> f64 {
        100.0 * self.hit as f64 / self.points.max(1) as f64
    }
}

impl fmt::Display for Reach {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{} ({} of {} points)",
            percent(self.percent()),
            count(self.hit as u64),
            count(self.points as u64)
        )?;
        self.holes.iter().try_for_each(|hole| write!(f, "\n    not reached: {hole}"))?;
        match self.points - self.hit - self.holes.len() {
            0 => Ok(()),
            more => write!(f, "\n    and {more} more"),
        }
    }
}

impl fmt::Display for CodeCoverage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let verdict = if self.passed { "" } else { " is under the threshold: FAILED" };
        let Self { chip, cases, lines, toggles, lcov, .. } = self;
        write!(
            f,
            "{chip}: code coverage of {cases} cases{verdict}\n  lines {lines}\n  toggles {toggles}\n  lcov: {lcov}"
        )
    }
}

/// Blocks are lcov's lines, and toggles its branches. A line counts as its least-run block does.
pub fn lcov(counts: &Hits) -> String {
    let mut files: BTreeMap<&str, (BTreeMap<u32, u64>, Vec<_>)> = BTreeMap::new();
    for (point, &count) in counts {
        let (lines, toggles) = files.entry(&point.file).or_default();
        if point.is_toggle {
            toggles.push((point.line, count));
        } else {
            for &line in &point.span {
                lines.entry(line).and_modify(|least| *least = count.min(*least)).or_insert(count);
            }
        }
    }
    let mut text = String::new();
    for (file, (mut lines, toggles)) in files {
        let _ = writeln!(
            text,
            "TN:\nSF:{}",
            std::path::absolute(file).unwrap_or(file.into()).display()
        );
        let block_lines: Vec<_> = lines.keys().copied().collect();
        for (branch, &(line, count)) in toggles.iter().enumerate() {
            let _ = writeln!(text, "BRDA:{line},0,{branch},{count}");
            // lcov wants a line record under each branch, so a declaration counts its toggles.
            if !block_lines.contains(&line) {
                *lines.entry(line).or_default() += count;
            }
        }
        let _ = writeln!(
            text,
            "BRF:{}\nBRH:{}",
            toggles.len(),
            toggles.iter().filter(|&&(_, count)| count > 0).count()
        );
        for (line, count) in &lines {
            let _ = writeln!(text, "DA:{line},{count}");
        }
        let _ = writeln!(
            text,
            "LF:{}\nLH:{}\nend_of_record",
            lines.len(),
            lines.values().filter(|&&count| count > 0).count()
        );
    }
    text
}
