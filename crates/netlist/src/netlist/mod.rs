//! Designs as gates: reading them through Yosys, the miter of two, and its proof by ABC.

mod abc;
pub mod cells;
pub mod conditions;
#[cfg(test)]
mod construct_tests;
mod cut;
pub mod elaborate;
pub(crate) mod frames;
pub mod machine;
pub mod miter;
mod own_parser;
pub(crate) mod pairing;
pub mod prover;
pub mod reader;
pub(crate) mod routes;
mod rtlil;
mod shift;
mod slang;
mod solver;
pub mod witness;
pub mod yosys;
