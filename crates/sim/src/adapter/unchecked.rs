//! The pins of a design that its binding leaves out of every check.

use serde::{Deserialize, Serialize};

use super::binding::Binding;
use super::signals::Access;

/// What no run of a design looks at, because of how it is joined to its chip.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Unchecked {
    /// The chip's outputs that are read inside the design, and not at its pins.
    pub replaced: Vec<Replaced>,
    /// The design's inputs that are held at one level, each as `NAME = LEVEL`.
    pub tied: Vec<String>,
    /// The design's outputs and inouts that nothing reads.
    pub unread: Vec<String>,
}

/// An output of the chip, and the inner signal that the map reads in its place.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Replaced {
    /// The chip's port.
    pub pin: String,
    /// As the map names it.
    pub signal: String,
}

impl Unchecked {
    /// Whether nothing is left out.
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    /// What every verdict must say of the replaced pins, if there are any.
    pub fn sentence(&self) -> Option<String> {
        let pin = |Replaced { pin, signal }: &Replaced| format!("{pin} (read at {signal})");
        let pins: Vec<_> = self.replaced.iter().map(pin).collect();
        (!pins.is_empty()).then(|| {
            format!(
                "pins not checked, since the map reads inner signals in their place: {}",
                pins.join(", ")
            )
        })
    }

    /// That sentence on an indented line of its own after what came before, or nothing.
    pub fn line(&self) -> String {
        self.sentence().map_or(String::new(), |sentence| format!("\n  {sentence}"))
    }
}

impl Binding {
    /// What this binding leaves out.
    pub fn unchecked(&self) -> Unchecked {
        // An optional port is a register of the chip, and so has no pin to be replaced.
        let pins = self.chip.outputs.iter().zip(&self.outputs).filter(|(port, _)| !port.optional);
        let pins = pins.map(|(port, bits)| {
            (port.name, Vec::from_iter(bits.iter().filter_map(|bit| bit.as_ref()?.wire())))
        });
        let replaced = pins.chain([("volts", self.volts.clone())]).filter_map(|(pin, wires)| {
            let mut signals = wires.iter().map(|wire| &self.signals[wire.signal]);
            let inner = signals.find(|signal| matches!(signal.access, Access::Inside(_)))?;
            let signal = self.sources.get(pin).unwrap_or(&inner.name).clone();
            Some(Replaced { pin: pin.into(), signal })
        });
        Unchecked { replaced: replaced.collect(), tied: self.ties(), unread: self.unread.clone() }
    }
}
