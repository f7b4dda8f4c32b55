//! Checks a translation against the VHDL that it came from, by running cases in GHDL's simulator too.

use std::time::Duration;

use super::{Directed, Finding, Job, Limits, Outcome, Shard, pool};
use lcdcosim_core::error::{Error, Result};
use lcdcosim_core::interrupt;
use lcdcosim_lockstep::failure::Failure;
use lcdcosim_lockstep::{Fault, Reading};
use lcdcosim_sim::Design;

/// How many random cases are checked, after the directed ones.
const RANDOM_CASES: u64 = 6;
/// The steps of each: some thirty lines of one chip.
const RANDOM_STEPS: u64 = 6_000;
/// GHDL is too slow for a timeout that is meant for Verilator.
const LEAST_TIMEOUT: Duration = Duration::from_secs(120);

/// Runs the first cases of `job` in GHDL, if its design is a translation.
///
/// A case that the translation alone fails comes to light in the run itself, by [`run`].
pub(crate) fn first_cases(job: &Job, limits: Limits) -> Result<()> {
    let Some(original) = job.design.original() else { return Ok(()) };
    let (generator, count) = (job.generator(), job.directed.len() + RANDOM_CASES as usize);
    let case = |index| match job.directed(index) {
        Some(directed) => Ok(directed.clone()),
        None => Ok(Directed {
            name: job.origin(index),
            text: job.test_case(&generator, index)?.case(RANDOM_STEPS).to_string(),
        }),
    };
    let cases = limits.shard.slice(job.cases()).take(count).map(case).collect::<Result<_>>()?;
    let Some(in_ghdl) = first_failure(job, original, cases, limits)? else { return Ok(()) };
    let translated = first_failure(job, &job.design, vec![case_of(&in_ghdl)], limits)?;
    compare(job, &in_ghdl, Some(&in_ghdl.failure), translated.as_ref().map(|found| &found.failure))
}

/// Runs `job`, calling `progress` after each case. A translation's failures are replayed in GHDL.
pub(crate) fn run(
    job: &Job,
    limits: Limits,
    progress: &mut dyn FnMut(&Outcome),
) -> Result<Outcome> {
    let outcome = pool::run(job, limits, progress)?;
    let Some(original) = job.design.original() else { return Ok(outcome) };
    outcome.findings().try_for_each(|finding| {
        let in_ghdl = first_failure(job, original, vec![case_of(finding)], limits)?;
        compare(job, finding, in_ghdl.as_ref().map(|found| &found.failure), Some(&finding.failure))
    })?;
    Ok(outcome)
}

pub(crate) fn case_of(Finding { origin, failure }: &Finding) -> Directed {
    Directed { name: origin.clone(), text: failure.case.clone() }
}

/// Runs `directed` on another `design` of the chip of `job`, as far as the first that fails.
pub(crate) fn first_failure(
    job: &Job,
    design: &Design,
    directed: Vec<Directed>,
    limits: Limits,
) -> Result<Option<Finding>> {
    let job = Job {
        design: design.clone(),
        directed,
        random_cases: 0,
        shrink: false,
        code_coverage: None,
        ..job.clone()
    };
    let limits = Limits {
        timeout: limits.timeout.max(LEAST_TIMEOUT),
        time: None,
        max_failures: 1,
        shard: Shard::WHOLE,
        show_output: false,
        ..limits
    };
    let outcome = pool::run(&job, limits, &mut |_| {})?;
    interrupt::check()?;
    Ok(outcome.findings().next().cloned())
}

/// An error unless the two simulators fail the case of `finding` alike.
fn compare(
    job: &Job,
    finding: &Finding,
    in_ghdl: Option<&Failure>,
    translated: Option<&Failure>,
) -> Result<()> {
    let unseen = job.design.original().map_or(&[][..], |original| &original.hookup().unseen);
    let is_unseen = |failure: &Failure| matches!(&failure.fault, Fault::Mismatch(mismatch) if unseen.contains(&mismatch.port));
    let agree = match (in_ghdl, translated) {
        (Some(in_ghdl), Some(translated)) => {
            are_alike(in_ghdl, translated) || is_unseen(translated)
        }
        (None, Some(translated)) => is_unseen(translated),
        (in_ghdl, None) => in_ghdl.is_none(),
    };
    if agree {
        return Ok(());
    }
    let result = |failure: Option<&Failure>| match failure {
        None => "passes".into(),
        Some(Failure { step, fault, .. }) => {
            let step = step.map_or(String::new(), |step| format!("step {step}: "));
            format!("{step}{}", fault.to_string().lines().next().unwrap_or_default())
        }
    };
    Err(Error::Tool(format!(
        "the VHDL and its translation into Verilog differ in {}, so there is no verdict\n  \
         the VHDL, in GHDL: {}\n  the translation:   {}\n\
         `--simulator ghdl` runs the VHDL itself, with no translation.",
        finding.origin,
        result(in_ghdl),
        result(translated)
    )))
}

fn are_alike(in_ghdl: &Failure, translated: &Failure) -> bool {
    match (&in_ghdl.fault, &translated.fault) {
        // The translation has random bits for a U or an X, and they may be right for a while.
        (Fault::Mismatch(own), _)
            if matches!(own.reading.as_deref(), Some(Reading::FourState { .. })) =>
        {
            in_ghdl.step <= translated.step
        }
        (Fault::Mismatch(own), Fault::Mismatch(other)) => {
            (in_ghdl.step, own.chip, &own.port, own.lane, own.actual)
                == (translated.step, other.chip, &other.port, other.lane, other.actual)
        }
        (Fault::Mismatch(_), _) | (_, Fault::Mismatch(_)) => false,
        _ => true,
    }
}
