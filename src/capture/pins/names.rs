//! The names under which a pin is looked for in a recording.

use crate::map::names::{key, keys};
use crate::signal::{Input, Role};

/// The [`key`] of a name without the marks that coding styles put on a port, as in `o_lcd_cph`.
pub fn bare_key(name: &str) -> String {
    const PREFIXES: [&str; 8] = ["o", "i", "io", "lcd", "tft", "panel", "pad", "pin"];
    const SUFFIXES: [&str; 7] = ["o", "i", "io", "out", "in", "pad", "pin"];
    let name = name.to_lowercase();
    let mut bare = &*name;
    while let Some((_, rest)) = bare.split_once('_').filter(|(word, _)| PREFIXES.contains(word)) {
        bare = rest;
    }
    while let Some((rest, _)) = bare.rsplit_once('_').filter(|(_, word)| SUFFIXES.contains(word)) {
        bare = rest;
    }
    key(bare)
}

/// Words that suggest a signal for `input`, but are too common to connect it by.
pub fn hint_words(input: &Input) -> Vec<String> {
    let words: &[&str] = match input.role {
        Role::Clock(_) => &["clk", "clock"],
        Role::Load(_) => &["load", "latch", "strobe", "stb"],
        Role::Chain => &["start", "sth", "dio"],
        Role::Data => &["data", "rgb", "pix"],
        _ => &[],
    };
    keys(input).into_iter().chain(words.iter().map(|&word| word.into())).collect()
}
