//! Building and driving Verilated RTL.

pub(crate) mod adapter;
mod anatomy;
#[allow(unsafe_code)]
mod bridge;
pub(crate) mod bundled;
pub(crate) mod cache;
mod compile;
mod design;
mod file_list;
mod glue;
mod packages;
mod rtl;
mod staging;
mod tokens;
pub(crate) mod tool;
mod verilator;
mod vhdl;
#[cfg(feature = "cli")]
pub(crate) mod yosys;

pub(crate) use bridge::{Instance, Library, storage_bytes};
pub use design::Design;
pub(crate) use design::Hookup;
pub use rtl::Rtl;
