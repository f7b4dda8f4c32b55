//! The four TFT chips with typed pins, and with port tables that are constants.
//!
//! These tables are a released interface, so they are written out here. What the chips do is in
//! their descriptions, and a test holds each table to its description.

mod jbt6l77;
mod ks0678;
mod mn838896;
mod t6l79;

use std::fmt::Debug;
use std::marker::PhantomData;

pub use jbt6l77::{Jbt6l77, Jbt6l77Pins};
pub use ks0678::{Ks0678, Ks0678Pins};
pub use mn838896::{Mn838896, Mn838896Pins};
pub use t6l79::{T6l79, T6l79Pins};

use super::token::TokenLogic;
use super::{Behaviour, Context, Drive, Logic, Spec};
use crate::signal::{Levels, OutputVisitor, Pinout};

/// The pins of a bundled description.
pub trait BundledPins: Pinout + Debug + Send + Sync + 'static {
    /// Its chip.
    const SPEC: &'static Spec;
}

/// The model of a bundled description, with the pins `P`.
#[derive(Clone, Debug)]
pub struct Typed<P>(TokenLogic, PhantomData<P>);

impl<P: BundledPins> Default for Typed<P> {
    fn default() -> Self {
        Self(TokenLogic::new(P::SPEC), PhantomData)
    }
}

impl<P: BundledPins> Behaviour for Typed<P> {
    type Pins = P;
    const SPEC: &'static Spec = P::SPEC;
}

impl<P: BundledPins> Logic for Typed<P> {
    #[inline(always)]
    fn spec(&self) -> &'static Spec {
        P::SPEC
    }

    fn reset(&mut self) {
        self.0.reset();
    }

    fn forget(&mut self) {
        self.0.forget();
    }

    fn judge_in_reset(&mut self, levels: Levels, context: &mut Context) {
        self.0.judge_in_reset(levels, context);
    }

    fn join(&mut self, levels: Levels) {
        self.0.join(levels);
    }

    #[inline(always)]
    fn step(&mut self, before: Levels, after: Levels, context: &mut Context) {
        self.0.step(before, after, context);
    }

    #[inline(always)]
    fn transferring(&self) -> bool {
        self.0.transferring()
    }

    #[inline(always)]
    fn carry(&self) -> bool {
        self.0.carry()
    }

    #[inline(always)]
    fn outputs(&self, levels: Levels, visitor: &mut impl OutputVisitor) {
        self.0.outputs(levels, visitor);
    }

    #[inline]
    fn code(&self, levels: Levels, channel: usize) -> Option<u16> {
        self.0.code(levels, channel)
    }

    #[inline]
    fn drive(&self, levels: Levels, channel: usize) -> Drive {
        self.0.drive(levels, channel)
    }

    #[inline]
    fn uses_channel(&self, levels: Levels, channel: usize) -> bool {
        self.0.uses_channel(levels, channel)
    }
}

#[cfg(test)]
mod tests {
    use crate::chip::CHIPS;

    #[test]
    fn each_constant_port_table_is_that_of_its_description() {
        let described: Vec<_> =
            CHIPS.iter().filter_map(|spec| Some((spec, spec.description()?))).collect();
        assert_eq!(described.len(), 4);
        for (spec, chip) in described {
            let constant = (
                spec.name,
                spec.summary,
                spec.channels,
                spec.inputs,
                spec.outputs,
                spec.chain,
                spec.data_ports,
            );
            let read = (
                chip.name,
                chip.summary,
                chip.channels,
                chip.inputs,
                chip.outputs,
                chip.chain,
                chip.port_names,
            );
            assert_eq!(format!("{constant:#?}"), format!("{read:#?}"));
        }
    }
}
