//! Building and driving Verilated RTL.

mod binding;
#[allow(unsafe_code)]
mod bridge;
pub(crate) mod bundled;
pub(crate) mod cache;
mod compile;
mod design;
mod file_list;
pub(crate) mod port_map;
mod rtl;
mod staging;
pub(crate) mod tool;
mod verilator;
#[cfg(feature = "cli")]
pub(crate) mod yosys;

pub(crate) use bridge::{Instance, Library, storage_bytes};
pub use design::Design;
pub use rtl::Rtl;
