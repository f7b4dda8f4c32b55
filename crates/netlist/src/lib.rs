//! Designs as gates: reading them through Yosys, the miter of two, and its proof by ABC.
//!
//! This crate is a part of `lcdcosim`. Depend on that: only what it exports is stable.

#![allow(missing_docs, reason = "only the command uses this crate")]

mod abc;
pub mod cells;
pub mod conditions;
#[cfg(test)]
mod construct_tests;
mod cut;
pub mod elaborate;
pub mod frames;
pub mod golden;
mod lowering;
pub mod machine;
mod masks;
pub mod miter;
pub mod names;
mod own_parser;
pub mod pairing;
pub mod prover;
pub mod reader;
pub mod routes;
mod rtlil;
mod shift;
mod slang;
mod slices;
mod solver;
mod symbolic;
pub mod witness;
mod workers;
pub mod yosys;
pub use lowering::lower;
