//! `lcdcosim signoff`: every check of a design, and one verdict.

mod config;
pub mod output;
pub mod parts;

use std::path::{Path, PathBuf};
use std::time::{Instant, SystemTime};

use super::Exit;
use crate::options::rtl::RtlArgs;
use crate::options::run;
use crate::options::settings::Settings;
use crate::regress::Described;
use crate::regress::provenance::{FileRole, shell_words};
use crate::report::folder::{self, Analysis};
use crate::report::{note, print, print_to_stderr};
use crate::setup::Sources;
use config::{Config, FILE_NAME};
use lcdcosim_core::chip::{Spec, find_chip};
use lcdcosim_core::error::{Error, Result};
use lcdcosim_core::interrupt;
use lcdcosim_core::panel::check_row;
use lcdcosim_sim::Rtl;
use lcdcosim_stimulus::Legality;
use output::{PartResult, PartVerdict, Signoff};
use parts::{Part, Subcommand};

/// The shortest row in which one chip both takes a carry and gives one.
const USUAL_ROW: usize = 3;
const MOST_FAILURES: u32 = 10;

#[derive(clap::Args)]
#[command(after_help = "An option wins over the same setting in lcdcosim.toml.")]
pub struct Args {
    /// A chip, the path of its description, or `all` [default: the one in lcdcosim.toml]
    chip: Option<String>,
    #[command(flatten)]
    settings: Settings,
    /// The file of settings [default: the nearest lcdcosim.toml, up to the repository's root]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Leave a part out, which the verdict then says; may be repeated
    #[arg(long, value_name = "PART", value_delimiter = ',', ignore_case = true)]
    skip: Vec<Part>,
    /// The seed of every part [default: a new one for each run in lockstep, and 0 for the rest]
    #[arg(long, value_name = "N", value_parser = run::seed)]
    seed: Option<u64>,
    /// Whether random cases may break the datasheet's rules [default: all for the bundled RTL, legal for yours]
    #[arg(long, ignore_case = true)]
    stimulus: Option<Legality>,
    /// A folder whose CHIP/*.case files are run first, beside the bundled ones [default: seeds]
    #[arg(long, value_name = "DIR")]
    seeds: Option<PathBuf>,
    /// Fail if functional coverage is under this many percent [default: 100]
    #[arg(long, value_name = "PERCENT", value_parser = run::percent)]
    min_coverage: Option<f64>,
    /// Fail if line coverage is under this many percent [default: 100 for the five chips' bundled RTL, or else 0]
    #[arg(long, value_name = "PERCENT", value_parser = run::percent)]
    min_lines: Option<f64>,
    /// Fail if under this many percent of the design's cover properties are hit [default: 0]
    #[arg(long, value_name = "PERCENT", value_parser = run::percent)]
    min_properties: Option<f64>,
    /// The number of chips in the row [default: 3]
    #[arg(long, value_name = "N")]
    row: Option<usize>,
    /// The number of mutants [default: 500]
    #[arg(long, value_name = "N")]
    mutants: Option<u32>,
    /// Mutants that change nothing, each with its reason
    #[arg(long, value_name = "FILE")]
    waivers: Option<PathBuf>,
    /// Points of code coverage that need not be reached, each with its reason
    #[arg(long, value_name = "FILE")]
    cover_waivers: Option<PathBuf>,
    /// Give the proof up after this long [default: 5m]
    #[arg(long, value_name = "TIME")]
    proof_time: Option<String>,
    /// The number of worker processes [default: one a core]
    #[arg(long, short, value_name = "N")]
    jobs: Option<u16>,
    /// The folder for cases, waveforms and reports [default: out]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Print one JSON object a chip, and nothing else, on standard output
    #[arg(long)]
    json: bool,
    /// More options for the main run of `verify`, such as --soak
    #[arg(last = true, value_name = "VERIFY OPTIONS")]
    verify_options: Vec<String>,
    #[command(flatten)]
    rtl: RtlArgs,
}

fn option(flag: &str, value: Option<impl ToString>) -> Vec<String> {
    value.map_or(vec![], |value| match value.to_string() {
        value if value.starts_with('-') => vec![format!("{flag}={value}")],
        value => vec![flag.into(), value],
    })
}

fn path_option(flag: &str, path: &Option<PathBuf>) -> Vec<String> {
    option(flag, path.as_deref().map(Path::display))
}

impl Args {
    pub fn run(mut self) -> Result<Exit> {
        self.config = self.config.take().or_else(Config::find);
        if let Some(path) = self.config.clone() {
            note(format_args!("settings from {}", path.display()));
            self.fall_back_on(Config::read(&path)?);
        }
        // With no chip, a CI job that lost its settings would sign the bundled RTL off.
        let target = self.chip.clone().ok_or_else(|| {
            Error::Invalid(format!(
                "name the chip, as in `signoff ks0678 --rtl driver.sv`, or give `chip` in {FILE_NAME}"
            ))
        })?;
        let Subcommand::Verify(mut main) = self.subcommand(Part::Verify, &target, None)? else {
            unreachable!("the part `verify` is that subcommand")
        };
        let is_row = main.is_row();
        let setup = main.setup();
        let chips = setup.chips()?;
        if chips.len() > 1 && (self.waivers.is_some() || self.cover_waivers.is_some()) {
            return Err(Error::Invalid("a waiver file is for one chip; name it".into()));
        }
        if Part::ALL.iter().all(|part| self.skip.contains(part)) {
            return Err(Error::Invalid(
                "every part is skipped, so there is nothing to sign off".into(),
            ));
        }
        // A slip in the options must not come to light after the long parts have run.
        Part::ALL
            .into_iter()
            .try_for_each(|part| self.subcommand(part, &target, None).map(drop))?;
        interrupt::catch_signals()?;
        let mut exits = Vec::new();
        folder::measure(setup.out, Analysis::Signoff, &chips, |chip| {
            let rtl = setup.rtl(chip)?;
            let mut job = setup.plan(chip, &rtl, 0, 0)?;
            self.config.iter().for_each(|file| job.provenance.add_file(FileRole::Config, file));
            let target = if chips.len() > 1 { chip.name } else { &target };
            let parts = Part::ALL.into_iter().map(|part| {
                self.run_part(part, target, &rtl, self.why_not(part, chip, &rtl, is_row))
            });
            let parts = parts.collect::<Result<Vec<_>>>()?;
            let started = std::mem::replace(&mut job.provenance.date, SystemTime::now());
            job.provenance.part = None;
            let signoff = Signoff {
                format: 1,
                chip: chip.name.into(),
                description: Described::of(chip),
                design: job.design.fingerprint().into(),
                is_bundled: self.rtl.is_bundled(),
                passed: Exit::of_parts(&parts) == Exit::Passed,
                seconds: started.elapsed().unwrap_or_default().as_secs_f64(),
                parts,
                basis: folder::basis_of_parts(setup.out, chip.name, started)?,
                unchecked: job.design.hookup().unchecked.clone(),
            };
            let json = folder::store(setup.out, Analysis::Signoff, &signoff, &job)?;
            print(if self.json { json } else { format!("\n{signoff}") });
            exits.push(signoff.exit());
            Ok(signoff.passed)
        })?;
        let worst = [Exit::Failed, Exit::Undecided].into_iter().find(|exit| exits.contains(exit));
        folder::announce(setup.out, worst.is_none());
        Ok(worst.unwrap_or(Exit::Passed))
    }

    /// Takes from `config` whatever no option has given.
    fn fall_back_on(&mut self, config: Config) {
        let Config { rtl, file_lists, top, defines, include, parameters, map, tolerance, .. } =
            config;
        self.rtl.fall_back_on(RtlArgs {
            rtl,
            file_list: file_lists,
            top,
            define: defines,
            include,
            parameter: parameters,
            map,
            references: config.references.into_iter().collect(),
            tolerance,
            ..RtlArgs::default()
        });
        self.settings.fall_back_on(config.set);
        self.chip = self.chip.take().or(config.chip);
        if self.skip.is_empty() {
            self.skip = config.skip;
        }
        self.seed = self.seed.or(config.seed);
        self.stimulus = self.stimulus.or(config.stimulus);
        self.seeds = self.seeds.take().or(config.seeds);
        self.min_coverage = self.min_coverage.or(config.thresholds.coverage);
        self.min_lines = self.min_lines.or(config.thresholds.lines);
        self.min_properties = self.min_properties.or(config.thresholds.properties);
        self.row = self.row.or(config.row);
        self.mutants = self.mutants.or(config.mutants);
        self.waivers = self.waivers.take().or(config.waivers.mutate);
        self.cover_waivers = self.cover_waivers.take().or(config.waivers.cover);
        self.proof_time = self.proof_time.take().or(config.proof_time);
        self.out = self.out.take().or(config.out);
    }

    /// The words that run `part` alone. `rtl` is the design, once it is known.
    fn words(&self, part: Part, target: &str, rtl: Option<&Rtl>) -> Vec<String> {
        let mut design = self.rtl.clone();
        // Under `all`, a user's top module is the one that is named as the chip.
        if !design.is_bundled() {
            design.top = design.top.or_else(|| rtl?.top.clone());
        }
        let is_vhdl = rtl.is_some_and(Rtl::is_all_vhdl);
        // The reference RTL has lines for what other descriptions say, which this one cannot reach.
        let is_hand_written = self.rtl.is_bundled()
            && self.settings.is_empty()
            && find_chip(target).is_ok_and(Spec::is_bundled);
        let own = match part {
            Part::Verify => vec![
                option("--min-coverage", self.min_coverage.or(Some(100.0))),
                option("--max-failures", Some(MOST_FAILURES)),
                self.verify_options.clone(),
            ],
            Part::FourState => {
                vec![option("--simulator", Some(if is_vhdl { "ghdl" } else { "icarus" }))]
            }
            Part::Row => vec![option("--cascade", self.row.or(Some(USUAL_ROW)))],
            Part::Cover => vec![
                option("--min-lines", self.min_lines.or(is_hand_written.then_some(100.0))),
                option("--min-properties", self.min_properties),
                path_option("--waivers", &self.cover_waivers),
            ],
            Part::Mutate => {
                vec![option("--mutants", self.mutants), path_option("--waivers", &self.waivers)]
            }
            Part::Prove => vec![option("--time", self.proof_time.as_ref())],
        };
        let common = [
            vec![part.subcommand().into(), target.into()],
            self.settings.words().collect(),
            design.words(),
            option("--seed", self.seed),
            option("--stimulus", self.stimulus),
            path_option("--seeds", &self.seeds),
            option("--jobs", self.jobs),
            path_option("--out", &self.out.clone().filter(|out| out != Path::new("out"))),
        ];
        [common.concat(), own.concat()].concat()
    }

    fn subcommand(&self, part: Part, target: &str, rtl: Option<&Rtl>) -> Result<Subcommand> {
        Subcommand::of(part, &self.words(part, target, rtl))
    }

    /// Why `part` is left out, if it is.
    fn why_not(&self, part: Part, chip: &Spec, rtl: &Rtl, is_row: bool) -> Option<&'static str> {
        match part {
            _ if self.skip.contains(&part) => Some("the user asked to skip it"),
            Part::FourState if rtl.backend.is_slow() => Some("the main run has four states"),
            Part::Row if is_row => Some("the main run is a row"),
            Part::Row if check_row(chip, 2).is_err() => Some("the chip has no carry"),
            Part::Cover if rtl.has_vhdl() => Some("`cover` takes no VHDL"),
            _ => None,
        }
    }

    /// A part that fails or cannot be done does not stop the next. Ctrl-C does.
    fn run_part(
        &self,
        part: Part,
        target: &str,
        rtl: &Rtl,
        why_not: Option<&str>,
    ) -> Result<PartResult> {
        let words = self.words(part, target, Some(rtl));
        let command = shell_words(["lcdcosim".into()].into_iter().chain(words.iter().cloned()));
        let started = Instant::now();
        let ran = why_not.is_none().then(|| {
            let _diverted = self.json.then(print_to_stderr);
            print(format_args!("\n== {}: {command}", part.name()));
            Subcommand::of(part, &words)?.run()
        });
        interrupt::check()?;
        let (verdict, reason) = match ran {
            None => (PartVerdict::LeftOut, why_not.map(String::from)),
            Some(Ok(Exit::Passed)) => (PartVerdict::Passed, None),
            Some(Ok(Exit::Failed)) => (PartVerdict::Failed, None),
            Some(Ok(Exit::Undecided)) => (PartVerdict::Incomplete, Some("undecided".into())),
            Some(Err(error)) => {
                note(format_args!("error: {error}"));
                (PartVerdict::Incomplete, Some(error.to_string()))
            }
        };
        Ok(PartResult { part, verdict, command, reason, seconds: started.elapsed().as_secs_f64() })
    }
}
