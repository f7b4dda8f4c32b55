//! The T6L79's typed pins and constant port table.

use super::{BundledPins, Typed};
use crate::chip::spec::Source;
use crate::chip::{Chain, Model, Spec};
use crate::signal::{Edge, Input, Lane, Output, Pinout, Role, pins};

/// The golden model of the T6L79.
pub type T6l79 = Model<Typed<T6l79Pins>>;

pins! {
    /// The inputs of a [`T6l79`].
    T6l79Pins {
        /// Six ports of six bits.
        d: u64 = Input::data(36),
        /// Power-on reset, active low.
        por_n: bool = Input::POWER,
        /// The shift clock.
        cph: bool = Input::new("CPH", Role::Clock(Edge::Rising)),
        /// The load: samples `pol` on its rise, updates the outputs on its fall.
        load: bool = Input::new("LOAD", Role::Load(Some(Edge::Both))),
        /// High fills the chip from OUT1.
        ud: bool = Input::new("U/D", Role::Strap).high(),
        /// The start input while `ud` is high.
        dio_i: bool = Input::new("DI/O", Role::Chain),
        /// The start input while `ud` is low.
        doi_i: bool = Input::new("DO/I", Role::Chain),
        /// Low puts odd channels on the upper ladder.
        pol: bool = Input::new("POL", Role::Control),
        /// Inverts every port.
        dinv: bool = Input::new("DINV", Role::Control),
        /// Low selects low power.
        testp_n: bool = Input::new("TESTP", Role::Strap).high(),
    }
}

impl BundledPins for T6l79Pins {
    const SPEC: &'static Spec = &Spec {
        name: "t6l79",
        summary: "Toshiba TFT source driver, 6 bits, dot inversion",
        channels: 384,
        inputs: T6l79Pins::INPUTS,
        outputs: &[
            Output::pin("dio_o"),
            Output::pin("dio_oe"),
            Output::pin("doi_o"),
            Output::pin("doi_oe"),
            Output::new("shift_q", Lane::Group, 64, 1).optional(),
            Output::channels("sample_q", 384, 6).optional(),
            Output::channels("latch_q", 384, 6).optional(),
            Output::channels("dac_code", 384, 6),
            Output::channels("dac_low", 384, 1),
            Output::channels("out_en", 384, 1),
        ],
        chain: Chain::of::<T6l79Pins>("ud", "dio_i", "doi_i"),
        data_ports: &["D0", "D1", "D2", "D3", "D4", "D5"],
        source: Source::Bundled(1),
    };
}

impl T6l79 {
    /// Whether `testp_n` has cut the output amplifiers' current to two thirds.
    pub fn low_power(&self) -> bool {
        !self.pins().testp_n
    }
}
