//! The size of a chip, and the names of its ports and channels.

use crate::description::reader::Reader;
use crate::description::value::Value;
use crate::description::*;
use crate::error::Result;

/// The channels, the bits of each, and the ports.
pub(super) fn size(reader: &mut Reader) -> Result<[usize; 3]> {
    let mut read = |path, most| {
        let number = reader.integer(path, 1..=most)?;
        reader.given(path, number)
    };
    let [channels, bits, ports] =
        [read("outputs", MAX_OUTPUTS)?, read("bits", MAX_BITS)?, read("ports", MAX_PORTS)?];
    let complaint = format!(
        "{ports} ports of {bits} bits make a bus of {} bits, and the limit is {MAX_BUS_BITS}; lower `ports` or `bits`",
        bits * ports
    );
    reader.require(bits * ports <= MAX_BUS_BITS, &["bits", "ports"], complaint)?;
    let complaint = format!(
        "{channels} outputs do not divide into groups of {ports} ports; make `outputs` a multiple of `ports`"
    );
    reader.require(channels % ports == 0, &["outputs", "ports"], complaint)?;
    Ok([channels, bits, ports])
}

pub(super) fn names(reader: &mut Reader, path: &str) -> Result<Option<&'static [&'static str]>> {
    let name = |value: &Value| match value {
        Value::Text(name)
            if (1..=16).contains(&name.len())
                && name.bytes().all(|letter| letter.is_ascii_alphanumeric() || letter == b'_') =>
        {
            Ok(lasting(name.as_str()))
        }
        _ => {
            Err("this is not a safe name; give 1 to 16 letters, digits or `_`, in quotes"
                .to_owned())
        }
    };
    let names = reader.list(path, name)?;
    let is_fit = names.as_ref().is_none_or(|names| (1..=MAX_PORTS).contains(&names.len()));
    reader.require(is_fit, &[path], format!("give 1 to {MAX_PORTS} names"))?;
    Ok(names.map(|names| &*names.leak()))
}

pub(super) fn port_names(reader: &mut Reader, ports: usize) -> Result<&'static [&'static str]> {
    let fits = matches!(reader.node("port_names").map(|node| node.value), Some(Value::List(names)) if names.len() == ports);
    if !reader.has("port_names") || !fits && reader.is_inherited("port_names") {
        return Ok(Vec::from_iter((0..ports).map(|port| lasting(format!("D{port}")))).leak());
    }
    reader.require(
        fits,
        &["port_names"],
        format!("give one name for each of the {ports} ports, or remove the key"),
    )?;
    Ok(names(reader, "port_names")?.unwrap_or_default())
}
