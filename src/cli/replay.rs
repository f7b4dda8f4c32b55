use std::path::PathBuf;

use super::Verdict;
use super::rtl::RtlArgs;
use super::run_options::RunOptions;
use super::verify::conclude;
use crate::error::Result;
use crate::interrupt;
use crate::lockstep::Case;
use crate::regress::{self, Directed, Job, Limits};
use crate::report::files::Saved;
use crate::report::{self, run};
use crate::stimulus::{Legality, Scope};

#[derive(clap::Args)]
pub struct Args {
    /// The case to run
    #[arg(value_name = "FILE.case")]
    case: PathBuf,
    #[command(flatten)]
    options: RunOptions,
    #[command(flatten)]
    rtl: RtlArgs,
}

impl Args {
    pub(super) fn run(self) -> Result<Verdict> {
        let case = Case::read(&self.case)?;
        interrupt::catch_signals()?;
        let design = self.rtl.build(case.chip, false)?;
        let directed = vec![Directed::new(self.case.display().to_string(), &case, &design)?];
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
        let outcome = regress::run(
            &job,
            Limits { show_output: true, ..self.options.limits(Some(1)) },
            &mut |_| {},
        )?;

        let command = self.rtl.replay_command(self.options.replay_words());
        let saved = Saved::write(outcome, &self.options.out, &command, Some(&self.case))?;
        report::print(if self.options.json {
            run::json(&saved).to_string()
        } else {
            run::text(&saved, false)
        });
        conclude(&[saved], interrupt::check())
    }
}
