//! How names are spelt, and the names that a chip's pins go by.

use crate::checker::pin_name;
use crate::chip::Spec;
use crate::signal::{Input, Lane, Output, Role};

/// A name without Verilog's and VHDL's escapes, and safe to print.
pub fn plain(name: &str) -> String {
    let name: String = name.chars().filter(|&c| c != '\\' && !c.is_control()).collect();
    name.trim().replace(" [", "[").replace(" .", ".")
}

/// Takes a final `[3]` or `[5:0]` off a name. Some tools use round or angle brackets.
pub fn split_range(text: &str) -> (&str, Option<(i32, i32)>) {
    let split = |(open, close): (char, char)| {
        let (name, inside) = text.strip_suffix(close)?.rsplit_once(open)?;
        let (left, right) = inside.split_once(':').unwrap_or((inside, inside));
        Some((name.trim_end(), Some((left.trim().parse().ok()?, right.trim().parse().ok()?))))
    };
    [('[', ']'), ('(', ')'), ('<', '>')].into_iter().find_map(split).unwrap_or((text, None))
}

/// What two spellings of a name share: `DI/O` and `di_o` are `dio`, `/DOFF` and `doff_n` are `doffn`.
pub fn key(name: &str) -> String {
    let mut key: String =
        name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect();
    if name.starts_with(['/', '~', '!', '#']) || name.ends_with(['#', '*']) {
        key.push('n');
    }
    key
}

/// The [`key`]s of a pin's own names: the port's, the datasheet's, and a start pin's without `_i`.
pub fn keys(input: &Input) -> Vec<String> {
    let names = [input.name, input.datasheet_name];
    let mut keys: Vec<_> = names.into_iter().filter(|name| !name.is_empty()).map(key).collect();
    keys.extend(Some(key(pin_name(input))).filter(|pin| !keys.contains(pin)));
    keys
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

/// The lowest bit and the width of the pin, data port or data bit with the [`key`] `wanted`.
pub fn place(spec: &Spec, wanted: &str) -> Option<(u32, u32)> {
    if let Some(input) = spec.inputs.iter().find(|input| keys(input).iter().any(|k| k == wanted)) {
        return Some((input.offset, input.width));
    }
    let (data, width) = (spec.mask(Role::Data).trailing_zeros(), port_width(spec));
    (0..).zip(spec.data_ports).find_map(|(port, name)| match wanted.strip_prefix(&key(name))? {
        "" => Some((data + port * width, width)),
        bit => Some((data + port * width + digit(bit).filter(|&bit| bit < width)?, 1)),
    })
}

/// The value of `text`, if it is a single digit.
pub fn digit(text: &str) -> Option<u32> {
    text.parse().ok().filter(|_| text.len() == 1)
}

/// The bits that `mirror` keeps together on the data bus: a port, or a bit if there is one port.
pub fn data_lane_bits(spec: &Spec) -> usize {
    if spec.data_ports.len() > 1 { port_width(spec) as usize } else { 1 }
}

/// The run of an output's bits within which `mirror` turns the lanes round.
pub fn row_bits(spec: &Spec, output: &Output) -> usize {
    match output.lane {
        Lane::RowOfChannels => spec.channels * output.lane_bits,
        _ => usize::MAX,
    }
}
