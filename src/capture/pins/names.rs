//! The names that a chip's pins go by.

use crate::capture::signal::{key, split_range};
use crate::chip::Spec;
use crate::signal::{Input, Role};

/// The [`key`]s of a pin's own names: the port's, and the datasheet's.
pub fn keys(input: &Input) -> Vec<String> {
    let names = [input.name, input.datasheet_name];
    names.into_iter().filter(|name| !name.is_empty()).map(key).collect()
}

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

/// The number of bits in each port of the data bus.
pub fn port_width(spec: &Spec) -> u32 {
    spec.mask(Role::Data).count_ones() / spec.data_ports.len() as u32
}

/// The bits in [`Levels`](crate::signal::Levels) of `cph`, `DI/O`, `d`, `d[11:6]`, `D1` or `D15`.
pub fn bits_of(spec: &Spec, pin: &str) -> Result<Vec<u32>, String> {
    let (name, range) = split_range(pin);
    let Some((offset, width)) = place(spec, &key(name)) else {
        let mut pins: Vec<_> = spec.inputs.iter().map(|input| input.name.to_owned()).collect();
        pins.push(format!("or a data bit such as {}0 or d[0]", spec.data_ports[0]));
        let pin = pin.escape_debug();
        return Err(format!("{} has no pin `{pin}`; choose from {}", spec.name, pins.join(", ")));
    };
    let Some((left, right)) = range else { return Ok((offset..offset + width).collect()) };
    if [left, right].iter().any(|index| !(0..width as i32).contains(index)) {
        return Err(format!("`{name}` has bits 0 to {}", width - 1));
    }
    Ok(indices(left, right).map(|index| offset + index as u32).collect())
}

/// The indices of `[left:right]`, from the right.
pub fn indices(left: i32, right: i32) -> impl Iterator<Item = i64> {
    let (left, right) = (i64::from(left), i64::from(right));
    (0..=(left - right).abs()).map(move |step| right + step * (left - right).signum())
}

fn place(spec: &Spec, wanted: &str) -> Option<(u32, u32)> {
    if let Some(input) = spec.inputs.iter().find(|input| keys(input).iter().any(|k| k == wanted)) {
        return Some((input.offset, input.width));
    }
    let (data, width) = (spec.mask(Role::Data).trailing_zeros(), port_width(spec));
    (0..).zip(spec.data_ports).find_map(|(port, name)| match wanted.strip_prefix(&key(name))? {
        "" => Some((data + port * width, width)),
        bit => Some((data + port * width + digit(bit).filter(|&bit| bit < width)?, 1)),
    })
}

pub fn digit(text: &str) -> Option<u32> {
    text.parse().ok().filter(|_| text.len() == 1)
}
