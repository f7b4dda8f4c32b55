//! What the commands that simulate have in common, from the sources to the saved result.

use std::path::Path;
use std::time::SystemTime;

use serde::Serialize;

use crate::options::settings::Settings;
use crate::regress::provenance::{self, FileRole, Provenance};
use crate::regress::record::ReplayCommand;
use crate::regress::{Described, Directed, Job, Limits, Outcome, cross_check};
use crate::report::files::Saved;
use crate::report::folder::{self, Analysis};
use crate::report::{note, print, progress, run};
use lcdcosim_core::chip::{CHIPS, Spec};
use lcdcosim_core::description;
use lcdcosim_core::error::{Error, Result};
use lcdcosim_sim::{Design, Rtl};
use lcdcosim_stimulus::{Legality, Scope};

fn is_all(name: &str) -> bool {
    name.eq_ignore_ascii_case("all")
}

/// The RTL that a user named. Its lists and maps are read late, so that a report holds any error.
pub(crate) trait Sources {
    fn is_bundled(&self) -> bool;
    /// The words that name it, whatever its top module and its simulator.
    fn design_options(&self) -> Vec<String>;
    fn map(&self) -> Option<&Path>;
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
    /// Whether a failure's waveform gets the design's inner signals.
    pub inner_signals: bool,
    /// The part of a sign-off that the command is, if it is one.
    pub signoff_part: Option<&'a str>,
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
        let mut spinner = None;
        let announce = || {
            note(format_args!("{}: building the RTL with {}", chip.name, rtl.backend.name()));
            spinner = Some(progress::spinner(chip.name, "building"));
        };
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
        drop(spinner);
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
        let (date, design) = (SystemTime::now(), self.build(chip, rtl)?);
        let usual = if self.sources.is_bundled() { Legality::All } else { Legality::Legal };
        let legality = self.stimulus.unwrap_or(usual);
        let scope = Scope::new(legality).with_power_pulses(!design.power_tied());
        let directed = Directed::gather(&design, self.seeds)?;
        let provenance = self.provenance(date, rtl, &design, legality, &directed)?;
        let (shrink, code_coverage) = (true, None);
        Ok(Job { design, scope, seed, directed, random_cases, shrink, code_coverage, provenance })
    }

    /// For a run that began to build `design` from `rtl` at `date`.
    pub fn provenance(
        &self,
        date: SystemTime,
        rtl: &Rtl,
        design: &Design,
        stimulus: Legality,
        directed: &[Directed],
    ) -> Result<Provenance> {
        let (chip, hookup, inputs) = (design.chip(), design.hookup(), design.inputs());
        let described_in = Some(self.target).filter(|target| description::is_path(target));
        let mut design_options = Vec::from_iter(described_in.map(String::from));
        design_options.extend(self.settings.words().chain(self.sources.design_options()));
        // A case file brings its own description, which no option names.
        if let Some(described) = Described::of(chip).filter(|_| self.target.is_empty()) {
            design_options.push(format!("(description {})", described.short_hash()));
        }
        let map = rtl.port_map.statements.iter();
        let release = concat!("lcdcosim ", env!("CARGO_PKG_VERSION"));
        let mut provenance = Provenance {
            date,
            command: provenance::command_line(),
            shard_command: None,
            part: self.signoff_part.map(String::from),
            folder: provenance::real_path(Path::new(".")),
            out: provenance::real_path(self.out),
            design_options,
            is_bundled: self.sources.is_bundled(),
            top: rtl.top.clone(),
            top_module: hookup.top.clone(),
            defines: rtl.defines.clone(),
            parameters: rtl.parameters.clone(),
            files: Vec::new(),
            map: map.map(|(_, line)| format!("{} = {}", line.left, line.right.text)).collect(),
            tools: [&[release.into()], design.tools()].concat(),
            simulator: design.backend(),
            stimulus,
            directed: directed.iter().map(|case| case.name.clone()).collect(),
            not_compared: hookup.not_compared.clone(),
            unchecked: hookup.unchecked.clone(),
            compares_volts: hookup.has_volts,
            ignored_delays: design.ignored_delays(),
            notes: design.remarks(),
        };
        let descriptions = described_in.map(|path| description::files_of(path.as_ref()));
        for (role, files) in [
            (FileRole::Source, &inputs.sources),
            (FileRole::Included, &inputs.included),
            (FileRole::Data, &inputs.data),
            (FileRole::List, &inputs.lists),
            (FileRole::Map, &Vec::from_iter(self.sources.map().map(Path::to_path_buf))),
            (FileRole::Description, &descriptions.transpose()?.unwrap_or_default()),
        ] {
            files.iter().for_each(|file| provenance.add_file(role, file));
        }
        Ok(provenance)
    }

    /// Writes the case and waveform of each failure of `job`.
    pub fn save(&self, job: &Job, mut outcome: Outcome) -> Result<Saved> {
        self.investigate(job, &mut outcome);
        Saved::write(outcome, self.out, &self.replay, None)
    }

    /// Stores and prints a run that failed before `analysis` could begin, as `verify` would.
    pub fn report_failed(&self, analysis: Analysis, job: &Job, outcome: Outcome) -> Result<()> {
        let saved = self.save(job, outcome)?;
        print(run::line(&saved, self.json, false));
        folder::store_failed(self.out, analysis, &self.replay, saved.outcome)
    }

    /// Stores the result of `job`, and prints it or its `text`.
    pub fn publish(
        &self,
        analysis: Analysis,
        job: &Job,
        result: &impl Serialize,
        text: String,
    ) -> Result<()> {
        let json = folder::store(self.out, analysis, result, job)?;
        print(if self.json { json } else { text });
        Ok(())
    }
}

pub fn note_remarks(chip: &Spec, remarks: &[String]) {
    remarks.iter().for_each(|remark| note(format_args!("{}: note: {remark}", chip.name)));
}
