//! Runs a case on model and RTL, compares, measures coverage, shrinks, and writes what failed.
//!
//! This crate is a part of `lcdcosim`. Depend on that: only what it exports is stable.

mod bench;
mod case;
mod compare;
pub mod coverage;
mod engine;
pub mod failure;
mod fault;
mod folded;
mod hints;
pub mod inner_signals;
mod provenance;
mod references;
mod session;
pub mod shrink;
mod snapshot;
mod test_case;
pub(crate) mod trace;
mod volts;
mod waveform;

pub use bench::VectorFile;
pub use case::{Case, FoldedCase, Races};
pub use coverage::Coverage;
pub use fault::{Fault, Mismatch, Reading};
pub use session::{Lockstep, Tally};
pub use test_case::{Generator, TestCase, brief_cases, brief_steps};
pub use waveform::NS_PER_STEP;
