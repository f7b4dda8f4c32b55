//! Compares a design's `real` outputs with the model's voltages.

use super::engine::Engine;
use super::fault::{Reading, VOLTS};
use super::references::References;
use super::snapshot::Snapshot;
use super::{Fault, Mismatch};
use lcdcosim_core::chip::{Chip, Gamma, Voltage};
use lcdcosim_core::signal::Levels;
use lcdcosim_sim::Hookup;

/// Judges the voltages of a row under one case's references.
pub(super) struct Voltmeter {
    pub references: References,
    names: Vec<String>,
    tolerance: f64,
    /// For each chip, the model's pins and the design's voltages when they last agreed.
    agreed: Vec<(Snapshot, Vec<u8>)>,
}

impl Voltmeter {
    pub fn new(references: References, hookup: &Hookup, chips: usize) -> Self {
        let outputs = references.gamma.chip().outputs;
        let unseen = |_| (Snapshot::new(outputs, |port| !port.optional), Vec::new());
        let (names, tolerance) = (hookup.references.clone(), hookup.tolerance);
        Self { references, names, tolerance, agreed: (0..chips).map(unseen).collect() }
    }

    /// Runs `steps`, and compares the voltages after each.
    pub fn run(&mut self, engine: &mut dyn Engine, steps: &[Levels]) -> Result<(), Fault> {
        for &levels in steps {
            engine.run(&[levels])?;
            for position in (0..self.agreed.len()).filter(|_| engine.progress().tally.steps > 0) {
                let (pins, agreed) = &mut self.agreed[position];
                engine.snapshot(position, pins);
                let actual = engine.rtl_volts(position);
                if pins.changed.is_empty() && agreed == actual {
                    continue;
                }
                pins.changed.clear();
                actual.clone_into(agreed);
                let model = engine.model(position).expect("the row has this chip");
                if let Some(mismatch) = self.find(position, model, &volts_in(actual)) {
                    self.agreed[position].1.clear();
                    return Err(Fault::Mismatch(mismatch));
                }
            }
        }
        Ok(())
    }

    /// The first channel of the chip at `position` that is out of tolerance.
    pub fn find(&self, position: usize, model: &dyn Chip, actual: &[f64]) -> Option<Mismatch> {
        let pairs = expected_volts(&self.references.gamma, model).zip(actual).enumerate();
        let mut wrong = pairs.filter_map(|(channel, (expected, &actual))| {
            let is_near = (expected? - actual).abs() <= self.tolerance;
            (!is_near).then_some((channel, expected?, actual))
        });
        let (lane, expected, actual) = wrong.next()?;
        let driven = self.names.iter().zip(&self.references.driven);
        let driven: Vec<_> =
            driven.map(|(name, volts)| format!("{name}={}", rounded(*volts))).collect();
        Some(Mismatch {
            chip: position,
            port: VOLTS.into(),
            lane,
            channel: Some(model.spec().channel_name(lane)),
            expected: 0,
            actual: 0,
            wide_expected: 0,
            wide_actual: 0,
            lanes: 1 + wrong.count(),
            other_ports: Vec::new(),
            reading: Some(Box::new(Reading::Volts {
                expected: rounded(expected),
                actual: rounded(actual),
                tolerance: self.tolerance.to_string(),
                code: model.wide_code(lane),
                references: driven.join(" "),
            })),
        })
    }
}

/// The voltage of each channel that the model drives and knows.
pub(super) fn expected_volts(gamma: &Gamma, model: &dyn Chip) -> impl Iterator<Item = Option<f64>> {
    (0..model.spec().channels).map(|channel| match gamma.voltage(model.drive(channel)) {
        Voltage::Volts(volts) => Some(volts),
        Voltage::HighZ | Voltage::Unknown => None,
    })
}

fn rounded(volts: f64) -> String {
    ((volts * 1e6).round() / 1e6).to_string()
}

/// The doubles in a design's storage.
pub(super) fn volts_in(bytes: &[u8]) -> Vec<f64> {
    bytes.chunks_exact(size_of::<f64>()).map(bytemuck::pod_read_unaligned).collect()
}
