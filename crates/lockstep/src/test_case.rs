//! One case from start to end: made, run and, if it fails, shrunk and described.

use std::ops::ControlFlow;

use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

use super::failure::Failure;
use super::folded::Folded;
use super::shrink::{AllowedRules, EFFORT, InProcess, Shrinker};
use super::{Case, Fault, FoldedCase, Lockstep, Tally};
use lcdcosim_core::chip::Spec;
use lcdcosim_core::error::Result;
use lcdcosim_sim::Design;
use lcdcosim_stimulus::{Kind, Legality, Scope, Source, Stimulus, directed_cases};

/// Makes the random cases of a run. Each depends only on the run's seed and its own number.
pub struct Generator {
    chip: &'static Spec,
    seed: u64,
    source: Source,
    /// The step after which every case ends, if there is one.
    cut: Option<u64>,
}

impl Generator {
    /// For a run of `chip` in `scope`.
    pub fn new(chip: &'static Spec, scope: Scope, seed: u64) -> Self {
        Self { chip, seed, source: Source::new(chip, scope), cut: None }
    }

    /// For a slow simulator: the drawn cases alone, each cut after [`brief_steps`] or a few lines.
    pub fn brief(chip: &'static Spec, scope: Scope, seed: u64) -> Self {
        Self::cut_after(chip, scope, seed, brief_steps(scope))
    }

    /// The drawn cases alone, each cut after `steps`, or after a few lines if that is later.
    pub(crate) fn cut_after(chip: &'static Spec, scope: Scope, seed: u64, steps: u64) -> Self {
        let groups = chip.description().map_or(0, |chip| chip.groups);
        let a_few_lines = (8 * groups * scope.cascade) as u64;
        Self { cut: Some(steps.max(a_few_lines)), ..Self::new(chip, scope, seed) }
    }

    /// The run's random case `number`, from 0.
    pub fn case(&self, number: u64) -> TestCase {
        let kind = match self.source.schedule.kind(number) {
            Kind::Endurance(_) if self.cut.is_some() => Kind::Swarm,
            kind => kind,
        };
        let (strategy, cascade) = self.source.strategy(kind);
        let hash = blake3::hash(bytemuck::cast_slice(&[self.seed, number]));
        let rng = TestRng::from_seed(RngAlgorithm::XorShift, &hash.as_bytes()[..16]);
        let tree = strategy.new_tree(&mut TestRunner::new_with_rng(Config::default(), rng));
        let tree = tree.expect("the strategies reject no value");
        let register_seed = bytemuck::pod_read_unaligned(&hash.as_bytes()[16..20]);
        let stimulus = self.cut.map_or_else(|| tree.current(), |steps| tree.current().cut(steps));
        let tree =
            (matches!(kind, Kind::Short | Kind::Tied(_)) && self.cut.is_none()).then_some(tree);
        TestCase { chip: self.chip, cascade, register_seed, stimulus, tree }
    }
}

/// The most steps in a brief case: about a hundred lines of one chip, and a few of the longest row.
pub fn brief_steps(scope: Scope) -> u64 {
    let steps = (1_000 * scope.cascade as u64).max(20_000);
    if scope.soak { 16 * steps } else { steps }
}

/// The number of brief cases in a default run: one round of the drawn kinds, and fewer for a row.
pub fn brief_cases(scope: Scope) -> u64 {
    21_u64.div_ceil(scope.cascade.max(1) as u64)
}

impl FoldedCase {
    /// The directed cases that follow from the description of `chip`, by name.
    ///
    /// A bundled chip has none of these, since it has hand-written ones.
    pub fn directed(chip: &'static Spec) -> Vec<(&'static str, Self)> {
        let case = |(name, stimulus)| {
            let steps = Folded::of(chip, &stimulus, u64::MAX);
            (name, Self { chip, cascade: 1, register_seed: 1, steps })
        };
        directed_cases(chip).into_iter().map(case).collect()
    }
}

impl Case {
    /// The random cases of `lcdcosim verify --seed`, in order and without end. Some have millions
    /// of steps. For a row, those that `verify` runs on a single chip are left out.
    ///
    /// A seed's cases may change between releases. To keep one, save its text.
    pub fn generate(chip: &'static Spec, scope: Scope, seed: u64) -> impl Iterator<Item = Self> {
        let generator = Generator::new(chip, scope, seed);
        let test_cases = (0..).map(move |number| generator.case(number));
        test_cases.filter(move |test_case| test_case.cascade > 1 || scope.cascade <= 1).map(
            move |test_case| {
                Self::new(
                    chip,
                    test_case.cascade,
                    test_case.register_seed,
                    test_case.stimulus.steps(),
                )
            },
        )
    }
}

/// A case that is ready to run.
pub struct TestCase {
    chip: &'static Spec,
    /// The number of chips in the row.
    pub cascade: usize,
    /// Decides the random contents that the RTL's registers start with.
    pub register_seed: u32,
    /// Its steps.
    pub stimulus: Stimulus,
    /// The way to simpler transactions, for a short case.
    tree: Option<Box<dyn ValueTree<Value = Stimulus>>>,
}

impl From<FoldedCase> for TestCase {
    fn from(FoldedCase { chip, cascade, register_seed, steps }: FoldedCase) -> Self {
        Self { chip, cascade, register_seed, stimulus: Stimulus::new(steps), tree: None }
    }
}

impl TestCase {
    /// Runs it from power-on. `alive` is called after each batch of steps.
    pub fn run(&self, lockstep: &mut Lockstep, alive: &mut dyn FnMut()) -> Result<Tally, Fault> {
        lockstep.run_watched(&self.stimulus, self.register_seed, &mut |_| {
            alive();
            ControlFlow::Continue(())
        })
    }

    /// The case, up to its step `length`.
    pub fn case(&self, length: u64) -> FoldedCase {
        let Self { chip, cascade, register_seed, .. } = *self;
        FoldedCase { chip, cascade, register_seed, steps: Folded::of(chip, &self.stimulus, length) }
    }

    /// Shrinks this case's failure without leaving `legality`. `None` if it does not fail again.
    pub fn shrink(
        mut self,
        design: &Design,
        legality: Legality,
        alive: &mut dyn FnMut(),
    ) -> Result<Option<Failure>> {
        // A session of its own, so that the candidates add nothing to the run's coverage.
        let mut lockstep = Lockstep::new(design, self.cascade)?;
        let Err(fault) = self.run(&mut lockstep, alive) else { return Ok(None) };
        let original_steps = lockstep.step_count();
        let allowed = AllowedRules::new(legality, lockstep.broken_rules());
        let mut oracle = InProcess { lockstep, fault, allowed, alive };
        let length = self.shrink_transactions(original_steps, &mut oracle);
        let case = Shrinker::shrink(self.case(length), &mut oracle);
        let shrunk = Failure::replay(design, &case, alive)?;
        Ok(shrunk.map(|shrunk| Failure { original_steps, ..shrunk }))
    }

    /// Takes the simplest transactions that fail within `length` steps, and says after how many.
    fn shrink_transactions(&mut self, mut length: u64, oracle: &mut InProcess) -> u64 {
        let Some(mut tree) = self.tree.take() else { return length };
        let (mut more, mut spent) = (tree.simplify(), 0);
        while more && spent < EFFORT {
            let stimulus = tree.current();
            let attempt = oracle.attempt(&stimulus, self.register_seed);
            spent += attempt.cost * self.cascade as u64;
            if let Some(step) = attempt.failed_at.filter(|&step| step <= length) {
                (self.stimulus, length) = (stimulus, step);
            }
            more = if attempt.failed_at.is_some() { tree.simplify() } else { tree.complicate() };
        }
        length
    }
}
