//! The passes that delete and shorten whole lines.

use std::ops::Range;

use super::{Shrinker, View};
use lcdcosim_core::signal::{Levels, Role};

/// The most load pulses that a chip treats as one group.
const LINES_TOGETHER: usize = 8;

impl Shrinker<'_> {
    /// Most faults need only the end of their case, and trying that costs little.
    pub(super) fn keep_last_lines(&mut self) {
        let (view, starts) = (self.view.clone(), self.line_starts());
        for kept in (0..).map(|power| 1 << power).take_while(|kept| 8 * kept < starts.len()) {
            if self.try_without(&view, starts[0]..starts[starts.len() - 1 - kept]) {
                return;
            }
        }
    }

    pub(super) fn delete_lines(&mut self) {
        self.for_lines(Self::try_without);
    }

    pub(super) fn stop_clock_in_lines(&mut self) {
        self.for_lines(|this, view, range| this.try_with_clocks(view, range, 0));
    }

    fn try_with_clocks(&mut self, view: &View, range: Range<usize>, kept: usize) -> bool {
        let leaves = self.with_clocks(view.outline.leaves.clone(), range, kept);
        self.try_edit(view, |at| Some(leaves[at]))
    }

    /// `leaves`, with the shift clock stopped after `kept` periods in each line of `range`.
    fn with_clocks(
        &self,
        mut leaves: Vec<Levels>,
        range: Range<usize>,
        kept: usize,
    ) -> Vec<Levels> {
        let chip = self.case.chip;
        let (edges, clock) = (chip.active_edges(), chip.clock().mask());
        let stopped = clock | chip.mask(Role::Data);
        let (mut before, mut held, mut clocks) = (chip.rest(), chip.rest(), 0);
        for (at, step) in leaves.iter_mut().enumerate() {
            let edge = edges.between(std::mem::replace(&mut before, *step), *step);
            if range.contains(&at) && clocks >= kept {
                *step = step.with(stopped, held.0);
            }
            held = *step;
            clocks = if edge & !clock != 0 { 0 } else { clocks + usize::from(edge != 0) };
        }
        leaves
    }

    /// Calls `attempt` on runs of whole lines, from many to one.
    fn for_lines(&mut self, attempt: impl Fn(&mut Self, &View, Range<usize>) -> bool) {
        let mut lines = self.line_starts().len().next_power_of_two();
        while lines > 0 {
            let mut first = 0;
            while self.has_effort_left() {
                let (view, starts) = (self.view.clone(), self.line_starts());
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
                match cuts.find(|&(from, to)| attempt(self, &view, starts[from]..starts[to])) {
                    Some(_) if self.line_starts().len() < starts.len() => {}
                    Some((_, to)) => first = to.max(first + 1),
                    None => first += lines,
                }
            }
            lines /= 2;
        }
    }

    /// The first leaf that may go, and each leaf after the end of a load pulse.
    fn line_starts(&self) -> Vec<usize> {
        let (leaves, load) = (&self.view.outline.leaves, self.case.chip.mask(Role::Load(None)));
        let first = self.fixed_leaves();
        let after_a_pulse = |&at: &usize| leaves[at - 2].any(load) && !leaves[at - 1].any(load);
        [first].into_iter().chain((first + 2..=leaves.len()).filter(after_a_pulse)).collect()
    }

    /// Finds, by halving, the fewest clock periods that will do for every line.
    pub(super) fn shorten_every_line(&mut self) {
        let (mut too_few, mut enough) = (0, self.longest_line());
        while too_few + 1 < enough && self.has_effort_left() {
            let (view, kept) = (self.view.clone(), too_few.midpoint(enough));
            let is_enough = self.try_with_clocks(&view, 0..usize::MAX, kept);
            *(if is_enough { &mut enough } else { &mut too_few }) = kept;
        }
    }

    /// The most clock periods between two edges of the load pin.
    fn longest_line(&self) -> usize {
        let (edges, clock) = (self.case.chip.active_edges(), self.case.chip.clock().mask());
        let pins = self.view.outline.leaves.windows(2).map(|pair| edges.between(pair[0], pair[1]));
        let pins: Vec<_> = pins.filter(|&pin| pin != 0).collect();
        pins.split(|&pin| pin != clock).map(<[u64]>::len).max().unwrap_or(0)
    }

    /// Moves each strap from rest, if lines can then be half as long, as on a wider bus.
    pub(super) fn try_other_straps(&mut self) {
        let chip = self.case.chip;
        let straps = chip.inputs.iter().filter(|input| input.role == Role::Strap);
        for (strap, is_spread) in straps.flat_map(|strap| [(strap, false), (strap, true)]) {
            let (view, fixed) = (self.view.clone(), self.fixed_leaves());
            let mut leaves = view.outline.leaves.clone();
            if is_spread {
                self.spread_data(&mut leaves[fixed..]);
            }
            leaves[fixed..]
                .iter_mut()
                .for_each(|step| *step = step.with(strap.mask(), !chip.rest().0));
            let leaves = self.with_clocks(leaves, 0..usize::MAX, self.longest_line().div_ceil(2));
            let length = self.length;
            let moved = self.edited(&view, |at| Some(leaves[at]));
            if let Some(moved) = moved.filter(|moved| moved.length() < length) {
                self.try_steps(moved);
            }
        }
    }

    /// Gives every word of a line each bit that any has, so that none is lost with the line's end.
    fn spread_data(&self, leaves: &mut [Levels]) {
        let chip = self.case.chip;
        let (edges, clock, data) =
            (chip.active_edges(), chip.clock().mask(), chip.mask(Role::Data));
        for line in
            leaves.chunk_by_mut(|&before, &after| edges.between(before, after) & !clock == 0)
        {
            let taken = line.windows(2).filter(|pair| edges.between(pair[0], pair[1]) != 0);
            let word = taken.fold(0, |word, pair| word | pair[1].0);
            line.iter_mut().for_each(|step| *step = step.with(data, word));
        }
    }

    /// Deletes from one edge of a start or load pin to a later one, which keeps a case legal.
    pub(super) fn delete_between_pulses(&mut self) {
        let pins = self.case.chip.mask(Role::Load(None)) | self.case.chip.mask(Role::Chain);
        let mut nth = 0;
        while self.has_effort_left() {
            let view = self.view.clone();
            let leaves = &view.outline.leaves;
            let edges = (self.fixed_leaves().max(1)..leaves.len())
                .filter(|&at| (leaves[at - 1].0 ^ leaves[at].0) & pins != 0);
            let edges: Vec<_> = edges.skip(nth).take(17).collect();
            let Some((&start, ends)) = edges.split_first() else { return };
            if !ends.iter().rev().any(|&end| self.try_without(&view, start..end)) {
                nth += 1;
            }
        }
    }
}
