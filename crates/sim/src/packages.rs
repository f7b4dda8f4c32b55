//! Puts each package before the first file that uses it, as every tool demands.

use std::collections::{BTreeSet, HashMap};
use std::path::PathBuf;

use super::tokens::{tokens, units};

/// `files`, with none moved that need not be.
pub(super) fn in_order(files: &[PathBuf]) -> Vec<PathBuf> {
    let read =
        |file| String::from_utf8_lossy(&std::fs::read(file).unwrap_or_default()).into_owned();
    let texts: Vec<_> = files.iter().map(read).collect();
    if !texts.iter().any(|text| text.contains("endpackage")) {
        return files.to_vec();
    }
    let tokens: Vec<_> = texts.iter().map(|text| tokens(text)).collect();
    let mut homes = HashMap::new();
    for (file, tokens) in tokens.iter().enumerate() {
        for (package, _) in units(tokens, "package") {
            homes.entry(package).or_insert(file);
        }
    }
    let needs = |file: usize| -> BTreeSet<usize> {
        let scoped = tokens[file].windows(2).filter(|pair| pair[1] == "::");
        scoped.filter_map(|pair| homes.get(pair[0]).copied()).collect()
    };
    let (mut order, mut entered) = (Vec::new(), vec![false; files.len()]);
    let mut due: Vec<_> = (0..files.len()).rev().map(|file| (file, false)).collect();
    while let Some((file, is_ready)) = due.pop() {
        if is_ready {
            order.push(files[file].clone());
        } else if !std::mem::replace(&mut entered[file], true) {
            due.push((file, true));
            due.extend(needs(file).into_iter().rev().map(|needed| (needed, false)));
        }
    }
    order
}
