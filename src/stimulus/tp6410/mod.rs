//! The TP6410's transactions: frames, of any length and with any of their groups sent.

mod driver;

use proptest::collection::vec;
use proptest::prelude::*;

use super::bus::{Bus, Noise, seed};
use super::data::Pattern;
use super::{Length, Scope, Stimulated, pick, weighted};
use crate::chip::tp6410::{Logic, MAX_LINES};

#[derive(Clone, Debug)]
pub(super) enum Transaction {
    Frame(Frame),
    /// Random edges of both clocks, with every other pin random.
    Scramble {
        edges: u32,
        seed: u32,
    },
    PowerPulse,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Frame {
    /// `None` repeats the length of the frame before, so that the chip's fields fit.
    lines: Option<u32>,
    sent: Sent,
    pattern: Pattern,
    /// `shl` and `bsel`.
    straps: u8,
    /// `fr`, `f1s` and `f2s`.
    controls: u8,
    display_off: bool,
    timing: Timing,
    marks: Marks,
    noise: Noise,
    seed: u32,
}

/// Which lines carry data.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Sent {
    /// None, as in self refresh.
    Nothing,
    Everything,
    SomeGroups,
    /// Now and then a line of a group is empty, or stops short.
    PartialGroups,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Timing {
    WholeLines,
    HalfLines,
    /// The mode, the controls and the straps change from line to line.
    Restless,
}

/// How `yd` and `ca` mark the frame and its fields.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Marks {
    Proper,
    /// `yd` stays high for three pulses.
    LongYd,
    StrayCa,
    /// No `yd`. Under legal stimulus, only before the first frame.
    NoYd,
    /// `ca` is random, so some fields do not advance.
    RandomCa,
}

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

impl Stimulated for Logic {
    type Transaction = Transaction;

    const DEFAULT_CASES: u64 = 3_000;
    const LENGTH: Length = Length { alone: 16, least: 6 };

    fn transactions(scope: Scope) -> BoxedStrategy<Vec<Transaction>> {
        let case = |times: usize, power_pulses: bool| {
            let scramble = (1..200_u32, seed())
                .prop_map(|(edges, seed)| Transaction::Scramble { edges, seed });
            let transaction = weighted([
                (16, frame(scope).prop_map(Transaction::Frame).boxed()),
                (scope.if_all(2), scramble.boxed()),
                (scope.if_all(3 * u32::from(power_pulses)), Just(Transaction::PowerPulse).boxed()),
            ]);
            vec(transaction, 1..=times * Self::LENGTH.in_row(scope.cascade)).boxed()
        };
        // Many short cases try many power-on states; a few long ones let slow faults build up.
        weighted([(96, case(1, false)), (31, case(1, scope.power_pulses)), (1, case(25, false))])
    }

    fn expand(transactions: &[Transaction], scope: Scope, bus: Bus) {
        driver::Driver::new(bus, scope).run(transactions);
    }
}
