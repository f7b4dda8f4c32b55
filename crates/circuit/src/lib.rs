//! Circuits of gates: building, simulating and surveying them. It knows nothing of chips or tools.
//!
//! This crate is a part of `lcdcosim`. Depend on that: only what it exports is stable.

#![allow(missing_docs, reason = "only the command uses this crate")]

pub mod aiger;
pub mod candidates;
pub mod copier;
mod exploration;
mod gates;
#[cfg(test)]
mod reduction_tests;
pub mod simulator;
pub mod slice;
pub mod survey;
pub mod symmetry;
pub mod words;

pub use gates::{Circuit, HIGH, LOW, Node, Signal};

/// A digest of a history, with one more word in it.
pub fn mixed(history: u64, news: u64) -> u64 {
    fastrand::Rng::with_seed(history.rotate_left(23) ^ news).u64(..)
}
