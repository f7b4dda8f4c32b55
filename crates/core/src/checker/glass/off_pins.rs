//! The pins, other than the load, that turn the outputs off.

use super::PanelView;
use crate::checker::pins::pin_names;
use crate::description::Description;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct OffPins {
    all: u64,
    when_low: u64,
}

impl OffPins {
    pub fn of(chip: &Description) -> Self {
        let off = chip.off.iter().filter(|off| off.pin != chip.load.pin);
        Self {
            all: off.clone().map(|off| off.pin).sum(),
            when_low: off.filter(|off| !off.level).map(|off| off.pin).sum(),
        }
    }

    /// Those that are now at the level that turns the outputs off.
    pub fn active(self, view: PanelView) -> u64 {
        (view.cascade.levels().0 ^ self.when_low) & self.all
    }

    /// Names the pins that kept the outputs off: those stuck at that level, or else any that had it.
    pub fn why_off(self, view: PanelView, moved: u64) -> String {
        let stuck = self.active(view) & !moved;
        let pins = if stuck != 0 { stuck } else { self.all & moved };
        let causes = [(pins & !self.when_low, "high"), (pins & self.when_low, "low")];
        let causes = (causes.iter().filter(|(pins, _)| *pins != 0))
            .map(|(pins, level)| format!("{} was {level}", pin_names(view.cascade.spec(), *pins)));
        match Vec::from_iter(causes).join(if stuck != 0 { " and " } else { " or " }) {
            none if none.is_empty() => "the outputs were off throughout".into(),
            causes => format!("{causes} throughout, so the outputs were off"),
        }
    }
}
