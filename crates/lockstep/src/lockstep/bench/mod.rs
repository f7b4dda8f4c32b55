//! Lockstep through the plain Verilog bench: as a vector file, or live under Icarus.

mod live;
mod vectors;

pub(super) use live::LiveRow;
pub use vectors::VectorFile;
