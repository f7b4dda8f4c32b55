//! Reading a panel's outputs and voltages.

use std::ffi::c_char;
use std::mem::MaybeUninit;

use super::drive::lcdcosim_panel;
use super::guard::{guard, lcdcosim_status};
use super::pointers::{fill, required, text};
use crate::rig::check_index;
use lcdcosim_core::chip::{Gamma, Severity, Voltage};
use lcdcosim_core::error::find_name;

/// A lane or a code whose value the model cannot tell.
pub const LCDCOSIM_UNKNOWN: u8 = 0xff;

/// What has happened since power-on.
#[repr(C)]
pub struct lcdcosim_totals {
    /// How many times the outputs were updated.
    pub lines: u64,
    /// How many whole frames a passive panel has shown, or a TFT panel with frames has begun.
    pub frames: u64,
    pub errors: u64,
    pub warnings: u64,
}

/// What an output pin is doing.
#[repr(C)]
#[derive(Clone, Copy)]
pub enum lcdcosim_drive {
    LCDCOSIM_DRIVEN = 0,
    LCDCOSIM_HIGH_Z = 1,
    /// Driven, but the model cannot tell to what.
    LCDCOSIM_DRIVEN_UNKNOWN = 2,
}

/// The state of an output pin.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct lcdcosim_voltage {
    /// NaN unless `drive` is `LCDCOSIM_DRIVEN`.
    pub volts: f64,
    pub drive: lcdcosim_drive,
}

/// The voltage on a supply or reference pin.
#[repr(C)]
pub struct lcdcosim_reference {
    /// The datasheet's name, such as "VGMA1".
    pub pin: *const c_char,
    pub volts: f64,
}

/// Counts lines, frames and broken rules.
#[unsafe(no_mangle)]
pub extern "C" fn lcdcosim_get_totals(
    panel: Option<&lcdcosim_panel>,
    totals: Option<&mut MaybeUninit<lcdcosim_totals>>,
) -> lcdcosim_status {
    guard(|| {
        let rig = &required(panel, "panel")?.rig;
        required(totals, "totals")?.write(lcdcosim_totals {
            lines: rig.checker.loads(),
            frames: rig.checker.frames(),
            errors: rig.total(Severity::Error),
            warnings: rig.total(Severity::Warning),
        });
        Ok(())
    })
}

/// The level of the start or enable pin that is the row's output.
#[unsafe(no_mangle)]
pub extern "C" fn lcdcosim_carry(
    panel: Option<&lcdcosim_panel>,
    level: Option<&mut MaybeUninit<bool>>,
) -> lcdcosim_status {
    guard(|| {
        required(level, "level")?.write(required(panel, "panel")?.rig.checker.cascade().carry());
        Ok(())
    })
}

/// An output port of one chip, counted from 0 at the left: one byte a lane, or `LCDCOSIM_UNKNOWN`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lcdcosim_output(
    panel: Option<&lcdcosim_panel>,
    chip: usize,
    port: *const c_char,
    buffer: *mut u8,
    capacity: usize,
    count: Option<&mut MaybeUninit<usize>>,
) -> lcdcosim_status {
    guard(|| {
        // SAFETY: the header's contract.
        let port = unsafe { text(port, "port") }?;
        let value = required(panel, "panel")?.rig.output(chip, &port)?;
        // SAFETY: the header's contract.
        unsafe { fill(&bytes(value.lanes()), buffer, capacity, count) }
    })
}

/// The code of every channel in use, from the left of the panel, or `LCDCOSIM_UNKNOWN`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lcdcosim_codes(
    panel: Option<&lcdcosim_panel>,
    buffer: *mut u8,
    capacity: usize,
    count: Option<&mut MaybeUninit<usize>>,
) -> lcdcosim_status {
    guard(|| {
        let codes = bytes(required(panel, "panel")?.rig.checker.cascade().codes());
        // SAFETY: the header's contract.
        unsafe { fill(&codes, buffer, capacity, count) }
    })
}

fn bytes(lanes: impl Iterator<Item = Option<u8>>) -> Vec<u8> {
    lanes.map(|lane| lane.unwrap_or(LCDCOSIM_UNKNOWN)).collect()
}

/// The voltage of every channel in use, from the left of the panel.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lcdcosim_voltages(
    panel: Option<&lcdcosim_panel>,
    buffer: *mut lcdcosim_voltage,
    capacity: usize,
    count: Option<&mut MaybeUninit<usize>>,
) -> lcdcosim_status {
    guard(|| {
        let voltages = required(panel, "panel")?.rig.voltages().map(|voltage| {
            let (volts, drive) = match voltage {
                Voltage::Volts(volts) => (volts, lcdcosim_drive::LCDCOSIM_DRIVEN),
                Voltage::HighZ => (f64::NAN, lcdcosim_drive::LCDCOSIM_HIGH_Z),
                Voltage::Unknown => (f64::NAN, lcdcosim_drive::LCDCOSIM_DRIVEN_UNKNOWN),
            };
            lcdcosim_voltage { volts, drive }
        });
        // SAFETY: the header's contract.
        unsafe { fill(&voltages.collect::<Vec<_>>(), buffer, capacity, count) }
    })
}

/// Replaces the reference voltages, after checking their order and range.
///
/// The ends of each ladder have defaults, and any other tap that is not given follows from the
/// resistors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lcdcosim_set_references(
    panel: Option<&mut lcdcosim_panel>,
    references: *const lcdcosim_reference,
    count: usize,
) -> lcdcosim_status {
    guard(|| {
        let rig = &mut required(panel, "panel")?.rig;
        let mut given = Vec::new();
        for index in 0..count {
            required((!references.is_null()).then_some(()), "references")?;
            // SAFETY: by the header's contract there are `count` of them, each with a string.
            given.push(unsafe {
                let reference = &*references.add(index);
                (text(reference.pin, "pin")?, reference.volts)
            });
        }
        let given: Vec<_> = given.iter().map(|(pin, volts)| (pin.as_ref(), *volts)).collect();
        rig.gamma = Gamma::new(rig.checker.spec(), &given)?;
        Ok(())
    })
}

/// The voltage on a supply or reference pin, whether it was given or worked out.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lcdcosim_get_reference(
    panel: Option<&lcdcosim_panel>,
    pin: *const c_char,
    volts: Option<&mut MaybeUninit<f64>>,
) -> lcdcosim_status {
    guard(|| {
        let references = required(panel, "panel")?.rig.gamma.references();
        // SAFETY: the header's contract.
        let pin = unsafe { text(pin, "pin") }?;
        let index = find_name("reference pin", &pin, references.iter().map(|&(name, _)| name))?;
        required(volts, "volts")?.write(references[index].1);
        Ok(())
    })
}

/// The voltage of each code of a ladder. Ladder 0 is the upper or only one, and 1 the lower.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lcdcosim_ladder(
    panel: Option<&lcdcosim_panel>,
    ladder: usize,
    buffer: *mut f64,
    capacity: usize,
    count: Option<&mut MaybeUninit<usize>>,
) -> lcdcosim_status {
    guard(|| {
        let ladders = required(panel, "panel")?.rig.gamma.ladders();
        let levels = &ladders[check_index("ladder", ladder, ladders.len())?];
        // SAFETY: the header's contract.
        unsafe { fill(levels, buffer, capacity, count) }
    })
}
