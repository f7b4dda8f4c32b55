//! The MN838896's ports, rules, AC table and ladder.

use super::{Core, Mn838896, Mn838896Pins};
use crate::chip::rule::STRAP_CHANGE;
use crate::chip::timing::Limit;
use crate::chip::voltage::{Analog, Ladder, OfSupply, Ranking};
use crate::chip::{Chain, PanelSide, Rule, Spec, Time, tft};
use crate::signal::{Output, Pinout, mask_of};

const fn pins(names: &[&str]) -> u64 {
    mask_of::<Mn838896Pins>(names)
}

pub const SPEC: Spec = Spec {
    name: "mn838896",
    summary: "Panasonic TFT source driver, 6 bits or binary, four output counts",
    channels: Core::CHANNELS,
    inputs: Mn838896Pins::INPUTS,
    outputs: &[
        Output::pin("sthr_o"),
        Output::pin("sthr_oe"),
        Output::pin("sthl_o"),
        Output::pin("sthl_oe"),
        Core::SHIFT_Q,
        Core::SAMPLE_Q,
        Core::LATCH_Q,
        Core::DAC_CODE,
        Core::OUT_EN,
        Output::pin("binary"),
        Output::pin("gamma_on"),
    ],
    chain: Chain::of::<Mn838896Pins>("rl", "sthr_i", "sthl_i"),
    data_ports: &["DX", "DY", "DZ"],
    channel_prefixes: &["YX", "YY", "YZ"],
    rules: &[
        &STRAP_CHANGE,
        &tft::START_WHILE_BUSY,
        &tft::LOAD_WHILE_BUSY,
        &LOAD_HIGH,
        &LOAD_LOW,
        &LOAD_TO_START,
        &START_LOW,
        &GAMMA_WARM_UP,
        &RSW_SETUP,
    ],
    timing: TIMING,
    analog: &ANALOG,
    panel_side: PanelSide {
        off_pin: PS,
        ..PanelSide::tft(20, "20 us for an output to settle, or 30 us after power save")
            .waking_in(30)
    },
    new_model: Mn838896::boxed,
};

pub const LOAD_HIGH: Rule = Rule::error("load-width", "ld high for at least 2 clocks");
pub const LOAD_LOW: Rule = Rule::error("load-width", "ld low for at least 2 clocks");
pub const LOAD_TO_START: Rule =
    Rule::error("load-to-start", "at least 2 clocks from the load to the start");
pub const START_LOW: Rule =
    Rule::error("start-low", "start low for at least 2 clocks between pulses");
pub const GAMMA_WARM_UP: Rule =
    Rule::error("gamma-warm-up", "rsw low for at least 5 whole lines before grey output");
/// C49, which does not name the points that it lies between.
pub const RSW_SETUP: Rule =
    Rule::warning("rsw-setup", "rsw low for at least 280 us before grey output").by_ruling();
pub const RSW_SETUP_TIME: Time = Time::from_ns(280_000);

const FY: u64 = pins(&["fy"]);
const DATA: u64 = pins(&["d", "inv"]);
const START: u64 = pins(&["sthr_i", "sthl_i"]);
const LD: u64 = pins(&["ld"]);
const MODE3: u64 = pins(&["mode3"]);
const PS: u64 = pins(&["ps"]);

/// C26 to C43.
const TIMING: &[Limit] = &[
    Limit::period(FY, Time::from_ns(100), "an fy period of at least 100 ns"),
    Limit::high("clock-high", FY, 45, "fy high for at least 45 ns"),
    Limit::low("clock-low", FY, 45, "fy low for at least 45 ns"),
    Limit::setup("data-setup", DATA, FY, 20, "data and inv steady 20 ns before fy rises"),
    Limit::hold("data-hold", DATA, FY, 20, "data and inv steady 20 ns after fy rises"),
    Limit::setup("start-setup", START, FY, 20, "start steady 20 ns before fy rises"),
    Limit::hold("start-hold", START, FY, 20, "start steady 20 ns after fy rises"),
    Limit::setup("load-setup", LD, FY, 20, "ld steady 20 ns before fy rises"),
    Limit::hold("load-hold", LD, FY, 20, "ld steady 20 ns after fy rises"),
    Limit::setup("mode3-setup", MODE3, FY, 20, "mode3 steady 20 ns before the start is taken")
        .only_at_start(),
    Limit::hold("mode3-hold", MODE3, FY, 20, "mode3 steady 20 ns after the start is taken")
        .only_at_start(),
    Limit::setup("ps-setup", PS, FY, 20, "ps steady 20 ns before fy rises"),
    Limit::hold("ps-hold", PS, FY, 20, "ps steady 20 ns after fy rises"),
];

/// From VREFR to VREFL: each resistance of section 6.8.1, and the equal steps that table 6.8
/// divides it into. The switch at each end, 50 ohms against 40 kilohms, counts as 0.
const SEGMENTS: [(f64, usize); 12] = [
    (0.0, 1),
    (0.00, 1),
    (1.02, 7),
    (0.83, 8),
    (0.66, 8),
    (0.51, 8),
    (0.51, 8),
    (0.64, 8),
    (0.80, 8),
    (1.00, 7),
    (0.14, 1),
    (0.0, 1),
];

const RESISTORS: [f64; 66] = {
    let (mut resistors, mut index, mut segment, mut step) = ([0.0; 66], 0, 0, 0);
    while segment < SEGMENTS.len() {
        let (resistance, steps) = SEGMENTS[segment];
        resistors[index] = resistance / steps as f64;
        (index, step) = (index + 1, (step + 1) % steps);
        segment += (step == 0) as usize;
    }
    resistors
};

/// The defaults are those of the switch-resistance test: 3.4 and 0.1 V at 3.5 V.
const ANALOG: Analog = Analog {
    supply: "AVDD",
    supply_range: [3.0, 5.5],
    default_supply: 3.5,
    binary_supply: Some(("BVDD", 2.6)),
    ladders: &[Ladder {
        resistors: &RESISTORS,
        taps: &[
            ("VREFR", 0),
            ("VREF0", 1),
            ("VREF1", 2),
            ("VREF2", 9),
            ("VREF3", 17),
            ("VREF4", 25),
            ("VREF5", 33),
            ("VREF6", 41),
            ("VREF7", 49),
            ("VREF8", 57),
            ("VREF9", 64),
            ("VREF10", 65),
            ("VREFL", 66),
        ],
        hidden_nodes: &[0, 2, 66],
        order: Ranking::Monotonic,
        range: [OfSupply::ABOVE_GROUND, OfSupply::BELOW_SUPPLY],
        default_ends: [OfSupply::BELOW_SUPPLY, OfSupply::ABOVE_GROUND],
    }],
};
