//! The JBT6L77's typed pins and constant port table.

use super::{BundledPins, Typed};
use crate::chip::spec::Source;
use crate::chip::{Chain, Model, Spec};
use crate::signal::{Edge, Input, Lane, Output, Pinout, Role, pins};

/// The golden model of the JBT6L77.
pub type Jbt6l77 = Model<Typed<Jbt6l77Pins>>;

pins! {
    /// The inputs of a [`Jbt6l77`].
    Jbt6l77Pins {
        /// Ports A, B and C, six bits each.
        d: u64 = Input::data(18),
        /// Power-on reset, active low.
        por_n: bool = Input::POWER,
        /// The shift clock.
        cph: bool = Input::new("CPH", Role::Clock(Edge::Rising)),
        /// The load. The outputs are off while it is low.
        load: bool = Input::new("LOAD", Role::Load(None)),
        /// High fills the chip from SA1.
        ud: bool = Input::new("U/D", Role::Strap).high(),
        /// The start input while `ud` is high.
        dio_i: bool = Input::new("DI/O", Role::Chain),
        /// The start input while `ud` is low.
        doi_i: bool = Input::new("DO/I", Role::Chain),
        /// A test pin, which must stay high.
        testb: bool = Input::new("TESTB", Role::Control).high(),
    }
}

impl BundledPins for Jbt6l77Pins {
    const SPEC: &'static Spec = &Spec {
        name: "jbt6l77",
        summary: "Toshiba TFT source driver, 6 bits, one ladder",
        channels: 240,
        inputs: Jbt6l77Pins::INPUTS,
        outputs: &[
            Output::pin("dio_o"),
            Output::pin("dio_oe"),
            Output::pin("doi_o"),
            Output::pin("doi_oe"),
            Output::new("shift_q", Lane::Group, 80, 1).optional(),
            Output::channels("sample_q", 240, 6).optional(),
            Output::channels("latch_q", 240, 6).optional(),
            Output::channels("dac_code", 240, 6),
            Output::channels("out_en", 240, 1),
        ],
        chain: Chain::of::<Jbt6l77Pins>("ud", "dio_i", "doi_i"),
        data_ports: &["DA", "DB", "DC"],
        source: Source::Bundled(2),
    };
}
