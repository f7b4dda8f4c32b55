//! A `proptest` strategy for one transaction, whose choices shrink to their plainest one at a time.
//!
//! A tuple of `proptest`'s own strategies would do the same, but its tree takes a fifth as long to
//! make and drop as the transaction takes to simulate.

use std::fmt::{self, Debug};
use std::rc::Rc;

use fastrand::Rng;
use proptest::prelude::{Rng as _, *};
use proptest::strategy::{NewTree, ValueTree};
use proptest::test_runner::TestRunner;

/// The most choices of a transaction that shrink.
const CHOICES: u32 = 10;

/// The random choices of one transaction.
pub(super) struct Dice {
    rng: Rng,
    /// One bit for each choice to come: 1 where it has been shrunk.
    plain: u32,
}

impl Dice {
    /// One of the values of `table`, by weight. It shrinks to the first.
    pub fn pick<T>(&mut self, table: impl IntoIterator<Item = (u32, T), IntoIter: Clone>) -> T {
        let table = table.into_iter();
        let roll = self.below(table.clone().map(|entry| entry.0).sum());
        at_weight(table, roll)
    }

    /// As [`pick`](Self::pick), but it never shrinks, since the later choices depend on it.
    pub fn kind<T, const N: usize>(&mut self, table: [(u32, T); N]) -> T {
        let roll = self.rng.u32(..table.iter().map(|entry| entry.0).sum::<u32>());
        at_weight(table.into_iter(), roll)
    }

    /// It shrinks to 0.
    pub fn below(&mut self, end: u32) -> u32 {
        let (roll, is_plain) = (self.rng.u32(..end), self.plain & 1 == 1);
        self.plain >>= 1;
        if is_plain { 0 } else { roll }
    }

    /// Random bits, one for each of a set of pins. They shrink to 0.
    pub fn choice(&mut self) -> u64 {
        let (roll, is_plain) = (self.rng.u64(..), self.plain & 1 == 1);
        self.plain >>= 1;
        if is_plain { 0 } else { roll }
    }

    pub fn flag(&mut self) -> bool {
        self.below(2) == 1
    }

    /// For choices that do not shrink.
    pub fn rng(&mut self) -> &mut Rng {
        &mut self.rng
    }

    /// For random data and noise. No seed is simpler than another.
    pub fn seed(&mut self) -> u32 {
        self.rng.u32(..)
    }
}

fn at_weight<T>(mut table: impl Iterator<Item = (u32, T)>, roll: u32) -> T {
    let mut below = 0;
    let found = table.find(|entry| {
        below += entry.0;
        roll < below
    });
    found.expect("the roll is under the sum of the weights").1
}

/// The strategy of what `throw` makes.
pub(super) fn thrown<T>(throw: impl Fn(&mut Dice) -> T + 'static) -> Throw<T> {
    Throw { throw: Rc::new(throw), seed: 0, plain: 0, tried: 0 }
}

pub(super) struct Throw<T> {
    /// Boxed, so that `proptest`'s combinators are compiled once for each `T`.
    throw: Rc<dyn Fn(&mut Dice) -> T>,
    seed: u64,
    plain: u32,
    /// The choices that shrinking has come past.
    tried: u32,
}

impl<T> Debug for Throw<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Throw")
    }
}

impl<T: Debug> Strategy for Throw<T> {
    type Tree = Self;
    type Value = T;

    fn new_tree(&self, runner: &mut TestRunner) -> NewTree<Self> {
        Ok(Self { throw: self.throw.clone(), seed: runner.rng().next_u64(), ..*self })
    }
}

impl<T: Debug> ValueTree for Throw<T> {
    type Value = T;

    fn current(&self) -> T {
        (self.throw)(&mut Dice { rng: Rng::with_seed(self.seed), plain: self.plain })
    }

    fn simplify(&mut self) -> bool {
        let has_more = self.tried < CHOICES;
        if has_more {
            self.plain |= 1 << self.tried;
            self.tried += 1;
        }
        has_more
    }

    fn complicate(&mut self) -> bool {
        let last = self.plain & (1 << self.tried) >> 1;
        self.plain ^= last;
        last != 0
    }
}

#[cfg(test)]
mod tests {
    use proptest::test_runner::TestError;

    use super::*;

    #[test]
    fn the_choices_that_do_not_matter_shrink_to_their_first() {
        let three = thrown(|dice| {
            (dice.below(100), dice.pick([(0, 'x'), (1, 'a'), (9, 'b')]), dice.below(100))
        });
        let result = TestRunner::deterministic().run(&three, |(_, _, last)| {
            prop_assert!(last < 50);
            Ok(())
        });
        assert!(matches!(result, Err(TestError::Fail(_, (0, 'a', 50..)))), "{result:?}");
    }
}
