//! What can be wrong with a design.

use std::fmt;

use serde::{Deserialize, Serialize};

use lcdcosim_core::chip::{Chip, Spec};
use lcdcosim_core::signal::Value;

/// What stands for the port of a mismatch in the channels' voltages.
pub(super) const VOLTS: &str = "volts";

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

impl Fault {
    /// `mismatch`, `stop`, `crash` or `timeout`.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Mismatch(_) => "mismatch",
            Self::Stopped(_) => "stop",
            Self::Crashed(_) => "crash",
            Self::TimedOut(_) => "timeout",
        }
    }
}

/// The first lane in which the RTL differs from the model.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "StoredMismatch", into = "StoredMismatch")]
#[non_exhaustive]
pub struct Mismatch {
    /// The position of the chip in its row, from 0.
    pub chip: usize,
    /// The port, or `volts` for a voltage, whose two values only `Display` gives.
    pub port: String,
    /// The lane of the port, from 0.
    pub lane: usize,
    /// The lane by its datasheet name, such as `Y217`. A single pin has none.
    pub channel: Option<String>,
    /// The model's value, or its low 8 bits if the lane has more.
    pub expected: u8,
    /// The RTL's value, or its low 8 bits.
    pub actual: u8,
    /// The model's whole value.
    pub wide_expected: u16,
    /// The RTL's whole value.
    pub wide_actual: u16,
    /// How many lanes of the port differ.
    pub lanes: usize,
    /// The later ports that differ at the same step.
    pub other_ports: Vec<String>,
    #[doc(hidden)]
    pub reading: Option<Box<Reading>>,
}

/// A [`Mismatch`] in JSON, which has each value once and whole.
#[derive(Serialize, Deserialize)]
struct StoredMismatch {
    chip: usize,
    port: String,
    lane: usize,
    channel: Option<String>,
    expected: u16,
    actual: u16,
    lanes: usize,
    other_ports: Vec<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    reading: Option<Box<Reading>>,
}

impl From<StoredMismatch> for Mismatch {
    fn from(stored: StoredMismatch) -> Self {
        let StoredMismatch { chip, port, lane, channel, lanes, other_ports, reading, .. } = stored;
        let (wide_expected, wide_actual) = (stored.expected, stored.actual);
        let (expected, actual) = (wide_expected as u8, wide_actual as u8);
        Self {
            chip,
            port,
            lane,
            channel,
            expected,
            actual,
            wide_expected,
            wide_actual,
            lanes,
            other_ports,
            reading,
        }
    }
}

impl From<Mismatch> for StoredMismatch {
    fn from(mismatch: Mismatch) -> Self {
        let Mismatch { chip, port, lane, channel, lanes, other_ports, reading, .. } = mismatch;
        let (expected, actual) = (mismatch.wide_expected, mismatch.wide_actual);
        Self { chip, port, lane, channel, expected, actual, lanes, other_ports, reading }
    }
}

/// Values that are no plain codes. They are text, since a design's voltage may not be a number.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Reading {
    /// The design's lane in binary, with x or z in it, or VHDL's U, X or Z.
    FourState {
        /// The most significant first.
        digits: String,
    },
    /// A channel's voltage.
    Volts {
        /// The model's, in volts.
        expected: String,
        /// The design's.
        actual: String,
        /// How far they may differ.
        tolerance: String,
        /// The model's code for the channel.
        code: Option<u16>,
        /// What the design's inputs had, as `NAME=VOLTS` words.
        references: String,
    },
}

impl Mismatch {
    /// Compares lane by lane, which is slow, to say where a difference lies.
    pub(super) fn find(
        chip: usize,
        model: &dyn Chip,
        rtl: &dyn Fn(usize) -> Option<Value>,
    ) -> Option<Self> {
        let spec = model.spec();
        let mut found = (0..spec.outputs.len()).filter_map(|index| {
            Self::in_port(chip, spec, index, &model.output_at(index)?, &rtl(index)?)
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
        let differing = expected.known_words().iter().enumerate().map(|(at, known)| {
            ((expected.words()[at] ^ actual.words()[at]) | !actual.known_words()[at]) & known
        });
        let bits =
            differing.enumerate().filter(|&(_, word)| word != 0).flat_map(|(index, word)| {
                (0..64).filter(move |bit| word >> bit & 1 == 1).map(move |bit| 64 * index + bit)
            });
        let mut lanes: Vec<_> = bits.map(|bit| bit / port.lane_bits).collect();
        lanes.dedup();
        let &lane = lanes.first()?;
        let is_high = |bit| actual.bit(lane * port.lane_bits + bit) == Some(true);
        let actual: u16 = (0..port.lane_bits).map(|bit| u16::from(is_high(bit)) << bit).sum();
        let known_bits = (0..port.lane_bits).map(|bit| expected.bit(lane * port.lane_bits + bit));
        let expected = known_bits
            .zip(0..)
            .map(|(level, bit)| level.map_or(actual >> bit & 1, u16::from) << bit)
            .sum();
        let channel = spec.lane_name(port, lane);
        Some(Self::from(StoredMismatch {
            chip,
            port: port.name.into(),
            lane,
            channel,
            expected,
            actual,
            lanes: lanes.len(),
            other_ports: vec![],
            reading: None,
        }))
    }
}

impl fmt::Display for Mismatch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { port, wide_expected: expected, wide_actual: actual, .. } = self;
        write!(f, "{port} differs")?;
        self.channel.iter().try_for_each(|channel| write!(f, " at {channel}"))?;
        match (self.reading.as_deref(), &self.channel) {
            (Some(Reading::Volts { expected, actual, tolerance, code, .. }), _) => {
                write!(f, ": expected {expected} V within {tolerance} V")?;
                code.iter().try_for_each(|code| write!(f, " for code {code:#04x}"))?;
                write!(f, ", actual {actual} V")?;
            }
            (Some(Reading::FourState { digits }), _) => {
                write!(f, ": expected {expected:0width$b}, actual {digits}", width = digits.len())?;
            }
            (None, Some(_)) => write!(f, ": expected {expected:#04x}, actual {actual:#04x}")?,
            (None, None) => write!(f, ": expected {expected}, actual {actual}")?,
        }
        if self.lanes > 1 {
            write!(f, " (and at {} more)", self.lanes - 1)?;
        }
        if !self.other_ports.is_empty() {
            write!(f, "; so does {}", self.other_ports.join(", "))?;
        }
        if let Some(Reading::Volts { references, .. }) = self.reading.as_deref()
            && !references.is_empty()
        {
            write!(f, ", with {references}")?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use lcdcosim_core::chip::find_bundled;

    #[test]
    fn a_mismatch_in_the_top_bits_of_a_wide_code_shows_and_stores_the_whole_code() {
        let chip = find_bundled("jbt6l77").unwrap().with(&["outputs=6", "bits=10"]).unwrap();
        let index = chip.output_index("dac_code").unwrap();
        let value = |code: u64| Value::new(&chip.outputs[index], &[code << 10], None);
        let found = Mismatch::in_port(0, chip, index, &value(0x3a5), &value(0x1a5)).unwrap();
        assert_eq!(found.to_string(), "dac_code differs at SB1: expected 0x3a5, actual 0x1a5");
        let stored = StoredMismatch::from(found.clone());
        assert_eq!([stored.expected, stored.actual], [0x3a5, 0x1a5]);
        assert_eq!(Mismatch::from(stored), found);
    }
}
