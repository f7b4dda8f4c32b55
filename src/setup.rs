//! What the commands that simulate have in common, from the sources to the saved result.

use std::path::Path;

use serde::Serialize;

use crate::options::settings::Settings;
use crate::regress::record::ReplayCommand;
use crate::regress::{Directed, Job, Limits, Outcome, cross_check};
use crate::report::files::Saved;
use crate::report::folder::Analysis;
use crate::report::{note, print, run};
use lcdcosim_core::chip::{CHIPS, Spec};
use lcdcosim_core::disk;
use lcdcosim_core::error::{Error, Result};
use lcdcosim_sim::{Design, Rtl};
use lcdcosim_stimulus::{Legality, Scope};

fn is_all(name: &str) -> bool {
    name.eq_ignore_ascii_case("all")
}

/// The RTL that a user named. Its lists and maps are read late, so that a report holds any error.
pub(crate) trait Sources {
    fn is_bundled(&self) -> bool;
    fn read(&self, chip: &Spec) -> Result<Rtl>;
}

pub(crate) struct Setup<'a> {
    /// A chip, the path of its description, or `all`. It is empty if a case file says which.
    pub target: &'a str,
    pub settings: &'a Settings,
    pub sources: &'a dyn Sources,
    pub stimulus: Option<Legality>,
    /// The folder of the user's directed cases.
    pub seeds: Option<&'a Path>,
    pub limits: Limits,
    pub out: &'a Path,
    /// Whether to print JSON in place of text.
    pub json: bool,
    pub replay: ReplayCommand,
}

impl Setup<'_> {
    /// The chips that the target names.
    pub fn chips(&self) -> Result<Vec<&'static Spec>> {
        match is_all(self.target) {
            false => Ok(vec![self.settings.find_chip(self.target)?]),
            true if self.settings.is_empty() => Ok(CHIPS.to_vec()),
            true => {
                Err(Error::Invalid("--set is for one chip; name it, as in `verify ks0678`".into()))
            }
        }
    }

    pub fn rtl(&self, chip: &Spec) -> Result<Rtl> {
        let mut rtl = self.sources.read(chip)?;
        if is_all(self.target) && *rtl.top.get_or_insert(chip.name.into()) != chip.name {
            return Err(Error::Invalid(
                "one top module cannot be every chip; name the chip, as in `verify ks0678`".into(),
            ));
        }
        Ok(rtl)
    }

    pub fn build(&self, chip: &'static Spec, rtl: &Rtl) -> Result<Design> {
        let announce =
            || note(format_args!("{}: building the RTL with {}", chip.name, rtl.backend.name()));
        let advice =
            "For RTL of one chip, name the chip: `verify ks0678`, or CHIP=ks0678 with make.";
        let design =
            Design::build_announcing(chip, rtl, announce).map_err(|error| match error {
                Error::Tool(why)
                    if is_all(self.target) && why.contains("was not found in design") =>
                {
                    Error::Tool(format!("{why}\n{advice}"))
                }
                other => other,
            })?;
        note_remarks(chip, &design.remarks());
        Ok(design)
    }

    /// As [`plan`](Self::plan), and checks a translation on the first cases.
    pub fn job(&self, chip: &'static Spec, rtl: &Rtl, seed: u64, random_cases: u64) -> Result<Job> {
        self.cross_checked(self.plan(chip, rtl, seed, random_cases)?)
    }

    /// `job`, unless its design is a translation that GHDL's simulator disagrees with.
    pub fn cross_checked(&self, job: Job) -> Result<Job> {
        if job.design.original().is_some() {
            note(format_args!("{}: checking the translation in GHDL", job.design.chip().name));
        }
        cross_check::first_cases(&job, self.limits).map(|()| job)
    }

    /// Builds `rtl`, and plans its directed cases and `random_cases` more.
    pub fn plan(
        &self,
        chip: &'static Spec,
        rtl: &Rtl,
        seed: u64,
        random_cases: u64,
    ) -> Result<Job> {
        let design = self.build(chip, rtl)?;
        let usual = if self.sources.is_bundled() { Legality::All } else { Legality::Legal };
        let legality = self.stimulus.unwrap_or(usual);
        let scope = Scope::new(legality).with_power_pulses(!design.power_tied());
        let directed = Directed::gather(&design, self.seeds)?;
        Ok(Job { design, scope, seed, directed, random_cases, shrink: true, code_coverage: None })
    }

    /// Writes the case and waveform of each failure.
    pub fn save(&self, outcome: Outcome) -> Result<Saved> {
        Saved::write(outcome, self.out, &self.replay, None)
    }

    /// Saves and prints a run that failed before anything could be measured, as `verify` would.
    pub fn report_failed(&self, outcome: Outcome) -> Result<()> {
        print(run::line(&self.save(outcome)?, self.json, false));
        Ok(())
    }

    /// Stores a chip's result, and prints it or its `text`.
    pub fn publish(
        &self,
        analysis: Analysis,
        chip: &Spec,
        result: &impl Serialize,
        text: String,
    ) -> Result<()> {
        let json = serde_json::json!(result).to_string();
        disk::replace(&analysis.result_file(self.out, chip.name), json.as_bytes())?;
        print(if self.json { json } else { text });
        Ok(())
    }
}

pub fn note_remarks(chip: &Spec, remarks: &[String]) {
    remarks.iter().for_each(|remark| note(format_args!("{}: note: {remark}", chip.name)));
}
