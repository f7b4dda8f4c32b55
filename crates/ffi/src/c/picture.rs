//! A panel's picture.

use std::ffi::c_char;
use std::mem::MaybeUninit;

use super::drive::lcdcosim_panel;
use super::guard::{guard, lcdcosim_status};
use super::pointers::{file_path, fill, required};

/// The picture's size in pixels. A TFT panel has one row for each line since it was cleared, up to
/// 16384; a passive panel, or one with a gate driver, shows its last whole frame.
#[unsafe(no_mangle)]
pub extern "C" fn lcdcosim_picture_size(
    panel: Option<&lcdcosim_panel>,
    width: Option<&mut MaybeUninit<usize>>,
    height: Option<&mut MaybeUninit<usize>>,
) -> lcdcosim_status {
    guard(|| {
        let picture = required(panel, "panel")?.rig.checker.picture();
        required(width, "width")?.write(picture.width());
        required(height, "height")?.write(picture.height());
        Ok(())
    })
}

/// The picture, row by row, as bytes of red, green and blue. A code's bits are repeated from the
/// top to make 8, so a 6-bit `c` is `c << 2 | c >> 4`. A pixel with an unknown channel is 0xfe, 0x01,
/// 0xfe.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lcdcosim_picture_rgb(
    panel: Option<&lcdcosim_panel>,
    buffer: *mut u8,
    capacity: usize,
    count: Option<&mut MaybeUninit<usize>>,
) -> lcdcosim_status {
    guard(|| {
        let rgb = required(panel, "panel")?.rig.checker.picture().rgb();
        // SAFETY: the header's contract.
        unsafe { fill(&rgb, buffer, capacity, count) }
    })
}

/// Writes the picture as a PNG. An empty picture, or one past 16384 rows, is an error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lcdcosim_save_png(
    panel: Option<&lcdcosim_panel>,
    path: *const c_char,
) -> lcdcosim_status {
    guard(|| {
        // SAFETY: the header's contract.
        let path = unsafe { file_path(path) }?;
        Ok(required(panel, "panel")?.rig.checker.picture().save_png(path)?)
    })
}

/// Starts an empty picture, as at the end of a frame.
#[unsafe(no_mangle)]
pub extern "C" fn lcdcosim_clear_picture(panel: Option<&mut lcdcosim_panel>) -> lcdcosim_status {
    guard(|| {
        required(panel, "panel")?.rig.checker.take_picture();
        Ok(())
    })
}
