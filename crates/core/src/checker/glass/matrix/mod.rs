//! A panel whose pixels go by what is driven while their row is selected: an STN, e-paper or LEDs.

mod exposure;
mod first_lines;
mod judge;
mod selector;

use exposure::Exposure;
use first_lines::FirstLines;
use selector::Selector;

use super::alignment::offset_in_words;
use super::balance::Balance;
use super::inversion::PolarityRuns;
use super::{FrameBuffer, PanelView};
use crate::checker::ledger::Ledger;
use crate::checker::lines::LoadedLine;
use crate::checker::pins::{Roles, SYNC};
use crate::checker::rules::{GATE_OFFSET, LIT_WHILE_SWITCHING};
use crate::checker::startup::Transition;
use crate::chip::Spec;
use crate::description::{Description, OutputKind};
use crate::panel::{Picture, transparent_load};

/// One line on one row, for as long as neither changes.
#[derive(Clone, Copy, Debug, Default)]
struct Dwell {
    /// The number of the line.
    line: u64,
    was_on: bool,
    /// The time for which the outputs were on, and that with the polarity pin high.
    time: u64,
    positive_time: u64,
}

#[derive(Clone, Debug)]
pub(in crate::checker) struct MatrixGlass {
    chip: &'static Description,
    /// The pins whose changes matter, and those that make a clock edge matter while they are high.
    watched: u64,
    transparent_load: u64,
    has_clocked_off: bool,
    /// The loads with data behind them.
    pub lines: u64,
    has_data: bool,
    selector: Selector,
    exposure: Exposure,
    /// The outputs' codes when they were last on, and whether a load has come since.
    codes: Vec<Option<u16>>,
    is_stale: bool,
    next_codes: Vec<Option<u16>>,
    is_on: bool,
    is_positive: bool,
    /// The moment of the last step that mattered.
    since: Option<u64>,
    dwell: Dwell,
    /// The longest dwell on the selected row, which is the line that the row takes.
    longest: Option<(Dwell, Vec<Option<u16>>)>,
    /// The numbers of the newest line that has been loaded, and that a row has taken.
    last_loaded: u64,
    last_taken: u64,
    /// The rows down to the lowest that has taken a new line, and that has been driven at all.
    fresh_rows: usize,
    driven_rows: usize,
    /// The rows that have been driven in this frame, and whether the frame's start was seen.
    frame_rows: usize,
    is_in_frame: bool,
    whole_frames: u64,
    ever_on: bool,
    first_lines: FirstLines,
    balance: Balance,
    runs: PolarityRuns,
}

impl MatrixGlass {
    pub fn new(spec: &Spec, chip: &'static Description, roles: &Roles) -> Self {
        Self {
            chip,
            watched: !(roles.data | roles.clock | roles.chain) | roles.row_shift[1],
            transparent_load: transparent_load(spec),
            has_clocked_off: chip.off.iter().any(|off| off.is_clocked),
            lines: 0,
            has_data: false,
            selector: Selector::new(chip),
            exposure: Exposure::new(chip),
            codes: Vec::new(),
            is_stale: true,
            next_codes: Vec::new(),
            is_on: false,
            is_positive: false,
            since: None,
            dwell: Dwell::default(),
            longest: None,
            last_loaded: 0,
            last_taken: 0,
            fresh_rows: 0,
            driven_rows: 0,
            frame_rows: 0,
            is_in_frame: false,
            whole_frames: 0,
            ever_on: false,
            first_lines: FirstLines::default(),
            balance: Balance::default(),
            runs: PolarityRuns::default(),
        }
    }

    /// After a pause nothing is known of the chips, nor of the frame.
    pub fn interrupt(&mut self) {
        self.selector.interrupt();
        self.balance.drop_frame();
        (self.is_on, self.has_data, self.is_in_frame, self.is_stale) = (false, false, false, true);
        (self.since, self.dwell, self.longest, self.first_lines) = Default::default();
        self.codes.clear();
    }

    pub fn sync(&mut self) {
        self.selector.sync_pending = true;
    }

    /// Whether a row is taking what the outputs drive.
    pub fn is_showing(&self) -> bool {
        self.is_on && (self.selector.row.is_some() || self.selector.seeks_first_row())
    }

    /// Begins an empty picture.
    pub fn clear(&mut self, now: u64) {
        (self.exposure, self.longest, self.frame_rows) = (Exposure::new(self.chip), None, 0);
        self.dwell = Dwell { line: self.dwell.line, ..Dwell::default() };
        self.since = self.since.map(|_| now);
    }

    #[inline]
    pub fn step(
        &mut self,
        view: PanelView,
        (transition, loaded): (&Transition, LoadedLine),
        updated: bool,
        frames: &mut FrameBuffer,
        ledger: &mut Ledger,
    ) {
        let shifts_through = transition.clocked && transition.after.any(self.transparent_load);
        self.is_stale |= updated || shifts_through;
        if updated
            || shifts_through
            || transition.changed(self.watched)
            || transition.clocked && self.has_clocked_off
            || self.since.is_none()
        {
            self.event(view, (transition, loaded), updated, frames, ledger);
        }
    }

    fn event(
        &mut self,
        view: PanelView,
        (transition, loaded): (&Transition, LoadedLine),
        updated: bool,
        frames: &mut FrameBuffer,
        ledger: &mut Ledger,
    ) {
        self.wait_until(transition.moment);
        if self.is_stale && !self.has_data {
            self.has_data = view.cascade.wide_codes().any(|code| code.is_some());
            self.lines += u64::from(self.has_data && !updated);
        }
        self.lines += u64::from(updated && self.has_data);
        if std::mem::replace(&mut self.last_loaded, loaded.number) != loaded.number {
            let is_marked = view.setup.has(SYNC) && view.setup.has_gates();
            let sync = is_marked.then(|| std::mem::take(&mut self.selector.sync_pending));
            self.first_lines.line(loaded, sync);
        }

        let was_on = std::mem::replace(&mut self.is_on, view.cascade.is_driving());
        self.is_positive =
            transition.after.any(view.cascade.spec().details().panel_side.polarity_pin);
        let codes_change = self.is_on && std::mem::take(&mut self.is_stale) && {
            self.next_codes.clear();
            view.extent.read_codes(view.cascade, &mut self.next_codes);
            self.next_codes != self.codes
        };
        let row_moves = self.selector.moves(view, transition, updated && self.has_data);
        if was_on && self.is_on && (codes_change || row_moves) {
            self.switches_while_on(view, row_moves, ledger);
        }
        if row_moves || codes_change || loaded.number != self.dwell.line {
            self.end_dwell(frames.hands_over);
        }
        if row_moves {
            self.longest.take_if(|_| self.selector.starts_again(view, transition));
            self.leave_row(view, frames);
            if self.selector.step(view, transition) {
                self.begin_frame(view, frames, ledger);
            }
        }
        if codes_change {
            std::mem::swap(&mut self.codes, &mut self.next_codes);
        }
        (self.dwell.line, self.dwell.was_on) = (loaded.number, self.dwell.was_on || self.is_on);
        if self.is_on && self.has_data {
            self.ever_on = true;
            if self.selector.drive(view) {
                self.begin_frame(view, frames, ledger);
            }
        }
    }

    fn wait_until(&mut self, moment: u64) {
        let elapsed = self.since.replace(moment).map_or(0, |since| moment.saturating_sub(since));
        self.dwell.time += elapsed * u64::from(self.is_on);
        self.dwell.positive_time += elapsed * u64::from(self.is_on && self.is_positive);
    }

    /// A single row has no other to be a ghost of, and outputs with no enable cannot be turned off.
    fn switches_while_on(&self, view: PanelView, row_moves: bool, ledger: &mut Ledger) {
        let enable = view.cascade.spec().details().panel_side.off_pin;
        let has_rows = view.setup.connected & view.roles.address != 0 || view.setup.has_gates();
        let is_judged =
            self.chip.output == OutputKind::Switch && has_rows && view.setup.has(enable);
        if let Some(row) =
            self.selector.row.filter(|_| is_judged && self.codes.iter().any(Option::is_some))
        {
            let what = if row_moves { "address" } else { "latch" };
            ledger.defer(
                &LIT_WHILE_SWITCHING,
                format!("the {what} changed while row {} was lit", row + 1),
            );
        }
    }

    fn end_dwell(&mut self, keeps_frame: bool) {
        let dwell = std::mem::take(&mut self.dwell);
        if !dwell.was_on {
            return;
        }
        let is_light = self.chip.output == OutputKind::Switch;
        if let Some(row) = self.selector.row.filter(|_| is_light) {
            // A line that the run's last step loads is still seen, if nothing else was.
            let time = if self.driven_rows == 0 { dwell.time.max(1) } else { dwell.time };
            self.exposure.expose(row, &self.codes, time, keeps_frame);
        }
        if self.longest.as_ref().is_none_or(|(longest, _)| longest.time <= dwell.time) {
            self.longest = Some((dwell, if is_light { Vec::new() } else { self.codes.clone() }));
        }
    }

    /// The selected row takes the line that it had for longest.
    fn leave_row(&mut self, view: PanelView, frames: &mut FrameBuffer) {
        let Some((dwell, codes)) = self.longest.take().filter(|(dwell, _)| dwell.line > 0) else {
            return;
        };
        let is_fresh = dwell.line > self.last_taken;
        if is_fresh && self.selector.seeks_first_row() {
            self.selector.found_first_row();
            (frames.frame, self.is_in_frame) = (frames.frame + 1, true);
        }
        self.last_taken = dwell.line;
        let Some(row) = self.selector.row else { return };
        if self.chip.output != OutputKind::Switch {
            self.exposure.expose(row, &codes, dwell.time, false);
        }
        (self.driven_rows, self.frame_rows) = (self.driven_rows.max(row + 1), self.frame_rows + 1);
        if is_fresh {
            self.fresh_rows = self.fresh_rows.max(row + 1);
            self.first_lines.row_took(row, dwell.line);
        }
        if row < self.rows(view) && dwell.time > 0 {
            let is_positive = dwell.positive_time > dwell.time / 2;
            self.balance.add(row, is_positive);
            self.runs.line(is_positive);
        }
    }

    fn begin_frame(&mut self, view: PanelView, frames: &mut FrameBuffer, ledger: &mut Ledger) {
        if frames.hands_over && self.frame_rows > 0 {
            frames.done =
                Some((frames.frame, self.exposure.frame(self.size(view), view.setup.average)));
        }
        self.end_frame(view, self.is_in_frame && self.frame_rows > 0, ledger);
        (frames.frame, self.is_in_frame) = (frames.frame + 1, true);
    }

    fn end_frame(&mut self, view: PanelView, is_whole: bool, ledger: &mut Ledger) {
        if let Some(offset) =
            self.first_lines.end_frame().filter(|_| view.setup.has_gates() && view.extent.leads)
        {
            ledger.defer(&GATE_OFFSET, offset_in_words(view, offset.unsigned_abs(), offset > 0));
        }
        self.exposure.end_frame(is_whole, view.setup.average);
        if !is_whole {
            self.balance.drop_frame();
        }
        self.balance.end_frame();
        self.runs.cut();
        (self.whole_frames, self.frame_rows) = (self.whole_frames + u64::from(is_whole), 0);
    }

    /// The rows of one bank: as given, or else as the run has shown.
    fn rows(&self, view: PanelView) -> usize {
        match view.setup.lines_a_frame {
            Some(rows) => rows,
            // Until a whole frame has gone by, the highest address may be still to come.
            None if view.roles.address != 0 && self.whole_frames == 0 => {
                self.driven_rows.next_power_of_two()
            }
            None if view.roles.address != 0 || !view.setup.has_gates() => self.driven_rows,
            // E-paper is cleared by driving one line into every row.
            None if self.chip.output == OutputKind::Ternary && self.fresh_rows <= 1 => {
                self.driven_rows
            }
            None => self.fresh_rows,
        }
    }

    fn size(&self, view: PanelView) -> [usize; 2] {
        [view.extent.visible.len(), if self.driven_rows == 0 { 0 } else { self.rows(view) }]
    }

    /// The glass as it would be if the run ended at `now`, with its last frame still open.
    pub fn at_end(&self, view: PanelView, now: u64, keeps_frame: bool) -> Self {
        let mut glass = self.clone();
        glass.wait_until(now);
        glass.end_dwell(keeps_frame);
        glass.leave_row(view, &mut FrameBuffer::default());
        glass
    }

    /// The frame that is being drawn, and whether it has come to its last row.
    pub fn frame(&self, view: PanelView) -> (Picture, bool) {
        let size = if self.frame_rows == 0 { [0; 2] } else { self.size(view) };
        (self.exposure.frame(size, view.setup.average), self.is_frame_full(view))
    }

    fn is_frame_full(&self, view: PanelView) -> bool {
        self.is_in_frame && self.frame_rows >= self.rows(view).max(1)
    }

    /// What the run has come to.
    pub fn picture(mut self, view: PanelView) -> Picture {
        let size = self.size(view);
        if self.is_frame_full(view) {
            self.exposure.end_frame(true, view.setup.average);
        }
        self.exposure.picture(size)
    }
}
