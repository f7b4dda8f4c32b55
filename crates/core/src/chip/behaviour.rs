//! What a chip's logic must provide, and what a step hands it.

use std::fmt::Debug;

use super::{Drive, Measure, Placement, Rule, Spec, Time, Violation};
use crate::signal::{Levels, OutputVisitor, Pinout};

/// A chip with typed pins. Name it as a bound to write code for any typed model.
pub trait Behaviour: Logic + Default {
    /// The chip's typed pins.
    type Pins: Pinout;
    /// The chip's port table and rules.
    const SPEC: &'static Spec;
}

/// What a chip does, without the bookkeeping that [`Model`](super::Model) adds.
pub trait Logic: Clone + Debug + Send + Sync + 'static {
    /// The chip's port table and rules.
    fn spec(&self) -> &'static Spec;

    /// Returns control state to power-on, and keeps data.
    fn reset(&mut self);

    /// Returns all state to power-on, with the data unknown.
    fn forget(&mut self);

    /// Judges the pins of a step in which `por_n` is low.
    fn judge_in_reset(&mut self, _levels: Levels, _context: &mut Context) {}

    /// Takes `levels` as having held for a long time.
    fn join(&mut self, _levels: Levels) {}

    /// Acts on the edges between `before` and `after`.
    fn step(&mut self, before: Levels, after: Levels, context: &mut Context);

    /// Whether a transfer or its carry is under way, so that straps must hold still.
    fn transferring(&self) -> bool;

    /// The level of the carry or enable output.
    fn carry(&self) -> bool;

    /// A shift register's `d_o`, and which bits of it are unknown.
    fn data_out(&self, _levels: Levels) -> [u64; 2] {
        [0; 2]
    }

    /// Shows every output, in the order of the port table.
    fn outputs(&self, levels: Levels, visitor: &mut impl OutputVisitor);

    /// The `dac_code` of a channel that exists.
    fn code(&self, levels: Levels, channel: usize) -> Option<u16>;

    /// What a channel that exists is connected to.
    fn drive(&self, levels: Levels, channel: usize) -> Drive;

    /// Whether the straps leave a channel in use.
    fn uses_channel(&self, _levels: Levels, _channel: usize) -> bool {
        true
    }
}

/// How the outputs meet the panel after a step that updated them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scan {
    /// The outputs hold the next line of an active-matrix panel.
    Line,
    /// The outputs drive four rows of a passive panel at once.
    Rows {
        /// Whether a frame starts here.
        frame_start: bool,
        /// Which four rows, from 0.
        group: u8,
        /// The number of groups in a field.
        groups: u8,
        /// One bit a row: 1 where its common voltage is negative.
        negative_rows: u8,
        /// Whether each line period is split in two halves.
        halved: bool,
    },
}

/// What a step carries beside its pins, and what it reports.
#[derive(Clone, Debug, Default)]
pub struct Context {
    pub(crate) step: u64,
    pub(crate) time: Option<Time>,
    /// How far a time may be off.
    pub(crate) resolution: Time,
    /// Whether times are real, so that limits in seconds apply.
    pub(crate) judges_widths: bool,
    /// The shortest clock period that the AC table allows, or 0.
    pub(crate) shortest_period: Time,
    pub(crate) placement: Placement,
    /// The bits of the data bus that were neither high nor low before the step.
    pub(crate) unknown_data: u64,
    pub(crate) scan: Option<Scan>,
    /// The last step that began a transfer.
    pub(crate) line_start: Option<u64>,
    pub(crate) violations: Vec<Violation>,
}

impl Context {
    #[inline(always)]
    pub(crate) fn begin(&mut self, time: Option<Time>) {
        self.step += 1;
        self.time = time;
        self.scan = None;
        self.violations.clear();
    }

    #[cold]
    pub(crate) fn report(&mut self, rule: &'static Rule, seen: Measure) {
        self.violations.push(Violation { rule, step: self.step, time: self.time, seen });
    }

    /// Reports `rule` if `clocks` falls short of `least`.
    #[inline(always)]
    pub(crate) fn require_clocks(&mut self, rule: &'static Rule, clocks: u32, least: u32) {
        if clocks < least {
            self.report(rule, Measure::Clocks(clocks));
        }
    }
}

/// Shows the `_o` and `_oe` ports of the forward input pin, then of the reverse input pin.
#[inline(always)]
pub(crate) fn visit_chain(visitor: &mut impl OutputVisitor, from_channel_1: bool, carry: bool) {
    visitor.bit((!from_channel_1).then_some(carry));
    visitor.bit(Some(!from_channel_1));
    visitor.bit(from_channel_1.then_some(carry));
    visitor.bit(Some(from_channel_1));
}
