//! The steady conditions that every chip has: each setting of its straps, and each level of its
//! control pins.

use lcdcosim_core::chip::Spec;
use lcdcosim_core::signal::{Levels, Role};
use lcdcosim_stimulus::deposit;

/// The names of the kinds, for a chip whose pins `controls` may hold either level.
pub(super) fn names(chip: &Spec, controls: u64) -> Vec<&'static str> {
    let straps = chip.mask(Role::Strap);
    let named = |pins: u64, levels: u64| {
        let pins = chip.inputs.iter().filter(|input| input.mask() & pins != 0);
        let words: Vec<_> =
            pins.map(|pin| format!("{}={}", pin.name, pin.get(Levels(levels)))).collect();
        // Features are made once, and last as long as the program.
        &*words.join(" ").leak()
    };
    let settings =
        (0..1 << straps.count_ones()).map(|choice| named(straps, deposit(straps, choice)));
    let levels = pins_of(controls).flat_map(|pin| [named(pin, 0), named(pin, pin)]);
    settings.chain(levels).collect()
}

/// The set of those kinds that hold, where the pins in `moved` have not been still.
#[inline]
pub(super) fn holding(straps: u64, controls: u64, levels: Levels, moved: u64) -> u32 {
    let setting: u32 =
        pins_of(straps).zip(0..).map(|(pin, n)| u32::from(levels.any(pin)) << n).sum();
    let first_level = 1 << straps.count_ones();
    let still = pins_of(controls).zip(0..).filter(|&(pin, _)| pin & moved == 0);
    let still = still.map(|(pin, n)| 1 << (first_level + 2 * n + u32::from(levels.any(pin))));
    u32::from(straps & moved == 0) << setting | still.sum::<u32>()
}

/// Each pin of a set, the lowest first.
pub(super) fn pins_of(mut pins: u64) -> impl Iterator<Item = u64> {
    std::iter::from_fn(move || {
        let lowest = pins & pins.wrapping_neg();
        pins ^= lowest;
        (lowest != 0).then_some(lowest)
    })
}
