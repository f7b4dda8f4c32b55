//! From a description's keys to a checked [`Description`].
//!
//! Pins join the table of inputs in the order in which they are read here. Programs that were
//! written against the bundled chips rely on that order, so it must not change.

use super::document::Document;
use super::pins::Pins;
use super::reader::{self, Reader};
use super::sources::{BUNDLED, FORMAT};
use super::value::Value;
use super::*;
use crate::chip::{Details, PanelSide};
use crate::error::Result;
use crate::signal::{Edge, Lane, Role, set_bits};

const LEVELS: [(&str, bool); 2] = [("high", true), ("low", false)];
const CONTROL: (Role, bool) = (Role::Control, false);
const MOST_MODES: usize = 16;
const MOST_IGNORES: usize = 32;

pub(super) fn description(document: Document) -> Result<(Description, Details)> {
    let reader = &mut Reader { document, record: Vec::new() };
    reader.keep("format", Value::Integer(FORMAT));
    let name = reader.identifier("name")?;
    let name = reader.given("name", name)?;
    let bundled = BUNDLED.map(|(name, _)| (name, name));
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
    let (transfer, output) = kinds(reader)?;

    let pins = &mut Pins::new(bits * ports);
    let clock_rises =
        reader.choice_or_first("clock.edge", &[("rising", true), ("falling", false)])?;
    let clock_role = Role::Clock(if clock_rises { Edge::Rising } else { Edge::Falling });
    let clock = pins.named_by(reader, "clock.pin", (clock_role, false))?;
    let clock = reader.given("clock.pin", clock)?;
    let load = load(reader, pins, output)?;
    let (chain, start, reverses_channels) = chain(reader, pins)?;
    let (carry, mut outputs) = carry(reader, pins, start)?;
    let polarity = polarity(reader, pins, output)?;
    let inverts = inverts(reader, pins, port_names, bits)?;
    let modes = modes(reader, pins, channels / ports, ports)?;
    let forgets_skipped = modes.len() > 1
        && reader.choice_or_first("skipped", &[("keep", false), ("unknown", true)])?;
    let binary = binary(reader, pins, bits, (output, load))?;
    let gamma_pin = pins.named_by(reader, "gamma.pin", CONTROL)?;
    let off = off(reader, pins, load.pin)?;
    let gamma = gamma(reader, pins, gamma_pin)?;
    let spare = spare(reader, pins)?;

    outputs.extend([
        Output::new("shift_q", Lane::Group, channels / ports, 1).optional(),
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
        limits: Limits::default(),
        rulings: rulings::read(reader)?,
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
        channels_a_pixel: 3,
        settling: rules.settling,
        off_pin: off_pins.sum(),
        polarity_pin: polarity.map_or(0, |polarity| polarity.pin),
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

/// The channels, the bits of each, and the ports.
fn size(reader: &mut Reader) -> Result<[usize; 3]> {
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

fn names(reader: &mut Reader, path: &str) -> Result<Option<&'static [&'static str]>> {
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

fn port_names(reader: &mut Reader, ports: usize) -> Result<&'static [&'static str]> {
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

fn kinds(reader: &mut Reader) -> Result<(Transfer, OutputKind)> {
    for (path, later) in
        [("transfer", &["shift"][..]), ("output", &["passive", "ternary", "switch"])]
    {
        if let Some(Value::Text(kind)) = reader.node(path).map(|node| node.value) {
            let complaint = format!(
                "this release has no `{kind}`; it takes token transfers to one ladder or two-ladders"
            );
            reader.require(!later.contains(&&*kind), &[path], complaint)?;
        }
    }
    let outputs = [("ladder", OutputKind::Ladder), ("two-ladders", OutputKind::TwoLadders)];
    Ok((
        reader.choice_or_first("transfer", &[("token", Transfer::Token)])?,
        reader.choice("output", &outputs)?,
    ))
}

fn load(reader: &mut Reader, pins: &mut Pins, output: OutputKind) -> Result<Load> {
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
    let clears = reader.choice_or_first("load.clears", &clears)?;
    let has_edges = !copy.is_clocked() || shows_at_fall || output == OutputKind::TwoLadders;
    let pin =
        pins.add(reader, "load.pin", name, (Role::Load(has_edges.then_some(Edge::Both)), false))?;
    Ok(Load { pin, copy, shows_at_fall, clears })
}

/// The direction and the start, and whether the reverse direction turns the ports round.
fn chain(reader: &mut Reader, pins: &mut Pins) -> Result<(Chain, Start, bool)> {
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
    let start = Start {
        pins: names.len(),
        delay: reader.integer_or("start.delay", 0..=3, 1)? as u32,
        rearms_at_load: reader.choice_or_first("start.rearm", &[("end", false), ("load", true)])?,
        waits_for_first_load: reader
            .choice_or_first("start.first", &[("power-on", false), ("load", true)])?,
        restarts: reader
            .choice_or_first("start.busy", &[("ignored", false), ("restarts", true)])?,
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
    };
    Ok((chain, start, reverses_channels))
}

/// The carry, and the ports that it comes out on.
fn carry(reader: &mut Reader, pins: &mut Pins, start: Start) -> Result<(Carry, Vec<Output>)> {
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

fn polarity(reader: &mut Reader, pins: &mut Pins, output: OutputKind) -> Result<Option<Polarity>> {
    if output == OutputKind::Ladder {
        let complaint =
            "one ladder has no polarity; write `polarity = false`, or `output = \"two-ladders\"`";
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

fn inverts(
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

fn modes(reader: &mut Reader, pins: &mut Pins, groups: usize, ports: usize) -> Result<Vec<Mode>> {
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

fn binary(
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

fn off(reader: &mut Reader, pins: &mut Pins, load: u64) -> Result<Vec<Off>> {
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

fn gamma(reader: &mut Reader, pins: &mut Pins, pin: Option<u64>) -> Result<Option<GammaSwitch>> {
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
fn spare(reader: &mut Reader, pins: &mut Pins) -> Result<u64> {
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
fn ignores(reader: &mut Reader, pins: &Pins, outputs: &mut [Output]) -> Result<Vec<Ignore>> {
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
