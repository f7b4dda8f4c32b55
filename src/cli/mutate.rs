//! `lcdcosim mutate`.

use std::path::PathBuf;

use super::Verdict;
use super::rtl::{RtlArgs, chips};
use super::run_options::{self, RunOptions};
use crate::chip::Spec;
use crate::error::{Error, Result};
use crate::interrupt;
use crate::netlist::yosys::Yosys;
use crate::regress::mutation::{Campaign, Class, MAX_MUTANTS, Score, Waivers};
use crate::regress::{self, Directed, Job};
use crate::report::files::{self, Saved};
use crate::report::folder::{self, Analysis};
use crate::report::{self, mutation, run};
use crate::stimulus::{Legality, default_cases};

/// The random cases that the RTL itself must pass before Yosys is troubled with it.
const CASES_BEFORE_MUTATION: u64 = 64;

#[derive(clap::Args)]
pub struct Args {
    /// A chip, or `all`
    #[arg(default_value = "all")]
    chip: String,
    /// The number of mutants of each chip: half in control logic, half in the data path
    #[arg(long, value_name = "N", default_value_t = 500, value_parser = clap::value_parser!(u32).range(1..=i64::from(MAX_MUTANTS)))]
    mutants: u32,
    /// Draw them all from one class
    #[arg(long, value_name = "CLASS", ignore_case = true)]
    only: Option<Class>,
    /// The seed of the sample and of the random cases
    #[arg(long, value_name = "N", value_parser = run_options::seed, default_value_t = 0)]
    seed: u64,
    /// The number of random cases that a mutant must pass to survive [default: as for verify]
    #[arg(long, value_name = "N")]
    cases: Option<u64>,
    /// [default: all for the bundled RTL, legal for yours]
    #[arg(long, ignore_case = true)]
    stimulus: Option<Legality>,
    /// A folder whose CHIP/*.case files are run first, beside the bundled ones [default: seeds]
    #[arg(long, value_name = "DIR")]
    seeds: Option<PathBuf>,
    /// Mutants that change nothing, each with its reason [default: the bundled RTL's own]
    #[arg(long, value_name = "FILE")]
    waivers: Option<PathBuf>,
    /// Also give every killed mutant to the prover, and stop if it calls one equivalent
    #[arg(long)]
    audit_proofs: bool,
    /// The number of mutants to work on at once [default: one a core]
    #[arg(long, short, value_name = "N", value_parser = run_options::jobs())]
    jobs: Option<u16>,
    #[command(flatten)]
    options: RunOptions,
    #[command(flatten)]
    rtl: RtlArgs,
}

impl Args {
    pub(super) fn run(self) -> Result<Verdict> {
        let chips = chips(&self.chip)?;
        if self.waivers.is_some() && chips.len() > 1 {
            return Err(Error::Invalid(
                "a waiver file is for one chip; name it, as in `mutate ks0678`".into(),
            ));
        }
        interrupt::catch_signals()?;
        let mut scores = Vec::new();
        let passed = folder::measure(&self.options.out, Analysis::Mutation, &chips, |chip| {
            let score = self.mutate(chip, chips.len() > 1)?;
            let passed = score.as_ref().is_some_and(|score| score.passed);
            scores.extend(score);
            Ok(passed)
        })?;
        if scores.len() > 1 && !self.options.json {
            report::print(format_args!("\n{}", mutation::summary(&scores)));
        }
        Ok(Verdict::of(passed))
    }

    /// The score, unless the RTL fails as it stands.
    fn mutate(&self, chip: &'static Spec, is_one_of_several: bool) -> Result<Option<Score>> {
        let yosys = Yosys::find()?;
        let waivers = match &self.waivers {
            Some(path) => Waivers::read(path)?,
            None if self.rtl.is_bundled() => Waivers::bundled(chip)?,
            None => Waivers::default(),
        };
        let design = self.rtl.build(chip, is_one_of_several)?;
        let job = Job {
            scope: self.rtl.scope(&design, self.stimulus),
            directed: Directed::gather(&design, self.seeds.as_deref())?,
            design,
            seed: self.seed,
            random_cases: self.cases.unwrap_or(default_cases(chip, 1)),
            shrink: true,
            code_coverage: None,
        };
        if !self.passes_unmutated(&job)? {
            return Ok(None);
        }
        let campaign = Campaign {
            yosys: &yosys,
            rtl: &self.rtl.resolve(chip, is_one_of_several)?,
            job: &job,
            mutants: self.mutants as usize,
            classes: self.only.as_ref().map_or(&Class::ALL, std::slice::from_ref),
            waivers: &waivers,
            audit_proofs: self.audit_proofs,
            workers: self.options.limits(self.jobs).workers,
        };
        let score = campaign.run(&mutation::Stages::new(chip.name))?;
        let json = serde_json::json!(score).to_string();
        let path = Analysis::Mutation.result_file(&self.options.out, chip.name);
        files::write(&path, json.as_bytes())?;
        report::print(if self.options.json { json } else { mutation::text(&score) });
        Ok(Some(score))
    }

    /// A failure is reported as `verify` would.
    fn passes_unmutated(&self, job: &Job) -> Result<bool> {
        let job = Job { random_cases: job.random_cases.min(CASES_BEFORE_MUTATION), ..job.clone() };
        let outcome = regress::run(&job, self.options.limits(self.jobs), &mut |_| {})?;
        interrupt::check()?;
        if outcome.verdict() == regress::Verdict::Passed {
            return Ok(true);
        }
        let command = self.rtl.replay_command(self.options.replay_words());
        let saved = Saved::write(outcome, &self.options.out, &command, None)?;
        let chip = job.design.chip().name;
        report::note(format_args!("{chip}: the RTL fails as it stands, so it was not mutated"));
        report::print(run::line(&saved, self.options.json, false));
        Ok(false)
    }
}
