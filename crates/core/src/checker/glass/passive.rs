//! The TP6410's passive panel, whose driver finds its own frames.

use std::collections::BTreeMap;

use super::balance::Balance;
use super::inversion::PolarityRuns;
use super::{Findings, FrameBuffer, PanelView};
use crate::checker::pins::pin_names;
use crate::checker::rules::NOTHING_SHOWN;
use crate::checker::startup::Transition;
use crate::chip::tp6410::Tp6410Pins;
use crate::chip::{Measure, Scan};
use crate::panel::RmsScanner;
use crate::signal::{Pinout, mask_of};

const ROWS_AT_ONCE: usize = 4;
const CA: u64 = mask_of::<Tp6410Pins>(&["ca"]);
/// The data pins that only the 8-bit bus uses.
const UPPER_DATA: u64 = 0xf0 << mask_of::<Tp6410Pins>(&["d"]).trailing_zeros();
/// The most line lengths that are told apart.
const LENGTHS: usize = 64;

/// What is known only since the recording began, or last resumed.
#[derive(Clone, Debug, Default)]
struct Scanning {
    rms: RmsScanner,
    began: Option<u64>,
    /// The moments of the first two clock edges.
    first_edges: Vec<u64>,
    /// The edges of this line that found the enable active.
    words: usize,
    line_pulses: u64,
    last_was_line_pulse: bool,
    /// The line pulse up to which the first line may be short because the recording missed it.
    missed_until: u64,
    /// The line pulse up to which a line may be short because the enable was x or z.
    floated_until: u64,
    frame_was_dark: bool,
}

#[derive(Clone, Debug, Default)]
pub(in crate::checker) struct PassiveGlass {
    scanning: Scanning,
    /// The line pulses that ended a whole line.
    pub lines: u64,
    pub frame_began: bool,
    ever_on: bool,
    /// How many lines had each number of words.
    lengths: BTreeMap<usize, u64>,
    lines_a_frame: usize,
    balance: Balance,
    runs: PolarityRuns,
    pub excused_first_line: bool,
}

impl PassiveGlass {
    pub fn interrupt(&mut self) {
        self.scanning = Scanning::default();
        self.balance.drop_frame();
    }

    pub fn in_line(&self) -> bool {
        self.scanning.words > 0
    }

    /// The enable is x or z, which is reported as that and nothing else.
    pub fn enable_floated(&mut self) {
        self.scanning.floated_until = self.scanning.line_pulses + ROWS_AT_ONCE as u64;
    }

    /// Whether a group that the chips found short in this step was so through no fault of its own.
    pub fn excuses(&mut self, seen: Measure) -> bool {
        let Measure::Dots { got: [_, rest @ ..], full, .. } = seen else { return false };
        let Scanning { line_pulses, missed_until, floated_until, .. } = self.scanning;
        let missed = line_pulses <= missed_until && rest.iter().all(|&dots| dots >= full);
        self.excused_first_line |= missed;
        missed || line_pulses <= floated_until
    }

    #[inline]
    pub fn step(&mut self, view: PanelView, transition: &Transition, frames: &mut FrameBuffer) {
        let scanning = &mut self.scanning;
        scanning.began.get_or_insert(transition.moment);
        if transition.clocked {
            scanning.words += usize::from(transition.start_active);
            if scanning.first_edges.len() < 2 {
                scanning.first_edges.push(transition.moment);
            }
        }
        if let Some(scan) = view.cascade.chips()[0].scan() {
            self.pulse(view, transition, scan, frames);
        }
        self.ever_on |= self.lines > 0 && Tp6410Pins::unpack(transition.after).doff_n;
    }

    fn pulse(
        &mut self,
        view: PanelView,
        transition: &Transition,
        scan: Scan,
        frames: &mut FrameBuffer,
    ) {
        let Scan::Rows { frame_start, group, groups, negative_rows, halved } = scan else { return };
        let (pins, scanning) = (Tp6410Pins::unpack(transition.before), &mut self.scanning);
        scanning.last_was_line_pulse = frame_start || !halved || !scanning.last_was_line_pulse;
        if scanning.last_was_line_pulse {
            scanning.line_pulses += 1;
            if scanning.line_pulses == 1 && frame_start && scanning.began_in_motion() {
                scanning.missed_until = ROWS_AT_ONCE as u64;
            }
            let words = std::mem::take(&mut scanning.words);
            // A line is whole if it fills the row's first chip. A later one reports what it lacks.
            let full =
                if view.extent.leads { view.extent.due.clamp(1, view.extent.each) } else { 1 };
            self.lines += u64::from(words * pins.bus_bits() >= full);
            if words > 0 && (self.lengths.len() < LENGTHS || self.lengths.contains_key(&words)) {
                *self.lengths.entry(words).or_default() += 1;
            }
            self.runs.line(pins.fr);
        }
        if frame_start {
            (self.frame_began, scanning.frame_was_dark) = (true, false);
            self.balance.drop_frame();
        }
        // FR negates all four rows, of which one is otherwise negative.
        let positive = negative_rows.count_ones() == 1;
        let odd_one_out = if positive { negative_rows } else { !negative_rows }.trailing_zeros();
        self.balance.add(usize::from(group) * ROWS_AT_ONCE + odd_one_out as usize, positive);
        scanning.frame_was_dark |= !Tp6410Pins::unpack(transition.after).doff_n;

        let codes: Vec<_> = view.extent.codes(view.cascade).collect();
        if let Some(frame) = scanning.rms.add(scan, &codes) {
            frames.show_whole(frame.picture());
            self.lines_a_frame = usize::from(groups) * ROWS_AT_ONCE;
            if !scanning.frame_was_dark {
                self.balance.end_frame();
            }
        }
    }

    /// Notes on a bus that was meant for another row of chips. `moved` has the pins that changed.
    pub fn advice(&self, view: PanelView, moved: u64) -> Vec<String> {
        let (pins, wording) = (Tp6410Pins::unpack(view.cascade.levels()), view.setup.wording);
        let (mut notes, mut bits) = (Vec::new(), pins.bus_bits());
        if !pins.bsel && moved & UPPER_DATA != 0 {
            notes.push(format!(
                "d[7:4] moves while bsel is 0, so those bits are ignored; for an 8-bit bus use {}",
                wording.tie("bsel")
            ));
            bits = 8;
        }
        let usual = self.lengths.iter().max_by_key(|&(_, count)| count);
        if let Some(dots) = usual.map(|(words, _)| words * bits)
            && dots != view.extent.due.next_multiple_of(bits)
        {
            notes.push(format!(
                "a line has {dots} dots on a bus of {bits} bits, and the row has {}; {} fits",
                view.extent.due,
                wording.row(dots, [view.extent.each, 1], true)
            ));
        }
        if !view.setup.has(CA) {
            notes.push(format!(
                "there is no ca, so the chip never leaves its first field and has no picture; a \
                 controller made for a plain STN driver needs {}",
                wording.tie("ca")
            ));
        }
        notes
    }

    /// Judges a run in which lines were loaded.
    pub fn judge(&self, view: PanelView, findings: &mut Findings) {
        let spec = view.cascade.spec();
        let [off_pin, fr] =
            [spec.details().panel_side.off_pin, spec.details().panel_side.polarity_pin];
        if !self.ever_on {
            let why =
                format!("{} was low throughout, so the display was off", pin_names(spec, off_pin));
            return findings.ledger.defer(&NOTHING_SHOWN, why);
        }
        if !view.setup.has(fr) {
            let mend = view.setup.wording.connect(&pin_names(spec, fr));
            return findings
                .notes
                .push(format!("dc-balance cannot be judged without the polarity: {mend}"));
        }
        let frame = if self.lines_a_frame > 0 { self.lines_a_frame - 1 } else { usize::MAX };
        findings.inversion = self.runs.scheme(false, frame);
        self.balance.judge(ROWS_AT_ONCE, findings);
    }
}

impl Scanning {
    /// Whether, at the first line pulse, the recording may have missed some of that line's data.
    fn began_in_motion(&self) -> bool {
        match (self.began, &self.first_edges[..]) {
            (Some(began), &[first, second]) => {
                first.saturating_sub(began) <= second.saturating_sub(first)
            }
            _ => true,
        }
    }
}
