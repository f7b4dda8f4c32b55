//! The AC tables: periods, pulse widths, setup and hold.

use super::{Chain, Context, Measure, Rule, Spec, Time};
use crate::signal::{Edges, Levels};

/// Which parts of the AC table apply to steps that carry a time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TimingChecks {
    /// Clock period and pulse widths. On by default.
    pub widths: bool,
    /// Setup and hold. Off by default, since a zero-delay simulation breaks every hold time.
    pub setup_hold: bool,
    /// How far a time may be off, such as a capture's sample period. A breach is reported only
    /// when it is certain.
    pub resolution: Time,
}

impl Default for TimingChecks {
    fn default() -> Self {
        Self { widths: true, setup_hold: false, resolution: Time(0) }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Interval {
    Width,
    Setup,
    Hold,
}

/// One row of an AC table: the least time from a `from` edge to the next `to` edge.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limit {
    pub rule: Rule,
    pub kind: Interval,
    pub from: Edges,
    pub to: Edges,
    pub least: Time,
    /// Whether it holds only at the first clock edge of each start pulse.
    pub only_at_start: bool,
}

impl Limit {
    pub const fn new(kind: Interval, from: Edges, to: Edges, least: Time, rule: Rule) -> Self {
        Self { rule, kind, from, to, least, only_at_start: false }
    }
}

/// Applies a chip's AC table to timed steps.
#[derive(Clone, Debug)]
pub(crate) struct Timing {
    pub checks: TimingChecks,
    limits: &'static [Limit],
    chain: Chain,
    /// For each limit, the time of its last `from` edge that is still to be judged.
    /// It is empty until a step has a time, so that an untimed model is quick to copy.
    pending: Vec<Option<Time>>,
    clock: Edges,
    /// Whether the last clock edge sampled the start input active.
    in_start_pulse: bool,
}

impl Timing {
    pub fn new(spec: &'static Spec) -> Self {
        let (edges, clock) = (spec.active_edges(), spec.clock().mask());
        Self {
            checks: TimingChecks::default(),
            limits: spec.details().timing,
            chain: spec.chain,
            pending: Vec::new(),
            clock: Edges { rising: edges.rising & clock, falling: edges.falling & clock },
            in_start_pulse: false,
        }
    }

    /// Drops the edges seen so far.
    pub fn forget(&mut self) {
        self.pending.fill(None);
        self.in_start_pulse = false;
    }

    #[inline]
    pub fn step(&mut self, before: Levels, after: Levels, time: Time, context: &mut Context) {
        if self.checks.widths || self.checks.setup_hold {
            self.check(before, after, time, context);
        }
    }

    fn check(&mut self, before: Levels, after: Levels, time: Time, context: &mut Context) {
        self.pending.resize(self.limits.len(), None);
        let chain = self.chain;
        let start = chain.input(before);
        let carry_pin = (chain.forward_input | chain.reverse_input) & !start;
        let after = after.with(carry_pin, before.0);
        let margin = self.checks.resolution.0.max(1);
        let pulse_begins = chain.is_active(before) && !self.in_start_pulse;
        if self.clock.between(before, after) != 0 {
            self.in_start_pulse = chain.is_active(before);
        }
        for (limit, pending) in self.limits.iter().zip(&mut self.pending) {
            let applies = if limit.kind == Interval::Width {
                self.checks.widths
            } else {
                self.checks.setup_hold
            };
            if !applies {
                continue;
            }
            let sampled = !limit.only_at_start || pulse_begins;
            let opens = limit.from.between(before, after) != 0;
            // A pin that changes with its clock was sampled at its old level: that is no hold time
            // at all, and no matter for setup.
            if limit.kind == Interval::Hold && opens {
                *pending = sampled.then_some(time);
            }
            if limit.to.between(before, after) != 0
                && let Some(seen) = pending.take().map(|from| time.since(from))
                && seen.0.saturating_add(margin) <= limit.least.0
                && (sampled || limit.kind == Interval::Hold)
            {
                context.report(&limit.rule, Measure::Time(seen));
            }
            if limit.kind != Interval::Hold && opens {
                *pending = Some(time);
            }
        }
    }
}
