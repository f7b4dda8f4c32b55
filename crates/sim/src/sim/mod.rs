//! Building and driving RTL, with Verilator or Icarus.

pub mod adapter;
mod anatomy;
#[allow(unsafe_code)]
mod bridge;
mod build;
pub mod bundled;
pub mod cache;
mod compile;
mod design;
mod facts;
mod file_list;
pub mod four_state;
mod glue;
pub mod icarus;
mod packages;
mod rtl;
mod staging;
mod synthesizable;
pub mod testbench;
mod tokens;
pub mod tool;
pub mod transcript;
mod verilator;
mod vhdl;

pub use bridge::Instance;
pub use bridge::Library;
pub use bridge::storage_bytes;
pub use design::Design;
pub use design::Loaded;
pub use facts::Hookup;
pub use rtl::Backend;
pub use rtl::Rtl;
pub use staging::Aliases;
