//! Makes a failing case small: first its transactions, then its lines, its steps and their pins.

use std::collections::HashSet;
use std::hash::{DefaultHasher, Hasher};
use std::mem::discriminant;
use std::ops::Range;

use proptest::strategy::ValueTree;

use super::case::race;
use super::{Case, Fault, Lockstep};
use crate::chip::Rule;
use crate::signal::{Input, Levels, Role};
use crate::stimulus::{Legality, Stimulus};

/// The effort for each of the two phases, in chip-steps. It is not a time, so that results repeat.
const BUDGET: u64 = 3_000_000;
/// What a restart costs, in the same unit.
const RESTART_COST: u64 = 300;
/// The most load pulses that a chip treats as one group.
const LINES_TOGETHER: usize = 8;

pub(super) struct Shrinker<'a> {
    lockstep: &'a mut Lockstep,
    alive: &'a mut dyn FnMut(),
    /// The smallest failing case so far, cut at its fault.
    case: Case,
    fault: Fault,
    /// The rules that a candidate may break, or `None` for any whose outcome is defined.
    allowed_rules: Option<Vec<&'static Rule>>,
    /// Hashes of candidates. In a run of equal clock periods, many cuts give the same one.
    tried: HashSet<u64>,
    spent: u64,
    /// Where the present pass must stop.
    limit: u64,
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
        Self {
            lockstep,
            alive,
            case,
            fault,
            allowed_rules,
            tried: HashSet::new(),
            spent: 0,
            limit: BUDGET,
        }
    }

    pub fn shrink(mut self, transactions: Option<&mut dyn ValueTree<Value = Stimulus>>) -> Case {
        if let Some(tree) = transactions {
            self.shrink_transactions(tree);
        }
        self.spent = 0;
        self.repeat(|this| {
            // The cheap cuts come first, since the budget may not last for the fine ones.
            this.repeat(Self::cut_coarsely);
            this.delete_steps();
            this.calm_pins();
        });
        self.case
    }

    fn repeat(&mut self, pass: impl Fn(&mut Self)) {
        let mut before = vec![];
        while self.case.steps != before && self.spent < self.limit {
            before.clone_from(&self.case.steps);
            pass(self);
        }
    }

    fn cut_coarsely(&mut self) {
        let passes: [fn(&mut Self); 6] = [
            Self::calm_pins_throughout,
            |this| this.for_lines(|this, _, range| this.try_with_clocks(range, 0)),
            |this| this.for_lines(Self::try_without),
            Self::shorten_every_line,
            Self::try_other_straps,
            Self::delete_between_pulses,
        ];
        // On a long case one fruitless pass could spend it all. The next round resumes each.
        for pass in passes {
            self.limit = BUDGET.min(self.spent + BUDGET / 4);
            pass(self);
        }
        self.limit = BUDGET;
    }

    fn shrink_transactions(&mut self, tree: &mut dyn ValueTree<Value = Stimulus>) {
        let mut more = tree.simplify();
        while more && self.spent < self.limit {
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
        let mut hasher = DefaultHasher::new();
        candidate.iter().for_each(|step| hasher.write_u64(step.0));
        self.spent += candidate.len() as u64 / 32;
        let old = self.case.steps.clone();
        self.spent < self.limit
            && candidate.len() <= old.len()
            && candidate != old
            && self.tried.insert(hasher.finish())
            && self.fails(&candidate.into())
            && self.case.steps != old
    }

    fn try_without(&mut self, steps: &[Levels], range: Range<usize>) -> bool {
        self.try_steps(steps[..range.start].iter().chain(&steps[range.end..]).copied())
    }

    /// Tries to stop the shift clock after its first `kept` periods in each line of `range`.
    fn try_with_clocks(&mut self, range: Range<usize>, kept: usize) -> bool {
        let (chip, mut steps) = (self.case.chip, self.case.steps.clone());
        let (edges, clock) = (chip.active_edges(), chip.clock().mask());
        let (mut before, mut held, mut clocks) = (chip.rest(), chip.rest(), 0);
        for (at, step) in steps.iter_mut().enumerate() {
            let edge = edges.between(std::mem::replace(&mut before, *step), *step);
            if range.contains(&at) && clocks >= kept {
                *step = step.with(clock | chip.mask(Role::Data), held.0);
            }
            held = *step;
            clocks = if edge & !clock != 0 { 0 } else { clocks + usize::from(edge != 0) };
        }
        self.try_steps(steps.into_iter())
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
            while start < self.case.steps.len() && self.spent < self.limit {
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

    /// Calls `attempt` on runs of whole lines, from many to one.
    fn for_lines(&mut self, attempt: impl Fn(&mut Self, &[Levels], Range<usize>) -> bool) {
        let mut lines = self.line_starts().len().next_power_of_two();
        while lines > 0 {
            let mut first = 0;
            while self.spent < self.limit {
                let (steps, starts) = (self.case.steps.clone(), self.line_starts());
                let last = starts.len().saturating_sub(1);
                if first >= last {
                    break;
                }
                // Lines may belong together in groups, so a cut that fails is moved a little.
                let longer = (0..LINES_TOGETHER.min(lines)).map(|more| (0, more));
                let later = (1..LINES_TOGETHER.min(lines) / 2).map(|more| (more, more));
                let mut cuts = longer
                    .chain(later)
                    .map(|(from, to)| ((first + from).min(last), (first + lines + to).min(last)));
                match cuts.find(|&(from, to)| attempt(self, &steps, starts[from]..starts[to])) {
                    Some(_) if self.line_starts().len() < starts.len() => {}
                    Some((_, to)) => first = to,
                    None => first += lines,
                }
            }
            lines /= 2;
        }
    }

    /// The first step that may go, and each step after the end of a load pulse.
    fn line_starts(&self) -> Vec<usize> {
        let (steps, load) = (&self.case.steps, self.case.chip.mask(Role::Load(None)));
        let first = self.fixed_steps();
        let after_a_pulse = |&at: &usize| steps[at - 2].any(load) && !steps[at - 1].any(load);
        [first]
            .into_iter()
            .chain((first + 2..=steps.len()).filter(after_a_pulse))
            .filter(|&at| at <= steps.len())
            .collect()
    }

    /// Finds, by halving, the fewest clock periods that will do for every line.
    fn shorten_every_line(&mut self) {
        let (mut too_few, mut enough) = (0, self.case.steps.len() / 2);
        while too_few + 1 < enough && self.spent < self.limit {
            let (kept, length) = (too_few.midpoint(enough), self.case.steps.len());
            if kept >= self.longest_line() || self.try_with_clocks(0..length, kept) {
                enough = kept;
            } else {
                too_few = kept;
            }
        }
    }

    /// The most clock periods between two edges of the load pin.
    fn longest_line(&self) -> usize {
        let (edges, clock) = (self.case.chip.active_edges(), self.case.chip.clock().mask());
        let pins = self.case.steps.windows(2).map(|pair| edges.between(pair[0], pair[1]));
        let pins: Vec<_> = pins.filter(|&pin| pin != 0).collect();
        pins.split(|&pin| pin != clock).map(<[u64]>::len).max().unwrap_or(0)
    }

    /// Moves each strap from rest, if that leads to a shorter case, as a wider bus does.
    fn try_other_straps(&mut self) {
        let chip = self.case.chip;
        for strap in chip.inputs.iter().filter(|input| input.role == Role::Strap) {
            let (steps, fixed) =
                (self.case.steps.clone(), self.fixed_steps().min(self.case.steps.len()));
            let moved = |step: &Levels| step.with(strap.mask(), !chip.rest().0);
            // The strap may need a step of its own, which the case must win back.
            self.case.steps.extend(steps.last());
            if self
                .try_steps(steps[..fixed].iter().copied().chain(steps[fixed..].iter().map(moved)))
            {
                self.shorten_every_line();
            }
            if self.case.steps.len() >= steps.len() {
                self.case.steps = steps;
            }
        }
    }

    fn delete_steps(&mut self) {
        self.for_ranges(|this, steps, start, end| this.try_without(steps, start..end));
    }

    /// Deletes from one edge of a start or load pin to a later one, which keeps a case legal.
    fn delete_between_pulses(&mut self) {
        let pins = self.case.chip.mask(Role::Load(None)) | self.case.chip.mask(Role::Chain);
        let mut nth = 0;
        while self.spent < self.limit {
            let steps = self.case.steps.clone();
            let edges = (self.fixed_steps().max(1)..steps.len())
                .filter(|&at| (steps[at - 1].0 ^ steps[at].0) & pins != 0);
            let edges: Vec<_> = edges.skip(nth).take(17).collect();
            let Some((&start, ends)) = edges.split_first() else { return };
            if !ends.iter().rev().any(|&end| self.try_without(&steps, start..end)) {
                nth += 1;
            }
        }
    }

    /// Holds each pin at one level from start to end, or at least from one edge to the next.
    fn calm_pins_throughout(&mut self) {
        let (chip, steps) = (self.case.chip, self.case.steps.clone());
        // The start pin that is an output at the time.
        let unheard = |step: Levels| chip.mask(Role::Chain) & !chip.chain.input(step);
        self.try_steps(steps.iter().map(|&step| step.with(unheard(step), chip.rest().0)));
        for input in chip.inputs.iter().filter(|input| input.active_edge().is_none()) {
            let steps = self.case.steps.clone();
            let last = steps.last().map_or(0, |step| step.0);
            let at_level = |level| steps.iter().map(move |step| step.with(input.mask(), level));
            let _ = self.try_steps(at_level(chip.rest().0))
                || self.try_steps(at_level(last))
                || self.try_steady_between(input, chip.mask(Role::Load(None)))
                || self.try_steady_between(input, u64::MAX);
        }
    }

    /// Tries `input` at the level that the next active edge of one of `pins` samples, throughout.
    fn try_steady_between(&mut self, input: &Input, pins: u64) -> bool {
        let (edges, mut steps) = (self.case.chip.active_edges(), self.case.steps.clone());
        for at in (self.fixed_steps().max(1)..steps.len().saturating_sub(1)).rev() {
            if edges.between(steps[at - 1], steps[at]) & pins == 0 {
                steps[at] = steps[at].with(input.mask(), steps[at + 1].0);
            }
        }
        // Only fewer changes are progress; `calm_pins` may move one the other way.
        let changes = |steps: &[Levels]| {
            steps.windows(2).filter(|pair| input.get(pair[0]) != input.get(pair[1])).count()
        };
        changes(&steps) < changes(&self.case.steps) && self.try_steps(steps.into_iter())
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
