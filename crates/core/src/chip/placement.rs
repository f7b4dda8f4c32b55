//! A chip's place in its row, and how much of a line is meant for it.

/// Where a chip sits, and how wide the panel is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Placement {
    /// From 0 at the left.
    pub(crate) position: usize,
    pub(crate) chips: usize,
    /// The channels of the row that reach the panel, if not all: the first that a line fills.
    pub(crate) wired: Option<usize>,
    /// Whether the row applies the AC table at its own pins, so that the chip need not.
    pub(crate) timed_by_row: bool,
}

impl Default for Placement {
    fn default() -> Self {
        Self { position: 0, chips: 1, wired: None, timed_by_row: false }
    }
}

impl Placement {
    /// The place `position`, from 0 at the left, in a row of `chips`.
    pub fn in_row(position: usize, chips: usize) -> Self {
        Self { position, chips, ..Self::default() }
    }

    /// How many chips a line fills before this one.
    pub(crate) fn turn(self, from_channel_1: bool) -> usize {
        if from_channel_1 { self.position } else { self.chips - 1 - self.position }
    }

    /// The channels that a line must fill from this chip on, when each chip has `each` in use.
    pub(crate) fn channels_due(self, from_channel_1: bool, each: usize) -> usize {
        let wired = self.wired.unwrap_or(usize::MAX).min(self.chips * each);
        wired.saturating_sub(self.turn(from_channel_1) * each)
    }
}
