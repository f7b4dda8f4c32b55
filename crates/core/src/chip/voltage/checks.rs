//! The order and range that references must keep.

use crate::error::{Error, Result};

/// Forgives the rounding of sums such as 5.0 - 0.1, far below any real tolerance.
const ROUNDING: f64 = 1e-9;

/// How the taps of a ladder must be ordered, from its first node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ranking {
    /// Each tap is below the one before it.
    Falling,
    /// Each tap is above the one before it.
    Rising,
    /// Either way, and neighbours may be equal.
    Monotonic,
}

/// A tap whose voltage is set from outside.
#[derive(Clone, Copy)]
pub(super) struct Driven {
    name: &'static str,
    pub node: usize,
    pub volts: f64,
    by_default: bool,
}

impl Driven {
    pub fn default_of(name: &'static str, node: usize, volts: f64) -> Self {
        Self { name, node, volts, by_default: true }
    }

    pub fn given(name: &'static str, node: usize, volts: f64) -> Self {
        Self { name, node, volts, by_default: false }
    }

    /// Says when a value is a default, since an error may name a pin that the user never gave.
    fn describe(self) -> String {
        let origin = if self.by_default { " by default" } else { "" };
        format!("{} ({} V{origin})", self.name, rounded(self.volts))
    }
}

pub(super) fn check_step(first: Driven, second: Driven, order: Ranking) -> Result<()> {
    let (high, low) = if order == Ranking::Falling { (first, second) } else { (second, first) };
    if high.volts > low.volts {
        return Ok(());
    }
    let (high, low) = (high.describe(), low.describe());
    Err(Error::Reference(format!("references out of order: {high} must be above {low}")))
}

pub(super) fn check_range(pin: Driven, range: [f64; 2], condition: &str) -> Result<()> {
    if (range[0] - ROUNDING..=range[1] + ROUNDING).contains(&pin.volts) {
        return Ok(());
    }
    let (pin, range) = (pin.describe(), describe_range(range));
    Err(Error::Reference(format!("{pin} is out of range: it must be {range}{condition}")))
}

pub(super) fn describe_range(range: [f64; 2]) -> String {
    match range.map(rounded) {
        [low, high] if low == high => format!("{low} V"),
        [low, high] => format!("{low} V to {high} V"),
    }
}

fn rounded(volts: f64) -> f64 {
    (volts * 1e6).round() / 1e6 + 0.0
}
