//! The TP6410's ports, rules and drive levels. Its AC table is all "TBD".

use super::{OUTPUTS, Tp6410Pins, levels};
use crate::chip::rule::STRAP_CHANGE;
use crate::chip::spec::Source;
use crate::chip::voltage::{Analog, Ladder, OfSupply, Ranking};
use crate::chip::{Chain, Details, PanelSide, Rule, Spec};
use crate::signal::{Lane, Output, Pinout, mask_of};

pub const SPEC: Spec = Spec {
    name: "tp6410",
    summary: "Topro STN segment driver, 160 x 240 memory, four rows at a time",
    channels: OUTPUTS,
    inputs: Tp6410Pins::INPUTS,
    outputs: &[
        Output::pin("eio1_o"),
        Output::pin("eio1_oe"),
        Output::pin("eio2_o"),
        Output::pin("eio2_oe"),
        Output::pin("f1o"),
        Output::pin("f2o"),
        Output::pin("self_refresh"),
        Output::new("shift_q", Lane::Group, OUTPUTS / 4, 1).optional(),
        Output::channels("sample_q", OUTPUTS, 1).optional(),
        Output::new("latch_q", Lane::RowOfChannels, 4 * OUTPUTS, 1).optional(),
        Output::channels("dac_code", OUTPUTS, levels::BITS),
    ],
    chain: Chain { is_active_low: true, ..Chain::of::<Tp6410Pins>("shl", "eio1_i", "eio2_i") },
    data_ports: &["D"],
    source: Source::HandWritten(&DETAILS),
};

const DETAILS: Details = Details {
    channel_prefixes: &["X"],
    rules: &[
        &STRAP_CHANGE,
        &FRAME_TOO_LONG,
        &FRAME_LENGTH,
        &CA_MISSING,
        &FIRST_CA_MISSING,
        &PARTIAL_GROUP,
        &CLOCK_PARKED_HIGH,
        &DISPLAY_ON_EARLY,
    ],
    timing: &[],
    analog: Some(&ANALOG),
    panel_side: PanelSide {
        channels_a_pixel: 1,
        finds_frames: true,
        clock_during_load: None,
        settling: None,
        clock_samples_load: false,
        off_pin: mask_of::<Tp6410Pins>(&["doff_n"]),
        polarity_pin: mask_of::<Tp6410Pins>(&["fr"]),
    },
    description: None,
};

pub const FRAME_TOO_LONG: Rule = Rule::error("frame-too-long", "a frame of at most 240 lines");
pub const FRAME_LENGTH: Rule = Rule::error("frame-length", "a frame of a multiple of 4 lines");
pub const CA_MISSING: Rule = Rule::error("ca-missing", "ca high at the first line of each field");
pub const PARTIAL_GROUP: Rule =
    Rule::error("partial-group", "all 4 lines of a group sent in full, or no data at all")
        .by_ruling();
pub const FIRST_CA_MISSING: Rule =
    Rule::warning("first-ca-missing", "ca high in every field, the first one too");
pub const CLOCK_PARKED_HIGH: Rule =
    Rule::warning("clock-parked-high", "xscl low during self refresh");
pub const DISPLAY_ON_EARLY: Rule =
    Rule::warning("display-on-early", "doff_n low for the first two frames after power-on");

/// Voltages are relative to VDD. The five levels are evenly spaced unless the user gives them.
const ANALOG: Analog = Analog {
    supply: "-V3",
    supply_range: [-7.2, -6.0],
    default_supply: -6.6,
    binary_supply: None,
    ladders: &[Ladder {
        resistors: &[1.0; 4],
        taps: &[("-V3", 0), ("-V2", 1), ("VC", 2), ("V2", 3), ("V3", 4)],
        hidden_nodes: &[],
        order: Ranking::Rising,
        range: [OfSupply::share(1.0), OfSupply::share(0.0)],
        default_ends: [OfSupply::share(1.0), OfSupply::share(0.0)],
    }],
};
