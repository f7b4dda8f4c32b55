//! An active-matrix panel: each row takes what the columns drive.

use super::columns::Columns;
use super::gate_rows::GateRows;
use super::load_rows::LoadRows;
use super::off_pins::OffPins;
use super::polarity::RowPolarities;
use super::row_clock::RowClock;
use super::transfers::Transfers;
use super::{Findings, FrameBuffer, PanelView};
use crate::checker::ledger::Ledger;
use crate::checker::pins::{CPV, OE, STV, SYNC, VCOM};
use crate::checker::rules::NOTHING_SHOWN;
use crate::checker::startup::Transition;
use crate::chip::Spec;
use crate::description::{Description, RowShift};
use crate::panel::transparent_load;
use crate::signal::Levels;

#[derive(Clone, Debug, Default)]
pub(in crate::checker) struct TftGlass {
    pub transfers: Transfers,
    /// The loads with data behind them.
    pub lines: u64,
    off_pins: OffPins,
    row_clock: RowClock,
    transparent_load: u64,
    is_driving: bool,
    /// Whether the outputs have ever driven a line of data.
    ever_driven: bool,
    columns: Columns,
    load_rows: LoadRows,
    gate_rows: GateRows,
    polarities: RowPolarities,
}

impl TftGlass {
    pub fn new(spec: &Spec, chip: &Description, rows: RowShift) -> Self {
        Self {
            transfers: Transfers::new(chip),
            off_pins: OffPins::of(chip),
            row_clock: RowClock::new(rows),
            transparent_load: transparent_load(spec),
            ..Self::default()
        }
    }

    /// After a pause nothing is known of the chips, nor of the frame.
    pub fn interrupt(&mut self) {
        self.transfers.interrupt();
        self.gate_rows.interrupt();
        self.row_clock.stages = 0;
        self.columns.number = std::mem::take(&mut self.columns).number;
        self.polarities.lost_count = true;
    }

    /// Whether a row is taking what the outputs drive.
    pub fn is_showing(&self, view: PanelView, levels: Levels) -> bool {
        self.is_driving
            && (!view.setup.has_gates() || self.gate_rows.driver.row.is_some() && levels.any(OE))
    }

    pub fn sync(&mut self) {
        self.load_rows.sync_pending = true;
        self.gate_rows.alignment.sync();
    }

    #[inline]
    pub fn step(
        &mut self,
        view: PanelView,
        transition: &Transition,
        frames: &mut FrameBuffer,
        ledger: &mut Ledger,
    ) {
        let transition = &self.row_clock.as_usual(transition);
        let updated = view.cascade.chips()[0].scan().is_some();
        let was_driving = std::mem::replace(&mut self.is_driving, view.cascade.is_driving());
        self.columns.turned_off |= !self.is_driving && self.off_pins.active(view) != 0;
        if updated
            || self.is_driving != was_driving
            || transition.changed(CPV | OE | VCOM | self.transparent_load)
        {
            self.event(view, transition, updated, frames, ledger);
        }
        self.transfers.step(transition, view);
    }

    fn event(
        &mut self,
        view: PanelView,
        transition: &Transition,
        updated: bool,
        frames: &mut FrameBuffer,
        ledger: &mut Ledger,
    ) {
        let Self { transfers, columns, load_rows, gate_rows, polarities, .. } = self;
        let has_gates = view.setup.has_gates();
        // A row that closes in this step keeps what the columns drove before it.
        if has_gates && transition.changed(CPV | OE) {
            gate_rows.step(view, transition, columns, frames, polarities, ledger);
        }
        let is_fresh = updated && transfers.show();
        if updated {
            columns.load(view, is_fresh);
            self.lines += u64::from(columns.has_data);
        } else if transition.fell(self.transparent_load) && columns.is_stale(view) {
            let had_data = columns.has_data;
            columns.load(view, false);
            self.lines += u64::from(columns.has_data && !had_data);
        }
        if updated || has_gates {
            columns.vcom = transition.after.any(VCOM);
        }
        let appears =
            self.is_driving && columns.drive(view, transfers.awaits_load(view.extent), ledger);
        self.ever_driven |= appears && columns.has_data;

        if !has_gates && updated {
            load_rows.load(view, columns, is_fresh, frames, polarities);
        } else if !has_gates && appears {
            load_rows.redraw(view, columns, frames, polarities);
        } else if is_fresh {
            if gate_rows.line(view, transition, columns, !transfers.began_late(), frames, ledger) {
                gate_rows.leave_row(polarities, ledger);
                gate_rows.driver.row = None;
            }
        } else if updated {
            gate_rows.alignment.blank_load();
        }
        if has_gates && transition.after.any(OE) {
            gate_rows.charge(view, columns, frames);
        }
    }

    /// Judges a run in which lines were loaded. `moved` has the pins that ever changed.
    pub fn judge(
        mut self,
        view: PanelView,
        moved: u64,
        frames: &FrameBuffer,
        findings: &mut Findings,
    ) {
        let (setup, gates) = (view.setup, &mut self.gate_rows);
        gates.leave_row(&mut self.polarities, &mut findings.ledger);
        if let Some(why) = self.why_hidden(view, moved) {
            return findings.ledger.defer(&NOTHING_SHOWN, why);
        }
        if setup.has_gates() {
            if view.extent.leads {
                self.gate_rows.alignment.judge(view, &mut findings.ledger);
            }
            self.gate_rows.driver.judge(setup, findings);
        } else if setup.connected & (STV | CPV | OE) != 0 {
            let [start, clock] = view.gate_names();
            findings.notes.push(format!(
                "the gate driver is left out, since it needs both {start} and {clock}"
            ));
        } else if setup.has(SYNC) && frames.frame == 0 {
            findings
                .notes
                .push("no load follows a rise of the sync signal, so no frame starts".into());
        }
        self.polarities.judge(view, self.load_rows.loads, findings);
    }

    /// Why no line reached the glass, if none did.
    fn why_hidden(&self, view: PanelView, moved: u64) -> Option<String> {
        if !self.ever_driven {
            return Some(self.off_pins.why_off(view, moved));
        }
        let gates = &self.gate_rows;
        let never_open =
            (!gates.ever_charged).then(|| "no row was open while the columns held a line".into());
        let why = gates.driver.fault(view, self.row_clock.rows, moved).or(never_open);
        why.filter(|_| view.setup.has_gates())
    }
}
