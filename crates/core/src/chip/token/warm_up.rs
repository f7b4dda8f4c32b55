//! How long the gamma resistors have been on.

use crate::chip::{Context, Measure, Time};
use crate::description::Limits;

#[derive(Clone, Debug, Default)]
pub(super) struct WarmUp {
    /// When the ladder was last off, until that has been judged.
    since: Option<Time>,
    loads: u32,
    /// Clock edges up to the first load, between the last two, and after the last.
    head: u32,
    line: u32,
    tail: u32,
}

impl WarmUp {
    #[inline(always)]
    pub fn new(since: Option<Time>) -> Self {
        Self { since, ..Self::default() }
    }

    /// Takes a clock edge that sees the ladder on.
    #[inline(always)]
    pub fn clock(&mut self, loads: bool) {
        self.tail = self.tail.saturating_add(1);
        if loads {
            let part = if self.loads == 0 { &mut self.head } else { &mut self.line };
            *part = std::mem::take(&mut self.tail);
            self.loads = self.loads.saturating_add(1);
        }
    }

    /// Judges the start of grey output. Returns whether enough lines have passed.
    #[cold]
    pub fn judge(&mut self, limits: &Limits, context: &mut Context) -> bool {
        let ends_make_a_line = self.loads > 1 && self.head.saturating_add(self.tail) >= self.line;
        let lines = self.loads.saturating_sub(1) + u32::from(ends_make_a_line);
        let broken = limits.warm_up.filter(|bound| lines < bound.count);
        if let Some(bound) = broken {
            context.report(bound.rule, Measure::Lines(lines));
        }
        let waited = context.time.zip(self.since.take()).map(|(now, since)| now.since(since));
        if let Some(waited) = waited.filter(|_| context.judges_widths)
            && let Some(bound) = limits.warm_up_time
            && Some(Time(waited.0.saturating_add(context.resolution.0.max(1)))) <= bound.time
        {
            context.report(bound.rule, Measure::Time(waited));
        }
        broken.is_none()
    }
}
