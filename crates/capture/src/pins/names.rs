//! The names under which a pin is looked for in a recording.

use lcdcosim_core::checker::{CPV, OE, STV};
use lcdcosim_core::map::names::{key, keys};
use lcdcosim_core::signal::{Input, Role};

/// What a row's address is called as a bus, the likeliest first.
pub const ADDRESS_NAMES: [&str; 13] = [
    "abcde",
    "abcd",
    "rowaddr",
    "rowaddress",
    "rowsel",
    "rowselect",
    "addr",
    "address",
    "a",
    "sel",
    "row",
    "line",
    "scan",
];

/// What the data of a panel's two halves is called, as a vector for each half or for each colour.
pub const HALVES: [&[&str]; 6] = [
    &["rgb0", "rgb1"],
    &["rgb1", "rgb2"],
    &["rgbtop", "rgbbottom"],
    &["rgbupper", "rgblower"],
    &["r", "g", "b"],
    &["red", "green", "blue"],
];

/// The [`key`] of a name without the marks that coding styles put on a port, as in `o_lcd_cph`.
pub fn bare_key(name: &str) -> String {
    const PREFIXES: [&str; 26] = [
        "hub75", "hub", "led", "matrix", "epd", "eink", "ep", "o", "i", "io", "out", "lcd", "tft",
        "stn", "panel", "disp", "pad", "pin", "tcon", "src", "source", "sd", "gate", "gd", "drv",
        "dbg",
    ];
    // Vivado names a net after the buffer that it drives.
    const SUFFIXES: [&str; 13] =
        ["o", "i", "io", "out", "in", "pad", "pin", "obuf", "obuft", "ibuf", "bufg", "reg", "q"];
    let name = name.to_lowercase();
    // Quartus marks the register behind a port as `~reg0`.
    let name = name.split_once("~reg").map_or(&*name, |(port, _)| port);
    let mut bare = name;
    while let Some((_, rest)) = bare.split_once('_').filter(|(word, _)| PREFIXES.contains(word)) {
        bare = rest;
    }
    while let Some((rest, _)) = bare.rsplit_once('_').filter(|(_, word)| SUFFIXES.contains(word)) {
        bare = rest;
    }
    let glued = ["olcd", "lcd", "tft"].iter().find_map(|prefix| bare.strip_prefix(prefix));
    let bare = key(glued.filter(|rest| !rest.is_empty()).unwrap_or(bare));
    // These words are too common by themselves, but not as a panel's.
    match (&*bare, ["lcd", "tft", "panel"].iter().any(|word| name.contains(word))) {
        ("clk" | "pclk" | "clock", true) => "dotclk".into(),
        ("start", true) => "hst".into(),
        _ => bare,
    }
}

/// What other datasheets and controllers call `input`, as keys, the likeliest first.
pub fn usual_names(input: &Input, is_passive: bool) -> &'static [&'static str] {
    match (input.role, input.name) {
        (Role::Clock(_), _) => {
            &["ckh", "cph", "cl2", "xck", "xscl", "fpshift", "cp2", "cp", "hck", "dclk", "dotclk"]
        }
        (Role::Load(_), _) => {
            &["ld", "le", "tp", "tp1", "cl1", "lp", "fpline", "cp1", "load", "stb", "latch"]
        }
        (Role::Chain, _) if !is_passive => &["sth", "sth1", "sthr", "sthl", "dio", "dio1", "hst"],
        (Role::Data, _) => &["data", "rgb", "fpdat", "dat", "db"],
        (_, "yd") if is_passive => &["flm", "fpframe", "frame", "frm"],
        (_, "fr") if is_passive => &["m", "df", "mod", "acbias"],
        (_, "doff_n") if is_passive => &["dispoffn", "dispon", "disp"],
        _ if input.mask() == STV => &["stv1", "stvd", "stvu", "gsp"],
        _ if input.mask() == CPV => &["ckv", "gsc", "gck"],
        _ if input.mask() == OE => &["oev", "goe"],
        _ => &[],
    }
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
