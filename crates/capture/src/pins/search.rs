//! Finding a pin among a waveform's signals by its own names.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::bus::BusNames;
use super::candidate::{Candidate, Found};
use super::names::{ADDRESS_NAMES, HALVES, bare_key, usual_names};
use crate::variable::Variable;
use lcdcosim_core::checker::OE;
use lcdcosim_core::chip::Spec;
use lcdcosim_core::map::names::{self, key};
use lcdcosim_core::signal::{Input, Role};

pub struct Search<'a> {
    pub signals: &'a [Variable],
    pub port_width: u32,
    /// What `mirror` keeps together.
    pub lane_bits: usize,
    spec: &'static Spec,
    keys: Vec<String>,
    bare_keys: Vec<String>,
}

impl<'a> Search<'a> {
    pub fn new(spec: &'static Spec, signals: &'a [Variable]) -> Self {
        let keys = signals.iter().map(|signal| key(&signal.name)).collect();
        let bare_keys = signals.iter().map(|signal| bare_key(&signal.name)).collect();
        let (port_width, lane_bits) = (names::port_width(spec), names::data_lane_bits(spec));
        let mut search = Self { signals, port_width, lane_bits, spec, keys, bare_keys };
        if let Some(prefix) = search.own_prefix() {
            for (signal, key) in signals.iter().zip(&mut search.bare_keys) {
                if let Some(rest) = signal.name.strip_prefix(prefix) {
                    *key = bare_key(rest);
                }
            }
        }
        search
    }

    /// The design's own mark on the bus, such as `disp0_`: the only one that both a clock and a load
    /// have, where none goes without.
    fn own_prefix(&self) -> Option<&'a str> {
        let is_passive = self.spec.details().panel_side.finds_frames;
        let mut pulses = self
            .spec
            .inputs
            .iter()
            .filter(|input| matches!(input.role, Role::Clock(_) | Role::Load(_)));
        let [clock, load] = [pulses.next()?, pulses.next()?].map(|input| {
            let usual = usual_names(input, is_passive).iter().map(|&name| name.into());
            names::keys(input)
                .into_iter()
                .chain(usual)
                .chain(self.aliases(input))
                .collect::<Vec<_>>()
        });
        if [&clock, &load].iter().all(|keys| self.bare_keys.iter().any(|key| keys.contains(key))) {
            return None;
        }
        let prefixes = |keys: &[String]| {
            let wires = self.signals.iter().filter(|signal| signal.width == 1);
            let splits = wires.flat_map(|wire| {
                wire.name.match_indices('_').map(|(at, _)| wire.name.split_at(at + 1))
            });
            let marked = splits.filter(|(_, rest)| keys.contains(&bare_key(rest)));
            marked.map(|(prefix, _)| prefix).collect::<BTreeSet<_>>()
        };
        let shared = &prefixes(&clock) & &prefixes(&load);
        let longest = shared.iter().max_by_key(|prefix| prefix.len())?;
        shared.iter().all(|prefix| longest.starts_with(prefix)).then_some(longest)
    }

    pub fn keyed(&self) -> impl Iterator<Item = (&Variable, &str)> {
        self.signals.iter().zip(self.keys.iter().map(String::as_str))
    }

    /// Finds `input`, or at least the bits of it in `needed`. Its own names come first, and only
    /// without them do decorated names count.
    pub fn pin(&self, input: &Input, needed: u64) -> Option<Found> {
        let keys = names::keys(input);
        if let Some(found) = self.panel_clock(input) {
            return Some(found);
        }
        let search = |signal_keys: &[String], stem: &str| {
            let signals = self.signals.iter().zip(signal_keys.iter().map(String::as_str));
            let found = match input.role {
                Role::Data => self.bus(input, stem).find(signals, needed),
                _ => {
                    single(signals.filter(|(_, key)| keys.iter().any(|own| own == key)), usize::MAX)
                }
            };
            (!found.bits.is_empty()).then_some(found)
        };
        search(&self.keys, &keys[0])
            .or_else(|| search(&self.bare_keys, &keys[0]))
            .or_else(|| search(&self.bare_keys, "data"))
    }

    /// The keys of the other names that the chip's description gives `input`.
    fn aliases(&self, input: &Input) -> Vec<String> {
        let all = self.spec.description().map_or(&[][..], |chip| &chip.panel.aliases);
        let own = all.iter().filter(|(pin, _)| *pin == input.mask());
        own.flat_map(|(_, names)| names.iter().map(|name| key(name))).collect()
    }

    /// The `most` wires under the first of those names that any has.
    fn by_alias(&self, input: &Input, most: usize) -> Option<Found> {
        self.aliases(input).iter().find_map(|alias| {
            let keyed = self.keyed().zip(&self.bare_keys);
            let named = keyed
                .filter(|((_, key), bare)| key == alias || *bare == alias)
                .map(|(named, _)| named);
            Some(single(named, most)).filter(|found| !found.bits.is_empty())
        })
    }

    /// In a design, `clk` is the system clock. So a family's pin of that name is first looked for as
    /// `hub75_clk`, `clk_out` or `sclk`.
    fn panel_clock(&self, input: &Input) -> Option<Found> {
        if input.name != "clk" || self.aliases(input).is_empty() {
            return None;
        }
        let aliases = self.aliases(input);
        let is_marked = |(signal, bare): &(&Variable, &str)| {
            let name = signal.name.to_lowercase();
            let is_input = name.split('_').any(|word| ["i", "in", "ibuf", "bufg"].contains(&word));
            ["clk", "dotclk"].contains(bare) && name != "clk" && !is_input
        };
        let aliased =
            self.bare_keyed().filter(|(_, bare)| aliases.iter().any(|alias| alias == bare));
        Some(single(self.bare_keyed().filter(is_marked).chain(aliased), 1))
            .filter(|found| !found.bits.is_empty())
    }

    /// Finds `input` under a name that other parts give it.
    pub fn pin_by_usual_name(&self, input: &Input, needed: u64) -> Option<Found> {
        let mut usual = usual_names(input, self.spec.details().panel_side.finds_frames).iter();
        if input.role != Role::Data {
            // A guess at a pin that may be left out must not stop the run by being ambiguous.
            let most = if input.role == Role::Control { 1 } else { usize::MAX };
            return self
                .by_alias(input, most)
                .or_else(|| usual.find_map(|name| self.wires(name, |_| true, most)));
        }
        let stems = self.aliases(input).into_iter().chain(usual.map(|&stem| stem.into()));
        let by_stem = stems.map(|stem| self.bus(input, &stem).find(self.bare_keyed(), needed));
        by_stem
            .chain(self.colours(input.width))
            .chain(self.halves(input.width))
            .find(|found| !found.bits.is_empty())
    }

    /// Finds an optional pin of the panel, in `scope` if that is given.
    pub fn panel_pin(&self, input: &Input, scope: Option<&str>) -> Option<Found> {
        let in_scope = |signal: &Variable| scope.is_none_or(|scope| *signal.scope == *scope);
        let mut names = [input.name].into_iter().chain(usual_names(input, false).iter().copied());
        names
            .find_map(|name| {
                self.wires(&key(name), in_scope, 1).or_else(|| {
                    let mut found = self
                        .wires(&format!("{name}n"), in_scope, 1)
                        .filter(|_| input.mask() == OE)?;
                    found.invert();
                    found.names[0].insert(0, '!');
                    Some(found)
                })
            })
            .or_else(|| self.by_alias(input, 1))
    }

    /// Finds the pins of a row's address, or the lower of them: each by its name, or as one bus.
    pub fn address(&self, pins: &[Input], scope: Option<&str>) -> Vec<Found> {
        let in_scope = || {
            self.keyed()
                .zip(&self.bare_keys)
                .filter(|((signal, _), _)| scope.is_none_or(|scope| *signal.scope == *scope))
        };
        let wire = |pin: &Input| {
            let own = names::keys(pin).into_iter().chain(self.aliases(pin));
            let own = Vec::from_iter(
                own.flat_map(|name| ["", "addr", "row"].map(|stem| format!("{stem}{name}"))),
            );
            let named = in_scope()
                .filter(|((_, key), bare)| own.iter().any(|own| own == key || own == *bare));
            Some(single(named.map(|(named, _)| named), 1)).filter(|found| !found.bits.is_empty())
        };
        let wires = Vec::from_iter(pins.iter().map_while(wire));
        if wires.len() > 1 {
            return wires;
        }
        let bus = |(stem, is_marked): (&str, bool)| {
            // A design's own counter may be called `row`, beside its port `hub75_row`.
            let signals = in_scope().filter(|((_, key), bare)| (key != bare) == is_marked);
            let signals = Vec::from_iter(signals.map(|((signal, _), bare)| (signal, &**bare)));
            let find = |width| {
                BusNames { stem: stem.into(), ports: Vec::new(), port_width: width, width }
                    .find(signals.iter().copied(), u64::MAX)
            };
            (1..=pins.len() as u32).rev().map(find).find(|found| !found.bits.is_empty())
        };
        let stems = [true, false]
            .into_iter()
            .flat_map(|is_marked| ADDRESS_NAMES.map(|stem| (stem, is_marked)));
        stems
            .filter_map(bus)
            .find(|bus| bus.bits.len() > wires.len())
            .map_or(wires, |bus| vec![bus])
    }

    /// The scope of the signal with this path.
    pub fn scope_of(&self, path: &str) -> Option<&str> {
        let is_it = |signal: &&Variable| path.strip_prefix(&*signal.scope) == Some(&*signal.name);
        self.signals.iter().find(is_it).map(|signal| &*signal.scope)
    }

    fn bare_keyed(&self) -> impl Iterator<Item = (&Variable, &str)> {
        self.signals.iter().zip(self.bare_keys.iter().map(String::as_str))
    }

    /// The wires that go by a usual `name`, unless that is the own name of one of the chip's pins.
    fn wires(&self, name: &str, wanted: impl Fn(&Variable) -> bool, most: usize) -> Option<Found> {
        if self.spec.inputs.iter().flat_map(names::keys).any(|own| own == name) {
            return None;
        }
        let named = self.bare_keyed().filter(|&(signal, key)| key == name && wanted(signal));
        Some(single(named, most)).filter(|found| !found.bits.is_empty())
    }

    /// A data bus of `width` bits from a red, a green and a blue for each of its pixels.
    fn colours(&self, width: u32) -> Option<Found> {
        let marks: &[&[&str]] = match width / self.port_width {
            3 => &[&[""]],
            6 => &[&["0", "1"], &["1", "2"], &["a", "b"], &["o", "e"], &["odd", "even"]],
            _ => &[],
        };
        let spellings = [["r", "g", "b"], ["red", "green", "blue"], ["dr", "dg", "db"]];
        marks.iter().flat_map(|marks| spellings.map(|names| (marks, names))).find_map(
            |(marks, names)| {
                let stems = marks.iter().flat_map(|mark| names.map(|name| format!("{name}{mark}")));
                let parts: Vec<_> = stems.map(|stem| self.colour(stem)).collect::<Option<_>>()?;
                let names: Vec<_> = parts.iter().rev().map(|part| &*part.names[0]).collect();
                let names = vec![format!("{{{}}}", names.join(", "))];
                Some(Found { names, bits: parts.into_iter().flat_map(|part| part.bits).collect() })
            },
        )
    }

    /// Six single bits from a vector for each half of a panel, or from one for each colour.
    fn halves(&self, width: u32) -> Option<Found> {
        let part = |stem: &str, width| {
            let bus = BusNames { stem: stem.into(), ports: Vec::new(), port_width: width, width };
            Some(bus.find(self.bare_keyed(), u64::MAX)).filter(|found| !found.bits.is_empty())
        };
        let parts = |stems: &[&str]| {
            let parts = stems.iter().map(|stem| part(stem, 6 / stems.len() as u32));
            let parts: Vec<_> = parts.collect::<Option<_>>()?;
            let names = Vec::from_iter(parts.iter().rev().map(|part| &*part.names[0])).join(", ");
            let place =
                |bit: usize| if parts.len() == 2 { (bit / 3, bit % 3) } else { (bit % 3, bit / 3) };
            let bits = (0..6).map(place).map(|(part, bit)| parts[part].bits[bit].clone()).collect();
            Some(Found { names: vec![format!("{{{names}}}")], bits })
        };
        HALVES.into_iter().filter(|_| (width, self.port_width) == (6, 1)).find_map(parts)
    }

    /// One port's worth of a colour: its top bits, repeated if it is narrower than a port.
    fn colour(&self, stem: String) -> Option<Found> {
        let mut widths = [8, 6, 5, self.port_width];
        widths.sort_unstable_by_key(|&width| Reverse(width));
        widths.into_iter().find_map(|width| {
            let bus = BusNames { stem: stem.clone(), ports: Vec::new(), port_width: width, width };
            let mut found = bus.find(self.bare_keyed(), u64::MAX);
            let from_top = found.bits.iter().rev().cycle().take(self.port_width as usize);
            found.bits = from_top.cloned().collect();
            found.bits.reverse();
            Some(found).filter(|found| !found.bits.is_empty())
        })
    }

    fn bus(&self, input: &Input, stem: &str) -> BusNames {
        let ports = self.spec.data_ports.iter().map(|port| key(port)).collect();
        BusNames { stem: stem.into(), ports, port_width: self.port_width, width: input.width }
    }

    /// The signals most like a pin of `width` bits that goes by `keys`, best first.
    pub fn hints(&self, keys: &[String], width: usize) -> Vec<String> {
        let mut ranked: Vec<_> = self.keyed().collect();
        ranked.sort_by_cached_key(|(signal, key)| {
            let alike = keys.iter().any(|wanted| match wanted.len() {
                0 | 1 => key.starts_with(wanted),
                _ => key.contains(wanted),
            });
            let fits = signal.width as usize == width;
            (Reverse(u8::from(alike) + u8::from(fits)), signal.depth())
        });
        let describe = |(signal, _): (&Variable, _)| match (signal.width, signal.range) {
            (1, None) => signal.path(),
            (1, Some((index, _))) => format!("{}[{index}]", signal.path()),
            (width, _) => format!("{} ({width} bits)", signal.path()),
        };
        if ranked.is_empty() {
            return vec!["none: the waveform has no logic signals".into()];
        }
        ranked.into_iter().map(describe).collect()
    }
}

/// The `most` wires that are nearest to the top.
fn single<'a>(signals: impl Iterator<Item = (&'a Variable, &'a str)>, most: usize) -> Found {
    let mut signals: Vec<_> = signals.filter(|(signal, _)| signal.width == 1).collect();
    signals.sort_by_cached_key(|(signal, _)| signal.depth());
    let mut found = Found::default();
    for candidate in signals.into_iter().take(most).map(|(signal, _)| Candidate::of(signal)) {
        found.add(candidate.name(), candidate.bits.into_values());
    }
    found
}
