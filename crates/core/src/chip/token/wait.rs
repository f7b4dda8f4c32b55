//! Rules that ask for clock periods to pass, which a controller may also keep with its clock stopped.
//!
//! A clock edge proves that a period has passed, and so does the time. Where steps carry no time,
//! steps in which no pin changes stand for it.

use crate::chip::{Context, Measure, Time};
use crate::description::Bound;

/// A clock period has a rise and a fall.
const FEWEST_PERIOD_STEPS: u64 = 2;

/// An event that a later one must not follow too soon.
#[derive(Clone, Copy, Debug)]
pub(super) struct Mark {
    time: Option<Time>,
    /// The [`Stopwatch`]'s counts at the event.
    edges: u64,
    empty_steps: u64,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Stopwatch {
    pub edges: u64,
    /// A count of the steps in which no pin changed.
    pub empty_steps: u64,
    last_edge: Option<Time>,
    /// The clock's period during the last transfer.
    period: Option<Time>,
    /// The step of the last clock edge, and the fewest steps from one data edge to the next.
    edge_step: u64,
    period_steps: Option<u64>,
}

impl Stopwatch {
    #[inline(always)]
    pub fn mark(&self, context: &Context) -> Mark {
        Mark { time: context.time, edges: self.edges, empty_steps: self.empty_steps }
    }

    /// Takes an active edge. Only one in the middle of a transfer tells the clock's period.
    #[inline(always)]
    pub fn clock(&mut self, is_mid_line: bool, context: &Context) {
        self.edges += 1;
        if let Some(now) = context.time
            && let Some(period) = self.last_edge.replace(now).map(|edge| now.since(edge))
            && is_mid_line
        {
            self.period = Some(period);
        }
        let steps = context.step - std::mem::replace(&mut self.edge_step, context.step);
        if is_mid_line {
            self.period_steps = Some(self.period_steps.map_or(steps, |least| least.min(steps)));
        }
    }

    /// Reports `bound` if too little has passed since `mark`. Only edges count unless `may_wait`.
    #[cold]
    pub fn require(&self, mark: Mark, bound: Bound, may_wait: bool, context: &mut Context) {
        let edges = self.edges - mark.edges;
        let gap = context.time.zip(mark.time).map(|(now, then)| now.since(then));
        if let Some(least) = bound.time {
            let is_short =
                |gap: &Time| context.judges_widths && *gap < least.since(context.resolution);
            if let Some(gap) = gap.filter(is_short) {
                context.report(bound.rule, Measure::Time(gap));
            }
            return;
        }
        let period = self.period.unwrap_or(context.shortest_period);
        let least = Time(period.0.saturating_mul(bound.count.into())).since(context.resolution);
        let waited = (self.empty_steps - mark.empty_steps)
            / self.period_steps.unwrap_or(FEWEST_PERIOD_STEPS);
        match gap.filter(|_| may_wait) {
            _ if edges >= bound.count.into() => {}
            Some(gap) if gap >= least => {}
            Some(gap) => context.report(bound.rule, Measure::Time(gap)),
            None if may_wait && edges + waited >= bound.count.into() => {}
            None => context.report(bound.rule, Measure::Clocks(edges as u32)),
        }
    }
}
