use super::tft::{Protocol, Tft};
use crate::chip::jbt6l77::{Jbt6l77Pins, Logic};
use crate::signal::mask_of;

impl Tft for Logic {
    const DEFAULT_CASES: u64 = 4_500;

    const PROTOCOL: Protocol = Protocol {
        groups: |_| 80,
        forbidden_controls: mask_of::<Jbt6l77Pins>(&["testb"]),
        load_high: 3,
        // The three clocks after a load may be meant to come before the next start, so they do.
        load_to_start: 3,
        ..Protocol::PLAIN
    };
}
