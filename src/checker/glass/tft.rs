//! An active-matrix panel: each row takes what the columns drive.

use super::alignment::Alignment;
use super::balance::Balance;
use super::gate::{GateDriver, Shift};
use super::inversion::PolarityRuns;
use super::settling::Settling;
use super::{Closing, Sheets, View};
use crate::checker::ledger::{Breach, Ledger};
use crate::checker::pins::{CPV, OE, STV, SYNC, VCOM, pin_names};
use crate::checker::rules::NOTHING_SHOWN;
use crate::checker::startup::Motion;
use crate::checker::transfers::Transfers;
use crate::chip::Drive;
use crate::panel::Picture;

/// Without frames, one polarity for this many lines is taken to last a frame.
const SURELY_A_FRAME: usize = 16;

/// The line on the columns.
#[derive(Clone, Debug, Default)]
struct Columns {
    codes: Vec<Option<u8>>,
    /// Whether odd channels use the upper ladder, on a chip that has two.
    upper: Option<bool>,
    /// Counts the lines that brought data.
    number: u64,
    /// Whether the outputs have driven it. Once they have, the columns' capacitance holds it.
    was_driven: bool,
    vcom: bool,
}

/// What the selected row holds.
#[derive(Clone, Debug)]
struct Charge {
    row: usize,
    line: u64,
    polarity: Option<bool>,
    /// Stands unless the row opens again.
    unsettled: Option<Breach>,
}

#[derive(Clone, Debug, Default)]
pub(in crate::checker) struct TftGlass {
    pub transfers: Transfers,
    columns: Columns,
    is_driving: bool,
    /// Whether the outputs are off because of a pin, and not as a part of a load.
    turned_off: bool,
    /// Whether any load has had known data behind it.
    has_data: bool,
    ever_driven: bool,
    ever_charged: bool,
    /// The loads with data behind them.
    pub lines: u64,
    settling: Settling,
    balance: Balance,
    runs: PolarityRuns,

    sync_pending: bool,
    /// The loads of this frame, or `None` before a frame is known to begin.
    rows: Option<usize>,
    /// Whether the last load's polarity has yet to be counted.
    row_is_new: bool,
    /// Whether a pause has hidden some loads, so that counting them finds no rows.
    lost_count: bool,

    gate: GateDriver,
    alignment: Alignment,
    charge: Option<Charge>,
    /// The newest line that a row has closed on.
    last_taken: u64,
    /// What the rows past the picture's end hold. They join it if a later row takes a new line,
    /// and are otherwise the blanking's, beyond the panel.
    spare_rows: Vec<Vec<Option<u8>>>,
}

impl TftGlass {
    pub fn new(transfers: Transfers) -> Self {
        Self { transfers, ..Self::default() }
    }

    /// After a pause nothing is known of the chips, nor of the frame.
    #[cfg(feature = "cli")]
    pub fn interrupt(&mut self) {
        self.transfers.interrupt();
        self.balance.drop_frame();
        self.columns = Columns { number: self.columns.number, ..Columns::default() };
        (self.settling, self.alignment) = Default::default();
        (self.gate.row, self.charge, self.has_data, self.lost_count) = (None, None, false, true);
    }

    pub fn sync(&mut self) {
        self.sync_pending = true;
        self.alignment.sync();
    }

    #[inline]
    pub fn step(&mut self, view: View, motion: &Motion, sheets: &mut Sheets, ledger: &mut Ledger) {
        let updated = view.cascade.chips()[0].scan().is_some();
        let was_driving = std::mem::replace(&mut self.is_driving, view.cascade.is_driving());
        self.turned_off |=
            !self.is_driving && motion.after.any(view.cascade.spec().panel_side.off_pin);
        if updated || self.is_driving != was_driving || motion.changed(CPV | OE | VCOM) {
            self.event(view, motion, updated, sheets, ledger);
        }
        self.transfers.step(motion, view.roles, view.extent);
    }

    fn event(
        &mut self,
        view: View,
        motion: &Motion,
        updated: bool,
        sheets: &mut Sheets,
        ledger: &mut Ledger,
    ) {
        let has_gates = view.setup.has_gates();
        // A row that closes in this step keeps what the columns drove before it.
        if has_gates && motion.changed(CPV | OE) {
            self.move_gates(view, motion, sheets, ledger);
        }
        if updated {
            self.take_line(view, motion, sheets, ledger);
        }
        let appears = self.is_driving && !std::mem::replace(&mut self.columns.was_driven, true);
        let wakes = self.is_driving && std::mem::take(&mut self.turned_off);
        let drives = if appears || wakes { drives(view) } else { Vec::new() };
        if wakes {
            let line_waits = self.transfers.awaits_load(view.extent);
            self.settling.wake(view, &drives, line_waits, ledger);
        } else if appears {
            self.settling.update(view, &drives, ledger);
        }
        if appears {
            self.ever_driven |= self.has_data;
            self.columns.upper = drives.iter().enumerate().find_map(upper_ladder);
        }
        if has_gates {
            self.columns.vcom = motion.after.any(VCOM);
            if let Some(row) = self.gate.row.filter(|_| motion.after.any(OE)) {
                self.charge_row(view, row, sheets);
            }
        } else if updated || appears {
            self.add_row(view, updated, sheets);
        }
    }

    fn take_line(&mut self, view: View, motion: &Motion, sheets: &mut Sheets, ledger: &mut Ledger) {
        let codes: Vec<_> = view.extent.codes(view.cascade).collect();
        self.has_data = self.has_data || view.cascade.codes().any(|code| code.is_some());
        self.lines += u64::from(self.has_data);
        let is_fresh = std::mem::take(&mut self.transfers.has_fresh_data);
        self.transfers.in_line = false;
        self.columns = Columns {
            codes,
            number: self.columns.number + u64::from(is_fresh),
            vcom: motion.after.any(VCOM),
            ..Columns::default()
        };
        if !view.setup.has_gates() {
            self.row_is_new = is_fresh;
            return self.count_row(view, sheets);
        }
        if !is_fresh {
            return self.alignment.blank_load();
        }
        self.gate.line(motion);
        let (has_sync, from_rest) = (view.setup.has(SYNC), !self.transfers.began_late());
        let frame_before =
            self.alignment.line(self.columns.number, motion.moment, has_sync, from_rest, ledger);
        let is_scanned = |lines: u64| 2 * sheets.current.height() as u64 > lines;
        if frame_before.is_some_and(is_scanned) && !self.spare_rows.is_empty() {
            // The blanking has shifted the 1 off the end of the panel.
            self.leave_row(ledger);
            self.gate.row = None;
        }
    }

    /// The polarity of the first column, if it is known.
    fn polarity(&self, view: View) -> Option<bool> {
        let polarity = match view.cascade.spec().panel_side.polarity_pin {
            0 => Some(!self.columns.vcom),
            _ => self.columns.upper,
        };
        polarity.filter(|_| self.columns.was_driven)
    }

    /// The codes that a row shows. Against a high common electrode they count from the other end.
    fn shades(&self) -> Vec<Option<u8>> {
        let Columns { codes, was_driven, vcom, .. } = &self.columns;
        let shade = |code: u8| if *vcom { 0x3f - code } else { code };
        codes.iter().map(|code| code.filter(|_| *was_driven).map(shade)).collect()
    }

    /// Without a gate driver each load is a row, and frames are as the user says.
    fn count_row(&mut self, view: View, sheets: &mut Sheets) {
        let (has_sync, lines) = (view.setup.has(SYNC), view.setup.lines_a_frame);
        let begins_frame = match (lines, self.rows) {
            _ if has_sync => std::mem::take(&mut self.sync_pending),
            (Some(lines), Some(rows)) => rows == lines,
            (Some(_), None) => self.has_data,
            (None, rows) => rows.is_none(),
        };
        if begins_frame {
            self.end_frame(has_sync);
            sheets.begin_frame(false);
            self.rows = Some(0);
        }
        self.rows = self.rows.map(|rows| rows + 1);
    }

    /// `is_marked` is whether a pin says so, which holds even after a pause.
    fn end_frame(&mut self, is_marked: bool) {
        if self.lost_count {
            self.balance.drop_frame();
        }
        self.balance.end_frame();
        self.runs.cut();
        self.lost_count &= !is_marked;
    }

    fn add_row(&mut self, view: View, is_new: bool, sheets: &mut Sheets) {
        if is_new {
            sheets.append(&self.shades());
        } else if let Some(last) = sheets.current.height().checked_sub(1) {
            sheets.draw(last + sheets.current.dropped_rows() as usize, &self.shades());
        }
        if let Some(polarity) = self.polarity(view)
            && std::mem::take(&mut self.row_is_new)
        {
            self.runs.line(polarity);
            if let Some(rows) = self.rows {
                self.balance.add(rows - 1, polarity);
            }
        }
    }

    fn move_gates(
        &mut self,
        view: View,
        motion: &Motion,
        sheets: &mut Sheets,
        ledger: &mut Ledger,
    ) {
        let closes = motion.before.any(OE) && (motion.rose(CPV) || !motion.after.any(OE));
        if let (true, Some(row), Some(charge)) = (closes, self.gate.row, &mut self.charge) {
            charge.unsettled = self.settling.close(view, row, ledger);
        }
        let Some(shift) = self.gate.step(motion, view.setup) else { return };
        if shift == Shift::Again {
            (self.charge, self.spare_rows) = (None, Vec::new());
            sheets.current = Picture::default();
        }
        self.leave_row(ledger);
        if shift == Shift::NewFrame {
            self.end_frame(true);
            self.spare_rows.clear();
            sheets.begin_frame(true);
        }
    }

    /// An open row follows the columns.
    fn charge_row(&mut self, view: View, row: usize, sheets: &mut Sheets) {
        let (line, shades) = (self.columns.number, self.shades());
        let is_on_panel = line > self.last_taken
            || row < sheets.current.height()
            || view.setup.lines_a_frame.is_some();
        if is_on_panel {
            for spare in self.spare_rows.drain(..).take(row.saturating_sub(sheets.current.height()))
            {
                sheets.draw(sheets.current.height(), &spare);
            }
            sheets.draw(row, &shades);
            self.ever_charged |= self.has_data && self.columns.was_driven;
        } else {
            self.spare_rows.resize(row - sheets.current.height(), Vec::new());
            self.spare_rows.push(shades);
        }
        let polarity = self.polarity(view);
        self.charge = is_on_panel.then_some(Charge { row, line, polarity, unsettled: None });
    }

    fn leave_row(&mut self, ledger: &mut Ledger) {
        let Some(Charge { row, line, polarity, unsettled }) = self.charge.take() else { return };
        self.last_taken = line;
        self.alignment.row_took(row, line);
        if let Some(breach) = unsettled {
            ledger.file(&breach, true);
        }
        if let Some(polarity) = polarity {
            self.runs.line(polarity);
            self.balance.add(row, polarity);
        }
    }

    /// Judges a run in which lines were loaded. `moved` has the pins that ever changed.
    pub fn judge(mut self, view: View, moved: u64, sheets: &Sheets, closing: &mut Closing) {
        let (spec, setup) = (view.cascade.spec(), view.setup);
        let has_gates = setup.has_gates();
        self.leave_row(&mut closing.ledger);
        let hidden = match spec.panel_side.off_pin {
            0 if !self.ever_driven => Some("the outputs were off throughout".into()),
            pin if !self.ever_driven => Some(format!(
                "{} was high throughout, so the outputs were off",
                pin_names(spec, pin)
            )),
            _ if has_gates => (self.gate.fault(moved, setup))
                .or((!self.ever_charged).then_some("no row was open while the columns held a line"))
                .map(Into::into),
            _ => None,
        };
        if let Some(why) = hidden {
            return closing.ledger.defer(&NOTHING_SHOWN, why);
        }
        if has_gates {
            self.alignment.judge(&mut closing.ledger);
            self.gate.judge(setup, closing);
        } else if setup.connected & (STV | CPV | OE) != 0 {
            closing
                .notes
                .push("the gate driver is left out, since it needs both stv and cpv".into());
        } else if setup.has(SYNC) && sheets.frame == 0 {
            closing
                .notes
                .push("no load follows a rise of the sync signal, so no frame starts".into());
        }
        self.judge_polarity(view, closing);
    }

    fn judge_polarity(mut self, view: View, closing: &mut Closing) {
        let (spec, setup) = (view.cascade.spec(), view.setup);
        let own_pin = spec.panel_side.polarity_pin;
        let pin = if own_pin == 0 { VCOM } else { own_pin };
        let is_marked = setup.has_gates() || setup.has(SYNC);
        let has_frames = setup.has_frames();
        if setup.has(pin) {
            let frame = if has_frames { usize::MAX } else { SURELY_A_FRAME };
            closing.inversion = self.runs.scheme(own_pin != 0, frame);
        }
        let mut lacks = Vec::new();
        if !setup.has(pin) {
            lacks.push(format!("the polarity: {}", setup.dialect.connect(&pin_names(spec, pin))));
        }
        if !has_frames {
            lacks.push(format!("frames: {}", setup.dialect.frames()));
        }
        if !lacks.is_empty() {
            let lacks = lacks.join("; nor without ");
            return closing.notes.push(format!("dc-balance cannot be judged without {lacks}"));
        }
        if if is_marked { self.balance.frame_is_full() } else { self.rows == setup.lines_a_frame } {
            self.end_frame(is_marked);
        }
        self.balance.judge(1, closing);
    }
}

fn drives(view: View) -> Vec<Drive> {
    let used = view.cascade.chips().iter().flat_map(|chip| {
        let channels = (0..chip.spec().channels).filter(|&channel| chip.uses_channel(channel));
        channels.map(|channel| chip.drive(channel))
    });
    used.take(view.extent.visible.end).skip(view.extent.visible.start).collect()
}

/// Whether the first column uses the upper ladder, going by another.
fn upper_ladder((column, drive): (usize, &Drive)) -> Option<bool> {
    let Drive::Ladder { ladder, .. } = *drive else { return None };
    Some((ladder == 0) == (column % 2 == 0))
}
