//! The T6L79's own bins.

use super::{Axis, Codes, Coverage, CoveredTft, Feature, OWN};
use lcdcosim_core::chip::t6l79::{Logic, T6l79, T6l79Pins};
use lcdcosim_core::signal::mask_of;

impl CoveredTft for Logic {
    const GROUPS: usize = 64;
    const LADDERS: &'static [&'static str] = &["upper ladder", "lower ladder"];
    const LINE_KINDS: &'static [Axis] = &[Axis::Names(&["not inverted", "inverted"])];
    const POLARITY: u64 = mask_of::<T6l79Pins>(&["pol"]);
    const INVERTING: u64 = mask_of::<T6l79Pins>(&["dinv"]);

    #[inline(always)]
    fn line_kind(&self, before: T6l79Pins) -> usize {
        before.dinv.into()
    }

    #[inline(always)]
    fn written(&self) -> Option<usize> {
        self.core.written
    }

    fn dac_code(&self) -> &Codes {
        &self.stage.code
    }

    fn own_features() -> Vec<Feature> {
        vec![
            Feature::named(
                "polarity",
                "POL picks the ladder of odd and even outputs",
                &["odd upper", "odd lower"],
            ),
            Feature::named(
                "power mode",
                "TESTP selects the amplifiers' current",
                &["normal", "low power"],
            ),
        ]
    }

    fn sample_own(model: &T6l79, coverage: &mut Coverage) {
        if let Some(lower) = model.logic.stage.lower_ladder.lane(0, 1) {
            coverage.hit(OWN, lower.into());
        }
        coverage.hit(OWN + 1, model.low_power().into());
    }
}
