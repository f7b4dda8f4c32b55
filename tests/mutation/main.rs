//! `lcdcosim mutate`, run as a user would.

#![cfg(feature = "cli")]

mod bundled;
mod refusals;
mod support;
mod survivors;
