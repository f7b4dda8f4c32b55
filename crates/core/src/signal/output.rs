//! Output ports, and the visitor that reads them without a copy.

/// What each lane of an output port stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Lane {
    /// The port is a single pin.
    Pin,
    /// An output channel, from channel 1.
    Channel,
    /// A group of channels that one clock edge writes.
    Group,
    /// A channel, for each of several display rows in turn.
    RowOfChannels,
    /// A port of the data bus.
    Port,
}

/// One output or observation port: `lanes` fields of `lane_bits` bits, the first at bit 0.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Output {
    /// The port's name in RTL.
    pub name: &'static str,
    /// What a lane stands for.
    pub lane: Lane,
    /// The number of lanes.
    pub lanes: usize,
    /// The width of a lane.
    pub lane_bits: usize,
    /// Whether a design may lack the port, because it only shows internal state.
    pub optional: bool,
}

impl Output {
    pub(crate) const fn new(
        name: &'static str,
        lane: Lane,
        lanes: usize,
        lane_bits: usize,
    ) -> Self {
        Self { name, lane, lanes, lane_bits, optional: false }
    }

    pub(crate) const fn pin(name: &'static str) -> Self {
        Self::new(name, Lane::Pin, 1, 1)
    }

    pub(crate) const fn channels(name: &'static str, channels: usize, bits: usize) -> Self {
        Self::new(name, Lane::Channel, channels, bits)
    }

    pub(crate) const fn optional(self) -> Self {
        Self { optional: true, ..self }
    }

    /// The port's width in bits.
    #[inline(always)]
    pub const fn width(&self) -> usize {
        self.lanes * self.lane_bits
    }
}

/// Receives a model's outputs in the order of its port table, without copying them.
pub trait OutputVisitor {
    /// A one-bit port, or `None` while its level does not count.
    fn bit(&mut self, level: Option<bool>);
    /// A wider port, lowest word first. `known` is `None` when every bit is known.
    fn vector(&mut self, value: &[u64], known: Option<&[u64]>);
}
