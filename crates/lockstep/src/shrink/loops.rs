//! The passes for faults that need something to happen many times.

use super::Shrinker;
use crate::folded::{Folded, Item};
use lcdcosim_core::chip::Spec;
use lcdcosim_core::signal::{Levels, Role};

/// Fewer cycles than this are left to the other passes.
const FEWEST_CYCLES: usize = 6;
/// The first and last cycles may be special, so more and more of them are kept as they are.
const KEPT_CYCLES: [usize; 8] = [0, 1, 2, 4, 8, 16, 64, 256];

/// The rises of one pin, which divide a case into cycles.
struct Cycles {
    /// Each outermost item that begins with a rise, and the number of rises before it.
    marks: Vec<(usize, u64)>,
}

impl Cycles {
    fn of(steps: &Folded, is_high: impl Fn(Levels) -> bool) -> Self {
        let (mut marks, mut rises, mut was_high) = (Vec::new(), 0, true);
        for (at, item) in steps.items().iter().enumerate() {
            let before = rises;
            let mut visit = |levels| {
                rises += u64::from(!std::mem::replace(&mut was_high, is_high(levels)) && was_high);
            };
            match item {
                &Item::Step(levels) | &Item::Period(levels) => visit(levels),
                Item::Repeat(repeat) if repeat.body.items().len() == 1 => {
                    repeat.body.for_each(visit)
                }
                Item::Repeat(repeat) => {
                    (0..repeat.count).for_each(|_| repeat.body.for_each(&mut visit))
                }
            }
            marks.extend((rises > before).then_some((at, before)));
        }
        Self { marks }
    }

    /// Those of each pin that may divide `steps` into lines or frames.
    fn of_every_pin(chip: &Spec, steps: &Folded) -> Vec<Self> {
        let pins =
            chip.inputs.iter().filter(|input| matches!(input.role, Role::Load(_) | Role::Control));
        let start = Self::of(steps, |levels| chip.chain.is_active(levels));
        let others = pins.map(|pin| Self::of(steps, |levels| levels.any(pin.mask())));
        [start].into_iter().chain(others).collect()
    }

    /// The cycles from mark `first` to mark `last`.
    fn turn(&self, steps: &Folded, [first, last]: [usize; 2]) -> Turn {
        let (first, last, mut body) = (self.marks[first], self.marks[last], steps.emptied());
        body.extend(&steps.items()[first.0..last.0]);
        Turn { body, rises: last.1 - first.1 }
    }

    /// The mark of the block with the most rises, and one turn of it.
    fn longest_block(&self, steps: &Folded) -> Option<(usize, Turn)> {
        let rises = |mark: usize| self.marks[mark + 1].1 - self.marks[mark].1;
        let mark = (0..self.marks.len().checked_sub(1)?).max_by_key(|&mark| rises(mark))?;
        let (count, body) = steps.items()[self.marks[mark].0].block()?;
        let turn = Turn { body: body.clone(), rises: rises(mark) / count };
        (turn.rises > 0).then_some((mark, turn))
    }

    /// `steps`, with the cycles from mark `first` to mark `last` all made like `turn`. The pin rises
    /// as often as before.
    fn made_alike(&self, steps: &Folded, [first, last]: [usize; 2], turn: &Turn) -> Folded {
        let (first, last, mut alike) = (self.marks[first], self.marks[last], steps.emptied());
        let rises = last.1 - first.1;
        // What is left over stays as it was.
        let kept = self.marks.iter().find(|mark| mark.1 >= first.1 + rises % turn.rises);
        alike.extend(&steps.items()[..kept.unwrap_or(&first).0.min(last.0)]);
        alike.repeat(rises / turn.rises, turn.body.clone());
        alike.extend(&steps.items()[last.0..]);
        alike
    }
}

/// Some cycles that others can be made like.
struct Turn {
    body: Folded,
    rises: u64,
}

impl Shrinker<'_> {
    /// Replaces many lines or frames that differ by as many copies of one or two of them.
    pub(super) fn repeat_cycles(&mut self) {
        if self.statements <= super::READABLE {
            return;
        }
        let steps = self.view.steps.clone();
        let every = Cycles::of_every_pin(self.case.chip, &steps);
        // Some cycles show nothing, or do not join up with themselves, so each try copies others.
        for (kept, eighths) in KEPT_CYCLES.into_iter().zip([8, 4, 2, 6, 1, 7, 3, 5]) {
            for length in [1, 2] {
                for cycles in
                    every.iter().filter(|cycles| cycles.marks.len() > 2 * kept + FEWEST_CYCLES)
                {
                    let [first, last] = [kept, cycles.marks.len() - 1 - kept];
                    let model = first + (last - length - first) * eighths / 8;
                    let turn = cycles.turn(&steps, [model, model + length]);
                    if self.try_alike(cycles.made_alike(&steps, [first, last], &turn)) {
                        return;
                    }
                }
            }
        }
    }

    /// Turns the cycles on either side of the longest loop into more turns of it.
    pub(super) fn widen_longest_loop(&mut self) {
        for is_forward in [false, true] {
            if self.statements <= super::READABLE {
                return;
            }
            let steps = self.view.steps.clone();
            let _ = Cycles::of_every_pin(self.case.chip, &steps).iter().any(|cycles| {
                let Some((mark, turn)) = cycles.longest_block(&steps) else { return false };
                let last = cycles.marks.len() - 1;
                // What must stay may lie at the far end, or next to the loop.
                let (from, to) = if is_forward { (mark + 1, last) } else { (0, mark) };
                let ranges = KEPT_CYCLES.into_iter().filter(|kept| from + kept < to);
                let mut ranges = ranges.flat_map(|kept| [[from + kept, to], [from, to - kept]]);
                ranges.any(|range| self.try_alike(cycles.made_alike(&steps, range, &turn)))
            });
        }
    }

    /// Whether there is no need to try more.
    fn try_alike(&mut self, alike: Folded) -> bool {
        !self.has_effort_left() || alike.length() <= 4 * self.length && self.try_steps(alike)
    }

    /// Finds the lowest count of each loop by bisection, those with the most steps first.
    pub(super) fn lower_counts(&mut self) {
        let mut done = 0;
        while self.has_effort_left() {
            let (view, length) = (self.view.clone(), self.length);
            let mut loops: Vec<_> = view.outline.loops.iter().enumerate().collect();
            loops.sort_by_key(|&(_, (count, _))| std::cmp::Reverse(*count));
            let Some(&(chosen, &(count, _))) = loops.get(done) else { return };
            let mut fails_with = |new: u64| {
                let mut replace = |at, steps: &mut Folded| steps.push(view.outline.leaves[at]);
                let recount = |index, old| if index == chosen { new } else { old };
                self.spent += view.outline.leaves.len() as u64 / 8;
                new < count && self.try_steps(view.steps.rebuilt(&mut replace, &recount))
            };
            // If neither one turn less nor half of them will do, the count is most likely exact.
            let tries = [1, count / 2, count - 1].into_iter().zip([0, 1, count / 2]);
            if let Some((mut enough, mut too_few)) =
                tries.into_iter().find(|&(new, _)| fails_with(new))
            {
                // Most counters have a width, so the powers of two are tried first.
                while too_few + 1 < enough {
                    let power = 1 << (too_few + 1).ilog2().midpoint(enough.ilog2());
                    let near = [power, power + 1, power - 1].into_iter();
                    let new = near.into_iter().find(|new| (too_few + 1..enough).contains(new));
                    let new = new.unwrap_or(too_few.midpoint(enough));
                    *(if fails_with(new) { &mut enough } else { &mut too_few }) = new;
                }
            }
            done += usize::from(self.length == length);
        }
    }
}
