//! The bins of the levels that a pulse of `por_n` finds on the other pins.

use super::Coverage;
use super::feature::{Axis, Feature, lasting_names};
use super::runs::KindSet;
use lcdcosim_core::chip::Spec;
use lcdcosim_core::signal::{Levels, Role};
use lcdcosim_stimulus::pins_of;

pub(super) const FEATURES: usize = 3;

const LEVELS: Axis = Axis::Names(&["low", "high"]);

/// Each two of `pins`, but for the data bus, which would swamp the others.
fn pairs(chip: &Spec, pins: u64) -> impl Iterator<Item = [u64; 2]> {
    let pins = pins & !chip.mask(Role::Data);
    pins_of(pins).flat_map(move |second| pins_of(pins & (second - 1)).map(move |it| [it, second]))
}

/// `free` is the pins that may have either level, and `later` the kinds of later pulse.
pub(super) fn features(chip: &Spec, free: u64, later: KindSet) -> [Feature; FEATURES] {
    let name = |pin: u64| {
        let input = chip.inputs.iter().find(|input| input.mask() & pin != 0);
        input.map_or(String::new(), |input| match input.width {
            1 => input.name.into(),
            _ => format!("{}[{}]", input.name, pin.ilog2() - input.offset),
        })
    };
    let axis = |names: Vec<String>| Axis::Names(lasting_names(names));
    let pins = axis(pins_of(free).map(name).collect());
    let pairs = axis(pairs(chip, free).map(|pair| pair.map(name).join(" and ")).collect());
    [
        Feature::new(
            "power-on pins",
            "each strap, control, start and data pin at either level round the por_n pulse",
            [pins, Axis::Names(&["as por_n falls", "as por_n rises"]), LEVELS],
        ),
        Feature::new(
            "power-on pairs",
            "each two strap, control and start pins at any levels as por_n rises",
            [pairs, LEVELS, LEVELS],
        ),
        Feature::named(
            "power cycle",
            "a later por_n pulse, and new data after it",
            later.of(&["between transfers", "in a transfer"]),
        )
        .with_later_pulses(),
    ]
}

/// The last pulse. It counts once known data has been shown after it, since a wrong reset may
/// not show before.
#[derive(Clone, Copy, Default)]
pub(super) struct LastPulse {
    at_fall: Levels,
    at_rise: Levels,
    pulses: u32,
    cut_a_transfer: bool,
    is_uncounted: bool,
}

impl LastPulse {
    /// After a step with `por_n` low, which `was_transferring` before it.
    pub fn during(
        self,
        chip: &Spec,
        [before, levels]: [Levels; 2],
        was_transferring: bool,
    ) -> Self {
        if !before.any(chip.mask(Role::Power)) {
            return Self { at_rise: levels, ..self };
        }
        Self {
            at_fall: levels,
            at_rise: levels,
            pulses: self.pulses.saturating_add(1),
            cut_a_transfer: was_transferring,
            is_uncounted: true,
        }
    }

    /// The outputs show known data. `first` is the number of the first of the [`features`].
    #[inline]
    pub fn shown(&mut self, chip: &Spec, free: u64, first: usize, coverage: &mut Coverage) {
        if std::mem::take(&mut self.is_uncounted) {
            self.count(chip, free, first, coverage);
        }
    }

    #[cold]
    fn count(&self, chip: &Spec, free: u64, first: usize, coverage: &mut Coverage) {
        for (index, pin) in pins_of(free).enumerate() {
            for (moment, levels) in [self.at_fall, self.at_rise].into_iter().enumerate() {
                coverage.hit(first, 4 * index + 2 * moment + usize::from(levels.any(pin)));
            }
        }
        for (index, pair) in pairs(chip, free).enumerate() {
            let [one, other] = pair.map(|pin| usize::from(self.at_rise.any(pin)));
            coverage.hit(first + 1, 4 * index + 2 * one + other);
        }
        if self.pulses > 1 {
            coverage.hit(first + 2, self.cut_a_transfer.into());
        }
    }
}
