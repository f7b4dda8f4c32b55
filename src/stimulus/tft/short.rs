//! Short cases for the TFT drivers, in which every transaction is drawn afresh.

use proptest::prelude::*;

use super::Protocol;
use super::transaction::{Arrival, Inversion, Line, Load, Position, Transaction};
use crate::stimulus::bus::{Noise, seed};
use crate::stimulus::data::Pattern;
use crate::stimulus::{Legality, Length, Scope, pick, weighted};

fn line(protocol: &Protocol, scope: Scope) -> BoxedStrategy<Line> {
    let inversion =
        pick((0..4).map(|pins| (1, Inversion::Steady(pins))).chain([(4, Inversion::EachClock)]));
    // A start as long as the line tests that it is accepted again at the first edge after it.
    let long_starts = [2, 3, u32::MAX].map(|width| (scope.if_all(1), width));
    let start_width = pick([(16, 1), (4, protocol.longest_start)].into_iter().chain(long_starts));
    // Mostly at rest, since a binary line exercises one bit in six.
    let controls = pick([(3, 0), (1, 1)]);
    let near_ends =
        (0..3).flat_map(|edges| [Position::AfterStart(edges), Position::BeforeEnd(edges + 1)]);
    let cuts = near_ends.map(|place| (1, place)).chain([(6, Position::Anywhere)]);
    let cut = pick(
        [(28, None)]
            .into_iter()
            .chain(cuts.map(|(weight, place)| (if_cut(protocol, scope, weight), Some(place)))),
    );
    (
        Pattern::strategy(),
        inversion,
        controls,
        start_width,
        cut,
        pick([(3, false), (scope.if_all(2), true)]),
        Noise::strategy(),
        seed(),
    )
        .prop_map(|(pattern, inversion, controls, start_width, cut, hasty, noise, seed)| Line {
            pattern,
            inversion,
            controls,
            start_width,
            cut,
            hasty,
            noise,
            seed,
        })
        .boxed()
}

fn load(protocol: &Protocol, scope: Scope) -> BoxedStrategy<Load> {
    let width = pick([(6, 0), (3, 1), (2, 2), (1, 3), (2, 9), (1, 40), (1, 150)]);
    let arrival = pick([
        (4, Arrival::Due),
        (1, Arrival::ClockStopped),
        (u32::from(protocol.load_clears), Arrival::Cutting),
        (scope.if_all(4), Arrival::Hasty),
    ]);
    (0..2_u8, width, any::<bool>(), any::<bool>(), arrival, Noise::strategy(), seed())
        .prop_map(|(controls, width, overlaps, clock_low, arrival, noise, seed)| Load {
            controls,
            width,
            overlaps,
            clock_low,
            arrival,
            noise,
            seed,
        })
        .boxed()
}

/// A weight for a line that stops short, which is legal where the load may end a transfer.
fn if_cut(protocol: &Protocol, scope: Scope, weight: u32) -> u32 {
    if protocol.load_clears { weight } else { scope.if_all(weight) }
}

/// A line in one of the modes that take several lines to enter and leave, if there are any.
fn episode(protocol: &'static Protocol, scope: Scope) -> Option<BoxedStrategy<Transaction>> {
    let legal = Scope { legality: Legality::Legal, ..scope };
    let modes = protocol.modes.iter().filter(|&&pins| pins & protocol.forbidden_controls != 0);
    let modes: Vec<_> = modes.map(|&pins| (1, pins)).collect();
    (!modes.is_empty()).then(|| {
        let episode = move |(pins, line, load)| {
            let inner = [Transaction::Line(line), Transaction::Load(load)];
            Transaction::in_mode(protocol, pins, (line, load), inner)
        };
        (pick(modes), line(protocol, legal), load(protocol, legal)).prop_map(episode).boxed()
    })
}

fn transaction(
    protocol: &'static Protocol,
    scope: Scope,
    power_pulses: bool,
) -> BoxedStrategy<Transaction> {
    // The long gaps overflow any counter that runs on in standby.
    let clocks = pick([(120, 1), (60, 2), (40, 3), (24, 7), (8, 70), (3, 300), (1, 1100)]);
    let gap = (clocks, Noise::strategy(), seed())
        .prop_map(|(clocks, noise, seed)| Transaction::Gap { clocks, noise, seed });
    let scramble =
        (1..48_u32, seed()).prop_map(|(edges, seed)| Transaction::Scramble { edges, seed });
    let choices = [
        (12, gap.boxed()),
        (48, line(protocol, scope).prop_map(Transaction::Line).boxed()),
        (40, load(protocol, scope).prop_map(Transaction::Load).boxed()),
        (8, (0..8_u8).prop_map(Transaction::Straps).boxed()),
        (6, (0..16_u8).prop_map(Transaction::Controls).boxed()),
        (scope.if_all(4), scramble.boxed()),
        (scope.if_all(4 * u32::from(power_pulses)), Just(Transaction::PowerPulse).boxed()),
    ];
    weighted(choices.into_iter().chain(episode(protocol, scope).map(|episode| (1, episode))))
}

pub(super) fn cases(
    protocol: &'static Protocol,
    scope: Scope,
    length: Length,
) -> BoxedStrategy<Vec<Transaction>> {
    length.cases(scope, 30, |power_pulses| transaction(protocol, scope, power_pulses))
}
