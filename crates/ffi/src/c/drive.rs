//! Making a panel, and driving its pins.

use std::ffi::{CString, c_char};
use std::mem::MaybeUninit;

use super::guard::{c_string, guard, lcdcosim_status};
use super::pointers::{items, lasting, required, text};
use crate::rig::Rig;
use lcdcosim_core::checker::Breach;
use lcdcosim_core::chip::{Severity, Time, TimingChecks, find_chip};

/// The time of a step that has none. No AC timing rule applies to such a step.
pub const LCDCOSIM_NO_TIME: u64 = 0xffff_ffff_ffff_ffff;

/// One chip, or a row of chips on one bus, and the picture that they show.
pub struct lcdcosim_panel {
    pub(super) rig: Rig,
    violations: Vec<lcdcosim_violation>,
    /// What `violations` points into.
    messages: Vec<CString>,
    pub(super) notes: CString,
}

impl lcdcosim_panel {
    /// Makes `breaches` what `lcdcosim_violations` gives.
    pub(super) fn publish(&mut self, breaches: &[Breach]) {
        self.messages = breaches.iter().map(|breach| c_string(&breach.to_string())).collect();
        self.violations = (breaches.iter().zip(&self.messages))
            .map(|(breach, message)| lcdcosim_violation {
                rule: lasting(breach.rule.name),
                message: message.as_ptr(),
                time_ps: breach.time.map_or(LCDCOSIM_NO_TIME, |time| time.0),
                severity: match breach.severity {
                    Severity::Warning => lcdcosim_severity::LCDCOSIM_WARNING,
                    Severity::Error => lcdcosim_severity::LCDCOSIM_ERROR,
                },
            })
            .collect();
    }
}

/// How much a broken rule matters.
#[repr(C)]
pub enum lcdcosim_severity {
    /// The datasheet says what happens, but it is rarely what was meant.
    LCDCOSIM_WARNING = 1,
    /// The datasheet forbids it.
    LCDCOSIM_ERROR = 2,
}

/// One broken rule.
#[repr(C)]
pub struct lcdcosim_violation {
    /// The rule's stable name, such as "load-width".
    pub rule: *const c_char,
    /// One line, with the severity, rule, time, what was seen and what the datasheet asks.
    pub message: *const c_char,
    /// In picoseconds, or `LCDCOSIM_NO_TIME`.
    pub time_ps: u64,
    pub severity: lcdcosim_severity,
}

/// Makes a row of 1 to 64 chips, just powered on and with its pins at rest.
///
/// `chip` is a name such as "ks0678", or the path of a description, such as "sd480.toml".
/// The row has the pins of one chip, and each chip's carry starts the next. After a failure
/// `*panel` is null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lcdcosim_new(
    chip: *const c_char,
    chips: usize,
    panel: Option<&mut MaybeUninit<*mut lcdcosim_panel>>,
) -> lcdcosim_status {
    // SAFETY: the same contract, and there are no settings to read.
    unsafe { lcdcosim_new_with(chip, std::ptr::null(), 0, chips, panel) }
}

/// As `lcdcosim_new`, with keys of the chip's description changed by `count` strings such as
/// "load.clears=level".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lcdcosim_new_with(
    chip: *const c_char,
    settings: *const *const c_char,
    count: usize,
    chips: usize,
    panel: Option<&mut MaybeUninit<*mut lcdcosim_panel>>,
) -> lcdcosim_status {
    guard(|| {
        let panel = required(panel, "panel")?.write(std::ptr::null_mut());
        // SAFETY: by the header's contract `chip` is a string, and `settings` has `count` of them.
        let (chip, settings) = unsafe {
            let settings = items(settings, count, "settings")?.iter();
            let settings = settings.map(|&setting| text(setting, "setting"));
            (text(chip, "chip")?, settings.collect::<Result<Vec<_>, _>>()?)
        };
        let rig = Rig::new(find_chip(&chip)?.with(&settings)?, chips)?;
        let made =
            lcdcosim_panel { rig, violations: vec![], messages: vec![], notes: CString::default() };
        *panel = Box::into_raw(Box::new(made));
        Ok(())
    })
}

/// Frees a panel. Like `free`, it does nothing with null.
#[unsafe(no_mangle)]
pub extern "C" fn lcdcosim_free(panel: Option<Box<lcdcosim_panel>>) {
    drop(panel);
}

/// Chooses which parts of the AC table apply to steps that have a time.
///
/// At first, periods and pulse widths are checked, and setup and hold are not. `resolution_ps` is
/// how far a time may be off: a breach is reported only when it is certain.
#[unsafe(no_mangle)]
pub extern "C" fn lcdcosim_set_timing_checks(
    panel: Option<&mut lcdcosim_panel>,
    widths: bool,
    setup_hold: bool,
    resolution_ps: u64,
) -> lcdcosim_status {
    guard(|| {
        let checks = TimingChecks { widths, setup_hold, resolution: Time(resolution_ps) };
        required(panel, "panel")?.rig.checker.set_timing_checks(checks);
        Ok(())
    })
}

/// Gives an input pin its level for the next step, and for later ones.
///
/// A TFT panel also has the gate driver's "stv", "cpv" and "oe", the frame's "sync", and "vcom" if
/// the chip has one ladder. Each is optional, and counts from when it is first set. If the chip has
/// a pin of such a name itself, the panel's is "panel_oe" and so on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lcdcosim_set(
    panel: Option<&mut lcdcosim_panel>,
    pin: *const c_char,
    value: u64,
) -> lcdcosim_status {
    // SAFETY: the same contract.
    unsafe { lcdcosim_set_unknown(panel, pin, value, 0) }
}

/// As `lcdcosim_set`, with the bits that are 1 in `unknown` at x or z.
///
/// Unknown data makes the channels that take it unknown. Any other unknown pin is harmless during
/// start-up, and breaks the rule "unknown-level" after it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lcdcosim_set_unknown(
    panel: Option<&mut lcdcosim_panel>,
    pin: *const c_char,
    value: u64,
    unknown: u64,
) -> lcdcosim_status {
    guard(|| {
        let panel = required(panel, "panel")?;
        // SAFETY: the header's contract.
        let pin = unsafe { text(pin, "pin") }?;
        Ok(panel.rig.checker.set_unknown(&pin, value, unknown)?)
    })
}

/// Changes every pin that was set, all at once, at `time_ps` picoseconds or `LCDCOSIM_NO_TIME`.
///
/// An edge samples the levels from before its step. The first step gives the levels at power-on,
/// and has no edges.
#[unsafe(no_mangle)]
pub extern "C" fn lcdcosim_step(
    panel: Option<&mut lcdcosim_panel>,
    time_ps: u64,
) -> lcdcosim_status {
    guard(|| {
        let panel = required(panel, "panel")?;
        let time = (time_ps != LCDCOSIM_NO_TIME).then_some(Time(time_ps));
        let breaches = panel.rig.checker.step(time)?.to_vec();
        panel.publish(&breaches);
        Ok(())
    })
}

/// Points `*violations` at the `*count` rules that the last step or `lcdcosim_finish` found broken,
/// until the next of either.
#[unsafe(no_mangle)]
pub extern "C" fn lcdcosim_violations(
    panel: Option<&lcdcosim_panel>,
    violations: Option<&mut MaybeUninit<*const lcdcosim_violation>>,
    count: Option<&mut MaybeUninit<usize>>,
) -> lcdcosim_status {
    guard(|| {
        let (found, count) = (&required(panel, "panel")?.violations, required(count, "count")?);
        required(violations, "violations")?.write(found.as_ptr());
        count.write(found.len());
        Ok(())
    })
}
