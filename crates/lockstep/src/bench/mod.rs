//! Lockstep through a plain Verilog or VHDL bench: as a vector file, or live under Icarus or GHDL.

mod live;
mod vectors;

pub(super) use live::LiveRow;
pub use vectors::VectorFile;
pub(crate) use vectors::models;
