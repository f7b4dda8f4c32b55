//! Turns pin changes into steps, so that an active edge always has a step to itself.

use fastrand::Rng;

use super::dice::Dice;
use super::power::PowerPulse;
use super::{Scope, StepSink};
use lcdcosim_core::chip::Spec;
use lcdcosim_core::signal::{Edge, Levels, Role};

/// About how many steps go to the sink at once: few enough to stay in the first-level cache.
pub const BATCH: usize = 1024;
/// The steps of a clock period with noise everywhere.
const MOST_CYCLE_STEPS: usize = 4;

/// What the pins do where they should not matter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Noise {
    /// They hold still.
    Quiet,
    /// They take a random level for each edge.
    AtEdges,
    /// Besides, every sampled pin takes wrong levels between edges.
    Everywhere,
}

impl Noise {
    /// For a swarm case to pick from.
    pub const ALL: [Self; 4] = [Self::Quiet, Self::AtEdges, Self::AtEdges, Self::Everywhere];

    pub fn throw(dice: &mut Dice) -> Self {
        dice.pick([(4, Self::Quiet), (3, Self::AtEdges), (1, Self::Everywhere)])
    }
}

/// Those of `pins` for which `choice` has a 1, its lowest bit for the lowest pin.
pub fn deposit(pins: u64, mut choice: u64) -> u64 {
    let (mut left, mut chosen) = (pins, 0);
    while left != 0 {
        chosen |= (choice & 1) << left.trailing_zeros();
        (left, choice) = (left & (left - 1), choice >> 1);
    }
    chosen
}

/// Each pin of a set, the lowest first.
pub fn pins_of(mut pins: u64) -> impl Iterator<Item = u64> {
    std::iter::from_fn(move || {
        let lowest = pins & pins.wrapping_neg();
        pins ^= lowest;
        (lowest != 0).then_some(lowest)
    })
}

pub(super) struct Bus<'a> {
    /// The levels that the next step will have.
    pub next: Levels,
    pub noise: Noise,
    /// The pins that [`Noise::Everywhere`] moves between edges.
    pub wiggled: u64,
    pub rng: Rng,
    last: Levels,
    rest: Levels,
    power: u64,
    at_power_on: Levels,
    clock: u64,
    /// The clock's level after its active edge.
    clock_active: u64,
    /// The first `length` are still to go to the sink.
    steps: Box<[Levels; BATCH + MOST_CYCLE_STEPS]>,
    length: usize,
    sink: StepSink<'a>,
    wanted: bool,
}

impl<'a> Bus<'a> {
    /// A bus that has had the steps of its power-on pulse.
    pub fn new(chip: &Spec, power_on: &[Levels], sink: StepSink<'a>) -> Self {
        let clock = chip.clock();
        let mut bus = Self {
            next: chip.rest(),
            noise: Noise::Quiet,
            wiggled: 0,
            rng: Rng::with_seed(0),
            last: chip.rest(),
            rest: chip.rest(),
            power: chip.mask(Role::Power),
            at_power_on: chip.rest(),
            clock: clock.mask(),
            clock_active: if clock.active_edge() == Some(Edge::Rising) { clock.mask() } else { 0 },
            steps: Box::new([Levels(0); BATCH + MOST_CYCLE_STEPS]),
            length: 0,
            sink,
            wanted: true,
        };
        bus.push_pulse(power_on);
        bus
    }

    /// Starts a transaction, whose random choices then depend on nothing before it.
    pub fn begin(&mut self, noise: Noise, seed: u32) {
        self.noise = noise;
        self.rng.seed(seed.into());
    }

    /// Whether the sink still takes steps.
    pub fn wanted(&self) -> bool {
        self.wanted
    }

    /// The levels of the last step.
    pub fn last(&self) -> Levels {
        self.last
    }

    /// The levels with which `por_n` last rose.
    pub fn at_power_on(&self) -> Levels {
        self.at_power_on
    }

    #[inline]
    pub fn set(&mut self, pins: u64, high: bool) {
        self.next = self.next.with_all(pins, high);
    }

    /// Moves `pins` away from rest, or back to it.
    #[inline]
    pub fn set_away(&mut self, pins: u64, is_away: bool) {
        self.next = self.next.with(pins, if is_away { !self.rest.0 } else { self.rest.0 });
    }

    /// Moves `pins` from rest where `choice` has a 1, its lowest bit for the lowest pin.
    pub fn choose(&mut self, pins: u64, choice: impl Into<u64>) {
        self.next = self.next.with(pins, self.rest.0 ^ deposit(pins, choice.into()));
    }

    #[inline]
    pub fn randomise(&mut self, pins: u64) {
        self.next = self.next.with(pins, self.rng.u64(..));
    }

    /// Gives `pins` random levels, unless the transaction is quiet.
    #[inline]
    pub fn clutter(&mut self, pins: u64) {
        if self.noise != Noise::Quiet {
            self.randomise(pins);
        }
    }

    /// Makes a step of the pending changes, if there are any.
    #[inline]
    pub fn settle(&mut self) {
        if self.next != self.last {
            self.push(self.next);
        }
    }

    /// Moves `pin` in a step of its own, if it is not at that level already.
    pub fn edge(&mut self, pin: u64, high: bool) {
        if self.last.any(pin) != high {
            self.wiggle();
            self.settle();
            self.set(pin, high);
            self.push(self.next);
        }
    }

    /// Returns the clock to the level before its active edge, with the pending changes.
    #[inline]
    pub fn release_clock(&mut self) {
        self.next = self.next.with(self.clock, !self.clock_active);
    }

    /// One clock period, whose active edge samples the pending levels.
    #[inline(always)]
    pub fn cycle(&mut self) {
        self.wiggle();
        self.release_clock();
        self.wiggle();
        self.settle();
        self.next = self.next.with(self.clock, self.clock_active);
        self.push(self.next);
    }

    /// As `count` calls of [`cycle`](Self::cycle), with `prepare` giving the pending levels before each.
    ///
    /// Most steps are made here, so the state is in locals, which stay in registers.
    #[inline(always)]
    pub fn cycles(&mut self, mut count: u64, mut prepare: impl FnMut(Levels, &mut Rng) -> Levels) {
        let Self { clock, clock_active, wiggled, .. } = *self;
        let wiggles = self.noise == Noise::Everywhere;
        while count > 0 && self.wanted {
            let (mut next, mut last, mut rng) = (self.next, self.last, self.rng.clone());
            let (steps, mut length) = (&mut *self.steps, self.length);
            while count > 0 && length < BATCH {
                let mut settle = |levels| {
                    steps[length] = levels;
                    length += usize::from(std::mem::replace(&mut last, levels) != levels);
                };
                next = prepare(next, &mut rng);
                let released = next.with(clock, !clock_active);
                if wiggles {
                    settle(next.with(wiggled, rng.u64(..)));
                    settle(released.with(wiggled, rng.u64(..)));
                }
                settle(released);
                next = next.with(clock, clock_active);
                settle(next);
                count -= 1;
            }
            (self.next, self.last, self.rng, self.length) = (next, last, rng, length);
            if length >= BATCH {
                self.hand_over();
            }
        }
    }

    /// Lets `periods` clock periods pass with no edge, as two empty steps each.
    pub fn pause(&mut self, periods: u32) {
        self.settle();
        for _ in 0..2 * periods {
            self.push(self.last);
        }
    }

    /// Pulses `por_n` again. The clock and the load pin must be low.
    pub fn power_pulse(&mut self, chip: &Spec, pulse: PowerPulse, scope: Scope, fixed: u64) {
        self.settle();
        self.push_pulse(&pulse.later(chip, scope, fixed, self.last));
    }

    fn push_pulse(&mut self, steps: &[Levels]) {
        for &levels in steps {
            if !self.last.any(self.power) {
                self.at_power_on = levels;
            }
            self.push(levels);
        }
        self.next = self.last;
    }

    #[inline]
    fn wiggle(&mut self) {
        if self.noise == Noise::Everywhere {
            let wrong = self.next.with(self.wiggled, self.rng.u64(..));
            if wrong != self.last {
                self.push(wrong);
            }
        }
    }

    #[inline]
    fn push(&mut self, levels: Levels) {
        self.last = levels;
        self.steps[self.length] = levels;
        self.length += 1;
        if self.length >= BATCH {
            self.hand_over();
        }
    }

    #[inline(never)]
    fn hand_over(&mut self) {
        let steps = &self.steps[..std::mem::take(&mut self.length)];
        self.wanted = self.wanted && (self.sink)(steps).is_continue();
    }

    pub fn finish(mut self) {
        self.settle();
        self.hand_over();
    }
}
