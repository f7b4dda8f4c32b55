//! Weighted choices that are cheap enough to make for every transaction.

use std::fmt::Debug;

use proptest::prelude::*;
use proptest::sample::{Select, select};
use proptest::strategy::NewTree;
use proptest::test_runner::TestRunner;

fn repeat_by_weight<T: Clone>(table: impl IntoIterator<Item = (u32, T)>) -> Vec<T> {
    table
        .into_iter()
        .flat_map(|(weight, value)| std::iter::repeat_n(value, weight as usize))
        .collect()
}

/// One of the values of `table`, by weight. It shrinks toward the first.
pub(super) fn pick<T: Copy + Debug + 'static>(
    table: impl IntoIterator<Item = (u32, T)>,
) -> Select<T> {
    select(repeat_by_weight(table))
}

/// One of `choices`, by weight. It shrinks within the one that was chosen.
///
/// `proptest`'s own union keeps a copy of the runner for each choice that it might shrink to, which
/// takes longer than simulating a short transaction does.
pub(super) fn weighted<T: Debug + 'static>(
    choices: impl IntoIterator<Item = (u32, BoxedStrategy<T>)>,
) -> BoxedStrategy<T> {
    Weighted(repeat_by_weight(choices)).boxed()
}

#[derive(Debug)]
struct Weighted<T>(Vec<BoxedStrategy<T>>);

impl<T: Debug> Strategy for Weighted<T> {
    type Tree = <BoxedStrategy<T> as Strategy>::Tree;
    type Value = T;

    fn new_tree(&self, runner: &mut TestRunner) -> NewTree<Self> {
        self.0[runner.rng().next_u32() as usize % self.0.len()].new_tree(runner)
    }
}
