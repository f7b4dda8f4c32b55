//! A resistor ladder, and the voltages along it.

use super::checks::{Driven, Ranking, check_step};
use crate::error::Result;

/// A voltage that follows the analog supply: `share * supply + offset`.
#[derive(Clone, Copy, Debug)]
pub struct OfSupply {
    /// A fraction of the supply.
    pub share: f64,
    /// In volts.
    pub offset: f64,
}

impl OfSupply {
    /// Half of the supply.
    pub const HALF: Self = Self::share(0.5);
    /// 0.1 V above ground.
    pub const ABOVE_GROUND: Self = Self { share: 0.0, offset: 0.1 };
    /// 0.1 V below the supply.
    pub const BELOW_SUPPLY: Self = Self { share: 1.0, offset: -0.1 };

    /// A fraction of the supply, with no offset.
    pub const fn share(share: f64) -> Self {
        Self { share, offset: 0.0 }
    }

    pub(super) fn at(self, supply: f64) -> f64 {
        self.share * supply + self.offset
    }
}

/// A string of resistors. Node `n` lies before resistor `n`.
#[derive(Debug)]
pub struct Ladder {
    /// In ohms.
    pub resistors: &'static [f64],
    /// The reference pins, each with its node.
    pub taps: &'static [(&'static str, usize)],
    /// The nodes that no code selects.
    pub hidden_nodes: &'static [usize],
    /// How the voltages of its taps must run.
    pub order: Ranking,
    /// The lowest and highest voltage of any tap.
    pub range: [OfSupply; 2],
    /// The voltages of the first and last node, unless the user gives them.
    pub default_ends: [OfSupply; 2],
}

impl Ladder {
    fn resistance(&self, from: usize, to: usize) -> f64 {
        self.resistors[from..to].iter().sum()
    }

    /// The taps that the user gave, with a default at each end that none of them fixes.
    pub(super) fn driven(
        &self,
        given: impl Fn(&'static str) -> Option<f64>,
        supply: f64,
    ) -> Vec<Driven> {
        let last = self.resistors.len();
        let default = |(name, node), end: OfSupply| Driven::default_of(name, node, end.at(supply));
        let mut taps: Vec<_> = (self.taps.iter())
            .filter_map(|&(name, node)| Some(Driven::given(name, node, given(name)?)))
            .collect();
        if taps.first().is_none_or(|tap| self.resistance(0, tap.node) > 0.0) {
            taps.insert(0, default(self.taps[0], self.default_ends[0]));
        }
        if taps.last().is_none_or(|tap| self.resistance(tap.node, last) > 0.0) {
            taps.push(default(self.taps[self.taps.len() - 1], self.default_ends[1]));
        }
        taps
    }

    pub(super) fn check_order(&self, taps: &[Driven]) -> Result<()> {
        let falls = taps[0].volts >= taps[taps.len() - 1].volts;
        taps.windows(2).try_for_each(|pair| match self.order {
            Ranking::Monotonic if pair[0].volts == pair[1].volts => Ok(()),
            Ranking::Monotonic if falls => check_step(pair[0], pair[1], Ranking::Falling),
            order => check_step(pair[0], pair[1], order),
        })
    }

    /// The voltage of every node.
    pub(super) fn solve(&self, taps: &[Driven]) -> Vec<f64> {
        let volts_at = |node: usize| {
            let before = taps.iter().rfind(|tap| tap.node <= node).unwrap_or(&taps[0]);
            match taps.iter().find(|tap| tap.node > node) {
                Some(after)
                    if before.node < node && self.resistance(before.node, after.node) > 0.0 =>
                {
                    let share = self.resistance(before.node, node)
                        / self.resistance(before.node, after.node);
                    before.volts + (after.volts - before.volts) * share
                }
                _ => before.volts,
            }
        };
        (0..=self.resistors.len()).map(volts_at).collect()
    }
}
