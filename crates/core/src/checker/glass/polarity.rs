//! The polarity of a TFT panel's rows, and what can be said of it at the end.

use super::balance::Balance;
use super::inversion::PolarityRuns;
use super::{Findings, PanelView};
use crate::checker::pins::{SYNC, VCOM, pin_names};

/// Without frames, one polarity for this many lines is taken to last a frame.
const SURELY_A_FRAME: usize = 16;

#[derive(Clone, Debug, Default)]
pub(super) struct RowPolarities {
    balance: Balance,
    runs: PolarityRuns,
    /// Whether a pause has hidden some loads, so that counting them finds no rows.
    pub lost_count: bool,
}

impl RowPolarities {
    /// `row` is `None` before a frame is known to begin.
    pub fn add(&mut self, row: Option<usize>, polarity: bool) {
        self.runs.line(polarity);
        if let Some(row) = row {
            self.balance.add(row, polarity);
        }
    }

    /// `is_marked` is whether a pin marks the frame's end. Unlike a count, that survives a pause.
    pub fn end_frame(&mut self, is_marked: bool) {
        if self.lost_count {
            self.balance.drop_frame();
        }
        self.balance.end_frame();
        self.runs.cut();
        self.lost_count &= !is_marked;
    }

    /// `loads` is the number of loads in the last frame.
    pub fn judge(mut self, view: PanelView, loads: Option<usize>, findings: &mut Findings) {
        let (spec, setup) = (view.cascade.spec(), view.setup);
        let own_pin = spec.details().panel_side.polarity_pin;
        let pin = if own_pin == 0 { VCOM } else { own_pin };
        let mut lacks = Vec::new();
        if setup.has(pin) {
            let frame = if setup.has_frames() { usize::MAX } else { SURELY_A_FRAME };
            findings.inversion = self.runs.scheme(own_pin != 0, frame);
        } else {
            lacks.push(format!("the polarity: {}", setup.wording.connect(&pin_names(spec, pin))));
        }
        if !setup.has_frames() {
            lacks.push(format!("frames: {}", setup.wording.frames()));
        }
        if !lacks.is_empty() {
            let lacks = lacks.join("; nor without ");
            return findings.notes.push(format!("dc-balance cannot be judged without {lacks}"));
        }
        let is_marked = setup.has_gates() || setup.has(SYNC);
        let last_is_whole =
            if is_marked { self.balance.frame_is_full() } else { loads == setup.lines_a_frame };
        if last_is_whole {
            self.end_frame(is_marked);
        }
        self.balance.judge(1, findings);
    }
}
