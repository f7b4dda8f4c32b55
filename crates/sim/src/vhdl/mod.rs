//! VHDL: in GHDL's simulator, under a bench for any other, or translated into Verilog.

pub(super) mod bench;
#[cfg(test)]
mod construct_tests;
mod entity;
mod flaws;
mod ghdl;
mod ignored;
mod listing;
mod packages;
mod registers;
mod repair;
mod simulator;
mod sources;
mod tokens;
mod translation;

pub(super) use entity::{Entity, Kind, Part};
pub(super) use simulator::{Elaborated, require_pins};
pub(super) use sources::{EXTENSIONS, is_vhdl, reads_files};
pub use translation::Translation;
pub(super) use translation::{Translated, translate};
