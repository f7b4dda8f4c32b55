//! Short cases for the TP6410: frames of any length, with any of their groups sent.

use super::transaction::{Frame, Marks, Pacing, Sent, Transaction};
use crate::Scope;
use crate::bus::Noise;
use crate::data::Pattern;
use crate::dice::Dice;
use crate::power::PowerPulse;
use lcdcosim_core::chip::tp6410::MAX_LINES;

fn frame(scope: Scope, dice: &mut Dice) -> Frame {
    let short = (1..=10).map(|groups| (24, 4 * groups));
    let long = (11..MAX_LINES / 4).map(|groups| (1, 4 * groups)).chain([(48, MAX_LINES)]);
    // Just off each limit, and long enough to overflow a line counter of 8, 9 or 10 bits.
    let broken = [1, 2, 3, 5, 6, 7, 9, 18, 35].map(|lines| (8, lines)).into_iter();
    let broken = broken.chain([237, 239, 241, 244, 248, 262, 530, 1040].map(|lines| (2, lines)));
    let lengths =
        short.chain(long).chain(broken.map(|(weight, lines)| (scope.if_all(weight), lines)));
    Frame {
        lines: dice.pick(
            [(360, None)].into_iter().chain(lengths.map(|(weight, lines)| (weight, Some(lines)))),
        ),
        sent: dice.pick([
            (1, Sent::Nothing),
            (4, Sent::Everything),
            (2, Sent::SomeGroups),
            (scope.if_all(2), Sent::PartialGroups),
        ]),
        pattern: Pattern::throw(dice),
        straps: dice.below(4) as u8,
        controls: dice.below(8) as u8,
        display_off: dice.pick([(9, false), (1, true)]),
        timing: dice.pick([(4, Pacing::WholeLines), (2, Pacing::HalfLines), (2, Pacing::Restless)]),
        marks: dice.pick([
            (8, Marks::Proper),
            (2, Marks::LongYd),
            (3, Marks::StrayCa),
            (1, Marks::NoYd),
            (scope.if_all(3), Marks::RandomCa),
        ]),
        noise: Noise::throw(dice),
        seed: dice.seed(),
    }
}

enum Sort {
    Frame,
    Scramble,
    PowerPulse,
}

pub(super) fn transaction(scope: Scope, dice: &mut Dice) -> Transaction {
    match dice.kind([
        (16, Sort::Frame),
        (scope.if_all(2), Sort::Scramble),
        (3 * u32::from(scope.power_pulses), Sort::PowerPulse),
    ]) {
        Sort::Frame => Transaction::Frame(frame(scope, dice)),
        Sort::Scramble => Transaction::Scramble { edges: 1 + dice.below(199), seed: dice.seed() },
        Sort::PowerPulse => Transaction::PowerPulse(PowerPulse::throw(dice)),
    }
}
