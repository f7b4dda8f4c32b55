//! Functional coverage. A probe looks at the model only after a step has compared equal.

mod feature;
mod horizon;
mod power;
mod runs;
mod shift;
mod steady_pins;
mod token;
mod tp6410;

use std::borrow::Cow;
use std::sync::Mutex;

use feature::Feature;
pub use horizon::Horizon;
use horizon::Lengths;
use serde::{Deserialize, Serialize};

use crate::compare::Comparison;
use lcdcosim_core::chip::{Family, Logic, Model, Spec};
use lcdcosim_core::signal::Levels;
use lcdcosim_stimulus::{Legality, Protocol, Scope};
pub(crate) use shift::ShiftProbe;
use token::Layout;
pub(crate) use token::LineProbe;
pub(crate) use tp6410::FrameProbe;

/// Follows one chip's model, and hits the bins of its features.
pub(crate) trait Probe: 'static {
    type Logic: Logic;
    type Comparison: Comparison<Self::Logic>;

    /// Looks at the step that moved `model` on from the levels `before`.
    fn sample(&mut self, model: &Model<Self::Logic>, before: Levels, coverage: &mut Coverage);
}

/// A chip's coverage plan.
#[derive(Clone, Copy)]
pub(crate) struct Plan {
    /// In the order that the probe numbers them.
    features: &'static [Feature],
    /// What the bins of a token driver stand for.
    pub layout: Option<&'static Layout>,
}

impl Plan {
    /// Made once for each chip.
    pub fn of(chip: &Spec) -> Self {
        static MADE: Mutex<Vec<(&Spec, Plan)>> = Mutex::new(Vec::new());
        let mut made = MADE.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
        let chip = chip.lasting();
        if let Some(&(_, plan)) = made.iter().rfind(|(known, _)| std::ptr::eq(*known, chip)) {
            return plan;
        }
        let plan = match chip.family() {
            Family::Token(description) => {
                let layout = &*Box::leak(Box::new(Layout::new(Protocol::new(chip, description))));
                Self { features: layout.features().leak(), layout: Some(layout) }
            }
            Family::Shift(description) => {
                Self { features: shift::features(chip, description).leak(), layout: None }
            }
            Family::Tp6410 => Self { features: tp6410::features().leak(), layout: None },
        };
        made.push((chip, plan));
        plan
    }
}

/// The bins that have been hit. A bin counts only when it was compared with known values.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Coverage {
    features: Vec<Hits>,
    /// What the bins are. Only coverage that is still being sampled has them.
    #[serde(skip)]
    definitions: &'static [Feature],
}

impl PartialEq for Coverage {
    fn eq(&self, other: &Self) -> bool {
        self.features == other.features
    }
}

impl Eq for Coverage {}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
struct Hits {
    name: Cow<'static, str>,
    /// The number of bins that are still to be hit.
    open: usize,
    words: Vec<u64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    lengths: Option<Lengths>,
}

impl Hits {
    fn adds_to(&self, other: &Self) -> bool {
        let lengths = self.lengths.as_ref().zip(other.lengths.as_ref());
        self.words.iter().zip(&other.words).any(|(ours, theirs)| ours & !theirs != 0)
            || lengths.is_some_and(|(ours, theirs)| {
                ours.longest.iter().zip(&theirs.longest).any(|(ours, theirs)| ours.1 > theirs.1)
            })
    }
}

/// How well one feature of the datasheet was covered.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FeatureCoverage {
    /// The feature's name.
    pub name: &'static str,
    /// The part of the datasheet that the feature stands for.
    pub about: &'static str,
    /// The number of its bins.
    pub bins: usize,
    /// The number of those that were hit.
    pub hit: usize,
    /// The names of the first bins that were not hit.
    pub holes: Vec<String>,
}

/// The mean share, in percent, of pairs of bins hit and bins in all.
pub fn mean_percent(features: impl ExactSizeIterator<Item = (usize, usize)>) -> f64 {
    let count = features.len() as f64;
    100.0 * features.map(|(hit, bins)| hit as f64 / bins as f64).sum::<f64>() / count
}

impl Coverage {
    const HOLES_NAMED: usize = 16;

    #[doc(hidden)]
    pub fn new(chip: &Spec) -> Self {
        let empty = |feature: &Feature| Hits {
            name: feature.name.into(),
            open: feature.bins(),
            words: vec![0; feature.bins().div_ceil(64)],
            lengths: Lengths::of(feature),
        };
        let definitions = Plan::of(chip).features;
        Self { features: definitions.iter().map(empty).collect(), definitions }
    }

    /// The share of bins hit, in percent. Every feature that `legality` can reach weighs the same.
    pub fn percent(&self, chip: &Spec, legality: Legality) -> f64 {
        let features = self.by_feature(chip, Scope::new(legality));
        mean_percent(features.iter().map(|feature| (feature.hit, feature.bins)))
    }

    /// How far each feature that measures lengths has gone.
    #[doc(hidden)]
    pub fn horizon(&self) -> Vec<Horizon> {
        let summary = |hits: &Hits| Some(hits.lengths.as_ref()?.summary(&hits.name));
        self.features.iter().filter_map(summary).collect()
    }

    /// By name, so that results stored by another release stay readable.
    fn words(&self, feature: &str) -> &[u64] {
        self.features.iter().find(|hits| hits.name == feature).map_or(&[], |hits| &hits.words)
    }

    #[doc(hidden)]
    pub fn bins_hit(&self, feature: &str) -> usize {
        self.words(feature).iter().map(|word| word.count_ones() as usize).sum()
    }

    #[doc(hidden)]
    pub fn by_feature(&self, chip: &Spec, scope: Scope) -> Vec<FeatureCoverage> {
        let reachable = Plan::of(chip).features.iter().filter(|feature| feature.is_in(scope));
        let describe = |feature: &Feature| {
            let words = self.words(feature.name);
            let holes = || {
                (0..feature.bins()).filter(|bin| {
                    words.get(bin / 64).is_none_or(|word| word >> (bin % 64) & 1 == 0)
                })
            };
            FeatureCoverage {
                name: feature.name,
                about: feature.about,
                bins: feature.bins(),
                hit: feature.bins() - holes().count(),
                holes: holes()
                    .take(Self::HOLES_NAMED)
                    .map(|bin| feature.bin_name(chip, bin))
                    .collect(),
            }
        };
        reachable.map(describe).collect()
    }

    /// Adds the bins of another run of the same chip.
    pub fn merge(&mut self, other: &Self) {
        for theirs in &other.features {
            if let Some(feature) = self.features.iter().position(|ours| ours.name == theirs.name) {
                self.hit_words(feature, theirs.words.iter().copied());
                let lengths = self.features[feature].lengths.as_mut().zip(theirs.lengths.as_ref());
                lengths.into_iter().for_each(|(ours, theirs)| ours.merge(theirs));
            }
        }
    }

    /// The features that add to `known`, which takes them in. Both must be of this release.
    #[doc(hidden)]
    pub fn news_for(&self, known: &mut Self) -> Option<Self> {
        let pairs = self.features.iter().zip(&known.features);
        let news = pairs.filter(|(ours, theirs)| ours.adds_to(theirs)).map(|pair| pair.0.clone());
        let news = Self { features: news.collect(), definitions: &[] };
        known.merge(&news);
        (!news.features.is_empty()).then_some(news)
    }

    /// Counts a run of one kind in a feature of lengths, and in its twin.
    fn reach(&mut self, feature: usize, kind: usize, length: u64) {
        let Some(lengths) = &mut self.features[feature].lengths else { return };
        if length > lengths.longest[kind].1 {
            lengths.longest[kind].1 = length;
            for feature in [feature, feature + 1] {
                let bins = self.definitions[feature].bins_reached(kind, length);
                bins.for_each(|bin| self.hit(feature, bin));
            }
        }
    }

    /// Whether a feature has bins left. A probe skips costly sampling once it has none.
    #[inline]
    fn wants(&self, feature: usize) -> bool {
        self.features[feature].open > 0
    }

    #[inline]
    fn hit(&mut self, feature: usize, bin: usize) {
        let hits = &mut self.features[feature];
        let (word, bit) = (&mut hits.words[bin / 64], 1 << (bin % 64));
        hits.open -= usize::from(*word & bit == 0);
        *word |= bit;
    }

    /// Hits every bin whose bit is set in `words`.
    fn hit_words(&mut self, feature: usize, words: impl IntoIterator<Item = u64>) {
        let hits = &mut self.features[feature];
        for (word, new) in hits.words.iter_mut().zip(words) {
            hits.open = hits.open.saturating_sub((new & !*word).count_ones() as usize);
            *word |= new;
        }
    }

    /// Hits `low` for each known bit of a register that is 0, and the feature after it for each 1.
    #[inline]
    fn hit_bits(&mut self, low: usize, (value, known): (&[u64], &[u64])) {
        for (feature, flip) in [(low, !0), (low + 1, 0)] {
            if self.wants(feature) {
                self.hit_words(
                    feature,
                    value.iter().zip(known).map(|(value, known)| (value ^ flip) & known),
                );
            }
        }
    }
}

#[cfg(test)]
mod tests;
