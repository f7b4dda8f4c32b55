//! Makes a failing case short to read, and then short to run.
//!
//! The passes edit the leaves of a folded case. While the case is short they also get it unrolled,
//! so that each step can go by itself.

mod lines;
mod loops;
mod oracle;
mod pins;
mod power;
mod tidy;

use std::collections::HashSet;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::ops::Range;
use std::rc::Rc;

pub(super) use oracle::InProcess;
pub use oracle::{AllowedRules, Attempt, Oracle};

use super::FoldedCase;
use super::case::{Races, plain_statements, statements};
use super::folded::{Folded, Outline};
use lcdcosim_core::signal::{Levels, Role};

/// The effort for a case that reads well, in chip-steps. It is not a time, so that results repeat.
pub(super) const EFFORT: u64 = 3_000_000;
/// The effort while it does not, and the fewest runs of the original that this must pay for.
const LONG_EFFORT: u64 = 36_000_000;
const LONG_RUNS: u64 = 16;
/// A case of up to this many statements reads well. With its header it is under 60 lines.
const READABLE: u64 = 50;
/// A case may grow to this many, if that saves steps.
const ROOMY: u64 = 40;
/// A case is also shrunk unrolled, as far as that leaves it within this many leaves.
const UNROLLED: u64 = 4_096;

/// Makes a failing case shorter and plainer, while it still fails.
pub struct Shrinker<'a> {
    oracle: &'a mut dyn Oracle,
    races: Races,
    /// Whether the case lets a design lose its data at later pulses of `por_n`. A candidate must
    /// too, or a design that clears its data would fail for that.
    has_volatile_pulses: bool,
    /// The smallest failing case so far, cut at its fault, with its steps and its statements.
    case: FoldedCase,
    length: u64,
    statements: u64,
    /// The case as the passes see it.
    view: View,
    is_unrolled: bool,
    /// Hashes of candidates. In a run of equal clock periods, many cuts give the same one.
    tried: HashSet<u64>,
    long_effort: u64,
    spent: u64,
    /// What was spent before the case read well.
    spent_on_length: u64,
    /// Where the present pass must stop.
    limit: u64,
}

/// Shared, since a pass goes on reading its view while a success replaces it.
#[derive(Clone)]
struct View {
    steps: Rc<Folded>,
    outline: Rc<Outline>,
}

impl View {
    fn new(steps: Folded) -> Self {
        Self { outline: steps.outline().into(), steps: steps.into() }
    }
}

enum Pass<'a> {
    /// Works on the case with its loops.
    Whole(fn(&mut Shrinker<'a>)),
    /// Edits leaves, with the loops and then without.
    Leaves(fn(&mut Shrinker<'a>)),
}

impl<'a> Shrinker<'a> {
    /// `case` fails at its last step.
    pub fn shrink(case: FoldedCase, oracle: &'a mut dyn Oracle) -> FoldedCase {
        let length = case.steps.length();
        let mut this = Self {
            oracle,
            races: Races::new(case.chip),
            has_volatile_pulses: case.pulses_power_again() && !case.needs_data_kept(),
            length,
            statements: statements(&case.steps),
            view: View::new(case.steps.clone()),
            is_unrolled: false,
            tried: HashSet::new(),
            long_effort: LONG_EFFORT.max(LONG_RUNS * length * case.cascade as u64),
            spent: 0,
            spent_on_length: 0,
            limit: 0,
            case,
        };
        // The cheap cuts come first, since the effort may not last for the fine ones.
        let coarse = [
            Pass::Leaves(Self::keep_last_lines),
            Pass::Whole(Self::calm_power_pulses),
            Pass::Whole(Self::tidy_tp6410),
            Pass::Leaves(Self::calm_between_edges),
            Pass::Whole(Self::drop_empty_steps),
            Pass::Whole(Self::repeat_cycles),
            Pass::Whole(Self::widen_longest_loop),
            Pass::Leaves(Self::calm_pins_throughout),
            Pass::Whole(Self::lower_counts),
            Pass::Leaves(Self::stop_clock_in_lines),
            Pass::Leaves(Self::delete_lines),
            Pass::Leaves(Self::shorten_every_line),
            Pass::Leaves(Self::try_other_straps),
        ];
        let fine =
            [Self::delete_between_pulses, Self::delete_steps, Self::calm_pins].map(Pass::Leaves);
        this.repeat(|this| {
            this.repeat(|this| this.take_turns(&coarse));
            this.take_turns(&fine);
            this.fold_afresh();
        });
        // The fine passes may use up the effort just as they have made room for a wider bus.
        this.limit = this.spent + EFFORT / 8;
        this.show(true);
        this.try_other_straps();
        this.calm_power_pulses();
        // A count that is left too high misleads, so that pass has an effort of its own.
        this.limit = this.spent + EFFORT.max(this.long_effort / 4);
        this.show(false);
        this.lower_counts();
        this.case
    }

    fn effort(&self) -> u64 {
        if self.statements > READABLE { self.long_effort } else { self.spent_on_length + EFFORT }
    }

    fn has_effort_left(&self) -> bool {
        self.spent < self.limit && !self.oracle.is_spent()
    }

    fn repeat(&mut self, round: impl Fn(&mut Self)) {
        let mut before = None;
        while before.as_ref() != Some(&self.case.steps) && self.spent < self.effort() {
            before = Some(self.case.steps.clone());
            round(self);
        }
    }

    fn take_turns(&mut self, passes: &[Pass<'a>]) {
        for pass in passes {
            // In noise, most loops are chance repetitions, which get in an edit's way.
            let order = if self.is_noisy() { [true, false] } else { [false, true] };
            for is_unrolled in order {
                let pass = match *pass {
                    Pass::Whole(pass) | Pass::Leaves(pass) if !is_unrolled => pass,
                    Pass::Leaves(pass) if self.show_unrolled() => pass,
                    _ => continue,
                };
                // On a long case one fruitless pass could spend it all. The next round resumes each.
                let run = self.length * self.case.cascade as u64;
                let share = (64 * run).clamp(EFFORT / 8, EFFORT).max(12 * run);
                self.limit = self.effort().min(self.spent + share);
                self.show(is_unrolled);
                pass(self);
            }
        }
    }

    /// Edits can leave a loop that begins in the middle of a clock period, and so hides a count.
    fn fold_afresh(&mut self) {
        let steps = Folded::of(self.case.chip, &self.case.stimulus(), self.length);
        if statements(&steps) < self.statements {
            (self.statements, self.case.steps) = (statements(&steps), steps);
            self.update_view();
        }
    }

    fn show(&mut self, is_unrolled: bool) {
        if std::mem::replace(&mut self.is_unrolled, is_unrolled) != is_unrolled {
            self.update_view();
        }
    }

    /// Does nothing, and says so, if there is no loop to unroll.
    fn show_unrolled(&mut self) -> bool {
        let Some(steps) = self.unrolled() else { return false };
        (self.is_unrolled, self.view) = (true, View::new(steps));
        true
    }

    fn update_view(&mut self) {
        let unrolled = self.is_unrolled.then(|| self.unrolled()).flatten();
        self.view = View::new(unrolled.unwrap_or_else(|| self.case.steps.clone()));
    }

    /// The case with no loop, or else with none but its runs of clock periods, if that is new.
    fn unrolled(&self) -> Option<Folded> {
        let steps = &self.case.steps;
        let unrolled = match self.length {
            ..=UNROLLED => steps.unrolled(),
            _ if self.is_noisy() || plain_statements(steps) <= UNROLLED / 2 => {
                steps.without_blocks()
            }
            _ => return None,
        };
        (unrolled.outline().loops.len() != steps.outline().loops.len()).then_some(unrolled)
    }

    /// Whether it is long, and its blocks save little.
    fn is_noisy(&self) -> bool {
        self.statements > 4 * READABLE && plain_statements(&self.case.steps) <= 2 * self.statements
    }

    /// Runs a candidate, and keeps it if it fails in the same way and is an improvement.
    fn try_steps(&mut self, steps: Folded) -> bool {
        let Some(shrunk) = self.failing_part(steps) else { return false };
        let (length, statements) = (shrunk.length(), statements(&shrunk));
        let is_no_longer = length <= self.length && statements <= self.statements.max(ROOMY);
        let reads_better = self.statements > READABLE
            && (statements < self.statements || length <= self.length / 2);
        if shrunk == self.case.steps || !(is_no_longer || reads_better) {
            return false;
        }
        if self.statements > READABLE {
            self.spent_on_length = self.spent;
        }
        (self.case.steps, self.length, self.statements) = (shrunk, length, statements);
        self.update_view();
        true
    }

    /// `steps` up to their fault, if they are new and fail in the same way.
    fn failing_part(&mut self, steps: Folded) -> Option<Folded> {
        let hash = BuildHasherDefault::<DefaultHasher>::default().hash_one(&steps);
        if !self.has_effort_left() || !self.tried.insert(hash) || self.has_race(&steps) {
            return None;
        }
        let candidate = self.case.with_steps(steps);
        if self.has_volatile_pulses && candidate.needs_data_kept() {
            return None;
        }
        let Attempt { failed_at, cost } = self.oracle.run(&candidate);
        self.spent += cost * self.case.cascade as u64;
        Some(candidate.steps.cut(failed_at?).refolded())
    }

    fn has_race(&self, steps: &Folded) -> bool {
        let Outline { leaves, loops } = steps.outline();
        let in_turn = [self.case.chip.rest()].into_iter().chain(leaves.iter().copied());
        let back = loops.iter().map(|(_, body)| (leaves[body.end - 1], leaves[body.start]));
        let mut pairs = in_turn.zip(leaves.iter().copied()).chain(back);
        pairs.any(|(before, after)| self.races.find(before, after).is_some())
    }

    /// Tries the view with each leaf replaced or deleted, as `edit` says from its number.
    fn try_edit(&mut self, view: &View, edit: impl Fn(usize) -> Option<Levels>) -> bool {
        let steps = self.edited(view, edit);
        steps.is_some_and(|steps| self.try_steps(steps))
    }

    /// Gives each active edge a step of its own, and drops the steps that the edit left empty.
    fn edited(&mut self, view: &View, edit: impl Fn(usize) -> Option<Levels>) -> Option<Folded> {
        let Outline { leaves, loops } = &*view.outline;
        self.spent += leaves.len() as u64 / 8;
        if !self.has_effort_left() || (0..leaves.len()).all(|at| edit(at) == Some(leaves[at])) {
            return None;
        }
        // By its first leaf, the levels with which a loop comes back to it.
        let mut returns = vec![None; if loops.is_empty() { 0 } else { leaves.len() }];
        for (_, body) in loops {
            returns[body.start] = body.clone().rev().find_map(&edit);
        }
        let (edges, mut before) = (self.case.chip.active_edges(), self.case.chip.rest());
        let mut replace = |at: usize, steps: &mut Folded| {
            let Some(levels) = edit(at) else { return };
            let was_empty = at > 0 && leaves[at] == leaves[at - 1];
            let comes_back = returns.get(at).copied().flatten().is_some_and(|last| last != levels);
            let set_up = levels.with(edges.between(before, levels), before.0);
            if set_up != before && set_up != levels {
                steps.push(set_up);
            }
            if levels != before || was_empty || comes_back {
                steps.push(levels);
            }
            before = levels;
        };
        Some(view.steps.rebuilt(&mut replace, &|_, count| count))
    }

    fn try_without(&mut self, view: &View, range: Range<usize>) -> bool {
        self.try_edit(view, |at| (!range.contains(&at)).then(|| view.outline.leaves[at]))
    }

    /// The number of leaves up to the end of the power-on pulse, which always stay.
    fn fixed_leaves(&self) -> usize {
        let (power, leaves) = (self.case.chip.mask(Role::Power), &self.view.outline.leaves);
        let Some(fall) = leaves.iter().position(|step| !step.any(power)) else { return 0 };
        (fall..leaves.len()).find(|&at| leaves[at].any(power)).map_or(leaves.len(), |rise| rise + 1)
    }

    /// Calls `attempt` on ranges of leaves, from long ones to single ones. Success repeats a place.
    fn for_ranges(&mut self, mut attempt: impl FnMut(&mut Self, &View, Range<usize>) -> bool) {
        let mut size = self.view.outline.leaves.len().next_power_of_two();
        while size > 0 {
            let mut start = self.fixed_leaves();
            while start < self.view.outline.leaves.len() && self.has_effort_left() {
                let view = self.view.clone();
                let leaves = view.outline.leaves.len();
                let shortened = attempt(self, &view, start..(start + size).min(leaves))
                    && self.view.outline.leaves.len() < leaves;
                // A clock period may begin at an odd step as well as at an even one.
                start += match size {
                    _ if shortened => 0,
                    2 => 1,
                    _ => size,
                };
            }
            size /= 2;
        }
    }

    fn delete_steps(&mut self) {
        self.for_ranges(Self::try_without);
    }
}
