//! A count in gates, which stops at the most that any rule asks for.

use lcdcosim_circuit::{Circuit, HIGH, LOW, Signal};

/// How many times something has happened since an event. Bit `n` is high above `n` times.
#[derive(Clone, Default)]
pub(super) struct Age(Vec<Signal>);

impl Age {
    /// At first the event was long ago.
    pub fn long_ago(circuit: &mut Circuit, most: u32) -> Self {
        Self((0..most).map(|_| circuit.state(HIGH)).collect())
    }

    /// At first the event has just happened.
    pub fn zero(circuit: &mut Circuit, most: u32) -> Self {
        Self((0..most).map(|_| circuit.state(LOW)).collect())
    }

    pub fn is_at_least(&self, count: u32) -> Signal {
        count.checked_sub(1).map_or(HIGH, |index| self.0[index as usize])
    }

    pub fn older_if(&self, circuit: &mut Circuit, ticks: Signal) -> Self {
        let bit = |(&bit, count)| circuit.choose(ticks, self.is_at_least(count), bit);
        Self(self.0.iter().zip(0..).map(bit).collect())
    }

    pub fn zero_if(&self, circuit: &mut Circuit, event: Signal) -> Self {
        Self(self.0.iter().map(|&bit| circuit.and(bit, !event)).collect())
    }

    pub fn long_ago_if(&self, circuit: &mut Circuit, is_reset: Signal) -> Self {
        Self(self.0.iter().map(|&bit| circuit.or(bit, is_reset)).collect())
    }

    pub fn will_be(&self, circuit: &mut Circuit, next: &Self) {
        self.0.iter().zip(&next.0).for_each(|(&state, &next)| circuit.set_next(state, next));
    }
}
