//! The part of a mutation score that the reports show.

use serde::{Deserialize, Serialize};

use crate::regress::Described;
use lcdcosim_sim::Translation;

#[derive(Serialize, Deserialize)]
pub(in crate::report) struct StoredMutation {
    pub design: String,
    pub passed: bool,
    pub seed: u64,
    pub seconds: f64,
    pub equivalent: u32,
    #[serde(flatten)]
    pub counts: StoredCounts,
    pub classes: Vec<StoredClass>,
    pub survivors: Vec<StoredSurvivor>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub translation: Option<Translation>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub description: Option<Described>,
    #[serde(default, skip_serializing)]
    waivers: Vec<StoredWaiver>,
    #[serde(default)]
    pub stale_waivers: Vec<String>,
}

#[derive(Deserialize)]
struct StoredWaiver {
    /// Its file and line.
    waiver: String,
    killed_by: Option<String>,
    #[serde(default)]
    place: String,
    #[serde(default)]
    change: String,
    #[serde(default)]
    reason: String,
}

impl StoredMutation {
    pub fn is_consistent(&self) -> bool {
        let StoredCounts { mutants, killed, proved, waived, survived } = self.counts;
        [killed, proved, waived, survived].map(u64::from).iter().sum::<u64>() <= mutants.into()
    }

    /// Each mutant that a waiver excuses, with the reason.
    pub fn waived(&self) -> Vec<String> {
        let sound = self.waivers.iter().filter(|waiver| waiver.killed_by.is_none());
        sound
            .map(|it| format!("Mutant waived: {}: {}: {}", it.place, it.change, it.reason))
            .collect()
    }

    /// The survivors, and the waivers that a case has shown to be wrong.
    pub fn complaints(&self) -> Vec<String> {
        let survivors = self.survivors.iter().map(|StoredSurvivor { place, source, change }| {
            let [place, source] = [place, source].map(|text| text.as_deref().unwrap_or_default());
            format!("survived: {place}: {change}\n    {source}")
        });
        let wrong = self.waivers.iter().filter_map(|StoredWaiver { waiver, killed_by, .. }| {
            Some(format!("wrong waiver: {waiver}: its mutant is killed by {}", killed_by.as_ref()?))
        });
        survivors.chain(wrong).collect()
    }
}

#[derive(Serialize, Deserialize)]
pub(in crate::report) struct StoredCounts {
    pub mutants: u32,
    pub killed: u32,
    pub proved: u32,
    pub waived: u32,
    pub survived: u32,
}

#[derive(Serialize, Deserialize)]
pub(in crate::report) struct StoredClass {
    pub name: String,
    #[serde(flatten)]
    pub counts: StoredCounts,
}

#[derive(Serialize, Deserialize)]
pub(in crate::report) struct StoredSurvivor {
    pub place: Option<String>,
    pub source: Option<String>,
    pub change: String,
}
