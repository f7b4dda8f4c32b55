//! Short cases for the TP6410: frames of any length, with any of their groups sent.

use proptest::prelude::*;

use super::transaction::{Frame, Marks, Sent, Timing, Transaction};
use crate::chip::tp6410::MAX_LINES;
use crate::stimulus::bus::{Noise, seed};
use crate::stimulus::data::Pattern;
use crate::stimulus::{Length, Scope, pick, weighted};

fn frame(scope: Scope) -> impl Strategy<Value = Frame> {
    let short = (1..=10).map(|groups| (24, 4 * groups));
    let long = (11..MAX_LINES / 4).map(|groups| (1, 4 * groups)).chain([(48, MAX_LINES)]);
    // Just off each limit, and long enough to overflow a line counter of 8, 9 or 10 bits.
    let broken = [1, 2, 3, 5, 6, 7, 9, 18, 35].map(|lines| (8, lines)).into_iter();
    let broken = broken.chain([237, 239, 241, 244, 248, 262, 530, 1040].map(|lines| (2, lines)));
    let lengths =
        short.chain(long).chain(broken.map(|(weight, lines)| (scope.if_all(weight), lines)));
    let lines =
        pick([(360, None)].into_iter().chain(lengths.map(|(weight, lines)| (weight, Some(lines)))));
    let sent = pick([
        (1, Sent::Nothing),
        (4, Sent::Everything),
        (2, Sent::SomeGroups),
        (scope.if_all(2), Sent::PartialGroups),
    ]);
    let timing = pick([(4, Timing::WholeLines), (2, Timing::HalfLines), (2, Timing::Restless)]);
    let marks = pick([
        (8, Marks::Proper),
        (2, Marks::LongYd),
        (3, Marks::StrayCa),
        (1, Marks::NoYd),
        (scope.if_all(3), Marks::RandomCa),
    ]);
    let display_off = pick([(9, false), (1, true)]);
    (
        lines,
        sent,
        Pattern::strategy(),
        0..4_u8,
        0..8_u8,
        display_off,
        timing,
        marks,
        Noise::strategy(),
        seed(),
    )
        .prop_map(
            |(lines, sent, pattern, straps, controls, display_off, timing, marks, noise, seed)| {
                Frame {
                    lines,
                    sent,
                    pattern,
                    straps,
                    controls,
                    display_off,
                    timing,
                    marks,
                    noise,
                    seed,
                }
            },
        )
}

pub(super) fn cases(scope: Scope, length: Length) -> BoxedStrategy<Vec<Transaction>> {
    length.cases(scope, 25, |power_pulses| {
        let scramble =
            (1..200_u32, seed()).prop_map(|(edges, seed)| Transaction::Scramble { edges, seed });
        weighted([
            (16, frame(scope).prop_map(Transaction::Frame).boxed()),
            (scope.if_all(2), scramble.boxed()),
            (scope.if_all(3 * u32::from(power_pulses)), Just(Transaction::PowerPulse).boxed()),
        ])
    })
}
