//! The passes that drop, in one try, all that the chip ignores. Lines then look alike, and fold.

use super::Shrinker;
use crate::folded::Folded;
use lcdcosim_core::chip::tp6410::scanner::Pulse;
use lcdcosim_core::chip::tp6410::{Tp6410, Tp6410Pins};
use lcdcosim_core::chip::{Chip, logic_of};
use lcdcosim_core::signal::{Levels, Role, VOLATILE, mask_of};

const LP: u64 = mask_of::<Tp6410Pins>(&["lp"]);
const LSEL: u64 = mask_of::<Tp6410Pins>(&["lsel"]);

impl Shrinker<'_> {
    pub(super) fn drop_empty_steps(&mut self) {
        let (mut kept, mut before) = (self.case.steps.emptied(), None);
        self.case.steps.for_each(|levels| {
            if before.replace(levels) != Some(levels) {
                kept.push(levels);
            }
        });
        self.spent += self.length / 8;
        if kept.length() < self.length {
            self.try_steps(kept);
        }
    }

    /// Holding `lsel` low would make a line of each intermediate pulse, so those must go with it.
    pub(super) fn tidy_tp6410(&mut self) {
        if self.case.chip == Tp6410::new().spec() && self.statements > super::READABLE {
            let _ = [LSEL, 0].into_iter().any(|dropped| {
                self.spent += self.length / 4;
                self.try_steps(self.plain_tp6410_lines(dropped))
            });
        }
    }

    /// Only the clocks that took data, and line pulses of two steps. `dropped` is held low.
    fn plain_tp6410_lines(&self, dropped: u64) -> Folded {
        let chip = self.case.chip;
        let [power, data, straps, chain, controls] =
            [Role::Power, Role::Data, Role::Strap, Role::Chain, Role::Control]
                .map(|role| chip.mask(role));
        let (clock, is_alone) = (chip.clock().mask(), self.case.cascade == 1);
        let (mut model, mut plain, mut last) =
            (Tp6410::new(), self.case.steps.emptied(), chip.rest());
        let mut send = |pins: u64, levels: Levels| {
            let next = last.with(pins, levels.0 & !dropped);
            if std::mem::replace(&mut last, next) != next {
                plain.push(next);
            }
        };
        self.case.steps.for_each(|levels| {
            let (before, taken) = (model.levels(), logic_of(&model).taken);
            model.apply(levels, None);
            let (edge, pins) = match before.0 & !levels.0 {
                fell if fell == clock && (!is_alone || logic_of(&model).taken > taken) => {
                    (clock, data | straps | chain)
                }
                LP if dropped == 0
                    || logic_of(&model).scanner.last_pulse != Pulse::Intermediate =>
                {
                    (LP, controls | straps)
                }
                _ if (before.0 ^ levels.0) & power != 0 => {
                    send(chip.level_pins() | VOLATILE.mask(), before);
                    return send(power, levels);
                }
                _ => return,
            };
            let unheard = chain & !chip.chain.input(before);
            send(edge | pins, before.with(unheard, 0));
            send(edge, levels);
        });
        // The last step may be no edge.
        send(controls | straps, model.levels());
        plain
    }
}
