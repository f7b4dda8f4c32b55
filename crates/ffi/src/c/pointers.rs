//! Checked access to the caller's pointers.

use std::collections::BTreeMap;
use std::ffi::{CStr, CString, c_char};
use std::mem::MaybeUninit;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use super::guard::lcdcosim_status::{LCDCOSIM_NULL_POINTER, LCDCOSIM_SHORT_BUFFER};
use super::guard::{CallError, c_string};

/// Refuses a null pointer, by the name of its argument.
pub fn required<T>(pointer: Option<T>, argument: &str) -> Result<T, CallError> {
    pointer
        .ok_or_else(|| CallError(LCDCOSIM_NULL_POINTER, format!("`{argument}` is a null pointer")))
}

/// # Safety
///
/// `pointer` is null, or a string that ends in NUL and outlives `'a`.
unsafe fn c_str<'a>(pointer: *const c_char, argument: &str) -> Result<&'a CStr, CallError> {
    // SAFETY: the caller's promise, now that it is not null.
    required((!pointer.is_null()).then(|| unsafe { CStr::from_ptr(pointer) }), argument)
}

/// A name. Bytes that are not UTF-8 become U+FFFD, which matches no name.
///
/// # Safety
///
/// As [`c_str`].
pub unsafe fn text<'a>(
    pointer: *const c_char,
    argument: &str,
) -> Result<std::borrow::Cow<'a, str>, CallError> {
    // SAFETY: the caller's promise.
    Ok(unsafe { c_str(pointer, argument) }?.to_string_lossy())
}

/// # Safety
///
/// As [`c_str`].
pub unsafe fn file_path(pointer: *const c_char) -> Result<PathBuf, CallError> {
    // SAFETY: the caller's promise.
    let path = unsafe { c_str(pointer, "path") }?;
    #[cfg(unix)]
    return Ok(
        <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(path.to_bytes()).into()
    );
    #[cfg(not(unix))]
    return Ok(path.to_string_lossy().into_owned().into());
}

/// The caller's array, which may be null if it is empty.
///
/// # Safety
///
/// `first` is null, or points at `count` items that outlive `'a`.
pub unsafe fn items<'a, T>(
    first: *const T,
    count: usize,
    argument: &str,
) -> Result<&'a [T], CallError> {
    if count == 0 {
        return Ok(&[]);
    }
    // SAFETY: the caller's promise, now that it is not null.
    required(
        (!first.is_null()).then(|| unsafe { std::slice::from_raw_parts(first, count) }),
        argument,
    )
}

/// Copies `items` to the caller's buffer, and says how many there are even if they do not fit.
///
/// # Safety
///
/// `buffer` is null, or has room for `capacity` items.
pub unsafe fn fill<T: Copy>(
    items: &[T],
    buffer: *mut T,
    capacity: usize,
    count: Option<&mut MaybeUninit<usize>>,
) -> Result<(), CallError> {
    let needed = items.len();
    if let Some(count) = count {
        count.write(needed);
    }
    if capacity < needed {
        let message = format!("the buffer holds {capacity} items, and {needed} are needed");
        return Err(CallError(LCDCOSIM_SHORT_BUFFER, message));
    }
    if needed > 0 {
        let buffer = required(std::ptr::NonNull::new(buffer), "buffer")?;
        // SAFETY: the buffer has room, and `items` is the library's own memory.
        unsafe { buffer.as_ptr().copy_from_nonoverlapping(items.as_ptr(), needed) };
    }
    Ok(())
}

/// A name from the port tables as a C string that lasts as long as the program.
pub fn lasting(name: &'static str) -> *const c_char {
    static NAMES: Mutex<BTreeMap<&str, CString>> = Mutex::new(BTreeMap::new());
    let mut names = NAMES.lock().unwrap_or_else(PoisonError::into_inner);
    names.entry(name).or_insert_with(|| c_string(name)).as_ptr()
}
