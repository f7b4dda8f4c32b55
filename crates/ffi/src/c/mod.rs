//! The C interface. cbindgen makes `include/lcdcosim.h` from this folder, comments included.
//!
//! The contract for every pointer is at the top of that header, in `cbindgen.toml`.

// Exported symbols and C's strings and arrays cannot be had without `unsafe`.
#![allow(unsafe_code)]
// Types have the names that C sees.
#![allow(non_camel_case_types, clippy::upper_case_acronyms)]

mod drive;
pub(super) mod guard;
mod judge;
mod picture;
pub(super) mod pointers;
mod ports;
mod read;

use std::ffi::c_char;

/// The library's version, such as "0.1.0".
#[unsafe(no_mangle)]
pub extern "C" fn lcdcosim_version() -> *const c_char {
    pointers::lasting(env!("CARGO_PKG_VERSION"))
}

/// Why this thread's last failed call failed. It is never null, and lasts until the next failure.
#[unsafe(no_mangle)]
pub extern "C" fn lcdcosim_last_error() -> *const c_char {
    guard::last_error()
}
