//! A TFT bus line by line: whether new data has come, and how long the lines are.

use super::advice::Wording;
use super::extent::Extent;
use super::pins::Roles;
use super::startup::Transition;
use crate::chip::Spec;

/// The changes of the bus that show data to be still coming. Clearing or parking it takes fewer.
const STILL_SENDING: usize = 4;

/// One line, in clock edges after its start.
#[derive(Clone, Copy, Debug, Default)]
struct Transfer {
    clocks: usize,
    /// The last edge that took a new word.
    last_change: usize,
    /// The edges that took a new word when the row was full already.
    late_changes: usize,
    /// The value of `clocks` when the load came.
    load: Option<usize>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Transfers {
    ports: usize,
    current: Option<Transfer>,
    word: Option<u64>,
    start_was_active: bool,
    /// Whether a line has begun since the outputs were updated.
    pub in_line: bool,
    /// Whether any data has been taken since the outputs were updated.
    pub has_fresh_data: bool,
    /// The words that went by before the first start.
    words_missed: usize,
    /// Of the lines that have been loaded, the one whose data went on longest.
    longest: Option<Transfer>,
    /// Whether any line was long enough to fill the row before its load.
    any_fitted: bool,
}

impl Transfers {
    pub fn new(spec: &Spec) -> Self {
        Self { ports: spec.data_ports.len(), ..Self::default() }
    }

    /// Forgets the line under way.
    pub fn interrupt(&mut self) {
        (self.current, self.word, self.in_line, self.has_fresh_data) = (None, None, false, false);
    }

    #[inline]
    pub fn step(&mut self, transition: &Transition, roles: &Roles, extent: &Extent) {
        if transition.clocked {
            self.clock(transition.before.0 & roles.data, transition.start_active, extent);
        }
        if transition.rose(roles.load)
            && let Some(line) = self.current.as_mut().filter(|line| line.load.is_none())
        {
            line.load = Some(line.clocks);
            self.any_fitted |= line.clocks * self.ports >= extent.due;
            if self.longest.is_none_or(|longest| longest.last_change < line.last_change) {
                self.longest = Some(*line);
            }
        }
    }

    #[inline]
    fn clock(&mut self, word: u64, start: bool, extent: &Extent) {
        let is_new = self.word.replace(word).is_some_and(|last| last != word) && word != 0;
        let pulse_begins = !std::mem::replace(&mut self.start_was_active, start);
        let mut busy = false;
        if let Some(line) = &mut self.current {
            let filled = line.clocks * self.ports;
            line.clocks += 1;
            busy = filled < extent.each;
            self.has_fresh_data |= busy && filled < extent.due;
            if is_new {
                line.last_change = line.clocks;
                line.late_changes += usize::from(filled >= extent.due);
            }
        } else {
            self.words_missed += usize::from(is_new);
        }
        if start && (!busy || pulse_begins && !self.in_line) {
            (self.current, self.in_line) = (Some(Transfer::default()), true);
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
    pub fn advice(&self, extent: &Extent, wording: Wording) -> Option<String> {
        let line = self.longest?;
        let (load, a_clock) = (line.load?, self.ports / 3);
        let (a_chip, due) = (extent.each / 3, extent.due / 3);
        let clocks = if line.last_change > 1 { line.last_change } else { load };
        let (sent, room) = (clocks * a_clock, load * a_clock);
        let fit = wording.row(sent, a_chip, room < sent.next_multiple_of(a_chip));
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
