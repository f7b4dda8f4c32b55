//! Transactions, their `proptest` strategies, and their expansion into steps.
//!
//! This crate is a part of `lcdcosim`. Depend on that: only what it exports is stable.

mod bus;
mod data;
mod dice;
mod family;
mod habit;
pub mod horizon;
mod power;
mod random;
mod row;
pub mod scene;
mod schedule;
mod shift;
mod source;
mod token;
mod tp6410;
mod walk;

use std::fmt::{self, Debug};
use std::ops::ControlFlow;
use std::sync::Arc;

pub use bus::{BATCH, deposit, pins_of};
use proptest::prelude::*;
use proptest::strategy::Union;
pub use random::{random_description, random_description_text, random_shift_register};
pub use schedule::{Kind, Schedule};
use serde::{Deserialize, Serialize};
pub use source::{Source, default_cases, directed_cases};
pub use token::{Effort, Protocol};

use lcdcosim_core::chip::Spec;
use lcdcosim_core::signal::Levels;

/// Which stimulus to generate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
pub enum Legality {
    /// Whatever breaks no error-level rule.
    Legal,
    /// Also stray starts, loads in mid-line, short loads, and `por_n` pulses that data must outlast.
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
    /// Whether `por_n` may be pulsed again after the start.
    pub power_pulses: bool,
    /// Whether the lengths that a run reaches are sixteen times the usual.
    #[serde(default)]
    pub soak: bool,
}

impl Scope {
    /// For one chip.
    pub const fn new(legality: Legality) -> Self {
        Self { legality, cascade: 1, power_pulses: true, soak: false }
    }

    /// For a row of `cascade` chips.
    #[must_use]
    pub const fn with_cascade(self, cascade: usize) -> Self {
        Self { cascade, ..self }
    }

    /// With another `legality`.
    #[must_use]
    pub const fn with_legality(self, legality: Legality) -> Self {
        Self { legality, ..self }
    }

    /// With or without [`power_pulses`](Self::power_pulses).
    #[must_use]
    pub const fn with_power_pulses(self, power_pulses: bool) -> Self {
        Self { power_pulses, ..self }
    }

    /// With or without [`soak`](Self::soak).
    #[must_use]
    pub const fn with_soak(self, soak: bool) -> Self {
        Self { soak, ..self }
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
pub type StepSink<'a> = &'a mut dyn FnMut(&[Levels]) -> ControlFlow<()>;

/// Whatever can give the steps of a case.
pub trait Script: Debug + Send + Sync {
    /// Hands the steps to `sink`, for as long as it wants them.
    fn play(&self, sink: StepSink);

    /// These steps as a [`Stimulus`].
    fn into_stimulus(self) -> Stimulus
    where
        Self: Sized + 'static,
    {
        Stimulus(Arc::new(self))
    }
}

/// The inputs of one case, from power-on. Its `Debug` form shows the transactions.
#[derive(Clone)]
pub struct Stimulus(Arc<dyn Script>);

impl Stimulus {
    #[doc(hidden)]
    pub fn new(script: impl Script + 'static) -> Self {
        Self(Arc::new(script))
    }

    /// Every step, in order.
    pub fn steps(&self) -> Vec<Levels> {
        let mut steps = Vec::new();
        self.play(&mut |batch| {
            steps.extend(batch);
            ControlFlow::Continue(())
        });
        steps
    }

    /// The first `steps` of this.
    #[doc(hidden)]
    pub fn cut(self, steps: u64) -> Self {
        Self::new(Prefix { whole: self, steps })
    }

    /// Expands the transactions only as far as `sink` takes the steps.
    #[doc(hidden)]
    pub fn play(&self, sink: StepSink) {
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
        Self::new(steps)
    }
}

#[derive(Debug)]
struct Prefix {
    whole: Stimulus,
    steps: u64,
}

impl Script for Prefix {
    fn play(&self, sink: StepSink) {
        let mut left = self.steps;
        self.whole.play(&mut |batch| {
            let batch = &batch[..left.min(batch.len() as u64) as usize];
            left -= batch.len() as u64;
            sink(batch)?;
            if left > 0 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
    }
}

impl Script for Vec<Levels> {
    fn play(&self, sink: StepSink) {
        let _ = self.chunks(BATCH).try_for_each(sink);
    }
}

/// The `proptest` strategy that `lcdcosim verify` draws its short, walk, swarm and frames cases from.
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
    let source = Source::new(chip, scope);
    let share = |kind| Kind::ROUND.iter().filter(|&&other| other == kind).count() as u32;
    let mut kinds = vec![Kind::Short];
    Kind::ROUND.iter().for_each(|kind| kinds.extend((!kinds.contains(kind)).then_some(kind)));
    let weighted = kinds.into_iter().map(|kind| (share(kind), source.strategy(kind).0));
    Union::new_weighted(weighted.collect()).boxed()
}
