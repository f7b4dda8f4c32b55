//! The parts of a sign-off. Each is another subcommand, and is given the words that a user would give it.

use clap::Parser;
use serde::{Deserialize, Serialize};

use crate::commands::{Exit, cover, mutate, prove, verify};
use lcdcosim_core::error::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Part {
    /// The main run in lockstep
    Verify,
    /// Brief cases with x and z, under Icarus or GHDL
    FourState,
    /// Several chips in cascade
    Row,
    /// Code coverage
    Cover,
    /// Mutation
    Mutate,
    /// The proof
    Prove,
}

impl Part {
    pub const ALL: [Self; 6] =
        [Self::Verify, Self::FourState, Self::Row, Self::Cover, Self::Mutate, Self::Prove];

    pub fn name(self) -> &'static str {
        match self {
            Self::Verify => "verify",
            Self::FourState => "four-state",
            Self::Row => "row",
            Self::Cover => "cover",
            Self::Mutate => "mutate",
            Self::Prove => "prove",
        }
    }

    pub(super) fn subcommand(self) -> &'static str {
        if matches!(self, Self::FourState | Self::Row) { "verify" } else { self.name() }
    }
}

/// A later option overrides an earlier one, so that the user's own words for `verify` win.
#[derive(Parser)]
#[command(name = "lcdcosim", no_binary_name = true, args_override_self = true)]
pub(super) enum Subcommand {
    Verify(verify::Args),
    Cover(cover::Args),
    Mutate(mutate::Args),
    Prove(prove::Args),
}

impl Subcommand {
    /// `words` begin with the subcommand's name.
    pub fn of(part: Part, words: &[String]) -> Result<Self> {
        let marked = words.iter().cloned().chain([format!("--signoff-part={}", part.name())]);
        Self::try_parse_from(marked).map_err(|error| {
            let text = error.to_string();
            let cause = text.split("\n\n").next().unwrap_or_default().trim_start_matches("error: ");
            Error::Invalid(format!("the part `{}` cannot be run: {cause}", part.name()))
        })
    }

    pub fn run(self) -> Result<Exit> {
        match self {
            Self::Verify(args) => args.run(),
            Self::Cover(args) => args.run(),
            Self::Mutate(args) => args.run(),
            Self::Prove(args) => args.run(),
        }
    }
}
