//! Lines of data that come with no start pulse.
//!
//! A controller may also leave its data running in the vertical blanking, which is harmless. So such
//! lines count as lost only where they cannot be blanking.

use super::ledger::{Breach, Ledger};
use super::lines::STILL_SENDING;
use super::rules::LINE_LOST;

#[derive(Clone, Debug, Default)]
pub(super) struct UntakenLines {
    /// Since the last load and outside any transfer: the changes of the bus, and the edges of the
    /// second and the last. The first may set up a line's first word long before its time.
    changes: usize,
    span: [u64; 2],
    /// Whether a line has been loaded since the run began or resumed.
    is_running: bool,
    taken: u64,
    untaken: u64,
    first: Option<Breach>,
    /// The loads in a row that had no line, and whether the last of them had data.
    bare_loads: u64,
    last_had_data: bool,
    /// The untaken lines that had a taken one on either side.
    alone: u64,
}

impl UntakenLines {
    pub fn interrupt(&mut self) {
        (self.is_running, self.bare_loads) = (false, 0);
    }

    /// Takes edge number `edge`, which is in no transfer.
    #[inline]
    pub fn clock(&mut self, edge: u64, has_new_word: bool) {
        if has_new_word {
            self.span = [if self.changes <= 1 { edge } else { self.span[0] }, edge];
            self.changes += 1;
        }
    }

    /// Takes a load that has no line, where one has `due` clocks.
    pub fn bare_load(&mut self, due: usize, ledger: &Ledger) {
        // A bus that never rests carries no line, whatever is on it.
        let is_one_line = self.span[1] - self.span[0] <= due as u64;
        self.last_had_data =
            std::mem::take(&mut self.changes) >= STILL_SENDING && is_one_line && self.is_running;
        self.bare_loads += 1;
        if self.last_had_data {
            self.untaken += 1;
            self.first.get_or_insert_with(|| ledger.breach(&LINE_LOST, String::new()));
        }
    }

    pub fn line_loaded(&mut self) {
        self.alone += u64::from(self.bare_loads == 1 && self.last_had_data);
        (self.changes, self.bare_loads, self.is_running, self.taken) = (0, 0, true, self.taken + 1);
    }

    pub fn judge(&self, ledger: &mut Ledger) {
        let is_lost = self.untaken > self.taken || self.alone > 0 && self.alone + 1 >= self.untaken;
        if let Some(first) = self.first.as_ref().filter(|_| is_lost) {
            let seen = format!(
                "data came {} time(s) with no start that the chip took, so the line before shows again",
                self.untaken
            );
            ledger.file_many(&Breach { seen, ..first.clone() }, self.untaken);
        }
    }
}
