//! Describing the panel behind the chips, and judging a whole run.

use std::ffi::c_char;
use std::mem::MaybeUninit;

use super::drive::lcdcosim_panel;
use super::guard::{c_string, guard, lcdcosim_status};
use super::pointers::{required, text};
use crate::rig::differences;

/// Says that the panel has only the first `pixels` of each line. A load after that many breaks no
/// rule, and the picture has that width.
#[unsafe(no_mangle)]
pub extern "C" fn lcdcosim_set_width(
    panel: Option<&mut lcdcosim_panel>,
    pixels: usize,
) -> lcdcosim_status {
    guard(|| Ok(required(panel, "panel")?.rig.checker.set_width(pixels)?))
}

/// Says that a frame of a TFT panel has this many lines, so that "dc-balance" can be judged.
#[unsafe(no_mangle)]
pub extern "C" fn lcdcosim_set_lines(
    panel: Option<&mut lcdcosim_panel>,
    lines: usize,
) -> lcdcosim_status {
    guard(|| Ok(required(panel, "panel")?.rig.checker.set_lines(lines)?))
}

/// Makes a rule a warning from now on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lcdcosim_allow(
    panel: Option<&mut lcdcosim_panel>,
    rule: *const c_char,
) -> lcdcosim_status {
    // SAFETY: the header's contract.
    guard(|| Ok(required(panel, "panel")?.rig.checker.allow(&unsafe { text(rule, "rule") }?)?))
}

/// Makes a rule an error from now on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lcdcosim_deny(
    panel: Option<&mut lcdcosim_panel>,
    rule: *const c_char,
) -> lcdcosim_status {
    // SAFETY: the header's contract.
    guard(|| Ok(required(panel, "panel")?.rig.checker.deny(&unsafe { text(rule, "rule") }?)?))
}

/// Judges the run so far, and says whether it broke no error-level rule. `passed` may be null.
///
/// `lcdcosim_violations` then gives what no step can: one entry for each such rule, as
/// "no-line-loaded", "settling" and "dc-balance". The totals count them. The run may go on.
#[unsafe(no_mangle)]
pub extern "C" fn lcdcosim_finish(
    panel: Option<&mut lcdcosim_panel>,
    passed: Option<&mut MaybeUninit<bool>>,
) -> lcdcosim_status {
    guard(|| {
        let panel = required(panel, "panel")?;
        let breaches = panel.rig.finish();
        panel.publish(&breaches);
        if let Some(judgement) = &panel.rig.judgement {
            let lines =
                differences(panel.rig.checker.spec()).into_iter().chain(judgement.remarks());
            panel.notes = c_string(&lines.map(|line| line + "\n").collect::<String>());
            if let Some(passed) = passed {
                passed.write(judgement.passed());
            }
        }
        Ok(())
    })
}

/// Points `*notes` at the remarks of the last `lcdcosim_finish`, a line each: how the chip differs
/// from a bundled one, the inversion scheme, and what could not be judged. They last until the next
/// such call.
#[unsafe(no_mangle)]
pub extern "C" fn lcdcosim_notes(
    panel: Option<&lcdcosim_panel>,
    notes: Option<&mut MaybeUninit<*const c_char>>,
) -> lcdcosim_status {
    guard(|| {
        required(notes, "notes")?.write(required(panel, "panel")?.notes.as_ptr());
        Ok(())
    })
}
