//! What a feature's bins are, and what they are called.

use lcdcosim_core::chip::Spec;
use lcdcosim_stimulus::horizon::Goal;
use lcdcosim_stimulus::{Legality, Scope};

/// Features are made once for each chip, and last as long as the program. So do their names.
pub(super) fn lasting_names(names: impl IntoIterator<Item = String>) -> &'static [&'static str] {
    Vec::from_iter(names.into_iter().map(|name| &*name.leak())).leak()
}

/// One dimension of a feature's bins.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Axis {
    Names(&'static [&'static str]),
    /// A word and a number from 0, for this many.
    Count(&'static str, usize),
    /// This many channels, by their datasheet names.
    Channels(usize),
    /// Lengths of at least each of these powers of two.
    AtLeast(&'static [u32]),
}

impl Axis {
    pub const DIRECTION: Self = Self::Names(&["toward channel 1", "from channel 1"]);

    pub fn len(self) -> usize {
        match self {
            Self::Names(names) => names.len(),
            Self::AtLeast(powers) => powers.len(),
            Self::Count(_, count) | Self::Channels(count) => count,
        }
    }
}

/// A feature of a datasheet, with a bin for each combination of its axes. The last counts fastest.
#[derive(Clone, Debug)]
pub(crate) struct Feature {
    pub name: &'static str,
    pub about: &'static str,
    axes: Vec<Axis>,
    /// Whether only stimulus that is not legal can reach it.
    breaks_rules: bool,
    needs_soak: bool,
    needs_later_pulses: bool,
    /// The unit and the kinds of the lengths that it measures, if it does.
    pub measures: Option<(&'static str, &'static [&'static str])>,
}

impl Feature {
    pub fn new(name: &'static str, about: &'static str, axes: impl Into<Vec<Axis>>) -> Self {
        Self {
            name,
            about,
            axes: axes.into(),
            breaks_rules: false,
            needs_soak: false,
            needs_later_pulses: false,
            measures: None,
        }
    }

    pub fn named(name: &'static str, about: &'static str, bins: &'static [&'static str]) -> Self {
        Self::new(name, about, [Axis::Names(bins)])
    }

    /// A feature with bins for three lengths of each kind, up to `goal`, and its twin for a soak.
    pub fn lengths(
        name: &'static str,
        about: &'static str,
        unit: &'static str,
        kinds: Vec<&'static str>,
        Goal(goal): Goal,
    ) -> [Self; 2] {
        // Features are made once, and last as long as the program.
        let kinds = &*kinds.leak();
        let axes = |powers: Vec<u32>| [Axis::Names(kinds), Axis::AtLeast(powers.leak())];
        let usual = Self::new(name, about, axes(vec![goal / 3, 2 * goal / 3, goal]));
        let soak =
            Self::new(format!("{name}, soaked").leak(), about, axes(vec![goal + Goal::SOAK]));
        [Self { measures: Some((unit, kinds)), ..usual }, Self { needs_soak: true, ..soak }]
    }

    pub fn illegal(self) -> Self {
        Self { breaks_rules: true, ..self }
    }

    pub fn with_later_pulses(self) -> Self {
        Self { needs_later_pulses: true, ..self }
    }

    /// Whether `scope` can reach it. It has no bins if the chip lacks what it stands for.
    pub fn is_in(&self, scope: Scope) -> bool {
        self.bins() > 0
            && (scope.legality == Legality::All || !self.breaks_rules)
            && (scope.soak || !self.needs_soak)
            && (scope.power_pulses || !self.needs_later_pulses)
    }

    /// The bins that a run of one kind hits, in a feature of lengths.
    pub fn bins_reached(&self, kind: usize, length: u64) -> impl Iterator<Item = usize> {
        let powers = if let [_, Axis::AtLeast(powers)] = self.axes[..] { powers } else { &[] };
        let reached = powers.iter().take_while(move |&&power| length >> power > 0);
        (kind * powers.len()..).zip(reached).map(|(bin, _)| bin)
    }

    pub fn bins(&self) -> usize {
        self.axes.iter().map(|axis| axis.len()).product()
    }

    pub fn bin_name(&self, chip: &Spec, mut bin: usize) -> String {
        let mut parts = Vec::new();
        for axis in self.axes.iter().rev() {
            let index = bin % axis.len();
            bin /= axis.len();
            parts.insert(
                0,
                match axis {
                    Axis::Names(names) => names[index].into(),
                    Axis::Count(word, _) => format!("{word} {index}"),
                    Axis::AtLeast(powers) => format!("2^{} or more", powers[index]),
                    Axis::Channels(_) => chip.channel_name(index),
                },
            );
        }
        parts.join(" / ")
    }
}
