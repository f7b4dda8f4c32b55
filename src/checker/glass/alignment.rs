//! Whether a frame's first line lands on the first row.
//!
//! Only the gate driver's own pulse says where a frame begins, so the data must give other signs.

use crate::checker::ledger::Ledger;
use crate::checker::rules::GATE_OFFSET;

/// Why a line is taken to be the first of its frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum FrameSign {
    Sync,
    /// Loads with no data, or a pause, came before it.
    Blanking,
    /// It is the first of the run, which counts only in a run with no better sign.
    FirstLine,
}

impl FrameSign {
    /// Beyond this offset it is likelier that the sign was misread.
    fn trusted_rows(self) -> u64 {
        match self {
            Self::Sync => u64::MAX,
            Self::Blanking => 4,
            Self::FirstLine => 2,
        }
    }
}

/// The lines from one sign to the next.
#[derive(Clone, Copy, Debug)]
struct Burst {
    sign: FrameSign,
    first_line: u64,
    /// The row that took the first line.
    down: Option<u64>,
    /// How many lines had gone by when the first row took one.
    up: Option<u64>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Alignment {
    burst: Option<Burst>,
    blank_loads: u64,
    /// When the last line came, and how long after the one before.
    last_line: Option<(u64, Option<u64>)>,
    sync_pending: bool,
}

impl Alignment {
    pub fn sync(&mut self) {
        self.sync_pending = true;
    }

    pub fn blank_load(&mut self) {
        self.blank_loads += 1;
    }

    /// Takes line number `line`, and if it begins a frame returns the lines of the frame before.
    /// `from_rest` is whether the run began with the bus at rest.
    pub fn line(
        &mut self,
        line: u64,
        moment: u64,
        has_sync: bool,
        from_rest: bool,
        ledger: &mut Ledger,
    ) -> Option<u64> {
        let (blank_loads, last) = (std::mem::take(&mut self.blank_loads), self.last_line);
        let period = last.map(|(then, _)| moment.saturating_sub(then));
        self.last_line = Some((moment, period));
        let paused = period.zip(last.and_then(|(_, period)| period));
        let sign = if has_sync {
            std::mem::take(&mut self.sync_pending).then_some(FrameSign::Sync)
        } else if blank_loads > u64::from(last.is_none())
            || paused.is_some_and(|(now, usual)| now.saturating_sub(usual) > usual / 2)
        {
            Some(FrameSign::Blanking)
        } else {
            (last.is_none() && from_rest).then_some(FrameSign::FirstLine)
        };
        let sign = sign?;
        if self.burst.is_some_and(|burst| burst.sign != FrameSign::FirstLine) {
            self.judge(ledger);
        }
        let before = self.burst.replace(Burst { sign, first_line: line, down: None, up: None });
        Some(line - before.map_or(1, |burst| burst.first_line))
    }

    /// The gate driver has left `row` holding line number `line`.
    pub fn row_took(&mut self, row: usize, line: u64) {
        let Some(burst) = self.burst.as_mut().filter(|burst| line >= burst.first_line) else {
            return;
        };
        if line == burst.first_line {
            burst.down.get_or_insert(row as u64);
        }
        if row == 0 {
            burst.up.get_or_insert(line - burst.first_line);
        }
    }

    pub fn judge(&self, ledger: &mut Ledger) {
        let Some(Burst { sign, down, up, .. }) = self.burst else { return };
        let offsets = [(up, "high: stv is late"), (down, "low: stv is early")];
        let offsets = offsets.into_iter().filter_map(|(rows, way)| Some((rows?, way)));
        if let Some((rows @ 1.., way)) = offsets.min()
            && rows <= sign.trusted_rows()
        {
            let plural = if rows == 1 { "" } else { "s" };
            ledger.defer(&GATE_OFFSET, format!("the picture is {rows} row{plural} too {way}"));
        }
    }
}
