//! The C header, and the guard against panics. `tests/python` runs this folder's other programs.

// No call from C is known to panic, so the guard is compiled here and given one.
#[path = "../../crates/ffi/src/c/guard.rs"]
#[allow(dead_code, non_camel_case_types, clippy::upper_case_acronyms)]
mod guard;

use std::ffi::CStr;
use std::path::Path;

#[test]
fn a_panic_becomes_a_status_and_a_message() {
    let status = guard::guard(|| panic!("row {} is missing", 1 + 2));
    assert_eq!(status, guard::lcdcosim_status::LCDCOSIM_INTERNAL);
    // SAFETY: the message is a C string, which lasts until this thread's next failure.
    let message = unsafe { CStr::from_ptr(guard::last_error()) };
    assert_eq!(message, c"a bug in lcdcosim: row 3 is missing");
}

#[test]
fn the_header_is_current() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let config = cbindgen::Config::from_file(root.join("crates/ffi/src/c/cbindgen.toml")).unwrap();
    let builder = cbindgen::Builder::new().with_config(config);
    let mut generated = Vec::new();
    builder
        .with_src(root.join("crates/ffi/src/c/mod.rs"))
        .generate()
        .unwrap()
        .write(&mut generated);

    let header = root.join("include/lcdcosim.h");
    if std::env::var_os("UPDATE_HEADER").is_some() {
        std::fs::write(&header, &generated).unwrap();
    }
    let committed = std::fs::read_to_string(header).unwrap().replace("\r\n", "\n");
    assert!(committed.as_bytes() == generated, "include/lcdcosim.h is stale; run `make header`");
}
