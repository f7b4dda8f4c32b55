//! The cases on which a hint is tried before it is given, beside the one that failed.

use crate::{Generator, TestCase};
use lcdcosim_core::chip::Spec;
use lcdcosim_stimulus::{Legality, Scope};

/// Legal cases without end, and always the same ones. Each is cut after `steps`, or after a few lines.
pub(super) fn cases(
    chip: &'static Spec,
    cascade: usize,
    power_pulses: bool,
    steps: u64,
) -> impl Iterator<Item = TestCase> {
    let scope = Scope::new(Legality::Legal).with_cascade(cascade).with_power_pulses(power_pulses);
    let generator = Generator::cut_after(chip, scope, 0, steps);
    (0..).map(move |number| generator.case(number))
}
