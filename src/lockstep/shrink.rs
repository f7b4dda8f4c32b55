//! Makes a failing case small: first its transactions, then its steps, then the pins of each step.

use std::mem::discriminant;

use proptest::strategy::ValueTree;

use super::case::race;
use super::{Case, Fault, Lockstep};
use crate::chip::Rule;
use crate::signal::{Levels, Role};
use crate::stimulus::{Legality, Stimulus};

/// The effort for each of the two phases, in chip-steps. It is not a time, so that results repeat.
const BUDGET: u64 = 3_000_000;
/// What a restart costs, in the same unit.
const RESTART_COST: u64 = 300;

pub(super) struct Shrinker<'a> {
    lockstep: &'a mut Lockstep,
    alive: &'a mut dyn FnMut(),
    /// The smallest failing case so far, cut at its fault.
    case: Case,
    fault: Fault,
    /// The rules that a candidate may break, or `None` for any whose outcome is defined.
    allowed_rules: Option<Vec<&'static Rule>>,
    spent: u64,
}

impl<'a> Shrinker<'a> {
    /// `lockstep` has just run `case`, and found `fault`.
    pub fn new(
        lockstep: &'a mut Lockstep,
        case: Case,
        fault: Fault,
        legality: Legality,
        alive: &'a mut dyn FnMut(),
    ) -> Self {
        // Otherwise a design that is only meant for legal stimulus could fail for a new reason.
        let allowed_rules = (legality == Legality::Legal).then(|| lockstep.broken_rules().to_vec());
        Self { lockstep, alive, case, fault, allowed_rules, spent: 0 }
    }

    pub fn shrink(mut self, transactions: Option<&mut dyn ValueTree<Value = Stimulus>>) -> Case {
        if let Some(tree) = transactions {
            self.shrink_transactions(tree);
        }
        self.spent = 0;
        loop {
            let before = self.case.steps.clone();
            self.delete_steps();
            self.calm_pins();
            if self.case.steps == before || self.spent >= BUDGET {
                return self.case;
            }
        }
    }

    fn shrink_transactions(&mut self, tree: &mut dyn ValueTree<Value = Stimulus>) {
        let mut more = tree.simplify();
        while more && self.spent < BUDGET {
            more = if self.fails(&tree.current()) { tree.simplify() } else { tree.complicate() };
        }
    }

    /// Runs a candidate, and keeps it if it fails in the same way and is no longer.
    fn fails(&mut self, stimulus: &Stimulus) -> bool {
        let result = self.lockstep.run_watched(stimulus, self.case.register_seed, self.alive);
        let length = self.lockstep.step_count();
        self.spent += (length + RESTART_COST) * self.case.cascade as u64;
        let is_allowed = |rule: &&'static Rule| {
            !rule.leaves_behaviour_undefined()
                && self.allowed_rules.as_ref().is_none_or(|rules| rules.contains(rule))
        };
        let fails = result.is_err_and(|fault| discriminant(&fault) == discriminant(&self.fault))
            && self.lockstep.broken_rules().iter().all(is_allowed);
        if fails && length as usize <= self.case.steps.len() {
            self.case.steps = stimulus.first_steps(length as usize);
        }
        fails
    }

    /// Tries `steps`, once each active edge has been given a step of its own.
    fn try_steps(&mut self, steps: impl Iterator<Item = Levels>) -> bool {
        let (chip, edges) = (self.case.chip, self.case.chip.active_edges());
        let (mut candidate, mut before) = (Vec::with_capacity(self.case.steps.len()), chip.rest());
        let (power, clocks) =
            (chip.mask(Role::Power), edges.rising | edges.falling | chip.mask(Role::Load(None)));
        for levels in steps {
            for next in [levels.with(edges.between(before, levels), before.0), levels] {
                let may_race = edges.between(before, next).count_ones() > 1
                    || (!next.any(power) && next.any(clocks));
                if may_race && race(chip, before, next).is_some() {
                    return false;
                }
                candidate.extend((next != before).then_some(next));
                before = next;
            }
        }
        let old = self.case.steps.clone();
        self.spent < BUDGET
            && candidate.len() <= old.len()
            && candidate != old
            && self.fails(&candidate.into())
            && self.case.steps != old
    }

    /// The number of steps up to the end of the power-on pulse, which always stay.
    fn fixed_steps(&self) -> usize {
        let power = self.case.chip.mask(Role::Power);
        self.case.steps.iter().position(|step| !step.any(power)).map_or(0, |fall| fall + 2)
    }

    /// Calls `attempt` on ranges of steps, from long ones to single steps. Success repeats a place.
    fn for_ranges(&mut self, mut attempt: impl FnMut(&mut Self, &[Levels], usize, usize) -> bool) {
        let mut size = self.case.steps.len().next_power_of_two();
        while size > 0 {
            let mut start = self.fixed_steps();
            while start < self.case.steps.len() && self.spent < BUDGET {
                let steps = self.case.steps.clone();
                self.spent += steps.len() as u64 / 64;
                let shortened = attempt(self, &steps, start, (start + size).min(steps.len()))
                    && self.case.steps.len() < steps.len();
                // A clock period may begin at an odd step as well as at an even one.
                start += if shortened {
                    0
                } else if size == 2 {
                    1
                } else {
                    size
                };
            }
            size /= 2;
        }
    }

    fn delete_steps(&mut self) {
        self.calm_pins_throughout();
        self.delete_between_edges_of(
            self.case.chip.mask(Role::Load(None)) | self.case.chip.mask(Role::Chain),
        );
        self.for_ranges(|this, steps, start, end| {
            this.try_steps(steps[..start].iter().chain(&steps[end..]).copied())
        });
    }

    /// Deletes from one edge of `pins` to a later one: whole lines, which no other cut keeps legal.
    fn delete_between_edges_of(&mut self, pins: u64) {
        let mut nth = 0;
        while self.spent < BUDGET {
            let steps = self.case.steps.clone();
            let edges = (self.fixed_steps().max(1)..steps.len())
                .filter(|&at| (steps[at - 1].0 ^ steps[at].0) & pins != 0);
            let edges: Vec<_> = edges.skip(nth).take(17).collect();
            let Some((&start, ends)) = edges.split_first() else { return };
            if !ends
                .iter()
                .rev()
                .any(|&end| self.try_steps(steps[..start].iter().chain(&steps[end..]).copied()))
            {
                nth += 1;
            }
        }
    }

    /// Holds each pin at one level from start to end.
    fn calm_pins_throughout(&mut self) {
        let chip = self.case.chip;
        for input in chip.inputs.iter().filter(|input| input.active_edge().is_none()) {
            let steps = self.case.steps.clone();
            let last = steps.last().map_or(0, |step| step.0);
            let at_level = |level| steps.iter().map(move |step| step.with(input.mask(), level));
            let _ = self.try_steps(at_level(chip.rest().0)) || self.try_steps(at_level(last));
        }
    }

    /// Stops pins from changing wherever the fault does not need them to, and then clears data bits.
    fn calm_pins(&mut self) {
        let chip = self.case.chip;
        for input in chip.inputs.iter().filter(|input| input.active_edge().is_none()) {
            self.for_ranges(|this, steps, start, end| {
                let held = if start == 0 { chip.rest() } else { steps[start - 1] };
                let calm = |at: usize| {
                    if (start..end).contains(&at) {
                        steps[at].with(input.mask(), held.0)
                    } else {
                        steps[at]
                    }
                };
                (start..end).any(|at| calm(at) != steps[at])
                    && this.try_steps((0..steps.len()).map(calm))
            });
        }
        let data = chip.mask(Role::Data);
        for bit in (0..u64::BITS).map(|bit| 1 << bit).filter(|bit| bit & data != 0) {
            let steps = self.case.steps.clone();
            self.try_steps(steps.iter().map(|step| step.with_all(bit, false)));
        }
    }
}
