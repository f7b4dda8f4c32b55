//! The steady conditions that every chip has: each setting of its straps, and each level of its
//! control pins.

use lcdcosim_core::chip::Spec;
use lcdcosim_core::signal::Levels;
use lcdcosim_stimulus::horizon::CROSSED_STRAPS;
use lcdcosim_stimulus::{deposit, pins_of};

use super::feature::lasting_names;

/// With the settings of the straps, the two levels of this many pins fill a set of kinds.
const MOST_SINGLE_PINS: usize = 12;

#[derive(Clone, Copy)]
pub(super) struct SteadyPins {
    /// The pins with a kind for each combination of their levels, and those with two kinds each.
    crossed: u64,
    single: u64,
}

impl SteadyPins {
    /// For a chip whose pins `controls` may hold either level.
    pub fn new(straps: u64, controls: u64) -> Self {
        let crossed = if straps.count_ones() <= CROSSED_STRAPS { straps } else { 0 };
        Self { crossed, single: pins_of(straps & !crossed | controls).take(MOST_SINGLE_PINS).sum() }
    }

    fn settings(self) -> u64 {
        if self.crossed == 0 { 0 } else { 1 << self.crossed.count_ones() }
    }

    /// The names of the kinds.
    pub fn names(self, chip: &Spec) -> Vec<&'static str> {
        let named = |pins: u64, levels: u64| {
            let pins = chip.inputs.iter().filter(|input| input.mask() & pins != 0);
            Vec::from_iter(pins.map(|pin| format!("{}={}", pin.name, pin.get(Levels(levels)))))
                .join(" ")
        };
        let settings =
            (0..self.settings()).map(|choice| named(self.crossed, deposit(self.crossed, choice)));
        let levels = pins_of(self.single).flat_map(|pin| [named(pin, 0), named(pin, pin)]);
        lasting_names(settings.chain(levels)).into()
    }

    /// The set of the kinds that hold, where the pins in `moved` have not been still.
    #[inline]
    pub fn holding(self, levels: Levels, moved: u64) -> u32 {
        let setting: u32 =
            pins_of(self.crossed).zip(0..).map(|(pin, n)| u32::from(levels.any(pin)) << n).sum();
        let first_level = self.settings() as u32;
        let still = pins_of(self.single).zip(0..).filter(|&(pin, _)| pin & moved == 0);
        let still = still.map(|(pin, n)| 1 << (first_level + 2 * n + u32::from(levels.any(pin))));
        u32::from(self.crossed != 0 && self.crossed & moved == 0) << setting | still.sum::<u32>()
    }
}
