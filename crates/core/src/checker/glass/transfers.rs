//! A TFT bus line by line: whether new data has come, and how long the lines are.

use super::PanelView;
use crate::checker::advice::Wording;
use crate::checker::extent::Extent;
use crate::checker::lines::STILL_SENDING;
use crate::checker::startup::Transition;
use crate::description::{CopyTime, Description};

/// One line, counted in clock edges from the one that takes its first data.
#[derive(Clone, Copy, Debug, Default)]
struct Transfer {
    /// The edges still to come between the start and the first data.
    lead_in: u32,
    clocks: usize,
    /// The last edge that took a new word.
    last_change: usize,
    /// The edges that took a new word when the row was full already.
    late_changes: usize,
    /// The value of `clocks` when the load came.
    load: Option<usize>,
}

#[derive(Clone, Debug, Default)]
pub(in crate::checker) struct Transfers {
    ports: usize,
    delay: u32,
    loads_at_fall: bool,
    /// Whether the outputs show each line one load late, and whether such a line waits in the latch.
    shows_line_before: bool,
    is_latch_fresh: bool,
    current: Option<Transfer>,
    word: Option<u64>,
    start_was_active: bool,
    /// Whether a line has begun since the outputs were updated.
    pub in_line: bool,
    /// Whether any data has been taken since the outputs were updated.
    has_fresh_data: bool,
    /// The words that went by before the first start.
    words_missed: usize,
    /// Of the lines that have been loaded, the one whose data went on longest.
    longest: Option<Transfer>,
    /// Whether any line was long enough to fill the row before its load.
    any_fitted: bool,
}

impl Transfers {
    pub fn new(chip: &Description) -> Self {
        let loads_at_fall = chip.load.copy == CopyTime::Fall;
        Self {
            ports: chip.ports,
            delay: chip.start.delay,
            loads_at_fall,
            shows_line_before: loads_at_fall && chip.load.shows_at_fall,
            ..Self::default()
        }
    }

    /// Forgets the line under way.
    pub fn interrupt(&mut self) {
        (self.current, self.word) = (None, None);
        (self.in_line, self.has_fresh_data, self.is_latch_fresh) = (false, false, false);
    }

    /// The outputs have been updated. Returns whether with new data.
    pub fn show(&mut self) -> bool {
        self.in_line = false;
        let is_fresh = std::mem::take(&mut self.has_fresh_data);
        match self.shows_line_before {
            true => std::mem::replace(&mut self.is_latch_fresh, is_fresh),
            false => is_fresh,
        }
    }

    #[inline]
    pub fn step(&mut self, transition: &Transition, view: PanelView) {
        if transition.clocked {
            self.clock(transition, view);
        }
        let load = view.roles.load;
        if (if self.loads_at_fall { transition.fell(load) } else { transition.rose(load) })
            && let Some(line) = self.current.as_mut().filter(|line| line.load.is_none())
        {
            line.load = Some(line.clocks);
            self.any_fitted |= line.clocks * self.ports >= view.extent.due;
            if self.longest.is_none_or(|longest| longest.last_change < line.last_change) {
                self.longest = Some(*line);
            }
        }
    }

    #[inline]
    fn clock(&mut self, transition: &Transition, view: PanelView) {
        let (word, start) = (transition.before.0 & view.roles.data, transition.start_active);
        let is_new = self.word.replace(word).is_some_and(|last| last != word) && word != 0;
        let pulse_begins = !std::mem::replace(&mut self.start_was_active, start) && start;
        // A start pulse after a load begins the controller's next line, even if the chip is still
        // busy with one that was too short for it, and so does not take the pulse.
        let begins = pulse_begins && !self.in_line || view.cascade.starts_line();
        let next = Transfer { lead_in: self.delay, ..Transfer::default() };
        if begins && self.delay != 0 {
            self.count(is_new, view.extent);
            self.current = Some(next);
            // The edge that takes the start is the first of the delay.
            self.count(false, view.extent);
        } else {
            self.current = if begins { Some(next) } else { self.current };
            self.count(is_new, view.extent);
        }
        self.in_line |= begins;
    }

    /// Counts one edge into the current line. `is_new` is whether the bus has a new word.
    #[inline]
    fn count(&mut self, is_new: bool, extent: &Extent) {
        match &mut self.current {
            None => self.words_missed += usize::from(is_new),
            Some(line) if line.lead_in > 0 => line.lead_in -= 1,
            Some(line) => {
                let filled = line.clocks * self.ports;
                line.clocks += 1;
                self.has_fresh_data |= filled < extent.each.min(extent.due);
                if is_new {
                    line.last_change = line.clocks;
                    line.late_changes += usize::from(filled >= extent.due);
                }
            }
        }
    }

    /// Whether a whole line is in the chips, and has yet to be shown.
    pub fn awaits_load(&self, extent: &Extent) -> bool {
        self.in_line && self.current.is_some_and(|line| line.clocks * self.ports >= extent.due)
    }

    /// Whether the recording seems to have begun in the middle of a line.
    pub fn began_late(&self) -> bool {
        self.words_missed >= STILL_SENDING
    }

    /// Says so if the lines are longer or shorter than the row.
    pub fn advice(&self, extent: &Extent, a_pixel: usize, wording: Wording) -> Option<String> {
        let line = self.longest?;
        let load = line.load?;
        let clocks = if line.last_change > 1 { line.last_change } else { load };
        let (channels, room) = (clocks * self.ports, load * self.ports);
        let is_cut = room < channels.next_multiple_of(extent.each);
        let fit = wording.row(channels, [extent.each, a_pixel], is_cut);
        let [sent, due] = [channels, extent.due].map(|channels| channels.div_ceil(a_pixel));
        if line.late_changes >= STILL_SENDING {
            Some(format!(
                "the data went on for {sent} pixels a line, and the row took only {due}; {fit} fits"
            ))
        } else if !self.any_fitted && sent > 0 {
            Some(format!(
                "each load came after about {sent} pixels of data, and the row has {due}; if the \
                 panel is that narrow, {fit} fits"
            ))
        } else {
            None
        }
    }
}
