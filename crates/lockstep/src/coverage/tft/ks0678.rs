//! The KS0678's own bins.

use super::{Axis, Codes, Coverage, CoveredTft, Feature, OWN};
use lcdcosim_core::chip::ks0678::{Ks0678, Ks0678Pins, Logic};
use lcdcosim_core::signal::mask_of;

impl CoveredTft for Logic {
    const GROUPS: usize = 70;
    const LADDERS: &'static [&'static str] = &["upper ladder", "lower ladder"];
    const LINE_KINDS: &'static [Axis] =
        &[Axis::Names(&["not inverted", "datpol1", "datpol2", "both inverted"])];
    const POLARITY: u64 = mask_of::<Ks0678Pins>(&["pol"]);
    const INVERTING: u64 = mask_of::<Ks0678Pins>(&["datpol1", "datpol2"]);
    const MODES: u64 = mask_of::<Ks0678Pins>(&["test"]);
    const LOAD_MAY_CUT: bool = true;

    #[inline(always)]
    fn line_kind(&self, before: Ks0678Pins) -> usize {
        usize::from(before.datpol2) << 1 | usize::from(before.datpol1)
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
            Feature::named("test mode", "TEST cuts the amplifiers off", &["normal", "outputs off"]),
        ]
    }

    fn sample_own(model: &Ks0678, coverage: &mut Coverage) {
        if let Some(lower) = model.logic.stage.lower_ladder.lane(0, 1) {
            coverage.hit(OWN, lower.into());
        }
        coverage.hit(OWN + 1, model.pins().test.into());
    }
}
