//! Which pins ever moved, to explain a waveform in which no line was loaded.

use super::pins::pin_names;
use super::probe::Sample;
use super::roles::Roles;
use crate::chip::Spec;
use crate::signal::Role;

#[derive(Default)]
pub(super) struct Activity {
    was_high: u64,
    was_low: u64,
}

impl Activity {
    #[inline]
    pub fn record(&mut self, sample: Sample) {
        self.was_high |= sample.high;
        self.was_low |= !sample.high & !sample.unknown;
    }

    /// The bits that were ever high or low.
    pub fn known(&self) -> u64 {
        self.was_high | self.was_low
    }

    /// Why nothing was shown. `start` is the start input, and `lines_came` whether whole lines
    /// reached a chip that then waited for a frame.
    pub fn explain(&self, spec: &Spec, roles: &Roles, start: u64, lines_came: bool) -> String {
        let moved = self.was_high & self.was_low;
        let pulses = roles.clock | roles.load | if roles.chain_idle { 0 } else { start };
        let data = if self.known() & roles.data == 0 { roles.data } else { 0 };
        let undriven = (pulses | start | spec.chain.direction | data) & !self.known();
        let stuck_high = if roles.chain_idle { start & !self.was_low } else { 0 };
        let facts = [
            (roles.power & !self.was_high, "never went high"),
            (undriven, "never moved from x or z"),
            ((pulses & !moved | stuck_high) & !undriven, "never moved"),
        ];
        let mut facts: Vec<_> = (facts.iter().filter(|(pins, _)| *pins != 0))
            .map(|(pins, fact)| format!("{} {fact}", pin_names(spec, *pins)))
            .collect();
        let other_start = roles.chain & !start;
        if start & !moved != 0 && other_start & moved != 0 && !facts.is_empty() {
            let [other, strap] =
                [other_start, spec.chain.direction].map(|pin| pin_names(spec, pin));
            facts.push(format!("{other} did move, but {strap} makes it an output"));
        }
        if !facts.is_empty() {
            return facts.join("; ");
        }
        if lines_came {
            let still = pin_names(spec, spec.mask(Role::Control) & !moved);
            return format!("no line pulse started a frame; these never moved: {still}");
        }
        format!("{} all moved, but no load came after a line of data", pin_names(spec, pulses))
    }
}
