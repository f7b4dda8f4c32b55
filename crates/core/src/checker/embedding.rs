//! What `check` and the C, DPI and Python interfaces need of a checker, beyond what users get.

use super::{Checker, Extent, PinStates, Resolved};
use crate::chip::{Placement, Time};
use crate::error::Result;

/// Drives a [`Checker`] with all its pins at once. `lcdcosim` does not export this.
pub trait Embedding {
    /// The pins that have a signal or a level of their own. The others only rest.
    fn connected(&mut self) -> &mut u64;

    /// What a step to `pins` would give the models.
    fn resolve(&self, pins: PinStates) -> Resolved;

    /// Takes one step to `pins`, and returns what the models were given.
    fn apply(&mut self, pins: PinStates, time: Option<Time>) -> Result<Resolved>;

    /// The place of the leftmost chip in its row.
    fn placement(&self) -> Placement;

    /// Makes these chips a part of a longer row, or the row narrower.
    fn set_placement(&mut self, placement: Placement);
}

impl Embedding for Checker {
    fn connected(&mut self) -> &mut u64 {
        &mut self.setup.connected
    }

    #[inline]
    fn resolve(&self, pins: PinStates) -> Resolved {
        self.startup.resolve(pins)
    }

    #[inline]
    fn apply(&mut self, pins: PinStates, time: Option<Time>) -> Result<Resolved> {
        self.step_to(pins, time)
    }

    fn placement(&self) -> Placement {
        self.placement
    }

    fn set_placement(&mut self, placement: Placement) {
        self.placement = placement;
        self.cascade.set_placements(placement);
        self.extent = Extent::of(&self.cascade, placement);
    }
}
