//! Building and driving RTL, with Verilator or Icarus.

pub(crate) mod adapter;
mod anatomy;
#[allow(unsafe_code)]
mod bridge;
mod build;
pub(crate) mod bundled;
pub(crate) mod cache;
mod compile;
mod design;
mod facts;
mod file_list;
pub(crate) mod four_state;
mod glue;
pub(crate) mod icarus;
mod packages;
mod rtl;
mod staging;
#[cfg(feature = "cli")]
mod synthesizable;
pub(crate) mod testbench;
mod tokens;
pub(crate) mod tool;
#[cfg(feature = "cli")]
pub(crate) mod transcript;
mod verilator;
mod vhdl;

pub(crate) use bridge::{Instance, Library, storage_bytes};
pub use design::Design;
pub(crate) use design::Loaded;
pub(crate) use facts::Hookup;
pub(crate) use rtl::Backend;
pub use rtl::Rtl;
pub(crate) use staging::Aliases;
