//! The C, SystemVerilog DPI and Python interfaces, each a thin layer over the checker.
//!
//! This crate is a part of `lcdcosim`. Depend on that: only what it exports is stable.

#[cfg(feature = "capi")]
mod c;
#[cfg(feature = "capi")]
mod dpi;
mod dpi_model;
#[cfg(feature = "python")]
mod python;
#[cfg(any(feature = "capi", feature = "python"))]
mod rig;

pub use dpi_model::dpi_model;
