//! What is done for a failure that takes another build: its inner signals, and a run with delays.

use crate::regress::{Finding, Job, Outcome, cross_check, inner_signals};
use crate::report::{note, progress};
use crate::setup::Setup;
use lcdcosim_core::error::{Error, Result};
use lcdcosim_lockstep::Fault;
use lcdcosim_sim::{Backend, Design, Rtl};

/// A longer case would keep Icarus for minutes.
const LONGEST_IN_ICARUS: u64 = 20_000;

impl Setup<'_> {
    /// Adds to each failure of `job`. The verdict stands whatever goes wrong here.
    pub fn investigate(&self, job: &Job, outcome: &mut Outcome) {
        let mut findings: Vec<_> = outcome.findings_mut().collect();
        findings.retain(|finding| finding.failure.waveform.is_some());
        if findings.is_empty() {
            return;
        }
        if let Some(remark) = job.design.ignored_delays() {
            // A lowered design may have lost its delays.
            let as_written = |rtl: &mut Rtl| (rtl.backend, rtl.lowerer) = (Backend::Icarus, None);
            let icarus = self.rebuild(job, as_written).ok();
            for finding in &mut findings {
                let hint = self.hint_of_delays(job, icarus.as_ref(), finding, &remark);
                finding.failure.hints.extend(hint);
            }
        }
        if self.inner_signals {
            let traced = self.traced(job);
            for Finding { failure, .. } in findings {
                let added = traced.as_ref().map_err(ToString::to_string).and_then(|traced| {
                    inner_signals::add(traced, self.limits, failure).map_err(|why| why.to_string())
                });
                match added {
                    Ok(added) => *failure = added,
                    Err(why) => failure.inner_signals = Some(format!("no inner signals: {why}")),
                }
            }
        }
    }

    fn rebuild(&self, job: &Job, change: impl FnOnce(&mut Rtl)) -> Result<Design> {
        let mut rtl = self.rtl(job.design.chip())?;
        change(&mut rtl);
        Design::build(job.design.chip(), &rtl)
    }

    fn traced(&self, job: &Job) -> Result<Job> {
        let chip = job.design.chip().name;
        if job.design.backend() == Backend::Ghdl {
            return Err(Error::Invalid("they are not recorded under GHDL".into()));
        }
        note(format_args!("{chip}: recording the design's inner signals"));
        let _spinner = progress::spinner(chip, "building");
        let design = self.rebuild(job, |rtl| rtl.traced = true)?;
        if design.fingerprint() != job.design.fingerprint() {
            return Err(Error::Invalid("the sources changed during the run".into()));
        }
        Ok(Job { design, ..job.clone() })
    }

    /// `icarus` is the design under Icarus, if that can be built.
    fn hint_of_delays(
        &self,
        job: &Job,
        icarus: Option<&Design>,
        finding: &Finding,
        remark: &str,
    ) -> Option<String> {
        let Fault::Mismatch(_) = finding.failure.fault else { return None };
        let case = vec![cross_check::case_of(finding)];
        let tried = (icarus.filter(|_| finding.failure.steps <= LONGEST_IN_ICARUS))
            .and_then(|icarus| cross_check::first_failure(job, icarus, case, self.limits).ok());
        match tried {
            Some(Some(_)) => None,
            Some(None) => Some(format!(
                "{remark}, and this case passes under Icarus, which keeps them. If the design \
                 needs its delays, verify it with `--simulator icarus`."
            )),
            None => Some(format!(
                "{remark}. If the design needs them, verify it under Icarus: `--simulator icarus`."
            )),
        }
    }
}
