//! Reading a panel's outputs and voltages.

use std::ffi::c_char;
use std::mem::MaybeUninit;

use super::drive::lcdcosim_panel;
use super::guard::{CallError, guard, lcdcosim_status};
use super::pointers::{fill, items, required, text};
use crate::rig::check_index;
use lcdcosim_core::chip::{Gamma, Severity, Voltage};
use lcdcosim_core::error::{Error, find_name};

/// A lane or a code whose value the model cannot tell.
pub const LCDCOSIM_UNKNOWN: u8 = 0xff;

/// As `LCDCOSIM_UNKNOWN`, from `lcdcosim_wide_output` and `lcdcosim_wide_codes`.
pub const LCDCOSIM_WIDE_UNKNOWN: u16 = 0xffff;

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
///
/// For lanes of 8 bits or more, use `lcdcosim_wide_output`. Here they give their top 8 bits, so 0xff
/// is a value, and an unknown lane fails the call with `LCDCOSIM_INVALID`.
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
        let bits = value.width() / value.lanes().len();
        let lanes = bytes(value.lanes(), bits, "lcdcosim_wide_output")?;
        // SAFETY: the header's contract.
        unsafe { fill(&lanes, buffer, capacity, count) }
    })
}

/// The code of every channel in use, from the left of the panel, or `LCDCOSIM_UNKNOWN`.
///
/// For codes of 8 bits or more, use `lcdcosim_wide_codes`. Here they are as in `lcdcosim_output`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lcdcosim_codes(
    panel: Option<&lcdcosim_panel>,
    buffer: *mut u8,
    capacity: usize,
    count: Option<&mut MaybeUninit<usize>>,
) -> lcdcosim_status {
    guard(|| {
        let row = required(panel, "panel")?.rig.checker.cascade();
        let codes = bytes(row.codes(), row.spec().code_bits(), "lcdcosim_wide_codes")?;
        // SAFETY: the header's contract.
        unsafe { fill(&codes, buffer, capacity, count) }
    })
}

/// Lanes of `bits` bits as bytes. `wide` is the function to use when no byte is left for unknown.
fn bytes(
    lanes: impl Iterator<Item = Option<u8>>,
    bits: usize,
    wide: &str,
) -> Result<Vec<u8>, CallError> {
    let unknown = (bits < 8).then_some(LCDCOSIM_UNKNOWN);
    lanes.map(|lane| lane.or(unknown)).collect::<Option<_>>().ok_or_else(|| {
        Error::Invalid(format!("a byte cannot say that {bits} bits are unknown; call {wide}"))
            .into()
    })
}

/// As `lcdcosim_output`, with each lane whole, or `LCDCOSIM_WIDE_UNKNOWN`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lcdcosim_wide_output(
    panel: Option<&lcdcosim_panel>,
    chip: usize,
    port: *const c_char,
    buffer: *mut u16,
    capacity: usize,
    count: Option<&mut MaybeUninit<usize>>,
) -> lcdcosim_status {
    guard(|| {
        // SAFETY: the header's contract.
        let port = unsafe { text(port, "port") }?;
        let value = required(panel, "panel")?.rig.output(chip, &port)?;
        // SAFETY: the header's contract.
        unsafe { fill(&words(value.wide_lanes()), buffer, capacity, count) }
    })
}

/// As `lcdcosim_codes`, with each code whole, or `LCDCOSIM_WIDE_UNKNOWN`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lcdcosim_wide_codes(
    panel: Option<&lcdcosim_panel>,
    buffer: *mut u16,
    capacity: usize,
    count: Option<&mut MaybeUninit<usize>>,
) -> lcdcosim_status {
    guard(|| {
        let codes = words(required(panel, "panel")?.rig.checker.cascade().wide_codes());
        // SAFETY: the header's contract.
        unsafe { fill(&codes, buffer, capacity, count) }
    })
}

fn words(lanes: impl Iterator<Item = Option<u16>>) -> Vec<u16> {
    lanes.map(|lane| lane.unwrap_or(LCDCOSIM_WIDE_UNKNOWN)).collect()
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
        // SAFETY: by the header's contract there are `count` of them.
        for reference in unsafe { items(references, count, "references") }? {
            // SAFETY: the header's contract.
            given.push((unsafe { text(reference.pin, "pin") }?, reference.volts));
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
        if references.is_empty() {
            let why =
                "the chip has no references; give its description a [ladder] and [references]";
            return Err(Error::Reference(why.into()).into());
        }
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
