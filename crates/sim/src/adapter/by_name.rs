//! Joins what the map leaves, by the names in the port table and in the datasheet.

use super::binder::Binder;
use super::binding::{Feed, pin_stem};
use super::signals::{DesignSignal, Strand, Term};
use crate::anatomy::Flow;
use lcdcosim_core::map::names::{key, keys, place};
use lcdcosim_core::signal::{Input, Role};

pub(super) fn bind(binder: &mut Binder, selector: Option<&str>) {
    let chip = binder.chip();
    // The port table's own names go first, so that no other spelling takes such a port away.
    for is_exact in [true, false] {
        for input in chip.inputs {
            bind_input(binder, input, is_exact);
        }
        (0..chip.outputs.len()).for_each(|index| bind_output(binder, index, is_exact));
    }
    bind_data_pieces(binder);
    bind_channels(binder);
    bind_references(binder);
    if let Some(port) = selector.and_then(|name| exact(binder, name)) {
        let wires = binder.signals.whole(port).into_iter().filter_map(Term::wire);
        binder.binding.feeds.extend(wires.map(|wire| (wire, Feed::Selector(wire.position))));
    }
}

fn ports<'b>(binder: &'b Binder) -> impl Iterator<Item = (usize, &'b DesignSignal)> {
    binder.signals.list.iter().enumerate().filter(|(_, signal)| signal.direction().is_some())
}

fn exact(binder: &Binder, name: &str) -> Option<usize> {
    let in_any_case = || ports(binder).find(|(_, port)| port.name.eq_ignore_ascii_case(name));
    ports(binder).find(|(_, port)| port.name == name).or_else(in_any_case).map(|(index, _)| index)
}

/// The ports that nothing uses yet, each with the [`key`] of its name, or of its name as a member.
fn free_ports(binder: &Binder) -> Vec<(usize, String)> {
    let mut is_read = vec![false; binder.signals.list.len()];
    binder.binding.wires_read().for_each(|wire| is_read[wire.signal] = true);
    let is_free = |index: usize| {
        !is_read[index] && !binder.binding.is_fed(index) && !binder.misfits.contains(&index)
    };
    let own_key = |name: &str| key(name.rsplit('.').next().unwrap_or(name));
    ports(binder)
        .filter(|&(index, _)| is_free(index))
        .map(|(index, port)| (index, own_key(&port.name)))
        .collect()
}

/// The one free port that has any of `keys`. Two would be a guess.
fn spelt(free: &[(usize, String)], keys: &[String]) -> Option<usize> {
    let mut found = free.iter().filter(|(_, key)| keys.contains(key)).map(|&(index, _)| index);
    found.next().filter(|_| found.next().is_none())
}

/// Records that `port` was taken for the chip's `name`, and what is wrong with it if anything.
fn taken(binder: &mut Binder, port: usize, name: &str, fit: Result<(), String>) {
    let own = binder.signals.list[port].name.clone();
    if let Err(why) = fit {
        let purpose = if own == name { String::new() } else { format!(" (for `{name}`)") };
        binder.problems.push(format!("`{own}`{purpose} {why}"));
        binder.misfits.insert(port);
    }
    binder.binding.sources.insert(name.into(), own);
}

fn bind_input(binder: &mut Binder, input: &Input, is_exact: bool) {
    if input.mask() & !binder.connected == 0 {
        return;
    }
    let port = match is_exact {
        true => exact(binder, input.name),
        false => {
            let mut free = free_ports(binder);
            free.retain(|&(port, _)| binder.signals.list[port].can_be_driven());
            spelt(&free, &[keys(input), vec![key(pin_stem(input))]].concat())
        }
    };
    let Some(port) = port else { return };
    let pins: Vec<_> = (input.offset..input.offset + input.width).collect();
    let fit = binder.connect_inputs(&pins, &binder.signals.whole(port));
    binder.connected |= input.mask();
    taken(binder, port, input.name, fit);
}

fn bind_output(binder: &mut Binder, index: usize, is_exact: bool) {
    let output = &binder.chip().outputs[index];
    if binder.binding.has_output(index) || binder.binding.sources.contains_key(output.name) {
        return;
    }
    let port = match is_exact {
        true => exact(binder, output.name),
        false => {
            let mut free = free_ports(binder);
            free.retain(|&(port, _)| binder.signals.list[port].direction() != Some(Flow::Input));
            spelt(&free, &[key(output.name)])
        }
    };
    let Some(port) = port else { return };
    let positions: Vec<_> = (0..output.width()).collect();
    let fit = binder.connect_output(index, &positions, &binder.signals.whole(port));
    taken(binder, port, output.name, fit);
}

/// A data bus in pieces: `D0` to `D5`, `DA`, `D00` to `D55`, or `d0` to `d35`.
fn bind_data_pieces(binder: &mut Binder) {
    let (chip, free) = (binder.chip(), free_ports(binder));
    let data = chip.mask(Role::Data);
    let (first, width) = (data.trailing_zeros(), data.count_ones());
    // `D10` is bit 10 only if every other bit is there under such a name.
    let flat = (0..width).map(|bit| Some((spelt(&free, &[format!("d{bit}")])?, first + bit, 1)));
    let mut pieces: Vec<_> = flat.collect::<Option<_>>().unwrap_or_else(|| {
        let placed =
            |(port, key): &(usize, String)| place(chip, key).map(|(at, width)| (*port, at, width));
        free.iter().filter_map(placed).collect()
    });
    if binder.connected & data == 0 && pieces.iter().map(|piece| piece.2).sum::<u32>() == width {
        pieces.sort_by_key(|&(_, offset, _)| std::cmp::Reverse(offset));
        let names: Vec<_> =
            pieces.iter().map(|piece| &*binder.signals.list[piece.0].name).collect();
        binder.binding.sources.insert("d".into(), format!("{{{}}}", names.join(", ")));
    }
    for (port, offset, width) in pieces {
        let mask = ((1 << width) - 1) << offset;
        if mask & data & !binder.connected != 0 {
            let pins: Vec<_> = (offset..offset + width).collect();
            if let Err(why) = binder.connect_inputs(&pins, &binder.signals.whole(port)) {
                let high = offset - first + width - 1;
                taken(binder, port, &format!("d[{high}:{}]", offset - first), Err(why));
            }
            binder.connected |= mask;
        }
    }
}

/// The channels under the datasheet's names, as codes or as volts, and any one array of volts.
fn bind_channels(binder: &mut Binder) {
    let (chip, free) = (binder.chip(), free_ports(binder));
    let prefixes = chip.details().channel_prefixes;
    // `Y1`, `Y2` and so on, or else arrays such as `Y`, or `SA`, `SB` and `SC` in rotation.
    let singly =
        (0..chip.channels).map(|channel| spelt(&free, &[key(&chip.channel_name(channel))]));
    let arrays = || prefixes.iter().map(|prefix| spelt(&free, &[key(prefix)])).collect();
    let named: Option<Vec<usize>> = singly.collect::<Option<_>>().or_else(arrays);
    let is_volts = |ports: &[usize]| {
        let signals = || ports.iter().map(|&port| &binder.signals.list[port]);
        signals().all(|port| port.shape.is_real() && port.direction() != Some(Flow::Input))
            && signals().all(|port| port.shape.size() * ports.len() == chip.channels)
    };
    let mut unnamed = free.iter().map(|&(port, _)| vec![port]).filter(|ports| is_volts(ports));
    let volts = named.clone().filter(|ports| is_volts(ports));
    let volts = volts.or_else(|| unnamed.next().filter(|_| unnamed.next().is_none()));
    let in_rotation = |binder: &Binder, ports: &[usize], lane_bits: usize| -> Option<Vec<Term>> {
        let bits: Vec<_> = ports.iter().map(|&port| binder.signals.whole(port)).collect();
        let lane = |channel: usize| {
            &bits[channel % ports.len()][channel / ports.len() * lane_bits..][..lane_bits]
        };
        let fits = bits.iter().all(|bits| bits.len() * ports.len() == chip.channels * lane_bits);
        fits.then(|| (0..chip.channels).flat_map(lane).copied().collect())
    };
    let note_source = |binder: &mut Binder, name: &str, ports: &[usize]| {
        if let [port] = ports {
            taken(binder, *port, name, Ok(()));
        }
    };

    if let Some(ports) = volts.filter(|_| !binder.binding.has_volts()) {
        let bits = in_rotation(binder, &ports, 1).unwrap_or_default();
        binder.binding.volts = bits.into_iter().filter_map(Term::wire).collect();
        note_source(binder, "volts", &ports);
    }
    if let Ok(index) = chip.output_index("dac_code")
        && !binder.binding.sources.contains_key("dac_code")
        && let Some(ports) = named
        && let Some(bits) = in_rotation(binder, &ports, chip.outputs[index].lane_bits)
        && binder.connect_output(index, &(0..bits.len()).collect::<Vec<_>>(), &bits).is_ok()
    {
        note_source(binder, "dac_code", &ports);
    }
}

/// Whether `port` is a spelling of the supply or reference `name`. No port can be named `-V3`.
pub(super) fn is_reference(port: &str, name: &str) -> bool {
    let (port, stem) = (key(port.rsplit('.').next().unwrap_or(port)), key(name));
    if !name.starts_with('-') {
        return port == stem;
    }
    let mark = port.strip_prefix(&stem).or_else(|| port.strip_suffix(&stem));
    mark.is_some_and(|mark| ["m", "n", "neg", "minus"].contains(&mark))
}

fn bind_references(binder: &mut Binder) {
    let names = binder.reference_names();
    for (port, _) in free_ports(binder) {
        let DesignSignal { name: own, shape, .. } = &binder.signals.list[port];
        // `vgma[3]` is VGMA3.
        let elements = (0..shape.size()).filter(|_| shape.is_real());
        let spellings: Vec<_> =
            elements.map(|nth| own.clone() + &shape.element_indices(nth)).collect();
        for (position, own) in spellings.iter().enumerate() {
            let Some(&name) = names.iter().find(|name| is_reference(own, name)) else { continue };
            let known = binder.binding.references.iter().position(|known| *known == name);
            let feed = Feed::Reference(known.unwrap_or(binder.binding.references.len()));
            if binder.feed(Strand { signal: port, position }, feed).is_ok() && known.is_none() {
                binder.binding.references.push(name);
            }
        }
    }
}
