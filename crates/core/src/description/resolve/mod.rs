//! From a description's keys to a checked [`Description`].
//!
//! Pins join the table of inputs in the order in which they are read here. Programs that were
//! written against the bundled chips rely on that order, so it must not change.

mod kinds;
mod outputs;
mod size;
mod transfer;

use kinds::kinds;
use outputs::{binary, gamma, ignores, load, m_pin, off, polarity, spare};
use size::{names, port_names, size};
use transfer::{carry, chain, inverts, modes};

use super::document::Document;
use super::pins::Pins;
use super::reader::{self, Reader};
use super::sources::FORMAT;
use super::value::Value;
use super::*;
use crate::chip::{Details, PanelSide};
use crate::error::Result;
use crate::signal::{Edge, Lane, Role};

const LEVELS: [(&str, bool); 2] = [("high", true), ("low", false)];
const CONTROL: (Role, bool) = (Role::Control, false);

pub(super) fn description(document: Document) -> Result<(Description, Details)> {
    let reader = &mut Reader { document, record: Vec::new() };
    reader.keep("format", Value::Integer(FORMAT));
    // The name of a bundled family may begin with a digit.
    let name = reader
        .parsed("name", |name| match name {
            Value::Text(name) if sources::is_bundled_name(name) => Ok(name.clone()),
            name => reader::identifier(name),
        })?
        .map(lasting);
    let name = reader.given("name", name)?;
    let bundled = Vec::from_iter(sources::all_bundled().map(|(name, _)| (name, name)));
    let based_on = match bundled.iter().find(|(bundled, _)| *bundled == name) {
        Some(own) if !reader.has("based_on") => Some(reader.choice_or_first("based_on", &[*own])?),
        _ => reader.parsed("based_on", |value| reader::choice(value, &bundled))?,
    };
    let summary = reader.text("summary")?.unwrap_or("A described column driver");
    let [channels, bits, ports] = size(reader)?;
    let first_port_is_high =
        reader.choice_or_first("first_port", &[("low", false), ("high", true)])?;
    let port_names = port_names(reader, ports)?;
    let channel_prefixes = names(reader, "channel_names")?.unwrap_or(&["Y"]);
    let (transfer, output) = kinds(reader, bits)?;

    let pins = &mut Pins::new(bits * ports);
    if transfer == Transfer::Shift {
        pins.reserve(reader, "transfer", "d_o")?;
    }
    let clock_rises =
        reader.choice_or_first("clock.edge", &[("rising", true), ("falling", false)])?;
    let clock_role = Role::Clock(if clock_rises { Edge::Rising } else { Edge::Falling });
    let clock = pins.named_by(reader, "clock.pin", (clock_role, false))?;
    let clock = reader.given("clock.pin", clock)?;
    let load = load(reader, pins, output, transfer)?;
    let (chain, start, reverses_channels) = chain(reader, pins, transfer)?;
    let (carry, mut outputs) = carry(reader, pins, start)?;
    let polarity = polarity(reader, pins, output)?;
    let m_pin = m_pin(reader, pins, output)?;
    let inverts = inverts(reader, pins, port_names, bits)?;
    let modes = modes(reader, pins, channels / ports, ports)?;
    let forgets_skipped = modes.len() > 1
        && reader.choice_or_first("skipped", &[("keep", false), ("unknown", true)])?;
    let binary = binary(reader, pins, bits, (output, load))?;
    let gamma_pin = pins.named_by(reader, "gamma.pin", CONTROL)?;
    let off = off(reader, pins, load.pin)?;
    let gamma = gamma(reader, pins, gamma_pin)?;
    // M reaches the glass, and no port of the chip.
    let spare = spare(reader, pins)? | m_pin;
    let panel = panel::read(reader, pins, ports, output)?;
    outputs.push(match transfer {
        Transfer::Token => Output::new("shift_q", Lane::Group, channels / ports, 1).optional(),
        Transfer::Shift => Output::new("d_o", Lane::Port, ports, bits),
    });

    outputs.extend([
        Output::channels("sample_q", channels, bits).optional(),
        Output::channels("latch_q", channels, bits).optional(),
        Output::channels("dac_code", channels, bits),
    ]);
    outputs.extend(polarity.map(|_| Output::channels("dac_low", channels, 1)));
    outputs.push(Output::channels("out_en", channels, 1));
    outputs.extend(binary.map(|_| Output::pin("binary")));
    outputs.extend(gamma.map(|_| Output::pin("gamma_on")));
    let ignores = ignores(reader, pins, &mut outputs)?;

    let mut description = Description {
        name,
        summary,
        based_on,
        channels,
        bits,
        ports,
        groups: channels / ports,
        first_port_is_high,
        transfer,
        output,
        clock,
        clock_rises,
        chain,
        start,
        carry,
        reverses_channels,
        inverts,
        modes,
        forgets_skipped,
        load,
        polarity,
        off,
        binary,
        gamma,
        spare,
        ignores,
        panel,
        limits: Limits::default(),
        rulings: rulings::read(reader)?,
        requirements: requirements::read(reader)?,
        stimulus: stimulus::read(reader)?,
        notes: Vec::new(),
        inputs: pins.inputs.clone().leak(),
        outputs: outputs.leak(),
        port_names,
        entries: Vec::new(),
    };
    let rules = limits::read(reader, pins, &description)?;
    let analog = ladder::read(reader, &description)?;
    let off_pins = description.off.iter().map(|off| off.pin).filter(|&pin| pin != load.pin);
    let panel_side = PanelSide {
        channels_a_pixel: description.panel.layout.channels_a_column(),
        finds_frames: false,
        clock_during_load: rules.clock_during_load,
        settling: rules.settling,
        off_pin: off_pins.sum(),
        polarity_pin: polarity.map_or(m_pin, |polarity| polarity.pin),
        clock_samples_load: load.copy.is_clocked(),
    };
    description.limits = rules.limits;
    description.notes = std::mem::take(&mut reader.document.notes);
    description.entries = write::in_order(std::mem::take(&mut reader.record));
    let (rules, timing) = (rules.protocol.leak(), rules.timing.leak());
    Ok((
        description,
        Details { channel_prefixes, rules, timing, analog, panel_side, description: None },
    ))
}
