use crate::chip::Spec;

/// One dimension of a feature's bins.
#[derive(Clone, Copy, Debug)]
pub(in crate::lockstep) enum Axis {
    Names(&'static [&'static str]),
    /// A word and a number from 0, for this many.
    Count(&'static str, usize),
    /// This many channels, by their datasheet names.
    Channels(usize),
}

impl Axis {
    pub const DIRECTION: Self = Self::Names(&["toward channel 1", "from channel 1"]);

    pub fn len(self) -> usize {
        match self {
            Self::Names(names) => names.len(),
            Self::Count(_, count) | Self::Channels(count) => count,
        }
    }
}

/// A feature of a datasheet, with a bin for each combination of its axes. The last counts fastest.
#[derive(Clone, Debug)]
pub(in crate::lockstep) struct Feature {
    pub name: &'static str,
    pub about: &'static str,
    axes: Vec<Axis>,
    /// Whether only stimulus that is not legal can reach it.
    pub breaks_rules: bool,
}

impl Feature {
    pub fn new(name: &'static str, about: &'static str, axes: impl Into<Vec<Axis>>) -> Self {
        Self { name, about, axes: axes.into(), breaks_rules: false }
    }

    pub fn named(name: &'static str, about: &'static str, bins: &'static [&'static str]) -> Self {
        Self::new(name, about, [Axis::Names(bins)])
    }

    pub fn illegal(self) -> Self {
        Self { breaks_rules: true, ..self }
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
                    Axis::Channels(_) => chip.channel_name(index),
                },
            );
        }
        parts.join(" / ")
    }
}
