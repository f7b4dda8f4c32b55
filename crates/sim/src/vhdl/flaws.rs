//! Finds what GHDL 2.0 has translated wrongly, and what cannot be mended from its netlist.

use std::collections::HashMap;

use super::listing::Listing;

/// The first such thing in a mended module, with its source line. `said` has GHDL's warnings.
pub(super) fn find(listing: &Listing, said: &str) -> Option<String> {
    let mut lines = listing.lines.iter().enumerate();
    lines.find_map(|(at, line)| {
        let flaw = lost_latch(listing, line, said)
            .or_else(|| compared_unknown(line))
            .or_else(|| asynchronous_load(listing, at))
            .or_else(|| read_after_write(listing, at))?;
        Some(format!("{}: {flaw}", listing.place_before(at)))
    })
}

/// A signal that is a latch in all of its bits becomes a constant x.
fn lost_latch(listing: &Listing, line: &str, said: &str) -> Option<String> {
    let (signal, value) = line.strip_prefix("  assign ")?.split_once(" = ")?;
    let (value, remark) = value.split_once(';')?;
    let is_undriven =
        said.to_lowercase().contains(&format!("\"{}\" is never assigned", signal.to_lowercase()));
    let is_lost =
        remark.ends_with("signal)") && is_unknown(value) && !is_undriven && listing.is_read(signal);
    is_lost.then(|| format!("it loses the latch that holds `{signal}`."))
}

/// In VHDL `s = "1-"` is plain false. In Verilog it is x, or matches by chance.
fn compared_unknown(line: &str) -> Option<String> {
    let code = line.split("//").next()?.trim().trim_end_matches(';');
    let words: Vec<_> = code.split(' ').collect();
    let compares =
        matches!(words[..], ["assign", _, "=", _, "==" | "!=" | "<" | "<=" | ">" | ">=", _]);
    let is_meta = |word: &&str| {
        word.split_once("'b").is_some_and(|(_, digits)| digits.contains(['X', 'Z', 'x', 'z']))
    };
    (compares && words.iter().any(is_meta))
        .then(|| "a comparison with a value that is neither '0' nor '1' comes out as x.".into())
}

/// A register is written to take its reset value at the reset's edge, so it would miss a later change.
fn asynchronous_load(listing: &Listing, at: usize) -> Option<String> {
    let [event, _, reset] = listing.lines.get(at..at + 3)? else { return None };
    let (register, value) = reset.trim().trim_end_matches(';').split_once(" <= ")?;
    let is_asynchronous =
        event.starts_with("  always @(") && event.contains(" or ") && !event.contains('\n');
    (is_asynchronous && listing.varies_without(value, register)).then(|| {
        "an asynchronous load, or a set beside a reset, would miss a change while it is active."
            .into()
    })
}

/// A memory in a variable is written with `<=`, so a later read at the same edge gets the old word.
///
/// GHDL lists a memory's ports in the order in which they act, and a signal's reads come first.
fn read_after_write(listing: &Listing, at: usize) -> Option<String> {
    let memory = listing.memory_written_at(at)?;
    let reads = |line: &String| line.contains(&format!("= {memory}["));
    (listing.lines[at..].iter().any(reads))
        .then(|| "a memory in a variable that is read after its write gives the old word.".into())
}

/// A flaw that shows in GHDL's warnings, or in its dump of the netlist before arrays become gates.
pub(super) fn find_early(said: &str, dump: &str) -> Option<String> {
    let dropped = said.lines().find_map(|line| line.split_once(":warning: choice with meta-value"));
    let dropped = dropped
        .map(|(place, _)| format!("{place}: it drops a choice with a '-', even from `case?`."));
    dropped.or_else(|| uneven_index(dump))
}

/// Two variable indices are joined bit by bit, which is only right if the inner has 2^n values.
fn uneven_index(dump: &str) -> Option<String> {
    // By instance, the distance between an index's elements, and its greatest value.
    let (mut indices, mut joined) = (HashMap::<&str, [u64; 2]>::new(), Vec::new());
    let lines: Vec<_> = dump.lines().map(str::trim).collect();
    for four in lines.windows(4) {
        let Some((name, kind)) =
            four[1].strip_prefix("instance ").and_then(|rest| rest.split_once('{'))
        else {
            continue;
        };
        if kind.ends_with("$memidx") {
            let numbers =
                four[2].split('=').skip(1).filter_map(|text| text.split(' ').next()?.parse().ok());
            indices.extend(Vec::from_iter(numbers).try_into().map(|numbers| (name, numbers)));
        } else if kind.ends_with("$addidx") {
            let inputs =
                four[2..].iter().filter_map(|line| line.split_once("<- ")?.1.split('.').next());
            let inner = inputs.filter_map(|input| indices.get(input)).min();
            joined.extend(inner.map(|&[_, most]| (four[0].trim_start_matches("# "), most + 1)));
        }
    }
    let (place, length) = joined.into_iter().find(|(_, length)| !length.is_power_of_two())?;
    Some(format!(
        "{place}: with two variable indices it takes an inner length of {length} for a power of two."
    ))
}

fn is_unknown(value: &str) -> bool {
    value.split_once("'b").is_some_and(|(_, digits)| digits.chars().all(|digit| digit == 'X'))
}
