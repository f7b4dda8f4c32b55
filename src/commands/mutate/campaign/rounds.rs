//! Decides the fate of each mutant, with the cheapest means first.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use super::Campaign;
use super::mutant::Mutant;
use super::plant::Subject;
use super::proofs::{Audit, Equivalence};
use super::score::Fate;
use super::trial::Trial;
use lcdcosim_core::error::{Error, Result};
use lcdcosim_prove::Examiner;

/// A build slows down with every mutant in it, so a larger sample is split.
const MUTANTS_A_BUILD: usize = 500;
/// The random cases after which a proof is tried.
const CASES_BEFORE_PROOF: u64 = 24;
/// The random cases with which a waiver is put to the test.
const CASES_FOR_WAIVED: u64 = 200;

/// Is told how far a run has come.
pub(crate) trait Watcher: Sync {
    /// A stage begins, with this many mutants to go through.
    fn stage(&self, name: &str, mutants: usize);
    /// One of them is done.
    fn advance(&self);
    /// The user should know this of how `chip`'s design was read.
    fn remark(&self, chip: &str, remark: &str);
}

pub(super) fn decide(
    campaign: &Campaign,
    subject: &Subject,
    mutants: &[Mutant],
    is_waived: &(dyn Fn(&Mutant) -> bool + Sync),
    watcher: &dyn Watcher,
) -> Result<Vec<Fate>> {
    let job = campaign.job;
    let examiner = Examiner::new(subject.yosys, job.design.chip(), job.scope);
    let rounds = Rounds { campaign, subject, examiner, watcher };
    let up_to = |random: u64| (job.directed.len() as u64 + random).min(job.cases());
    let (first, second) = (up_to(0), up_to(CASES_BEFORE_PROOF));

    let mut fates = vec![Fate::Survived; mutants.len()];
    for (mutants, fates) in mutants.chunks(MUTANTS_A_BUILD).zip(fates.chunks_mut(MUTANTS_A_BUILD)) {
        let trial = rounds.build(mutants)?;
        trial.check_unmutated(0..first)?;
        rounds.simulate("directed cases", &trial, fates, first, |_| 0..first)?;
    }

    // The few that are left get a build of their own, which runs many times faster.
    let left: Vec<_> = (0..mutants.len()).filter(|&index| fates[index] == Fate::Survived).collect();
    for indices in left.chunks(MUTANTS_A_BUILD) {
        let mutants: Vec<_> = indices.iter().map(|&index| mutants[index]).collect();
        let mut found = vec![Fate::Survived; mutants.len()];
        let trial = rounds.build(&mutants)?;
        trial.check_unmutated(0..second)?;
        rounds.simulate("first cases", &trial, &mut found, second, |_| first..second)?;
        rounds.prove(&mutants, &mut found)?;
        rounds.simulate("all cases", &trial, &mut found, second, |index| {
            second..if is_waived(&mutants[index]) { up_to(CASES_FOR_WAIVED) } else { job.cases() }
        })?;
        for ((&index, mutant), fate) in indices.iter().zip(&mutants).zip(found) {
            let is_excused = fate == Fate::Survived && is_waived(mutant);
            fates[index] = if is_excused { Fate::Waived } else { fate };
        }
    }

    if campaign.audit_proofs {
        let killed = mutants.iter().zip(&fates).filter(|(_, fate)| matches!(fate, Fate::Killed(_)));
        let killed: Vec<_> = killed.map(|(mutant, _)| *mutant).collect();
        killed.chunks(MUTANTS_A_BUILD).try_for_each(|killed| rounds.audit(killed))?;
    }
    Ok(fates)
}

struct Rounds<'a> {
    campaign: &'a Campaign<'a>,
    subject: &'a Subject<'a>,
    examiner: Examiner<'a>,
    watcher: &'a dyn Watcher,
}

impl Rounds<'_> {
    fn build(&self, mutants: &[Mutant]) -> Result<Trial<'_>> {
        self.watcher.stage("building", mutants.len());
        Ok(Trial { job: self.campaign.job, build: self.subject.build(mutants)? })
    }

    /// The unmutated netlist has passed the cases below `checked`.
    fn simulate(
        &self,
        stage: &str,
        trial: &Trial,
        fates: &mut [Fate],
        checked: u64,
        cases: impl Fn(usize) -> Range<u64> + Sync,
    ) -> Result<()> {
        self.judge_survivors(stage, fates, |index| {
            let case = trial.killing_case(index as u32 + 1, cases(index), checked)?;
            Ok(case.map_or(Fate::Survived, Fate::Killed))
        })
    }

    fn prove(&self, mutants: &[Mutant], fates: &mut [Fate]) -> Result<()> {
        if !fates.contains(&Fate::Survived) {
            return Ok(());
        }
        self.watcher.stage("mapping to gates", mutants.len());
        let Some(machine) = self.subject.machine(mutants)? else { return Ok(()) };
        let equivalence = Equivalence::new(&self.examiner, self.subject.yosys, self.campaign.job)?;
        self.judge_survivors("proofs", fates, |index| {
            let is_proved = equivalence.holds(&machine, index as u32 + 1)?;
            Ok(if is_proved { Fate::Proved } else { Fate::Survived })
        })
    }

    /// Fails if the prover accepts one of `killed`.
    fn audit(&self, killed: &[Mutant]) -> Result<()> {
        self.watcher.stage("mapping to gates", killed.len());
        let Some(machine) = self.subject.machine(killed)? else { return Ok(()) };
        let baseline = self.examiner.baseline()?;
        let audit = Audit::new(&self.examiner, &baseline, &machine);
        let mut verdicts = vec![Fate::Survived; killed.len()];
        self.judge_survivors("audit", &mut verdicts, |index| {
            Ok(if audit.accepts(index as u32 + 1)? { Fate::Proved } else { Fate::Survived })
        })?;
        let Some(index) = verdicts.iter().position(|&fate| fate == Fate::Proved) else {
            return Ok(());
        };
        Err(Error::Tool(format!(
            "a mutant that was killed was also proved to change nothing, so no proof of this \
             design can be trusted: {}",
            killed[index].options(&self.subject.netlist)
        )))
    }

    /// Replaces the fate of each survivor by what `judge` makes of its index, on every worker.
    fn judge_survivors(
        &self,
        stage: &str,
        fates: &mut [Fate],
        judge: impl Fn(usize) -> Result<Fate> + Sync,
    ) -> Result<()> {
        let due: Vec<_> =
            (0..fates.len()).filter(|&index| fates[index] == Fate::Survived).collect();
        let (next, failed, watcher) = (AtomicUsize::new(0), AtomicBool::new(false), self.watcher);
        watcher.stage(stage, due.len());
        let work = || {
            let claims = std::iter::from_fn(|| due.get(next.fetch_add(1, Ordering::Relaxed)));
            let judged = claims.take_while(|_| !failed.load(Ordering::Relaxed)).map(|&index| {
                let fate = judge(index).inspect_err(|_| failed.store(true, Ordering::Relaxed))?;
                watcher.advance();
                Ok((index, fate))
            });
            judged.collect::<Result<Vec<_>>>()
        };
        std::thread::scope(|scope| {
            let workers = self.campaign.workers.min(due.len());
            let threads: Vec<_> = (0..workers).map(|_| scope.spawn(work)).collect();
            for thread in threads {
                let judged = thread.join().expect("judging a mutant does not panic")?;
                judged.into_iter().for_each(|(index, fate)| fates[index] = fate);
            }
            Ok(())
        })
    }
}
