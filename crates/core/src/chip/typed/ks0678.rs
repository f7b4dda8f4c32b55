//! The KS0678's typed pins and constant port table.

use super::{BundledPins, Typed};
use crate::chip::spec::Source;
use crate::chip::{Chain, Model, Spec, Voltage};
use crate::signal::{Edge, Input, Lane, Output, Pinout, Role, pins};

/// The golden model of the KS0678.
pub type Ks0678 = Model<Typed<Ks0678Pins>>;

pins! {
    /// The inputs of a [`Ks0678`].
    Ks0678Pins {
        /// Six ports of six bits.
        d: u64 = Input::data(36),
        /// Power-on reset, active low.
        por_n: bool = Input::POWER,
        /// The shift clock.
        clk2: bool = Input::new("CLK2", Role::Clock(Edge::Rising)),
        /// The load: latches on its rise, updates the outputs on its fall.
        clk1: bool = Input::new("CLK1", Role::Load(Some(Edge::Both))),
        /// High fills the chip from Y1.
        shl: bool = Input::new("SHL", Role::Strap).high(),
        /// The start input while `shl` is high.
        dio1_i: bool = Input::new("DIO1", Role::Chain),
        /// The start input while `shl` is low.
        dio2_i: bool = Input::new("DIO2", Role::Chain),
        /// High puts odd channels on the upper ladder.
        pol: bool = Input::new("POL", Role::Control),
        /// Inverts ports 0 to 2.
        datpol1: bool = Input::new("DATPOL1", Role::Control),
        /// Inverts ports 3 to 5.
        datpol2: bool = Input::new("DATPOL2", Role::Control),
        /// Turns every output off.
        test: bool = Input::new("TEST", Role::Control),
    }
}

impl BundledPins for Ks0678Pins {
    const SPEC: &'static Spec = &Spec {
        name: "ks0678",
        summary: "Samsung TFT source driver, 6 bits, dot inversion",
        channels: 420,
        inputs: Ks0678Pins::INPUTS,
        outputs: &[
            Output::pin("dio1_o"),
            Output::pin("dio1_oe"),
            Output::pin("dio2_o"),
            Output::pin("dio2_oe"),
            Output::new("shift_q", Lane::Group, 70, 1).optional(),
            Output::channels("sample_q", 420, 6).optional(),
            Output::channels("latch_q", 420, 6).optional(),
            Output::channels("dac_code", 420, 6),
            Output::channels("dac_low", 420, 1),
            Output::channels("out_en", 420, 1),
        ],
        chain: Chain::of::<Ks0678Pins>("shl", "dio1_i", "dio2_i"),
        data_ports: &["D0", "D1", "D2", "D3", "D4", "D5"],
        source: Source::Bundled(0),
    };
}

impl Ks0678 {
    /// The output of either line-repair amplifier, RPO1 or RPO2, for `input` on its RPI pin.
    pub fn line_repair(&self, input: Voltage) -> Voltage {
        match input {
            _ if self.pins().test => Voltage::HighZ,
            Voltage::HighZ => Voltage::Unknown,
            input => input,
        }
    }
}
