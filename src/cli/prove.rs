//! `lcdcosim prove`.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use super::Verdict;
use super::rtl::{RtlArgs, chips};
use super::run_options::{self, RunOptions};
use crate::chip::Spec;
use crate::error::Result;
use crate::interrupt;
use crate::netlist::yosys::Yosys;
use crate::regress::proof::{Proof, ProofVerdict};
use crate::regress::{Directed, Job};
use crate::report::files::{self, Saved};
use crate::report::folder::{self, Analysis};
use crate::report::print;
use crate::report::proof::{self, ProofSummary};
use crate::stimulus::Legality;

#[derive(clap::Args)]
pub struct Args {
    /// A chip, or `all`
    #[arg(default_value = "all")]
    chip: String,
    /// Give up on a chip after this long, as `undecided`
    #[arg(long, value_name = "TIME", value_parser = run_options::duration, default_value = "5m")]
    time: Duration,
    /// What is assumed of the pins [default: all for the bundled RTL, legal for yours]
    #[arg(long, ignore_case = true)]
    stimulus: Option<Legality>,
    /// The number of random cases that are simulated first, after the directed ones
    #[arg(long, value_name = "N", default_value_t = 32)]
    cases: u64,
    /// The seed of those cases
    #[arg(long, value_name = "N", value_parser = run_options::seed, default_value_t = 0)]
    seed: u64,
    /// A folder whose CHIP/*.case files are run first, beside the bundled ones [default: seeds]
    #[arg(long, value_name = "DIR")]
    seeds: Option<PathBuf>,
    /// The number of worker processes for the cases [default: one a core]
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
        interrupt::catch_signals()?;
        let mut worst = ProofVerdict::Proved;
        folder::measure(&self.options.out, Analysis::Proof, &chips, |chip| {
            worst = worst.max(self.prove(chip, chips.len() > 1)?);
            Ok(worst == ProofVerdict::Proved)
        })?;
        Ok(match worst {
            ProofVerdict::Proved => Verdict::Passed,
            ProofVerdict::Undecided => Verdict::Undecided,
            ProofVerdict::Failed => Verdict::Failed,
        })
    }

    fn prove(&self, chip: &'static Spec, is_one_of_several: bool) -> Result<ProofVerdict> {
        let (yosys, out) = (Yosys::find()?, &self.options.out);
        let design = self.rtl.build(chip, is_one_of_several)?;
        let job = Job {
            scope: self.rtl.scope(&design, self.stimulus),
            directed: Directed::gather(&design, self.seeds.as_deref())?,
            design,
            seed: self.seed,
            random_cases: self.cases,
            shrink: true,
            code_coverage: None,
        };
        let (started, spinner) = (Instant::now(), proof::spinner(chip.name));
        let (conclusion, outcome) = Proof {
            yosys: &yosys,
            rtl: &self.rtl.resolve(chip, is_one_of_several)?,
            job: &job,
            limits: self.options.limits(self.jobs),
            time: self.time,
            on_stage: &|stage| spinner.set_message(stage.to_owned()),
        }
        .run()?;
        drop(spinner);
        let saved = Saved::write(
            outcome,
            out,
            &self.rtl.replay_command(self.options.replay_words()),
            None,
        )?;
        let summary = ProofSummary::new(conclusion, &saved, started.elapsed());
        let json = serde_json::json!(summary).to_string();
        files::write(&Analysis::Proof.result_file(out, chip.name), json.as_bytes())?;
        print(if self.options.json { json } else { summary.text(&saved) });
        Ok(summary.conclusion.verdict)
    }
}
