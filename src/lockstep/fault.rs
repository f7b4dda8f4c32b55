use std::fmt;

use serde::{Deserialize, Serialize};

use crate::chip::{Chip, Spec};
use crate::signal::Value;
use crate::sim::Instance;

/// What is wrong with a design, at the step where it showed.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Fault {
    /// An output differs from the model's.
    #[error("{0}")]
    Mismatch(Mismatch),
    /// The design ended the simulation. This holds why, and what it last printed.
    #[error("the design stopped: {0}")]
    Stopped(String),
    /// The simulation crashed. Only a run in a worker process can report this.
    #[error("the simulation crashed: {0}")]
    Crashed(String),
    /// The simulation hung. Only a run in a worker process can report this.
    #[error("timeout: the simulation made no progress for {0}, as in a loop that never ends")]
    TimedOut(String),
}

/// The first lane in which the RTL differs from the model.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Mismatch {
    /// The position of the chip in its row, from 0.
    pub chip: usize,
    /// The port.
    pub port: String,
    /// The lane of the port, from 0.
    pub lane: usize,
    /// The lane by its datasheet name, such as `Y217`. A single pin has none.
    pub channel: Option<String>,
    /// The model's value.
    pub expected: u8,
    /// The RTL's value.
    pub actual: u8,
    /// How many lanes of the port differ.
    pub lanes: usize,
    /// The later ports that differ at the same step.
    pub other_ports: Vec<String>,
}

impl Mismatch {
    /// Compares lane by lane, which is slow, to say where a difference lies.
    pub(super) fn find(chip: usize, model: &dyn Chip, rtl: &Instance) -> Option<Self> {
        let spec = model.spec();
        let mut found = spec.outputs.iter().enumerate().filter_map(|(index, port)| {
            Self::in_port(chip, spec, index, &model.output_at(index)?, &rtl.value(index, port)?)
        });
        let first = found.next()?;
        Some(Self { other_ports: found.map(|other| other.port).collect(), ..first })
    }

    fn in_port(
        chip: usize,
        spec: &Spec,
        index: usize,
        expected: &Value,
        actual: &Value,
    ) -> Option<Self> {
        let port = &spec.outputs[index];
        let words = expected.words().iter().zip(actual.words()).zip(expected.known_words());
        let differing = words.map(|((expected, actual), known)| (expected ^ actual) & known);
        let bits =
            differing.enumerate().filter(|&(_, word)| word != 0).flat_map(|(index, word)| {
                (0..64).filter(move |bit| word >> bit & 1 == 1).map(move |bit| 64 * index + bit)
            });
        let mut lanes: Vec<_> = bits.map(|bit| bit / port.lane_bits).collect();
        lanes.dedup();
        let &lane = lanes.first()?;
        let actual = actual.lane(lane)?;
        let known_bits = (0..port.lane_bits).map(|bit| expected.bit(lane * port.lane_bits + bit));
        let expected = known_bits
            .zip(0..)
            .map(|(level, bit)| level.map_or(actual >> bit & 1, u8::from) << bit)
            .sum();
        let channel = spec.lane_name(port, lane);
        Some(Self {
            chip,
            port: port.name.into(),
            lane,
            channel,
            expected,
            actual,
            lanes: lanes.len(),
            other_ports: vec![],
        })
    }
}

impl fmt::Display for Mismatch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { port, expected, actual, .. } = self;
        match &self.channel {
            Some(channel) => write!(
                f,
                "{port} differs at {channel}: expected {expected:#04x}, actual {actual:#04x}"
            )?,
            None => write!(f, "{port} differs: expected {expected}, actual {actual}")?,
        }
        if self.lanes > 1 {
            write!(f, " (and at {} more)", self.lanes - 1)?;
        }
        if !self.other_ports.is_empty() {
            write!(f, "; so does {}", self.other_ports.join(", "))?;
        }
        Ok(())
    }
}
