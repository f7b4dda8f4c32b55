//! How far a run went: the longest of each kind of wait, steady condition and so on.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use super::feature::Feature;

type Name = Cow<'static, str>;

/// What one feature has reached. It names its kinds, so that a later release can still show it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Lengths {
    unit: Name,
    pub longest: Vec<(Name, u64)>,
}

impl Lengths {
    /// All at 0, if `feature` measures lengths.
    pub fn of(feature: &Feature) -> Option<Self> {
        let (unit, kinds) = feature.measures.as_ref().filter(|(_, kinds)| !kinds.is_empty())?;
        Some(Self {
            unit: (*unit).into(),
            longest: kinds.iter().map(|&kind| (kind.into(), 0)).collect(),
        })
    }

    pub fn merge(&mut self, other: &Self) {
        for (kind, longest) in &mut self.longest {
            let theirs = other.longest.iter().filter(|theirs| theirs.0 == *kind);
            *longest = theirs.fold(*longest, |longest, theirs| longest.max(theirs.1));
        }
    }

    pub fn summary(&self, feature: &str) -> Horizon {
        let lengths = || self.longest.iter().map(|kind| kind.1);
        let kind = |(name, longest): &(Name, u64)| KindReached {
            name: name.to_string(),
            longest: *longest,
        };
        Horizon {
            name: feature.into(),
            unit: self.unit.to_string(),
            each: lengths().min().unwrap_or(0),
            longest: lengths().max().unwrap_or(0),
            kinds: self.longest.iter().map(kind).collect(),
        }
    }
}

/// How far a run took one feature.
#[derive(Clone, Debug, Serialize)]
pub struct Horizon {
    /// The feature's name.
    pub name: String,
    /// What its lengths count, such as `lines`.
    pub unit: String,
    /// The length that every kind reached.
    pub each: u64,
    /// The greatest length that any kind reached.
    pub longest: u64,
    /// The greatest length of each kind.
    pub kinds: Vec<KindReached>,
}

#[derive(Clone, Debug, Serialize)]
pub struct KindReached {
    name: String,
    longest: u64,
}
