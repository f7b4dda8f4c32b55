//! The state of a token driver, as the assumptions read it from the baseline.

use lcdcosim_circuit::{Circuit, LOW, Signal};
use lcdcosim_core::chip::Spec;
use lcdcosim_core::description::Description;
use lcdcosim_netlist::machine::PinWords;
use lcdcosim_sim::REFERENCE_INSTANCE;

#[derive(Clone, Copy)]
pub(super) enum Probe {
    /// A transfer is under way.
    Busy,
    /// The next edge is edge 0.
    Starts,
    /// The same, unless a clear at that edge wins over the start.
    BeginsLine,
    /// The last edge raised the carry.
    RaisedCarry,
    /// The carry is active: before any retiming, and on its pin.
    Carry,
    CarryOnPin,
    /// The next edge loads or, if no edge is needed for that, a load has come since the last.
    Loads,
    /// The last line that started is binary.
    LineIsBinary,
}

/// The probes of one chip.
#[derive(Clone, Copy)]
pub(super) struct Probes {
    /// Whether the baseline is one of the block diagrams in `rtl/`, and not the reference RTL.
    is_bundled: bool,
    chip: &'static Description,
}

impl Probes {
    pub fn new(spec: &Spec, chip: &'static Description) -> Self {
        Self { is_bundled: spec.is_bundled(), chip }
    }

    /// The path of a probe's signal, unless the chip has no use for it.
    fn path(self, probe: Probe) -> Option<String> {
        let is_clocked = self.chip.load.copy.is_clocked();
        let (bundled, reference) = match probe {
            Probe::Busy => ("shift_q", "u_shift.busy"),
            Probe::Starts => (".u_shift.launch", "starts"),
            Probe::BeginsLine => (".u_shift.launch", "begins_line"),
            Probe::RaisedCarry => (".u_shift.at_end", "u_shift.raised_q"),
            Probe::Carry | Probe::CarryOnPin if !self.chip.carry.has_pin => return None,
            Probe::Carry => (".carry", "u_shift.carry"),
            Probe::CarryOnPin => (".carry", "carry"),
            Probe::Loads if is_clocked => (".take", "loads"),
            Probe::Loads if self.is_bundled => return None,
            Probe::Loads => ("", "loaded"),
            Probe::LineIsBinary if self.chip.binary.is_none() => return None,
            Probe::LineIsBinary => (".line_binary_q", "line_binary_q"),
        };
        Some(if self.is_bundled {
            bundled.into()
        } else {
            format!(".{REFERENCE_INSTANCE}.{reference}")
        })
    }

    /// The signals that the baseline must show.
    pub fn paths(self) -> Vec<String> {
        use Probe::*;
        let all = [Busy, Starts, BeginsLine, RaisedCarry, Carry, CarryOnPin, Loads, LineIsBinary];
        all.into_iter().filter_map(|probe| self.path(probe)).collect()
    }

    /// A probe's level among the baseline's outputs `seen`.
    pub fn read(self, circuit: &mut Circuit, seen: &PinWords, probe: Probe) -> Signal {
        self.path(probe).map_or(LOW, |path| circuit.any(seen[&path].iter().copied()))
    }
}
