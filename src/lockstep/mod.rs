//! Runs a case on model and RTL, compares, measures coverage, shrinks, and writes what failed.

mod bench;
mod case;
mod compare;
pub(crate) mod coverage;
mod engine;
pub(crate) mod failure;
mod fault;
mod folded;
mod hints;
mod provenance;
mod references;
mod session;
pub(crate) mod shrink;
mod snapshot;
pub(crate) mod trace;
mod tryout;
mod volts;
mod waveform;

pub(crate) use bench::VectorFile;
pub use case::Case;
pub(crate) use case::FoldedCase;
pub use coverage::Coverage;
pub(crate) use fault::Reading;
pub use fault::{Fault, Mismatch};
pub use session::{Lockstep, Tally};
pub(crate) use tryout::{Generator, Tryout, brief_cases, brief_steps};
