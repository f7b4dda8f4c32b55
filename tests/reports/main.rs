//! Shards, `merge`, `signoff` and the reports, through the command.

#![cfg(feature = "cli")]

mod debugging;
mod escaping;
mod make_regress;
mod measures;
mod merging;
mod record;
mod refusals;
mod reuse;
mod signoff;
mod snapshots;
mod stored;
mod support;
