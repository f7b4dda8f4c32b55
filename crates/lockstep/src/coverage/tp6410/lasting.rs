//! The TP6410's bins for what lasts: waits, steady conditions, pictures and modes.

use super::LASTING;
use crate::Coverage;
use crate::coverage::feature::{Axis, Feature};
use crate::coverage::runs::{Runs, members, set_of};
use crate::coverage::steady_pins::SteadyPins;
use lcdcosim_core::chip::logic_of;
use lcdcosim_core::chip::tp6410::scanner::Pulse;
use lcdcosim_core::chip::tp6410::{Logic, MAX_GROUPS, MAX_LINES, OUTPUTS, Tp6410, Tp6410Pins};
use lcdcosim_core::chip::{Behaviour, Chip};
use lcdcosim_core::signal::{Levels, Role, mask_of};
use lcdcosim_stimulus::horizon::Goal;

// A feature of lengths takes two numbers, since it has a twin for a soak.
const WAITS: usize = LASTING;
const LINE_COUNT: usize = LASTING + 2;
const STEADY_PINS: usize = LASTING + 4;
const RHYTHMS: usize = LASTING + 6;
const PICTURES: usize = LASTING + 8;
const SHORT_FRAMES: usize = LASTING + 10;
const FULL_FRAMES: usize = LASTING + 12;
const HEIGHTS: usize = LASTING + 14;
const MODE_CROSS: usize = LASTING + 15;

const STRAPS: u64 = Logic::SPEC.mask(Role::Strap);
const CONTROLS: u64 = mask_of::<Tp6410Pins>(&["lsel", "doff_n", "fr", "f1s", "f2s"]);

const WAIT_KINDS: [&str; 5] = [
    "before a line's data",
    "in mid-line",
    "after a full line",
    "with lp high",
    "with the clock stopped",
];
const RHYTHM_KINDS: [&str; 4] =
    ["lines before the first frame", "FR by line", "FR by frame", "FR every few lines"];
const PICTURE_KINDS: [&str; 5] = ["black", "white", "bars", "one-pixel checks", "one-pixel lines"];
const MODES: &[&str] = &[
    "written on 4 bits",
    "written on 8 bits",
    "partly written",
    "self refresh",
    "display off, written",
    "display off, self refresh",
    "1/2H, written",
    "1/2H, self refresh",
];

pub(super) fn features() -> Vec<Feature> {
    let pins = SteadyPins::new(STRAPS, CONTROLS).names(Logic::SPEC);
    let lengths = [
        ("waits", "clocks that take no data", "clocks", WAIT_KINDS.into(), Goal::WAIT),
        ("lines since power-on", "lines in one case", "lines", vec!["lines"], Goal::LINES),
        (
            "steady pins",
            "lines for which straps and controls hold still",
            "lines",
            pins,
            Goal::STEADY,
        ),
        (
            "rhythms",
            "no frame yet, and each way to keep a panel free of DC",
            "lines",
            RHYTHM_KINDS.into(),
            Goal::STEADY,
        ),
        ("pictures", "test pictures on the outputs", "lines", PICTURE_KINDS.into(), Goal::STEADY),
        (
            "short frames",
            "frames of under 240 lines in one mode",
            "frames",
            MODES.into(),
            Goal::SHORT_FRAMES,
        ),
        (
            "full frames",
            "frames of 240 lines in one mode",
            "frames",
            MODES.into(),
            Goal::FULL_FRAMES,
        ),
    ];
    let heights = Axis::Count("last group", MAX_GROUPS.into());
    let lengths = lengths.into_iter();
    lengths
        .flat_map(|(name, about, unit, kinds, goal)| {
            Feature::lengths(name, about, unit, kinds, goal)
        })
        .chain([
            Feature::new(
                "frame heights",
                "each duty, learnt and shown to its last group",
                [heights],
            ),
            Feature::new(
                "modes crossed",
                "a frame of each mode, in each direction",
                [Axis::DIRECTION, Axis::Names(MODES)],
            ),
        ])
        .collect()
}

/// What every line of a frame has had in common so far.
#[derive(Clone, Copy, Default)]
struct FrameSoFar {
    lines: u32,
    written: u32,
    moved: u64,
}

#[derive(Default)]
pub(super) struct Lasting {
    /// The clocks of each kind of wait since the last pulse. The last counts empty steps.
    waited: [u64; 5],
    /// The pins that have changed since the last line.
    moved: u64,
    lines: u64,
    frame: FrameSoFar,
    frame_modes: u32,
    /// The lines for which `fr` has held its level, and for which it held the one before.
    fr: (bool, u32, u32),

    waits: Runs,
    steady_pins: Runs,
    rhythms: Runs,
    pictures: Runs,
    short_frames: Runs,
    full_frames: Runs,
}

impl Lasting {
    #[inline(always)]
    pub fn step(&mut self, before: Levels, levels: Levels) {
        self.waited[4] += u64::from(before == levels);
        self.moved |= before.0 ^ levels.0;
    }

    /// A clock edge took nothing, with `taken` bits of the line in the chip.
    #[inline]
    pub fn idle_clock(&mut self, taken: usize, lp: bool) {
        self.waited[usize::from(taken > 0) + usize::from(taken == OUTPUTS)] += 1;
        self.waited[3] += u64::from(lp);
    }

    /// A pulse of `lp`, before which `taken` bits had come.
    pub fn pulse(&mut self, model: &Tp6410, taken: usize, coverage: &mut Coverage) {
        let (pins, scanner) = (model.pins(), &logic_of(model).scanner);
        if self.waited != [0; 5] {
            self.waited[4] /= 2;
            for (kind, clocks) in std::mem::take(&mut self.waited).into_iter().enumerate() {
                self.waits.step(1 << kind, clocks);
            }
            self.waits.step(0, 0);
        }
        if scanner.last_pulse == Pulse::Intermediate {
            return;
        }
        if scanner.last_pulse == Pulse::Frame {
            self.end_frame();
        }
        let moved = std::mem::take(&mut self.moved);
        self.lines += 1;
        self.frame.lines += 1;
        self.frame.written += u32::from(taken == OUTPUTS);
        // A mode is entered in a frame's first line, and left in the next frame's.
        self.frame.moved |= if self.frame.lines > 1 { moved } else { 0 };
        self.frame_modes = self.modes(pins);
        self.steady_pins.step(SteadyPins::new(STRAPS, CONTROLS).holding(model.levels(), moved), 1);
        self.follow_fr(pins.fr, scanner.frames, 4 * u32::from(scanner.groups));

        let latch = &logic_of(model).latch;
        let is_shown = latch.all_known() && pins.doff_n;
        let first_row = || [0, 1, 2, 3].map(|part| latch.field(part, OUTPUTS / 4));
        self.pictures.step(if is_shown { picture(first_row()) } else { 0 }, 1);
        if is_shown {
            self.count(coverage);
            if scanner.frames > 1 && scanner.group + 1 == scanner.groups {
                coverage.hit(HEIGHTS, scanner.group.into());
            }
        }
        if latch.all_known()
            && scanner.frames > 1
            && self.frame.lines == 4 * u32::from(scanner.groups)
        {
            let first = usize::from(pins.shl) * MODES.len();
            members(self.frame_modes).for_each(|mode| coverage.hit(MODE_CROSS, first + mode));
        }
    }

    /// The modes that the frame has been in from its first line.
    fn modes(&self, pins: Tp6410Pins) -> u32 {
        const MODE_PINS: u64 = mask_of::<Tp6410Pins>(&["lsel", "doff_n", "bsel"]);
        let FrameSoFar { lines, written, moved } = self.frame;
        let (is_written, is_kept) = (written == lines, written == 0);
        let (is_off, is_normal) = (!pins.doff_n, pins.doff_n && !pins.lsel);
        let modes = set_of([
            is_normal && is_written && !pins.bsel,
            is_normal && is_written && pins.bsel,
            is_normal && !is_written && !is_kept,
            is_normal && is_kept,
            is_off && is_written,
            is_off && is_kept,
            pins.lsel && is_written,
            pins.lsel && is_kept,
        ]);
        if moved & MODE_PINS == 0 { modes } else { 0 }
    }

    fn end_frame(&mut self) {
        let lines = std::mem::take(&mut self.frame).lines;
        self.short_frames.step(if lines < MAX_LINES { self.frame_modes } else { 0 }, 1);
        self.full_frames.step(if lines == MAX_LINES { self.frame_modes } else { 0 }, 1);
    }

    fn follow_fr(&mut self, fr: bool, frames: u32, height: u32) {
        let (level, held, held_before) = self.fr;
        self.fr = if fr == level { (fr, held + 1, held_before) } else { (fr, 1, held) };
        let (_, held, period) = self.fr;
        let is_regular = held <= period && (fr == level || period == held_before);
        let rhythms = [
            frames == 0,
            is_regular && period == 1,
            is_regular && period == height,
            is_regular && (2..height).contains(&period),
        ];
        self.rhythms.step(set_of(rhythms), 1);
    }

    fn count(&mut self, coverage: &mut Coverage) {
        coverage.reach(LINE_COUNT, 0, self.lines);
        self.waits.count(WAITS, coverage);
        self.steady_pins.count(STEADY_PINS, coverage);
        self.rhythms.count(RHYTHMS, coverage);
        self.pictures.count(PICTURES, coverage);
        self.short_frames.count(SHORT_FRAMES, coverage);
        self.full_frames.count(FULL_FRAMES, coverage);
    }
}

/// The set of the pictures that a row belongs to, given in four parts.
fn picture(parts: [u64; 4]) -> u32 {
    const PART: u32 = OUTPUTS as u32 / 4;
    let lit: u32 = parts.iter().map(|part| part.count_ones()).sum();
    let within = parts.iter().map(|part| ((part ^ part >> 1) & !(!0 << (PART - 1))).count_ones());
    let between = parts.windows(2).map(|pair| ((pair[0] >> (PART - 1) ^ pair[1]) & 1) as u32);
    let (changes, ink) = (within.chain(between).sum::<u32>(), lit.min(OUTPUTS as u32 - lit));
    set_of([
        lit == 0,
        lit == OUTPUTS as u32,
        (3..16).contains(&changes) && ink >= PART,
        changes == OUTPUTS as u32 - 1,
        (1..=PART / 2).contains(&ink) && changes + 2 >= 2 * ink,
    ])
}
