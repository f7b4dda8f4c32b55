//! Mutation: plants small faults in a design, and finds which of them the stimulus misses.

mod describe;
mod mutant;
mod plant;
mod proofs;
mod reading;
mod rounds;
mod score;
mod trial;

use std::collections::HashMap;
use std::time::Instant;

use describe::Describer;
pub(crate) use describe::Description;
pub(crate) use mutant::Class;
use mutant::Mutant;
pub(crate) use rounds::Watcher;
use score::{ClassScore, Fate, Waived};
pub(crate) use score::{Counts, Score};

use crate::regress::Described;
use crate::regress::Job;
use crate::waivers::Waivers;
use lcdcosim_core::error::{Error, Result};
use lcdcosim_netlist::yosys::Yosys;
use lcdcosim_sim::Rtl;

/// The most mutants of one chip in a run.
pub(crate) const MAX_MUTANTS: u32 = 50_000;

/// A mutation run of one design.
pub(crate) struct Campaign<'a> {
    pub yosys: &'a Yosys,
    /// One that reads with its own parser, if `yosys` uses slang and the user did not ask for that.
    pub fallback: Option<&'a Yosys>,
    pub rtl: &'a Rtl,
    /// The ordinary build of `rtl`, and the cases that a survivor has to pass.
    pub job: &'a Job,
    pub mutants: usize,
    /// The classes that they are drawn from.
    pub classes: &'a [Class],
    pub waivers: &'a Waivers,
    /// Whether the prover is also tried on the killed mutants, which it must refuse.
    pub audit_proofs: bool,
    pub workers: usize,
}

impl Campaign<'_> {
    pub fn run(&self, watcher: &dyn Watcher) -> Result<Score> {
        let (started, job, chip) = (Instant::now(), self.job, self.job.design.chip());
        let (subject, why_not_slang) = self.read()?;
        subject.elaborated.warnings.iter().for_each(|warning| watcher.remark(chip.name, warning));
        let netlist = &subject.netlist;
        let describer = subject.describer();
        let possible = mutant::all(netlist, &subject.data_nets());
        let stale_waivers = self.stale_waivers(&possible, &describer)?;
        let sample = mutant::sample(netlist, &possible, self.classes, self.mutants, job.seed);
        if sample.is_empty() {
            return Err(Error::Invalid("Yosys finds no logic to mutate in the design".into()));
        }

        let is_waived = |mutant: &Mutant| self.waivers.find(&describer.id(mutant)).is_some();
        let fates = rounds::decide(self, &subject, &sample, &is_waived, watcher)?;
        let results = || sample.iter().zip(fates.iter().copied());
        let described = |wanted| {
            let mutants = results().filter(|&(_, fate)| fate == wanted);
            let mut list: Vec<_> = mutants.map(|(mutant, _)| describer.describe(mutant)).collect();
            list.sort_by_cached_key(|Description { place, change, .. }| {
                let (file, line) = place.rsplit_once(':').unwrap_or_default();
                (file.to_owned(), line.parse::<u32>().ok(), change.clone())
            });
            list
        };
        let killer = |fate| if let Fate::Killed(case) = fate { Some(case) } else { None };
        let waived =
            results().filter(|&(_, fate)| fate != Fate::Proved).filter_map(|(mutant, fate)| {
                let waiver = self.waivers.find(&describer.id(mutant))?;
                Some(Waived {
                    mutant: describer.describe(mutant),
                    waiver: waiver.place(),
                    reason: waiver.reason.clone(),
                    killed_by: killer(fate).map(|case| job.origin(case)),
                })
            });
        let class_score = |class: Class| ClassScore {
            name: class.name(),
            possible: possible.iter().filter(|mutant| mutant.class == class).count(),
            counts: results()
                .filter(|(mutant, _)| mutant.class == class)
                .map(|(_, fate)| fate)
                .collect(),
        };
        let counts: Counts = fates.iter().copied().collect();
        Ok(Score {
            format: 1,
            chip: chip.name,
            description: Described::of(chip),
            design: job.design.fingerprint().into(),
            reader: subject.yosys.reader,
            yosys: subject.yosys.version().into(),
            why_not_slang,
            unchecked: job.design.hookup().unchecked.clone(),
            translation: job.design.translation().cloned(),
            seed: job.seed,
            stimulus: job.scope.legality,
            cases: job.cases(),
            cases_needed: fates
                .iter()
                .filter_map(|&fate| killer(fate))
                .max()
                .map_or(0, |last| last + 1),
            passed: counts.survived == 0,
            counts,
            equivalent: counts.proved + counts.waived,
            classes: Class::ALL.map(class_score).into(),
            survivors: described(Fate::Survived),
            proofs: described(Fate::Proved),
            waivers: waived.collect(),
            stale_waivers,
            seconds: started.elapsed().as_secs_f64(),
        })
    }

    /// The places of the waivers that fit no mutant. One that fits several is an error.
    fn stale_waivers(&self, possible: &[Mutant], describer: &Describer) -> Result<Vec<String>> {
        let mut fits = HashMap::<String, usize>::new();
        if !self.waivers.is_empty() {
            possible.iter().for_each(|mutant| *fits.entry(describer.id(mutant)).or_default() += 1);
        }
        let mut stale = Vec::new();
        for waiver in self.waivers.iter() {
            match fits.get(&waiver.id) {
                None => stale.push(waiver.place()),
                Some(1) => {}
                Some(count) => {
                    let fix = "give their signals names in the RTL, to tell them apart";
                    return Err(
                        waiver.error(format!("`{}` fits {count} mutants; {fix}", waiver.id))
                    );
                }
            }
        }
        Ok(stale)
    }
}
