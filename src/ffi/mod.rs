//! The C, SystemVerilog DPI and Python interfaces, over one four-state front end.

#[cfg(feature = "capi")]
mod c;
#[cfg(feature = "capi")]
mod dpi;
mod probe;
#[cfg(feature = "python")]
mod python;
mod wires;
