//! Short cases for a described chip, in which every transaction is drawn afresh.

use super::protocol::Protocol;
use super::transaction::{Arrival, Inversion, Line, Load, Position, Transaction};
use crate::bus::Noise;
use crate::data::Pattern;
use crate::dice::Dice;
use crate::power::PowerPulse;
use crate::{Legality, Scope};

fn line(protocol: &Protocol, scope: Scope, dice: &mut Dice) -> Line {
    let steady = Inversion::Steady(dice.choice());
    // A start as long as the line tests that it is accepted again at the first edge after it.
    let long_starts = [2, 3, u32::MAX].map(|width| (scope.if_all(1), width));
    // A line that stops short is legal where a load or a start may come in mid-line.
    let may_cut = if protocol.load_may_cut || protocol.start_may_cut { 1 } else { scope.if_all(1) };
    let near_ends =
        [0, 1, 2].map(Position::AfterStart).into_iter().chain([1, 2, 3].map(Position::BeforeEnd));
    let cuts = [(28, None), (6 * may_cut, Some(Position::Anywhere))];
    Line {
        pattern: Pattern::throw(dice),
        inversion: dice.pick([(1, steady), (1, Inversion::EachClock)]),
        // Mostly at rest, since a binary line exercises one bit of each channel.
        controls: dice.pick([(3, 0), (1, 1)]),
        start_width: dice
            .pick([(16, 1), (4, protocol.longest_start)].into_iter().chain(long_starts)),
        cut: dice.pick(cuts.into_iter().chain(near_ends.map(|place| (may_cut, Some(place))))),
        hasty: dice.pick([(3, false), (scope.if_all(2), true)]),
        prompt: dice.flag(),
        noise: Noise::throw(dice),
        seed: dice.seed(),
    }
}

fn load(protocol: &Protocol, scope: Scope, dice: &mut Dice) -> Load {
    Load {
        controls: dice.flag().into(),
        width: dice.pick([(6, 0), (3, 1), (2, 2), (1, 3), (2, 9), (1, 40), (1, 150)]),
        overlaps: dice.flag(),
        clock_low: dice.flag(),
        arrival: dice.pick([
            (4, Arrival::Due),
            (1, Arrival::ClockStopped),
            (u32::from(protocol.load_may_cut || protocol.copies_at_fall()), Arrival::Cutting),
            (scope.if_all(4), Arrival::Hasty),
        ]),
        noise: Noise::throw(dice),
        seed: dice.seed(),
    }
}

#[derive(Clone, Copy)]
enum Sort {
    Gap,
    Line,
    Load,
    Straps,
    Controls,
    Scramble,
    PowerPulse,
    /// A line in one of the modes that take several lines to enter and leave.
    Episode,
}

pub(super) fn transaction(protocol: &Protocol, scope: Scope, dice: &mut Dice) -> Transaction {
    let slow_modes = protocol.modes.iter().filter(|&&pins| pins & protocol.forbidden_controls != 0);
    match dice.kind([
        (12, Sort::Gap),
        (48, Sort::Line),
        (40, Sort::Load),
        (8, Sort::Straps),
        (6, Sort::Controls),
        (scope.if_all(4), Sort::Scramble),
        (4 * u32::from(scope.power_pulses), Sort::PowerPulse),
        (slow_modes.clone().next().is_some().into(), Sort::Episode),
    ]) {
        Sort::Gap => Transaction::Gap {
            // The long gaps overflow any counter that runs on in standby.
            clocks: dice.pick([(120, 1), (60, 2), (40, 3), (24, 7), (8, 70), (3, 300), (1, 1100)]),
            noise: Noise::throw(dice),
            seed: dice.seed(),
        },
        Sort::Line => Transaction::Line(line(protocol, scope, dice)),
        Sort::Load => Transaction::Load(load(protocol, scope, dice)),
        Sort::Straps => Transaction::Straps(dice.choice()),
        Sort::Controls => Transaction::Controls(dice.choice()),
        Sort::Scramble => Transaction::Scramble { edges: 1 + dice.below(47), seed: dice.seed() },
        Sort::PowerPulse => Transaction::PowerPulse(PowerPulse::throw(dice)),
        Sort::Episode => {
            let legal = Scope { legality: Legality::Legal, ..scope };
            let pins = dice.pick(slow_modes.map(|&pins| (1, pins)));
            let (line, load) = (line(protocol, legal, dice), load(protocol, legal, dice));
            let inner = [Transaction::Line(line), Transaction::Load(load)];
            Transaction::in_mode(protocol, pins, (line, load), inner)
        }
    }
}
