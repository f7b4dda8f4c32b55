//! A checker as the other languages hold it: with reference voltages, and running totals.

use lcdcosim_core::checker::{Breach, Checker, Judgement};
use lcdcosim_core::chip::{Gamma, Severity, Spec, Voltage};
use lcdcosim_core::error::{Error, Result};
use lcdcosim_core::panel::channels_in_use;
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

    /// Judges the run so far, and returns the breaches that only its end reports.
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
        let channels = channels_in_use(self.checker.cascade());
        channels.map(|(chip, channel)| chip.voltage(channel, &self.gamma))
    }
}

/// Refuses an index past the end of `count` things.
pub fn check_index(what: &str, index: usize, count: usize) -> Result<usize> {
    match count.checked_sub(1) {
        _ if index < count => Ok(index),
        Some(last) => Err(format!("there is no {what} {index}; choose from 0 to {last}")),
        None => Err(format!("there is no {what} {index}, since the chip's description has none")),
    }
    .map_err(Error::Invalid)
}

/// What a verdict must say of a chip that is no longer the bundled one that it came from.
#[cfg(feature = "capi")]
pub fn differences(spec: &Spec) -> Option<String> {
    let (base, keys) = (spec.description()?.based_on?, spec.differences());
    (!keys.is_empty()).then(|| format!("differs from {base}: {}", keys.join("; ")))
}
