//! The start and the clock of a shift register of rows, whatever their pins and levels.

use crate::checker::pins::{CPV, STV};
use crate::checker::startup::Transition;
use crate::description::RowShift;
use crate::signal::Levels;

#[derive(Clone, Copy, Debug)]
pub(super) struct RowClock {
    pub rows: RowShift,
    /// The first 64 stages of the register, the first of them lowest.
    pub stages: u64,
}

impl Default for RowClock {
    fn default() -> Self {
        Self::new(RowShift::USUAL)
    }
}

impl RowClock {
    pub fn new(rows: RowShift) -> Self {
        Self { rows, stages: 0 }
    }

    fn is_clock_active(&self, levels: Levels) -> bool {
        levels.any(self.rows.clock) == self.rows.clock_rises
    }

    /// Takes a step, and returns whether the register shifts in it.
    pub fn shifts(&mut self, transition: &Transition) -> bool {
        let shifts = transition.changed(self.rows.clock) && self.is_clock_active(transition.after);
        if shifts {
            let starts = transition.before.any(self.rows.start) == self.rows.is_active_high;
            self.stages = self.stages << 1 | u64::from(starts);
        }
        shifts
    }

    /// Whether the first row's stage holds a 1.
    pub fn is_at_first_row(&self) -> bool {
        self.rows.offset.is_some_and(|offset| self.stages >> offset & 1 == 1)
    }

    /// Takes a step, and returns it as the usual gate driver would have it, on `stv` and `cpv`.
    #[inline]
    pub fn as_usual(&mut self, transition: &Transition) -> Transition {
        if self.rows == RowShift::USUAL {
            return *transition;
        }
        self.shifts(transition);
        let [before, after] = [transition.before, transition.after].map(|levels| {
            levels.with_all(CPV, self.is_clock_active(levels)).with_all(STV, self.is_at_first_row())
        });
        Transition { before, after, ..*transition }
    }
}
