//! The C, SystemVerilog DPI and Python interfaces, each a thin skin on the checker.

#[cfg(feature = "capi")]
mod c;
#[cfg(feature = "capi")]
mod dpi;
#[cfg(feature = "python")]
mod python;
mod rig;
