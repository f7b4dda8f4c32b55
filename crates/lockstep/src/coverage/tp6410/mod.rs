//! The TP6410's bins.

mod lasting;

use lasting::Lasting;

use super::feature::{Axis, Feature};
use super::power::{self, LastPulse};
use super::runs::KindSet;
use super::{Coverage, Probe};
use crate::compare::FixedComparison;
use lcdcosim_core::chip::tp6410::scanner::Pulse;
use lcdcosim_core::chip::tp6410::{Logic, MAX_GROUPS, OUTPUTS, Tp6410, Tp6410Pins};
use lcdcosim_core::chip::{Behaviour, Chip, logic_of};
use lcdcosim_core::signal::{Levels, Pinout};

const BITS_LOW: usize = 0;
const LEVELS: usize = 2;
const MLS_TABLE: usize = 3;
const MEMORY: usize = 4;
const BUS: usize = 5;
const IDLE_CLOCK: usize = 6;
const FIELD_PATTERN: usize = 7;
const INTERVAL_PATTERN: usize = 8;
const HALF_LINE_PATTERN: usize = 9;
const SELF_REFRESH: usize = 10;
const FR_DELAY: usize = 11;
const DISPLAY: usize = 12;
const FRAME: usize = 13;
const CA: usize = 14;
const BROKEN_RULE: usize = 15;
const POWER_PULSE: usize = 16;
const POWER_ON: usize = 17;
const LASTING: usize = POWER_ON + power::FEATURES;

const RULES: &[&str] = &["frame-too-long", "frame-length", "ca-missing", "partial-group"];

/// In the order of the constants above.
pub(super) fn features() -> Vec<Feature> {
    let bits = [Axis::Count("row", 4), Axis::Channels(OUTPUTS)];
    let levels = Axis::Names(&["-V3", "-V2", "VC", "V2", "V3"]);
    let (field, pattern) = (Axis::Count("field", 4), Axis::Count("pattern", 4));
    let intervals = Axis::Names(&["every 8 lines", "every 2 lines", "every 4 lines"]);
    let halves = [
        field,
        Axis::Names(&["even group", "odd group"]),
        Axis::Names(&["first half", "second half"]),
    ];
    let features = [
        Feature::new("row bits at 0", "each of the four rows of each output", bits),
        Feature::new("row bits at 1", "each of the four rows of each output", bits),
        Feature::new(
            "levels",
            "each drive level on each output",
            [Axis::Channels(OUTPUTS), levels],
        ),
        Feature::new(
            "MLS table",
            "the 128 entries of the drive voltage tables",
            [Axis::Count("FR", 2), pattern, Axis::Count("rows", 16)],
        ),
        Feature::new(
            "memory",
            "each group of the frame memory, written and shown",
            [Axis::Count("group", MAX_GROUPS.into())],
        ),
        Feature::new(
            "bus",
            "a full line, and its enable output",
            [Axis::DIRECTION, Axis::Names(&["4 bits", "8 bits"])],
        ),
        Feature::named(
            "idle clock",
            "XSCL edges that take nothing",
            &["disabled in mid-line", "after a full line"],
        ),
        Feature::new("field patterns", "one pattern for each field", [field]),
        Feature::new(
            "interval patterns",
            "the pattern changes within a field",
            [intervals, field, pattern],
        ),
        Feature::new("1/2H patterns", "the table for 1/2H operation", halves),
        Feature::named(
            "self refresh",
            "stopping and restarting the data",
            &["leaving", "entering"],
        ),
        Feature::named("FR delay", "FR takes effect one line later", &["falling", "rising"]),
        Feature::named("display off", "DOFF forces VC over known data", &["off", "on"]),
        Feature::named(
            "frame length",
            "the field length is learnt from YD",
            &["same", "shorter", "longer", "240 lines"],
        ),
        Feature::named("CA", "CA counts only at a field's start", &["stray", "at a field's start"]),
        Feature::named("broken rules", "what the chip does with a broken frame", RULES).illegal(),
        Feature::named(
            "power pulse",
            "por_n with known data in the chip",
            &["between lines", "in mid-line"],
        )
        .illegal()
        .with_later_pulses(),
    ];
    features
        .into_iter()
        .chain(power::features(Logic::SPEC, Logic::SPEC.level_pins(), KindSet::ALL))
        .chain(lasting::features())
        .collect()
}

#[derive(Default)]
pub(crate) struct FrameProbe {
    taken: usize,
    self_refresh: bool,
    fr: bool,
    groups: u8,
    last_pulse: LastPulse,
    lasting: Lasting,
}

impl Probe for FrameProbe {
    type Logic = Logic;
    type Comparison = FixedComparison;

    #[inline(always)]
    fn sample(&mut self, model: &Tp6410, before: Levels, coverage: &mut Coverage) {
        let step = [before, model.levels()];
        self.lasting.step(before, model.levels());
        let (before, pins, taken) =
            (Tp6410Pins::unpack(before), model.pins(), logic_of(model).taken);
        let was = std::mem::replace(&mut self.taken, taken);
        if before.xscl && !pins.xscl {
            if taken == was {
                self.lasting.idle_clock(taken, pins.lp);
                if taken > 0 {
                    coverage.hit(IDLE_CLOCK, (taken == OUTPUTS).into());
                }
            } else if taken == OUTPUTS {
                coverage.hit(BUS, usize::from(pins.shl) << 1 | usize::from(pins.bsel));
            }
        } else if model.scan().is_some() {
            self.lasting.pulse(model, was, coverage);
            self.sample_pulse(model, coverage);
        } else if !pins.por_n {
            if logic_of(model).latch.all_known() {
                coverage.hit(POWER_PULSE, (was > 0).into());
            }
            let last_pulse = self.last_pulse.during(Logic::SPEC, step, was > 0);
            *self = Self { last_pulse, ..Self::default() };
        }
    }
}

impl FrameProbe {
    #[inline(never)]
    fn sample_pulse(&mut self, model: &Tp6410, coverage: &mut Coverage) {
        let (pins, logic, scanner) = (model.pins(), logic_of(model), &logic_of(model).scanner);
        let self_refresh = logic.memory.self_refresh;
        if std::mem::replace(&mut self.self_refresh, self_refresh) != self_refresh {
            coverage.hit(SELF_REFRESH, self_refresh.into());
        }
        let fr_changed = std::mem::replace(&mut self.fr, scanner.fr) != scanner.fr;
        let groups = std::mem::replace(&mut self.groups, scanner.groups);
        if !logic.latch.all_known() {
            return;
        }
        coverage.hit(DISPLAY, pins.doff_n.into());
        if !pins.doff_n {
            return;
        }

        self.last_pulse.shown(Logic::SPEC, Logic::SPEC.level_pins(), POWER_ON, coverage);
        if fr_changed {
            coverage.hit(FR_DELAY, scanner.fr.into());
        }
        if scanner.last_pulse == Pulse::Frame && scanner.frames > 2 {
            let change =
                if scanner.groups == groups { 0 } else { 1 + usize::from(scanner.groups > groups) };
            coverage.hit(FRAME, if change == 0 && groups == MAX_GROUPS { 3 } else { change });
        }
        if scanner.last_pulse == Pulse::Line && pins.ca {
            coverage.hit(CA, (scanner.group == 0).into());
        }
        for violation in model.violations() {
            if let Some(rule) = RULES.iter().position(|&rule| rule == violation.rule.name) {
                coverage.hit(BROKEN_RULE, rule);
            }
        }
        let [field, group, pattern] =
            [scanner.field, scanner.group, scanner.pattern].map(usize::from);
        match usize::from(pins.f2s) << 1 | usize::from(pins.f1s) {
            _ if pins.lsel => {
                coverage.hit(
                    HALF_LINE_PATTERN,
                    4 * field
                        + 2 * (group % 2)
                        + usize::from(scanner.last_pulse == Pulse::Intermediate),
                );
            }
            0 => coverage.hit(FIELD_PATTERN, field),
            interval => coverage.hit(INTERVAL_PATTERN, 16 * (interval - 1) + 4 * field + pattern),
        }
        coverage.hit(MEMORY, group);
        coverage.hit_bits(BITS_LOW, logic.latch.words());
        if coverage.wants(LEVELS) || coverage.wants(MLS_TABLE) {
            for output in 0..OUTPUTS {
                let row = |row| {
                    usize::from(logic.latch.lane(OUTPUTS * row + output, 1) == Some(1)) << row
                };
                coverage.hit(
                    MLS_TABLE,
                    64 * usize::from(scanner.fr) + 16 * pattern + (0..4).map(row).sum::<usize>(),
                );
                if let Some(level) = model.code(output) {
                    coverage.hit(LEVELS, 5 * output + usize::from(level));
                }
            }
        }
    }
}
