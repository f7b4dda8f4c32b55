//! Building and driving Verilated RTL.

mod binding;
#[allow(unsafe_code)]
mod bridge;
pub(crate) mod bundled;
mod cache;
mod compile;
mod design;
mod file_list;
mod port_map;
mod rtl;
mod staging;
pub(crate) mod tool;
mod verilator;

pub(crate) use bridge::{Instance, Library, storage_bytes};
pub use design::Design;
pub use rtl::Rtl;
