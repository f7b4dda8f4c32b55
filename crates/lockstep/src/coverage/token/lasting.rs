//! The bins for what lasts: waits, steady conditions, pictures, inversion and blanking.

use super::picture::{PICTURES, Recogniser, pictures_for};
use crate::coverage::Coverage;
use crate::coverage::feature::{Axis, Feature, lasting_names};
use crate::coverage::runs::{KindSet, Runs, members, set_of};
use crate::coverage::steady_pins::SteadyPins;
use lcdcosim_core::chip::token::{Codes, TokenLogic};
use lcdcosim_core::chip::{Chip, Model, logic_of};
use lcdcosim_core::description::Description;
use lcdcosim_core::signal::{Levels, Role};
use lcdcosim_stimulus::scene::{COLOUR_BITS, rescaled};
use lcdcosim_stimulus::{Protocol, pins_of};

// From the first of these features. One of lengths takes two numbers, since it has a twin for a soak.
const WAITS: usize = 0;
const LINE_COUNT: usize = 2;
const STEADY_PINS: usize = 4;
const RHYTHMS: usize = 6;
const PICTURE_RUNS: usize = 8;
const INVERSION_RUNS: usize = 10;
const PICTURE_CROSS: usize = 12;
const INVERSION_CROSS: usize = 13;
const BLANKING_CROSS: usize = 14;
pub(super) const FEATURES: usize = 15;

/// The bins of vertical blanking fit in one word with this many mode pins.
const MOST_MODE_PINS: usize = 7;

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

/// The axis of the directions that the chip can fill in.
pub(super) fn directions(protocol: &Protocol) -> Axis {
    match protocol.chip.chain {
        chain if chain.direction != 0 => Axis::DIRECTION,
        chain if chain.is_forward_when_low => Axis::Names(&["from channel 1"]),
        _ => Axis::Names(&["toward channel 1"]),
    }
}

/// The index on that axis of the direction under `levels`.
pub(super) fn way(protocol: &Protocol, levels: Levels) -> usize {
    let chain = protocol.chip.chain;
    usize::from(chain.direction != 0 && chain.is_forward(levels))
}

/// The kinds of each lasting condition that one chip can have.
pub(super) struct Kinds {
    mode_pins: u64,
    rest: Levels,
    waits: KindSet,
    steady_pins: SteadyPins,
    rhythms: KindSet,
    pictures: KindSet,
    polarities: &'static [&'static str],
    wide_period: u64,
}

impl Kinds {
    pub fn new(protocol: &Protocol) -> Self {
        let Protocol { spec, chip, .. } = *protocol;
        let mode_pins = pins_of(protocol.mode_pins).take(MOST_MODE_PINS).sum();
        // With no start pin, a running clock starts line after line.
        let (has_start, rearms) = (protocol.has_start(), chip.start.rearms_at_load);
        let waits = [has_start, has_start, has_start || rearms, has_start, true];
        let rhythms = [[has_start; 4].as_slice(), &[!rearms, has_start, true]].concat();
        Self {
            mode_pins,
            rest: spec.rest(),
            waits: KindSet(set_of(waits.into_iter().chain(pins_of(mode_pins).map(|_| has_start)))),
            steady_pins: SteadyPins::new(
                spec.mask(Role::Strap),
                spec.mask(Role::Control) & !protocol.tied_controls,
            ),
            rhythms: KindSet(set_of(rhythms)),
            pictures: pictures_for(protocol.fewest_groups() * chip.ports / 3, chip.bits),
            polarities: if protocol.load_controls == 0 { &[] } else { &POLARITIES },
            wide_period: protocol.wide_period().into(),
        }
    }

    /// The set of the mode pins that are among `pins`.
    fn modes(&self, pins: u64) -> u32 {
        set_of(pins_of(self.mode_pins).map(|pin| pin & pins != 0))
    }

    pub fn features(&self, protocol: &Protocol) -> Vec<Feature> {
        let Protocol { spec, ref effort, .. } = *protocol;
        let modes = spec.inputs.iter().filter(|input| input.mask() & self.mode_pins != 0);
        let modes = lasting_names(modes.map(|pin| {
            format!("with {} {}", pin.name, if pin.rests_high { "low" } else { "high" })
        }));
        let by_pins = (protocol.data_controls != 0).then_some("data by line, with the pins");
        let inversions = self.polarities.iter().copied().chain(["data by line, on the bus"]);
        let inversions: &[_] = inversions.chain(by_pins).collect::<Vec<_>>().leak();
        let (waits, pictures) =
            (self.waits.of(&[&WAIT_KINDS, modes].concat()), self.pictures.of(PICTURES));
        let steady =
            |name, about, kinds: &[_]| (name, about, "lines", kinds.to_vec(), effort.steady);
        let lengths = [
            ("waits", "clocks with no line", "clocks", waits.into(), effort.wait),
            ("lines since power-on", "lines in one case", "lines", vec!["lines"], effort.lines),
            steady(
                "steady pins",
                "lines for which straps and controls hold still",
                &self.steady_pins.names(spec),
            ),
            steady(
                "rhythms",
                "one line period, or one kind of line or load",
                self.rhythms.of(&RHYTHM_KINDS),
            ),
            steady("pictures", "test pictures on the outputs", pictures),
            steady("inversion schemes", "each way to keep a panel free of DC", inversions),
        ];
        let ways =
            if effort.crossed_lines.is_some() { directions(protocol) } else { Axis::Names(&[]) };
        let polarity = (protocol.load_controls != 0).then_some(Axis::Names(&POLARITIES));
        let pictures = [ways].into_iter().chain(polarity).chain([Axis::Names(pictures)]);
        let modes: &[_] = [&["in normal use"], modes].concat().leak();
        let blankings = if protocol.has_start() { BLANKINGS } else { &[] };
        let crossings = [
            Feature::new(
                "pictures crossed",
                "each picture, in each direction and polarity scheme",
                pictures.collect::<Vec<_>>(),
            ),
            Feature::new(
                "inversion crossed",
                "each scheme, in each direction",
                [ways, Axis::Names(inversions)],
            ),
            Feature::new(
                "vertical blanking",
                "a gap between frames, in each direction and mode",
                [ways, Axis::Names(modes), Axis::Names(blankings)],
            ),
        ];
        (lengths.into_iter())
            .flat_map(|(name, about, unit, kinds, goal)| {
                Feature::lengths(name, about, unit, kinds, goal)
            })
            .chain(crossings)
            .collect()
    }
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

    /// The level of the polarity pin in each line, the last in bit 0.
    polarities: u8,
    /// The pins when the last line was shown, and its codes.
    shown: Option<Levels>,
    codes: Vec<u64>,
    recogniser: Recogniser,

    waits: Runs,
    steady_pins: Runs,
    rhythms: Runs,
    pictures: Runs,
    inversions: Runs,
}

impl Lasting {
    #[inline(always)]
    pub fn step(&mut self, moved: u64) {
        self.moved |= moved;
    }

    /// Comes before the events of a step.
    pub fn set_time(&mut self, [clocks, empty_steps]: [u64; 2]) {
        self.now = Elapsed { clocks, empty_steps };
    }

    /// A transfer has begun or ended, or the load has moved. `is_loaded` says whether the last
    /// line has had its load, and `load` is that pin's level.
    pub fn event(&mut self, kinds: &Kinds, levels: Levels, [is_busy, is_loaded, load]: [bool; 3]) {
        let (clocks, stopped) = self.now.since(std::mem::replace(&mut self.last_event, self.now));
        let moved = std::mem::take(&mut self.moved);
        self.moved_in_line |= moved;
        let modes = |pins: u64| kinds.modes(pins) << WAIT_KINDS.len();
        self.waits.step(self.waiting & !modes(moved), clocks);
        if stopped > 0 {
            self.waits.step_some(CLOCK_STOPPED, CLOCK_STOPPED, stopped);
        }
        let (is_idle, has_begun) = (!is_busy, self.lines > 0);
        self.waiting = set_of([
            false,
            is_idle && has_begun && is_loaded && !load,
            is_idle && !is_loaded,
            load,
        ]) | if is_idle { modes(levels.0 ^ kinds.rest.0) } else { 0 };
    }

    pub fn line_started(&mut self, kinds: &Kinds, protocol: &Protocol, levels: Levels) {
        let (clocks, stopped) = self.now.since(std::mem::replace(&mut self.last_start, self.now));
        let (period, loads) = (clocks + stopped, std::mem::take(&mut self.loads_since_start));
        if self.lines == 0 {
            self.waits.step_some(1, 1, clocks);
        }
        self.lines += 1;
        if self.regular_lines >= FRAME_LINES && period >= 3 * self.period {
            // Long loads of the last two lines may both end in the gap.
            let kind = usize::from(stopped > clocks) << 1 | usize::from(loads > 2);
            let first = way(protocol, levels) * (kinds.mode_pins.count_ones() as usize + 1);
            for mode in members((kinds.modes(levels.0 ^ kinds.rest.0) << 1).max(1)) {
                self.blankings |= 1 << ((first + mode) * BLANKINGS.len() + kind);
            }
        }
        let is_regular = std::mem::replace(&mut self.period, period) == period && loads == 1;
        self.regular_lines = if is_regular { self.regular_lines + 1 } else { 0 };
        let timing = u32::from(period >= kinds.wide_period) << 1 | u32::from(stopped > 0);
        self.rhythms.step_some(
            AT_START,
            u32::from(is_regular) << timing | u32::from(loads == 0) << 4,
            1,
        );
    }

    /// The outputs have been updated, with a whole new line if `is_new`.
    pub fn loaded(
        &mut self,
        kinds: &Kinds,
        protocol: &Protocol,
        model: &Model<TokenLogic>,
        is_new: bool,
    ) {
        self.loads_since_start += 1;
        let (levels, codes) = (model.levels(), logic_of(model).dac_code());
        if !is_new {
            return self.rhythms.step_some(!AT_START, 1 << 5, 1);
        }
        let moved = std::mem::take(&mut self.moved_in_line);
        self.steady_pins.step(kinds.steady_pins.holding(levels, moved), 1);

        let (values, known) = codes.words();
        let (is_same, is_inverse, toggled) =
            self.shown.replace(levels).map_or((false, false, 0), |then| {
                let differences = values.iter().zip(&self.codes).map(|(new, old)| new ^ old);
                let is_inverse = differences.zip(known).all(|(changed, known)| changed == *known);
                (values == self.codes, is_inverse, then.0 ^ levels.0)
            });
        values.clone_into(&mut self.codes);
        self.rhythms.step_some(!AT_START, u32::from(is_same) << 6, 1);

        let inverting = protocol.data_controls;
        self.polarities = self.polarities << 1 | u8::from(levels.any(protocol.load_controls));
        let differs = |lines_ago: u8| (self.polarities ^ self.polarities >> lines_ago) & 1 == 1;
        let polarity = set_of([differs(1), differs(2), !differs(1)]);
        let data = set_of([is_inverse && moved & inverting == 0, toggled & inverting != 0]);
        let polarity = if kinds.polarities.is_empty() { 0 } else { polarity };
        self.inversions.step(polarity | data << kinds.polarities.len(), 1);

        let picture =
            self.recogniser.next((!is_same).then(|| pixels(protocol.chip, codes, levels)));
        self.pictures.step(picture.map_or(0, |picture| 1 << picture) & kinds.pictures.0, 1);
    }

    /// Counts what has lasted, now that the outputs drive a line. `first` is the number of the
    /// first of these features, and `way` the index of the direction.
    pub fn count(
        &mut self,
        kinds: &Kinds,
        protocol: &Protocol,
        (first, way): (usize, usize),
        coverage: &mut Coverage,
    ) {
        coverage.reach(first + LINE_COUNT, 0, self.lines);
        self.waits.count_some(first + WAITS, kinds.waits, coverage);
        self.steady_pins.count(first + STEADY_PINS, coverage);
        self.rhythms.count_some(first + RHYTHMS, kinds.rhythms, coverage);
        self.pictures.count_some(first + PICTURE_RUNS, kinds.pictures, coverage);
        self.inversions.count(first + INVERSION_RUNS, coverage);
        coverage.hit_words(first + BLANKING_CROSS, [std::mem::take(&mut self.blankings)]);

        let Some(lines) = protocol.effort.crossed_lines else { return };
        let polarities = kinds.polarities.len();
        let schemes = polarities + 1 + usize::from(protocol.data_controls != 0);
        let settled = self.inversions.held_for(lines);
        settled
            .clone()
            .for_each(|scheme| coverage.hit(first + INVERSION_CROSS, way * schemes + scheme));
        let polarity =
            settled.filter(|&scheme| scheme < polarities).chain((polarities == 0).then_some(0));
        let pictures = self.pictures.held_for(lines).filter_map(|it| kinds.pictures.bin(it));
        for (polarity, picture) in polarity.zip(pictures) {
            let way = way * polarities.max(1) + polarity;
            coverage.hit(first + PICTURE_CROSS, way * kinds.pictures.len() + picture);
        }
    }
}

/// The channels in use, three at a time, as colours of a scene.
fn pixels(chip: &Description, codes: &Codes, levels: Levels) -> impl Iterator<Item = u32> {
    let skipped = chip.mode(levels).skip * chip.ports;
    let (used, bits) = (chip.channels - skipped, chip.bits);
    let level = move |nth: usize| {
        let code = codes.field(if nth < used / 2 { nth } else { nth + skipped }, bits) as u32;
        match (bits as u32).checked_sub(COLOUR_BITS) {
            Some(finer) => code >> finer,
            None => rescaled(code, bits as u32, COLOUR_BITS),
        }
    };
    let is_one_field = bits == COLOUR_BITS as usize
        && skipped.is_multiple_of(3)
        && (skipped == 0 || used.is_multiple_of(6));
    (0..used / 3).map(
        #[inline(always)]
        move |pixel| match is_one_field {
            true => {
                codes.field(pixel + if pixel < used / 6 { 0 } else { skipped / 3 }, 3 * bits) as u32
            }
            false => (0..3).rfold(0, |colour, nth| colour << COLOUR_BITS | level(3 * pixel + nth)),
        },
    )
}
