//! The functions that `tb/dpi/lcdcosim_pkg.sv` imports. They are not in the C header.
//!
//! The simulator passes each string as a valid C string and each `output` as a valid pointer.
//! Nothing here calls the simulator back.

// Exported symbols and C's strings cannot be had without `unsafe`.
#![allow(unsafe_code)]

mod board;
mod draft;
mod glass;
mod glitch;
mod instance;

use std::ffi::c_char;
use std::mem::MaybeUninit;

use board::{Board, Place};
use glass::RowGlass;
use instance::PlacedChip;

use super::c::guard::{CallError, c_string, guard, lcdcosim_status};
use super::c::pointers::{file_path, required, text};
use super::rig::check_index;
use lcdcosim_core::checker::{PinStates, STV};
use lcdcosim_core::chip::{Severity, Time, TimingChecks, Voltage};
use lcdcosim_core::error::Error;
use lcdcosim_core::signal::Levels;

type Out<'a, T> = Option<&'a mut MaybeUninit<T>>;

/// `svLogicVecVal`: 32 bits, of which those in `bval` are x or z.
#[repr(C)]
pub struct LogicWord {
    aval: u32,
    bval: u32,
}

/// Runs `body` on the board, and hands its result to the simulator.
fn answer<T>(
    board: Option<&mut Board>,
    result: Out<T>,
    body: impl FnOnce(&mut Board) -> Result<T, CallError>,
) -> lcdcosim_status {
    guard(|| {
        required(result, "result")?.write(body(required(board, "board")?)?);
        Ok(())
    })
}

fn index(what: &str, number: i32, count: usize) -> Result<usize, Error> {
    let negative = |_| Error::Invalid(format!("there is no {what} {number}; count from 0"));
    check_index(what, usize::try_from(number).map_err(negative)?, count)
}

fn or_minus_one(lane: Option<u16>) -> i32 {
    lane.map_or(-1, i32::from)
}

#[unsafe(no_mangle)]
pub extern "C" fn lcdcosim_dpi_new() -> Box<Board> {
    Box::default()
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn lcdcosim_dpi_add(
    board: Option<&mut Board>,
    chip: *const c_char,
    path: *const c_char,
    row: *const c_char,
    position: i32,
    references: *const c_char,
    widths: u8,
    setup_hold: u8,
    id: Out<u32>,
) -> lcdcosim_status {
    answer(board, id, |board| {
        // SAFETY: the simulator's strings.
        let [chip, path, row, references] = unsafe {
            [text(chip, "chip")?, text(path, "path")?, text(row, "row")?, text(references, "text")?]
        };
        let (widths, setup_hold) = (widths != 0, setup_hold != 0);
        let checks = TimingChecks { widths, setup_hold, ..TimingChecks::default() };
        let instance = PlacedChip::new(&chip, &references, checks)
            .map_err(|error| Error::Invalid(format!("{path}: {error}")))?;
        Ok(board.add(Place { path: path.into(), row: row.into(), position }, instance) as u32)
    })
}

/// Takes the inputs in the order of the port table. Bit 31 of `outputs` says that a report waits.
#[unsafe(no_mangle)]
pub extern "C" fn lcdcosim_dpi_sample(
    board: Option<&mut Board>,
    id: u32,
    pins: Option<&[LogicWord; 2]>,
    now_ps: u64,
    outputs: Out<u32>,
) -> lcdcosim_status {
    answer(board, outputs, |board| {
        let [low, high] = required(pins, "pins")?;
        let join = |low: u32, high: u32| u64::from(high) << 32 | u64::from(low);
        let sample = PinStates {
            levels: Levels(join(low.aval, high.aval)),
            unknown: join(low.bval, high.bval),
        };
        let pins = board.sample(id as usize, sample, Time(now_ps))?;
        Ok(pins | u32::from(!board.reports.is_empty()) << 31)
    })
}

/// `connected` has a bit for each of stv, cpv, oe, sync and vcom that is in use, from bit 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lcdcosim_dpi_add_glass(
    board: Option<&mut Board>,
    path: *const c_char,
    row: *const c_char,
    width: i32,
    lines: i32,
    allow: *const c_char,
    deny: *const c_char,
    connected: u32,
    id: Out<u32>,
) -> lcdcosim_status {
    answer(board, id, |board| {
        // SAFETY: the simulator's strings.
        let texts = unsafe {
            [text(path, "path")?, text(row, "row")?, text(allow, "allow")?, text(deny, "deny")?]
        };
        let [path, row, allow, deny] = texts.map(String::from);
        let connected = u64::from(connected) << STV.ilog2();
        Ok(board.add_glass(RowGlass { path, row, width, lines, allow, deny, connected })? as u32)
    })
}

/// Takes the pins of a glass, in the order of `connected` above.
#[unsafe(no_mangle)]
pub extern "C" fn lcdcosim_dpi_sample_glass(
    board: Option<&mut Board>,
    id: u32,
    pins: Option<&LogicWord>,
    now_ps: u64,
) -> lcdcosim_status {
    guard(|| {
        let word = required(pins, "pins")?;
        let [high, unknown] = [word.aval, word.bval].map(|bits| u64::from(bits) << STV.ilog2());
        let pins = PinStates { levels: Levels(high), unknown };
        Ok(required(board, "board")?.sample_glass(id as usize, pins, Time(now_ps))?)
    })
}

/// Judges the whole board, whichever instance asks.
#[unsafe(no_mangle)]
pub extern "C" fn lcdcosim_dpi_finish(board: Option<&mut Board>, _id: u32) -> lcdcosim_status {
    guard(|| Ok(required(board, "board")?.finish()?))
}

/// The notes that have not been fetched yet, a line each.
#[unsafe(no_mangle)]
pub extern "C" fn lcdcosim_dpi_notes(board: Option<&mut Board>) -> *const c_char {
    let Some(board) = board else { return c"".as_ptr() };
    board.message = c_string(&std::mem::take(&mut board.notes));
    board.message.as_ptr()
}

/// Judges every step before `now_ps`, and counts the errors so far.
#[unsafe(no_mangle)]
pub extern "C" fn lcdcosim_dpi_advance(
    board: Option<&mut Board>,
    now_ps: u64,
    errors: Out<u64>,
) -> lcdcosim_status {
    answer(board, errors, |board| Ok(board.advance(Time(now_ps)).map(|()| board.errors)?))
}

/// Moves to the next report, and returns 0 for none, 1 for a warning or 2 for an error.
#[unsafe(no_mangle)]
pub extern "C" fn lcdcosim_dpi_next_report(board: Option<&mut Board>) -> i32 {
    let Some(board) = board else { return 0 };
    let Some((severity, message)) = board.reports.pop_front() else { return 0 };
    board.message = c_string(&message);
    if severity == Severity::Error { 2 } else { 1 }
}

#[unsafe(no_mangle)]
pub extern "C" fn lcdcosim_dpi_report_text(board: Option<&Board>) -> *const c_char {
    board.map_or(c"".as_ptr(), |board| board.message.as_ptr())
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn lcdcosim_dpi_code(
    board: Option<&mut Board>,
    row: *const c_char,
    position: i32,
    channel: i32,
    code: Out<i32>,
) -> lcdcosim_status {
    answer(board, code, |board| {
        // SAFETY: the simulator's string.
        let chip = board.at(&unsafe { text(row, "row") }?, position)?.draft.chip();
        Ok(or_minus_one(chip.wide_code(index("channel", channel, chip.spec().channels)?)))
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn lcdcosim_dpi_volts(
    board: Option<&mut Board>,
    row: *const c_char,
    position: i32,
    channel: i32,
    driven: Out<i32>,
    volts: Out<f64>,
) -> lcdcosim_status {
    answer(board, volts, |board| {
        // SAFETY: the simulator's string.
        let instance = board.at(&unsafe { text(row, "row") }?, position)?;
        let channel = index("channel", channel, instance.rig.checker.spec().channels)?;
        let volts = match instance.draft.chip().voltage(channel, &instance.rig.gamma) {
            Voltage::Volts(volts) => Some(volts),
            Voltage::HighZ | Voltage::Unknown => None,
        };
        required(driven, "driven")?.write(volts.is_some().into());
        Ok(volts.unwrap_or(f64::NAN))
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn lcdcosim_dpi_lane(
    board: Option<&mut Board>,
    row: *const c_char,
    position: i32,
    port: *const c_char,
    lane: i32,
    value: Out<i32>,
) -> lcdcosim_status {
    answer(board, value, |board| {
        // SAFETY: the simulator's strings.
        let (row, port) = unsafe { (text(row, "row")?, text(port, "port")?) };
        let value = board.at(&row, position)?.draft.chip().output(&port)?;
        Ok(or_minus_one(value.wide_lane(index("lane", lane, value.lanes().len())?)))
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn lcdcosim_dpi_lines(
    board: Option<&mut Board>,
    row: *const c_char,
    lines: Out<u64>,
) -> lcdcosim_status {
    // SAFETY: the simulator's string.
    answer(board, lines, |board| Ok(board.lines(&unsafe { text(row, "row") }?)?))
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn lcdcosim_dpi_save_png(
    board: Option<&mut Board>,
    row: *const c_char,
    path: *const c_char,
) -> lcdcosim_status {
    guard(|| {
        // SAFETY: the simulator's strings.
        let (row, path) = unsafe { (text(row, "row")?, file_path(path)?) };
        Ok(required(board, "board")?.picture(&row)?.save_png(path)?)
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn lcdcosim_dpi_clear_picture(
    board: Option<&mut Board>,
    row: *const c_char,
) -> lcdcosim_status {
    // SAFETY: the simulator's string.
    guard(|| Ok(required(board, "board")?.clear_picture(&unsafe { text(row, "row") }?)?))
}
