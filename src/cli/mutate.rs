//! `lcdcosim mutate`.

use std::path::PathBuf;

use super::run_options::{self, CommonArgs};
use crate::command::Exit;
use crate::command::mutate::Mutate;
use crate::regress::mutation::{Class, MAX_MUTANTS};
use lcdcosim_core::error::Result;
use lcdcosim_netlist::yosys::Reader;

#[derive(clap::Args)]
pub struct Args {
    /// The number of mutants of each chip: half in control logic, half in the data path
    #[arg(long, value_name = "N", default_value_t = 500, value_parser = clap::value_parser!(u32).range(1..=i64::from(MAX_MUTANTS)))]
    mutants: u32,
    /// Draw them all from one class
    #[arg(long, value_name = "CLASS", ignore_case = true)]
    only: Option<Class>,
    /// The seed of the sample and of the random cases
    #[arg(long, value_name = "N", value_parser = run_options::seed, default_value_t = 0)]
    seed: u64,
    /// The number of random cases that a mutant must pass to survive [default: as for verify]
    #[arg(long, value_name = "N")]
    cases: Option<u64>,
    /// Mutants that change nothing, each with its reason [default: the bundled RTL's own]
    #[arg(long, value_name = "FILE")]
    waivers: Option<PathBuf>,
    /// Also give every killed mutant to the prover, and stop if it calls one equivalent
    #[arg(long)]
    audit_proofs: bool,
    /// What reads the sources [default: slang, unless it cannot or the waivers were made without it]
    #[arg(long, value_name = "READER", ignore_case = true)]
    reader: Option<Reader>,
    #[command(flatten)]
    common: CommonArgs,
}

impl Args {
    pub(super) fn run(self) -> Result<Exit> {
        Mutate {
            setup: self.common.setup(),
            mutants: self.mutants as usize,
            classes: self.only.as_ref().map_or(&Class::ALL, std::slice::from_ref),
            seed: self.seed,
            cases: self.cases,
            waivers: self.waivers.as_deref(),
            audit_proofs: self.audit_proofs,
            reader: self.reader,
        }
        .run()
    }
}
