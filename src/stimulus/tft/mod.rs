//! The transactions that the four TFT drivers share. A chip's own file gives its [`Protocol`].

mod driver;

use proptest::collection::vec;
use proptest::prelude::*;

use super::bus::{Bus, Noise, seed};
use super::data::Pattern;
use super::{Length, Scope, Stimulated, pick, weighted};
use crate::chip::Behaviour;
use crate::signal::Levels;

/// How to drive one chip. Pins are bits of [`Levels`], and lengths are clock edges.
pub(super) struct Protocol {
    /// The data edges of one chip's line, under these straps.
    pub groups: fn(Levels) -> u32,
    /// Edges after the last data for which the carry is still high.
    pub carry_tail: u32,
    /// Whether the load's rise ends a transfer.
    pub load_clears: bool,

    /// Sampled with the data.
    pub data_controls: u64,
    /// Sampled with the start pulse.
    pub line_controls: u64,
    /// Sampled by the load's rise.
    pub load_controls: u64,
    /// Free to change at any time.
    pub free_controls: u64,
    /// Changing these breaks a rule.
    pub forbidden_controls: u64,

    pub longest_start: u32,
    pub start_low: u32,
    pub data_to_load: u32,
    pub load_high: u32,
    pub load_low: u32,
    /// From the load's rise to the edge before the start.
    pub load_to_start: u32,
    /// Whether the load may stay high while the next line comes.
    pub load_overlaps_data: bool,
}

impl Protocol {
    /// No control pins, and no rule beyond a start of one clock.
    pub const PLAIN: Self = Self {
        groups: |_| 0,
        carry_tail: 0,
        load_clears: false,
        data_controls: 0,
        line_controls: 0,
        load_controls: 0,
        free_controls: 0,
        forbidden_controls: 0,
        longest_start: 1,
        start_low: 1,
        data_to_load: 0,
        load_high: 0,
        load_low: 1,
        load_to_start: 0,
        load_overlaps_data: true,
    };
}

pub(super) trait Tft: Behaviour {
    const DEFAULT_CASES: u64;
    const PROTOCOL: Protocol;

    /// A sequence of the chip's own, which keeps a rule that spans several lines.
    fn episode(
        _line: BoxedStrategy<Line>,
        _load: BoxedStrategy<Load>,
    ) -> Option<BoxedStrategy<Vec<Transaction>>> {
        None
    }
}

#[derive(Clone, Debug)]
pub(super) enum Transaction {
    /// Clocks with no start pulse.
    Gap {
        clocks: u32,
        noise: Noise,
        seed: u32,
    },
    Line(Line),
    Load(Load),
    /// Sets the straps, the direction among them, once the chips are idle.
    Straps(u8),
    /// Sets the test pins and their kin.
    Controls(u8),
    /// Keeps these pins high, whatever else happens, until the next `Hold`.
    Hold(u64),
    Episode(Vec<Transaction>),
    /// Random edges of the clock and the load, with a random start.
    Scramble {
        edges: u32,
        seed: u32,
    },
    PowerPulse,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Line {
    pattern: Pattern,
    inversion: Inversion,
    controls: u8,
    start_width: u32,
    /// Ends the transaction after this many data edges, while the transfer goes on.
    cut: Option<Position>,
    /// Starts at once, without waiting as the rules ask.
    hasty: bool,
    noise: Noise,
    seed: u32,
}

#[derive(Clone, Copy, Debug)]
enum Inversion {
    Steady(u8),
    EachClock,
}

/// A place in a line, whose length depends on the straps.
#[derive(Clone, Copy, Debug)]
enum Position {
    AfterStart(u32),
    BeforeEnd(u32),
    Anywhere,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Load {
    controls: u8,
    /// Clocks for which it stays high, beyond the least that the rules allow.
    width: u32,
    /// Lets the next transaction begin while the load is still high.
    overlaps: bool,
    /// Moves while the clock is low, not straight after its edge.
    clock_low: bool,
    /// Comes at once and may be too short, whatever the rules ask.
    hasty: bool,
    noise: Noise,
    seed: u32,
}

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
            .chain(cuts.map(|(weight, place)| (scope.if_all(weight), Some(place)))),
    );
    (
        Pattern::strategy(),
        inversion,
        controls,
        start_width,
        cut,
        hasty(scope),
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

fn load(scope: Scope) -> BoxedStrategy<Load> {
    let width = pick([(6, 0), (3, 1), (2, 2), (1, 3), (2, 9), (1, 40), (1, 150)]);
    (0..2_u8, width, any::<bool>(), any::<bool>(), hasty(scope), Noise::strategy(), seed())
        .prop_map(|(controls, width, overlaps, clock_low, hasty, noise, seed)| Load {
            controls,
            width,
            overlaps,
            clock_low,
            hasty,
            noise,
            seed,
        })
        .boxed()
}

fn hasty(scope: Scope) -> impl Strategy<Value = bool> {
    pick([(3, false), (scope.if_all(2), true)])
}

fn transaction<B: Tft>(scope: Scope, power_pulses: bool) -> BoxedStrategy<Transaction> {
    let legal = Scope { legality: super::Legality::Legal, ..scope };
    let episode = B::episode(line(&B::PROTOCOL, legal), load(legal));
    // The long gaps overflow any counter that runs on in standby.
    let clocks = pick([(120, 1), (60, 2), (40, 3), (24, 7), (8, 70), (3, 300), (1, 1100)]);
    let gap = (clocks, Noise::strategy(), seed())
        .prop_map(|(clocks, noise, seed)| Transaction::Gap { clocks, noise, seed });
    let scramble =
        (1..48_u32, seed()).prop_map(|(edges, seed)| Transaction::Scramble { edges, seed });
    let choices = [
        (12, gap.boxed()),
        (48, line(&B::PROTOCOL, scope).prop_map(Transaction::Line).boxed()),
        (40, load(scope).prop_map(Transaction::Load).boxed()),
        (8, (0..8_u8).prop_map(Transaction::Straps).boxed()),
        (6, (0..16_u8).prop_map(Transaction::Controls).boxed()),
        (scope.if_all(4), scramble.boxed()),
        (scope.if_all(4 * u32::from(power_pulses)), Just(Transaction::PowerPulse).boxed()),
    ];
    weighted(
        choices
            .into_iter()
            .chain(episode.map(|episode| (1, episode.prop_map(Transaction::Episode).boxed()))),
    )
}

impl<B: Tft> Stimulated for B {
    type Transaction = Transaction;

    const DEFAULT_CASES: u64 = <B as Tft>::DEFAULT_CASES;
    const LENGTH: Length = Length { alone: 400, least: 24 };

    fn transactions(scope: Scope) -> BoxedStrategy<Vec<Transaction>> {
        let case = |times: usize, power_pulses| {
            vec(
                transaction::<B>(scope, power_pulses),
                1..=times * Self::LENGTH.in_row(scope.cascade),
            )
            .boxed()
        };
        // Many short cases try many power-on states; a few long ones let slow faults build up.
        weighted([(96, case(1, false)), (31, case(1, scope.power_pulses)), (1, case(30, false))])
    }

    fn expand(transactions: &[Transaction], scope: Scope, bus: Bus) {
        driver::Driver::<B>::new(bus, scope).run(transactions);
    }
}
