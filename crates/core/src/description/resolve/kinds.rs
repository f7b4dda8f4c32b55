//! The kind of transfer and the kind of output, and the keys that each rules out.

use crate::description::reader::Reader;
use crate::description::{OutputKind, Transfer};
use crate::error::Result;

/// The keys and tables that mean nothing without a token.
const OF_A_TOKEN: [&str; 7] =
    ["start", "carry", "modes", "skipped", "load.clears", "binary", "gamma"];

pub(super) fn kinds(reader: &mut Reader, bits: usize) -> Result<(Transfer, OutputKind)> {
    let transfers = [("token", Transfer::Token), ("shift", Transfer::Shift)];
    let transfer = reader.choice_or_first("transfer", &transfers)?;
    if transfer == Transfer::Shift {
        rule_out(reader, &OF_A_TOKEN, "transfer", "a shift register")?;
    }
    let outputs = [
        ("ladder", OutputKind::Ladder),
        ("two-ladders", OutputKind::TwoLadders),
        ("passive", OutputKind::Passive),
        ("ternary", OutputKind::Ternary),
        ("switch", OutputKind::Switch),
    ];
    let output = reader.choice("output", &outputs)?;
    if !output.has_ladder() {
        let keys = ["ladder", "references", "binary", "gamma", "limits.settling"];
        rule_out(reader, &keys, "output", "an output with no ladder")?;
    }
    let needed = match output {
        OutputKind::Ternary => 2,
        OutputKind::Switch => 1,
        _ => bits,
    };
    let complaint = format!("this kind of output needs `bits = {needed}`");
    reader.require(bits == needed, &["output", "bits"], complaint)?;
    Ok((transfer, output))
}

/// Drops those of `keys` that were inherited from before the key `cause`, and refuses any other.
fn rule_out(reader: &mut Reader, keys: &[&str], cause: &str, what: &str) -> Result<()> {
    let layer = reader.document.entry(cause).map_or(0, |entry| entry.layer);
    for key in keys {
        reader.document.entries.retain(|entry| !entry.is_under(key) || entry.layer >= layer);
        reader.require(!reader.has(key), &[key], format!("{what} has no `{key}`; remove it"))?;
    }
    Ok(())
}
