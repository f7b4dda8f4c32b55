//! A checker as the other languages hold it: with reference voltages, and running totals.

use lcdcosim_core::checker::{Breach, Checker, Judgement};
use lcdcosim_core::chip::{Chip, Gamma, Severity, Spec, Voltage};
use lcdcosim_core::error::{Error, Result};
use lcdcosim_core::signal::Value;

#[derive(Debug)]
pub struct Rig {
    pub checker: Checker,
    pub gamma: Gamma,
    /// From the last call of `finish`.
    pub judgement: Option<Judgement>,
}

impl Rig {
    pub fn new(spec: &'static Spec, chips: usize) -> Result<Self> {
        Ok(Self {
            checker: Checker::new(spec, chips)?,
            gamma: Gamma::new(spec, &[])?,
            judgement: None,
        })
    }

    /// Returns what only the end of a run can tell.
    pub fn finish(&mut self) -> Vec<Breach> {
        self.judgement.insert(self.checker.finish()).at_end().collect()
    }

    /// How many breaches of `severity` the steps and the last `finish` have returned.
    pub fn total(&self, severity: Severity) -> u64 {
        let is_counted = |first: &[Breach]| first[0].severity == severity;
        let steps =
            self.checker.broken().iter().filter(|rule| !rule.at_end && is_counted(&rule.first));
        let end = self.judgement.iter().flat_map(|judgement| &judgement.broken);
        let end = end.filter(|rule| rule.at_end && is_counted(&rule.first));
        steps.map(|rule| rule.count).sum::<u64>() + end.count() as u64
    }

    /// An output port of one chip, counted from the left.
    pub fn output(&self, chip: usize, port: &str) -> Result<Value> {
        let chips = self.checker.cascade().chips();
        chips[check_index("chip", chip, chips.len())?].output(port)
    }

    /// The voltage of every channel in use, from the left of the panel.
    pub fn voltages(&self) -> impl Iterator<Item = Voltage> + '_ {
        self.checker.cascade().chips().iter().flat_map(move |chip| {
            let chip: &dyn Chip = chip.as_ref();
            let used = (0..chip.spec().channels).filter(|&channel| chip.uses_channel(channel));
            used.map(move |channel| chip.voltage(channel, &self.gamma))
        })
    }
}

/// Refuses an index past the end of `count` things.
pub fn check_index(what: &str, index: usize, count: usize) -> Result<usize> {
    if index < count {
        return Ok(index);
    }
    Err(Error::Invalid(format!("there is no {what} {index}; choose from 0 to {}", count - 1)))
}
