//! `lcdcosim mutate`: a campaign of mutants for each chip.

mod campaign;
mod output;

use std::path::PathBuf;

use super::Exit;
use crate::options::run::{self, CommonArgs};
use crate::regress;
use crate::regress::provenance::FileRole;
use crate::regress::{Job, Verdict};
use crate::report::folder::Analysis;
use crate::report::{folder, note, print};
use crate::setup::Setup;
use crate::waivers::{self, Waivers};
use campaign::{Campaign, Class, MAX_MUTANTS, Score};
use lcdcosim_core::chip::Spec;
use lcdcosim_core::error::{Error, Result};
use lcdcosim_core::interrupt;
use lcdcosim_netlist::yosys::{Reader, Yosys};
use lcdcosim_stimulus::default_cases;

#[derive(clap::Args)]
pub struct Args {
    /// The number of mutants of each chip: half in control logic, half in the data path
    #[arg(long, value_name = "N", default_value_t = 500, value_parser = clap::value_parser!(u32).range(1..=i64::from(MAX_MUTANTS)))]
    mutants: u32,
    /// Draw them all from one class
    #[arg(long, value_name = "CLASS", ignore_case = true)]
    only: Option<Class>,
    /// The seed of the sample and of the random cases
    #[arg(long, value_name = "N", value_parser = run::seed, default_value_t = 0)]
    seed: u64,
    /// The number of random cases that a mutant must pass to survive [default: as for verify]
    #[arg(long, value_name = "N")]
    cases: Option<u64>,
    /// Mutants that change nothing, each with its reason [default: the bundled RTL's own]
    #[arg(long, value_name = "FILE")]
    waivers: Option<PathBuf>,
    /// Also give every killed mutant to the prover, and stop if it calls one equivalent
    #[arg(long)]
    audit_proofs: bool,
    /// What reads the sources [default: slang, unless it cannot or the waivers were made without it]
    #[arg(long, value_name = "READER", ignore_case = true)]
    reader: Option<Reader>,
    #[command(flatten)]
    common: CommonArgs,
}

/// The random cases that the RTL itself must pass before Yosys is troubled with it.
const CASES_BEFORE_MUTATION: u64 = 64;

impl Args {
    pub fn run(&self) -> Result<Exit> {
        let setup = &self.common.setup();
        let chips = setup.chips()?;
        if self.waivers.is_some() && chips.len() > 1 {
            return Err(Error::Invalid(
                "a waiver file is for one chip; name it, as in `mutate ks0678`".into(),
            ));
        }
        interrupt::catch_signals()?;
        let mut scores = Vec::new();
        let passed = folder::measure(setup.out, Analysis::Mutation, &chips, |chip| {
            let score = self.mutate(setup, chip)?;
            let passed = score.as_ref().is_some_and(|score| score.passed);
            scores.extend(score);
            Ok(passed)
        })?;
        if scores.len() > 1 && !setup.json {
            print(format_args!("\n{}", output::summary(&scores)));
        }
        Ok(Exit::of(passed))
    }

    /// The score, unless the RTL fails as it stands.
    fn mutate(&self, setup: &Setup, chip: &'static Spec) -> Result<Option<Score>> {
        let yosys = Yosys::with_reader(self.reader)?;
        let waivers = match &self.waivers {
            Some(path) => Waivers::read(path, &waivers::MUTANTS)?,
            None if setup.sources.is_bundled() && chip.is_bundled() => Waivers::bundled(chip)?,
            None => Waivers::default(),
        };
        let rtl = setup.rtl(chip)?;
        let cases = self.cases.unwrap_or(default_cases(chip, 1));
        let mut job = setup.job(chip, &rtl, self.seed, cases)?;
        job.provenance.tools.push(yosys.version().into());
        self.waivers.iter().for_each(|file| job.provenance.add_file(FileRole::Waivers, file));
        if !Self::passes_unmutated(setup, &job)? {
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
            mutants: self.mutants as usize,
            classes: self.only.as_ref().map_or(&Class::ALL, std::slice::from_ref),
            waivers: &waivers,
            audit_proofs: self.audit_proofs,
            workers: setup.limits.workers,
        };
        let score = campaign.run(&output::Stages::new(chip.name))?;
        setup.publish(Analysis::Mutation, &job, &score, output::text(&score))?;
        Ok(Some(score))
    }

    fn passes_unmutated(setup: &Setup, job: &Job) -> Result<bool> {
        let job = Job { random_cases: job.random_cases.min(CASES_BEFORE_MUTATION), ..job.clone() };
        let outcome = regress::run(&job, setup.limits, &mut |_| {})?;
        interrupt::check()?;
        if outcome.verdict() == Verdict::Passed {
            return Ok(true);
        }
        let chip = job.design.chip().name;
        note(format_args!("{chip}: the RTL fails as it stands, so it was not mutated"));
        setup.report_failed(Analysis::Mutation, &job, outcome).map(|()| false)
    }
}
