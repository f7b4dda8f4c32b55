//! What feeds each input of a design, and what each of the chip's outputs reads.

use std::collections::BTreeMap;

use super::Stepping;
use super::signals::{DesignSignal, Strand, Term};
use crate::anatomy::Bundle;
use crate::{cache, chip_text};
use lcdcosim_core::chip::Spec;
use lcdcosim_core::signal::Input;

/// How a design is joined to a chip.
#[derive(Clone)]
pub struct Binding {
    /// The chip whose port table the design must meet.
    pub chip: &'static Spec,
    /// What the design gets beside the chip's steps.
    pub stepping: Stepping,
    /// The references that the design takes as `real` inputs, in the adapter's order.
    pub references: Vec<&'static str>,
    /// Those that the map ties to a voltage.
    pub fixed_references: Vec<(&'static str, f64)>,
    /// What a user should know: each port that is left undriven or unread.
    pub notes: Vec<String>,
    /// Inputs that are held at 0, and look like clocks.
    pub idle_clocks: Vec<String>,
    /// The right side of the map line, written or implied, for each port of the chip that has one.
    pub sources: BTreeMap<String, String>,
    /// The design's top module.
    pub top: String,
    /// Whether the adapter holds [`LOWERED`](super::LOWERED) in place of the design.
    pub(crate) is_lowered: bool,
    /// The top module's `#(...)`.
    pub(super) parameters: String,
    pub(super) bundles: Vec<Bundle>,
    pub(super) signals: Vec<DesignSignal>,
    pub(super) feeds: BTreeMap<Strand, Feed>,
    /// For each bit of each output of the chip.
    pub(super) outputs: Vec<Vec<Option<Term>>>,
    pub(super) pads: Vec<Pad>,
    /// For each channel, or none.
    pub(super) volts: Vec<Strand>,
    /// The inputs that a line of the map holds at a level.
    pub(super) tied_by_map: Vec<Strand>,
    /// The design's outputs and inouts that are not read, or not whole.
    pub(super) unread: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Feed {
    Level(bool),
    /// A bit of [`Levels`](lcdcosim_core::signal::Levels).
    Pin {
        bit: u32,
        inverted: bool,
    },
    SystemClock,
    Selector(usize),
    /// By its index in [`Binding::references`].
    Reference(usize),
    Volts(f64),
    /// The adapter drives it only while it is the start input.
    Pad,
}

/// An `inout` of the design, for a start pin's `_i`, `_o` and `_oe`.
#[derive(Clone, Copy)]
pub(super) struct Pad {
    pub wire: Strand,
    pub input: &'static Input,
}

/// A start pin without its `_i`.
pub(super) fn pin_stem(input: &Input) -> &'static str {
    input.name.strip_suffix("_i").unwrap_or(input.name)
}

impl Binding {
    /// Whether the adapter has output `index` of the chip.
    pub fn has_output(&self, index: usize) -> bool {
        self.outputs[index].iter().all(Option::is_some) || self.pad_of(index).is_some()
    }

    /// The outputs that the design lacks, and may.
    pub fn not_compared(&self) -> Vec<String> {
        let outputs = self.chip.outputs.iter().enumerate();
        outputs
            .filter(|&(index, _)| !self.has_output(index))
            .map(|(_, port)| port.name.into())
            .collect()
    }

    /// Whether the design gives a voltage for each channel.
    pub fn has_volts(&self) -> bool {
        !self.volts.is_empty()
    }

    /// The start pins that are true inouts.
    pub fn pad_names(&self) -> Vec<String> {
        self.pads.iter().map(|pad| pin_stem(pad.input).into()).collect()
    }

    /// A hash of all that decides the vectors for a case.
    pub fn signature(&self) -> u64 {
        let Self { chip, stepping, references, .. } = self;
        let ports = (
            chip_text::text(chip),
            chip.inputs,
            chip.outputs,
            self.not_compared(),
            self.has_volts(),
        );
        let key = cache::key([format!("{ports:?} {stepping:?} {references:?}")]);
        u64::from_str_radix(&key[..16], 16).expect("a key is hexadecimal")
    }

    /// This binding with a free input in place of each level that the map ties, if it ties any.
    pub(crate) fn untied(&self) -> Option<Self> {
        let mut free = self.clone();
        // Wires that share a bit of the selector are less free, which can only hide a tie's effect.
        let bits = (0..u32::BITS as usize).cycle().map(Feed::Selector);
        free.feeds.extend(self.tied_by_map.iter().copied().zip(bits));
        (!self.tied_by_map.is_empty()).then_some(free)
    }

    /// The pad that stands for output `index`.
    pub(super) fn pad_of(&self, index: usize) -> Option<&Pad> {
        let name = self.chip.outputs[index].name;
        let stem = name.strip_suffix("_o").or(name.strip_suffix("_oe"))?;
        self.pads.iter().find(|pad| pin_stem(pad.input) == stem)
    }

    /// The level of the direction strap that makes the bidirectional `pin` the start input.
    pub(super) fn strap_level_for(&self, pin: &Input) -> bool {
        let chain = self.chip.chain;
        (pin.mask() == chain.forward_input) != chain.is_forward_when_low
    }

    /// Every wire that the adapter reads.
    pub(super) fn wires_read(&self) -> impl Iterator<Item = Strand> {
        let outputs = self.outputs.iter().flatten().filter_map(|bit| bit.as_ref()?.wire());
        outputs.chain(self.volts.iter().copied())
    }

    pub(super) fn is_fed(&self, signal: usize) -> bool {
        let wires = Strand { signal, position: 0 }..Strand { signal: signal + 1, position: 0 };
        self.feeds.range(wires).next().is_some()
    }
}
