//! Designs as gates, and their proofs. Depend on `lcdcosim`: only what it exports is stable.

pub mod netlist;
pub mod prove;

pub use lcdcosim_circuit::circuit;
use lcdcosim_core::{chip, disk, error, interrupt, signal};
use lcdcosim_lockstep::{lockstep, stimulus};
use lcdcosim_sim::sim;
