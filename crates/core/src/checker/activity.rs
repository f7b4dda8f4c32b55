//! Which pins ever moved, to name the first missing link of a run in which no line arrived.

use super::pins::{PinStates, Roles, pin_names};
use super::startup::Transition;
use crate::chip::Spec;

#[derive(Clone, Debug, Default)]
pub(super) struct Activity {
    was_high: u64,
    was_low: u64,
    /// The pins that a clock edge has seen high, and low.
    sampled_high: u64,
    sampled_low: u64,
    /// The pins that have risen, and fallen, in the step of a clock edge.
    rose_with_clock: u64,
    fell_with_clock: u64,
}

impl Activity {
    #[inline]
    pub fn record(&mut self, pins: PinStates, transition: &Transition) {
        self.was_high |= pins.levels.0 & !pins.unknown;
        self.was_low |= !pins.levels.0 & !pins.unknown;
        if transition.clocked {
            self.sampled_high |= transition.before.0;
            self.sampled_low |= !transition.before.0;
            self.rose_with_clock |= transition.after.0 & !transition.before.0;
            self.fell_with_clock |= transition.before.0 & !transition.after.0;
        }
    }

    /// The bits that were ever high or low.
    pub fn known(&self) -> u64 {
        self.was_high | self.was_low
    }

    /// The bits that have been both high and low.
    pub fn moved(&self) -> u64 {
        self.was_high & self.was_low
    }

    /// Why no line arrived. `start` is the start input, and `loads` counts updates of the outputs.
    pub fn missing_link(&self, spec: &Spec, roles: &Roles, start: u64, loads: u64) -> String {
        if let Some(still) = self.still_pins(spec, roles, start) {
            return still;
        }
        let [clock, load, start_name] =
            [roles.clock, roles.load, start].map(|pin| pin_names(spec, pin));
        let sampled = |high| if high { self.sampled_high } else { self.sampled_low };
        let unsampled = |pin: u64, name: &str, high: bool| {
            let (level, with_clock) =
                if high { ("high", self.rose_with_clock) } else { ("low", self.fell_with_clock) };
            let verb =
                if high && roles.edges.rising & roles.clock != 0 { "rise" } else { "change" };
            let why = if with_clock & pin != 0 {
                format!("it and {clock} {verb} together, and an edge sees the level from before it")
            } else {
                format!("its pulses fall between the edges of {clock}")
            };
            format!("no clock edge saw {name} {level}, because {why}")
        };
        let samples_load = spec.details().panel_side.clock_samples_load;
        let never_started = start & !sampled(!roles.chain_idle) != 0;
        if never_started && roles.chain_is_enable {
            format!("no clock edge saw {start_name} low")
        } else if never_started {
            unsampled(start, &format!("the start ({start_name})"), !roles.chain_idle)
        } else if samples_load && self.sampled_high & roles.load == 0 {
            unsampled(roles.load, &load, true)
        } else if loads == 0 {
            format!("{load} moved, but made no whole pulse")
        } else if roles.chain_is_enable || start == 0 {
            format!("no pulse of {load} came after a whole line of data")
        } else {
            format!(
                "{clock}, {load} and {start_name} all moved, but no load came after a line of data"
            )
        }
    }

    fn still_pins(&self, spec: &Spec, roles: &Roles, start: u64) -> Option<String> {
        let moved = self.moved();
        let pulses = roles.clock | roles.load | if roles.chain_is_enable { 0 } else { start };
        let data = if self.known() & roles.data == 0 { roles.data } else { 0 };
        let undriven = (pulses | start | spec.chain.direction | data) & !self.known();
        let stuck_high = if roles.chain_is_enable { start & !self.was_low } else { 0 };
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
        (!facts.is_empty()).then(|| facts.join("; "))
    }
}
