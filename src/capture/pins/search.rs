//! Finding a pin among a waveform's signals by its own names.

use std::cmp::Reverse;

use super::bus::Bus;
use super::candidate::{Candidate, Found};
use super::names::bare_key;
use crate::capture::signal::Signal;
use crate::chip::Spec;
use crate::map::names::{self, key};
use crate::signal::{Input, Role};

pub struct Search<'a> {
    pub signals: &'a [Signal],
    pub port_width: u32,
    /// What `mirror` keeps together.
    pub lane_bits: usize,
    spec: &'static Spec,
    keys: Vec<String>,
    bare_keys: Vec<String>,
}

impl<'a> Search<'a> {
    pub fn new(spec: &'static Spec, signals: &'a [Signal]) -> Self {
        let keys = signals.iter().map(|signal| key(&signal.name)).collect();
        let bare_keys = signals.iter().map(|signal| bare_key(&signal.name)).collect();
        let (port_width, lane_bits) = (names::port_width(spec), names::data_lane_bits(spec));
        Self { signals, port_width, lane_bits, spec, keys, bare_keys }
    }

    pub fn keyed(&self) -> impl Iterator<Item = (&Signal, &str)> {
        self.signals.iter().zip(self.keys.iter().map(String::as_str))
    }

    /// Finds `input`, or at least the bits of it in `needed`. Its own names come first, and only
    /// without them do decorated names count.
    pub fn pin(&self, input: &Input, needed: u64) -> Option<Found> {
        let keys = names::keys(input);
        let search = |signal_keys: &[String], stem: &str| {
            let signals = self.signals.iter().zip(signal_keys.iter().map(String::as_str));
            let found = match input.role {
                Role::Data => self.bus(input, stem).find(signals, needed),
                _ => single(signals.filter(|(_, key)| keys.iter().any(|own| own == key))),
            };
            (!found.bits.is_empty()).then_some(found)
        };
        search(&self.keys, &keys[0])
            .or_else(|| search(&self.bare_keys, &keys[0]))
            .or_else(|| search(&self.bare_keys, "data"))
    }

    fn bus(&self, input: &Input, stem: &str) -> Bus {
        let ports = self.spec.data_ports.iter().map(|port| key(port)).collect();
        Bus { stem: stem.into(), ports, port_width: self.port_width, width: input.width }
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
            (Reverse(u8::from(alike) + u8::from(fits)), signal.scope.matches('.').count())
        });
        let describe = |(signal, _): (&Signal, _)| match (signal.width, signal.range) {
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

fn single<'a>(signals: impl Iterator<Item = (&'a Signal, &'a str)>) -> Found {
    let mut signals: Vec<_> = signals.filter(|(signal, _)| signal.width == 1).collect();
    signals.sort_by_key(|(signal, _)| signal.scope.matches('.').count());
    let mut found = Found::default();
    for candidate in signals.into_iter().map(|(signal, _)| Candidate::of(signal)) {
        found.add(candidate.name(), candidate.bits.into_values());
    }
    found
}
