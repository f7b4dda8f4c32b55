//! The features of a described shift register, and the probe that hits their bins.

use super::feature::{Axis, Feature};
use super::power::{self, LastPulse};
use super::runs::{KindSet, Runs, set_of};
use super::steady_pins::SteadyPins;
use super::{Coverage, Probe};
use crate::compare::PortByPort;
use lcdcosim_core::chip::shift::ShiftLogic;
use lcdcosim_core::chip::{Chip, Model, Spec, logic_of};
use lcdcosim_core::description::Description;
use lcdcosim_core::signal::{Levels, Role};
use lcdcosim_stimulus::Effort;

const BITS_LOW: usize = 0;
const DATA_OUT_LOW: usize = 2;
const LINES: usize = 4;
const LOAD: usize = 5;
const POWER_ON: usize = 6;
const WAITS: usize = POWER_ON + power::FEATURES;
/// Each feature of lengths has a twin for a soak.
const LINES_SINCE_POWER_ON: usize = WAITS + 2;
const STEADY: usize = LINES_SINCE_POWER_ON + 2;

/// The lengths of line that `chip` can have. A clocked load takes two edges of its own.
fn lengths(chip: &Description) -> KindSet {
    let fewest = if chip.load.copy.is_clocked() { 2 } else { 0 };
    KindSet(set_of([fewest == 0, chip.groups > fewest.max(1), chip.groups >= fewest, true]))
}

fn loads(chip: &Description) -> KindSet {
    KindSet(set_of([!chip.load.copy.is_clocked(), true]))
}

fn steady_pins(spec: &Spec) -> SteadyPins {
    SteadyPins::new(spec.mask(Role::Strap), spec.mask(Role::Control))
}

/// In the order of the constants above.
pub(super) fn features(spec: &Spec, chip: &Description) -> Vec<Feature> {
    let effort = Effort::new(chip);
    let bits = [Axis::Channels(chip.channels), Axis::Count("bit", chip.bits)];
    let data_out = [Axis::Count("bit", chip.bits * chip.ports)];
    let names = ["no new word", "part of a line", "a whole line", "more than a line"];
    let direction = (chip.chain.direction != 0).then_some(Axis::DIRECTION);
    let lines =
        Vec::from_iter(direction.into_iter().chain([Axis::Names(lengths(chip).of(&names))]));
    let shared = [
        Feature::new("channel bits at 0", "each bit of each output's code", bits),
        Feature::new("channel bits at 1", "each bit of each output's code", bits),
        Feature::new("d_o bits at 0", "the data handed on", data_out),
        Feature::new("d_o bits at 1", "the data handed on", data_out),
        Feature::new("lines", "the words between two updates of the outputs", lines),
        Feature::named(
            "load",
            "what the clock does while the load is high",
            loads(chip).of(&["no edge", "an edge"]),
        ),
    ];
    let waits = vec!["the load low", "the load high"];
    (shared.into_iter())
        .chain(power::features(spec, spec.level_pins(), KindSet(1)))
        .chain(Feature::lengths(
            "waits",
            "clocks with the load at one level",
            "clocks",
            waits,
            effort.wait,
        ))
        .chain(Feature::lengths(
            "lines since power-on",
            "a long run",
            "lines",
            vec!["lines"],
            effort.lines,
        ))
        .chain(Feature::lengths(
            "steady pins",
            "each pin at each level, line after line",
            "lines",
            steady_pins(spec).names(spec),
            effort.steady,
        ))
        .collect()
}

/// Its bins count only once a whole known line has reached the outputs.
pub(crate) struct ShiftProbe {
    chip: &'static Description,
    power: u64,
    steady_pins: SteadyPins,
    state: State,
}

/// What a pulse of `por_n` clears.
#[derive(Default)]
struct State {
    /// Since the outputs were updated: the edges, and the pins that have moved.
    clocks: usize,
    moved: u64,
    has_edge_in_load: bool,
    lines: u64,
    waits: Runs,
    steady: Runs,
    last_pulse: LastPulse,
}

impl ShiftProbe {
    pub fn new(spec: &Spec, chip: &'static Description) -> Self {
        Self {
            chip,
            power: spec.mask(Role::Power),
            steady_pins: steady_pins(spec),
            state: State::default(),
        }
    }

    #[inline(never)]
    fn sample_outputs(&mut self, model: &Model<ShiftLogic>, coverage: &mut Coverage) {
        let (chip, state, levels) = (self.chip, &mut self.state, model.levels());
        let (clocks, moved) = (std::mem::take(&mut state.clocks), std::mem::take(&mut state.moved));
        let codes = logic_of(model).dac_code();
        coverage.hit_bits(BITS_LOW, codes.words());
        if !codes.all_known() {
            return;
        }
        let length = usize::from(clocks > 0)
            + usize::from(clocks >= chip.groups)
            + usize::from(clocks > chip.groups);
        let way = usize::from(chip.chain.direction != 0 && chip.chain.is_forward(levels));
        if let Some(bin) = lengths(chip).bin(length).filter(|_| moved & chip.chain.direction == 0) {
            coverage.hit(LINES, way * lengths(chip).len() + bin);
        }
        state.last_pulse.shown(model.spec(), model.spec().level_pins(), POWER_ON, coverage);
        state.lines += 1;
        coverage.reach(LINES_SINCE_POWER_ON, 0, state.lines);
        state.steady.step(self.steady_pins.holding(levels, moved), 1);
        state.steady.count(STEADY, coverage);
        state.waits.count(WAITS, coverage);
    }
}

impl Probe for ShiftProbe {
    type Logic = ShiftLogic;
    type Comparison = PortByPort;

    #[inline(always)]
    fn sample(&mut self, model: &Model<ShiftLogic>, before: Levels, coverage: &mut Coverage) {
        let (chip, levels) = (self.chip, model.levels());
        let (moved, is_load_high) = (before.0 ^ levels.0, levels.any(chip.load.pin));
        if !levels.any(self.power) {
            let last_pulse = self.state.last_pulse.during(model.spec(), [before, levels], false);
            return self.state = State { last_pulse, ..State::default() };
        }
        self.state.moved |= moved;
        if model.scan().is_some() {
            self.sample_outputs(model, coverage);
        }
        let state = &mut self.state;
        if moved & chip.clock != 0 && levels.any(chip.clock) == chip.clock_rises {
            state.clocks += 1;
            state.has_edge_in_load |= is_load_high;
            state.waits.step(1 << u32::from(is_load_high), 1);
            if coverage.wants(DATA_OUT_LOW) || coverage.wants(DATA_OUT_LOW + 1) {
                let [data, unknown] = model.data_out();
                coverage.hit_bits(DATA_OUT_LOW, (&[data], &[chip.chain.data & !unknown]));
            }
        } else if moved & chip.load.pin != 0 {
            state.waits.step(0, 0);
            let has_edge = std::mem::take(&mut state.has_edge_in_load);
            if !is_load_high && logic_of(model).dac_code().all_known() {
                loads(chip)
                    .bin(has_edge.into())
                    .into_iter()
                    .for_each(|bin| coverage.hit(LOAD, bin));
            }
        }
    }
}
