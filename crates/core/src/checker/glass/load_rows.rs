//! The rows of a panel whose gate driver is not known: one for each load.

use super::columns::Columns;
use super::polarity::RowPolarities;
use super::{FrameBuffer, PanelView};
use crate::checker::pins::SYNC;

#[derive(Clone, Debug, Default)]
pub(super) struct LoadRows {
    pub sync_pending: bool,
    /// The loads of this frame, or `None` before a frame is known to begin.
    pub loads: Option<usize>,
    /// Whether the last load brought data, and its polarity has yet to be counted.
    is_uncounted: bool,
}

impl LoadRows {
    /// Adds a row, which may begin a frame.
    pub fn load(
        &mut self,
        view: PanelView,
        columns: &Columns,
        is_fresh: bool,
        frames: &mut FrameBuffer,
        polarities: &mut RowPolarities,
    ) {
        let has_sync = view.setup.has(SYNC);
        let begins_frame = match (view.setup.lines_a_frame, self.loads) {
            _ if has_sync => std::mem::take(&mut self.sync_pending),
            (Some(lines), Some(loads)) => loads == lines,
            (Some(_), None) => columns.has_data,
            (None, loads) => loads.is_none(),
        };
        if begins_frame {
            polarities.end_frame(has_sync);
            frames.begin_frame(false);
            self.loads = Some(0);
        }
        (self.loads, self.is_uncounted) = (self.loads.map(|loads| loads + 1), is_fresh);
        frames.append(&columns.shades(view));
        self.count(view, columns, polarities);
    }

    /// The outputs have come on, or a transparent latch has closed, since the last row was added.
    pub fn redraw(
        &mut self,
        view: PanelView,
        columns: &Columns,
        frames: &mut FrameBuffer,
        polarities: &mut RowPolarities,
    ) {
        frames.current.set_last_row(columns.shades(view).into_iter());
        self.count(view, columns, polarities);
    }

    fn count(&mut self, view: PanelView, columns: &Columns, polarities: &mut RowPolarities) {
        if let Some(polarity) = columns.polarity(view)
            && std::mem::take(&mut self.is_uncounted)
        {
            polarities.add(self.loads.map(|loads| loads - 1), polarity);
        }
    }
}
