//! Which of Verilator's warnings a user should hear of.

use std::path::Path;

use super::ADAPTER_FILE;
use crate::tokens::tokens;

/// How the remark on delays begins.
pub(crate) const IGNORED_DELAYS: &str = "Verilator ignores delays";
/// Mixed assignments are judged apart. `NOLATCH` is given for a plain `always_latch if (g) q <= d;`.
const UNHELPFUL: [&str; 3] = ["-BLKANDNBLK:", "-TIMESCALEMOD:", "-NOLATCH:"];

/// The warnings in `output`, a line each, with one for all the delays. Verilator ran in `folder`.
pub(super) fn of(output: &str, folder: &Path) -> Vec<String> {
    let (delays, others): (Vec<_>, Vec<_>) = output
        .lines()
        .filter(|line| line.starts_with("%Warning") && !line.contains(ADAPTER_FILE))
        .filter(|line| !UNHELPFUL.iter().any(|code| line.contains(code)))
        .filter(|line| !line.contains("-COMBDLY:") || is_in_latch(line, folder) != Some(true))
        .partition(|line| line.contains("-ASSIGNDLY:") || line.contains("-STMTDLY:"));
    let first_delay = delays.first().and_then(|line| line.split(": ").nth(1));
    let delays = first_delay.map(|place| format!("{IGNORED_DELAYS}, as at {place}"));
    others.into_iter().map(String::from).chain(delays).collect()
}

/// Whether a warning is about an `always_latch`, where `<=` is the usual assignment.
fn is_in_latch(warning: &str, folder: &Path) -> Option<bool> {
    let mut place = warning.split(": ").nth(1)?.rsplitn(3, ':').skip(1);
    let (line, file) = (place.next()?.parse().ok()?, place.next()?);
    let bytes = std::fs::read(folder.join(file)).ok()?;
    let before = String::from_utf8_lossy(&bytes).lines().take(line).collect::<Vec<_>>().join("\n");
    let words = tokens(&before);
    Some(*words.iter().rfind(|word| word.starts_with("always"))? == "always_latch")
}
