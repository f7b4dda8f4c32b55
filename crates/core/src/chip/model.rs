//! A typed model: a chip's logic with its pins, rules and timing.

use super::rule::STRAP_CHANGE;
use super::{
    Behaviour, Chip, Context, Drive, Logic, Measure, Placement, Scan, Spec, Time, Timing,
    TimingChecks, Violation,
};
use crate::signal::{Levels, OutputVisitor, Pinout, Role, VOLATILE, Value};

/// A golden model with typed pins. [`Chip`] holds its contract and the means to read it.
///
/// ```
/// use lcdcosim::{Chip, Ks0678, Ks0678Pins};
///
/// let mut chip = Ks0678::new();
/// let mut clock = |pins: Ks0678Pins| {
///     chip.step(pins);
///     assert!(chip.step(Ks0678Pins { clk2: true, ..pins }).is_empty(), "no rule is broken");
/// };
/// let idle = Ks0678Pins::default();
/// clock(Ks0678Pins { dio1_i: true, ..idle });
/// for group in 0..70 {
///     clock(Ks0678Pins { d: group % 64, ..idle });
/// }
/// clock(idle);
/// clock(Ks0678Pins { clk1: true, ..idle });
/// clock(idle);
/// assert_eq!(chip.code(6 * 5), Some(5)); // Y31, port 0 of the sixth group
/// ```
#[derive(Clone, Debug)]
pub struct Model<B> {
    logic: B,
    levels: Levels,
    /// The bits of `por_n` and of the straps.
    power: u64,
    straps: u64,
    context: Context,
    timing: Timing,
}

impl<B: Behaviour> Default for Model<B> {
    fn default() -> Self {
        Self::new()
    }
}

impl<B: Behaviour> Model<B> {
    /// A chip just powered on, with its pins at rest and its data unknown.
    pub fn new() -> Self {
        model_of(B::default())
    }

    /// Moves the inputs to `pins`, and returns the rules that this broke.
    #[inline]
    pub fn step(&mut self, pins: B::Pins) -> &[Violation] {
        self.apply(pins.pack(), None)
    }

    /// As [`step`](Self::step), at a time, so that the AC table applies too.
    pub fn step_at(&mut self, pins: B::Pins, time: Time) -> &[Violation] {
        self.apply(pins.pack(), Some(time))
    }

    /// The inputs as the last step left them.
    #[inline(always)]
    pub fn pins(&self) -> B::Pins {
        B::Pins::unpack(self.levels)
    }
}

/// A model round `logic`, which has just been powered on.
pub fn model_of<L: Logic>(logic: L) -> Model<L> {
    let spec = logic.spec();
    let shortest_period = spec.least_time("clock-period").unwrap_or_default();
    Model {
        logic,
        levels: spec.rest(),
        power: spec.mask(Role::Power),
        straps: spec.mask(Role::Strap),
        context: Context { judges_widths: true, shortest_period, ..Context::default() },
        timing: Timing::new(spec),
    }
}

/// The state inside `model`.
#[inline(always)]
pub fn logic_of<L>(model: &Model<L>) -> &L {
    &model.logic
}

impl<L: Logic> Model<L> {
    /// The rules that the last step broke.
    #[inline(always)]
    pub fn violations(&self) -> &[Violation] {
        &self.context.violations
    }

    /// Shows every output to `visitor`, in the order of the port table, without copying.
    #[inline(always)]
    pub fn visit_outputs(&self, visitor: &mut impl OutputVisitor) {
        self.logic.outputs(self.levels, visitor);
    }

    #[cold]
    fn power_off(&mut self) {
        if self.levels.any(VOLATILE.mask()) {
            self.logic.forget();
        }
        self.logic.reset();
        self.logic.judge_in_reset(self.levels, &mut self.context);
        self.timing.forget();
    }

    #[cold]
    fn report_straps(&mut self, changed: u64) {
        for strap in self.logic.spec().inputs.iter().filter(|input| input.mask() & changed != 0) {
            self.context.report(&STRAP_CHANGE, Measure::Changed(strap.name));
        }
    }
}

impl<L: Logic> Chip for Model<L> {
    #[inline(always)]
    fn spec(&self) -> &'static Spec {
        self.logic.spec()
    }

    #[inline(always)]
    fn apply(&mut self, levels: Levels, time: Option<Time>) -> &[Violation] {
        let before = std::mem::replace(&mut self.levels, levels);
        self.context.begin(time);
        if !levels.any(self.power) {
            self.power_off();
            return &self.context.violations;
        }
        self.logic.step(before, levels, &mut self.context);
        let straps = (before.0 ^ levels.0) & self.straps;
        if straps != 0 && self.logic.transferring() {
            self.report_straps(straps);
        }
        if let Some(time) = time {
            self.timing.step(before, levels, time, &mut self.context);
        }
        &self.context.violations
    }

    fn join(&mut self, levels: Levels) {
        self.levels = levels;
        self.logic.join(self.levels);
        self.timing.forget();
    }

    #[inline(always)]
    fn levels(&self) -> Levels {
        self.levels
    }

    fn set_unknown_data(&mut self, bits: u64) {
        self.context.unknown_data = bits;
    }

    fn set_timing_checks(&mut self, checks: TimingChecks) {
        let untimed = TimingChecks { widths: false, setup_hold: false, ..checks };
        self.timing.checks = if self.context.placement.timed_by_row { untimed } else { checks };
        (self.context.resolution, self.context.judges_widths) = (checks.resolution, checks.widths);
    }

    fn set_placement(&mut self, placement: Placement) {
        self.context.placement = placement;
    }

    fn output_at(&self, index: usize) -> Option<Value> {
        let ports = self.logic.spec().outputs;
        (index < ports.len()).then(|| Value::capture(ports, index, |copy| self.visit_outputs(copy)))
    }

    #[inline(always)]
    fn carry(&self) -> bool {
        self.logic.carry()
    }

    #[inline(always)]
    fn data_out(&self) -> [u64; 2] {
        self.logic.data_out(self.levels)
    }

    fn code(&self, channel: usize) -> Option<u8> {
        let bits = self.logic.spec().code_bits();
        self.wide_code(channel).map(|code| (code >> bits.saturating_sub(8)) as u8)
    }

    fn wide_code(&self, channel: usize) -> Option<u16> {
        (channel < self.logic.spec().channels).then(|| self.logic.code(self.levels, channel))?
    }

    fn drive(&self, channel: usize) -> Drive {
        if channel >= self.logic.spec().channels {
            return Drive::Unknown;
        }
        self.logic.drive(self.levels, channel)
    }

    fn uses_channel(&self, channel: usize) -> bool {
        channel < self.logic.spec().channels && self.logic.uses_channel(self.levels, channel)
    }

    #[inline(always)]
    fn scan(&self) -> Option<Scan> {
        self.context.scan
    }

    fn starts_line(&self) -> bool {
        self.context.line_start == Some(self.context.step)
    }
}
