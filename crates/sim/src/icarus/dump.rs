//! Has a live bench dump the design's inner signals.

use std::path::Path;

use crate::testbench::STEP_MARKER;
use lcdcosim_core::disk;
use lcdcosim_core::error::Result;

/// Takes the design's own `$dumpfile` and `$dumpvars` out of a compiled program.
///
/// A simulation has one dump file, and the design would open its own before the bench does.
pub(crate) fn drop_own_dumps(program: &Path) -> Result<()> {
    let bytes = disk::read(program)?;
    let text = String::from_utf8_lossy(&bytes);
    // As in `%vpi_call/w 3 52 "$dumpfile", "inner.vcd" {0 0 0};`, where 3 is the source file.
    let source_of = |line: &str| {
        let call = line.trim_start().strip_prefix("%vpi_call")?;
        Some(call.split(' ').nth(1)?.to_owned()).filter(|_| call.contains("\"$dump"))
    };
    let bench = text
        .lines()
        .find(|line| line.contains("\"$value$plusargs\"") && line.contains(STEP_MARKER));
    let bench = bench.and_then(|line| line.split_whitespace().nth(1).map(String::from));
    let kept = text.lines().filter(|line| source_of(line).is_none_or(|file| Some(file) == bench));
    disk::write(program, kept.flat_map(|line| [line, "\n"]).collect::<String>())
}
