//! Names of registers that differ only in their numbers, as a generate loop makes them.

use std::collections::{BTreeMap, BTreeSet};

/// What the names of one family have in common: all but their digits.
pub(super) fn family(name: &str) -> String {
    name.replace(|letter: char| letter.is_ascii_digit(), "")
}

/// `names` with each run of indices in brackets as a range, such as `g_grp[0:69].u_icg.en_l`.
pub fn folded<'a>(names: impl IntoIterator<Item = &'a str>) -> Vec<String> {
    let mut names: BTreeSet<String> = names.into_iter().map(String::from).collect();
    // The last index of each name is folded first, so that nested loops give nested ranges.
    for from_end in 0..names.iter().map(|name| name.matches('[').count()).max().unwrap_or(0) {
        let mut indices = BTreeMap::<(String, String), BTreeSet<u64>>::new();
        names.retain(|name| {
            let parts = name.rmatch_indices('[').nth(from_end).and_then(|(open, _)| {
                let (index, after) = name[open + 1..].split_once(']')?;
                Some(((name[..open].to_owned(), after.to_owned()), index.parse().ok()?))
            });
            parts.map(|(around, index)| indices.entry(around).or_default().insert(index)).is_none()
        });
        for ((before, after), indices) in indices {
            let indices = Vec::from_iter(indices);
            names.extend(indices.chunk_by(|a, b| a + 1 == *b).map(|run| match run {
                [first, .., last] => format!("{before}[{first}:{last}]{after}"),
                _ => format!("{before}[{}]{after}", run[0]),
            }));
        }
    }
    names.into_iter().collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_copies_of_nested_loops_fold_into_ranges_with_their_gaps() {
        let nested = (0..70).flat_map(|g| (0..6).map(move |p| format!("g[{g}].p[{p}].q")));
        let others = ["bank0", "bank1", "t[3]", "t[5]", "t[6]", "x[a]"].map(String::from);
        let names: Vec<_> = nested.chain(others).collect();
        assert_eq!(
            folded(names.iter().map(String::as_str)),
            ["bank0", "bank1", "g[0:69].p[0:5].q", "t[3]", "t[5:6]", "x[a]"]
        );
    }
}
