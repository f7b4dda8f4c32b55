//! Turns a simulator's four-state pins into the two-state steps of a model.

use crate::chip::Spec;
use crate::error::{Error, Result};
use crate::signal::{Input, Levels, Role};

/// Every input as a simulator has it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sample {
    pub levels: Levels,
    /// The bits that are x or z, laid out as `levels`.
    pub unknown: u64,
}

impl Sample {
    /// Changes one pin. After an error nothing has changed.
    pub fn set(&mut self, pin: &Input, value: u64, unknown: u64) -> Result<()> {
        *self = Self {
            levels: pin.set(self.levels, value)?,
            unknown: pin.set(Levels(self.unknown), unknown)?.0,
        };
        Ok(())
    }
}

/// The name of the real pin behind an input port: a start pin's has no `_i`.
pub fn pin_name(input: &Input) -> &'static str {
    input.name.strip_suffix("_i").unwrap_or(input.name)
}

/// Finds an input by the name of its port or of its pin.
pub fn find_pin(spec: &Spec, name: &str) -> Result<&'static Input> {
    let by_pin = spec.inputs.iter().find(|input| pin_name(input).eq_ignore_ascii_case(name));
    by_pin.map_or_else(|| spec.input(name), Ok)
}

/// Refuses an index past the end of `count` things.
pub fn check_index(what: &str, index: usize, count: usize) -> Result<usize> {
    if index < count {
        return Ok(index);
    }
    Err(Error::Invalid(format!("there is no {what} {index}; choose from 0 to {}", count - 1)))
}

/// What a model must do for one sample, in this order.
#[derive(Clone, Copy, Debug)]
pub struct Step {
    pub join: Option<Levels>,
    pub levels: Levels,
    pub unknown_data: u64,
}

/// Remembers the last known level of each pin, and whether start-up is over.
#[derive(Clone, Debug)]
pub struct Wires {
    spec: &'static Spec,
    data: &'static Input,
    /// The clock and load pins, whose first known level is no edge.
    pub pulses: u64,
    /// The level of a start input that starts nothing.
    idle_start: bool,
    /// The last sample, with each unknown bit at the level that the model was given.
    last: Option<Sample>,
    running: bool,
    reported: u64,
}

impl Wires {
    pub fn new(spec: &'static Spec) -> Self {
        let mask =
            |wanted: fn(Role) -> bool| spec.inputs.iter().filter(move |input| wanted(input.role));
        Self {
            spec,
            data: mask(|role| role == Role::Data).next().expect("a chip has a data bus"),
            pulses: mask(|role| matches!(role, Role::Clock(_) | Role::Load(_)))
                .map(Input::mask)
                .sum(),
            idle_start: spec.model().carry(),
            last: None,
            running: false,
            reported: 0,
        }
    }

    /// An unknown pin keeps its last level, except that an unknown start input starts nothing.
    pub fn resolve(&self, sample: Sample) -> Step {
        let before = self.last.map_or_else(|| self.spec.rest(), |last| last.levels);
        let held = sample.levels.with(sample.unknown, before.0);
        let levels = held.with_all(sample.unknown & self.spec.chain.input(held), self.idle_start);
        let join = match self.last {
            None => Some(levels),
            Some(last) => {
                let appeared = last.unknown & !sample.unknown & self.pulses;
                (!self.running && appeared != 0).then(|| before.with(appeared, levels.0))
            }
        };
        Step { join, levels, unknown_data: self.data.get(Levels(sample.unknown)) }
    }

    /// Records a step that was taken, and returns the control pins to report as unknown.
    ///
    /// Start-up ends once every control pin is known, or once the chip is put to work, so that a
    /// pin that is never driven is reported too.
    pub fn record(&mut self, sample: Sample, step: Step, showed_line: bool) -> u64 {
        let chain = self.spec.chain;
        let carry_pin = (chain.forward_input | chain.reverse_input) & !chain.input(step.levels);
        let unknown = sample.unknown & !self.data.mask() & !carry_pin;
        self.running = self.running || unknown == 0 || showed_line || self.takes_start(step);
        self.last = Some(Sample { levels: step.levels, unknown: sample.unknown });
        if self.running { unknown & !std::mem::replace(&mut self.reported, unknown) } else { 0 }
    }

    fn takes_start(&self, step: Step) -> bool {
        step.join.or(self.last.map(|last| last.levels)).is_some_and(|before| {
            self.spec.active_edges().between(before, step.levels) & self.spec.clock().mask() != 0
                && before.any(self.spec.chain.input(before)) != self.idle_start
        })
    }
}
