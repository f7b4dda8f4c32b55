//! Judges the rules of a description, other than its AC table.

use super::Control;
use super::sampled::{LONG_AGO, Sampled};
use super::shift::{Clocked, ShiftRegister};
use super::wait::{Mark, Stopwatch};
use super::warm_up::WarmUp;
use crate::chip::{Context, Measure};
use crate::description::{Condition, CopyTime, Description};
use crate::signal::Levels;

#[derive(Clone, Debug)]
pub(super) struct Monitor {
    /// Whether the start is active, as the clock edges see it.
    start: Sampled,
    /// The edges since the load pin last moved, and since one raised the carry.
    load_width: u32,
    since_carry: u32,
    /// Whether this pulse of the load has been reported for meeting data, and for meeting a start.
    load_met_data: bool,
    load_met_start: bool,
    /// Whether a load has come since the last edge, or at this one.
    has_loaded: bool,
    stopwatch: Stopwatch,
    last_data: Option<Mark>,
    last_load: Option<Mark>,
    /// `None` once the ladder is warm.
    warm_up: Option<WarmUp>,
    /// The pins that have left rest against a rule, and have been reported.
    strayed: u64,
    /// The pins that must stay at rest, each with the level that it must not have.
    forbidden: Condition,
}

impl Default for Monitor {
    fn default() -> Self {
        Self {
            start: Sampled::default(),
            load_width: LONG_AGO,
            since_carry: LONG_AGO,
            load_met_data: false,
            load_met_start: false,
            has_loaded: false,
            stopwatch: Stopwatch::default(),
            last_data: None,
            last_load: None,
            warm_up: None,
            strayed: 0,
            forbidden: Condition::default(),
        }
    }
}

/// The pixels that the panel still lacks of the line that this chip is taking.
fn pixels_to_come(
    chip: &Description,
    shift: &ShiftRegister,
    levels: Levels,
    context: &Context,
) -> u32 {
    let Some(written) = shift.written(chip) else { return 0 };
    let each = chip.groups_in_use(levels) * chip.ports;
    let due = context.placement.channels_due(chip.chain.is_forward(levels), each);
    due.saturating_sub(written * chip.ports).div_ceil(3) as u32
}

/// Whether the controller drives the start. The shape of a neighbour's carry is not its doing.
fn is_first_in_row(chip: &Description, levels: Levels, context: &Context) -> bool {
    context.placement.turn(chip.chain.is_forward(levels)) == 0
}

impl Monitor {
    pub fn new(chip: &Description) -> Self {
        let mut forbidden = Condition::default();
        for steady in &chip.limits.steady_pins {
            forbidden.pins |= steady.pin;
            forbidden.high |= if steady.forbidden { steady.pin } else { 0 };
        }
        Self { forbidden, ..Self::default() }
    }

    pub fn reset(&mut self) {
        *self = Self { strayed: self.strayed, forbidden: self.forbidden, ..Self::default() };
    }

    #[inline(always)]
    pub fn elapsed(&self) -> [u64; 2] {
        [self.stopwatch.edges, self.stopwatch.empty_steps]
    }

    #[inline(always)]
    pub fn before_step(&mut self, chip: &Description, before: Levels, context: &Context) {
        if chip.gamma.as_ref().is_some_and(|gamma| before.any(gamma.pin)) {
            self.warm_up = Some(WarmUp::new(context.time));
        }
    }

    /// The first copy of a load pulse, before the shift register feels it.
    pub fn load(
        &mut self,
        chip: &Description,
        shift: &ShiftRegister,
        before: Levels,
        context: &mut Context,
    ) {
        let (limits, lost) = (&chip.limits, pixels_to_come(chip, shift, before, context));
        if let Some(rule) = limits.load_while_busy.filter(|_| lost > 0) {
            context.report(rule, Measure::LostPixels(lost));
        }
        // While the panel lacks nothing, a chip that is wired only in part may be loaded at its carry.
        if let Some(bound) = limits.carry_to_load.filter(|_| lost > 0 || self.since_carry > 0) {
            context.require_clocks(bound.rule, self.since_carry, bound.count);
        }
        (self.load_met_data, self.has_loaded) = (lost > 0, true);
        self.last_load = Some(self.stopwatch.mark(context));
    }

    /// An active edge, after any load that it makes. `seen` is what the edge before saw, and what this one sees.
    ///
    /// Returns whether a start pulse begins.
    #[inline(always)]
    pub fn before_edge(
        &mut self,
        chip: &Description,
        (shift, control): (&ShiftRegister, &Control),
        seen: [Levels; 2],
        is_start_active: bool,
        context: &mut Context,
    ) -> bool {
        let has_loaded = std::mem::take(&mut self.has_loaded);
        if seen[1].any(chip.load.pin) && (is_start_active || shift.is_at_data_edge()) {
            self.load_is_high(chip, shift, seen[1], is_start_active, context);
        }
        if self.warm_up.is_some() {
            self.warm(chip, control, seen, has_loaded, context);
        }
        if let Some(idle_for) = self.start.sample(is_start_active).filter(|_| is_start_active) {
            Self::start_pulse_begins(chip, shift, seen[1], idle_for, context);
            return true;
        }
        false
    }

    #[inline(never)]
    fn load_is_high(
        &mut self,
        chip: &Description,
        shift: &ShiftRegister,
        before: Levels,
        is_start_active: bool,
        context: &mut Context,
    ) {
        if chip.limits.load_may_not_be_held
            && shift.is_at_data_edge()
            && pixels_to_come(chip, shift, before, context) > 0
        {
            self.report_held_load(chip, context);
        }
        if let Some(rule) =
            chip.limits.start_during_load.filter(|_| is_start_active && self.is_new_start(chip))
            && !std::mem::replace(&mut self.load_met_start, true)
        {
            context.report(rule, Measure::Event("a start with the load high"));
        }
    }

    /// A carry that lasts until the load is still active when that comes, and is no start of a line.
    fn is_new_start(&self, chip: &Description) -> bool {
        chip.carry.clocks.is_some() || !self.start.level
    }

    fn report_held_load(&mut self, chip: &Description, context: &mut Context) {
        if let Some(rule) = chip.limits.load_while_busy.filter(|_| !self.load_met_data) {
            context.report(rule, Measure::Event("load still high at a data edge"));
        }
        self.load_met_data = true;
    }

    #[inline(never)]
    fn start_pulse_begins(
        chip: &Description,
        shift: &ShiftRegister,
        before: Levels,
        idle_for: u32,
        context: &mut Context,
    ) {
        if let Some(bound) =
            chip.limits.start_low.filter(|_| is_first_in_row(chip, before, context))
        {
            context.require_clocks(bound.rule, idle_for, bound.count);
        }
        if let Some(rule) = chip.limits.start_while_busy.filter(|_| shift.next_edge.is_some()) {
            context.report(rule, Measure::Event("a start pulse in mid-line"));
        }
    }

    #[inline(never)]
    fn warm(
        &mut self,
        chip: &Description,
        control: &Control,
        [earlier, before]: [Levels; 2],
        has_loaded: bool,
        context: &mut Context,
    ) {
        let (Some(warm_up), Some(gamma)) = (&mut self.warm_up, chip.gamma) else { return };
        if !before.any(gamma.pin) {
            warm_up.clock(has_loaded);
        }
        let pins = chip.off.iter().filter(|off| off.pin != chip.load.pin);
        let is_off = |levels: Levels| pins.clone().any(|off| levels.any(off.pin) == off.level);
        let grey_output_begins =
            (has_loaded || is_off(earlier)) && !is_off(before) && !control.is_output_binary;
        if grey_output_begins && warm_up.judge(&chip.limits, context) {
            self.warm_up = None;
        }
    }

    #[inline(always)]
    pub fn after_edge(
        &mut self,
        chip: &Description,
        edge: Clocked,
        before: Levels,
        context: &mut Context,
    ) {
        self.load_width = self.load_width.saturating_add(1);
        self.since_carry = if edge.raises_carry { 0 } else { self.since_carry.saturating_add(1) };
        if edge.starts {
            self.started(chip, edge, before, context);
        }
        if self.start.level
            && chip.limits.start_width.is_some_and(|bound| self.start.clocks == bound.count + 1)
        {
            Self::report_long_start(chip, before, context);
        }
        self.stopwatch.clock(!edge.starts && !edge.finishes && edge.writes.is_some(), context);
        if edge.finishes {
            self.last_data = Some(self.stopwatch.mark(context));
        }
    }

    #[inline(never)]
    fn started(
        &mut self,
        chip: &Description,
        edge: Clocked,
        before: Levels,
        context: &mut Context,
    ) {
        context.line_start = Some(context.step);
        if let Some((mark, bound)) = self.last_load.zip(chip.limits.load_to_start) {
            self.stopwatch.require(mark, bound, !chip.load.copy.is_clocked(), context);
        }
        if edge.writes.is_some() && chip.limits.load_may_not_be_held && before.any(chip.load.pin) {
            self.report_held_load(chip, context);
        }
    }

    #[cold]
    fn report_long_start(chip: &Description, before: Levels, context: &mut Context) {
        let Some(bound) =
            chip.limits.start_width.filter(|_| is_first_in_row(chip, before, context))
        else {
            return;
        };
        let seen = if bound.count == 1 {
            Measure::Event("2 clocks or more")
        } else {
            Measure::Clocks(bound.count + 1)
        };
        context.report(bound.rule, seen);
    }

    /// The load pin has moved, and any clock edge of the same step has acted.
    #[inline(never)]
    pub fn load_moved(&mut self, chip: &Description, is_high: bool, context: &mut Context) {
        let (limits, clocks) = (&chip.limits, std::mem::take(&mut self.load_width));
        for bound in if is_high { &limits.load_low } else { &limits.load_high } {
            context.require_clocks(bound.rule, clocks, bound.count);
        }
        let loads_at_fall = chip.load.copy == CopyTime::Fall;
        if is_high != loads_at_fall
            && let Some((mark, bound)) = self.last_data.take().zip(limits.last_data_to_load)
        {
            self.stopwatch.require(mark, bound, true, context);
        }
        if is_high {
            self.load_met_start = false;
            self.load_met_data &= !loads_at_fall;
        }
    }

    #[inline(always)]
    pub fn after_step(
        &mut self,
        chip: &Description,
        after: Levels,
        is_empty: bool,
        context: &mut Context,
    ) {
        self.stopwatch.empty_steps += u64::from(is_empty);
        if !(after.0 ^ self.forbidden.high) & self.forbidden.pins != self.strayed {
            self.judge_steady_pins(chip, after, context);
        }
    }

    #[inline(never)]
    fn judge_steady_pins(&mut self, chip: &Description, after: Levels, context: &mut Context) {
        for steady in &chip.limits.steady_pins {
            let has_strayed = after.any(steady.pin) == steady.forbidden;
            if has_strayed && self.strayed & steady.pin == 0 {
                context.report(steady.rule, Measure::Event(steady.seen));
            }
            self.strayed = Levels(self.strayed).with_all(steady.pin, has_strayed).0;
        }
    }
}
