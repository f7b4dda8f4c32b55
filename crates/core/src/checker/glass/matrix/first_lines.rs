//! Whether each frame's first line lands on the first row.
//!
//! A frame's first line is the one that follows much the longest pause in the data, of those near
//! the first row. Comparing pauses lets lines be repeated, or come at a microcontroller's uneven pace.

use std::collections::VecDeque;

use crate::checker::lines::LoadedLine;

/// How many lines on either side of the first row are looked at.
const REACH: u64 = 8;
/// A recording may begin anywhere, so its first line counts only this near the first row.
const REACH_OF_RUN: u64 = 2;
/// The pause before a run's first line, and before a line that `sync` marks.
const SINCE_POWER_ON: u64 = u64::MAX - 1;
const MARKED: u64 = u64::MAX;

/// A line's number, and the pause before it.
type Pause = (u64, u64);

#[derive(Clone, Debug)]
struct Frame {
    /// The first row to take a new line, and that line.
    row: u64,
    line: u64,
    lines: u64,
    pauses: Vec<Pause>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct FirstLines {
    last_began: Option<u64>,
    recent: VecDeque<Pause>,
    frame: Option<Frame>,
    most_lines: u64,
    /// Whether the run's first line was on the first row.
    began_aligned: bool,
}

impl FirstLines {
    /// Takes a loaded line. `sync` is whether a signal marks it, if there is such a signal.
    pub fn line(&mut self, line: LoadedLine, sync: Option<bool>) {
        let pause = match (sync, self.last_began.replace(line.began)) {
            (Some(is_marked), _) => MARKED * u64::from(is_marked),
            (None, Some(last)) => line.began.saturating_sub(last),
            (None, None) => SINCE_POWER_ON * u64::from(line.is_whole),
        };
        self.recent.push_back((line.number, pause));
        self.recent.drain(..self.recent.len().saturating_sub(2 * REACH as usize));
        if let Some(frame) = self.frame.as_mut().filter(|frame| line.number <= frame.line + REACH) {
            frame.pauses.push((line.number, pause));
        }
    }

    /// `row` has taken a line that no row had before it.
    pub fn row_took(&mut self, row: usize, line: u64) {
        let first =
            || Frame { row: row as u64, line, lines: 0, pauses: self.recent.clone().into() };
        self.frame.get_or_insert_with(first).lines += 1;
    }

    /// Ends a frame. Returns how many rows too low it was, or too high if that is negative.
    pub fn end_frame(&mut self) -> Option<i64> {
        let Frame { row, line, lines, mut pauses } = self.frame.take()?;
        self.most_lines = self.most_lines.max(lines);
        pauses.retain(|(number, _)| number.abs_diff(line) <= REACH.min(self.most_lines / 2));
        pauses.sort_unstable_by_key(|&(_, pause)| pause);
        let [.., (_, next), (first, pause)] = pauses[..] else { return None };
        let offset = row as i64 + (first as i64 - line as i64);
        self.began_aligned |= pause == SINCE_POWER_ON && offset == 0;
        let reach = if pause == SINCE_POWER_ON { REACH_OF_RUN } else { REACH };
        let stands_out = pause - next > next / 2 && offset.unsigned_abs() <= reach;
        // An update of some rows begins lower down, and a controller may pause after its first line.
        let is_excused = offset > 0
            && pause != MARKED
            && (lines < self.most_lines || first > line && self.began_aligned);
        (stands_out && offset != 0 && !is_excused).then_some(offset)
    }
}
