//! A random walk over the pins, which keeps each step that the model's own rules accept.
//!
//! It knows nothing of lines or frames, so it has none of the habits of the other kinds of case.

use std::collections::VecDeque;
use std::fmt::{self, Debug};
use std::sync::Arc;

use fastrand::Rng;

use super::habit::{log_length, one_of};
use super::power::PowerPulse;
use super::{Legality, Scope, Script, StepSink};
use crate::family::Stimulated;
use crate::row::Row;
use lcdcosim_core::chip::Spec;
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
    pub family: Arc<B>,
    pub scope: Scope,
    pub seed: u64,
}

impl<B> Debug for Walk<B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Walk({:#x})", self.seed)
    }
}

impl<B: Stimulated> Script for Walk<B> {
    fn play(&self, sink: StepSink) {
        Walker::new(&*self.family, self.scope, Rng::with_seed(self.seed)).run().play(sink);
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
    start_begins: u16,
    start_ends: u16,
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
            start_begins: one_of(rng, &[0, 0, 0, 0, 4, 64]),
            start_ends: one_of(rng, &[256, 256, 128, 32, 4, 0]),
            controls: one_of(rng, &[0, 4, 128]),
            straps: 0,
        };
        let between_lines = Odds {
            load: one_of(rng, &[16, 48, 96, 128]),
            wait: one_of(rng, &[0, 16, 48]),
            levels: one_of(rng, &[16, 64]),
            start_begins: one_of(rng, &[0, 16, 64, 128, 256]),
            start_ends: one_of(rng, &[0, 32, 128, 256]),
            controls: one_of(rng, &[16, 64, 256]),
            straps: one_of(rng, &[0, 8, 64]),
        };
        Self { mid_line, between_lines, controls: rng.u64(..), pulses_power: rng.u8(..4) == 0 }
    }
}

struct Walker<B: Stimulated> {
    chip: &'static Spec,
    edges: Edges,
    /// The clock and the load.
    movers: [u64; 2],
    data: u64,
    chain: u64,
    straps: u64,
    fixed_pins: u64,
    scope: Scope,
    rng: Rng,
    /// The control pins that this walk may move at all.
    controls: u64,
    steps: Vec<Levels>,
    /// The row after `steps`, and a copy on which each new step is tried first.
    row: Row<B::Logic>,
    trial: Row<B::Logic>,
    checkpoints: VecDeque<(usize, Row<B::Logic>)>,
    /// How often in a row the clock, and the load, have been refused.
    refusals: [u32; 2],
}

impl<B: Stimulated> Walker<B> {
    fn new(family: &B, scope: Scope, mut rng: Rng) -> Self {
        let (chip, row) = (family.chip(), Row::new(family.logic(), scope.cascade));
        Self {
            // A walk that may break rules seldom gets far, so under `all` half of them keep the rules.
            scope: if rng.bool() { scope.with_legality(Legality::Legal) } else { scope },
            controls: chip.mask(Role::Control) & (rng.u64(..) | rng.u64(..)),
            chip,
            edges: chip.active_edges(),
            movers: [chip.clock().mask(), chip.mask(Role::Load(None))],
            data: chip.mask(Role::Data),
            chain: chip.mask(Role::Chain),
            straps: chip.mask(Role::Strap),
            fixed_pins: family.fixed_pins(),
            rng,
            steps: Vec::with_capacity(PROPOSALS),
            trial: row.clone(),
            row,
            checkpoints: VecDeque::new(),
            refusals: [0; 2],
        }
    }

    fn run(mut self) -> Vec<Levels> {
        for step in PowerPulse::draw(&mut self.rng).first(self.chip, self.scope, self.fixed_pins) {
            self.take(step);
        }
        // A few lines of each chip, at two steps for each data edge.
        let a_chip =
            self.chip.description().map_or(0, |chip| 6 * chip.groups).max(PROPOSALS_A_CHIP);
        let mut left = PROPOSALS.max(a_chip * self.scope.cascade);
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
        let odds = if self.row.is_mid_line() { &style.mid_line } else { &style.between_lines };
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
        let start = self.chip.chain.input(last);
        let mut moved = noise & (self.data | self.chain & !start);
        if self.chance(if self.chip.chain.is_active(last) {
            odds.start_ends
        } else {
            odds.start_begins
        }) {
            moved |= start;
        }
        if self.chance(odds.controls) {
            moved |= noise & controls & self.controls;
        }
        if self.chance(odds.straps) {
            moved |= noise & self.straps;
        }
        Levels(last.0 ^ moved)
    }

    /// Moves the clock or the load, by its index in `movers`.
    fn toggle(&mut self, mover: usize, odds: &Odds, style: &Style) {
        let (last, pin) = (self.last(), self.movers[mover]);
        let alone = Levels(last.0 ^ pin);
        let has_company = self.edges.between(last, alone) == 0 && self.rng.u8(..8) != 0;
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
            let pins = self.chain | self.chip.mask(Role::Control);
            let moved = pins & self.rng.u64(..) & self.rng.u64(..);
            self.take(Levels(last.0 ^ moved));
        }
    }

    fn pulse_power(&mut self) {
        let is_ready = self
            .movers
            .into_iter()
            .all(|pin| !self.last().any(pin) || self.take(self.last().with_all(pin, false)));
        if is_ready {
            let pulse = PowerPulse::draw(&mut self.rng);
            for step in pulse.later(self.chip, self.scope, self.fixed_pins, self.last()) {
                self.take(step);
            }
        }
    }

    /// Makes the step if the rules allow it, and says whether they did.
    #[inline(never)]
    fn take(&mut self, levels: Levels) -> bool {
        let is_allowed = self.trial.apply(levels, self.scope.is_legal());
        if is_allowed {
            self.row.apply(levels, false);
            self.steps.push(levels);
        } else {
            self.trial.copy_from(&self.row);
        }
        is_allowed
    }

    fn checkpoint(&mut self) {
        let is_full = self.checkpoints.len() == CHECKPOINTS;
        let oldest = if is_full { self.checkpoints.pop_front() } else { None };
        let mut row = oldest.map_or_else(|| self.row.clone(), |(_, row)| row);
        row.copy_from(&self.row);
        self.checkpoints.push_back((self.steps.len(), row));
    }

    /// Returns to a checkpoint: most often the last.
    fn go_back(&mut self) {
        let dropped = self.rng.u8(..).trailing_zeros() as usize;
        self.checkpoints.truncate(self.checkpoints.len().saturating_sub(dropped).max(1));
        let (length, row) = &self.checkpoints[self.checkpoints.len() - 1];
        self.steps.truncate(*length);
        self.row.copy_from(row);
        self.trial.copy_from(row);
        self.refusals = [0; 2];
    }
}
