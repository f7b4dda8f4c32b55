//! Whether a frame's first line lands on the first row.
//!
//! Only the gate driver's own pulse says where a frame begins, so the data must give other signs.

use super::PanelView;
use crate::checker::ledger::Ledger;
use crate::checker::rules::GATE_OFFSET;

/// Why a line is taken to be the first of its frame, from the weakest sign. Once a run has shown a
/// sign, weaker ones no longer count.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum FrameSign {
    FirstOfRun,
    /// Lines of plain black or white came before it. They may be the picture's own, so this tells
    /// only that a line went by unshown.
    AfterPlainLines,
    /// Loads with no data, or a pause, came before it.
    AfterBlanking,
    Sync,
}

/// A line that brought data.
#[derive(Clone, Copy, Debug)]
pub(super) struct NewLine {
    pub number: u64,
    pub moment: u64,
    pub is_plain: bool,
    pub has_sync: bool,
    /// Whether the run began with the bus at rest.
    pub from_rest: bool,
}

/// The lines from one sign to the next.
#[derive(Clone, Copy, Debug)]
struct Burst {
    sign: FrameSign,
    first_line: u64,
    lines: u64,
    /// The number of lines in the burst before this one.
    lines_before: u64,
    /// The row that took the first line.
    down: Option<u64>,
    /// How many lines had gone by when the first row took one.
    up: Option<u64>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Alignment {
    burst: Option<Burst>,
    blank_loads: u64,
    plain_lines: u64,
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

    /// Takes a line. If it surely begins a frame, returns the lines of the frame before.
    pub fn line(
        &mut self,
        view: PanelView,
        line: NewLine,
        ledger: Option<&mut Ledger>,
    ) -> Option<u64> {
        let before = self.burst;
        let is_strong = |sign: &FrameSign| before.is_none_or(|burst| burst.sign <= *sign);
        let Some(sign) = self.sign_of(line).filter(is_strong) else {
            self.burst = before.map(|burst| Burst { lines: burst.lines + 1, ..burst });
            return None;
        };
        if let Some(ledger) = ledger.filter(|_| before.is_some_and(|burst| burst.sign == sign)) {
            self.judge(view, ledger);
        }
        let lines_before = before.map_or(line.number - 1, |burst| burst.lines);
        let first_line = line.number;
        self.burst = Some(Burst { sign, first_line, lines: 1, lines_before, down: None, up: None });
        (sign >= FrameSign::AfterBlanking).then_some(lines_before)
    }

    fn sign_of(&mut self, line: NewLine) -> Option<FrameSign> {
        let (blank_loads, last) = (std::mem::take(&mut self.blank_loads), self.last_line);
        let plain_lines = self.plain_lines;
        self.plain_lines = if line.is_plain { plain_lines + 1 } else { 0 };
        let period = last.map(|(then, _)| line.moment.saturating_sub(then));
        self.last_line = Some((line.moment, period));
        let periods = period.zip(last.and_then(|(_, period)| period));
        if line.has_sync {
            std::mem::take(&mut self.sync_pending).then_some(FrameSign::Sync)
        } else if blank_loads > u64::from(last.is_none())
            || periods.is_some_and(|(now, usual)| now.saturating_sub(usual) > usual / 2)
        {
            Some(FrameSign::AfterBlanking)
        } else if plain_lines >= 2 && !line.is_plain {
            Some(FrameSign::AfterPlainLines)
        } else {
            (last.is_none() && line.from_rest).then_some(FrameSign::FirstOfRun)
        }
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

    pub fn judge(&self, view: PanelView, ledger: &mut Ledger) {
        let Some(Burst { sign, lines, lines_before, down, up, .. }) = self.burst else { return };
        let is_whole = lines == lines_before;
        // Beyond this offset it is likelier that the sign was misread.
        let trusted = match sign {
            FrameSign::FirstOfRun | FrameSign::AfterPlainLines => 2,
            FrameSign::AfterBlanking if !is_whole || up.is_none() => 4,
            FrameSign::AfterBlanking | FrameSign::Sync => u64::MAX,
        };
        let down = down.filter(|_| sign != FrameSign::AfterPlainLines);
        let is_skipped = sign == FrameSign::Sync
            && is_whole
            && up.is_none()
            && down.is_none_or(|row| row >= lines);
        let offsets = [(up, false), (down, true)];
        let seen = match offsets.into_iter().filter_map(|(rows, way)| Some((rows?, way))).min() {
            _ if is_skipped => format!("a frame went by with no {}", view.gate_names()[0]),
            Some((rows @ 1.., is_low)) if rows <= trusted => offset_in_words(view, rows, is_low),
            _ => return,
        };
        ledger.defer(&GATE_OFFSET, seen);
    }
}

/// What `gate-offset` saw.
pub(super) fn offset_in_words(view: PanelView, rows: u64, is_low: bool) -> String {
    let ([start, _], plural) = (view.gate_names(), if rows == 1 { "" } else { "s" });
    let [way, when] = if is_low { ["low", "early"] } else { ["high", "late"] };
    format!("the picture is {rows} row{plural} too {way}: {start} is {when}")
}
