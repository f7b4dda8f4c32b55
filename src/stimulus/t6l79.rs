use super::tft::{Protocol, Tft};
use crate::chip::t6l79::{Logic, T6l79Pins};
use crate::signal::mask_of;

impl Tft for Logic {
    const DEFAULT_CASES: u64 = 4_500;

    const PROTOCOL: Protocol = Protocol {
        groups: |_| 64,
        data_controls: mask_of::<T6l79Pins>(&["dinv"]),
        load_controls: mask_of::<T6l79Pins>(&["pol"]),
        load_high: 3,
        load_to_start: 2,
        load_overlaps_data: false,
        ..Protocol::PLAIN
    };
}
