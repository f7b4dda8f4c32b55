//! How data enters: the direction, the start, the carry, inversion and the modes.

use super::{CONTROL, LEVELS};
use crate::description::pins::Pins;
use crate::description::reader::{self, Reader};
use crate::description::value::Value;
use crate::description::*;
use crate::error::Result;
use crate::signal::{Role, set_bits};

const MOST_MODES: usize = 16;

/// The direction and the start, and whether the reverse direction turns the ports round.
pub(super) fn chain(
    reader: &mut Reader,
    pins: &mut Pins,
    transfer: Transfer,
) -> Result<(Chain, Start, bool)> {
    let has_strap = reader.has("direction.pin");
    let forward = has_strap && reader.choice_or_first("direction.forward", &LEVELS)?;
    let direction = pins.named_by(reader, "direction.pin", (Role::Strap, forward))?.unwrap_or(0);
    let is_reversed = reader.flag("direction.reversed")?;
    let complaint =
        "a chip with `direction.pin` cannot be `direction.reversed` too; remove one with `false`";
    reader.require(
        !(has_strap && is_reversed),
        &["direction.reversed", "direction.pin"],
        complaint,
    )?;
    let reverses_channels = (has_strap || is_reversed)
        && reader
            .choice_or_first("direction.reverses", &[("groups", false), ("channels", true)])?;

    let names = reader.list("start.pins", reader::identifier)?.unwrap_or_default();
    reader.require(names.len() <= 2, &["start.pins"], "give one or two names, or none")?;
    let complaint = "two start pins need a `direction.pin` to choose between them; give one, or a single start pin";
    reader.require(names.len() < 2 || has_strap, &["start.pins", "direction"], complaint)?;
    let is_active_high = names.is_empty() || reader.choice_or_first("start.active", &LEVELS)?;
    let mut inputs = Vec::new();
    for name in &names {
        if names.len() == 2 {
            pins.reserve(reader, "start.pins", name)?;
        }
        let name = if names.len() == 2 { format!("{name}_i") } else { name.clone() };
        inputs.push(pins.add(reader, "start.pins", &name, (Role::Chain, !is_active_high))?);
    }
    let start = if transfer == Transfer::Shift {
        Start::default()
    } else {
        Start {
            pins: names.len(),
            delay: reader.integer_or("start.delay", 0..=3, 1)? as u32,
            rearms_at_load: reader
                .choice_or_first("start.rearm", &[("end", false), ("load", true)])?,
            waits_for_first_load: reader
                .choice_or_first("start.first", &[("power-on", false), ("load", true)])?,
            restarts: reader
                .choice_or_first("start.busy", &[("ignored", false), ("restarts", true)])?,
        }
    };
    let complaint = "a start that restarts needs a start pin, and a `start.delay` of 1 or more";
    reader.require(
        !start.restarts || start.pins > 0 && start.delay > 0,
        &["start.busy", "start.delay", "start.pins"],
        complaint,
    )?;
    let [forward_input, reverse_input] =
        [inputs.first(), inputs.last()].map(|pin| pin.copied().unwrap_or(0));
    let is_forward_when_low = if has_strap { !forward } else { !is_reversed };
    let chain = Chain {
        direction,
        forward_input,
        reverse_input,
        is_forward_when_low,
        is_active_low: !is_active_high,
        data: if transfer == Transfer::Shift { pins.inputs[0].mask() } else { 0 },
    };
    Ok((chain, start, reverses_channels))
}

/// The carry, and the ports that it comes out on.
pub(super) fn carry(
    reader: &mut Reader,
    pins: &mut Pins,
    start: Start,
) -> Result<(Carry, Vec<Output>)> {
    let mut ports = Vec::new();
    if let Some(name) = reader.identifier("carry.pin")? {
        let complaint = "two start pins are the carry's pins too, and with none there is no carry; \
                         remove `carry.pin`, or give a single start pin";
        reader.require(start.pins == 1, &["carry.pin", "start.pins"], complaint)?;
        pins.reserve(reader, "carry.pin", name)?;
        ports.push(name);
    } else if start.pins == 2 {
        let inputs = pins.inputs.iter().filter(|input| input.role == Role::Chain);
        let stems = inputs.map(|input| &input.name[..input.name.len() - "_i".len()]);
        ports
            .extend(stems.flat_map(|stem| ["o", "oe"].map(|end| lasting(format!("{stem}_{end}")))));
        ports.iter().try_for_each(|port| pins.reserve(reader, "start.pins", port))?;
    }
    let mut carry = Carry { has_pin: !ports.is_empty(), clocks: Some(1), is_retimed: false };
    if carry.has_pin {
        let lengths = [("1", Some(1)), ("2", Some(2)), ("until-load", None)];
        carry.clocks = reader.choice_or_first("carry.length", &lengths)?;
        reader.record.pop();
        reader.keep(
            "carry.length",
            carry.clocks.map_or("until-load".into(), |clocks| Value::Integer(clocks.into())),
        );
        carry.is_retimed =
            reader.choice_or_first("carry.edge", &[("active", false), ("opposite", true)])?;
    }
    Ok((carry, ports.into_iter().map(Output::pin).collect()))
}

pub(super) fn inverts(
    reader: &mut Reader,
    pins: &mut Pins,
    ports: &[&str],
    bits: usize,
) -> Result<Vec<(u64, u64)>> {
    let mut inverts = Vec::new();
    for name in reader.names_in("invert") {
        let path = format!("invert.{name}");
        let port = |value: &Value| match value {
            Value::Text(name) => (ports.iter().position(|port| port == name))
                .ok_or_else(|| keys::unknown("port", name, ports.iter().copied())),
            _ => reader::integer(value, 0..=ports.len() - 1),
        };
        let listed = reader.list(&path, port).map_err(|error| match reader.is_inherited(&path) {
            true => {
                let complaint = format!("the inherited `{path}` names ports that are not there; give it anew, or as `false`");
                reader.error(&["ports", "port_names", &path], complaint)
            }
            false => error,
        })?;
        let bus =
            listed.iter().flatten().fold(0, |bus, port| bus | ((1 << bits) - 1) << (bits * port));
        reader.require(
            bus != 0,
            &[&path],
            "list at least one port, or remove the key with `false`",
        )?;
        inverts.push((pins.add(reader, &path, &name, CONTROL)?, bus));
    }
    Ok(inverts)
}

pub(super) fn modes(
    reader: &mut Reader,
    pins: &mut Pins,
    groups: usize,
    ports: usize,
) -> Result<Vec<Mode>> {
    let direction =
        pins.inputs.iter().find(|input| input.role == Role::Strap).map_or(0, Input::mask);
    if let Some(Value::List(items)) = reader.node("modes").map(|node| node.value) {
        reader.require(
            items.len() <= MOST_MODES,
            &["modes"],
            format!("give at most {MOST_MODES}"),
        )?;
        for item in &items {
            if let Some(Value::Table(fields)) = item.value.field("when").map(|node| &node.value) {
                for (name, _) in fields {
                    pins.add(reader, "modes", name, (Role::Strap, true))?;
                }
            }
        }
    }
    let mode = |when, skip| {
        let gap = (groups - skip) / 2 * ports..(groups + skip) / 2 * ports;
        Mode { when, skip, used: set_bits(groups * ports, |channel| !gap.contains(&channel)) }
    };
    let item = |item: &Value| {
        reader::table(item, &["when", "skip"])?;
        let when = pins.condition(reader::field(item, "when")?)?;
        let skip = reader::integer(reader::field(item, "skip")?, 0..=MAX_OUTPUTS)?;
        if when.pins == 0 || when.pins & direction != 0 {
            return Err("`when` must name straps of its own, such as { mode1 = 0 }".into());
        } else if skip > 0 && (skip + 2 > groups || (groups - skip) % 2 == 1) {
            return Err(format!(
                "{skip} of {groups} groups cannot lie in the middle; `skip` must leave an even number, and 2 or more"
            ));
        }
        Ok(mode(when, skip))
    };
    let mut modes = reader.list("modes", item).map_err(|error| match reader.is_inherited("modes") {
        true => reader.error(&["outputs", "ports", "modes"], format!("the inherited modes do not fit ({error}); give them anew, or write `modes = false`")),
        false => error,
    })?.unwrap_or_default();
    modes.push(mode(Condition::default(), 0));

    // At rest the straps select the most outputs, and are high where that leaves a choice.
    let straps = modes.iter().fold(0, |straps, mode| straps | mode.when.pins);
    let skip =
        |high: &u64| modes.iter().find(|mode| mode.when.holds(Levels(*high))).map(|mode| mode.skip);
    reader.require(straps.count_ones() <= 6, &["modes"], "use at most 6 straps")?;
    let settings =
        std::iter::successors(Some(straps), |&high| (high != 0).then(|| (high - 1) & straps));
    let rest = settings.min_by_key(skip).unwrap_or(straps);
    for input in pins.inputs.iter_mut().filter(|input| input.mask() & straps != 0) {
        input.rests_high = input.mask() & rest != 0;
    }
    Ok(modes)
}
