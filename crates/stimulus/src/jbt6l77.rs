//! How to drive a JBT6L77.

use super::tft::{PromptStart, Protocol, RealPanel, Tft};
use lcdcosim_core::chip::jbt6l77::{Jbt6l77Pins, Logic};
use lcdcosim_core::signal::mask_of;

impl Tft for Logic {
    const DRAWN_CASES: u64 = 2_300;

    const PROTOCOL: Protocol = Protocol {
        groups: |_| 80,
        forbidden_controls: mask_of::<Jbt6l77Pins>(&["testb"]),
        longest_start: 2,
        load_high: 3,
        // The three clocks after a load may be meant to come before the next start, so most do.
        load_to_start: 3,
        prompt_start: PromptStart::AtOnce,
        panels: &[
            // Upright QVGA, at the fastest clock.
            RealPanel { chips: 3, lines: 320, blank_lines: 8, clock_khz: 30_000, line_ns: 50_000 },
            // QVGA, at the line rate of television.
            RealPanel { chips: 4, lines: 240, blank_lines: 22, clock_khz: 6_400, line_ns: 63_500 },
            // The clock and line of the supply-current test.
            RealPanel { chips: 2, lines: 160, blank_lines: 6, clock_khz: 30_000, line_ns: 100_000 },
        ],
        ..Protocol::PLAIN
    };
}
