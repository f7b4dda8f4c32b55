//! A clock that runs only while this thread, or a program that it waits for, uses a processor.
//!
//! A limit on that clock ends the same work at the same point, however busy the machine is.

use std::cell::Cell;
use std::ops::{Add, Sub};
use std::time::{Duration, Instant};

use rustix::time::{ClockId, clock_gettime};

/// A program that uses no processor is stuck, so it is charged one part in this many of the time that passes.
const STUCK_SHARE: u32 = 50;

thread_local! {
    /// What others have used on this thread's behalf.
    static CHARGED: Cell<Duration> = const { Cell::new(Duration::ZERO) };
}

/// A reading of this thread's clock. It means nothing to another thread.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct CpuInstant(Duration);

impl CpuInstant {
    /// The clock now.
    pub fn now() -> Self {
        let own = Duration::try_from(clock_gettime(ClockId::ThreadCPUTime)).unwrap_or_default();
        Self(own + CHARGED.get())
    }

    /// The time from now until this reading, or 0 if that has passed.
    pub fn left(self) -> Duration {
        self.0.saturating_sub(Self::now().0)
    }

    /// The time since this reading.
    pub fn elapsed(self) -> Duration {
        Self::now().0.saturating_sub(self.0)
    }

    /// Whether the clock has reached this reading.
    pub fn has_passed(self) -> bool {
        Self::now() >= self
    }

    /// Moves this thread's clock on by `time`, which others have used on its behalf.
    pub fn charge(time: Duration) {
        CHARGED.set(CHARGED.get() + time);
    }
}

impl Add<Duration> for CpuInstant {
    type Output = Self;

    fn add(self, time: Duration) -> Self {
        Self(self.0.saturating_add(time))
    }
}

impl Sub<Duration> for CpuInstant {
    type Output = Self;

    fn sub(self, time: Duration) -> Self {
        Self(self.0.saturating_sub(time))
    }
}

/// Charges what a child process uses to the thread that waits for it.
pub(crate) struct ChildMeter {
    stat: String,
    started: Instant,
    charged: Duration,
}

impl ChildMeter {
    pub fn new(child: u32) -> Self {
        let stat = format!("/proc/{child}/stat");
        Self { stat, started: Instant::now(), charged: Duration::ZERO }
    }

    /// The time that has passed since the child began.
    pub fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    /// Call this before the child is reaped. Where there is no `/proc`, all the time that passes counts.
    pub fn update(&mut self) {
        let passed = self.elapsed();
        let used = self.used().map_or(passed, |used| used.max(passed / STUCK_SHARE));
        CpuInstant::charge(used.saturating_sub(self.charged));
        self.charged = self.charged.max(used);
    }

    fn used(&self) -> Option<Duration> {
        let stat = std::fs::read_to_string(&self.stat).ok()?;
        // After the program's name come field 3 and on. Fields 14 to 17 are its ticks and its children's.
        let fields = stat.rsplit_once(") ")?.1.split(' ').skip(11).take(4);
        let ticks: u64 = fields.map(|field| field.parse::<u64>().ok()).sum::<Option<_>>()?;
        Some(Duration::from_millis(1000 * ticks / rustix::param::clock_ticks_per_second()))
    }
}

#[cfg(test)]
mod tests {
    use std::process::Command;

    use super::*;
    use crate::tool;

    #[test]
    fn a_limit_ends_a_program_that_works_and_spares_one_that_waits() {
        let within_limit = |script| {
            let until = CpuInstant::now() + Duration::from_millis(200);
            tool::run_until(Command::new("sh").args(["-c", script]), until).unwrap().is_some()
        };
        assert_eq!(["sleep 0.6", "while :; do :; done"].map(within_limit), [true, false]);
    }
}
