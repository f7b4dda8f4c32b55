//! The options that several subcommands take.

pub mod rtl;
pub mod run;
