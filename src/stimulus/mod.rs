//! Transactions, their `proptest` strategies, and their expansion into steps.

mod bus;
mod choice;
mod data;
mod jbt6l77;
mod ks0678;
mod mn838896;
mod t6l79;
mod tft;
mod tp6410;

use std::fmt::{self, Debug};
use std::ops::ControlFlow;
use std::sync::Arc;

use bus::Bus;
use choice::{pick, weighted};
use proptest::prelude::*;
use serde::{Deserialize, Serialize};

use crate::chip::{Behaviour, Spec, for_each_chip};
use crate::signal::Levels;

/// Which stimulus to generate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
pub enum Legality {
    /// Only what keeps the datasheet's rules.
    Legal,
    /// Also stray starts, cut lines, back-to-back loads and later power-on pulses.
    All,
}

impl fmt::Display for Legality {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Legal => "legal",
            Self::All => "all",
        })
    }
}

/// What generated stimulus may do, and how long a row of chips it is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Scope {
    /// Whether rules may be broken.
    pub legality: Legality,
    /// The number of chips in the row.
    pub cascade: usize,
    /// Whether [`Legality::All`] may pulse `por_n` again after the start.
    pub power_pulses: bool,
}

impl Scope {
    /// For one chip.
    pub const fn new(legality: Legality) -> Self {
        Self { legality, cascade: 1, power_pulses: true }
    }

    /// For a row of `cascade` chips.
    #[must_use]
    pub const fn with_cascade(self, cascade: usize) -> Self {
        Self { cascade, ..self }
    }

    fn is_legal(self) -> bool {
        self.legality == Legality::Legal
    }

    /// A strategy weight for something that only [`Legality::All`] does.
    fn if_all(self, weight: u32) -> u32 {
        if self.is_legal() { 0 } else { weight }
    }
}

/// Takes steps a batch at a time, and says whether it wants more.
pub(crate) type Sink<'a> = &'a mut dyn FnMut(&[Levels]) -> ControlFlow<()>;

trait Script: Debug + Send + Sync {
    fn play(&self, sink: Sink);
}

/// The inputs of one case, from power-on. Its `Debug` form shows the transactions.
#[derive(Clone)]
pub struct Stimulus(Arc<dyn Script>);

impl Stimulus {
    /// Every step, in order.
    pub fn steps(&self) -> Vec<Levels> {
        self.first_steps(usize::MAX)
    }

    pub(crate) fn first_steps(&self, count: usize) -> Vec<Levels> {
        let mut steps = Vec::new();
        self.play(&mut |batch| {
            steps.extend(batch.iter().take(count - steps.len()));
            if steps.len() < count { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        steps
    }

    /// Expands the transactions only as far as `sink` takes the steps.
    pub(crate) fn play(&self, sink: Sink) {
        self.0.play(sink);
    }
}

impl Debug for Stimulus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl From<Vec<Levels>> for Stimulus {
    fn from(steps: Vec<Levels>) -> Self {
        Self(Arc::new(steps))
    }
}

impl Script for Vec<Levels> {
    fn play(&self, sink: Sink) {
        let _ = self.chunks(bus::BATCH).try_for_each(sink);
    }
}

/// The most transactions in an ordinary case.
#[derive(Clone, Copy)]
struct Length {
    alone: usize,
    /// Fewer than this would show too little.
    least: usize,
}

impl Length {
    /// A line is as long as the row, so a longer row gets fewer.
    fn in_row(self, cascade: usize) -> usize {
        (self.alone / cascade).max(self.least)
    }
}

/// The number of random cases that take a few seconds on two cores.
pub(crate) fn default_cases(chip: &Spec, cascade: usize) -> u64 {
    fn of<B: Stimulated>() -> (u64, Length) {
        (B::DEFAULT_CASES, B::LENGTH)
    }
    let (cases, length) = for_each_chip!(of)[chip.index()];
    // Each line is `cascade` times as long, and each of its steps moves `cascade` chips.
    let cost = length.in_row(cascade) * cascade * cascade;
    (cases * length.alone as u64 / cost as u64).max(16)
}

/// A chip that stimulus can be made for.
trait Stimulated: Behaviour {
    type Transaction: Clone + Debug + Send + Sync + 'static;

    /// The size of a default run of one chip.
    const DEFAULT_CASES: u64;
    const LENGTH: Length;

    /// The transactions of one case. Any of them may be deleted, and the rest stay in `scope`.
    fn transactions(scope: Scope) -> BoxedStrategy<Vec<Self::Transaction>>;

    /// Drives `transactions` onto a bus that has just been powered on.
    fn expand(transactions: &[Self::Transaction], scope: Scope, bus: Bus);
}

struct Generated<B: Stimulated> {
    transactions: Vec<B::Transaction>,
    scope: Scope,
}

impl<B: Stimulated> Debug for Generated<B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.transactions.fmt(f)
    }
}

impl<B: Stimulated> Script for Generated<B> {
    fn play(&self, sink: Sink) {
        B::expand(&self.transactions, self.scope, Bus::new(B::SPEC, sink));
    }
}

/// The `proptest` strategy that `lcdcosim verify` draws its cases from.
///
/// It shrinks by deleting transactions, and then by simplifying those that are left.
///
/// ```
/// use lcdcosim::{Cascade, Legality, Scope, Severity, find_chip, strategy};
/// use proptest::prelude::*;
///
/// let chip = find_chip("t6l79")?;
/// proptest!(ProptestConfig::with_cases(4), |(stimulus in strategy(chip, Scope::new(Legality::Legal)))| {
///     let mut model = Cascade::new(chip, 1)?;
///     for levels in stimulus.steps() {
///         prop_assert!(model.apply(levels, None).iter().all(|broken| broken.rule.severity < Severity::Error));
///     }
/// });
/// # Ok::<(), lcdcosim::Error>(())
/// ```
pub fn strategy(chip: &Spec, scope: Scope) -> BoxedStrategy<Stimulus> {
    fn of<B: Stimulated>() -> fn(Scope) -> BoxedStrategy<Stimulus> {
        |scope| {
            let wrap =
                move |transactions| Stimulus(Arc::new(Generated::<B> { transactions, scope }));
            B::transactions(scope).prop_map(wrap).boxed()
        }
    }
    let scope = scope.with_cascade(scope.cascade.clamp(1, crate::panel::MAX_CASCADE));
    for_each_chip!(of)[chip.index()](scope)
}
