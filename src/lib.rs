//! Golden models of five LCD column drivers, and a harness that runs them in lockstep with RTL.
//!
//! - A model with typed pins: [`Ks0678`], [`T6l79`], [`Jbt6l77`], [`Mn838896`], [`Tp6410`].
//! - Any model by name: [`find_chip`] and the [`Chip`] trait, which holds the contract.
//! - A row of chips and its picture: [`Cascade`], [`Panel`].
//! - A verdict on a timing controller: [`Checker`].
//! - Voltages: [`Gamma`].
//!
//! With `default-features = false` that is the whole crate, and it needs no C++ compiler. The
//! `lockstep` feature adds `Design`, `strategy` and `Lockstep`, for verifying RTL from a `#[test]`.

#![forbid(unsafe_code)]

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "cli")]
mod commands;
#[cfg(feature = "cli")]
mod investigation;
#[cfg(feature = "cli")]
mod options;
#[cfg(feature = "cli")]
mod regress;
#[cfg(feature = "cli")]
mod report;
#[cfg(feature = "cli")]
mod setup;
#[cfg(feature = "cli")]
mod waivers;

// Rust links a crate only if it is named, and this one has the symbols that C and Python load.
#[cfg(any(feature = "capi", feature = "python"))]
use lcdcosim_ffi as _;

pub use lcdcosim_core::checker::{Breach, BrokenRule, Checker, Judgement};
pub use lcdcosim_core::chip::tp6410::{Tp6410, Tp6410Pins};
pub use lcdcosim_core::chip::{
    Behaviour, CHIPS, Chain, Chip, Drive, Gamma, Jbt6l77, Jbt6l77Pins, Ks0678, Ks0678Pins, Measure,
    Mn838896, Mn838896Pins, Model, Rule, Scan, Severity, Spec, T6l79, T6l79Pins, Time,
    TimingChecks, Violation, Voltage, families, find_chip,
};
pub use lcdcosim_core::error::{Error, Result};
pub use lcdcosim_core::panel::{
    Cascade, MAX_CASCADE, MAX_PICTURE_ROWS, Panel, Picture, RmsFrame, UNKNOWN_COLOUR,
};
pub use lcdcosim_core::signal::{
    Edge, Edges, Input, Lane, Levels, Output, OutputVisitor, Pinout, Role, Value,
};
#[cfg(feature = "lockstep")]
pub use lcdcosim_lockstep::{Case, Coverage, Fault, Lockstep, Mismatch, Tally};
#[cfg(feature = "lockstep")]
pub use lcdcosim_sim::{Design, Rtl};
#[cfg(feature = "lockstep")]
pub use lcdcosim_stimulus::{Legality, Scope, Stimulus, strategy};
