//! Functional coverage by feature. A result lists its own features, so that it keeps its figures
//! in a release that has others.

use serde::{Deserialize, Serialize};

use lcdcosim_core::chip::Spec;
use lcdcosim_lockstep::Coverage;
use lcdcosim_lockstep::coverage::mean_percent;
use lcdcosim_stimulus::{Legality, Scope};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct PlannedFeature {
    pub name: String,
    pub about: String,
    pub bins: usize,
}

#[derive(Serialize)]
pub(crate) struct Reached {
    pub name: String,
    pub about: String,
    pub bins: usize,
    pub hit: usize,
    /// The names of the first bins that were not hit, if this release still has the feature.
    pub holes: Vec<String>,
}

/// The features that `scope` can reach.
pub(super) fn of(chip: &Spec, scope: Scope) -> Vec<PlannedFeature> {
    let features = Coverage::new(chip).by_feature(chip, scope).into_iter();
    features
        .map(|own| PlannedFeature {
            name: own.name.into(),
            about: own.about.into(),
            bins: own.bins,
        })
        .collect()
}

pub(super) fn reached(
    chip: &Spec,
    features: &[PlannedFeature],
    coverage: &Coverage,
) -> Vec<Reached> {
    let current = coverage.by_feature(chip, Scope::new(Legality::All).with_soak(true));
    let describe = |PlannedFeature { name, about, bins }: PlannedFeature| {
        let (hit, holes) = match current.iter().find(|own| own.name == name && own.bins == bins) {
            Some(own) => (own.hit, own.holes.clone()),
            None => (coverage.bins_hit(&name).min(bins), vec![]),
        };
        Reached { name, about, bins, hit, holes }
    };
    features.iter().cloned().map(describe).collect()
}

pub(super) fn percent(features: &[Reached]) -> f64 {
    mean_percent(features.iter().map(|feature| (feature.hit, feature.bins)))
}
