//! `lcdcosim replay`.

use std::path::PathBuf;

use super::Verdict;
use super::rtl::{RtlArgs, SimulatorArg};
use super::run_options::{OutIsGiven, RunOptions};
use crate::error::Result;
use crate::interrupt;
use crate::lockstep::FoldedCase;
use crate::regress::record::Record;
use crate::regress::{self, Directed, Job, Limits, Outcome};
use crate::report::files::Saved;
use crate::report::folder::{self, Journal};
use crate::report::{self, run};
use crate::stimulus::{Legality, Scope};

#[derive(clap::Args)]
pub struct Args {
    /// The case to run
    #[arg(value_name = "FILE.case")]
    case: PathBuf,
    #[command(flatten)]
    out_is_given: OutIsGiven,
    #[command(flatten)]
    simulator: SimulatorArg,
    #[command(flatten)]
    options: RunOptions,
    #[command(flatten)]
    rtl: RtlArgs,
}

impl Args {
    pub(super) fn run(mut self) -> Result<Verdict> {
        self.rtl.simulate_with(&self.simulator);
        interrupt::catch_signals()?;
        let RunOptions { out, json, .. } = &self.options;
        let command = self.rtl.replay_command(self.options.replay_words());
        // Unasked, a replay leaves the reports of the run that found its case as they are.
        if !self.out_is_given.0 {
            let saved = Saved::write(self.replay()?, out, &command, Some(&self.case))?;
            report::print(run::line(&saved, *json, false));
            return folder::conclude(&[saved.outcome], interrupt::check()).map(Verdict::of);
        }
        let mut record = Record::new(&[], None, command);
        record.replayed = Some(self.case.display().to_string());
        let passed = Journal::keep(out, *json, record, |journal| {
            let outcome = self.replay()?;
            journal.name_chips(vec![outcome.plan.chip.clone()]);
            journal.add(outcome)?;
            interrupt::check()
        });
        passed.map(Verdict::of)
    }

    fn replay(&self) -> Result<Outcome> {
        let case = FoldedCase::read(&self.case)?;
        let design = self.rtl.build(case.chip, false)?;
        let directed = vec![Directed::new(self.case.display().to_string(), case.clone(), &design)?];
        let scope = Scope::new(Legality::All).with_cascade(case.cascade);
        let job = Job {
            design,
            scope,
            seed: case.register_seed.into(),
            directed,
            random_cases: 0,
            shrink: false,
            code_coverage: None,
        };
        let limits = Limits { show_output: true, ..self.options.limits(Some(1)) };
        regress::run(&job, limits, &mut |_| {})
    }
}
