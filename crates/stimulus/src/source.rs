//! Makes each kind of case for any chip, from what the chip's own stimulus provides.

use std::fmt::{self, Debug};
use std::rc::Rc;

use fastrand::Rng;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::strategy::Union;

use super::bus::Bus;
use super::dice::{Dice, thrown};
use super::horizon::Goal;
use super::power::PowerPulse;
use super::walk::Walk;
use super::{Kind, Legality, Schedule, Scope, Script, StepSink, Stimulus};
use lcdcosim_core::chip::{Behaviour, Spec, for_each_chip};
use lcdcosim_core::panel::MAX_CASCADE;

/// The clocks that each part of a frames case aims at.
const FRAMES_CLOCKS: u32 = 30_000;
/// The chip-clocks for a whole frame on a row. A row too long for that gets a lower frame.
const ROW_FRAME_EFFORT: u32 = 9_000_000;

/// The most transactions in a short case.
#[derive(Clone, Copy)]
pub(super) struct Length {
    pub alone: usize,
    /// Fewer than this would show too little.
    pub least: usize,
    /// How many times as long a few of the cases may be.
    pub stretch: usize,
}

impl Length {
    /// A line is as long as the row, so a longer row gets fewer.
    pub fn in_row(self, cascade: usize) -> usize {
        (self.alone / cascade).max(self.least)
    }
}

/// A chip that stimulus can be made for. Any of a case's transactions may be deleted, and the rest
/// stay in `scope`.
pub(super) trait Stimulated: Behaviour {
    type Transaction: Clone + Debug + Send + Sync + 'static;

    /// The cases of a default run of one chip, without those for endurance.
    const DRAWN_CASES: u64;
    const LENGTH: Length;
    /// The pins that break a rule by leaving rest while `por_n` is high.
    const FIXED_PINS: u64 = 0;

    /// One transaction of a short case.
    fn short(scope: Scope, dice: &mut Dice) -> Self::Transaction;

    /// A swarm case of about `clocks`.
    fn swarm(scope: Scope, clocks: u32, rng: &mut Rng) -> Vec<Self::Transaction>;

    /// One way of driving a panel, for about `clocks`.
    fn frames(scope: Scope, clocks: u32, rng: &mut Rng) -> Vec<Self::Transaction>;

    /// A whole frame of a real panel and the start of the next, or as much as fits in `clocks`.
    fn whole_frame(scope: Scope, clocks: u32, rng: &mut Rng) -> Vec<Self::Transaction>;

    /// Legal cases for one chip that reach every [`Goal`]. `rng` changes neither that nor how many
    /// there are.
    fn endurance(soak: bool, rng: &mut Rng) -> Vec<Vec<Self::Transaction>>;

    /// Drives `transactions` onto a bus that has just been powered on.
    fn expand(transactions: &[Self::Transaction], scope: Scope, bus: Bus);
}

/// How a chip's transactions become steps. Chips with one type of transaction share the code round it.
struct Expansion<T> {
    chip: &'static Spec,
    fixed_pins: u64,
    expand: fn(&[T], Scope, Bus),
}

struct Generated<T: 'static> {
    power_on: PowerPulse,
    transactions: Vec<T>,
    scope: Scope,
    expansion: &'static Expansion<T>,
}

impl<T: Debug> Debug for Generated<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entry(&self.power_on).entries(&self.transactions).finish()
    }
}

impl<T: Debug + Send + Sync> Script for Generated<T> {
    fn play(&self, sink: StepSink) {
        let &Expansion { chip, fixed_pins, expand } = self.expansion;
        let power_on = self.power_on.first(chip, self.scope, fixed_pins);
        expand(&self.transactions, self.scope, Bus::new(chip, &power_on, sink));
    }
}

/// The strategy of a kind of case, and the number of chips in its row.
type Maker = dyn Fn(Kind) -> (BoxedStrategy<Stimulus>, usize);

/// The cases of one chip in one scope.
pub struct Source {
    pub schedule: Schedule,
    maker: Rc<Maker>,
}

impl Source {
    pub fn new(chip: &Spec, scope: Scope) -> Self {
        fn of<B: Stimulated>() -> fn(Scope) -> Source {
            Source::of::<B>
        }
        for_each_chip!(of)[chip.index()](scope.with_cascade(scope.cascade.clamp(1, MAX_CASCADE)))
    }

    /// The strategy of `kind`, and the number of chips that its cases are for.
    pub fn strategy(&self, kind: Kind) -> (BoxedStrategy<Stimulus>, usize) {
        (self.maker)(kind)
    }

    fn of<B: Stimulated>(scope: Scope) -> Self {
        let cascade = scope.cascade;
        let expansion =
            const { &Expansion { chip: B::SPEC, fixed_pins: B::FIXED_PINS, expand: B::expand } };
        // Each line is `cascade` times as long, and each of its steps moves `cascade` chips.
        let cost = B::LENGTH.in_row(cascade) * cascade * cascade;
        let drawn = B::DRAWN_CASES * B::LENGTH.alone as u64 / cost as u64;
        let alone = B::endurance(scope.soak, &mut Rng::with_seed(0)).len();
        let schedule = Schedule::new(drawn, alone + usize::from(cascade > 1), scope);

        let list = |times: usize, power_pulses| {
            let scope = Scope { power_pulses, ..scope };
            vec(thrown(move |dice| B::short(scope, dice)), 1..=times * B::LENGTH.in_row(cascade))
        };
        // Many cases try many power-on states; a few long ones let slow faults build up.
        let lists = [(96, 1, false), (31, 1, scope.power_pulses), (1, B::LENGTH.stretch, false)];
        let lists = lists.map(|(weight, times, pulses)| (weight, list(times, pulses)));
        let pulse = thrown(PowerPulse::throw).boxed();
        // Frames and endurance cases count on finding the pins at rest.
        let then_rest =
            pulse.clone().prop_map(|pulse| PowerPulse { stays: false, ..pulse }).boxed();
        let lists = Union::new_weighted(lists.into()).boxed();
        let short = cases(expansion, pulse.clone(), lists.clone(), scope);
        let walk = thrown(move |dice| Stimulus::new(Walk::<B>::new(scope, dice.rng().u64(..))));
        let walk = walk.boxed();
        // As powers of two. A soak has few of each length, and goes further with the longest.
        let longest = 17 + if scope.soak { Goal::SOAK } else { 0 };
        let lengths =
            [(64, 11), (64, 12), (48, 13), (32, 14), (16, 15), (8, 16), (7, 17), (1, longest)];
        let swarm = thrown(move |dice| B::swarm(scope, 1 << dice.pick(lengths), dice.rng()));
        let swarm = cases(expansion, pulse, swarm, scope);
        let part = thrown(move |dice| B::frames(scope, FRAMES_CLOCKS, dice.rng()));
        let frames = cases(expansion, then_rest.clone(), vec(part, 1..=3).prop_map(joined), scope);

        let maker = move |kind| match kind {
            Kind::Short => (short.clone(), cascade),
            Kind::Tied(ties) => {
                let pulse = Just(PowerPulse::tied(B::SPEC, ties)).boxed();
                (cases(expansion, pulse, lists.clone(), scope), cascade)
            }
            Kind::Walk => (walk.clone(), cascade),
            Kind::Swarm => (swarm.clone(), cascade),
            Kind::Frames => (frames.clone(), cascade),
            // Every chip of a row is the same design, so one of them is enough to count on.
            Kind::Endurance(index) if index < alone => {
                let case =
                    thrown(move |dice| B::endurance(scope.soak, dice.rng()).swap_remove(index));
                (cases(expansion, then_rest.clone(), case, Scope::new(Legality::Legal)), 1)
            }
            Kind::Endurance(_) => {
                let clocks = ROW_FRAME_EFFORT / cascade as u32;
                let case = thrown(move |dice| B::whole_frame(scope, clocks, dice.rng()));
                (cases(expansion, then_rest.clone(), case, scope), cascade)
            }
        };
        Self { schedule, maker: Rc::new(maker) }
    }
}

/// The number of random cases that reach every goal, in a few seconds on two cores.
pub fn default_cases(chip: &Spec, cascade: usize) -> u64 {
    Source::new(chip, Scope::new(Legality::All).with_cascade(cascade)).schedule.cases()
}

fn joined<T: Clone>(parts: Vec<Vec<T>>) -> Vec<T> {
    parts.concat()
}

fn cases<T: Debug + Send + Sync>(
    expansion: &'static Expansion<T>,
    pulse: BoxedStrategy<PowerPulse>,
    transactions: impl Strategy<Value = Vec<T>> + 'static,
    scope: Scope,
) -> BoxedStrategy<Stimulus> {
    let wrap = move |(power_on, transactions)| {
        Stimulus::new(Generated { power_on, transactions, scope, expansion })
    };
    (pulse, transactions).prop_map(wrap).boxed()
}
