//! Chips that are descriptions: their files, and what the command does with them.

#![cfg(feature = "cli")]

mod files;
mod relatives;
mod rulings;
mod stored;
#[allow(dead_code, reason = "the tests of `verify` use the rest")]
#[path = "../verify/support.rs"]
mod support;
mod tutorial;
