//! What can still be told from times that are only good to one sample.

use super::quantity::{Tick, gcd};
use lcdcosim_core::chip::{Chip, Rule, Spec, Time, TimingChecks, Violation};

/// Exported times are rounded to this many picoseconds at worst.
pub(super) const PRINTED_GRAIN: u64 = 1000;
/// The usual rates, in MHz, whose period is no whole number of nanoseconds.
const UNEVEN_RATES: [u64; 8] = [3, 6, 12, 16, 24, 32, 48, 80];

/// The longest sample period that could have given the times so far.
pub(super) struct Grid {
    last: Option<Time>,
    /// The greatest common divisor of the gaps.
    even: u64,
    /// Those of [`UNEVEN_RATES`] that fit every gap, give or take its rounding.
    uneven: Vec<u64>,
}

impl Default for Grid {
    fn default() -> Self {
        Self { last: None, even: 0, uneven: UNEVEN_RATES.into() }
    }
}

impl Grid {
    /// Takes the next time, and returns how far a measured length may be off.
    pub fn refine(&mut self, time: Time) -> Option<Time> {
        const MICROSECOND: u64 = Tick::SECOND / 1_000_000;
        let gap = time.since(self.last.replace(time)?).0;
        self.even = gcd(gap, self.even);
        self.uneven.retain(|megahertz| {
            let phase = gap % MICROSECOND * megahertz % MICROSECOND;
            phase.min(MICROSECOND - phase) <= PRINTED_GRAIN * megahertz
                && gap > MICROSECOND / megahertz / 2
        });
        let uneven = self.uneven.first().map_or(0, |&megahertz| MICROSECOND.div_ceil(megahertz));
        Some(Time(if uneven > self.even { uneven + PRINTED_GRAIN } else { self.even }))
    }
}

/// Judges the clock's mean period. At 100 MS/s one period of 20 ns might really be 29 ns, but
/// sixteen in a row cannot be.
pub(super) struct MeanPeriod {
    /// A spare model, which applies the chip's limit to two clock edges one mean period apart.
    judge: Box<dyn Chip>,
    first_edge: Time,
    edges: u64,
}

impl MeanPeriod {
    const PERIODS: u64 = 16;

    pub fn new(spec: &'static Spec) -> Self {
        Self { judge: spec.model(), first_edge: Time(0), edges: 0 }
    }

    pub fn is_about(rule: &Rule) -> bool {
        rule.name == "clock-period"
    }

    pub fn restart(&mut self) {
        self.edges = 0;
    }

    /// Takes an active edge of the clock.
    pub fn edge(&mut self, time: Time, resolution: Time) -> Option<Violation> {
        if self.edges == 0 {
            self.first_edge = time;
        }
        self.edges += 1;
        if self.edges <= Self::PERIODS {
            return None;
        }
        let mean = time.since(self.first_edge).0 / Self::PERIODS;
        (self.first_edge, self.edges) = (time, 1);

        let spec = self.judge.spec();
        let rises = spec.description().is_none_or(|chip| chip.clock_rises);
        let [idle, active] =
            [!rises, rises].map(|high| spec.rest().with_all(spec.clock().mask(), high));
        let resolution = Time(resolution.0.div_ceil(Self::PERIODS) + 1);
        self.judge.set_timing_checks(TimingChecks { resolution, ..TimingChecks::default() });
        self.judge.join(idle);
        self.judge.apply(active, Some(Time(0)));
        self.judge.apply(idle, Some(Time(mean / 2)));
        let violations = self.judge.apply(active, Some(Time(mean)));
        violations.iter().copied().find(|violation| Self::is_about(violation.rule))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn resolution(nanoseconds: &[u64]) -> Option<Time> {
        let mut grid = Grid::default();
        nanoseconds.iter().fold(None, |_, &time| grid.refine(Time::from_ns(time)))
    }

    #[test]
    fn the_grid_sees_through_rounded_times() {
        assert_eq!(resolution(&[3, 23, 53, 103]), Some(Time::from_ns(10)));
        assert_eq!(resolution(&[0, 42, 83, 125, 292]), Some(Time(42_667)));
        assert_eq!(resolution(&[0, 42, 83, 125, 128]), Some(Time::from_ns(1)));
    }
}
