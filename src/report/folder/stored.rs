//! One result in an output folder, of any command.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

use serde::Deserialize;

use super::measure::{self, Analysis};
use super::mutation::StoredMutation;
use crate::commands::Exit;
use crate::commands::cover::output::CodeCoverage;
use crate::commands::prove::output::ProofSummary;
use crate::commands::signoff::output::Signoff;
use crate::regress::record::Record;
use crate::regress::{Described, Outcome, Provenance, Shard, Verdict};
use crate::report::files::Saved;
use crate::report::run;
use lcdcosim_core::error::Result;
use lcdcosim_sim::Backend;
use lcdcosim_stimulus::Legality;

pub(in crate::report) struct Stored {
    pub file: PathBuf,
    pub place: Place,
    pub chip: String,
    /// The fingerprint of the RTL.
    pub design: String,
    pub date: SystemTime,
    /// Older results have none.
    pub provenance: Option<Provenance>,
    pub kind: Kind,
    pub body: Body,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::report) enum Place {
    /// Under the name that the latest result of its command has.
    Latest,
    Shard(Shard),
    Archive,
}

/// What two results of one design must share for the newer to replace the older.
#[derive(Clone, PartialEq)]
pub(in crate::report) enum Kind {
    Verify {
        simulator: Backend,
        stimulus: Legality,
        cascade: usize,
        soak: bool,
    },
    Replay {
        simulator: Backend,
        case: String,
    },
    /// An older result does not say what its stimulus was.
    Measure(Analysis, Option<Legality>),
}

pub(in crate::report) enum Body {
    Lockstep(Box<Saved>),
    CodeCoverage(Box<CodeCoverage>),
    Mutation(Box<StoredMutation>),
    Proof(Box<ProofSummary>),
    Signoff(Box<Signoff>),
}

pub(super) fn modified(file: &Path) -> SystemTime {
    file.metadata().and_then(|file| file.modified()).unwrap_or(SystemTime::UNIX_EPOCH)
}

impl Stored {
    /// One `outcome` of `record`, which is in `file`.
    pub(super) fn of_run(
        out: &Path,
        file: &Path,
        place: Place,
        record: &Record,
        outcome: Outcome,
    ) -> Self {
        let Outcome { plan, provenance, .. } = &outcome;
        let (simulator, stimulus) = (plan.simulator, plan.scope.legality);
        let measure =
            Analysis::ALL.into_iter().find(|it| record.before.as_deref() == Some(it.slug()));
        let kind = match (measure, &record.replayed) {
            (Some(analysis), _) => Kind::Measure(analysis, Some(stimulus)),
            (_, Some(case)) => Kind::Replay { simulator, case: case.clone() },
            _ => Kind::Verify {
                simulator,
                stimulus,
                cascade: plan.scope.cascade,
                soak: plan.scope.soak,
            },
        };
        let replayed = record.replayed.as_deref().map(Path::new);
        Self {
            file: file.into(),
            place,
            chip: plan.chip.clone(),
            design: plan.design.clone(),
            date: provenance.as_ref().map_or_else(|| modified(file), |it| it.date),
            provenance: provenance.clone(),
            kind,
            body: Body::Lockstep(Saved::locate(outcome, out, &record.command, replayed).into()),
        }
    }

    pub(super) fn read_measure(
        file: &Path,
        place: Place,
        analysis: Analysis,
        chip: &str,
    ) -> Result<Self> {
        let json = measure::read_with_provenance(file)?;
        let damaged = |why: &dyn std::fmt::Display| measure::damaged(file, why);
        let body = match analysis {
            Analysis::CodeCoverage => Deserialize::deserialize(&json).map(Body::CodeCoverage),
            Analysis::Mutation => Deserialize::deserialize(&json).map(Body::Mutation),
            Analysis::Proof => Deserialize::deserialize(&json).map(Body::Proof),
            Analysis::Signoff => Deserialize::deserialize(&json).map(Body::Signoff),
        };
        let body = body.map_err(|error| damaged(&error))?;
        if !body.is_consistent() {
            return Err(damaged(&"its counts disagree"));
        }
        let provenance = Option::<Provenance>::deserialize(&json[measure::PROVENANCE]);
        let provenance = provenance.map_err(|error| damaged(&error))?;
        let stimulus = provenance.as_ref().map(|it| it.stimulus);
        Ok(Self {
            file: file.into(),
            place,
            chip: chip.into(),
            design: json["design"].as_str().unwrap_or_default().into(),
            date: provenance.as_ref().map_or_else(|| modified(file), |it| it.date),
            provenance,
            kind: Kind::Measure(analysis, stimulus),
            body,
        })
    }

    pub fn lockstep(&self) -> Option<&Saved> {
        if let Body::Lockstep(saved) = &self.body { Some(saved) } else { None }
    }

    pub fn proof(&self) -> Option<&ProofSummary> {
        if let Body::Proof(proof) = &self.body { Some(proof) } else { None }
    }

    pub fn shard(&self) -> Option<Shard> {
        if let Place::Shard(shard) = self.place {
            Some(shard).filter(|&it| it != Shard::WHOLE)
        } else {
            None
        }
    }

    /// The part of a sign-off that it was.
    pub fn part(&self) -> Option<&str> {
        self.provenance.as_ref()?.part.as_deref()
    }

    /// Whether it passed, found the design at fault, or neither.
    pub fn exit(&self) -> Exit {
        let of = |passed| if passed { Exit::Passed } else { Exit::Failed };
        match &self.body {
            Body::Lockstep(saved) if saved.outcome.verdict() == Verdict::Interrupted => {
                Exit::Undecided
            }
            Body::Lockstep(saved) => of(saved.outcome.verdict() == Verdict::Passed),
            Body::CodeCoverage(coverage) => of(coverage.passed),
            Body::Mutation(mutation) => of(mutation.passed),
            Body::Proof(proof) if !proof.passed && proof.failure.is_none() => Exit::Undecided,
            Body::Proof(proof) => of(proof.passed),
            Body::Signoff(signoff) => signoff.exit(),
        }
    }

    /// What was run, in a few words that tell it from the other results of its design.
    pub fn title(&self) -> String {
        match &self.kind {
            Kind::Verify { simulator, stimulus, cascade, soak } => {
                let row = if *cascade > 1 { format!(", row of {cascade}") } else { String::new() };
                let soak = if *soak { ", soak" } else { "" };
                format!("lockstep: {}, {stimulus} stimulus{row}{soak}", simulator.name())
            }
            Kind::Replay { simulator, case } => format!("replay: {}, {case}", simulator.name()),
            Kind::Measure(Analysis::Signoff, _) => Analysis::Signoff.name().into(),
            Kind::Measure(analysis, _) if self.lockstep().is_some() => {
                format!("lockstep: the cases before {}", analysis.name())
            }
            Kind::Measure(analysis, None) => analysis.name().into(),
            Kind::Measure(analysis, Some(stimulus)) => {
                format!("{}: {stimulus} stimulus", analysis.name())
            }
        }
    }

    pub fn description(&self) -> Option<&Described> {
        match &self.body {
            Body::Lockstep(saved) => &saved.outcome.plan.description,
            Body::CodeCoverage(coverage) => &coverage.description,
            Body::Mutation(mutation) => &mutation.description,
            Body::Proof(proof) => &proof.description,
            Body::Signoff(signoff) => &signoff.description,
        }
        .as_ref()
    }

    /// What it leaves out or rests on, a sentence each.
    pub fn basis(&self) -> Vec<String> {
        let described = self.description().into_iter().flat_map(Described::sentences);
        let unchecked = self.provenance.as_ref().and_then(|it| it.unchecked.sentence());
        let translation = match &self.body {
            Body::Lockstep(saved) => return run::limits(&saved.outcome),
            Body::Mutation(mutation) => mutation.translation.as_ref(),
            Body::Proof(proof) => proof.translation.as_ref(),
            Body::CodeCoverage(_) | Body::Signoff(_) => None,
        };
        described.chain(unchecked).chain(translation.map(ToString::to_string)).collect()
    }
}

impl Kind {
    pub(super) fn is_like(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Measure(one, None), Self::Measure(other, _))
            | (Self::Measure(one, _), Self::Measure(other, None)) => one == other,
            _ => self == other,
        }
    }
}

impl Body {
    fn is_consistent(&self) -> bool {
        match self {
            Self::Lockstep(_) => true,
            Self::CodeCoverage(coverage) => {
                coverage.lines.is_consistent() && coverage.toggles.is_consistent()
            }
            Self::Mutation(mutation) => mutation.is_consistent(),
            Self::Proof(proof) => measure::is_proof_consistent(proof),
            Self::Signoff(signoff) => signoff.passed == (signoff.exit() == Exit::Passed),
        }
    }
}
