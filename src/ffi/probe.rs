//! A panel as every other language sees it: four-state pins in, findings and voltages out.

use super::wires::{Sample, Step, Wires, check_index, pin_name};
use crate::chip::{Chip, Gamma, Measure, Rule, Severity, Spec, Time, Violation, Voltage};
use crate::error::{Error, Result};
use crate::panel::Panel;
use crate::signal::Value;

pub const UNKNOWN_LEVEL: Rule =
    Rule::error("unknown-level", "every control pin high or low after start-up");

/// A broken rule, with its message.
#[derive(Clone, Debug)]
pub struct Finding {
    pub violation: Violation,
    pub message: String,
}

#[derive(Debug)]
pub struct Probe {
    pub panel: Panel,
    pub gamma: Gamma,
    pub wires: Wires,
    /// What the last step found.
    pub findings: Vec<Finding>,
    pub errors: u64,
    pub warnings: u64,
    pub steps: u64,
    time: Time,
}

impl Probe {
    pub fn new(spec: &'static Spec, chips: usize) -> Result<Self> {
        Ok(Self {
            panel: Panel::new(spec, chips)?,
            gamma: Gamma::new(spec, &[])?,
            wires: Wires::new(spec),
            findings: Vec::new(),
            errors: 0,
            warnings: 0,
            steps: 0,
            time: Time(0),
        })
    }

    pub fn spec(&self) -> &'static Spec {
        self.panel.cascade().spec()
    }

    /// Every pin at rest.
    pub fn rest(&self) -> Sample {
        Sample { levels: self.spec().rest(), unknown: 0 }
    }

    /// Takes one step, and returns it. After an error nothing has changed.
    pub fn step(&mut self, sample: Sample, time: Option<Time>) -> Result<Step> {
        if let Some(time) = time {
            check_order(self.time, time)?;
            self.time = time;
        }
        let (step, lines) = (self.wires.resolve(sample), self.panel.lines());
        self.steps += 1;
        self.findings.clear();
        if let Some(levels) = step.join {
            self.panel.join(levels);
        }
        for &violation in self.panel.apply(step.levels, time) {
            self.findings.push(Finding { violation, message: violation.to_string() });
        }
        self.panel.set_unknown_data(step.unknown_data);
        let unknown = self.wires.record(sample, step, self.panel.lines() != lines);
        if unknown != 0 {
            self.report_unknown(unknown, time);
        }
        for finding in &self.findings {
            match finding.violation.rule.severity {
                Severity::Error => self.errors += 1,
                Severity::Warning => self.warnings += 1,
            }
        }
        Ok(step)
    }

    fn report_unknown(&mut self, pins: u64, time: Option<Time>) {
        for input in self.spec().inputs.iter().filter(|input| input.mask() & pins != 0) {
            let seen = Measure::Event("x or z");
            let violation = Violation { rule: &UNKNOWN_LEVEL, step: self.steps, time, seen };
            let named = format!("{seen} on {}", pin_name(input));
            let message = violation.to_string().replacen(&seen.to_string(), &named, 1);
            self.findings.push(Finding { violation, message });
        }
    }

    /// An output port of one chip, counted from the left.
    pub fn output(&self, chip: usize, port: &str) -> Result<Value> {
        let chips = self.panel.cascade().chips();
        chips[check_index("chip", chip, chips.len())?].output(port)
    }

    /// The voltage of every channel in use, from the left of the panel.
    pub fn voltages(&self) -> impl Iterator<Item = Voltage> + '_ {
        self.panel.cascade().chips().iter().flat_map(move |chip| {
            let chip: &dyn Chip = chip.as_ref();
            let used = (0..chip.spec().channels).filter(|&channel| chip.uses_channel(channel));
            used.map(move |channel| chip.voltage(channel, &self.gamma))
        })
    }
}

/// Refuses a time before the last one.
pub fn check_order(last: Time, next: Time) -> Result<()> {
    if next >= last {
        return Ok(());
    }
    Err(Error::Invalid(format!(
        "time runs backwards, from {last} to {next}; give each step the time since the start"
    )))
}
