//! `lcdcosim mutate`: a campaign of mutants for each chip.

use std::path::Path;

use super::{Exit, Setup, chips};
use crate::regress::mutation::{Campaign, Class, Score, Waivers};
use crate::regress::{self, Job, Verdict};
use crate::report::folder::{self, Analysis};
use crate::report::{mutation, note, print};
use lcdcosim_core::chip::Spec;
use lcdcosim_core::error::{Error, Result};
use lcdcosim_core::interrupt;
use lcdcosim_netlist::yosys::{Reader, Yosys};
use lcdcosim_stimulus::default_cases;

/// The random cases that the RTL itself must pass before Yosys is troubled with it.
const CASES_BEFORE_MUTATION: u64 = 64;

pub(crate) struct Mutate<'a> {
    pub setup: Setup<'a>,
    pub mutants: usize,
    pub classes: &'a [Class],
    pub seed: u64,
    pub cases: Option<u64>,
    pub waivers: Option<&'a Path>,
    pub audit_proofs: bool,
    pub reader: Option<Reader>,
}

impl Mutate<'_> {
    pub fn run(&self) -> Result<Exit> {
        let chips = chips(self.setup.target)?;
        if self.waivers.is_some() && chips.len() > 1 {
            return Err(Error::Invalid(
                "a waiver file is for one chip; name it, as in `mutate ks0678`".into(),
            ));
        }
        interrupt::catch_signals()?;
        let mut scores = Vec::new();
        let passed = folder::measure(self.setup.out, Analysis::Mutation, &chips, |chip| {
            let score = self.mutate(chip)?;
            let passed = score.as_ref().is_some_and(|score| score.passed);
            scores.extend(score);
            Ok(passed)
        })?;
        if scores.len() > 1 && !self.setup.json {
            print(format_args!("\n{}", mutation::summary(&scores)));
        }
        Ok(Exit::of(passed))
    }

    /// The score, unless the RTL fails as it stands.
    fn mutate(&self, chip: &'static Spec) -> Result<Option<Score>> {
        let (setup, yosys) = (&self.setup, Yosys::with_reader(self.reader)?);
        let waivers = match self.waivers {
            Some(path) => Waivers::read(path)?,
            None if setup.sources.is_bundled() => Waivers::bundled(chip)?,
            None => Waivers::default(),
        };
        let rtl = setup.rtl(chip)?;
        let job = setup.job(chip, &rtl, self.seed, self.cases.unwrap_or(default_cases(chip, 1)))?;
        if !self.passes_unmutated(&job)? {
            return Ok(None);
        }
        let may_fall_back = self.reader.is_none() && yosys.reader == Reader::Slang;
        let fallback =
            may_fall_back.then(|| Yosys::with_reader(Some(Reader::Yosys))).transpose()?;
        let campaign = Campaign {
            yosys: &yosys,
            fallback: fallback.as_ref(),
            rtl: &rtl,
            job: &job,
            mutants: self.mutants,
            classes: self.classes,
            waivers: &waivers,
            audit_proofs: self.audit_proofs,
            workers: setup.limits.workers,
        };
        let score = campaign.run(&mutation::Stages::new(chip.name))?;
        setup.publish(Analysis::Mutation, chip, &score, mutation::text(&score))?;
        Ok(Some(score))
    }

    fn passes_unmutated(&self, job: &Job) -> Result<bool> {
        let job = Job { random_cases: job.random_cases.min(CASES_BEFORE_MUTATION), ..job.clone() };
        let outcome = regress::run(&job, self.setup.limits, &mut |_| {})?;
        interrupt::check()?;
        if outcome.verdict() == Verdict::Passed {
            return Ok(true);
        }
        let chip = job.design.chip().name;
        note(format_args!("{chip}: the RTL fails as it stands, so it was not mutated"));
        self.setup.report_failed(outcome).map(|()| false)
    }
}
