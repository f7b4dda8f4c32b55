//! One case from start to end: made, run and, if it fails, shrunk and described.

use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

use super::failure::Failure;
use super::shrink::Shrinker;
use super::{Case, Fault, Lockstep, Tally};
use crate::chip::Spec;
use crate::error::Result;
use crate::sim::Design;
use crate::stimulus::{Legality, Scope, Stimulus, strategy};

/// Makes the random cases of a run. Each depends only on the run's seed and its own number.
pub(crate) struct Generator {
    chip: &'static Spec,
    scope: Scope,
    seed: u64,
    strategy: BoxedStrategy<Stimulus>,
}

impl Generator {
    pub fn new(chip: &'static Spec, scope: Scope, seed: u64) -> Self {
        Self { chip, scope, seed, strategy: strategy(chip, scope) }
    }

    pub fn case(&self, number: u64) -> Tryout {
        let hash = blake3::hash(bytemuck::cast_slice(&[self.seed, number]));
        let rng = TestRng::from_seed(RngAlgorithm::XorShift, &hash.as_bytes()[..16]);
        let tree = self.strategy.new_tree(&mut TestRunner::new_with_rng(Config::default(), rng));
        let tree = tree.expect("the strategies reject no value");
        let register_seed = bytemuck::pod_read_unaligned(&hash.as_bytes()[16..20]);
        Tryout {
            chip: self.chip,
            cascade: self.scope.cascade,
            register_seed,
            stimulus: tree.current(),
            tree: Some(tree),
        }
    }
}

/// A case that is ready to run.
pub(crate) struct Tryout {
    chip: &'static Spec,
    pub cascade: usize,
    register_seed: u32,
    pub stimulus: Stimulus,
    /// The way to simpler transactions, for a generated case.
    tree: Option<Box<dyn ValueTree<Value = Stimulus>>>,
}

impl From<Case> for Tryout {
    fn from(Case { chip, cascade, register_seed, steps }: Case) -> Self {
        Self { chip, cascade, register_seed, stimulus: steps.into(), tree: None }
    }
}

impl Tryout {
    pub fn run(&self, lockstep: &mut Lockstep, alive: &mut dyn FnMut()) -> Result<Tally, Fault> {
        lockstep.run_watched(&self.stimulus, self.register_seed, alive)
    }

    /// The case, up to its step `length`.
    pub fn case(&self, length: u64) -> Case {
        Case::new(
            self.chip,
            self.cascade,
            self.register_seed,
            self.stimulus.first_steps(length.try_into().unwrap_or(usize::MAX)),
        )
    }

    /// Shrinks `found`, this case's failure, without leaving `legality`.
    pub fn shrink(
        mut self,
        design: &Design,
        found: Failure,
        legality: Legality,
        alive: &mut dyn FnMut(),
    ) -> Result<Failure> {
        // A session of its own, so that the candidates add nothing to the run's coverage.
        let mut lockstep = Lockstep::new(design, self.cascade)?;
        let Err(fault) = self.run(&mut lockstep, alive) else { return Ok(found) };
        let case = self.case(lockstep.step_count());
        let tree =
            self.tree.as_deref_mut().map(|tree| tree as &mut dyn ValueTree<Value = Stimulus>);
        let case = Shrinker::new(&mut lockstep, case, fault, legality, alive).shrink(tree);
        let shrunk = Failure::replay(design, &case, alive)?;
        Ok(shrunk
            .map(|shrunk| Failure { original_steps: found.original_steps, ..shrunk })
            .unwrap_or(found))
    }
}
