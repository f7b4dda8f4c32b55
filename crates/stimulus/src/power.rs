//! A pulse of `por_n`, and the levels that the other pins have round it.

use fastrand::Rng;

use super::Scope;
use super::dice::Dice;
use super::schedule::Ties;
use lcdcosim_core::chip::Spec;
use lcdcosim_core::signal::{Levels, Role, VOLATILE};

/// Each set of pins is those that are away from rest, as bits of [`Levels`].
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct PowerPulse {
    pub at_fall: u64,
    pub while_low: u64,
    pub at_rise: u64,
    /// Whether the pins then stay where they are, until something needs them.
    pub stays: bool,
}

impl PowerPulse {
    /// It shrinks to a pulse that finds every pin at rest.
    pub(super) fn throw(dice: &mut Dice) -> Self {
        let drawn = Self::draw(dice.rng());
        match dice.pick([(1, 0), (3, 1), (4, 2)]) {
            0 => Self::default(),
            // As on a board that ties its pins.
            1 => Self { while_low: drawn.at_fall, at_rise: drawn.at_fall, ..drawn },
            _ => drawn,
        }
    }

    pub(super) fn tied(chip: &Spec, ties: Ties) -> Self {
        let away = match ties {
            Ties::All => u64::MAX,
            Ties::Straps => chip.mask(Role::Strap),
            Ties::AllButStraps => !chip.mask(Role::Strap),
        };
        Self { at_fall: away, while_low: away, at_rise: away, stays: true }
    }

    pub(super) fn draw(rng: &mut Rng) -> Self {
        let [at_fall, while_low, at_rise] = [(); 3].map(|()| match rng.u8(..8) {
            0 => u64::MAX,
            1 | 2 => rng.u64(..) & rng.u64(..),
            _ => rng.u64(..),
        });
        Self { at_fall, while_low, at_rise, stays: rng.u8(..4) != 0 }
    }

    /// The steps of a case's first pulse. Under `legal`, the pins in `fixed` stay at rest.
    pub(super) fn first(self, chip: &Spec, scope: Scope, fixed: u64) -> Vec<Levels> {
        self.steps(chip, chip.rest(), if scope.is_legal() { fixed } else { 0 }, 0)
    }

    /// The steps of a later pulse from `last`, in which the clock and the load are low.
    ///
    /// No datasheet says that data outlasts a loss of power, so under `legal` it need not.
    pub(super) fn later(self, chip: &Spec, scope: Scope, fixed: u64, last: Levels) -> Vec<Levels> {
        // A transfer may be under way until `por_n` falls.
        let at_fall = Levels(self.at_fall).with(chip.mask(Role::Strap), last.0 ^ chip.rest().0).0;
        let (fixed, flag) = if scope.is_legal() { (fixed, VOLATILE.mask()) } else { (0, 0) };
        Self { at_fall, ..self }.steps(chip, last, fixed, flag)
    }

    fn steps(self, chip: &Spec, last: Levels, fixed: u64, flag: u64) -> Vec<Levels> {
        let levels = |away: u64, is_powered| {
            let levels = Levels(chip.rest().0 ^ away & chip.level_pins() | flag);
            levels.with_all(chip.mask(Role::Power), is_powered)
        };
        let (at_fall, at_rise) = (self.at_fall & !fixed, self.at_rise & !fixed);
        let after = levels(if self.stays { at_rise } else { 0 }, true).with_all(flag, false);
        let mut steps = vec![
            last,
            levels(at_fall, true),
            levels(at_fall, false),
            levels(self.while_low & !fixed, false),
            levels(at_rise, false),
            levels(at_rise, true),
            after,
        ];
        steps.dedup();
        steps.split_off(1)
    }
}
