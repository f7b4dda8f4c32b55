//! The pass that makes the pulses of `por_n` plain, where the fault does not need their levels.

use super::Shrinker;
use lcdcosim_core::signal::{Levels, Role, VOLATILE};

impl Shrinker<'_> {
    pub(super) fn calm_power_pulses(&mut self) {
        let chip = self.case.chip;
        self.try_from_last_pulse();
        // The flag means nothing to a first pulse, which finds the data unknown anyway.
        if !self.case.pulses_power_again() {
            let view = self.view.clone();
            self.try_edit(&view, |at| Some(view.outline.leaves[at].with(VOLATILE.mask(), 0)));
        }
        if !self.try_in_first_pulse(chip.level_pins(), chip.rest()) {
            let pins = chip.inputs.iter().map(|input| input.mask() & chip.level_pins());
            for pin in pins.filter(|&pin| pin != 0) {
                let levels = [chip.rest(), Levels(!chip.rest().0)];
                let _ = levels.into_iter().any(|levels| self.try_in_first_pulse(pin, levels));
            }
        }
    }

    /// Tries `pins` at `levels` up to the end of the first pulse. Says whether they now are.
    fn try_in_first_pulse(&mut self, pins: u64, levels: Levels) -> bool {
        let (view, fixed) = (self.view.clone(), self.fixed_leaves());
        let leaves = &view.outline.leaves;
        let held =
            |at: usize| if at < fixed { leaves[at].with(pins, levels.0) } else { leaves[at] };
        (0..fixed).all(|at| held(at) == leaves[at]) || self.try_edit(&view, |at| Some(held(at)))
    }

    /// Tries the case from its last pulse on, since a pulse clears nearly all that came before it.
    fn try_from_last_pulse(&mut self) {
        let (view, power) = (self.view.clone(), self.case.chip.mask(Role::Power));
        let leaves = &view.outline.leaves;
        let is_fall = |&at: &usize| leaves[at - 1].any(power) && !leaves[at].any(power);
        if let Some(fall) = (self.fixed_leaves().max(1)..leaves.len()).rev().find(is_fall) {
            self.try_without(&view, 0..fall);
        }
    }
}
