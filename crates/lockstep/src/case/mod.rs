//! Cases, and the `.case` files that hold their steps as text.

mod parse;
#[cfg(test)]
mod tests;
mod write;

use std::fmt;
use std::ops::ControlFlow;
use std::path::Path;

pub(super) use write::{assignments, plain_statements, statements};

use super::engine::begins_at_rest;
use super::folded::Folded;
use lcdcosim_core::chip::{Rule, Spec};
use lcdcosim_core::error::Result;
use lcdcosim_core::panel::Cascade;
use lcdcosim_core::signal::{Edges, Levels, Role, VOLATILE};
use lcdcosim_core::text;
use lcdcosim_stimulus::Stimulus;

const FORMAT: &str = "lcdcosim-case";
/// The versions of the format that added `repeat` and `description`.
const REPEAT_VERSION: u64 = 2;
const DESCRIPTION_VERSION: u64 = 3;
const NEWEST_VERSION: u64 = DESCRIPTION_VERSION;
const LIMIT_MIB: u64 = 64;

/// One case, as its steps. `Display` gives the text of its `.case` file.
///
/// ```
/// let text = "lcdcosim-case 1\nchip t6l79\nstep por_n=0\nstep por_n=1\nclock x3 d=0x3f\nend\n";
/// let case = lcdcosim::Case::parse(text, "example.case".as_ref())?;
/// assert_eq!(case.steps.len(), 8);
/// assert_eq!(lcdcosim::Case::parse(&case.to_string(), "copy.case".as_ref())?, case);
/// # Ok::<(), lcdcosim::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Case {
    /// The chip.
    pub chip: &'static Spec,
    /// The number of chips in the row.
    pub cascade: usize,
    /// Decides the random contents that the RTL's registers start with.
    pub register_seed: u32,
    /// The inputs at each step. Before the first, every pin is at rest.
    pub steps: Vec<Levels>,
}

impl Case {
    /// A case for a row of `cascade` chips.
    pub fn new(
        chip: &'static Spec,
        cascade: usize,
        register_seed: u32,
        steps: Vec<Levels>,
    ) -> Self {
        Self { chip, cascade, register_seed, steps }
    }

    /// Reads a `.case` file of at most 64 MiB, which stands for at most 100 million steps.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        FoldedCase::read(path.as_ref()).map(Self::from)
    }

    /// Parses the text of a `.case` file. Errors name `path`.
    pub fn parse(text: &str, path: &Path) -> Result<Self> {
        FoldedCase::parse(text, path).map(Self::from)
    }
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        FoldedCase::from(self).fmt(f)
    }
}

/// A case that keeps its repetitions, and so is small however long it runs.
#[derive(Clone, Debug)]
pub struct FoldedCase {
    /// The chip.
    pub chip: &'static Spec,
    /// The number of chips in the row.
    pub cascade: usize,
    /// Decides the random contents that the RTL's registers start with.
    pub register_seed: u32,
    /// The inputs at each step.
    pub steps: Folded,
}

impl From<&Case> for FoldedCase {
    fn from(&Case { chip, cascade, register_seed, ref steps }: &Case) -> Self {
        let mut folded = Folded::new(chip);
        steps.iter().for_each(|&levels| folded.push(levels));
        Self { chip, cascade, register_seed, steps: folded.refolded() }
    }
}

impl From<FoldedCase> for Case {
    fn from(FoldedCase { chip, cascade, register_seed, steps }: FoldedCase) -> Self {
        Self { chip, cascade, register_seed, steps: Stimulus::new(steps).steps() }
    }
}

impl FoldedCase {
    /// As [`Case::read`].
    pub fn read(path: &Path) -> Result<Self> {
        Self::parse(&text::read(path, LIMIT_MIB)?, path)
    }

    /// The same chip, row and seed, with other steps.
    pub fn with_steps(&self, steps: Folded) -> Self {
        Self { steps, ..*self }
    }

    /// Its steps, ready to play.
    pub fn stimulus(&self) -> Stimulus {
        Stimulus::new(self.steps.clone())
    }

    /// Whether a design has every pin at rest before the first step.
    pub(super) fn begins_at_rest(&self) -> bool {
        begins_at_rest(self.chip, &Stimulus::new(self.steps.cut(1)).steps())
    }

    /// Whether `por_n` falls again after the first pulse.
    pub fn pulses_power_again(&self) -> bool {
        let (power, mut was_high, mut pulses) = (self.chip.mask(Role::Power), true, 0);
        let walked = self.steps.try_for_each(&mut |step| {
            pulses += u32::from(std::mem::replace(&mut was_high, step.any(power)) && !was_high);
            if pulses > 1 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        walked.is_break()
    }

    /// Whether a pulse after the first lacks [`VOLATILE`], so that a design's data must outlast it.
    pub(super) fn needs_data_kept(&self) -> bool {
        let (power, mut was_low, mut has_pulsed) = (self.chip.mask(Role::Power), false, false);
        let walked = self.steps.try_for_each(&mut |step| {
            has_pulsed |= std::mem::replace(&mut was_low, !step.any(power)) && step.any(power);
            let keeps = has_pulsed && !step.any(power | VOLATILE.mask());
            if keeps { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        walked.is_break()
    }

    /// A row of models alone, just powered on.
    pub fn models(&self) -> Cascade {
        Cascade::new(self.chip, self.cascade).expect("a case's row has been checked")
    }

    /// The rules that the case breaks, by the models alone.
    pub fn broken_rules(&self) -> Vec<&'static Rule> {
        let (mut models, mut rules) = (self.models(), Vec::new());
        self.steps.for_each(|levels| {
            for violation in models.apply(levels, None) {
                rules.extend((!rules.contains(&violation.rule)).then_some(violation.rule));
            }
        });
        rules
    }
}

/// Finds the steps after which RTL need not agree with the model.
#[derive(Clone, Copy)]
pub struct Races {
    chip: &'static Spec,
    edges: Edges,
    power: u64,
    /// The pins that must be low during the power-on pulse.
    clocks: u64,
}

impl Races {
    /// For the pins of `chip`.
    pub fn new(chip: &'static Spec) -> Self {
        let clocks = chip.clock().mask() | chip.mask(Role::Load(None));
        Self { chip, edges: chip.active_edges(), power: chip.mask(Role::Power), clocks }
    }

    /// Why the step from `before` to `after` is such a step, if it is.
    #[inline]
    pub fn find(&self, before: Levels, after: Levels) -> Option<String> {
        let named = |pins: u64| {
            let mut inputs = self.chip.inputs.iter().chain([&VOLATILE]);
            inputs.find(|input| input.mask() & pins != 0).map_or("", |input| input.name)
        };
        let (changed, edges) = (before.0 ^ after.0, self.edges.between(before, after));
        let edge = edges & edges.wrapping_neg();
        if edge != 0 && changed != edge {
            let (edge, other) = (named(edge), named(changed & !edge));
            Some(format!(
                "`{other}` changes with an active edge of `{edge}`, which a simulator would race; change it a step earlier or later"
            ))
        } else if !after.any(self.power) && after.any(self.clocks) {
            Some(format!(
                "`{}` is high during the power-on pulse; take it low first",
                named(after.0 & self.clocks)
            ))
        } else {
            None
        }
    }
}
