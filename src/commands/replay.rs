//! `lcdcosim replay`: one saved case.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::Exit;
use crate::options::rtl::{RtlArgs, SimulatorArg};
use crate::options::run::{OutIsGiven, RunOptions};
use crate::options::settings::Settings;
use crate::regress;
use crate::regress::record::Record;
use crate::regress::{Directed, Job, Limits, Outcome};
use crate::report::files::Saved;
use crate::report::folder::Journal;
use crate::report::{folder, print, run};
use crate::setup::Setup;
use lcdcosim_core::error::Result;
use lcdcosim_core::interrupt;
use lcdcosim_lockstep::FoldedCase;
use lcdcosim_stimulus::{Legality, Scope};

#[derive(clap::Args)]
pub struct Args {
    /// The case to run
    #[arg(value_name = "FILE.case")]
    case: PathBuf,
    #[command(flatten)]
    settings: Settings,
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
    pub fn run(mut self) -> Result<Exit> {
        self.rtl.simulate_with(&self.simulator);
        let mut setup = self.options.setup(&self.rtl, &self.settings, Some(1));
        // Other commands save their settings in the case, but this one leaves its case as it is.
        setup.replay.options.extend(self.settings.words());
        run(&setup, &self.case, self.out_is_given.0)
    }
}

/// Unless it `makes_reports`, a replay leaves those of the run that found its case as they are.
fn run(setup: &Setup, case: &Path, makes_reports: bool) -> Result<Exit> {
    interrupt::catch_signals()?;
    if !makes_reports {
        let saved = Saved::write(replay(setup, case)?, setup.out, &setup.replay, Some(case))?;
        print(run::line(&saved, setup.json, false));
        return folder::conclude(&[saved.outcome], interrupt::check()).map(Exit::of);
    }
    let mut record = Record::new(&[], None, setup.replay.clone());
    record.replayed = Some(case.display().to_string());
    let passed = Journal::keep(setup.out, setup.json, record, |journal| {
        let outcome = replay(setup, case)?;
        journal.name_chips(vec![outcome.plan.chip.clone()]);
        journal.add(outcome)?;
        interrupt::check()
    });
    passed.map(Exit::of)
}

fn replay(setup: &Setup, path: &Path) -> Result<Outcome> {
    let case = FoldedCase::read(path)?;
    let case = case.for_chip(setup.settings.apply(case.chip)?)?;
    let (rtl, date) = (setup.rtl(case.chip)?, SystemTime::now());
    let design = setup.build(case.chip, &rtl)?;
    let (scope, seed) = (Scope::new(Legality::All).with_cascade(case.cascade), case.register_seed);
    let directed = vec![Directed::new(path.display().to_string(), case, &design)?];
    let job = setup.cross_checked(Job {
        provenance: setup.provenance(date, &rtl, &design, scope.legality, &directed)?,
        scope,
        seed: seed.into(),
        directed,
        design,
        random_cases: 0,
        shrink: false,
        code_coverage: None,
    })?;
    let limits = Limits { show_output: true, ..setup.limits };
    let mut outcome = regress::run(&job, limits, &mut |_| {})?;
    setup.investigate(&job, &mut outcome);
    Ok(outcome)
}
