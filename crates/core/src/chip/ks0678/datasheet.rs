//! The KS0678's ports, rules, AC table and ladders.

use super::{Core, Ks0678, Ks0678Pins};
use crate::chip::rule::STRAP_CHANGE;
use crate::chip::timing::Limit;
use crate::chip::voltage::{Analog, Ladder, OfSupply, Ranking};
use crate::chip::{Chain, PanelSide, Rule, Spec, Time, tft};
use crate::signal::{Output, Pinout, mask_of};

const fn pins(names: &[&str]) -> u64 {
    mask_of::<Ks0678Pins>(names)
}

pub const SPEC: Spec = Spec {
    name: "ks0678",
    summary: "Samsung TFT source driver, 6 bits, dot inversion",
    channels: Core::CHANNELS,
    inputs: Ks0678Pins::INPUTS,
    outputs: &[
        Output::pin("dio1_o"),
        Output::pin("dio1_oe"),
        Output::pin("dio2_o"),
        Output::pin("dio2_oe"),
        Core::SHIFT_Q,
        Core::SAMPLE_Q,
        Core::LATCH_Q,
        Core::DAC_CODE,
        Core::DAC_LOW,
        Core::OUT_EN,
    ],
    chain: Chain::of::<Ks0678Pins>("shl", "dio1_i", "dio2_i"),
    data_ports: &["D0", "D1", "D2", "D3", "D4", "D5"],
    channel_prefixes: &["Y"],
    rules: &[
        &STRAP_CHANGE,
        &tft::START_WHILE_BUSY,
        &LOAD_WHILE_BUSY,
        &LAST_DATA_TO_LOAD,
        &LOAD_TO_START,
    ],
    timing: TIMING,
    analog: &ANALOG,
    panel_side: PanelSide {
        off_pin: pins(&["test"]),
        polarity_pin: pins(&["pol"]),
        clock_samples_load: false,
        ..PanelSide::tft(8, "8 us for an output to settle")
    },
    new_model: Ks0678::boxed,
};

pub const LOAD_WHILE_BUSY: Rule =
    Rule::warning("load-while-busy", "clk1 comes after the last data, since it ends the transfer");
pub const LAST_DATA_TO_LOAD: Rule =
    Rule::error("last-data-to-load", "at least 1 clock from the last data to clk1 rising");
pub const LOAD_TO_START: Rule = Rule::error(
    "load-to-start",
    "at least 1 clock from clk1 rising to the edge that takes the start",
);

pub const SHORTEST_PERIOD: Time = Time::from_ns(22);
const CLK2: u64 = pins(&["clk2"]);
const CLK1: u64 = pins(&["clk1"]);
const DATA: u64 = pins(&["d", "datpol1", "datpol2"]);
const START: u64 = pins(&["dio1_i", "dio2_i"]);

/// Table 6.
const TIMING: &[Limit] = &[
    Limit::period(CLK2, SHORTEST_PERIOD, "a clk2 period of at least 22 ns"),
    Limit::high("clock-high", CLK2, 6, "clk2 high for at least 6 ns"),
    Limit::low("clock-low", CLK2, 6, "clk2 low for at least 6 ns"),
    Limit::high("load-high", CLK1, 200, "clk1 high for at least 200 ns"),
    Limit::setup("data-setup", DATA, CLK2, 2, "data and datpol steady 2 ns before clk2 rises"),
    Limit::hold("data-hold", DATA, CLK2, 2, "data and datpol steady 2 ns after clk2 rises"),
    Limit::setup("start-setup", START, CLK2, 2, "start steady 2 ns before clk2 rises"),
    Limit::hold("start-hold", START, CLK2, 2, "start steady 2 ns after clk2 rises"),
    Limit::setup("load-setup", CLK1, CLK2, 8, "clk1 rising 8 ns before clk2 rises").only_rising(),
    Limit::setup("pol-setup", pins(&["pol"]), CLK1, 6, "pol steady 6 ns before clk1 rises"),
];

/// Table 1, in ohms.
#[rustfmt::skip]
const RESISTORS: &[f64] = &[
    500., 500., 500., 500., 500., 500., 500., 500., 500., 500., 500., 500., 450., 450., 400., 370.,
    330., 330., 330., 320., 300., 280., 270., 260., 250., 240., 230., 220., 210., 200., 190., 180.,
    175., 175., 170., 170., 165., 165., 165., 165., 170., 170., 170., 175., 175., 175., 180., 200.,
    210., 220., 230., 240., 250., 260., 270., 290., 300., 310., 320., 340., 340., 340., 340.,
];

/// The defaults are the conditions of the supply-current test: 7.5, 4.5, 3.5 and 0.5 V at 8 V.
const ANALOG: Analog = Analog {
    supply: "VDD2",
    supply_range: [5.0, 8.0],
    default_supply: 8.0,
    binary_supply: None,
    ladders: &[
        Ladder {
            resistors: RESISTORS,
            taps: &[("VGMA1", 0), ("VGMA2", 16), ("VGMA3", 32), ("VGMA4", 48), ("VGMA5", 63)],
            hidden_nodes: &[],
            order: Ranking::Falling,
            range: [OfSupply::HALF, OfSupply::BELOW_SUPPLY],
            default_ends: [OfSupply::share(7.5 / 8.0), OfSupply::share(4.5 / 8.0)],
        },
        Ladder {
            resistors: RESISTORS,
            taps: &[("VGMA10", 0), ("VGMA9", 16), ("VGMA8", 32), ("VGMA7", 48), ("VGMA6", 63)],
            hidden_nodes: &[],
            order: Ranking::Rising,
            range: [OfSupply::ABOVE_GROUND, OfSupply::HALF],
            default_ends: [OfSupply::share(0.5 / 8.0), OfSupply::share(3.5 / 8.0)],
        },
    ],
};
