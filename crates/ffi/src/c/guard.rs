//! Turns errors and panics into a status and a message.

use std::cell::RefCell;
use std::ffi::{CString, c_char};
use std::panic::{AssertUnwindSafe, catch_unwind};

use lcdcosim_core::error::Error;

/// How a call ended. After anything but `LCDCOSIM_OK`, `lcdcosim_last_error` says why.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum lcdcosim_status {
    /// The call did its work. A broken rule is a result, not a failure.
    LCDCOSIM_OK = 0,
    /// A handle or another pointer was null.
    LCDCOSIM_NULL_POINTER = 1,
    /// There is no chip, pin, port or reference of that name.
    LCDCOSIM_UNKNOWN_NAME = 2,
    /// A value has more bits than its pin.
    LCDCOSIM_TOO_WIDE = 3,
    /// A buffer is too short.
    LCDCOSIM_SHORT_BUFFER = 4,
    /// A reference voltage is out of order or out of range.
    LCDCOSIM_BAD_REFERENCE = 5,
    /// Another bad request, such as a bad description, an index past the end or time running
    /// backwards.
    LCDCOSIM_INVALID = 6,
    /// A file could not be read or written.
    LCDCOSIM_IO = 7,
    /// A bug in the library. Free the handle.
    LCDCOSIM_INTERNAL = 8,
}

use lcdcosim_status::*;

pub struct CallError(pub lcdcosim_status, pub String);

impl From<Error> for CallError {
    fn from(error: Error) -> Self {
        let status = match error {
            Error::UnknownName { .. } => LCDCOSIM_UNKNOWN_NAME,
            Error::TooWide { .. } => LCDCOSIM_TOO_WIDE,
            Error::Reference(_) => LCDCOSIM_BAD_REFERENCE,
            Error::Io { .. } => LCDCOSIM_IO,
            _ => LCDCOSIM_INVALID,
        };
        Self(status, error.to_string())
    }
}

thread_local! {
    static LAST_ERROR: RefCell<CString> = RefCell::default();
}

/// Runs the body of an exported function.
pub fn guard(body: impl FnOnce() -> Result<(), CallError>) -> lcdcosim_status {
    let CallError(status, message) = match catch_unwind(AssertUnwindSafe(body)) {
        Ok(Ok(())) => return LCDCOSIM_OK,
        Ok(Err(failure)) => failure,
        Err(panic) => {
            let text = panic.downcast_ref::<String>().map(String::as_str);
            let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("a panic");
            CallError(LCDCOSIM_INTERNAL, format!("a bug in lcdcosim: {text}"))
        }
    };
    // A C++ destructor may call in after the thread's own storage has gone.
    let _ = LAST_ERROR.try_with(|last| last.replace(c_string(&message)));
    status
}

pub fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', "")).unwrap_or_default()
}

/// The message of this thread's last failure.
pub fn last_error() -> *const c_char {
    LAST_ERROR.try_with(|last| last.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}
