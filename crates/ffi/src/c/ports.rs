//! The list of chips and their port tables, for code that serves any chip.

use std::ffi::c_char;
use std::mem::MaybeUninit;

use super::drive::lcdcosim_panel;
use super::guard::{guard, lcdcosim_status};
use super::pointers::{fill, lasting, required, text};
use lcdcosim_core::chip::{CHIPS, Spec, find_chip};

/// One row of a port table.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct lcdcosim_port {
    /// It lasts as long as the program.
    pub name: *const c_char,
    /// How many fields it has, such as one for each channel. An input has one.
    pub lanes: usize,
    pub lane_bits: usize,
    pub is_input: bool,
}

/// The name of each bundled chip in turn, from index 0, and null after the last.
#[unsafe(no_mangle)]
pub extern "C" fn lcdcosim_chip_name(index: usize) -> *const c_char {
    CHIPS.get(index).map_or(std::ptr::null(), |spec| lasting(spec.name))
}

/// A chip's inputs, then its outputs. `chip` is as for `lcdcosim_new`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lcdcosim_ports(
    chip: *const c_char,
    buffer: *mut lcdcosim_port,
    capacity: usize,
    count: Option<&mut MaybeUninit<usize>>,
) -> lcdcosim_status {
    // SAFETY: the header's contract.
    guard(|| unsafe { fill(&table(find_chip(&text(chip, "chip")?)?), buffer, capacity, count) })
}

/// As `lcdcosim_ports`, for the chips of a panel, whose settings may have changed their ports.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lcdcosim_panel_ports(
    panel: Option<&lcdcosim_panel>,
    buffer: *mut lcdcosim_port,
    capacity: usize,
    count: Option<&mut MaybeUninit<usize>>,
) -> lcdcosim_status {
    guard(|| {
        let ports = table(required(panel, "panel")?.rig.checker.spec());
        // SAFETY: the header's contract.
        unsafe { fill(&ports, buffer, capacity, count) }
    })
}

fn table(spec: &Spec) -> Vec<lcdcosim_port> {
    let port = |name, lanes, lane_bits, is_input| lcdcosim_port {
        name: lasting(name),
        lanes,
        lane_bits,
        is_input,
    };
    let inputs = spec.inputs.iter().map(|pin| port(pin.name, 1, pin.width as usize, true));
    let outputs = spec.outputs.iter().map(|out| port(out.name, out.lanes, out.lane_bits, false));
    inputs.chain(outputs).collect()
}
