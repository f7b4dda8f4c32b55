//! The JBT6L77's own bins.

use super::{Axis, Codes, Coverage, CoveredTft, Feature, OWN};
use lcdcosim_core::chip::jbt6l77::{Jbt6l77, Jbt6l77Pins, Logic};
use lcdcosim_core::signal::mask_of;

impl CoveredTft for Logic {
    const GROUPS: usize = 80;
    const LADDERS: &'static [&'static str] = &["ladder"];
    const LINE_KINDS: &'static [Axis] = &[];
    const FIXED: u64 = mask_of::<Jbt6l77Pins>(&["testb"]);

    #[inline(always)]
    fn line_kind(&self, _: Jbt6l77Pins) -> usize {
        0
    }

    #[inline(always)]
    fn written(&self) -> Option<usize> {
        self.core.written
    }

    fn dac_code(&self) -> &Codes {
        &self.core.latch
    }

    fn own_features() -> Vec<Feature> {
        vec![Feature::named(
            "output enable",
            "the outputs follow the level of LOAD",
            &["off", "on"],
        )]
    }

    fn sample_own(model: &Jbt6l77, coverage: &mut Coverage) {
        coverage.hit(OWN, model.pins().load.into());
    }
}
