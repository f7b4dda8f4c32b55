//! The command line, from which one subcommand is run.

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::commands::{
    Exit, check, chips, cover, gamma, manual, merge, mutate, prove, replay, report, signoff,
    testbench, verify,
};
use crate::regress::worker;
use lcdcosim_core::error::Result;

/// Co-verification of LCD column drivers: golden models in lockstep with RTL.
#[derive(Parser)]
#[command(name = "lcdcosim", version)]
#[command(
    after_help = "Exit status: 0 passed, 1 the design or capture is at fault, 2 the run could not be done."
)]
enum Command {
    /// List the chips, or the ports and rules of one
    Chips(chips::Args),
    /// Run the model and RTL in lockstep under directed and random stimulus
    Verify(verify::Args),
    /// Run one saved case
    Replay(replay::Args),
    /// Write a self-checking Verilog bench and its vectors, for any simulator
    Testbench(testbench::Args),
    /// Measure the RTL's line and toggle coverage, and write an lcov file
    Cover(cover::Args),
    /// Plant small faults in the RTL, and count those that the stimulus finds
    Mutate(mutate::Args),
    /// Show that the RTL is right for every input, or find a case that breaks it
    Prove(prove::Args),
    /// Run every check of a design, and give one verdict
    Signoff(signoff::Args),
    /// Judge the results in a folder by the sources as they are now, and write its reports anew
    Report(report::Args),
    /// Join the results of shards into those of one run
    Merge(merge::Args),
    /// Print the output voltage of every code
    Gamma(gamma::Args),
    /// Play a recorded waveform into the model, for its violations and its picture
    Check(check::Args),
    /// Print the script that completes this command in a shell
    Completions(manual::CompletionsArgs),
    /// Write the man pages
    Manual(manual::ManualArgs),
    #[command(name = worker::COMMAND, hide = true)]
    Worker,
}

impl Command {
    fn run(self) -> Result<Exit> {
        match self {
            Self::Chips(args) => args.run(),
            Self::Verify(args) => args.run(),
            Self::Replay(args) => args.run(),
            Self::Testbench(args) => args.run(),
            Self::Cover(args) => args.run(),
            Self::Mutate(args) => args.run(),
            Self::Prove(args) => args.run(),
            Self::Signoff(args) => args.run(),
            Self::Report(args) => args.run(),
            Self::Merge(args) => args.run(),
            Self::Worker => worker::serve().map(|()| Exit::Passed),
            Self::Gamma(args) => args.run(),
            Self::Check(args) => args.run(),
            Self::Completions(args) => Ok(args.run(Self::command())),
            Self::Manual(args) => args.run(Self::command()),
        }
    }
}

/// Runs the `lcdcosim` command on this process's arguments.
pub fn main() -> ExitCode {
    let ran = Command::parse().run();
    match ran.and_then(|exit| crate::report::check_printed().map(|()| exit)) {
        Ok(exit) => ExitCode::from(exit as u8),
        Err(error) => {
            crate::report::note(format_args!("error: {error}"));
            ExitCode::from(2)
        }
    }
}
