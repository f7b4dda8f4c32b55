//! The comparison after each step: every port, in place, with vector instructions.

mod differences;
mod exact;
mod token;

pub(crate) use token::TokenComparison;

use lcdcosim_core::chip::{Chip, Logic, Model, tp6410};
use lcdcosim_sim::Instance;

/// Compares one instance with its model, in the way that is quickest for their family.
pub(crate) trait Comparison<L> {
    fn new(model: &Model<L>, rtl: &mut Instance) -> Self;

    /// Whether a known bit differs, or one that Verilator keeps past a port's width.
    fn differs(&mut self, model: &Model<L>, rtl: &mut Instance) -> bool;
}

/// For a chip whose port table is known when the program is built.
pub(crate) struct FixedComparison;

impl Comparison<tp6410::Logic> for FixedComparison {
    fn new(_: &tp6410::Tp6410, _: &mut Instance) -> Self {
        Self
    }

    #[inline(always)]
    fn differs(&mut self, model: &tp6410::Tp6410, rtl: &mut Instance) -> bool {
        exact::differs(model, rtl, Some(model.spec().outputs))
    }
}

/// For any chip. It finds each port's length at every step.
pub(crate) struct PortByPort;

impl<L: Logic> Comparison<L> for PortByPort {
    fn new(_: &Model<L>, _: &mut Instance) -> Self {
        Self
    }

    #[inline(always)]
    fn differs(&mut self, model: &Model<L>, rtl: &mut Instance) -> bool {
        exact::differs(model, rtl, None)
    }
}
