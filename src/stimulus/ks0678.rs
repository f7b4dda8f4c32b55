use super::tft::{Protocol, Tft};
use crate::chip::ks0678::{Ks0678Pins, Logic};
use crate::signal::mask_of;

impl Tft for Logic {
    const DEFAULT_CASES: u64 = 4_000;

    const PROTOCOL: Protocol = Protocol {
        groups: |_| 70,
        load_clears: true,
        data_controls: mask_of::<Ks0678Pins>(&["datpol1", "datpol2"]),
        load_controls: mask_of::<Ks0678Pins>(&["pol"]),
        free_controls: mask_of::<Ks0678Pins>(&["test"]),
        data_to_load: 1,
        load_to_start: 1,
        ..Protocol::PLAIN
    };
}
