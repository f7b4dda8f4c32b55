//! Putting a bus together from however the waveform splits it.

use std::collections::BTreeMap;

use super::candidate::{Candidate, Found};
use crate::variable::Variable;
use lcdcosim_core::map::names::digit;

/// The names that a bus and its parts go by, as keys.
pub struct BusNames {
    pub stem: String,
    /// The datasheet's names of its ports, if they apply.
    pub ports: Vec<String>,
    pub port_width: u32,
    pub width: u32,
}

/// `D10` is bit 10 in one numbering and bit 0 of port 1 in the other. Only a full set decides.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Numbering {
    /// `d[35:0]`, or `d[0]` to `d[35]`.
    Indexed,
    /// `d0` to `d35`.
    Flat,
    /// `D0[5:0]` to `D5[5:0]`, `d[0][5:0]` to `d[5][5:0]`, or `D00` to `D55`.
    ByPort,
}

impl BusNames {
    /// Every scope's version of the bus that has all the bits in `needed`.
    pub fn find<'a>(
        &self,
        signals: impl Iterator<Item = (&'a Variable, &'a str)>,
        needed: u64,
    ) -> Found {
        let mut candidates = BTreeMap::<_, Candidate>::new();
        for (signal, key) in signals.filter(|(signal, _)| signal.width <= self.width) {
            for (numbering, offset) in self.readings(signal, key).into_iter().flatten() {
                let depth = signal.depth();
                candidates
                    .entry((depth, &signal.scope, numbering))
                    .or_default()
                    .add(signal, offset);
            }
        }
        let (mut found, width) = (Found::default(), i64::from(self.width));
        for candidate in candidates.values() {
            let bits = &candidate.bits;
            if bits.len() as i64 == width && candidate.is_unbroken() {
                found.add(candidate.name(), bits.values().cloned());
            } else if bits.keys().all(|index| (0..width).contains(index))
                && (0..width).all(|index| needed >> index & 1 == 0 || bits.contains_key(&index))
            {
                let bit = |index| bits.get(&index).cloned().unwrap_or_default();
                found.add(candidate.name(), (0..width).map(bit));
            }
        }
        found
    }

    /// The index in the bus of a signal's bit 0, under each numbering that has a place for it.
    fn readings(&self, signal: &Variable, key: &str) -> [Option<(Numbering, i64)>; 2] {
        let is_scalar = signal.width == 1 && matches!(signal.range, None | Some((0, 0)));
        let rest = key.strip_prefix(&self.stem);
        let whole = match rest {
            Some("") if signal.range.is_some() || signal.width > 1 || self.width == 1 => {
                Some((Numbering::Indexed, 0))
            }
            Some(number) if is_scalar => {
                number.parse::<u8>().ok().map(|n| (Numbering::Flat, n.into()))
            }
            _ => None,
        };
        let ports = self.width / self.port_width;
        let numbered = rest.and_then(|rest| rest.split_at_checked(1));
        let numbered = numbered.and_then(|(port, bit)| Some((digit(port)?, bit)));
        let numbered = numbered.filter(|_| ports > 1);
        // A single port that is named as the bus adds no reading. Of `D1` and `D10`, the longer wins.
        let named = (0..).zip(&self.ports).filter(|(_, port)| ports > 1 || *port != "d");
        let mut named =
            Vec::from_iter(named.filter_map(|(n, port)| Some((n, key.strip_prefix(port)?))));
        named.sort_by_key(|(_, bit)| bit.len());
        let by_port = named.into_iter().chain(numbered).find_map(|(port, bit)| {
            let in_port = |(index, _)| (0..self.port_width.into()).contains(&index);
            let bit = match bit {
                "" if signal.width == self.port_width => -signal.bits().map(|(i, _)| i).min()?,
                "" if signal.range.is_some() && signal.bits().all(in_port) => 0,
                _ => digit(bit).filter(|&bit| is_scalar && bit < self.port_width)?.into(),
            };
            Some((Numbering::ByPort, i64::from(port * self.port_width) + bit))
        });
        [whole, by_port]
    }
}
