//! The JBT6L77's ports, rules, AC table and ladder.

use super::{Core, Jbt6l77, Jbt6l77Pins};
use crate::chip::rule::STRAP_CHANGE;
use crate::chip::timing::Limit;
use crate::chip::voltage::{Analog, Ladder, OfSupply, Ranking};
use crate::chip::{Chain, PanelSide, Rule, Spec, Time, tft};
use crate::signal::{Output, Pinout, mask_of};

const fn pins(names: &[&str]) -> u64 {
    mask_of::<Jbt6l77Pins>(names)
}

pub const SPEC: Spec = Spec {
    name: "jbt6l77",
    summary: "Toshiba TFT source driver, 6 bits, one ladder",
    channels: Core::CHANNELS,
    inputs: Jbt6l77Pins::INPUTS,
    outputs: &[
        Output::pin("dio_o"),
        Output::pin("dio_oe"),
        Output::pin("doi_o"),
        Output::pin("doi_oe"),
        Core::SHIFT_Q,
        Core::SAMPLE_Q,
        Core::LATCH_Q,
        Core::DAC_CODE,
        Core::OUT_EN,
    ],
    chain: Chain::of::<Jbt6l77Pins>("ud", "dio_i", "doi_i"),
    data_ports: &["DA", "DB", "DC"],
    channel_prefixes: &["SA", "SB", "SC"],
    rules: &[
        &STRAP_CHANGE,
        &tft::START_WHILE_BUSY,
        &tft::LOAD_WHILE_BUSY,
        &LOAD_SETUP,
        &LOAD_HOLD,
        &CLOCKS_AFTER_LOAD,
        &CARRY_TO_LOAD,
        &LOAD_TO_START,
        &TESTB_LOW,
    ],
    timing: TIMING,
    analog: &ANALOG,
    panel_side: PanelSide::tft(10, "10 us for an output to settle"),
    new_model: Jbt6l77::boxed,
};

pub const LOAD_SETUP: Rule =
    Rule::error("load-setup", "load low for at least 1 clock before it rises").by_ruling();
pub const LOAD_HOLD: Rule =
    Rule::error("load-hold", "load held high for at least 2 clocks").by_ruling();
pub const CLOCKS_AFTER_LOAD: Rule =
    Rule::error("clocks-after-load", "at least 3 clocks after load rises, before it falls");
pub const CARRY_TO_LOAD: Rule =
    Rule::warning("carry-to-load", "at least 1 clock from the carry to the load").by_ruling();
pub const LOAD_TO_START: Rule =
    Rule::warning("load-to-start", "at least 2 clocks from the load to the start").by_ruling();
pub const TESTB_LOW: Rule = Rule::error("testb-low", "testb stays high");

const CPH: u64 = pins(&["cph"]);
const LOAD: u64 = pins(&["load"]);

/// The AC characteristics. The hold times are 0, and the period is that of 30 MHz.
const TIMING: &[Limit] = &[
    Limit::period(CPH, Time(33_333), "a cph period of at least 33.333 ns"),
    Limit::high("clock-high", CPH, 4, "cph high for at least 4 ns"),
    Limit::low("clock-low", CPH, 4, "cph low for at least 4 ns"),
    Limit::high("load-high", LOAD, 10_000, "load high for at least 10 us"),
    Limit::low("load-low", LOAD, 1_000, "load low for at least 1 us"),
    Limit::setup("data-setup", pins(&["d"]), CPH, 4, "data steady 4 ns before cph rises"),
    Limit::setup(
        "start-setup",
        pins(&["dio_i", "doi_i"]),
        CPH,
        4,
        "start steady 4 ns before cph rises",
    ),
];

/// Section 5, in ohms.
#[rustfmt::skip]
const RESISTORS: &[f64] = &[
    6247., 2186., 1312., 875., 687., 625., 500., 375., 375., 312., 250., 312., 312., 187., 187., 250.,
    187., 187., 187., 187., 187., 125., 187., 125., 125., 125., 187., 125., 125., 125., 125., 187.,
    62., 125., 125., 125., 187., 62., 125., 125., 125., 125., 125., 125., 187., 125., 125., 125.,
    187., 125., 187., 125., 187., 187., 187., 250., 187., 312., 312., 375., 437., 687., 6746.,
];

/// The defaults are those of the datasheet's voltage table: 4.9 and 0.1 V at 5 V.
const ANALOG: Analog = Analog {
    supply: "AVDD",
    supply_range: [4.5, 5.5],
    default_supply: 5.0,
    binary_supply: None,
    ladders: &[Ladder {
        resistors: RESISTORS,
        taps: &[
            ("V0", 0x00),
            ("V1", 0x01),
            ("V2", 0x07),
            ("V3", 0x0f),
            ("V4", 0x17),
            ("V5", 0x1f),
            ("V6", 0x27),
            ("V7", 0x2f),
            ("V8", 0x37),
            ("V9", 0x3e),
            ("V10", 0x3f),
        ],
        hidden_nodes: &[],
        order: Ranking::Monotonic,
        range: [OfSupply::ABOVE_GROUND, OfSupply::BELOW_SUPPLY],
        default_ends: [OfSupply::BELOW_SUPPLY, OfSupply::ABOVE_GROUND],
    }],
};
