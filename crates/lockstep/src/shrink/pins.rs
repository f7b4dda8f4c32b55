//! The passes that stop pins from changing where the fault does not need them to.

use super::Shrinker;
use lcdcosim_core::signal::{Input, Levels, Role};

impl Shrinker<'_> {
    /// The pins that act by their level, the data bus first.
    fn calmable(&self) -> impl Iterator<Item = &'static Input> + use<> {
        self.case.chip.inputs.iter().filter(|input| input.active_edge().is_none())
    }

    /// Tries `change` on every leaf after the power-on pulse.
    fn try_everywhere(&mut self, change: impl Fn(Levels) -> Levels) -> bool {
        let (view, fixed) = (self.view.clone(), self.fixed_leaves());
        let leaves = &view.outline.leaves;
        self.try_edit(&view, |at| Some(if at < fixed { leaves[at] } else { change(leaves[at]) }))
    }

    /// Holds the start pin that is an output, and moves the other pins only for an edge.
    pub(super) fn calm_between_edges(&mut self) {
        let chip = self.case.chip;
        let chain = chip.mask(Role::Chain);
        self.try_everywhere(|step| step.with(chain & !chip.chain.input(step), chip.rest().0));
        self.try_steady_between(chip.mask(Role::Control) | chip.mask(Role::Data) | chain, u64::MAX);
    }

    /// Holds each pin at one level from start to end, or at least from one edge to the next.
    pub(super) fn calm_pins_throughout(&mut self) {
        let chip = self.case.chip;
        let (rest, load) = (chip.rest().0, chip.mask(Role::Load(None)));
        let (chain, direction) = (chip.mask(Role::Chain), chip.chain.direction);
        self.try_everywhere(|step| {
            let (start, turned) = (step.any(chip.chain.input(step)), step.with(direction, rest));
            turned.with(chain, rest).with_all(chip.chain.input(turned), start)
        });
        for input in self.calmable() {
            let (pin, leaves) = (input.mask(), &self.view.outline.leaves[self.fixed_leaves()..]);
            let last = leaves.last().map_or(0, |step| step.0);
            let moves = leaves.iter().any(|step| (step.0 ^ last) & pin != 0);
            let others =
                if moves && input.role != Role::Chain { vec![last, !last] } else { vec![] };
            let is_calm = [rest]
                .into_iter()
                .chain(others)
                .any(|level| self.try_everywhere(|step| step.with(pin, level)));
            let _ = is_calm
                || input.role == Role::Data && self.try_two_words(pin)
                || self.try_steady_between(pin, load)
                || self.try_steady_between(pin, u64::MAX);
        }
    }

    /// Tries data that is all ones in every other line, or up to some point, and else all zeros.
    fn try_two_words(&mut self, data: u64) -> bool {
        let (view, load) = (self.view.clone(), self.case.chip.mask(Role::Load(None)));
        let (leaves, fixed) = (&view.outline.leaves, self.fixed_leaves());
        let falls = leaves.windows(2).map(|pair| pair[0].any(load) && !pair[1].any(load));
        let lines: Vec<u32> = [false, false]
            .into_iter()
            .chain(falls)
            .scan(0, |line, fell| {
                *line += u32::from(fell);
                Some(*line)
            })
            .collect();
        let last = lines.last().copied().unwrap_or(0);
        let choices: [&dyn Fn(u32) -> bool; 2] = [&|line| line & 1 == 1, &|line| 2 * line < last];
        choices.into_iter().any(|is_high| {
            let word = |at: usize| leaves[at].with_all(data, at >= fixed && is_high(lines[at]));
            let changes = |leaves: &mut dyn Iterator<Item = Levels>| count_changes(leaves, data);
            changes(&mut (0..leaves.len()).map(word)) < changes(&mut leaves.iter().copied())
                && self.try_edit(&view, |at| Some(word(at)))
        })
    }

    /// Tries `pins` at the levels that the next active edge of one of `clocks` samples, throughout.
    fn try_steady_between(&mut self, pins: u64, clocks: u64) -> bool {
        let (edges, view) = (self.case.chip.active_edges(), self.view.clone());
        let mut leaves = view.outline.leaves.clone();
        for at in (self.fixed_leaves().max(1)..leaves.len().saturating_sub(1)).rev() {
            if edges.between(leaves[at - 1], leaves[at]) & clocks == 0 {
                leaves[at] = leaves[at].with(pins, leaves[at + 1].0);
            }
        }
        // Only fewer changes are progress; `calm_pins` may move one the other way.
        let changes = |leaves: &[Levels]| count_changes(leaves.iter().copied(), pins);
        changes(&leaves) < changes(&view.outline.leaves)
            && self.try_edit(&view, |at| Some(leaves[at]))
    }

    /// Holds each pin over ever shorter ranges, and then clears data bits.
    pub(super) fn calm_pins(&mut self) {
        let chip = self.case.chip;
        for pin in self.calmable().map(Input::mask) {
            self.for_ranges(|this, view, range| {
                let leaves = &view.outline.leaves;
                let held = range.start.checked_sub(1).map_or(chip.rest(), |before| leaves[before]);
                let calm = |at| {
                    if range.contains(&at) { leaves[at].with(pin, held.0) } else { leaves[at] }
                };
                range.clone().any(|at| calm(at) != leaves[at])
                    && this.try_edit(view, |at| Some(calm(at)))
            });
        }
        let data = chip.mask(Role::Data);
        for bit in (0..u64::BITS).map(|bit| 1 << bit).filter(|bit| bit & data != 0) {
            self.try_everywhere(|step| step.with_all(bit, false));
        }
    }
}

fn count_changes(leaves: impl Iterator<Item = Levels>, pins: u64) -> usize {
    let mut before = None;
    leaves
        .filter(|step| before.replace(step.0 & pins).is_some_and(|was| was != step.0 & pins))
        .count()
}
