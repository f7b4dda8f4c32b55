//! The options that several subcommands take.

pub mod rtl;
pub mod run;
pub mod settings;
