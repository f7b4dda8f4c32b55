//! The bins that the four TFT drivers share. Each chip's own file adds what it alone has.

mod jbt6l77;
mod ks0678;
mod lasting;
mod mn838896;
mod picture;
mod t6l79;

use lasting::Lasting;

use super::feature::{Axis, Feature};
use super::power::{self, LastPulse};
use super::{Coverage, Covered, Probe};
use lcdcosim_core::chip::tft::{CODE_BITS, Codes, START_WHILE_BUSY};
use lcdcosim_core::chip::{Behaviour, Chip, Drive, Measure, Model};
use lcdcosim_core::signal::{Levels, Pinout, Role};

const BITS_LOW: usize = 0;
const CODES: usize = 2;
const LINES: usize = 3;
const CARRY: usize = 4;
const START: usize = 5;
const LOAD: usize = 6;
const LOAD_IN_LINE: usize = 7;
const STRAY_START: usize = 8;
const POWER_PULSE: usize = 9;
const POWER_ON: usize = 10;
const LASTING: usize = POWER_ON + power::FEATURES;
/// The number of a chip's first feature of its own.
const OWN: usize = LASTING + lasting::FEATURES;

pub(crate) trait CoveredTft: Behaviour {
    const GROUPS: usize;
    const LADDERS: &'static [&'static str];
    /// The kinds of line: the settings of the pins that act on the data.
    const LINE_KINDS: &'static [Axis];
    /// The pin that chooses the ladders, and those that invert the data.
    const POLARITY: u64 = 0;
    const INVERTING: u64 = 0;
    /// The control pins that select a mode, and those that must stay at rest.
    const MODES: u64 = 0;
    const FIXED: u64 = 0;
    const FREE_AT_POWER_ON: u64 = Self::SPEC.level_pins() & !Self::FIXED;
    /// Whether the datasheet lets a load come in mid-line.
    const LOAD_MAY_CUT: bool = false;

    /// The index in [`LINE_KINDS`](Self::LINE_KINDS) of the data edge just taken. Below 16.
    fn line_kind(&self, before: Self::Pins) -> usize;
    fn written(&self) -> Option<usize>;
    fn dac_code(&self) -> &Codes;
    fn own_features() -> Vec<Feature>;
    /// Samples those at each end of a transfer and each update of the outputs, once data is known.
    fn sample_own(model: &Model<Self>, coverage: &mut Coverage);
}

impl<B: CoveredTft> Covered for B {
    type Probe = LineProbe;

    fn features() -> Vec<Feature> {
        let bits = [Axis::Channels(B::SPEC.channels), Axis::Count("bit", CODE_BITS)];
        let load_in_line = Feature::new(
            "load in mid-line",
            "a load at each phase of a line",
            [Axis::Count("after group", B::GROUPS)],
        );
        let shared = [
            Feature::new("channel bits at 0", "each bit of each output's code", bits),
            Feature::new("channel bits at 1", "each bit of each output's code", bits),
            Feature::new(
                "codes",
                "every grey level of every ladder, driven",
                [Axis::Names(B::LADDERS), Axis::Count("code", 64)],
            ),
            Feature::new(
                "lines",
                "a whole line, from the bus to the outputs",
                [&[Axis::DIRECTION], B::LINE_KINDS].concat(),
            ),
            Feature::new("carry", "the start pulse handed on", [Axis::DIRECTION]),
            Feature::named(
                "start",
                "when a start pulse is accepted",
                &["while the load is low", "while the load is high"],
            ),
            Feature::named(
                "load",
                "what a load puts on the outputs",
                &["no new line", "one new line", "the last of several"],
            ),
            if B::LOAD_MAY_CUT { load_in_line } else { load_in_line.illegal() },
            Feature::named(
                "stray start",
                "a start pulse during a transfer",
                &["in mid-line", "at the last data"],
            )
            .illegal(),
            Feature::named(
                "power pulse",
                "por_n with known data in the chip",
                &["in standby", "in mid-line"],
            )
            .illegal()
            .with_later_pulses(),
        ];
        let shared = shared.into_iter().chain(power::features(B::SPEC, B::FREE_AT_POWER_ON));
        shared.chain(lasting::features::<B>()).chain(B::own_features()).collect()
    }
}

/// Follows a line from its start pulse to the outputs, and counts its bins only there.
#[derive(Default)]
pub(crate) struct LineProbe {
    written: Option<usize>,
    /// One bit for each kind of data edge in this line.
    kinds: u16,
    /// The bins of `LINES` that the sampling register holds, and those in the load register.
    sampled_bins: u64,
    latched_bins: u64,
    lines_since_load: usize,
    load_in_line: Option<usize>,
    last_pulse: LastPulse,
    lasting: Lasting,
}

impl<B: CoveredTft> Probe<B> for LineProbe {
    #[inline(always)]
    fn sample(&mut self, model: &Model<B>, before: Levels, coverage: &mut Coverage) {
        let written = model.logic.written();
        let was = std::mem::replace(&mut self.written, written);
        let wrote = was.is_some() && written != was;
        self.kinds |= u16::from(wrote) << model.logic.line_kind(B::Pins::unpack(before));
        let powered = model.levels().any(const { B::SPEC.mask(Role::Power) });
        self.lasting.step::<B>(before, model.levels());
        if written.is_some() != was.is_some()
            || (before.0 ^ model.levels().0) & const { B::SPEC.mask(Role::Load(None)) } != 0
            || model.scan().is_some()
            || !model.violations().is_empty()
            || !powered
        {
            self.sample_event(model, before, was, coverage);
        }
    }
}

impl LineProbe {
    #[inline(never)]
    fn sample_event<B: CoveredTft>(
        &mut self,
        model: &Model<B>,
        before: Levels,
        was: Option<usize>,
        coverage: &mut Coverage,
    ) {
        let levels = model.levels();
        let known = model.code(0).is_some() && model.code(B::SPEC.channels - 1).is_some();
        let broke = |name| model.violations().iter().any(|violation| violation.rule.name == name);
        let forward = usize::from(levels.any(B::SPEC.chain.direction));
        let load = const { B::SPEC.mask(Role::Load(None)) };

        if !levels.any(const { B::SPEC.mask(Role::Power) }) {
            if known {
                coverage.hit(POWER_PULSE, was.is_some().into());
            }
            let last_pulse = self.last_pulse.during(B::SPEC, [before, levels], was.is_some());
            return *self = Self { last_pulse, ..Self::default() };
        }
        if model.violations().iter().any(|it| matches!(it.seen, Measure::LostPixels(_))) {
            (self.load_in_line, self.latched_bins) = (was, 0);
        }
        if broke(START_WHILE_BUSY.name) && known {
            coverage.hit(STRAY_START, self.written.is_none().into());
        }
        let clocked = (before.0 ^ levels.0) & B::SPEC.clock().mask() != 0;
        match (was, self.written) {
            (None, Some(_)) => {
                coverage.hit(START, levels.any(load).into());
                // With the load high, the line before is latched and not yet shown.
                self.latched_bins = if levels.any(load) { self.sampled_bins } else { 0 };
                (self.kinds, self.sampled_bins) = (0, 0);
                self.lasting.line_started::<B>(levels);
            }
            (Some(_), None) if clocked => {
                coverage.hit(CARRY, forward);
                let kinds: usize = B::LINE_KINDS.iter().map(|axis| axis.len()).product();
                self.sampled_bins = u64::from(self.kinds) << (forward * kinds);
                self.lines_since_load += 1;
            }
            _ => {}
        }
        let is_loaded = self.lines_since_load == 0 || model.scan().is_some();
        self.lasting.event::<B>(levels, self.written.is_some(), is_loaded);
        if model.scan().is_some() {
            self.sample_outputs(model, known, coverage);
        }
        if known {
            B::sample_own(model, coverage);
        }
    }

    fn sample_outputs<B: CoveredTft>(
        &mut self,
        model: &Model<B>,
        known: bool,
        coverage: &mut Coverage,
    ) {
        let (lines, load_in_line) =
            (std::mem::take(&mut self.lines_since_load), self.load_in_line.take());
        coverage.hit_bits(BITS_LOW, model.logic.dac_code().words());
        if coverage.wants(CODES) {
            for channel in 0..B::SPEC.channels {
                if let Drive::Ladder { ladder, code } = model.drive(channel) {
                    coverage.hit(CODES, 64 * ladder + usize::from(code));
                }
            }
        }
        if known {
            self.last_pulse.shown(B::SPEC, B::FREE_AT_POWER_ON, POWER_ON, coverage);
            self.lasting.loaded(model, lines > 0 && load_in_line.is_none(), coverage);
        }
        match load_in_line {
            _ if !known => {}
            Some(phase) => coverage.hit(LOAD_IN_LINE, phase),
            None => {
                coverage.hit(LOAD, lines.min(2));
                let shown =
                    if self.written.is_some() { self.latched_bins } else { self.sampled_bins };
                coverage.hit_words(LINES, [shown]);
            }
        }
    }
}
