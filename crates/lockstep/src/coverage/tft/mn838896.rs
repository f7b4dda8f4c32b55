//! The MN838896's own bins.

use super::{Axis, Codes, Coverage, CoveredTft, Feature, OWN};
use lcdcosim_core::chip::mn838896::{GROUPS, Logic, Mn838896, Mn838896Pins};
use lcdcosim_core::signal::mask_of;

impl CoveredTft for Logic {
    const GROUPS: usize = GROUPS;
    const LADDERS: &'static [&'static str] = &["ladder"];
    const LINE_KINDS: &'static [Axis] = &[
        Axis::Names(&["360 outputs", "372 outputs", "396 outputs", "408 outputs"]),
        Axis::Names(&["grey", "binary"]),
        Axis::Names(&["not inverted", "inverted"]),
    ];
    const INVERTING: u64 = mask_of::<Mn838896Pins>(&["inv"]);
    const MODES: u64 = mask_of::<Mn838896Pins>(&["mode3", "rsw", "ps"]);

    #[inline(always)]
    fn line_kind(&self, before: Mn838896Pins) -> usize {
        before.mode() << 2 | usize::from(self.control.binary_line) << 1 | usize::from(before.inv)
    }

    #[inline(always)]
    fn written(&self) -> Option<usize> {
        self.core.written
    }

    fn dac_code(&self) -> &Codes {
        &self.core.latch
    }

    fn own_features() -> Vec<Feature> {
        vec![
            Feature::named(
                "format change",
                "one clock of high impedance",
                &["to grey", "to binary"],
            ),
            Feature::named("power save", "PS turns the outputs off", &["off", "on"]),
            Feature::named(
                "gamma switch",
                "the gamma resistors' switch",
                &["on", "off by rsw", "off by power save"],
            ),
        ]
    }

    fn sample_own(model: &Mn838896, coverage: &mut Coverage) {
        let (pins, control) = (model.pins(), &model.logic.control);
        if control.format_gap {
            coverage.hit(OWN, control.binary.into());
        }
        coverage.hit(OWN + 1, control.power_save.into());
        coverage.hit(
            OWN + 2,
            if model.logic.gamma_on(pins) {
                0
            } else if pins.rsw {
                1
            } else {
                2
            },
        );
    }
}
