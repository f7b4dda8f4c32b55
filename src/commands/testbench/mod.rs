//! `lcdcosim testbench`: a bench and its vectors, for any simulator.

mod output;
mod write;

use std::path::PathBuf;

use super::{Exit, fresh_seed};
use crate::options::rtl::RtlArgs;
use crate::options::run;
use crate::options::settings::Settings;
use crate::report;
use crate::setup::{Sources, note_remarks};
use lcdcosim_core::error::Result;
use lcdcosim_sim::four_state::Language;
use lcdcosim_stimulus::Legality;
use write::Syllabus;

#[derive(clap::Args)]
#[command(
    after_help = "With no RTL, the bench is for any module or entity that has the ports of `lcdcosim chips CHIP`."
)]
pub struct Args {
    /// The chip, as `lcdcosim chips` lists it, or the path of its description
    chip: String,
    #[command(flatten)]
    settings: Settings,
    /// Cases to play, in place of generated ones
    #[arg(value_name = "FILE.case", conflicts_with_all = ["seed", "cases", "stimulus"])]
    files: Vec<PathBuf>,
    /// The seed of the generated cases [default: a new one each run]
    #[arg(long, value_name = "N", value_parser = run::seed)]
    seed: Option<u64>,
    /// The number of generated cases [default: as many as `verify --simulator icarus` runs]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=100_000))]
    cases: Option<u64>,
    /// Whether the generated cases may break the datasheet's rules [default: legal]
    #[arg(long, ignore_case = true)]
    stimulus: Option<Legality>,
    /// The language of the bench [default: verilog, and for a VHDL top both]
    #[arg(long, ignore_case = true)]
    language: Option<Language>,
    /// Put the design in the bench as plain Verilog, for a simulator that cannot read its sources
    #[arg(long, conflicts_with = "language")]
    lower: bool,
    /// The folder for the bench and its vector file
    #[arg(long, value_name = "DIR", default_value = "out")]
    out: PathBuf,
    #[command(flatten)]
    rtl: RtlArgs,
}

impl Args {
    pub fn run(&self) -> Result<Exit> {
        let chip = self.settings.find_chip(&self.chip)?;
        let syllabus = match &self.files[..] {
            [] => Syllabus::Generated {
                seed: self.seed.unwrap_or_else(fresh_seed),
                cases: self.cases,
                legality: self.stimulus.unwrap_or(Legality::Legal),
            },
            files => Syllabus::Files(files),
        };
        let mut rtl = self.rtl.read(chip)?;
        rtl.files.retain(|_| self.lower || !self.rtl.is_bundled());
        rtl.lowerer = rtl.lowerer.filter(|_| self.lower);
        let written = write::write(chip, &rtl, self.language, &syllabus, &self.out)?;
        note_remarks(chip, &written.remarks);
        report::print(output::text(chip, &syllabus, &written));
        Ok(Exit::Passed)
    }
}
