//! `lcdcosim prove`.

use std::time::Duration;

use super::run_options::{self, CommonArgs};
use crate::command::Exit;
use crate::command::prove::Prove;
use lcdcosim_core::error::Result;
use lcdcosim_netlist::yosys::Reader;

#[derive(clap::Args)]
#[command(mut_arg("stimulus", |option| option.help(
    "What is assumed of the pins [default: all for the bundled RTL, legal for yours]"
)))]
pub struct Args {
    /// Give up on a chip after this long, as `undecided`
    #[arg(long, value_name = "TIME", value_parser = run_options::duration, default_value = "5m")]
    time: Duration,
    /// The number of random cases that are simulated first, after the directed ones
    #[arg(long, value_name = "N", default_value_t = 32)]
    cases: u64,
    /// The seed of those cases
    #[arg(long, value_name = "N", value_parser = run_options::seed, default_value_t = 0)]
    seed: u64,
    /// What reads the sources [default: slang, if a Yosys on this machine has it]
    #[arg(long, value_name = "READER", ignore_case = true)]
    reader: Option<Reader>,
    #[command(flatten)]
    common: CommonArgs,
}

impl Args {
    pub(super) fn run(self) -> Result<Exit> {
        let Self { time, cases, seed, reader, common } = self;
        Prove { setup: common.setup(), time, seed, cases, reader }.run()
    }
}
