//! An active-matrix panel: each row takes what the columns drive.

use super::columns::Columns;
use super::gate_rows::GateRows;
use super::load_rows::LoadRows;
use super::polarity::RowPolarities;
use super::transfers::Transfers;
use super::{Findings, FrameBuffer, PanelView};
use crate::checker::ledger::Ledger;
use crate::checker::pins::{CPV, OE, STV, SYNC, VCOM, pin_names};
use crate::checker::rules::NOTHING_SHOWN;
use crate::checker::startup::Transition;
use crate::chip::Spec;
use crate::description::Description;
use crate::panel::transparent_load;

#[derive(Clone, Debug, Default)]
pub(in crate::checker) struct TftGlass {
    pub transfers: Transfers,
    /// The loads with data behind them.
    pub lines: u64,
    /// Those of the chip's off pins that turn the outputs off when low.
    off_when_low: u64,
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
    pub fn new(spec: &Spec, chip: &Description) -> Self {
        let off = chip.off.iter().filter(|off| off.pin != chip.load.pin);
        Self {
            transfers: Transfers::new(chip),
            off_when_low: off.filter(|off| !off.level).map(|off| off.pin).sum(),
            transparent_load: transparent_load(spec),
            ..Self::default()
        }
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
        view: PanelView,
        transition: &Transition,
        frames: &mut FrameBuffer,
        ledger: &mut Ledger,
    ) {
        let updated = view.cascade.chips()[0].scan().is_some();
        let was_driving = std::mem::replace(&mut self.is_driving, view.cascade.is_driving());
        self.columns.turned_off |= !self.is_driving && self.pins_at_off_level(view) != 0;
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
                self.gate_rows.alignment.judge(&mut findings.ledger);
            }
            self.gate_rows.driver.judge(setup, findings);
        } else if setup.connected & (STV | CPV | OE) != 0 {
            findings
                .notes
                .push("the gate driver is left out, since it needs both stv and cpv".into());
        } else if setup.has(SYNC) && frames.frame == 0 {
            findings
                .notes
                .push("no load follows a rise of the sync signal, so no frame starts".into());
        }
        self.polarities.judge(view, self.load_rows.loads, findings);
    }

    /// The off pins, other than the load, that are now at the level that turns the outputs off.
    fn pins_at_off_level(&self, view: PanelView) -> u64 {
        let off_pins = view.cascade.spec().details().panel_side.off_pin;
        (view.cascade.levels().0 ^ self.off_when_low) & off_pins
    }

    /// Why no line reached the glass, if none did.
    fn why_hidden(&self, view: PanelView, moved: u64) -> Option<String> {
        if !self.ever_driven {
            return Some(self.why_off(view, moved));
        }
        let gates = &self.gate_rows;
        let never_open =
            (!gates.ever_charged).then_some("no row was open while the columns held a line");
        let why = gates.driver.fault(moved, view.setup).or(never_open);
        why.filter(|_| view.setup.has_gates()).map(Into::into)
    }

    /// Names the pins that kept the outputs off: those stuck at that level, or else any that had it.
    fn why_off(&self, view: PanelView, moved: u64) -> String {
        let spec = view.cascade.spec();
        let stuck = self.pins_at_off_level(view) & !moved;
        let pins = if stuck != 0 { stuck } else { spec.details().panel_side.off_pin & moved };
        let causes = [(pins & !self.off_when_low, "high"), (pins & self.off_when_low, "low")];
        let causes = (causes.iter().filter(|(pins, _)| *pins != 0))
            .map(|(pins, level)| format!("{} was {level}", pin_names(spec, *pins)));
        match Vec::from_iter(causes).join(if stuck != 0 { " and " } else { " or " }) {
            none if none.is_empty() => "the outputs were off throughout".into(),
            causes => format!("{causes} throughout, so the outputs were off"),
        }
    }
}
