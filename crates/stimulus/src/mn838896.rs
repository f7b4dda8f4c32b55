//! How to drive an MN838896.

use super::tft::{Protocol, RealPanel, Tft};
use lcdcosim_core::chip::mn838896::{GROUPS, Logic, Mn838896Pins, SKIPPED, WARM_UP_LINES};
use lcdcosim_core::signal::{Pinout, mask_of};

const RSW: u64 = mask_of::<Mn838896Pins>(&["rsw"]);
const MODE3: u64 = mask_of::<Mn838896Pins>(&["mode3"]);
const PS: u64 = mask_of::<Mn838896Pins>(&["ps"]);
const TEST1: u64 = mask_of::<Mn838896Pins>(&["test1"]);
const TEST2: u64 = mask_of::<Mn838896Pins>(&["test2"]);

impl Tft for Logic {
    const DRAWN_CASES: u64 = 900;

    const PROTOCOL: Protocol = Protocol {
        groups: |levels| (GROUPS - SKIPPED[Mn838896Pins::unpack(levels).mode()]) as u32,
        carry_tail: 1,
        data_controls: mask_of::<Mn838896Pins>(&["inv"]),
        line_controls: MODE3,
        free_controls: PS | TEST1 | TEST2,
        forbidden_controls: RSW,
        // The gamma resistors may be off only during binary output or power save.
        modes: &[MODE3, PS, MODE3 | RSW, PS | RSW, PS | TEST2, TEST1],
        // Whole lines lie between loads, so it takes one load more.
        warm_up_lines: WARM_UP_LINES + 1,
        longest_start: 2,
        start_low: 2,
        load_high: 2,
        load_low: 2,
        load_to_start: 2,
        panels: &[
            // Upright QVGA, with the clock and line of the supply-current test.
            RealPanel { chips: 2, lines: 320, blank_lines: 13, clock_khz: 10_000, line_ns: 50_000 },
            // A telephone's 132 by 176, at 60 Hz.
            RealPanel { chips: 1, lines: 176, blank_lines: 8, clock_khz: 2_000, line_ns: 90_000 },
        ],
        ..Protocol::PLAIN
    };
}
