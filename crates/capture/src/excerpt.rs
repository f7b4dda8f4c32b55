//! The steps around the first error.

use std::collections::VecDeque;

use lcdcosim_core::checker::{PinStates, all_pins};
use lcdcosim_core::chip::{Spec, Time};

/// Steps kept before the one at fault, and after it. A clock is two or three.
const BEFORE: usize = 8;
const AFTER: usize = 4;

/// One step, for a report.
pub struct ExcerptStep {
    pub time: Time,
    /// As `PIN=VALUE` words. The first step has every pin that is connected.
    pub changes: String,
    pub is_at_fault: bool,
}

#[derive(Default)]
pub(super) struct Excerpt {
    steps: VecDeque<(Time, PinStates)>,
    /// The index of the step at fault.
    fault: Option<usize>,
}

impl Excerpt {
    #[inline]
    pub fn record(&mut self, time: Time, pins: PinStates) {
        match self.fault {
            None if self.steps.len() > BEFORE => drop(self.steps.pop_front()),
            Some(fault) if self.steps.len() > fault + AFTER => return,
            _ => {}
        }
        self.steps.push_back((time, pins));
    }

    pub fn has_fault(&self) -> bool {
        self.fault.is_some()
    }

    /// The last step broke the first error-level rule.
    pub fn mark(&mut self) {
        self.fault = self.steps.len().checked_sub(1);
    }

    pub fn steps(&self, spec: &Spec, connected: u64) -> Vec<ExcerptStep> {
        let Some(fault) = self.fault else { return Vec::new() };
        let describe = |(index, &(time, pins)): (usize, &(Time, PinStates))| {
            let changed = index.checked_sub(1).map_or(u64::MAX, |before| {
                let before = self.steps[before].1;
                (before.levels.0 ^ pins.levels.0) | (before.unknown ^ pins.unknown)
            });
            let changes = all_pins(spec).filter(|pin| pin.mask() & changed & connected != 0);
            let changes = changes.map(|pin| match pin.get(pins.levels) {
                _ if pins.unknown & connected & pin.mask() != 0 => format!("{}=x", pin.name),
                value if pin.width > 1 => format!("{}={value:#x}", pin.name),
                value => format!("{}={value}", pin.name),
            });
            ExcerptStep {
                time,
                changes: Vec::from_iter(changes).join(" "),
                is_at_fault: index == fault,
            }
        };
        self.steps.iter().enumerate().map(describe).collect()
    }
}
