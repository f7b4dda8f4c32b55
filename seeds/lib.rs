//! Embeds the bundled directed cases, so that an installed command needs no checkout.
//!
//! This crate is a part of `lcdcosim`. Depend on that: only what it exports is stable.

use include_dir::{Dir, include_dir};

/// Every file of this folder.
pub static FILES: Dir = include_dir!("$CARGO_MANIFEST_DIR");
