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
mod command;
#[cfg(feature = "cli")]
mod regress;
#[cfg(feature = "cli")]
mod report;

#[cfg(feature = "cli")]
use lcdcosim_capture::capture;
use lcdcosim_core::{checker, chip, error, panel, signal};
#[cfg(feature = "cli")]
use lcdcosim_core::{disk, interrupt, text};
#[cfg(feature = "lockstep")]
use lcdcosim_lockstep::{lockstep, stimulus};
#[cfg(feature = "cli")]
use lcdcosim_netlist::{circuit, netlist, prove};
#[cfg(feature = "lockstep")]
use lcdcosim_sim::sim;

pub use checker::{Breach, BrokenRule, Checker, Judgement};
pub use chip::jbt6l77::{Jbt6l77, Jbt6l77Pins};
pub use chip::ks0678::{Ks0678, Ks0678Pins};
pub use chip::mn838896::{Mn838896, Mn838896Pins};
pub use chip::t6l79::{T6l79, T6l79Pins};
pub use chip::tp6410::{Tp6410, Tp6410Pins};
pub use chip::{
    Behaviour, CHIPS, Chain, Chip, Drive, Gamma, Measure, Model, Rule, Scan, Severity, Spec, Time,
    TimingChecks, Violation, Voltage, find_chip,
};
pub use error::{Error, Result};
#[cfg(feature = "lockstep")]
pub use lockstep::{Case, Coverage, Fault, Lockstep, Mismatch, Tally};
pub use panel::{Cascade, MAX_CASCADE, MAX_PICTURE_ROWS, Panel, Picture, RmsFrame, UNKNOWN_COLOUR};
pub use signal::{Edge, Edges, Input, Lane, Levels, Output, OutputVisitor, Pinout, Role, Value};
#[cfg(feature = "lockstep")]
pub use sim::{Design, Rtl};
#[cfg(feature = "lockstep")]
pub use stimulus::{Legality, Scope, Stimulus, strategy};
