//! What can be said of such a panel at the end of a run.

use super::MatrixGlass;
use crate::checker::glass::gate::{stuck_start, why_no_row};
use crate::checker::glass::off_pins::OffPins;
use crate::checker::glass::{Findings, PanelView};
use crate::checker::pins::pin_names;
use crate::checker::rules::NOTHING_SHOWN;
use crate::description::{OutputKind, RowShift, Rows};

impl MatrixGlass {
    /// Judges a run in which lines were loaded. `moved` has the pins that ever changed.
    pub fn judge(mut self, view: PanelView, moved: u64, findings: &mut Findings) {
        if let Some(why) = self.why_hidden(view, moved) {
            return findings.ledger.defer(&NOTHING_SHOWN, why);
        }
        findings.notes.extend(self.guesses(view));
        self.end_frame(view, self.is_frame_full(view), &mut findings.ledger);
        let enable = view.cascade.spec().details().panel_side.off_pin;
        match self.chip.output {
            OutputKind::Ternary => {}
            OutputKind::Switch
                if view.roles.address == 0 || enable == 0 || view.setup.has(enable) => {}
            OutputKind::Switch => {
                let mend = view.setup.wording.connect(&pin_names(view.cascade.spec(), enable));
                findings.notes.push(format!(
                    "with no enable, lit-while-switching cannot be judged and the shades may be wrong: {mend}"
                ));
            }
            OutputKind::Ladder | OutputKind::TwoLadders | OutputKind::Passive => {
                self.judge_balance(view, findings)
            }
        }
    }

    /// The register of rows, if it is connected.
    fn gates(&self, view: PanelView) -> Option<RowShift> {
        self.selector.row_clock.map(|clock| clock.rows).filter(|_| view.setup.has_gates())
    }

    fn why_hidden(&self, view: PanelView, moved: u64) -> Option<String> {
        if !self.ever_on {
            return Some(OffPins::of(self.chip).why_off(view, moved));
        }
        let has_started =
            self.is_in_frame || self.whole_frames > 0 || self.selector.seeks_first_row();
        match (self.gates(view), self.driven_rows) {
            (Some(rows), 0) if !has_started => {
                Some(why_no_row(view, rows, self.selector.shifts, moved))
            }
            (_, 0) => Some("no row was selected while the outputs drove a line".into()),
            (Some(rows), 1) if moved & rows.start == 0 && self.selector.shifts > 3 => {
                (view.setup.lines_a_frame != Some(1)).then(|| stuck_start(view, rows))
            }
            _ => None,
        }
    }

    /// What the run itself had to tell of the panel.
    fn guesses(&self, view: PanelView) -> Vec<String> {
        let (spec, setup, mut notes) = (view.cascade.spec(), view.setup, Vec::new());
        let ([start, clock], gates) = (view.gate_names(), self.gates(view));
        let height = self.rows(view) * self.chip.panel.layout.banks;
        if view.roles.address != 0 && setup.connected & view.roles.address == 0 {
            let pins = pin_names(spec, view.roles.address);
            notes.push(format!(
                "there is no address ({pins}), so every line is drawn on the first row"
            ));
        } else if gates.is_none() && view.roles.address == 0 && !self.chip.panel.pins.is_empty() {
            notes.push(format!(
                "the rows need both {start} and {clock}, so each load is drawn as the next row"
            ));
        } else if setup.lines_a_frame.is_none() && height > 1 {
            let mend = setup.wording.height();
            notes.push(format!(
                "the height is taken to be {height} rows, from those that were driven; {mend}"
            ));
        }
        if let Rows::Shifted(RowShift { offset: None, .. }) = self.chip.panel.rows
            && let Some(offset) = gates.and_then(|rows| rows.offset)
        {
            notes.push(format!(
                "the first row is taken to be {offset} stage(s) after {start} enters, from the first \
                 line; set rows.offset to have that judged"
            ));
        }
        notes
    }

    fn judge_balance(&self, view: PanelView, findings: &mut Findings) {
        let (spec, setup) = (view.cascade.spec(), view.setup);
        let pin = spec.details().panel_side.polarity_pin;
        if pin == 0 {
            return;
        } else if !setup.has(pin) {
            let mend = setup.wording.connect(&pin_names(spec, pin));
            return findings
                .notes
                .push(format!("dc-balance cannot be judged without the polarity: {mend}"));
        }
        let has_frames = setup.has_frames() || view.roles.address != 0;
        findings.inversion = self.runs.scheme(false, usize::MAX).filter(|_| has_frames);
        // A pin that turns every few lines need not be in step with the frames.
        if !(self.runs.changed_in_frame && self.balance.may_drift()) {
            self.balance.judge(1, findings);
        }
    }
}
