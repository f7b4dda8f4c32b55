//! How to drive a T6L79.

use super::tft::{Protocol, RealPanel, Tft};
use lcdcosim_core::chip::t6l79::{Logic, T6l79Pins};
use lcdcosim_core::signal::mask_of;

impl Tft for Logic {
    const DRAWN_CASES: u64 = 2_200;

    const PROTOCOL: Protocol = Protocol {
        groups: |_| 64,
        data_controls: mask_of::<T6l79Pins>(&["dinv"]),
        load_controls: mask_of::<T6l79Pins>(&["pol"]),
        load_high: 3,
        load_to_start: 2,
        load_overlaps_data: false,
        panels: &[
            // SXGA, at the fastest clock.
            RealPanel {
                chips: 10,
                lines: 1024,
                blank_lines: 42,
                clock_khz: 40_000,
                line_ns: 16_500,
            },
            // XGA, as in the supply-current test.
            RealPanel { chips: 8, lines: 768, blank_lines: 38, clock_khz: 32_500, line_ns: 20_000 },
        ],
        ..Protocol::PLAIN
    };
}
