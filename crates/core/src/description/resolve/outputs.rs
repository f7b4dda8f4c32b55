//! How a line reaches the outputs, and the pins that act on them.

use super::{CONTROL, LEVELS};
use crate::description::pins::Pins;
use crate::description::reader::{self, Reader};
use crate::description::value::Value;
use crate::description::*;
use crate::error::Result;
use crate::signal::{Edge, Role};

const MOST_IGNORES: usize = 32;

pub(super) fn load(
    reader: &mut Reader,
    pins: &mut Pins,
    output: OutputKind,
    transfer: Transfer,
) -> Result<Load> {
    let copies = [
        ("rise", CopyTime::Rise),
        ("fall", CopyTime::Fall),
        ("high", CopyTime::High),
        ("clocked", CopyTime::Clocked),
        ("clocked-high", CopyTime::ClockedHigh),
    ];
    let name = reader.identifier("load.pin")?;
    let (name, copy) = (reader.given("load.pin", name)?, reader.choice("load.copy", &copies)?);
    let shows_at_fall = reader.choice_or_first("load.show", &[("copy", false), ("fall", true)])?;
    let clears = [("no", Clears::No), ("edge", Clears::Edge), ("level", Clears::Level)];
    let clears = match transfer {
        Transfer::Token => reader.choice_or_first("load.clears", &clears)?,
        Transfer::Shift => Clears::No,
    };
    let has_edges = !copy.is_clocked() || shows_at_fall || output == OutputKind::TwoLadders;
    let pin =
        pins.add(reader, "load.pin", name, (Role::Load(has_edges.then_some(Edge::Both)), false))?;
    Ok(Load { pin, copy, shows_at_fall, clears })
}

pub(super) fn polarity(
    reader: &mut Reader,
    pins: &mut Pins,
    output: OutputKind,
) -> Result<Option<Polarity>> {
    if output == OutputKind::Passive {
        return Ok(None);
    } else if output != OutputKind::TwoLadders {
        let subject =
            if output == OutputKind::Ladder { "one ladder" } else { "this kind of output" };
        let complaint = format!(
            "{subject} has no polarity; write `polarity = false`, or `output = \"two-ladders\"`"
        );
        return reader
            .require(!reader.has("polarity"), &["polarity", "output"], complaint)
            .map(|()| None);
    }
    let complaint = "two ladders need a `polarity.pin`; give one, or write `output = \"ladder\"`";
    let pin = pins.named_by(reader, "polarity.pin", CONTROL)?;
    let pin = pin.ok_or_else(|| reader.error(&["output", "polarity"], complaint))?;
    let times =
        [("load", PolarityTime::Load), ("show", PolarityTime::Show), ("live", PolarityTime::Live)];
    let odd_upper = reader.choice_or_first("polarity.odd_upper", &LEVELS)?;
    Ok(Some(Polarity {
        pin,
        odd_upper,
        sampled: reader.choice_or_first("polarity.sampled", &times)?,
    }))
}

pub(super) fn binary(
    reader: &mut Reader,
    pins: &mut Pins,
    bits: usize,
    (output, load): (OutputKind, Load),
) -> Result<Option<Binary>> {
    if !reader.has("binary") {
        return Ok(None);
    }
    let complaint = "a binary format needs one ladder and `load.show = \"copy\"`; remove it with `binary = false`";
    reader.require(
        output == OutputKind::Ladder && !load.shows_at_fall,
        &["binary", "output", "load.show"],
        complaint,
    )?;
    let pin = pins.named_by(reader, "binary.pin", CONTROL)?;
    let (pin, given) =
        (reader.given("binary.pin", pin)?, reader.integer("binary.bit", 0..=bits - 1)?);
    let has_gap = reader.choice_or_first("binary.gap", &[("clock", true), ("none", false)])?;
    // The top bit is left out of the record, so that it follows a later change of `bits`.
    reader.record.retain(|(path, _)| path != "binary.bit" || given != Some(bits - 1));
    Ok(Some(Binary { pin, bit: given.unwrap_or(bits - 1), has_gap }))
}

pub(super) fn off(reader: &mut Reader, pins: &mut Pins, load: u64) -> Result<Vec<Off>> {
    let kinds = [
        ("high", (true, false)),
        ("low", (false, false)),
        ("high-clocked", (true, true)),
        ("low-clocked", (false, true)),
    ];
    let names = reader.names_in("off");
    let pin = |name: String| {
        let path = format!("off.{name}");
        let (level, is_clocked) = reader.choice(&path, &kinds)?;
        let is_load = pins.name_of(load) == name;
        let pin =
            if is_load { load } else { pins.add(reader, &path, &name, (Role::Control, !level))? };
        Ok(Off { pin, level, is_clocked })
    };
    names.into_iter().map(pin).collect()
}

pub(super) fn gamma(
    reader: &mut Reader,
    pins: &mut Pins,
    pin: Option<u64>,
) -> Result<Option<GammaSwitch>> {
    if !reader.has("gamma") {
        return Ok(None);
    }
    let pin = reader.given("gamma.pin", pin)?;
    let saving_pin = pins.named_by(reader, "gamma.saving_pin", CONTROL)?.unwrap_or(0);
    let mut gamma = GammaSwitch {
        pin,
        saving_pin,
        saving_when: Condition::default(),
        saving_is_clocked: false,
    };
    if saving_pin != 0 {
        for name in reader.names_in("gamma.saving_when") {
            let path = format!("gamma.saving_when.{name}");
            let (pin, level) =
                (pins.add(reader, &path, &name, CONTROL)?, reader.integer_or(&path, 0..=1, 0)?);
            gamma.saving_when.pins |= pin;
            gamma.saving_when.high |= pin * level as u64;
        }
        gamma.saving_is_clocked = reader
            .choice_or_first("gamma.saving_sampled", &[("clocked", true), ("live", false)])?;
    }
    Ok(Some(gamma))
}

/// The spare pins. One that another key has given a function is no longer spare.
pub(super) fn spare(reader: &mut Reader, pins: &mut Pins) -> Result<u64> {
    let kinds = [
        ("low", (Role::Control, false)),
        ("high", (Role::Control, true)),
        ("low-strap", (Role::Strap, false)),
        ("high-strap", (Role::Strap, true)),
    ];
    let mut spare = 0;
    for name in reader.names_in("spare") {
        if pins.find(&name).is_err() {
            let path = format!("spare.{name}");
            let kind = reader.choice(&path, &kinds)?;
            spare |= pins.add(reader, &path, &name, kind)?;
        }
    }
    Ok(spare)
}

/// A port that is always ignored becomes one that a design may lack.
pub(super) fn ignores(
    reader: &mut Reader,
    pins: &Pins,
    outputs: &mut [Output],
) -> Result<Vec<Ignore>> {
    let ports: Vec<_> = outputs.iter().map(|output| output.name).zip(0..).collect();
    let item = |item: &Value| {
        reader::table(item, &["port", "while", "why"])?;
        let port: usize = reader::choice(reader::field(item, "port")?, &ports)
            .map_err(|why| why.replace("no value", "no output"))?;
        let when = item
            .field("while")
            .map_or(Ok(Condition::default()), |when| pins.condition(&when.value))?;
        let why = reader::plain_text(reader::field(item, "why")?)?;
        if why.trim().is_empty() {
            return Err("`why` is empty; give the reason, which every verdict will show".into());
        }
        let level = |name| {
            format!("{name} = {}", u8::from(pins.find(name).is_ok_and(|pin| when.high & pin != 0)))
        };
        let levels = Vec::from_iter(pins.names_of(when.pins).map(level)).join(" and ");
        let word = if when.pins == 0 { "" } else { " while " };
        Ok(Ignore { port, when, in_words: format!("{}{word}{levels}: {why}", ports[port].0) })
    };
    let ignores = reader.list("ignore", item)?.unwrap_or_default();
    reader.require(
        ignores.len() <= MOST_IGNORES,
        &["ignore"],
        format!("give at most {MOST_IGNORES}"),
    )?;
    ignores
        .iter()
        .filter(|ignore| ignore.when.pins == 0)
        .for_each(|ignore| outputs[ignore.port].optional = true);
    Ok(ignores)
}

/// The pin that turns a passive panel's drive round, or 0.
pub(super) fn m_pin(reader: &mut Reader, pins: &mut Pins, output: OutputKind) -> Result<u64> {
    match output {
        OutputKind::Passive => Ok(pins.named_by(reader, "polarity.pin", CONTROL)?.unwrap_or(0)),
        _ => Ok(0),
    }
}
