//! Signals that could drive some pins.

use std::collections::BTreeMap;

use crate::variable::Variable;

/// Where one bit comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BitSource {
    Level(bool),
    /// `place` counts from the right of the net's value.
    Net {
        net: usize,
        place: u32,
        invert: bool,
    },
}

/// The widest signal that is searched for bits. Anything wider is a memory, or a damaged width.
const MAX_WIDTH: u32 = 4096;

/// One signal, or the pieces of one bus in one scope.
#[derive(Clone, Default)]
pub struct Candidate {
    /// For each index, every bit that claims it.
    pub bits: BTreeMap<i64, Vec<BitSource>>,
    /// Of the pieces with the lowest and the highest index.
    first_name: String,
    last_name: String,
    pieces: usize,
    ascends: bool,
}

impl Candidate {
    /// Adds a signal whose bit `n` has the index `offset + n`.
    pub fn add(&mut self, signal: &Variable, offset: i64) {
        for (index, place) in signal.bits().take(MAX_WIDTH as usize) {
            let source = BitSource::Net { net: signal.net, place, invert: false };
            self.bits.entry(offset + index).or_default().push(source);
        }
        let has = |end: Option<&i64>| {
            end.is_none_or(|end| {
                signal.bits().take(MAX_WIDTH as usize).any(|(index, _)| offset + index == *end)
            })
        };
        if has(self.bits.keys().next()) {
            self.first_name = signal.path();
        }
        if has(self.bits.keys().next_back()) {
            self.last_name = signal.path();
        }
        self.pieces += 1;
        self.ascends |= signal.ascends();
    }

    pub fn of(signal: &Variable) -> Self {
        let mut candidate = Self::default();
        candidate.add(signal, 0);
        candidate
    }

    /// Whether the indices follow one another with no gap.
    pub fn is_unbroken(&self) -> bool {
        self.bits.keys().zip(self.bits.keys().skip(1)).all(|(index, next)| index + 1 == *next)
    }

    pub fn path(&self) -> &str {
        &self.first_name
    }

    pub fn name(&self) -> String {
        let Self { first_name, last_name, pieces, .. } = self;
        let order =
            if self.ascends { " (declared ascending; its lowest index is bit 0)" } else { "" };
        match pieces {
            1 => format!("{first_name}{order}"),
            _ if first_name == last_name => format!("{first_name} ({pieces} signals){order}"),
            _ => format!("{first_name} to {last_name} ({pieces} signals){order}"),
        }
    }
}

/// What was found for some pins. More than one source for a bit must prove to be one net.
#[derive(Default)]
pub struct Found {
    /// Least significant first. A bit with no source is not in the waveform.
    pub bits: Vec<Vec<BitSource>>,
    pub names: Vec<String>,
}

impl Found {
    /// Adds one more reading of the same pins.
    pub fn add(&mut self, name: String, bits: impl IntoIterator<Item = Vec<BitSource>>) {
        for (index, sources) in bits.into_iter().enumerate() {
            if index == self.bits.len() {
                self.bits.push(Vec::new());
            }
            for source in sources {
                let known = &mut self.bits[index];
                if known.len() <= super::MAX_CANDIDATES && !known.contains(&source) {
                    known.push(source);
                }
            }
        }
        self.names.push(name);
    }

    pub fn levels(name: String, value: u64, width: usize) -> Self {
        let bits = (0..width).map(|bit| vec![BitSource::Level(value >> bit & 1 == 1)]).collect();
        Self { bits, names: vec![name] }
    }

    pub fn invert(&mut self) {
        for source in self.bits.iter_mut().flatten() {
            let (BitSource::Level(flag) | BitSource::Net { invert: flag, .. }) = source;
            *flag = !*flag;
        }
    }
}

/// The first of some names, for a message.
pub fn list(names: &[String]) -> String {
    const SHOWN: usize = 24;
    let mut list: String = names.iter().take(SHOWN).map(|name| format!("\n  {name}")).collect();
    if names.len() > SHOWN {
        list += &format!("\n  and {} more", names.len() - SHOWN);
    }
    list
}
