//! The T6L79's ports, rules, AC table and ladders.

use super::{Core, T6l79, T6l79Pins};
use crate::chip::rule::STRAP_CHANGE;
use crate::chip::timing::Limit;
use crate::chip::voltage::{Analog, Ladder, OfSupply, Ranking};
use crate::chip::{Chain, PanelSide, Rule, Spec, Time, tft};
use crate::signal::{Output, Pinout, mask_of};

const fn pins(names: &[&str]) -> u64 {
    mask_of::<T6l79Pins>(names)
}

pub const SPEC: Spec = Spec {
    name: "t6l79",
    summary: "Toshiba TFT source driver, 6 bits, dot inversion",
    channels: Core::CHANNELS,
    inputs: T6l79Pins::INPUTS,
    outputs: &[
        Output::pin("dio_o"),
        Output::pin("dio_oe"),
        Output::pin("doi_o"),
        Output::pin("doi_oe"),
        Core::SHIFT_Q,
        Core::SAMPLE_Q,
        Core::LATCH_Q,
        Core::DAC_CODE,
        Core::DAC_LOW,
        Core::OUT_EN,
    ],
    chain: Chain::of::<T6l79Pins>("ud", "dio_i", "doi_i"),
    data_ports: &["D0", "D1", "D2", "D3", "D4", "D5"],
    channel_prefixes: &["OUT"],
    rules: &[
        &STRAP_CHANGE,
        &tft::START_WHILE_BUSY,
        &tft::LOAD_WHILE_BUSY,
        &START_WIDTH,
        &LOAD_WIDTH,
        &LOAD_TO_START,
        &CARRY_TO_LOAD,
    ],
    timing: TIMING,
    analog: &ANALOG,
    panel_side: PanelSide {
        polarity_pin: POL,
        ..PanelSide::tft(11, "11 us for an output to settle")
    },
    new_model: T6l79::boxed,
};

pub const START_WIDTH: Rule = Rule::error("start-width", "a start pulse of exactly 1 clock");
pub const LOAD_WIDTH: Rule = Rule::error("load-width", "load high for at least 3 clocks");
pub const LOAD_TO_START: Rule =
    Rule::error("load-to-start", "at least 2 clocks from the load to the start");
pub const CARRY_TO_LOAD: Rule =
    Rule::error("carry-to-load", "at least 1 clock from the carry to the load");

const CPH: u64 = pins(&["cph"]);
const LOAD: u64 = pins(&["load"]);
const POL: u64 = pins(&["pol"]);

/// The AC characteristics. The hold times of start and data are 0, and the period is that of the
/// operating range's 40 MHz.
const TIMING: &[Limit] = &[
    Limit::period(CPH, Time::from_ns(25), "a cph period of at least 25 ns"),
    Limit::high("clock-high", CPH, 4, "cph high for at least 4 ns"),
    Limit::low("clock-low", CPH, 4, "cph low for at least 4 ns"),
    Limit::setup(
        "data-setup",
        pins(&["d", "dinv"]),
        CPH,
        4,
        "data and dinv steady 4 ns before cph rises",
    ),
    Limit::setup(
        "start-setup",
        pins(&["dio_i", "doi_i"]),
        CPH,
        4,
        "start steady 4 ns before cph rises",
    ),
    Limit::setup("load-setup", LOAD, CPH, 6, "load rising 6 ns before cph rises").only_rising(),
    Limit::setup("pol-setup", POL, LOAD, 4, "pol steady 4 ns before load rises"),
    Limit::hold("pol-hold", POL, LOAD, 6, "pol steady 6 ns after load rises"),
];

/// Section 6, in ohms.
#[rustfmt::skip]
const RESISTORS: &[f64] = &[
    648.0, 607.5, 567.0, 526.5, 486.0, 445.5, 445.5, 405.0,
    405.0, 324.0, 324.0, 283.5, 283.5, 283.5, 243.0, 243.0,
    243.0, 202.5, 202.5, 202.5, 162.0, 162.0, 162.0, 121.5,
    121.5, 121.5, 121.5,  81.0,  81.0,  81.0,  81.0,  81.0,
     81.0,  81.0,  81.0,  81.0,  81.0,  81.0,  81.0,  81.0,
     81.0,  81.0,  81.0,  81.0,  81.0,  81.0,  81.0,  81.0,
     81.0,  81.0,  81.0,  81.0,  81.0, 121.5, 121.5, 121.5,
    162.0, 162.0, 202.5, 202.5, 243.0, 405.0, 648.0,
];

/// The defaults are 8.5, 5.0, 4.0 and 0.5 V at the 9 V of the datasheet's tests.
const ANALOG: Analog = Analog {
    supply: "AVDD",
    supply_range: [7.5, 10.0],
    default_supply: 9.0,
    binary_supply: None,
    ladders: &[
        Ladder {
            resistors: RESISTORS,
            taps: &[("V0", 0), ("V1", 16), ("V2", 32), ("V3", 48), ("V4", 63)],
            hidden_nodes: &[],
            order: Ranking::Falling,
            range: [OfSupply::HALF, OfSupply::BELOW_SUPPLY],
            default_ends: [OfSupply::share(8.5 / 9.0), OfSupply::share(5.0 / 9.0)],
        },
        Ladder {
            resistors: RESISTORS,
            taps: &[("V9", 0), ("V8", 16), ("V7", 32), ("V6", 48), ("V5", 63)],
            hidden_nodes: &[],
            order: Ranking::Rising,
            range: [OfSupply::ABOVE_GROUND, OfSupply::HALF],
            default_ends: [OfSupply::share(0.5 / 9.0), OfSupply::share(4.0 / 9.0)],
        },
    ],
};
