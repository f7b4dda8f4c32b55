//! An active-matrix panel: each row takes what the columns drive.

use super::columns::Columns;
use super::gate_rows::GateRows;
use super::load_rows::LoadRows;
use super::polarity::RowPolarities;
use super::{Closing, Sheets, Sight};
use crate::checker::ledger::Ledger;
use crate::checker::pins::{CPV, OE, STV, SYNC, VCOM, pin_names};
use crate::checker::rules::NOTHING_SHOWN;
use crate::checker::startup::Transition;
use crate::checker::transfers::Transfers;

#[derive(Clone, Debug, Default)]
pub(in crate::checker) struct TftGlass {
    pub transfers: Transfers,
    /// The loads with data behind them.
    pub lines: u64,
    is_driving: bool,
    /// Whether the outputs have ever driven a line of data.
    ever_driven: bool,
    columns: Columns,
    load_rows: LoadRows,
    gate_rows: GateRows,
    polarities: RowPolarities,
}

impl TftGlass {
    pub fn new(transfers: Transfers) -> Self {
        Self { transfers, ..Self::default() }
    }

    /// After a pause nothing is known of the chips, nor of the frame.
    pub fn interrupt(&mut self) {
        self.transfers.interrupt();
        self.gate_rows.interrupt();
        self.columns.number = std::mem::take(&mut self.columns).number;
        self.polarities.lost_count = true;
    }

    pub fn sync(&mut self) {
        self.load_rows.sync_pending = true;
        self.gate_rows.alignment.sync();
    }

    #[inline]
    pub fn step(
        &mut self,
        sight: Sight,
        transition: &Transition,
        sheets: &mut Sheets,
        ledger: &mut Ledger,
    ) {
        let updated = sight.cascade.chips()[0].scan().is_some();
        let was_driving = std::mem::replace(&mut self.is_driving, sight.cascade.is_driving());
        self.columns.turned_off |= !self.is_driving
            && transition.after.any(sight.cascade.spec().details().panel_side.off_pin);
        if updated || self.is_driving != was_driving || transition.changed(CPV | OE | VCOM) {
            self.event(sight, transition, updated, sheets, ledger);
        }
        self.transfers.step(transition, sight.roles, sight.extent);
    }

    fn event(
        &mut self,
        sight: Sight,
        transition: &Transition,
        updated: bool,
        sheets: &mut Sheets,
        ledger: &mut Ledger,
    ) {
        let Self { transfers, columns, load_rows, gate_rows, polarities, .. } = self;
        let has_gates = sight.setup.has_gates();
        // A row that closes in this step keeps what the columns drove before it.
        if has_gates && transition.changed(CPV | OE) {
            gate_rows.step(sight, transition, columns, sheets, polarities, ledger);
        }
        let is_fresh = updated && std::mem::take(&mut transfers.has_fresh_data);
        if updated {
            transfers.in_line = false;
            columns.load(sight, is_fresh);
            self.lines += u64::from(columns.has_data);
        }
        if updated || has_gates {
            columns.vcom = transition.after.any(VCOM);
        }
        let appears =
            self.is_driving && columns.drive(sight, transfers.awaits_load(sight.extent), ledger);
        self.ever_driven |= appears && columns.has_data;

        if !has_gates && updated {
            load_rows.load(sight, columns, is_fresh, sheets, polarities);
        } else if !has_gates && appears {
            load_rows.redraw(sight, columns, sheets, polarities);
        } else if is_fresh {
            if gate_rows.line(sight, transition, columns, !transfers.began_late(), sheets, ledger) {
                gate_rows.leave_row(polarities, ledger);
                gate_rows.driver.row = None;
            }
        } else if updated {
            gate_rows.alignment.blank_load();
        }
        if has_gates && transition.after.any(OE) {
            gate_rows.charge(sight, columns, sheets);
        }
    }

    /// Judges a run in which lines were loaded. `moved` has the pins that ever changed.
    pub fn judge(mut self, sight: Sight, moved: u64, sheets: &Sheets, closing: &mut Closing) {
        let (setup, gates) = (sight.setup, &mut self.gate_rows);
        gates.leave_row(&mut self.polarities, &mut closing.ledger);
        if let Some(why) = self.why_hidden(sight, moved) {
            return closing.ledger.defer(&NOTHING_SHOWN, why);
        }
        if setup.has_gates() {
            if sight.extent.leads {
                self.gate_rows.alignment.judge(&mut closing.ledger);
            }
            self.gate_rows.driver.judge(setup, closing);
        } else if setup.connected & (STV | CPV | OE) != 0 {
            closing
                .notes
                .push("the gate driver is left out, since it needs both stv and cpv".into());
        } else if setup.has(SYNC) && sheets.frame == 0 {
            closing
                .notes
                .push("no load follows a rise of the sync signal, so no frame starts".into());
        }
        self.polarities.judge(sight, self.load_rows.loads, closing);
    }

    /// Why no line reached the glass, if none did.
    fn why_hidden(&self, sight: Sight, moved: u64) -> Option<String> {
        let (spec, gates) = (sight.cascade.spec(), &self.gate_rows);
        match (self.ever_driven, spec.details().panel_side.off_pin) {
            (false, 0) => Some("the outputs were off throughout".into()),
            (false, pin) => Some(format!(
                "{} was high throughout, so the outputs were off",
                pin_names(spec, pin)
            )),
            _ if sight.setup.has_gates() => (gates.driver.fault(moved, sight.setup))
                .or((!gates.ever_charged)
                    .then_some("no row was open while the columns held a line"))
                .map(Into::into),
            _ => None,
        }
    }
}
