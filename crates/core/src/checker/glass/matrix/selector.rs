//! Which row is selected: by an address, by a shift register, or by counting loads.

use super::super::PanelView;
use super::super::row_clock::RowClock;
use crate::checker::pins::SYNC;
use crate::checker::startup::Transition;
use crate::description::{Description, OutputKind, Rows};

/// The most rows of a panel whose height nobody has given.
const MOST_UNSTATED_ROWS: usize = 4096;
/// The most stages that are taken to lie before the first row, if nobody has said how many do.
const MOST_UNSTATED_OFFSET: u32 = 8;

#[derive(Clone, Debug)]
pub(super) struct Selector {
    pub row: Option<usize>,
    pub row_clock: Option<RowClock>,
    pub shifts: u64,
    /// Whether a panel with no other means has one row, and not one for each load.
    has_one_row: bool,
    pub sync_pending: bool,
    /// For each address, whether it has been driven in this frame, and the last one that was.
    visited: Vec<bool>,
    last_driven: Option<usize>,
}

impl Selector {
    pub fn new(chip: &Description) -> Self {
        Self {
            row: None,
            row_clock: match chip.panel.rows {
                Rows::Shifted(rows) => Some(RowClock::new(rows)),
                Rows::Addressed(_) => None,
            },
            shifts: 0,
            has_one_row: chip.output == OutputKind::Switch,
            sync_pending: false,
            visited: Vec::new(),
            last_driven: None,
        }
    }

    pub fn interrupt(&mut self) {
        (self.row, self.last_driven) = (None, None);
        self.row_clock.iter_mut().for_each(|clock| clock.stages = 0);
    }

    /// Whether the register holds a 1, and it is not yet known at which stage the rows begin.
    pub fn seeks_first_row(&self) -> bool {
        self.row_clock.is_some_and(|clock| clock.rows.offset.is_none() && clock.stages != 0)
    }

    /// Takes the stage of the newest 1 for the first row.
    pub fn found_first_row(&mut self) {
        if let Some(clock) = &mut self.row_clock {
            (clock.rows.offset, self.row) = (Some(clock.stages.trailing_zeros() as usize), Some(0));
        }
    }

    /// Whether the selection moves in this step. `loads` is whether the outputs take known data in it.
    pub fn moves(&self, view: PanelView, transition: &Transition, loads: bool) -> bool {
        match self.row_clock {
            None => self.row != Self::address(view, transition),
            Some(RowClock { rows, .. }) if view.setup.has_gates() => {
                transition.changed(rows.clock)
                    && transition.after.any(rows.clock) == rows.clock_rises
            }
            Some(_) => loads,
        }
    }

    /// Whether the move of this step brings a second 1 to the first row, so that the first was no start.
    pub fn starts_again(&self, view: PanelView, transition: &Transition) -> bool {
        let may =
            self.row == Some(0) && view.setup.has_gates() && view.setup.lines_a_frame != Some(1);
        self.row_clock
            .is_some_and(|mut clock| may && clock.shifts(transition) && clock.is_at_first_row())
    }

    fn address(view: PanelView, transition: &Transition) -> Option<usize> {
        let pins = view.setup.address_in_use(view.roles.address);
        let row = ((transition.after.0 & pins) >> view.roles.address.trailing_zeros()) as usize;
        Some(row).filter(|&row| view.setup.lines_a_frame.is_none_or(|rows| row < rows))
    }

    /// Makes the move of a step that has one. Returns whether that begins a frame.
    pub fn step(&mut self, view: PanelView, transition: &Transition) -> bool {
        let rows = view.setup.lines_a_frame.unwrap_or(MOST_UNSTATED_ROWS);
        let next = self.row.map(|row| row + 1).filter(|&row| row < rows);
        let (row, begins_frame) = match &mut self.row_clock {
            None => (Self::address(view, transition), false),
            Some(clock) if view.setup.has_gates() => {
                clock.shifts(transition);
                self.shifts += 1;
                let stage = clock.stages.trailing_zeros();
                if clock.rows.offset.is_none() && clock.stages != 0 && stage > MOST_UNSTATED_OFFSET
                {
                    clock.rows.offset = Some(0);
                    (Some(stage as usize).filter(|&row| row < rows), true)
                } else if clock.is_at_first_row() {
                    // A start that lasts for two shifts begins one frame.
                    (Some(0), self.row != Some(0) || rows == 1)
                } else {
                    (next, false)
                }
            }
            Some(_) => {
                let begins = match view.setup.lines_a_frame {
                    _ if view.setup.has(SYNC) => std::mem::take(&mut self.sync_pending),
                    Some(_) => next.is_none(),
                    None => self.has_one_row || self.shifts == 0,
                };
                self.shifts += 1;
                (if begins { Some(0) } else { next }, begins)
            }
        };
        self.row = row;
        begins_frame
    }

    /// The outputs drive the selected row. Returns whether that begins a frame of addressed rows.
    pub fn drive(&mut self, view: PanelView) -> bool {
        let Some(row) = self.row.filter(|_| self.row_clock.is_none()) else { return false };
        self.visited.resize(self.visited.len().max(row + 1), false);
        let is_another = self.last_driven.replace(row) != Some(row);
        let begins = match view.setup.has(SYNC) {
            true => std::mem::take(&mut self.sync_pending),
            false => is_another && (row == 0 || self.visited[row]),
        };
        if begins {
            self.visited.fill(false);
        }
        self.visited[row] = true;
        begins
    }
}
