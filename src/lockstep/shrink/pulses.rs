//! The pass that makes the TP6410's line pulses all alike, so that its lines can be counted.

use super::Shrinker;
use crate::chip::Chip;
use crate::chip::tp6410::scanner::Pulse;
use crate::chip::tp6410::{Tp6410, Tp6410Pins};
use crate::signal::mask_of;

const LP: u64 = mask_of::<Tp6410Pins>(&["lp"]);
const LSEL: u64 = mask_of::<Tp6410Pins>(&["lsel"]);

impl Shrinker<'_> {
    /// Raises `lp` only just before it falls. Holding `lsel` low would make a line of each
    /// intermediate pulse, so those go with it.
    pub(super) fn tidy_line_pulses(&mut self) {
        if self.case.chip != Tp6410::new().spec() {
            return;
        }
        for dropped in [LSEL, 0] {
            let (mut model, mut tidy) = (Tp6410::new(), self.case.steps.emptied());
            let mut before = self.case.chip.rest();
            self.case.steps.for_each(|levels| {
                let fell = model.levels().any(LP) && !levels.any(LP);
                model.apply(levels, None);
                let is_dropped =
                    dropped != 0 && model.logic.scanner.last_pulse == Pulse::Intermediate;
                let levels = levels.with(LP | dropped, 0);
                if fell && !is_dropped {
                    tidy.push(levels.with(LP, LP));
                }
                if std::mem::replace(&mut before, levels) != levels || fell && !is_dropped {
                    tidy.push(levels);
                }
            });
            self.spent += self.length / 4;
            if self.try_steps(tidy) {
                return;
            }
        }
    }
}
