//! Shards, `merge` and the reports, through the command.

#![cfg(feature = "cli")]

mod escaping;
mod make_regress;
mod measures;
mod merging;
mod refusals;
mod reuse;
mod stored;
mod support;
