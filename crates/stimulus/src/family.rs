//! What the stimulus of a family of chips provides, for every kind of case to be made from.

use std::fmt::Debug;

use fastrand::Rng;

use crate::Scope;
use crate::bus::Bus;
use crate::dice::Dice;
use crate::power::PowerPulse;
use lcdcosim_core::chip::{Logic, Spec};

/// The most transactions in a short case.
#[derive(Clone, Copy)]
pub(crate) struct Length {
    pub alone: usize,
    /// Fewer than this would show too little.
    pub least: usize,
    /// How many times as long a few of the cases may be.
    pub stretch: usize,
}

impl Length {
    /// A line is as long as the row, so a longer row gets fewer.
    pub fn in_row(self, cascade: usize) -> usize {
        (self.alone / cascade).max(self.least)
    }
}

pub(crate) struct DirectedCase<T> {
    pub name: &'static str,
    pub power_on: PowerPulse,
    pub transactions: Vec<T>,
}

/// The stimulus of one chip. Any of a case's transactions may be deleted, and the rest stay in `scope`.
pub(crate) trait Stimulated: Send + Sync + 'static {
    type Transaction: Clone + Debug + Send + Sync + 'static;
    type Logic: Logic;

    fn chip(&self) -> &'static Spec;

    /// The chip's model, just powered on.
    fn logic(&self) -> Self::Logic;

    /// The cases of a default run of one chip, without those for endurance.
    fn drawn_cases(&self) -> u64;

    fn length(&self) -> Length;

    /// How often a case's usual number of clocks is halved, because this chip's steps are slow.
    fn clock_halvings(&self) -> u32 {
        0
    }

    /// The pins that break a rule by leaving rest while `por_n` is high.
    fn fixed_pins(&self) -> u64 {
        0
    }

    /// Whether [`expand`](Self::expand) may leave `scope`, so that a model must end the case there.
    fn needs_watching(&self, _: Scope) -> bool {
        false
    }

    /// One transaction of a short case.
    fn short(&self, scope: Scope, dice: &mut Dice) -> Self::Transaction;

    /// A swarm case of about `clocks`.
    fn swarm(&self, scope: Scope, clocks: u32, rng: &mut Rng) -> Vec<Self::Transaction>;

    /// One way of driving a panel, for about `clocks`.
    fn frames(&self, scope: Scope, clocks: u32, rng: &mut Rng) -> Vec<Self::Transaction>;

    /// A whole frame of a real panel and the start of the next, or as much as fits in `clocks`.
    fn whole_frame(&self, scope: Scope, clocks: u32, rng: &mut Rng) -> Vec<Self::Transaction>;

    /// Legal cases for one chip that reach every goal of the horizon. `rng` changes neither that
    /// nor how many there are.
    fn endurance(&self, soak: bool, rng: &mut Rng) -> Vec<Vec<Self::Transaction>>;

    /// A case for one chip that visits the corners of `scope` in turn, if the chip needs one.
    fn corners(&self, _: Scope, _: &mut Rng) -> Option<Vec<Self::Transaction>> {
        None
    }

    /// Legal cases for one chip that stand in for hand-written ones.
    fn directed(&self) -> Vec<DirectedCase<Self::Transaction>> {
        Vec::new()
    }

    /// Drives `transactions` onto a bus that has just been powered on.
    fn expand(&self, transactions: &[Self::Transaction], scope: Scope, bus: Bus);
}
