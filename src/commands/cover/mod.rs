//! `lcdcosim cover`: line and toggle coverage, and the design's cover properties.

pub mod gaps;
mod lcov;
pub mod measure;
pub mod output;

use std::path::PathBuf;
use std::time::{Duration, Instant};

use super::Exit;
use crate::options::run::{self, CommonArgs};
use crate::regress::provenance::FileRole;
use crate::regress::{Job, Outcome, Verdict};
use crate::report::folder::Analysis;
use crate::report::progress::RunBar;
use crate::report::{folder, note};
use crate::setup::Setup;
use crate::waivers::{self, Waivers};
use lcdcosim_core::chip::Spec;
use lcdcosim_core::error::{Error, Result};
use lcdcosim_core::{disk, interrupt};
use measure::{Hits, PointKind};
use output::{CodeCoverage, Reach};

/// Where no bar can be drawn, a line tells the progress this often.
const PROGRESS_INTERVAL: Duration = Duration::from_secs(10);
/// The most items of each kind that a result lists as not reached.
const MOST_GAPS: usize = 1000;

#[derive(clap::Args)]
pub struct Args {
    /// The seed of the random cases
    #[arg(long, value_name = "N", value_parser = run::seed, default_value_t = 0)]
    seed: u64,
    /// The number of random cases, after the directed ones
    #[arg(long, value_name = "N", default_value_t = 24)]
    cases: u64,
    /// Fail if line coverage is under this many percent
    #[arg(long, value_name = "PERCENT", value_parser = run::percent, default_value_t = 0.0)]
    min_lines: f64,
    /// Fail if under this many percent of the design's cover properties are hit
    #[arg(long, value_name = "PERCENT", value_parser = run::percent, default_value_t = 0.0)]
    min_properties: f64,
    /// Points that need not be reached, each with its reason
    #[arg(long, value_name = "FILE")]
    waivers: Option<PathBuf>,
    #[command(flatten)]
    common: CommonArgs,
}

impl Args {
    pub fn run(&self) -> Result<Exit> {
        let setup = &self.common.setup();
        let chips = setup.chips()?;
        if self.waivers.is_some() && chips.len() > 1 {
            return Err(Error::Invalid(
                "a waiver file is for one chip; name it, as in `cover ks0678`".into(),
            ));
        }
        interrupt::catch_signals()?;
        folder::measure(setup.out, Analysis::CodeCoverage, &chips, |chip| self.cover(setup, chip))
            .map(Exit::of)
    }

    fn cover(&self, setup: &Setup, chip: &'static Spec) -> Result<bool> {
        let mut rtl = setup.rtl(chip)?;
        if rtl.has_vhdl() {
            return Err(Error::Invalid(
                "`cover` takes no VHDL, since its translation has gates in place of lines and \
                 branches. `testbench` writes a VHDL bench, for a simulator that measures coverage."
                    .into(),
            ));
        }
        let waivers = self.waivers.as_ref().map(|path| Waivers::read(path, &waivers::POINTS));
        let waivers = waivers.transpose()?.unwrap_or_default();
        rtl.code_coverage = true;
        let mut job = Job { shrink: false, ..setup.job(chip, &rtl, self.seed, self.cases)? };
        self.waivers.iter().for_each(|file| job.provenance.add_file(FileRole::Waivers, file));
        let (outcome, counts) = Self::count(setup, &job)?;
        interrupt::check()?;
        if outcome.verdict() != Verdict::Passed {
            return setup.report_failed(Analysis::CodeCoverage, &job, outcome).map(|()| false);
        }

        let path = setup.out.join(format!("{}.lcov", chip.name));
        disk::replace(&path, lcov::text(&counts).as_bytes())?;
        let items = gaps::items(&counts, &job.design.tied_off().collect(), &waivers);
        let of_kind = |kind| items.iter().filter(move |item| item.kind == kind);
        let gaps = |kind| of_kind(kind).filter(|item| item.missed > 0).take(MOST_GAPS).cloned();
        let mut summary = CodeCoverage {
            format: 1,
            chip: chip.name.into(),
            passed: false,
            seed: self.seed,
            cases: outcome.directed_cases() + outcome.random_cases(),
            description: outcome.plan.description,
            design: outcome.plan.design,
            unchecked: outcome.plan.unchecked,
            min_lines: self.min_lines,
            min_properties: self.min_properties,
            lines: Reach::new(&counts, &items, PointKind::Line),
            toggles: Reach::new(&counts, &items, PointKind::Toggle),
            properties: of_kind(PointKind::Property).cloned().collect(),
            gaps: gaps(PointKind::Line).chain(gaps(PointKind::Toggle)).collect(),
            stale_waivers: gaps::stale_waivers(&items, &waivers),
            lcov: path.display().to_string(),
        };
        summary.passed = summary.lines.percent() >= self.min_lines
            && summary.percent_of_properties() >= self.min_properties;
        setup.publish(Analysis::CodeCoverage, &job, &summary, summary.to_string())?;
        Ok(summary.passed)
    }

    fn count(setup: &Setup, job: &Job) -> Result<(Outcome, Hits)> {
        let (chip, cases) = (job.design.chip().name, job.cases());
        note(format_args!("{chip}: counting what {cases} cases reach"));
        let (bar, mut last_note) = (RunBar::new(chip, cases, None).start(), Instant::now());
        measure::measure(job.clone(), setup.limits, &mut |outcome| {
            bar.update(outcome);
            if bar.is_hidden() && last_note.elapsed() >= PROGRESS_INTERVAL {
                let done = outcome.directed_cases() + outcome.random_cases();
                note(format_args!("{chip}: {done} of {cases} cases are done"));
                last_note = Instant::now();
            }
        })
    }
}
