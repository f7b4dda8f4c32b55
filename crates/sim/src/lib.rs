//! Building and driving RTL, with Verilator, Icarus or GHDL.
//!
//! This crate is a part of `lcdcosim`. Depend on that: only what it exports is stable.

pub mod adapter;
mod anatomy;
#[allow(unsafe_code)]
mod bridge;
mod build;
pub mod bundled;
pub mod cache;
mod chip_text;
mod compile;
pub mod cpu_time;
mod data_files;
mod design;
mod edge_lists;
mod editor;
mod facts;
mod file_list;
pub mod four_state;
mod glue;
mod icarus;
mod inputs;
mod lowering;
pub mod misreadings;
mod packages;
mod premises;
mod preprocessed;
mod reference;
mod rtl;
mod scratch;
pub mod simulation;
mod staging;
mod synthesizable;
pub mod testbench;
mod tokens;
pub mod tool;
pub mod transcript;
mod verilator;
mod vhdl;

pub use bridge::{Instance, Library, Storage, storage_bytes};
pub use compile::TUNED_FOR_GCC;
pub use design::{Design, Loaded};
pub use facts::Hookup;
pub use inputs::Inputs;
pub use lowering::Lowerer;
pub use reference::{REFERENCE_INSTANCE, reference_rtl};
pub use rtl::{Backend, Rtl};
pub use scratch::Scratch;
pub use staging::Aliases;
pub use verilator::PointPlace;
pub use vhdl::Translation;
