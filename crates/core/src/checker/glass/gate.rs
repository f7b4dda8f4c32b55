//! A gate driver as a plain shift register.
//!
//! A rise of `cpv` shifts `stv` in, and a row is open while it holds a 1 and `oe` is high. A row
//! keeps what it had when it last closed, so only the last 1 to enter needs following.

use super::{Findings, GlassSetup, PanelView};
use crate::checker::pins::{CPV, OE, STV};
use crate::checker::rules::OE_INVERTED;
use crate::checker::startup::Transition;
use crate::description::RowShift;
use crate::panel::MAX_PICTURE_ROWS;

/// What a rise of `cpv` did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shift {
    NextRow,
    NewFrame,
    /// `stv` came again within two rows, so its earlier pulse only charged the rows in advance.
    Again,
}

/// What `oe` did between two rises of `cpv`.
#[derive(Clone, Copy, Debug, Default)]
struct Period {
    length: u64,
    enabled: u64,
    /// Whether `oe` was high as the rows or the columns changed, which it is there to hide.
    exposed: bool,
    has_line: bool,
}

#[derive(Clone, Debug, Default)]
pub(super) struct GateDriver {
    pub row: Option<usize>,
    last_moment: u64,
    period: Period,
    periods: u64,
    /// The periods in which `oe` looked inverted, and its high time in the last of them, in percent.
    inverted_periods: u64,
    percent: u64,
    shifts: u64,
    deepest_row: Option<usize>,
    ever_enabled: bool,
}

impl GateDriver {
    /// Takes a step in which a pin of the gate driver changed.
    pub fn step(&mut self, transition: &Transition, setup: &GlassSetup) -> Option<Shift> {
        let elapsed = transition.moment.saturating_sub(self.last_moment);
        self.last_moment = transition.moment;
        self.period.length = self.period.length.saturating_add(elapsed);
        if transition.before.any(OE) {
            self.period.enabled = self.period.enabled.saturating_add(elapsed);
        }
        let shift = transition.rose(CPV).then(|| self.shift(transition, setup));
        self.ever_enabled |= self.row.is_some() && transition.after.any(OE);
        shift
    }

    fn shift(&mut self, transition: &Transition, setup: &GlassSetup) -> Shift {
        let Period { length, enabled, exposed, has_line } = std::mem::take(&mut self.period);
        if has_line && self.row.is_some() {
            let percent = (u128::from(enabled) * 100 / u128::from(length.max(1))) as u64;
            let exposed = exposed || transition.before.any(OE) || transition.after.any(OE);
            self.periods += 1;
            if enabled > 0 && percent < if exposed { 50 } else { 25 } {
                (self.inverted_periods, self.percent) = (self.inverted_periods + 1, percent);
            }
        }
        self.shifts += 1;
        let height = setup.lines_a_frame.unwrap_or(MAX_PICTURE_ROWS);
        let (row, shift) = match (transition.before.any(STV), self.row) {
            (false, row) => (row.map(|row| row + 1).filter(|&row| row < height), Shift::NextRow),
            // Dot inversion charges a row two lines ahead, when the polarity is the same.
            (true, Some(row @ (0 | 1))) if row + 1 < height => (Some(0), Shift::Again),
            (true, _) => (Some(0), Shift::NewFrame),
        };
        (self.row, self.deepest_row) = (row, self.deepest_row.max(row));
        shift
    }

    /// The columns have taken a new line.
    pub fn line(&mut self, transition: &Transition) {
        self.period.has_line = true;
        self.period.exposed |= transition.after.any(OE);
    }

    /// Why the rows were not scanned, if they were not. `moved` has the pins that ever changed.
    pub fn fault(&self, view: PanelView, rows: RowShift, moved: u64) -> Option<String> {
        let is_stuck = moved & rows.start == 0;
        match self.deepest_row {
            None => Some(why_no_row(view, rows, self.shifts, moved)),
            Some(_) if !self.ever_enabled => {
                Some("oe was low throughout, so no row was opened".into())
            }
            Some(0) if self.shifts > 3 && is_stuck && view.setup.lines_a_frame != Some(1) => {
                Some(stuck_start(view, rows))
            }
            Some(_) => None,
        }
    }

    pub fn judge(&self, setup: &GlassSetup, findings: &mut Findings) {
        if 2 * self.inverted_periods > self.periods {
            let seen = format!(
                "oe was high for only {}% of a line, as if inverted; if high turns your gate \
                 driver off, {}",
                self.percent,
                setup.wording.invert("oe")
            );
            findings.ledger.defer(&OE_INVERTED, seen);
        }
    }
}

/// Why no 1 ever entered a register of rows that shifted `shifts` times.
pub(super) fn why_no_row(view: PanelView, rows: RowShift, shifts: u64, moved: u64) -> String {
    let [start, clock] = view.gate_names();
    let [edge, clocked] = if rows.clock_rises { ["rise", "rose"] } else { ["fall", "fell"] };
    let [level, started] = if rows.is_active_high { ["high", "rose"] } else { ["low", "fell"] };
    let why = match (shifts, moved & rows.start) {
        (0, _) => format!("{clock} never {clocked}"),
        (_, 0) => format!("{start} never {started}"),
        _ => format!("no {edge} of {clock} saw {start} {level}"),
    };
    why + ", so no row was opened"
}

/// Says that the start of the rows was always active.
pub(super) fn stuck_start(view: PanelView, rows: RowShift) -> String {
    let ([start, _], level) = (view.gate_names(), if rows.is_active_high { "high" } else { "low" });
    format!("{start} was {level} throughout, so no row ever closed on its own line")
}
