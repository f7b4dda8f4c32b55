//! Designs as gates: reading them through Yosys, the miter of two, and its proof by ABC.

mod abc;
mod aiger;
pub mod cells;
pub(crate) mod circuit;
mod copier;
mod cut;
pub(crate) mod frames;
mod hints;
pub mod machine;
pub mod miter;
pub(crate) mod pairing;
pub mod prover;
pub mod reader;
pub(crate) mod routes;
mod rtlil;
mod shift;
pub(crate) mod simulator;
mod solver;
pub(crate) mod survey;
mod symmetry;
mod witness;
pub mod words;
pub mod yosys;

/// A digest of a history, with one more word in it.
fn mixed(history: u64, news: u64) -> u64 {
    fastrand::Rng::with_seed(history.rotate_left(23) ^ news).u64(..)
}
