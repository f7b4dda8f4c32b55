//! How to drive a KS0678.

use super::tft::{PromptStart, Protocol, RealPanel, Tft};
use lcdcosim_core::chip::ks0678::{Ks0678Pins, Logic};
use lcdcosim_core::signal::mask_of;

impl Tft for Logic {
    const DRAWN_CASES: u64 = 2_000;

    const PROTOCOL: Protocol = Protocol {
        groups: |_| 70,
        load_clears: true,
        data_controls: mask_of::<Ks0678Pins>(&["datpol1", "datpol2"]),
        load_controls: mask_of::<Ks0678Pins>(&["pol"]),
        free_controls: mask_of::<Ks0678Pins>(&["test"]),
        modes: &[mask_of::<Ks0678Pins>(&["test"])],
        longest_start: 2,
        data_to_load: 1,
        load_to_start: 1,
        prompt_start: PromptStart::AfterPause,
        panels: &[
            // SXGA+, at the fastest clock.
            RealPanel {
                chips: 10,
                lines: 1050,
                blank_lines: 16,
                clock_khz: 45_000,
                line_ns: 16_000,
            },
            // XGA, at the clock of the supply-current test.
            RealPanel { chips: 8, lines: 768, blank_lines: 38, clock_khz: 30_500, line_ns: 20_700 },
        ],
        ..Protocol::PLAIN
    };
}
