//! The MN838896's typed pins and constant port table.

use super::{BundledPins, Typed};
use crate::chip::spec::Source;
use crate::chip::{Chain, Model, Spec};
use crate::signal::{Edge, Input, Lane, Output, Pinout, Role, pins};

/// The golden model of the MN838896.
pub type Mn838896 = Model<Typed<Mn838896Pins>>;

pins! {
    /// The inputs of an [`Mn838896`].
    Mn838896Pins {
        /// Ports X, Y and Z, six bits each.
        d: u64 = Input::data(18),
        /// Power-on reset, active low.
        por_n: bool = Input::POWER,
        /// The shift clock.
        fy: bool = Input::new("FY", Role::Clock(Edge::Rising)),
        /// The load.
        ld: bool = Input::new("LD", Role::Load(None)),
        /// High fills the chip from YX1.
        rl: bool = Input::new("RL", Role::Strap).high(),
        /// The start input while `rl` is high.
        sthr_i: bool = Input::new("STHR", Role::Chain),
        /// The start input while `rl` is low.
        sthl_i: bool = Input::new("STHL", Role::Chain),
        /// Inverts every port.
        inv: bool = Input::new("INV", Role::Control),
        /// With `mode2`: 11, 10, 01 and 00 select 408, 396, 372 and 360 outputs.
        mode1: bool = Input::new("MODE1", Role::Strap).high(),
        /// See `mode1`.
        mode2: bool = Input::new("MODE2", Role::Strap).high(),
        /// High at the start pulse makes the line binary.
        mode3: bool = Input::new("MODE3", Role::Control),
        /// High disconnects the gamma resistors.
        rsw: bool = Input::new("RSW", Role::Control),
        /// Power save: high turns every output off from the next clock edge.
        ps: bool = Input::new("PS", Role::Control),
        /// High boosts the drive.
        test1: bool = Input::new("TEST1", Role::Control),
        /// High, with `test1` low, lets power save disconnect the gamma resistors.
        test2: bool = Input::new("TEST2", Role::Control),
    }
}

impl BundledPins for Mn838896Pins {
    const SPEC: &'static Spec = &Spec {
        name: "mn838896",
        summary: "Panasonic TFT source driver, 6 bits or binary, four output counts",
        channels: 408,
        inputs: Mn838896Pins::INPUTS,
        outputs: &[
            Output::pin("sthr_o"),
            Output::pin("sthr_oe"),
            Output::pin("sthl_o"),
            Output::pin("sthl_oe"),
            Output::new("shift_q", Lane::Group, 136, 1).optional(),
            Output::channels("sample_q", 408, 6).optional(),
            Output::channels("latch_q", 408, 6).optional(),
            Output::channels("dac_code", 408, 6),
            Output::channels("out_en", 408, 1),
            Output::pin("binary"),
            Output::pin("gamma_on"),
        ],
        chain: Chain::of::<Mn838896Pins>("rl", "sthr_i", "sthl_i"),
        data_ports: &["DX", "DY", "DZ"],
        source: Source::Bundled(3),
    };
}
