use proptest::prelude::*;

use super::tft::{Line, Load, Protocol, Tft, Transaction};
use crate::chip::mn838896::{GROUPS, Logic, Mn838896Pins, SKIPPED, WARM_UP_LINES};
use crate::signal::{Pinout, mask_of};

const RSW: u64 = mask_of::<Mn838896Pins>(&["rsw"]);
const MODE3: u64 = mask_of::<Mn838896Pins>(&["mode3"]);
const PS: u64 = mask_of::<Mn838896Pins>(&["ps"]);

impl Tft for Logic {
    const DEFAULT_CASES: u64 = 1_800;

    const PROTOCOL: Protocol = Protocol {
        groups: |levels| (GROUPS - SKIPPED[Mn838896Pins::unpack(levels).mode()]) as u32,
        carry_tail: 1,
        data_controls: mask_of::<Mn838896Pins>(&["inv"]),
        line_controls: MODE3,
        free_controls: PS | mask_of::<Mn838896Pins>(&["test1", "test2"]),
        forbidden_controls: RSW,
        longest_start: 2,
        start_low: 2,
        load_high: 2,
        load_low: 2,
        load_to_start: 2,
        ..Protocol::PLAIN
    };

    /// Turns the gamma resistors off and on again, under cover of binary output or power save.
    fn episode(
        line: BoxedStrategy<Line>,
        load: BoxedStrategy<Load>,
    ) -> Option<BoxedStrategy<Vec<Transaction>>> {
        let episode =
            (prop_oneof![Just(MODE3), Just(PS)], line, load).prop_map(|(cover, line, load)| {
                let phases = [(cover, 1), (cover | RSW, 1), (cover, WARM_UP_LINES), (0, 0)];
                let phase = |(held, lines)| {
                    let lines = (0..lines)
                        .flat_map(move |_| [Transaction::Line(line), Transaction::Load(load)]);
                    [Transaction::Hold(held)].into_iter().chain(lines)
                };
                phases.into_iter().flat_map(phase).collect()
            });
        Some(episode.boxed())
    }
}
