//! Makes each kind of case for any chip, from what the stimulus of its family provides.

use std::fmt::{self, Debug};
use std::ops::ControlFlow;
use std::rc::Rc;
use std::sync::Arc;

use fastrand::Rng;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::strategy::Union;

use crate::bus::Bus;
use crate::dice::thrown;
use crate::family::{DirectedCase, Stimulated};
use crate::horizon::Goal;
use crate::power::PowerPulse;
use crate::row::Row;
use crate::shift::ShiftStimulus;
use crate::token::Protocol;
use crate::tp6410::Tp6410Stimulus;
use crate::walk::Walk;
use crate::{Kind, Legality, Schedule, Scope, Script, StepSink, Stimulus};
use lcdcosim_core::chip::{Family, Spec};
use lcdcosim_core::panel::MAX_CASCADE;

/// The clocks that each part of a frames case aims at.
const FRAMES_CLOCKS: u32 = 30_000;
/// The chip-clocks for a whole frame on a row. A row too long for that gets a lower frame.
const ROW_FRAME_EFFORT: u32 = 9_000_000;

struct Generated<B: Stimulated> {
    family: Arc<B>,
    power_on: PowerPulse,
    transactions: Vec<B::Transaction>,
    scope: Scope,
}

impl<B: Stimulated> Debug for Generated<B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entry(&self.power_on).entries(&self.transactions).finish()
    }
}

impl<B: Stimulated> Script for Generated<B> {
    fn play(&self, sink: StepSink) {
        let Self { family, transactions, scope, .. } = self;
        let power_on = self.power_on.first(family.chip(), *scope, family.fixed_pins());
        let expand = |sink: StepSink| {
            family.expand(transactions, *scope, Bus::new(family.chip(), &power_on, sink));
        };
        if !family.needs_watching(*scope) {
            return expand(sink);
        }
        let mut row = Row::new(family.logic(), scope.cascade);
        expand(&mut |steps| {
            let allowed =
                steps.iter().take_while(|&&step| row.apply(step, scope.is_legal())).count();
            sink(&steps[..allowed])?;
            if allowed == steps.len() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
    }
}

/// The strategy of a kind of case, and the number of chips in its row.
type Maker = dyn Fn(Kind) -> (BoxedStrategy<Stimulus>, usize);

/// The cases of one chip in one scope.
pub struct Source {
    /// The kind of each case of a run.
    pub schedule: Schedule,
    maker: Rc<Maker>,
}

impl Source {
    /// The cases of `chip` in `scope`.
    pub fn new(chip: &Spec, scope: Scope) -> Self {
        let scope = scope.with_cascade(scope.cascade.clamp(1, MAX_CASCADE));
        match chip.family() {
            Family::Token(description) => {
                Self::of(Protocol::new(chip.lasting(), description), scope)
            }
            Family::Shift(description) => {
                Self::of(ShiftStimulus::new(chip.lasting(), description), scope)
            }
            Family::Tp6410 => Self::of(Tp6410Stimulus, scope),
        }
    }

    /// The strategy of `kind`, and the number of chips that its cases are for.
    pub fn strategy(&self, kind: Kind) -> (BoxedStrategy<Stimulus>, usize) {
        (self.maker)(kind)
    }

    fn of<B: Stimulated>(family: B, scope: Scope) -> Self {
        let (cascade, length, halvings) = (scope.cascade, family.length(), family.clock_halvings());
        // Each line is `cascade` times as long, and each of its steps moves `cascade` chips.
        let cost = length.in_row(cascade) * cascade * cascade;
        let drawn = family.drawn_cases() * length.alone as u64 / cost as u64;
        let lasting = family.endurance(scope.soak, &mut Rng::with_seed(0)).len();
        let alone = lasting + usize::from(family.corners(scope, &mut Rng::with_seed(0)).is_some());
        let schedule = Schedule::new(drawn, alone + usize::from(cascade > 1), scope);
        let family = Arc::new(family);

        let list = |times: usize, power_pulses| {
            let (family, scope) = (family.clone(), Scope { power_pulses, ..scope });
            vec(thrown(move |dice| family.short(scope, dice)), 1..=times * length.in_row(cascade))
        };
        // Many cases try many power-on states; a few long ones let slow faults build up.
        let lists = [(96, 1, false), (31, 1, scope.power_pulses), (1, length.stretch, false)];
        let lists = lists.map(|(weight, times, pulses)| (weight, list(times, pulses)));
        let pulse = thrown(PowerPulse::throw).boxed();
        // Frames and endurance cases count on finding the pins at rest.
        let then_rest =
            pulse.clone().prop_map(|pulse| PowerPulse { stays: false, ..pulse }).boxed();
        let lists = Union::new_weighted(lists.into()).boxed();
        let short = cases(&family, pulse.clone(), lists.clone(), scope);
        let own = family.clone();
        let walk = thrown(move |dice| {
            Walk { family: own.clone(), scope, seed: dice.rng().u64(..) }.into_stimulus()
        });
        let walk = walk.boxed();
        // As powers of two. A soak has few of each length, and goes further with the longest.
        let longest = 17 + if scope.soak { Goal::SOAK } else { 0 };
        let lengths =
            [(64, 11), (64, 12), (48, 13), (32, 14), (16, 15), (8, 16), (7, 17), (1, longest)];
        let own = family.clone();
        let swarm =
            thrown(move |dice| own.swarm(scope, 1 << (dice.pick(lengths) - halvings), dice.rng()));
        let swarm = cases(&family, pulse, swarm.boxed(), scope);
        let own = family.clone();
        let part = thrown(move |dice| own.frames(scope, FRAMES_CLOCKS >> halvings, dice.rng()));
        let parts = vec(part, 1..=3).prop_map(|parts| parts.concat()).boxed();
        let frames = cases(&family, then_rest.clone(), parts, scope);

        let maker = move |kind| match kind {
            Kind::Short => (short.clone(), cascade),
            Kind::Tied(ties) => {
                let pulse = Just(PowerPulse::tied(family.chip(), ties)).boxed();
                (cases(&family, pulse, lists.clone(), scope), cascade)
            }
            Kind::Walk => (walk.clone(), cascade),
            Kind::Swarm => (swarm.clone(), cascade),
            Kind::Frames => (frames.clone(), cascade),
            Kind::Endurance(index) => {
                // Every chip of a row is the same design, so one of them is enough to count on.
                let own_scope = match index {
                    _ if index < lasting => Scope::new(Legality::Legal),
                    _ if index < alone => scope.with_cascade(1),
                    _ => scope,
                };
                let (own, clocks) =
                    (family.clone(), (ROW_FRAME_EFFORT >> halvings) / cascade as u32);
                let case = thrown(move |dice| match index {
                    _ if index < lasting => {
                        own.endurance(scope.soak, dice.rng()).swap_remove(index)
                    }
                    _ if index < alone => own.corners(own_scope, dice.rng()).unwrap_or_default(),
                    _ => own.whole_frame(scope, clocks, dice.rng()),
                });
                (cases(&family, then_rest.clone(), case.boxed(), own_scope), own_scope.cascade)
            }
        };
        Self { schedule, maker: Rc::new(maker) }
    }
}

/// The number of random cases that reach every goal, in a few seconds on two cores.
pub fn default_cases(chip: &Spec, cascade: usize) -> u64 {
    Source::new(chip, Scope::new(Legality::All).with_cascade(cascade)).schedule.cases()
}

/// The directed cases that follow from a chip's description, by name. Each is legal, and for one chip.
///
/// The five bundled chips have hand-written ones instead.
pub fn directed_cases(chip: &Spec) -> Vec<(&'static str, Stimulus)> {
    match chip.family() {
        Family::Token(description) if !chip.is_bundled() => {
            directed(Protocol::new(chip.lasting(), description))
        }
        Family::Shift(description) => directed(ShiftStimulus::new(chip.lasting(), description)),
        Family::Token(_) | Family::Tp6410 => Vec::new(),
    }
}

fn directed(family: impl Stimulated) -> Vec<(&'static str, Stimulus)> {
    let (family, scope) = (Arc::new(family), Scope::new(Legality::Legal));
    let case = |DirectedCase { name, power_on, transactions }| {
        (name, Generated { family: family.clone(), power_on, transactions, scope }.into_stimulus())
    };
    family.directed().into_iter().map(case).collect()
}

fn cases<B: Stimulated>(
    family: &Arc<B>,
    pulse: BoxedStrategy<PowerPulse>,
    transactions: BoxedStrategy<Vec<B::Transaction>>,
    scope: Scope,
) -> BoxedStrategy<Stimulus> {
    let family = family.clone();
    let wrap = move |(power_on, transactions)| {
        Generated { family: family.clone(), power_on, transactions, scope }.into_stimulus()
    };
    (pulse, transactions).prop_map(wrap).boxed()
}
