//! Which coverage counters are left in Verilator's C++, once it has propagated constants.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::{OUTPUT_FOLDER, Verilated};
use lcdcosim_core::disk;
use lcdcosim_core::error::Result;

const COUNTER: &str = "__Vcoverage[";

/// Where a point of code coverage stands in the sources.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct PointPlace {
    /// Its file.
    pub file: String,
    /// Its line.
    pub line: u32,
    /// Its column, which tells an `if` from its `else`.
    pub column: u32,
}

/// The blocks and branches in `folder` that some code still counts, in any instance.
pub(crate) fn live_points(folder: &Path, design: &Verilated) -> Result<BTreeSet<PointPlace>> {
    let (mut declared, mut counted) = (BTreeMap::<_, Vec<_>>::new(), BTreeSet::new());
    for file in design.fast_files.iter().chain(&design.slow_files) {
        let code = disk::read(&folder.join(OUTPUT_FOLDER).join(format!("{file}.cpp")))?;
        for line in String::from_utf8_lossy(&code).lines() {
            let Some((counter, rest)) = counter_in(line) else { continue };
            if !line.contains("CoverInsert(") {
                counted.insert(counter);
            } else if let Some(place) = place_in(rest).filter(|_| !rest.contains("\"v_toggle/")) {
                declared.entry(place).or_default().push(counter);
            }
        }
    }
    declared.retain(|_, counters| counters.iter().any(|counter| counted.contains(counter)));
    Ok(declared.into_keys().collect())
}

fn counter_in(line: &str) -> Option<(u32, &str)> {
    let (number, rest) = line.split_once(COUNTER)?.1.split_once(']')?;
    Some((number.parse().ok()?, rest))
}

/// From arguments such as `), first, "top.sv", 27, 3, ".top", "v_line/top", "block", "27");`.
fn place_in(arguments: &str) -> Option<PointPlace> {
    let (file, rest) = arguments.split_once('"')?.1.split_once("\", ")?;
    let mut numbers = rest.split(", ").map(|number| number.parse().ok());
    Some(PointPlace { file: file.into(), line: numbers.next()??, column: numbers.next()?? })
}
