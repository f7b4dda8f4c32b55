//! A random walk over the pins, which keeps each step that the model's own rules accept.
//!
//! It knows nothing of lines or frames, so it has none of the habits of the other kinds of case.

use std::collections::VecDeque;
use std::fmt::{self, Debug};
use std::marker::PhantomData;

use fastrand::Rng;

use super::habit::{log_length, one_of};
use super::power::PowerPulse;
use super::{Legality, Scope, Script, StepSink, Stimulated};
use lcdcosim_core::chip::{Behaviour, Chip, Model, Severity};
use lcdcosim_core::panel::Relay;
use lcdcosim_core::signal::{Edges, Levels, Role};

/// The steps that a walk proposes, and the fewest for each chip of a row.
const PROPOSALS: usize = 8_000;
const PROPOSALS_A_CHIP: usize = 1_000;
/// The steps between two checkpoints, and how many of those are kept.
const CHECKPOINT_STEPS: usize = 48;
const CHECKPOINTS: usize = 8;
/// After this many refusals of one pin in a row, the walk is in a dead end and goes back.
const PATIENCE: u32 = 12;

pub(super) struct Walk<B> {
    scope: Scope,
    seed: u64,
    chip: PhantomData<B>,
}

impl<B> Walk<B> {
    pub fn new(scope: Scope, seed: u64) -> Self {
        Self { scope, seed, chip: PhantomData }
    }
}

impl<B> Debug for Walk<B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Walk({:#x})", self.seed)
    }
}

impl<B: Stimulated> Script for Walk<B> {
    fn play(&self, sink: StepSink) {
        Walker::<B>::new(self.scope, Rng::with_seed(self.seed)).run().play(sink);
    }
}

/// How likely each move is, in 256ths. What is left over goes to the clock.
#[derive(Clone, Copy)]
struct Odds {
    load: u16,
    wait: u16,
    /// A step of its own for the pins that act by their level.
    levels: u16,
    /// In such a step, or with an edge that is not active: each kind of pin.
    start_rises: u16,
    start_falls: u16,
    controls: u16,
    straps: u16,
}

/// The odds for a stretch of the walk.
struct Style {
    mid_line: Odds,
    /// From the last data edge of a line to the first of the next, where most rules apply.
    between_lines: Odds,
    /// The control pins that move.
    controls: u64,
    pulses_power: bool,
}

impl Style {
    fn draw(rng: &mut Rng) -> Self {
        let mid_line = Odds {
            load: one_of(rng, &[0, 0, 0, 1, 4]),
            wait: one_of(rng, &[0, 0, 0, 8]),
            levels: one_of(rng, &[0, 0, 0, 32]),
            start_rises: one_of(rng, &[0, 0, 0, 0, 4, 64]),
            start_falls: one_of(rng, &[256, 256, 128, 32, 4, 0]),
            controls: one_of(rng, &[0, 4, 128]),
            straps: 0,
        };
        let between_lines = Odds {
            load: one_of(rng, &[16, 48, 96, 128]),
            wait: one_of(rng, &[0, 16, 48]),
            levels: one_of(rng, &[16, 64]),
            start_rises: one_of(rng, &[0, 16, 64, 128, 256]),
            start_falls: one_of(rng, &[0, 32, 128, 256]),
            controls: one_of(rng, &[16, 64, 256]),
            straps: one_of(rng, &[0, 8, 64]),
        };
        Self { mid_line, between_lines, controls: rng.u64(..), pulses_power: rng.u8(..4) == 0 }
    }
}

struct Walker<B> {
    scope: Scope,
    rng: Rng,
    /// The control pins that this walk may move at all.
    controls: u64,
    /// The level of the carry between lines.
    idle_carry: bool,
    steps: Vec<Levels>,
    /// The row after `steps`, and a copy on which each new step is tried first.
    row: Vec<Model<B>>,
    trial: Vec<Model<B>>,
    checkpoints: VecDeque<(usize, Vec<Model<B>>)>,
    /// How often in a row the clock, and the load, have been refused.
    refusals: [u32; 2],
}

impl<B: Stimulated> Walker<B> {
    const EDGES: Edges = B::SPEC.active_edges();
    const MOVERS: [u64; 2] = [B::SPEC.clock().mask(), B::SPEC.mask(Role::Load(None))];
    const DATA: u64 = B::SPEC.mask(Role::Data);
    const CHAIN: u64 = B::SPEC.mask(Role::Chain);
    const STRAPS: u64 = B::SPEC.mask(Role::Strap);

    fn new(scope: Scope, mut rng: Rng) -> Self {
        let row = vec![Model::<B>::new(); scope.cascade];
        Self {
            // A walk that may break rules seldom gets far, so under `all` half of them keep the rules.
            scope: if rng.bool() { scope.with_legality(Legality::Legal) } else { scope },
            controls: B::SPEC.mask(Role::Control) & (rng.u64(..) | rng.u64(..)),
            idle_carry: row[0].carry(),
            rng,
            steps: Vec::with_capacity(PROPOSALS),
            trial: row.clone(),
            row,
            checkpoints: VecDeque::new(),
            refusals: [0; 2],
        }
    }

    fn run(mut self) -> Vec<Levels> {
        for step in PowerPulse::draw(&mut self.rng).first(B::SPEC, self.scope, B::FIXED_PINS) {
            self.take(step);
        }
        let mut left = PROPOSALS.max(PROPOSALS_A_CHIP * self.scope.cascade);
        while left > 0 {
            let style = Style::draw(&mut self.rng);
            let stretch = left.min(32 + 4 * log_length(&mut self.rng, 8) as usize);
            (0..stretch).for_each(|_| self.propose(&style));
            if style.pulses_power && self.scope.power_pulses {
                self.pulse_power();
            }
            left -= stretch;
        }
        self.steps
    }

    fn last(&self) -> Levels {
        self.steps[self.steps.len() - 1]
    }

    fn chance(&mut self, odds: u16) -> bool {
        odds > 0 && u16::from(self.rng.u8(..)) < odds
    }

    fn propose(&mut self, style: &Style) {
        if self.checkpoints.back().is_none_or(|last| last.0 + CHECKPOINT_STEPS <= self.steps.len())
        {
            self.checkpoint();
        }
        let is_mid_line = self
            .row
            .iter()
            .any(|chip| chip.logic.transferring() && chip.carry() == self.idle_carry);
        let odds = if is_mid_line { &style.mid_line } else { &style.between_lines };
        let roll = u16::from(self.rng.u8(..));
        if roll < odds.wait {
            self.wait();
        } else if roll < odds.wait + odds.levels {
            let levels = self.drifted(odds, style.controls);
            self.take(levels);
        } else {
            self.toggle(usize::from(roll < odds.wait + odds.levels + odds.load), odds, style);
        }
    }

    fn wait(&mut self) {
        for _ in 0..self.rng.u8(1..=4) {
            self.take(self.last());
        }
    }

    /// The last levels, with some of the pins that act by their level moved.
    fn drifted(&mut self, odds: &Odds, controls: u64) -> Levels {
        let (last, noise) = (self.last(), self.rng.u64(..));
        let start = B::SPEC.chain.input(last);
        let mut moved = noise & (Self::DATA | Self::CHAIN & !start);
        if self.chance(if last.any(start) { odds.start_falls } else { odds.start_rises }) {
            moved |= start;
        }
        if self.chance(odds.controls) {
            moved |= noise & controls & self.controls;
        }
        if self.chance(odds.straps) {
            moved |= noise & Self::STRAPS;
        }
        Levels(last.0 ^ moved)
    }

    /// Moves the clock or the load, by its index in `MOVERS`.
    fn toggle(&mut self, mover: usize, odds: &Odds, style: &Style) {
        let (last, pin) = (self.last(), Self::MOVERS[mover]);
        let alone = Levels(last.0 ^ pin);
        let has_company = Self::EDGES.between(last, alone) == 0 && self.rng.u8(..8) != 0;
        let is_taken = has_company && {
            let levels = self.drifted(odds, style.controls);
            self.take(Levels(levels.0 ^ pin))
        };
        if is_taken || self.take(alone) {
            self.refusals[mover] = 0;
            return;
        }
        self.refusals[mover] += 1;
        if self.refusals[mover] > PATIENCE {
            self.go_back();
        } else if self.rng.bool() {
            self.wait();
        } else {
            // The level of some pin may be all that is in the way.
            let pins = Self::CHAIN | B::SPEC.mask(Role::Control);
            let moved = pins & self.rng.u64(..) & self.rng.u64(..);
            self.take(Levels(last.0 ^ moved));
        }
    }

    fn pulse_power(&mut self) {
        let is_ready = Self::MOVERS
            .into_iter()
            .all(|pin| !self.last().any(pin) || self.take(self.last().with_all(pin, false)));
        if is_ready {
            let pulse = PowerPulse::draw(&mut self.rng);
            for step in pulse.later(B::SPEC, self.scope, B::FIXED_PINS, self.last()) {
                self.take(step);
            }
        }
    }

    /// Makes the step if the rules allow it, and says whether they did.
    #[inline(never)]
    fn take(&mut self, levels: Levels) -> bool {
        let is_allowed = apply(&mut self.trial, levels, self.scope.is_legal());
        if is_allowed {
            apply(&mut self.row, levels, false);
            self.steps.push(levels);
        } else {
            self.trial.clone_from(&self.row);
        }
        is_allowed
    }

    fn checkpoint(&mut self) {
        if self.checkpoints.len() == CHECKPOINTS {
            self.checkpoints.pop_front();
        }
        self.checkpoints.push_back((self.steps.len(), self.row.clone()));
    }

    /// Returns to a checkpoint: most often the last.
    fn go_back(&mut self) {
        let dropped = self.rng.u8(..).trailing_zeros() as usize;
        self.checkpoints.truncate(self.checkpoints.len().saturating_sub(dropped).max(1));
        let (length, row) = &self.checkpoints[self.checkpoints.len() - 1];
        self.steps.truncate(*length);
        self.row.clone_from(row);
        self.trial.clone_from(row);
        self.refusals = [0; 2];
    }
}

/// Steps a row. Returns whether the result is defined and, if it `keeps_rules`, has no error.
#[inline(never)]
fn apply<B: Behaviour>(row: &mut [Model<B>], levels: Levels, keeps_rules: bool) -> bool {
    let (mut relay, mut is_allowed) = (Relay::new(&B::SPEC.chain, levels), true);
    for nth in 0..row.len() {
        let chip = &mut row[relay.position(nth, row.len())];
        is_allowed &= !chip.apply(relay.levels, None).iter().any(|broken| {
            broken.rule.leaves_behaviour_undefined()
                || keeps_rules && broken.rule.severity == Severity::Error
        });
        relay.pass(chip.carry());
    }
    is_allowed
}
