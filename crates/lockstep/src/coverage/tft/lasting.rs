//! The bins for what lasts: waits, steady conditions, pictures, inversion and blanking.

use super::picture::{PICTURES, Recogniser};
use super::{Axis, Coverage, CoveredTft, Feature, LASTING};
use crate::coverage::runs::{Runs, members, set_of};
use crate::coverage::steady_pins::{self, pins_of};
use lcdcosim_core::chip::tft::{CODE_BITS, Codes};
use lcdcosim_core::chip::{Chip, Drive, Model};
use lcdcosim_core::signal::{Levels, Role};
use lcdcosim_stimulus::horizon::Goal;

// A feature of lengths takes two numbers, since it has a twin for a soak.
const WAITS: usize = LASTING;
const LINE_COUNT: usize = LASTING + 2;
const STEADY_PINS: usize = LASTING + 4;
const RHYTHMS: usize = LASTING + 6;
const PICTURE_RUNS: usize = LASTING + 8;
const INVERSION_RUNS: usize = LASTING + 10;
const PICTURE_CROSS: usize = LASTING + 12;
const INVERSION_CROSS: usize = LASTING + 13;
const BLANKING_CROSS: usize = LASTING + 14;
pub(super) const FEATURES: usize = 15;

const WAIT_KINDS: [&str; 5] = [
    "before the first line",
    "after a load",
    "between a line and its load",
    "with the load high",
    "with the clock stopped",
];
const CLOCK_STOPPED: u32 = 1 << 4;

/// The first five are judged at each line's start, and the last two at each load.
const RHYTHM_KINDS: [&str; 7] = [
    "short lines",
    "short lines, the clock stopped between them",
    "lines of a wide panel",
    "lines of a wide panel, the clock stopped between them",
    "lines with no load",
    "loads with no line",
    "the same line again",
];
const AT_START: u32 = 0b001_1111;

const POLARITIES: [&str; 3] = ["1-line", "2-line", "column"];
const BLANKINGS: &[&str] = &[
    "no loads, clock running",
    "loads, clock running",
    "no loads, clock stopped",
    "loads, clock stopped",
];
/// A gap is vertical blanking if it follows this many lines of one period.
const FRAME_LINES: u32 = 16;

fn polarities<B: CoveredTft>() -> &'static [&'static str] {
    if B::POLARITY == 0 { &[] } else { &POLARITIES }
}

pub(super) fn features<B: CoveredTft>() -> Vec<Feature> {
    let modes = B::SPEC.inputs.iter().filter(|input| input.mask() & B::MODES != 0);
    let modes: Vec<_> = modes.map(|pin| &*format!("with {} high", pin.name).leak()).collect();
    let by_pins = (B::INVERTING != 0).then_some("data by line, with the pins");
    let inversions = polarities::<B>().iter().copied().chain(["data by line, on the bus"]);
    let inversions: &[_] = inversions.chain(by_pins).collect::<Vec<_>>().leak();
    let lengths = [
        ("waits", "clocks with no line", "clocks", [&WAIT_KINDS[..], &modes].concat(), Goal::WAIT),
        ("lines since power-on", "lines in one case", "lines", vec!["lines"], Goal::LINES),
        (
            "steady pins",
            "lines for which straps and controls hold still",
            "lines",
            steady_pins::names(B::SPEC, controls::<B>()),
            Goal::STEADY,
        ),
        (
            "rhythms",
            "one line period, or one kind of line or load",
            "lines",
            RHYTHM_KINDS.into(),
            Goal::STEADY,
        ),
        ("pictures", "test pictures on the outputs", "lines", PICTURES.into(), Goal::STEADY),
        (
            "inversion schemes",
            "each way to keep a panel free of DC",
            "lines",
            inversions.into(),
            Goal::STEADY,
        ),
    ];
    let polarity = (B::POLARITY != 0).then_some(Axis::Names(&POLARITIES));
    let pictures = [Axis::DIRECTION].into_iter().chain(polarity).chain([Axis::Names(PICTURES)]);
    let modes: &[_] = [&["in normal use"], &modes[..]].concat().leak();
    let crossings = [
        Feature::new(
            "pictures crossed",
            "each picture, in each direction and polarity scheme",
            pictures.collect::<Vec<_>>(),
        ),
        Feature::new(
            "inversion crossed",
            "each scheme, in each direction",
            [Axis::DIRECTION, Axis::Names(inversions)],
        ),
        Feature::new(
            "vertical blanking",
            "a gap between frames, in each direction and mode",
            [Axis::DIRECTION, Axis::Names(modes), Axis::Names(BLANKINGS)],
        ),
    ];
    let lengths = lengths.into_iter();
    lengths
        .flat_map(|(name, about, unit, kinds, goal)| {
            Feature::lengths(name, about, unit, kinds, goal)
        })
        .chain(crossings)
        .collect()
}

const fn controls<B: CoveredTft>() -> u64 {
    B::SPEC.mask(Role::Control) & !B::FIXED
}

/// Time, as clock edges and as steps in which nothing changed. Two of those are a period.
#[derive(Clone, Copy, Default)]
struct Elapsed {
    clocks: u64,
    empty_steps: u64,
}

impl Elapsed {
    /// The periods since `earlier` in which the clock ran, and those in which it stood still.
    fn since(self, earlier: Self) -> (u64, u64) {
        (self.clocks - earlier.clocks, (self.empty_steps - earlier.empty_steps) / 2)
    }
}

#[derive(Default)]
pub(super) struct Lasting {
    now: Elapsed,
    /// The pins that have changed since the last event, and from the last load up to that.
    moved: u64,
    moved_in_line: u64,
    last_event: Elapsed,
    /// The waits that have been going on since the last event.
    waiting: u32,

    lines: u64,
    last_start: Elapsed,
    period: u64,
    /// How many lines in a row have had that period.
    regular_lines: u32,
    loads_since_start: u32,
    blankings: u64,

    /// The level of `pol` in each line, the last in bit 0.
    polarities: u8,
    shown: Option<(Levels, Codes)>,
    recogniser: Recogniser,

    waits: Runs,
    steady_pins: Runs,
    rhythms: Runs,
    pictures: Runs,
    inversions: Runs,
}

impl Lasting {
    #[inline(always)]
    pub fn step<B: CoveredTft>(&mut self, before: Levels, levels: Levels) {
        self.now.clocks += u64::from(levels.0 & !before.0 & const { B::SPEC.clock().mask() } != 0);
        self.now.empty_steps += u64::from(before == levels);
        self.moved |= before.0 ^ levels.0;
    }

    /// A transfer has begun or ended, or the load has moved. `is_loaded` says whether the last
    /// line has had its load.
    pub fn event<B: CoveredTft>(&mut self, levels: Levels, is_busy: bool, is_loaded: bool) {
        let (clocks, stopped) = self.now.since(std::mem::replace(&mut self.last_event, self.now));
        let moved = std::mem::take(&mut self.moved);
        self.moved_in_line |= moved;
        let modes =
            |pins: u64| set_of(pins_of(B::MODES).map(|pin| pin & pins != 0)) << WAIT_KINDS.len();
        self.waits.step(self.waiting & !modes(moved), clocks);
        if stopped > 0 {
            self.waits.step_some(CLOCK_STOPPED, CLOCK_STOPPED, stopped);
        }
        let load = levels.any(const { B::SPEC.mask(Role::Load(None)) });
        let (is_idle, has_begun) = (!is_busy, self.lines > 0);
        self.waiting = set_of([
            false,
            is_idle && has_begun && is_loaded && !load,
            is_idle && !is_loaded,
            load,
        ]) | if is_idle { modes(levels.0) } else { 0 };
    }

    pub fn line_started<B: CoveredTft>(&mut self, levels: Levels) {
        let (clocks, stopped) = self.now.since(std::mem::replace(&mut self.last_start, self.now));
        let (period, loads) = (clocks + stopped, std::mem::take(&mut self.loads_since_start));
        if self.lines == 0 {
            self.waits.step_some(1, 1, clocks);
        }
        self.lines += 1;
        if self.regular_lines >= FRAME_LINES && period >= 3 * self.period {
            // Long loads of the last two lines may both end in the gap.
            let kind = usize::from(stopped > clocks) << 1 | usize::from(loads > 2);
            let modes = set_of(pins_of(B::MODES).map(|pin| levels.any(pin))) << 1;
            for mode in members(modes.max(1)) {
                self.blankings |= 1
                    << ((forward::<B>(levels) * modes_and_none::<B>() + mode) * BLANKINGS.len()
                        + kind);
            }
        }
        let is_regular = std::mem::replace(&mut self.period, period) == period && loads == 1;
        self.regular_lines = if is_regular { self.regular_lines + 1 } else { 0 };
        let timing = u32::from(period >= 2 * B::GROUPS as u64) << 1 | u32::from(stopped > 0);
        self.rhythms.step_some(
            AT_START,
            u32::from(is_regular) << timing | u32::from(loads == 0) << 4,
            1,
        );
    }

    /// The outputs have been updated, with a whole new line if `is_new`.
    pub fn loaded<B: CoveredTft>(
        &mut self,
        model: &Model<B>,
        is_new: bool,
        coverage: &mut Coverage,
    ) {
        self.loads_since_start += 1;
        let (levels, codes) = (model.levels(), model.logic.dac_code());
        if !is_new {
            return self.rhythms.step_some(!AT_START, 1 << 5, 1);
        }
        let moved = std::mem::take(&mut self.moved_in_line);
        let straps = const { B::SPEC.mask(Role::Strap) };
        self.steady_pins.step(steady_pins::holding(straps, controls::<B>(), levels, moved), 1);

        let (values, known) = codes.words();
        let (is_same, is_inverse, toggled) =
            self.shown.as_ref().map_or((false, false, 0), |(then, last)| {
                let differences = || values.iter().zip(last.words().0).map(|(new, old)| new ^ old);
                let is_inverse = differences().zip(known).all(|(changed, known)| changed == *known);
                (differences().all(|changed| changed == 0), is_inverse, then.0 ^ levels.0)
            });
        self.shown = Some((levels, codes.clone()));
        self.rhythms.step_some(!AT_START, u32::from(is_same) << 6, 1);

        self.polarities = self.polarities << 1 | u8::from(levels.any(B::POLARITY));
        let differs = |lines_ago: u8| (self.polarities ^ self.polarities >> lines_ago) & 1 == 1;
        let polarity = set_of([differs(1), differs(2), !differs(1)]);
        let data = set_of([is_inverse && moved & B::INVERTING == 0, toggled & B::INVERTING != 0]);
        let polarity = if B::POLARITY == 0 { 0 } else { polarity };
        self.inversions.step(polarity | data << polarities::<B>().len(), 1);

        let pixels = (0..B::SPEC.channels / 3).filter(|pixel| model.uses_channel(3 * pixel));
        let pixels = pixels.map(|pixel| codes.field(pixel, 3 * CODE_BITS) as u32);
        let picture = self.recogniser.next((!is_same).then_some(pixels));
        self.pictures.step(picture.map_or(0, |picture| 1 << picture), 1);

        if !matches!(model.drive(0), Drive::HighZ | Drive::Unknown) {
            self.count::<B>(levels, coverage);
        }
    }

    fn count<B: CoveredTft>(&mut self, levels: Levels, coverage: &mut Coverage) {
        coverage.reach(LINE_COUNT, 0, self.lines);
        self.waits.count(WAITS, coverage);
        self.steady_pins.count(STEADY_PINS, coverage);
        self.rhythms.count(RHYTHMS, coverage);
        self.pictures.count(PICTURE_RUNS, coverage);
        self.inversions.count(INVERSION_RUNS, coverage);
        coverage.hit_words(BLANKING_CROSS, [std::mem::take(&mut self.blankings)]);

        let (forward, polarities) = (forward::<B>(levels), polarities::<B>().len());
        let schemes = polarities + 1 + usize::from(B::INVERTING != 0);
        let settled = self.inversions.settled();
        settled
            .clone()
            .for_each(|scheme| coverage.hit(INVERSION_CROSS, forward * schemes + scheme));
        let polarity =
            settled.filter(|&scheme| scheme < polarities).chain((polarities == 0).then_some(0));
        for (polarity, picture) in polarity.zip(self.pictures.settled()) {
            let way = forward * polarities.max(1) + polarity;
            coverage.hit(PICTURE_CROSS, way * PICTURES.len() + picture);
        }
    }
}

fn forward<B: CoveredTft>(levels: Levels) -> usize {
    levels.any(B::SPEC.chain.direction).into()
}

fn modes_and_none<B: CoveredTft>() -> usize {
    B::MODES.count_ones() as usize + 1
}
