//! How long conditions hold. A run counts once it has ended and a line has been shown since.

use super::Coverage;

/// The runs of one feature's kinds. In a set of kinds, bit `n` stands for kind `n`.
#[derive(Default)]
pub(super) struct Runs {
    holding: u32,
    lengths: [u64; 32],
    /// The kinds with a run that has ended and is still to count, and the longest of each.
    ended: u32,
    ended_lengths: [u64; 32],
}

/// The members of a set of kinds.
pub(super) fn members(mut kinds: u32) -> impl Iterator<Item = usize> + Clone {
    std::iter::from_fn(move || {
        let lowest = (kinds != 0).then_some(kinds.trailing_zeros() as usize);
        kinds &= kinds.wrapping_sub(1);
        lowest
    })
}

/// The set of the kinds whose conditions are true.
pub(super) fn set_of(conditions: impl IntoIterator<Item = bool>) -> u32 {
    conditions.into_iter().zip(0..).map(|(holds, kind)| u32::from(holds) << kind).sum()
}

/// Those of a feature's kinds that a chip can have. Only they get bins.
#[derive(Clone, Copy)]
pub(super) struct KindSet(pub u32);

impl KindSet {
    pub const ALL: Self = Self(u32::MAX);

    pub fn len(self) -> usize {
        self.0.count_ones() as usize
    }

    /// The names of the members, from those of all the kinds.
    pub fn of(self, names: &[&'static str]) -> &'static [&'static str] {
        Vec::from_iter(members(self.0).map_while(|kind| names.get(kind).copied())).leak()
    }

    /// The place of `kind` among the members, if it is one.
    pub fn bin(self, kind: usize) -> Option<usize> {
        (self.0 >> kind & 1 == 1).then(|| Self(self.0 & ((1 << kind) - 1)).len())
    }
}

impl Runs {
    /// Lengthens the runs of `holding` by `amount`, and ends all others.
    pub fn step(&mut self, holding: u32, amount: u64) {
        self.step_some(u32::MAX, holding, amount);
    }

    /// As [`step`](Self::step), for the kinds in `judged` alone.
    pub fn step_some(&mut self, judged: u32, holding: u32, amount: u64) {
        let ending = self.holding & judged & !holding;
        for kind in members(ending) {
            let length = std::mem::take(&mut self.lengths[kind]);
            self.ended_lengths[kind] = self.ended_lengths[kind].max(length);
        }
        members(holding).for_each(|kind| self.lengths[kind] += amount);
        self.ended |= ending;
        self.holding = self.holding & !ending | holding;
    }

    /// Counts the runs that have ended, since a line is being shown.
    pub fn count(&mut self, feature: usize, coverage: &mut Coverage) {
        self.count_some(feature, KindSet::ALL, coverage);
    }

    /// The same, for a feature that has only `kinds`.
    pub fn count_some(&mut self, feature: usize, kinds: KindSet, coverage: &mut Coverage) {
        for kind in members(std::mem::take(&mut self.ended)) {
            let length = std::mem::take(&mut self.ended_lengths[kind]);
            kinds.bin(kind).into_iter().for_each(|bin| coverage.reach(feature, bin, length));
        }
    }

    /// The kinds that have held for `lines`, and still do.
    pub fn held_for(&self, lines: u32) -> impl Iterator<Item = usize> + Clone {
        members(self.holding).filter(move |&kind| self.lengths[kind] >= lines.into())
    }
}
