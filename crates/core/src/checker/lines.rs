//! Follows each line from the bus to its load: `line-length`, `line-lost` and `clock-during-load`.

use super::glass::{Findings, PanelView};
use super::ledger::{Breach, Ledger};
use super::rules::{LINE_LENGTH, LINE_LOST};
use super::startup::Transition;
use super::untaken::UntakenLines;
use crate::description::{Clears, CopyTime, Description, MAX_BUS_BITS, Transfer};

/// The changes of the bus that show it to carry data. Clearing or parking it takes fewer.
pub(super) const STILL_SENDING: usize = 4;

/// What the bus carried over some clocks.
#[derive(Clone, Copy, Debug, Default)]
struct Words {
    hash: u64,
    changes: usize,
    /// Whether they end in a word that is neither black nor white, nor the end of the line before.
    has_new_colour: bool,
}

impl Words {
    /// Whether losing these `clocks` words to `kept` loses anything. A repeat or a parked bus does not.
    fn are_missed(self, kept: Self, clocks: usize) -> bool {
        self.hash != kept.hash
            && (self.has_new_colour || self.changes >= STILL_SENDING.min(clocks / 2).max(1))
    }
}

/// A line on its way in.
#[derive(Clone, Copy, Debug, Default)]
struct Line {
    began: u64,
    /// The edges still to come between the start and the first data.
    lead_in: u32,
    clocks: usize,
    /// The last whole line's worth of words, and those that have come since.
    whole: Words,
    rest: Words,
    /// Whether data that the chips did not keep came in whole lines' worth.
    has_surplus: bool,
    /// The changes of the bus since a start pulse that the chips did not hear, if there was one.
    unheard: Option<usize>,
    unknown: u64,
}

/// The last line that a load took.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct LoadedLine {
    /// Counts the lines that brought data.
    pub number: u64,
    /// The moment of its first edge.
    pub began: u64,
    pub is_whole: bool,
}

#[derive(Clone, Debug)]
pub(super) struct LineWatch {
    chip: &'static Description,
    line: Option<Line>,
    /// A whole line that the next began to overwrite. It is lost unless that one repeats it.
    overwritten: Option<Words>,
    pub loaded: LoadedLine,
    /// The bits of the bus that were x or z in the loaded line, until that has been reported.
    pub unknown: u64,
    /// The breach of a loaded line that was short. It counts only if the line is shown.
    pub short: Option<Breach>,
    /// For each bit of the bus, the number of the last edge that found it x or z.
    unknown_at: [u64; MAX_BUS_BITS],
    edges: u64,
    /// The last word, and the last of a whole line.
    word: u64,
    line_end: u64,
    /// The start and the load as the last edge saw them.
    saw_start: bool,
    saw_load: bool,
    /// Whether a load has come since the run began or resumed.
    has_loaded: bool,
    /// The lines that had spare clocks, and the most clocks of any.
    spare_lines: u64,
    most_clocks: usize,
    untaken: UntakenLines,
}

impl LineWatch {
    pub fn new(chip: &'static Description) -> Self {
        Self {
            chip,
            line: None,
            overwritten: None,
            loaded: LoadedLine::default(),
            unknown: 0,
            unknown_at: [0; MAX_BUS_BITS],
            edges: 0,
            word: 0,
            line_end: 0,
            short: None,
            saw_start: false,
            saw_load: false,
            has_loaded: false,
            spare_lines: 0,
            most_clocks: 0,
            untaken: UntakenLines::default(),
        }
    }

    /// Forgets the line under way.
    pub fn interrupt(&mut self) {
        (self.line, self.overwritten, self.unknown, self.has_loaded) = (None, None, 0, false);
        self.short = None;
        self.untaken.interrupt();
    }

    /// Whether a line has begun since the last load.
    pub fn in_line(&self) -> bool {
        self.line.is_some()
    }

    /// `unknown` is the bits of the bus that were x or z before the step.
    #[inline]
    pub fn step(
        &mut self,
        view: PanelView,
        transition: &Transition,
        unknown: u64,
        ledger: &mut Ledger,
    ) {
        let load = self.chip.load;
        let loads = match load.copy {
            CopyTime::Fall => transition.fell(load.pin),
            // Data still shifts through to the outputs until the latch closes.
            CopyTime::High if self.chip.transfer == Transfer::Shift => transition.fell(load.pin),
            CopyTime::Rise | CopyTime::High => transition.rose(load.pin),
            CopyTime::Clocked | CopyTime::ClockedHigh => {
                transition.clocked && transition.before.any(load.pin) && !self.saw_load
            }
        };
        if loads {
            self.load(view, ledger);
        }
        if transition.clocked {
            self.clock(view, transition, unknown, ledger);
        }
        if loads && load.clears != Clears::No {
            self.line = None;
        }
        if transition.fell(view.roles.power) {
            self.interrupt();
        } else if transition.fell(load.pin) && !load.copy.is_clocked() {
            self.saw_load = false;
        }
    }

    #[inline]
    fn clock(
        &mut self,
        view: PanelView,
        transition: &Transition,
        unknown: u64,
        ledger: &mut Ledger,
    ) {
        let (word, due) = (transition.before.0 & view.roles.data, view.extent.clocks);
        let is_new = std::mem::replace(&mut self.word, word) != word;
        let start = transition.start_active;
        let pulse_begins = !std::mem::replace(&mut self.saw_start, start) && start;
        let is_load_high = transition.before.any(self.chip.load.pin);
        if !std::mem::replace(&mut self.saw_load, is_load_high) && is_load_high {
            self.clock_during_load(view, ledger);
        }
        self.edges += 1;
        let is_shift = self.chip.transfer == Transfer::Shift;
        if if is_shift { self.line.is_none() } else { view.cascade.starts_line() } {
            let line = Line {
                began: transition.moment,
                lead_in: self.chip.start.delay,
                ..Line::default()
            };
            let old = self.line.replace(line).filter(|old| old.clocks >= due);
            self.overwritten = old.map(|old| old.whole);
        }
        let Some(line) = &mut self.line else {
            return self.untaken.clock(self.edges, is_new && word != 0);
        };
        if line.lead_in > 0 {
            line.lead_in -= 1;
            return;
        }
        if line.clocks >= due && self.chip.start.pins > 0 {
            line.clocks += 1;
            line.unheard =
                line.unheard.or(pulse_begins.then_some(0)).map(|it| it + usize::from(is_new));
            return;
        }
        if unknown != 0 && is_shift {
            let bits = self.unknown_at.iter_mut().enumerate();
            bits.filter(|(bit, _)| unknown >> bit & 1 == 1).for_each(|(_, at)| *at = self.edges);
        } else if line.clocks < due {
            line.unknown |= unknown;
        }
        line.clocks += 1;
        line.rest.hash = (line.rest.hash.rotate_left(5) ^ word).wrapping_mul(0x517c_c1b7_2722_0a95);
        line.rest.changes += usize::from(is_new);
        if line.clocks.is_multiple_of(due) {
            let has_new_colour =
                ![std::mem::replace(&mut self.line_end, word), 0, view.roles.data].contains(&word);
            let new = Words { has_new_colour, ..std::mem::take(&mut line.rest) };
            let old = std::mem::replace(&mut line.whole, new);
            let [lost, kept] = if is_shift { [old, new] } else { [new, old] };
            line.has_surplus |= line.clocks > due && lost.are_missed(kept, due);
            if self.overwritten.take().is_some_and(|old| old.are_missed(new, due))
                && view.extent.leads
            {
                ledger
                    .defer(&LINE_LOST, "a line was overwritten by the next before any load".into());
            }
        }
    }

    #[cold]
    fn clock_during_load(&self, view: PanelView, ledger: &mut Ledger) {
        if let Some(rule) = &view.cascade.spec().details().panel_side.clock_during_load {
            ledger.defer(rule, "a clock edge came while the load was high".into());
        }
    }

    fn load(&mut self, view: PanelView, ledger: &mut Ledger) {
        let (due, has_start) = (view.extent.clocks, self.chip.start.pins > 0);
        // With no start pulse to go by, the run may have begun in the middle of this line.
        let is_judged =
            (std::mem::replace(&mut self.has_loaded, true) || has_start) && view.extent.leads;
        let Some(line) = self.line.take_if(|line| line.clocks > 0) else {
            return self.untaken.bare_load(due, ledger);
        };
        self.untaken.line_loaded();
        (self.overwritten, self.short) = (None, None);
        let number = self.loaded.number + 1;
        self.loaded = LoadedLine { number, began: line.began, is_whole: line.clocks >= due };
        let is_kept = |at: u64| at > self.edges.saturating_sub(due as u64);
        let shifted =
            self.unknown_at.iter().rev().fold(0, |bits, &at| bits << 1 | u64::from(is_kept(at)));
        self.unknown = line.unknown | shifted;
        if is_judged {
            self.judge_length(line, view, ledger);
        }
    }

    fn judge_length(&mut self, line: Line, view: PanelView, ledger: &mut Ledger) {
        let (clocks, due, is_shift) =
            (line.clocks, view.extent.clocks, self.chip.transfer == Transfer::Shift);
        if clocks < due {
            let a_pixel = self.chip.panel.layout.channels_a_column();
            let pixels = (view.extent.due - clocks * self.chip.ports).div_ceil(a_pixel);
            let pixels = format!("{pixels} pixel{}", if pixels == 1 { "" } else { "s" });
            let look = match is_shift {
                true => format!("the row is displaced by {pixels}"),
                false => format!("the row ends in {pixels} of old data"),
            };
            let seen = format!("a load came after {clocks} of {due} clocks, so {look}");
            self.short = Some(ledger.breach(&LINE_LENGTH, seen));
        } else if line.unheard.is_some_and(|changes| changes >= STILL_SENDING) {
            ledger.defer(
                &LINE_LOST,
                "a second line came before the load, and was never taken".into(),
            );
        } else if line.has_surplus && clocks.is_multiple_of(due) && due >= STILL_SENDING {
            let (lines, kept) = (clocks / due, if is_shift { "last" } else { "first" });
            let seen = format!(
                "{lines} lines of {due} clocks came for one load, and only the {kept} was kept; a \
                 load is missing, or the panel is wider"
            );
            ledger.defer(&LINE_LOST, seen);
        } else if clocks > due {
            (self.spare_lines, self.most_clocks) =
                (self.spare_lines + 1, self.most_clocks.max(clocks));
        }
    }

    pub fn judge(&self, view: PanelView, findings: &mut Findings) {
        if !view.extent.leads {
            return;
        }
        self.untaken.judge(&mut findings.ledger);
        // A TFT driver's clock usually runs on between lines.
        let is_shift = self.chip.transfer == Transfer::Shift;
        if self.spare_lines > 0 && (is_shift || !self.chip.output.has_ladder()) {
            findings.notes.push(format!(
                "{} line(s) had spare clocks, up to {} in all; only the {} {} count",
                self.spare_lines,
                self.most_clocks,
                if is_shift { "last" } else { "first" },
                view.extent.clocks
            ));
        }
    }
}
