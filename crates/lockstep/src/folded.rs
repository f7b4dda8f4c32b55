//! A list of steps in which whatever repeats is written once, with its count.
//!
//! Its *leaves* are the steps as written, so an edit of a leaf acts on every turn of its loops.

use std::ops::{ControlFlow, Range};
use std::sync::Arc;

use lcdcosim_core::chip::Spec;
use lcdcosim_core::signal::{Edge, Levels};
use lcdcosim_stimulus::{BATCH, Script, StepSink, Stimulus};

/// The most items in a repetition that is looked for.
const LONGEST_BODY: usize = 48;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Item {
    Step(Levels),
    /// Two steps: these levels, and then the clock's active edge alone.
    Period(Levels),
    Repeat(Arc<Repeat>),
}

/// At least two turns of a body that is not empty.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Repeat {
    pub count: u64,
    pub body: Folded,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Folded {
    items: Vec<Item>,
    /// The shift clock's bit, and that bit as the active edge leaves it.
    clock: u64,
    active: u64,
}

impl Folded {
    pub fn new(chip: &Spec) -> Self {
        let clock = chip.clock().mask();
        let active = if chip.clock().active_edge() == Some(Edge::Rising) { clock } else { 0 };
        Self { items: vec![], clock, active }
    }

    /// The first `length` steps of `stimulus`.
    pub fn of(chip: &Spec, stimulus: &Stimulus, mut length: u64) -> Self {
        let mut folded = Self::new(chip);
        stimulus.play(&mut |batch| {
            let batch = &batch[..length.min(batch.len() as u64) as usize];
            batch.iter().for_each(|&levels| folded.push(levels));
            length -= batch.len() as u64;
            if length > 0 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        folded.refolded()
    }

    /// Of the same chip, with no steps.
    pub fn emptied(&self) -> Self {
        Self { items: vec![], ..*self }
    }

    pub fn items(&self) -> &[Item] {
        &self.items
    }

    /// The two steps of a period with these other levels.
    pub fn period(&self, levels: Levels) -> [Levels; 2] {
        [!self.active, self.active].map(|clock| levels.with(self.clock, clock))
    }

    pub fn push(&mut self, levels: Levels) {
        match self.items.last() {
            Some(&Item::Step(last)) if self.period(last) == [last, levels] => {
                self.items.pop();
                self.push_item(Item::Period(last));
            }
            _ => self.items.push(Item::Step(levels)),
        }
    }

    fn push_item(&mut self, item: Item) {
        // Runs of periods are most of a long case, so they are counted as they come.
        match (self.items.last_mut(), &item) {
            (Some(last), Item::Period(_)) if *last == item => {
                let body = Self { items: vec![item], clock: self.clock, active: self.active };
                *last = Item::Repeat(Arc::new(Repeat { count: 2, body }));
            }
            (Some(Item::Repeat(last)), Item::Period(_))
                if last.body.items == std::slice::from_ref(&item) =>
            {
                match Arc::get_mut(last) {
                    Some(last) => last.count += 1,
                    None => {
                        *last = Arc::new(Repeat { count: last.count + 1, body: last.body.clone() })
                    }
                }
            }
            _ => self.items.push(item),
        }
    }

    pub fn extend(&mut self, items: &[Item]) {
        for item in items {
            match *item {
                Item::Step(levels) => self.push(levels),
                _ => self.push_item(item.clone()),
            }
        }
    }

    pub fn repeat(&mut self, count: u64, body: Self) {
        match (count, &body.items[..]) {
            (0, _) | (_, []) => {}
            (1, items) => self.extend(items),
            (_, [Item::Repeat(inner)]) => self.repeat(count * inner.count, inner.body.clone()),
            _ => self.items.push(Item::Repeat(Arc::new(Repeat { count, body }))),
        }
    }

    /// With every repetition found and merged. The steps are the same.
    pub fn refolded(&self) -> Self {
        let mut folded = self.emptied();
        for item in &self.items {
            match item {
                Item::Repeat(repeat) if repeat.body.items.len() > 1 => {
                    folded.repeat(repeat.count, repeat.body.refolded());
                }
                _ => folded.extend(std::slice::from_ref(item)),
            }
        }
        let mut before = usize::MAX;
        while std::mem::replace(&mut before, folded.items.len()) > folded.items.len() {
            for length in 1..=LONGEST_BODY.min(folded.items.len() / 2) {
                folded.fold_bodies_of(length);
            }
            folded.join_neighbours();
        }
        folded
    }

    fn fold_bodies_of(&mut self, length: usize) {
        let repeats_at = |items: &[Item]| {
            items.len() >= 2 * length
                && items[0] == items[length]
                && items[..length] == items[length..2 * length]
        };
        let Some(first) = (0..self.items.len()).find(|&at| repeats_at(&self.items[at..])) else {
            return;
        };
        let items = self.items.split_off(first);
        let mut rest = &items[..];
        while let Some(item) = rest.first() {
            let mut taken = 1;
            if repeats_at(rest) {
                let body = Self { items: rest[..length].to_vec(), ..*self };
                let count = rest.chunks(length).take_while(|turn| *turn == body.items).count();
                self.repeat(count as u64, body);
                taken = count * length;
            } else {
                self.items.push(item.clone());
            }
            rest = &rest[taken..];
        }
    }

    /// Takes further turns that stand just before or after a loop into it.
    fn join_neighbours(&mut self) {
        let items = std::mem::take(&mut self.items);
        let mut rest = &items[..];
        while let [item, after @ ..] = rest {
            rest = after;
            let Item::Repeat(repeat) = item else {
                self.items.push(item.clone());
                continue;
            };
            let (turn, mut count) = (&repeat.body.items[..], repeat.count);
            while self.items.ends_with(turn) {
                self.items.truncate(self.items.len() - turn.len());
                count += 1;
            }
            loop {
                (count, rest) = match rest {
                    [Item::Repeat(next), after @ ..] if next.body == repeat.body => {
                        (count + next.count, after)
                    }
                    _ if rest.starts_with(turn) => (count + 1, &rest[turn.len()..]),
                    _ => break,
                };
            }
            if count == repeat.count {
                self.items.push(item.clone());
            } else {
                self.repeat(count, repeat.body.clone());
            }
        }
    }

    /// The number of steps.
    pub fn length(&self) -> u64 {
        self.items.iter().map(Item::length).sum()
    }

    /// The first `length` steps.
    pub fn cut(&self, mut length: u64) -> Self {
        let mut cut = self.emptied();
        for item in &self.items {
            match (item, length.checked_sub(item.length())) {
                (_, Some(left)) => {
                    cut.items.push(item.clone());
                    length = left;
                    continue;
                }
                _ if length == 0 => {}
                (Item::Repeat(repeat), None) => {
                    let turn = repeat.body.length();
                    cut.repeat(length / turn, repeat.body.clone());
                    cut.extend(&repeat.body.cut(length % turn).items);
                }
                (&Item::Step(levels) | &Item::Period(levels), None) => cut.push(levels),
            }
            break;
        }
        cut
    }

    /// Calls `visit` on each step, until it breaks.
    pub fn try_for_each(
        &self,
        visit: &mut impl FnMut(Levels) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        self.items.iter().try_for_each(|item| match item {
            &Item::Step(levels) => visit(levels),
            &Item::Period(levels) => self.period(levels).into_iter().try_for_each(&mut *visit),
            Item::Repeat(repeat) => {
                (0..repeat.count).try_for_each(|_| repeat.body.try_for_each(visit))
            }
        })
    }

    pub fn for_each(&self, mut visit: impl FnMut(Levels)) {
        let _ = self.try_for_each(&mut |levels| {
            visit(levels);
            ControlFlow::Continue(())
        });
    }

    /// With no loop, so that each step is a leaf.
    pub fn unrolled(&self) -> Self {
        let mut unrolled = self.emptied();
        self.for_each(|levels| unrolled.items.push(Item::Step(levels)));
        unrolled
    }

    /// With no loop but runs of clock periods.
    pub fn without_blocks(&self) -> Self {
        let items = self.items.iter().flat_map(|item| match item.block() {
            Some((count, body)) => vec![body.without_blocks().items; count as usize].concat(),
            None => vec![item.clone()],
        });
        Self { items: items.collect(), ..*self }
    }

    /// The leaves, and each loop's count and range of them. A loop comes after those inside it.
    pub fn outline(&self) -> Outline {
        let mut outline = Outline::default();
        self.add_to(&mut outline);
        outline
    }

    fn add_to(&self, outline: &mut Outline) {
        for item in &self.items {
            match item {
                &Item::Step(levels) => outline.leaves.push(levels),
                &Item::Period(levels) => outline.leaves.extend(self.period(levels)),
                Item::Repeat(repeat) => {
                    let first = outline.leaves.len();
                    repeat.body.add_to(outline);
                    outline.loops.push((repeat.count, first..outline.leaves.len()));
                }
            }
        }
    }

    /// The same loops around other leaves. `replace` gets each leaf's number and adds what stands
    /// for it, and `recount` gets each loop's number and count.
    pub fn rebuilt(
        &self,
        replace: &mut impl FnMut(usize, &mut Self),
        recount: &impl Fn(usize, u64) -> u64,
    ) -> Self {
        self.rebuild(&mut (0, 0), replace, recount)
    }

    fn rebuild(
        &self,
        seen: &mut (usize, usize),
        replace: &mut impl FnMut(usize, &mut Self),
        recount: &impl Fn(usize, u64) -> u64,
    ) -> Self {
        let mut rebuilt = self.emptied();
        for item in &self.items {
            if let Item::Repeat(repeat) = item {
                let body = repeat.body.rebuild(seen, replace, recount);
                rebuilt.repeat(recount(seen.1, repeat.count), body);
                seen.1 += 1;
            } else {
                let leaves = seen.0..seen.0 + item.length() as usize;
                seen.0 = leaves.end;
                leaves.for_each(|leaf| replace(leaf, &mut rebuilt));
            }
        }
        rebuilt
    }

    /// The levels of the last step.
    pub fn last(&self) -> Option<Levels> {
        match self.items.last()? {
            &Item::Step(levels) => Some(levels),
            &Item::Period(levels) => Some(self.period(levels)[1]),
            Item::Repeat(repeat) => repeat.body.last(),
        }
    }
}

impl Item {
    /// The count and body of a loop that is more than a run of clock periods.
    pub fn block(&self) -> Option<(u64, &Folded)> {
        match self {
            Self::Repeat(repeat) if !matches!(repeat.body.items(), [Self::Period(_)]) => {
                Some((repeat.count, &repeat.body))
            }
            _ => None,
        }
    }

    fn length(&self) -> u64 {
        match self {
            Self::Step(_) => 1,
            Self::Period(_) => 2,
            Self::Repeat(repeat) => repeat.count * repeat.body.length(),
        }
    }
}

#[derive(Clone, Default)]
pub struct Outline {
    pub leaves: Vec<Levels>,
    pub loops: Vec<(u64, Range<usize>)>,
}

impl Script for Folded {
    fn play(&self, sink: StepSink) {
        let mut batch = Vec::with_capacity(BATCH);
        let played = self.try_for_each(&mut |levels| {
            if batch.len() == BATCH {
                sink(&batch)?;
                batch.clear();
            }
            batch.push(levels);
            ControlFlow::Continue(())
        });
        if played.is_continue() {
            let _ = sink(&batch);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use lcdcosim_core::chip::CHIPS;

    /// Nested repetitions of a few levels, with a slip now and then.
    fn repetitive(rng: &mut fastrand::Rng, clock: u64, depth: u32) -> Vec<Levels> {
        let part = |rng: &mut fastrand::Rng| match depth {
            0 => vec![Levels(rng.u64(..2) | if rng.bool() { clock } else { 0 })],
            _ => repetitive(rng, clock, depth - 1).repeat(rng.usize(..4)),
        };
        (0..rng.usize(1..4)).flat_map(|_| part(rng)).collect()
    }

    #[test]
    fn folding_and_cutting_keep_the_steps() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut loops = 0;
        for &chip in CHIPS.iter().cycle().take(500) {
            let steps = repetitive(&mut rng, chip.clock().mask(), 4);
            let folded = Folded::of(chip, &steps.clone().into(), u64::MAX);
            loops += folded.outline().loops.len();
            let length = rng.usize(..=steps.len());
            let cut = folded.cut(length as u64).refolded();
            assert_eq!(Stimulus::new(cut).steps(), steps[..length]);
            assert_eq!(Stimulus::new(folded).steps(), steps);
        }
        assert!(loops > 1000, "{loops}");
    }
}
