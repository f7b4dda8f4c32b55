//! The bins of the pins and formats that change what the outputs do.

use crate::coverage::feature::{Feature, lasting_names};
use crate::coverage::runs::{KindSet, set_of};
use lcdcosim_core::chip::token::TokenLogic;
use lcdcosim_core::signal::{Levels, Role};
use lcdcosim_stimulus::{Protocol, pins_of};

/// The names that stored results give to the features of the bundled chips' pins, by pin.
const BUNDLED_NAMES: [(&str, &str, &str, [&str; 2]); 4] = [
    ("test", "test mode", "TEST cuts the amplifiers off", ["normal", "outputs off"]),
    ("testp_n", "power mode", "TESTP selects the amplifiers' current", ["normal", "low power"]),
    ("load", "output enable", "the outputs follow the level of LOAD", ["off", "on"]),
    ("ps", "power save", "PS turns the outputs off", ["off", "on"]),
];

#[derive(Clone, Copy)]
pub(super) enum OutputFeature {
    Polarity,
    FormatChange,
    /// A pin at rest and away from it, at once or as the last clock edge saw it.
    Pin {
        pin: u64,
        rests_high: bool,
        is_clocked: bool,
    },
    /// The ladder on, off by its own pin, and off by power save.
    Gamma(KindSet),
}

pub(super) fn features_of(protocol: &Protocol) -> Vec<OutputFeature> {
    let Protocol { spec, chip, tied_controls, .. } = *protocol;
    let is_free = |pins: u64| pins != 0 && pins & tied_controls == 0;
    let level =
        |pin, is_clocked| OutputFeature::Pin { pin, rests_high: spec.rest().any(pin), is_clocked };
    let mut features = Vec::new();
    features.extend(chip.polarity.filter(|it| is_free(it.pin)).map(|_| OutputFeature::Polarity));
    features.extend(chip.binary.filter(|it| is_free(it.pin)).map(|_| OutputFeature::FormatChange));
    let off = chip.off.iter().filter(|off| is_free(off.pin));
    features.extend(off.map(|off| level(off.pin, off.is_clocked)));
    features.extend(chip.gamma.map(|gamma| {
        let can_save = is_free(gamma.saving_pin) && gamma.saving_when.pins & tied_controls == 0;
        OutputFeature::Gamma(KindSet(set_of([true, is_free(gamma.pin), can_save])))
    }));
    features.extend(pins_of(chip.spare & spec.mask(Role::Strap)).map(|pin| level(pin, false)));
    features
}

impl OutputFeature {
    pub fn feature(self, protocol: &Protocol) -> Feature {
        let Protocol { spec, chip, .. } = *protocol;
        let name_of = |pin: u64| {
            spec.inputs.iter().find(|input| input.mask() == pin).map_or("", |input| input.name)
        };
        match self {
            Self::Polarity => Feature::named(
                "polarity",
                "POL picks the ladder of odd and even outputs",
                &["odd upper", "odd lower"],
            ),
            Self::FormatChange => {
                let has_gap = chip.binary.is_some_and(|binary| binary.has_gap);
                let about = if has_gap {
                    "one clock of high impedance"
                } else {
                    "a load of the other format"
                };
                Feature::named("format change", about, &["to grey", "to binary"])
            }
            Self::Pin { pin, rests_high, .. } => {
                let name = name_of(pin);
                match BUNDLED_NAMES.iter().find(|it| it.0 == name && spec.is_bundled()) {
                    Some((_, name, about, bins)) => Feature::named(name, about, bins),
                    None => Feature::named(
                        format!("pin {name}").leak(),
                        if chip.spare & pin == 0 {
                            "it turns the outputs off"
                        } else {
                            "a spare strap"
                        },
                        if rests_high { &["high", "low"] } else { &["low", "high"] },
                    ),
                }
            }
            Self::Gamma(kinds) => {
                let by_pin = format!("off by {}", name_of(chip.gamma.map_or(0, |gamma| gamma.pin)));
                let names = lasting_names(["on".into(), by_pin, "off by power save".into()]);
                Feature::named("gamma switch", "the gamma resistors' switch", kinds.of(names))
            }
        }
    }

    /// The bin that the chip is in. `was_binary` is the port `binary` before this step.
    pub fn bin(self, logic: &TokenLogic, levels: Levels, was_binary: bool) -> Option<usize> {
        match self {
            Self::Polarity => logic.is_odd_upper(levels).map(|is_upper| usize::from(!is_upper)),
            Self::FormatChange => {
                (logic.is_output_binary() != was_binary).then_some(usize::from(!was_binary))
            }
            Self::Pin { pin, rests_high, is_clocked } => {
                let levels = if is_clocked { logic.seen() } else { levels };
                Some(usize::from(levels.any(pin) != rests_high))
            }
            Self::Gamma(kinds) => {
                let is_by_pin = logic.description().gamma.is_some_and(|it| levels.any(it.pin));
                kinds.bin(if logic.is_gamma_on(levels) { 0 } else { 2 - usize::from(is_by_pin) })
            }
        }
    }
}
