//! How the adapter holds a design that has been lowered to one flat module.

use super::binding::Binding;
use super::verilog::instance;

/// That module's name.
pub const LOWERED: &str = "lcdcosim_lowered";

/// A port of [`LOWERED`], for a port of the design or a signal inside that the map reads.
pub struct LoweredPort {
    /// Its own name, which is plain.
    pub port: String,
    /// The signal's name in the flattened design.
    pub signal: String,
    /// In bits. An unpacked array is one vector, with its left element first.
    pub width: usize,
}

impl Binding {
    fn lowered_signals(&self) -> impl Iterator<Item = (usize, String)> {
        let signals = (0..self.signals.len()).filter(|&it| self.signals[it].shape.size() > 0);
        signals.map(|signal| (signal, format!("p{signal}")))
    }

    /// The ports that [`LOWERED`] must have.
    pub fn lowered_ports(&self) -> Vec<LoweredPort> {
        let port = |(index, port): (usize, _)| {
            let signal = &self.signals[index];
            LoweredPort { port, signal: self.flat_name(signal), width: signal.shape.size() }
        };
        self.lowered_signals().map(port).collect()
    }

    /// Whether a port or a signal that the adapter meets is a `real`.
    pub(crate) fn has_reals(&self) -> bool {
        self.signals.iter().any(|signal| signal.shape.is_real())
    }

    pub(super) fn lowered_instance(&self) -> String {
        let connection =
            |(signal, port): (usize, _)| match self.signals[signal].shape.unpacked().0[..] {
                [] => (port, self.net(signal)),
                _ => (port, self.whole_array(signal)),
            };
        instance(LOWERED, LOWERED, &Vec::from_iter(self.lowered_signals().map(connection)))
    }
}
