//! The adapter: a generated module with the chip's port table, around the user's top module.

mod bind;
mod binder;
mod binding;
mod by_map;
mod by_name;
mod lowered;
mod netlist;
mod signals;
mod stepping;
mod unchecked;
mod verilog;
mod vhdl;

pub use binding::Binding;
pub use lowered::{LOWERED, LoweredPort};
pub use netlist::NetlistPort;
pub use stepping::{PowerOn, Stepping};
pub use unchecked::{Replaced, Unchecked};
pub use verilog::Dialect;
pub(super) use verilog::verilator_port;

/// The adapter's module.
pub const ADAPTER: &str = "lcdcosim_adapter";
/// Its input for `clock(N)`, if the map has one.
pub const SYSTEM_CLOCK: &str = "lcdcosim_clock";
/// Its input for [`Rtl::selector_port`](super::Rtl), if there is one.
pub(super) const SELECTOR: &str = "lcdcosim_selector";
/// Its input with the 64 bits of each reference voltage, if the design has any.
pub(super) const REFERENCES: &str = "lcdcosim_references";
/// Its output with the 64 bits of each channel's voltage, if the design has them.
pub(super) const VOLTS: &str = "lcdcosim_volts";

/// The code that decides an adapter's text. A build is only reused while this is the same.
pub(super) const GENERATORS: [&str; 9] = [
    include_str!("bind.rs"),
    include_str!("binder.rs"),
    include_str!("binding.rs"),
    include_str!("by_map.rs"),
    include_str!("by_name.rs"),
    include_str!("signals.rs"),
    include_str!("stepping.rs"),
    include_str!("unchecked.rs"),
    include_str!("verilog.rs"),
];
