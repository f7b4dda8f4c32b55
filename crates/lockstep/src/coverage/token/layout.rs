//! The features of a described chip. It has bins only for what its description can do.

use super::lasting::{self, Kinds};
use super::outputs::{self, OutputFeature};
use crate::coverage::feature::{Axis, Feature, lasting_names};
use crate::coverage::power;
use crate::coverage::runs::{KindSet, set_of};
use lcdcosim_core::signal::Levels;
use lcdcosim_stimulus::{Protocol, pins_of};

pub(super) const BITS_LOW: usize = 0;
pub(super) const CODES: usize = 2;
pub(super) const LINES: usize = 3;
pub(super) const CARRY: usize = 4;
pub(super) const START: usize = 5;
pub(super) const LOAD: usize = 6;
pub(super) const LOAD_IN_LINE: usize = 7;
pub(super) const STRAY_START: usize = 8;
pub(super) const POWER_PULSE: usize = 9;
pub(super) const POWER_ON: usize = 10;
pub(super) const LASTING: usize = POWER_ON + power::FEATURES;
/// The number of the first of [`Layout::outputs`].
pub(super) const OUTPUTS: usize = LASTING + lasting::FEATURES;

/// What the bins of one chip stand for.
pub(crate) struct Layout {
    pub(super) protocol: Protocol,
    /// The pins that may have either level at power-on.
    pub(super) free_at_power_on: u64,
    /// The first pin that inverts data, and all the others.
    pub(super) inverting: [u64; 2],
    /// The groups in use under each setting of the straps, the fewest first.
    group_counts: Vec<usize>,
    /// The first part of a line in which a load can come. With no delay, edge 0 writes a group.
    first_part: usize,
    pub(super) starts: KindSet,
    pub(super) loads: KindSet,
    pub(super) stray_starts: KindSet,
    pub(super) power_pulses: KindSet,
    pub(super) lasting: Kinds,
    pub(super) outputs: Vec<OutputFeature>,
}

impl Layout {
    pub fn new(protocol: Protocol) -> Self {
        let (chip, has_start) = (protocol.chip, protocol.has_start());
        let last_edge = chip.start.delay as usize + chip.groups - 1;
        let first_pin = pins_of(protocol.data_controls).next().unwrap_or(0);
        let counts = protocol.output_counts().into_iter();
        let is_finest = protocol.effort.line_parts == chip.groups;
        Self {
            free_at_power_on: protocol.spec.level_pins() & !protocol.fixed_at_power_on,
            inverting: [first_pin, protocol.data_controls & !first_pin],
            group_counts: counts.map(|levels| chip.groups_in_use(levels)).collect(),
            first_part: usize::from(chip.start.delay == 0 && is_finest),
            starts: KindSet(set_of([has_start, has_start && protocol.can_start_during_load()])),
            loads: KindSet(set_of([has_start, true, has_start && !chip.start.rearms_at_load])),
            // The start must be inactive at edge 1 for a new pulse to begin at edge 2.
            stray_starts: KindSet(set_of([has_start && last_edge > 2, has_start && last_edge > 1])),
            power_pulses: KindSet(set_of([true, last_edge > 0])),
            lasting: Kinds::new(&protocol),
            outputs: outputs::features_of(&protocol),
            protocol,
        }
    }

    /// The index of the direction under `levels` on its axis.
    pub(super) fn way(&self, levels: Levels) -> usize {
        lasting::way(&self.protocol, levels)
    }

    /// The bin of `LINES` for a line with no inversion. Those with inversion follow it.
    pub(super) fn first_line_bin(&self, levels: Levels, is_binary: bool) -> usize {
        let groups = self.protocol.chip.groups_in_use(levels);
        let count = self.group_counts.iter().position(|&count| count == groups).unwrap_or(0);
        let formats = 1 + usize::from(self.has_binary());
        let shape = (self.way(levels) * self.group_counts.len() + count) * formats;
        (shape + usize::from(is_binary) % formats) << self.inverting_pins()
    }

    fn has_binary(&self) -> bool {
        self.protocol.chip.binary.is_some_and(|binary| binary.pin & self.protocol.mode_pins != 0)
    }

    fn inverting_pins(&self) -> u32 {
        self.protocol.data_controls.count_ones().min(2)
    }

    /// The bin of `LOAD_IN_LINE` for a load after `written` groups.
    pub(super) fn part_of_line(&self, written: usize) -> usize {
        written * self.protocol.effort.line_parts / self.protocol.chip.groups - self.first_part
    }

    fn line_axes(&self) -> Vec<Axis> {
        let Protocol { spec, chip, .. } = self.protocol;
        let mut axes = vec![lasting::directions(&self.protocol)];
        if self.group_counts.len() > 1 {
            let name = |groups: &usize| format!("{} outputs", groups * chip.ports);
            axes.push(Axis::Names(lasting_names(self.group_counts.iter().map(name))));
        }
        axes.extend(self.has_binary().then_some(Axis::Names(&["grey", "binary"])));
        let name = |pins: u64| {
            let input = spec.inputs.iter().find(|input| input.mask() == pins);
            input.map_or("another pin", |input| input.name)
        };
        axes.extend(match self.inverting_pins() {
            0 => None,
            1 => Some(Axis::Names(&["not inverted", "inverted"])),
            _ => {
                let [first, others] = self.inverting.map(name);
                Some(Axis::Names(vec!["not inverted", first, others, "both inverted"].leak()))
            }
        });
        axes
    }

    /// In the order of the constants above.
    pub fn features(&self) -> Vec<Feature> {
        let (protocol, chip) = (&self.protocol, self.protocol.chip);
        let bits = [Axis::Channels(chip.channels), Axis::Count("bit", chip.bits)];
        let ladders: &[_] =
            if chip.polarity.is_some() { &["upper ladder", "lower ladder"] } else { &["ladder"] };
        let parts = if protocol.has_start() { protocol.effort.line_parts } else { 0 };
        let word = if parts == chip.groups { "after group" } else { "in part" };
        let parts = lasting_names((self.first_part..parts).map(|part| format!("{word} {part}")));
        let load_in_line =
            Feature::named("load in mid-line", "a load at each phase of a line", parts);
        let carries =
            if chip.carry.has_pin { lasting::directions(protocol) } else { Axis::Names(&[]) };
        let shared = [
            Feature::new("channel bits at 0", "each bit of each output's code", bits),
            Feature::new("channel bits at 1", "each bit of each output's code", bits),
            Feature::new(
                "codes",
                "every grey level of every ladder, driven",
                [Axis::Names(ladders), Axis::Count("code", 1 << chip.bits)],
            ),
            Feature::new("lines", "a whole line, from the bus to the outputs", self.line_axes()),
            Feature::new("carry", "the start pulse handed on", [carries]),
            Feature::named(
                "start",
                "when a start pulse is accepted",
                self.starts.of(&["while the load is low", "while the load is high"]),
            ),
            Feature::named(
                "load",
                "what a load puts on the outputs",
                self.loads.of(&["no new line", "one new line", "the last of several"]),
            ),
            if protocol.can_cut_anywhere() { load_in_line } else { load_in_line.illegal() },
            Feature::named(
                "stray start",
                "a start pulse during a transfer",
                self.stray_starts.of(&["in mid-line", "at the last data"]),
            )
            .illegal(),
            Feature::named(
                "power pulse",
                "por_n with known data in the chip",
                self.power_pulses.of(&["in standby", "in mid-line"]),
            )
            .illegal()
            .with_later_pulses(),
        ];
        (shared.into_iter())
            .chain(power::features(protocol.spec, self.free_at_power_on, self.power_pulses))
            .chain(self.lasting.features(protocol))
            .chain(self.outputs.iter().map(|output| output.feature(protocol)))
            .collect()
    }
}
