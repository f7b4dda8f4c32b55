//! What a run found. Cases count in order, so the number of workers changes nothing here.

use serde::{Deserialize, Serialize};

use super::features::{self, PlannedFeature, Reached};
use super::{Described, Job, Provenance, Shard};
use lcdcosim_core::chip::{Spec, find_bundled};
use lcdcosim_core::error::Result;
use lcdcosim_lockstep::failure::Failure;
use lcdcosim_lockstep::{Coverage, Tally};
use lcdcosim_sim::adapter::Unchecked;
use lcdcosim_sim::{Backend, Translation};
use lcdcosim_stimulus::Scope;

/// All that decides a run's result. The shards of one run have equal plans.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Plan {
    pub chip: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub description: Option<Described>,
    /// The release of lcdcosim, since a seed's cases may change between releases.
    pub release: String,
    /// The fingerprint of the RTL.
    pub design: String,
    #[serde(default)]
    pub simulator: Backend,
    pub not_compared: Vec<String>,
    /// Those of them that the design has inside, where its simulator cannot look.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub unseen: Vec<String>,
    #[serde(default, skip_serializing_if = "Unchecked::is_empty")]
    pub unchecked: Unchecked,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub translation: Option<Translation>,
    /// What Icarus ran in place of a design that it cannot read, in words.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub lowering: Option<String>,
    pub scope: Scope,
    pub seed: u64,
    /// A hash of the directed cases.
    pub directed: String,
    pub directed_cases: u64,
    pub random_cases: u64,
    /// The run ends at this many failures.
    pub max_failures: u32,
    /// The least functional coverage, in percent, with which the whole run passes.
    pub min_coverage: Option<f64>,
    /// What functional coverage is counted over.
    pub features: Vec<PlannedFeature>,
}

impl Plan {
    pub(super) fn find_chip(&self) -> Result<&'static Spec> {
        self.description
            .as_ref()
            .map_or_else(|| find_bundled(&self.chip), |own| Spec::parse(&own.text))
    }
}

/// A failing case of a run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Finding {
    /// The directed case's name, or the random case's number.
    pub origin: String,
    pub failure: Failure,
}

/// Consecutive cases, of which only the last may have failed.
///
/// Shards keep their results in these, so that joining them can stop where one run would have.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Stretch {
    pub directed_cases: u64,
    pub random_cases: u64,
    pub tally: Tally,
    /// The bins hit from the start of the shard to the end of this stretch.
    pub coverage: Coverage,
    pub finding: Option<Finding>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Outcome {
    pub plan: Plan,
    pub shard: Shard,
    pub stretches: Vec<Stretch>,
    /// The time spent running cases, which leaves out building.
    pub seconds: f64,
    pub interrupted: bool,
    /// Older results have none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub provenance: Option<Provenance>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Verdict {
    Passed,
    Failed,
    NothingCompared,
    LowCoverage,
    Interrupted,
}

impl Outcome {
    pub(super) fn new(job: &Job, shard: Shard, max_failures: u32) -> Self {
        let mut directed = blake3::Hasher::new();
        for case in &job.directed {
            directed.update(case.text.as_bytes());
        }
        let plan = Plan {
            chip: job.design.chip().name.into(),
            description: Described::of(job.design.chip()),
            release: env!("CARGO_PKG_VERSION").into(),
            design: job.design.fingerprint().into(),
            simulator: job.design.backend(),
            not_compared: job.design.not_compared().into(),
            unseen: job.design.hookup().unseen.clone(),
            unchecked: job.design.hookup().unchecked.clone(),
            translation: job.design.translation().cloned(),
            lowering: job.design.hookup().lowering.clone(),
            scope: job.scope,
            seed: job.seed,
            directed: directed.finalize().to_hex()[..32].into(),
            directed_cases: job.directed.len() as u64,
            random_cases: job.random_cases,
            max_failures,
            min_coverage: None,
            features: features::of(job.design.chip(), job.scope),
        };
        let provenance = Some(job.provenance.clone());
        Self { plan, shard, stretches: vec![], seconds: 0.0, interrupted: false, provenance }
    }

    /// Counts the next case.
    pub(super) fn add(
        &mut self,
        is_directed: bool,
        tally: Tally,
        coverage: Option<&Coverage>,
        finding: Option<Finding>,
    ) {
        if self.stretches.last().is_none_or(|stretch| stretch.finding.is_some()) {
            let coverage = self.coverage();
            self.stretches.push(Stretch {
                directed_cases: 0,
                random_cases: 0,
                tally: Tally::default(),
                coverage,
                finding: None,
            });
        }
        let Some(stretch) = self.stretches.last_mut() else { return };
        *(if is_directed { &mut stretch.directed_cases } else { &mut stretch.random_cases }) += 1;
        stretch.tally += tally;
        stretch.finding = finding;
        if let Some(coverage) = coverage {
            stretch.coverage.merge(coverage);
        }
    }

    /// Counts the cases that come next, unless the run would have ended before them.
    pub(super) fn append(&mut self, mut next: Stretch) {
        if self.has_enough_failures() {
            return;
        }
        if let Some(last) = self.stretches.last() {
            next.coverage.merge(&last.coverage);
        }
        if let Some(open) = self.stretches.pop_if(|last| last.finding.is_none()) {
            next.directed_cases += open.directed_cases;
            next.random_cases += open.random_cases;
            next.tally += open.tally;
        }
        self.stretches.push(next);
    }

    pub fn chip(&self) -> &'static Spec {
        self.plan.find_chip().expect("a plan is checked when it is read")
    }

    pub fn findings(&self) -> impl Iterator<Item = &Finding> {
        self.stretches.iter().filter_map(|stretch| stretch.finding.as_ref())
    }

    pub fn findings_mut(&mut self) -> impl Iterator<Item = &mut Finding> {
        self.stretches.iter_mut().filter_map(|stretch| stretch.finding.as_mut())
    }

    pub fn has_enough_failures(&self) -> bool {
        self.findings().count() >= self.plan.max_failures as usize
    }

    pub fn directed_cases(&self) -> u64 {
        self.stretches.iter().map(|stretch| stretch.directed_cases).sum()
    }

    pub fn random_cases(&self) -> u64 {
        self.stretches.iter().map(|stretch| stretch.random_cases).sum()
    }

    pub fn tally(&self) -> Tally {
        let mut tally = Tally::default();
        self.stretches.iter().for_each(|stretch| tally += stretch.tally);
        tally
    }

    pub fn coverage(&self) -> Coverage {
        let last = self.stretches.last();
        last.map_or_else(|| Coverage::new(self.chip()), |stretch| stretch.coverage.clone())
    }

    pub fn features(&self) -> Vec<Reached> {
        features::reached(self.chip(), &self.plan.features, &self.coverage())
    }

    pub fn coverage_percent(&self) -> f64 {
        features::percent(&self.features())
    }

    /// The least coverage that passes. One shard's coverage says little, so it has none.
    pub fn threshold(&self) -> Option<f64> {
        self.plan.min_coverage.filter(|_| self.shard == Shard::WHOLE)
    }

    pub fn verdict(&self) -> Verdict {
        if self.findings().next().is_some() {
            Verdict::Failed
        } else if self.interrupted {
            Verdict::Interrupted
        } else if self.tally().steps == 0 {
            Verdict::NothingCompared
        } else if self.threshold().is_some_and(|least| self.coverage_percent() < least) {
            Verdict::LowCoverage
        } else {
            Verdict::Passed
        }
    }
}
