//! `lcdcosim testbench`.

use std::path::PathBuf;

use super::rtl::RtlArgs;
use super::run_options;
use crate::command::Exit;
use crate::command::testbench::Testbench;
use lcdcosim_core::chip::find_chip;
use lcdcosim_core::error::Result;
use lcdcosim_sim::four_state::Language;
use lcdcosim_stimulus::Legality;

#[derive(clap::Args)]
#[command(
    after_help = "With no RTL, the bench is for any module or entity that has the ports of `lcdcosim chips CHIP`."
)]
pub struct Args {
    /// The chip, as `lcdcosim chips` lists it
    chip: String,
    /// Cases to play, in place of generated ones
    #[arg(value_name = "FILE.case", conflicts_with_all = ["seed", "cases", "stimulus"])]
    files: Vec<PathBuf>,
    /// The seed of the generated cases [default: a new one each run]
    #[arg(long, value_name = "N", value_parser = run_options::seed)]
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
    /// The folder for the bench and its vector file
    #[arg(long, value_name = "DIR", default_value = "out")]
    out: PathBuf,
    #[command(flatten)]
    rtl: RtlArgs,
}

impl Args {
    pub(super) fn run(self) -> Result<Exit> {
        Testbench {
            chip: find_chip(&self.chip)?,
            sources: &self.rtl,
            case_files: &self.files,
            seed: self.seed,
            cases: self.cases,
            stimulus: self.stimulus,
            language: self.language,
            out: &self.out,
        }
        .run()
    }
}
