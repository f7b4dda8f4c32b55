//! The rows of a panel with a gate driver: each follows the columns while it is open.

use super::alignment::{Alignment, NewLine};
use super::columns::Columns;
use super::gate::{GateDriver, Shift};
use super::polarity::RowPolarities;
use super::{FrameBuffer, PanelView};
use crate::checker::ledger::{Breach, Ledger};
use crate::checker::pins::{CPV, OE, SYNC};
use crate::checker::startup::Transition;
use crate::panel::Picture;

/// What the selected row holds.
#[derive(Clone, Debug)]
struct Charge {
    row: usize,
    line: u64,
    polarity: Option<bool>,
    /// The settling breach from when the row last closed. Opening the row again cancels it.
    unsettled: Option<Breach>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct GateRows {
    pub driver: GateDriver,
    pub alignment: Alignment,
    /// Whether a row has ever been open on a line of data.
    pub ever_charged: bool,
    charge: Option<Charge>,
    /// The newest line that a row has closed on.
    last_taken: u64,
    /// What the rows past the picture's end hold. They join it if a later row takes a new line,
    /// and are otherwise the blanking's, beyond the panel.
    spare_rows: Vec<Vec<Option<u16>>>,
}

impl GateRows {
    pub fn interrupt(&mut self) {
        (self.driver.row, self.charge, self.alignment) = Default::default();
    }

    /// Takes a step in which `cpv` or `oe` changed, with the columns as they were before it.
    pub fn step(
        &mut self,
        view: PanelView,
        transition: &Transition,
        columns: &Columns,
        frames: &mut FrameBuffer,
        polarities: &mut RowPolarities,
        ledger: &mut Ledger,
    ) {
        let closes =
            transition.before.any(OE) && (transition.rose(CPV) || !transition.after.any(OE));
        if let Some(charge) = self.charge.as_mut().filter(|_| closes) {
            charge.unsettled = columns.settling.close(view, charge.row, ledger);
        }
        match self.driver.step(transition, view.setup) {
            None => {}
            Some(Shift::Again) => {
                (self.charge, self.spare_rows, frames.current) =
                    (None, Vec::new(), Picture::default());
            }
            Some(Shift::NextRow) => self.leave_row(polarities, ledger),
            Some(Shift::NewFrame) => {
                self.leave_row(polarities, ledger);
                polarities.end_frame(true);
                self.spare_rows.clear();
                frames.begin_frame(true);
            }
        }
    }

    /// The columns have been loaded with new data. Returns whether that ends the frame's scan.
    pub fn line(
        &mut self,
        view: PanelView,
        transition: &Transition,
        columns: &Columns,
        from_rest: bool,
        frames: &FrameBuffer,
        ledger: &mut Ledger,
    ) -> bool {
        self.driver.line(transition);
        let line = NewLine {
            number: columns.number,
            moment: transition.moment,
            is_plain: columns.is_plain(view),
            has_sync: view.setup.has(SYNC),
            from_rest,
        };
        let frame_before = self.alignment.line(view, line, view.extent.leads.then_some(ledger));
        // Spare rows at a frame's start mean that the gate driver's 1 has run off the panel's end.
        frame_before.is_some_and(|lines| 2 * frames.current.height() as u64 > lines)
            && !self.spare_rows.is_empty()
    }

    /// Gives the open row what the columns hold.
    pub fn charge(&mut self, view: PanelView, columns: &Columns, frames: &mut FrameBuffer) {
        let Some(row) = self.driver.row else { return };
        let (line, height) = (columns.number, frames.current.height());
        let is_on_panel =
            line > self.last_taken || row < height || view.setup.lines_a_frame.is_some();
        if is_on_panel {
            for (y, spare) in (height..row).zip(self.spare_rows.drain(..)) {
                frames.draw(y, &spare);
            }
            frames.draw(row, &columns.shades(view));
            self.ever_charged |= columns.has_data && columns.was_driven;
        } else {
            self.spare_rows.resize(row - height, Vec::new());
            self.spare_rows.push(columns.shades(view));
        }
        let polarity = columns.polarity(view);
        self.charge = is_on_panel.then_some(Charge { row, line, polarity, unsettled: None });
    }

    /// Counts what the selected row was left with.
    pub fn leave_row(&mut self, polarities: &mut RowPolarities, ledger: &mut Ledger) {
        let Some(Charge { row, line, polarity, unsettled }) = self.charge.take() else { return };
        self.last_taken = line;
        self.alignment.row_took(row, line);
        if let Some(breach) = unsettled {
            ledger.file(&breach, true);
        }
        if let Some(polarity) = polarity {
            polarities.add(Some(row), polarity);
        }
    }
}
