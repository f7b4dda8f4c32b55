//! What the four TFT drivers share: the shift register, and the sampling and load registers.

mod output_stage;
mod sampled;

pub use output_stage::OutputStage;
pub use sampled::{LONG_AGO, Sampled};

use super::{Context, Measure, Rule};
use crate::signal::{Bits, Lane, Output, OutputVisitor};

pub const CODE_BITS: usize = 6;

/// Six bits for each channel of the largest chip.
pub type Codes = Bits<40>;
/// One bit for each channel of the largest chip.
pub(crate) type Flags = [u64; 7];

pub const START_WHILE_BUSY: Rule =
    Rule::error("start-while-busy", "no new start pulse during a transfer");
pub(crate) const LOAD_WHILE_BUSY: Rule =
    Rule::error("load-while-busy", "no load during a transfer");

/// The way that the straps send a line through the groups.
#[derive(Clone, Copy, Debug)]
pub struct Route {
    pub from_channel_1: bool,
    /// How many groups in the middle of the chip are passed over.
    pub skipped: usize,
}

impl Route {
    pub const fn whole(from_channel_1: bool) -> Self {
        Self { from_channel_1, skipped: 0 }
    }
}

/// What a clock edge did to the transfer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Clocked {
    Standby,
    /// Edge 0.
    Started,
    Wrote,
    /// Edge G.
    Finished,
}

#[derive(Clone, Debug)]
pub struct Core<const GROUPS: usize, const PORTS: usize> {
    pub sample: Codes,
    pub latch: Codes,
    pub start: Sampled,
    /// The number of groups that this transfer has written, or `None` in standby.
    pub written: Option<usize>,
    /// The group that the next data edge writes, or `GROUPS` in standby.
    next_group: usize,
    pub carry: bool,
}

impl<const GROUPS: usize, const PORTS: usize> Default for Core<GROUPS, PORTS> {
    fn default() -> Self {
        let unknown = Codes::unknown(Self::CHANNELS * CODE_BITS);
        Self {
            sample: unknown.clone(),
            latch: unknown,
            start: Sampled::default(),
            written: None,
            next_group: GROUPS,
            carry: false,
        }
    }
}

impl<const GROUPS: usize, const PORTS: usize> Core<GROUPS, PORTS> {
    pub const CHANNELS: usize = GROUPS * PORTS;
    const BUS_BITS: usize = PORTS * CODE_BITS;
    /// Bit 0 of every data port.
    pub const PORT_LSBS: u64 = ((1 << Self::BUS_BITS) - 1) / 0x3f;

    pub const SHIFT_Q: Output = Output::new("shift_q", Lane::Group, GROUPS, 1).optional();
    pub const SAMPLE_Q: Output = Output::channels("sample_q", Self::CHANNELS, CODE_BITS).optional();
    pub const LATCH_Q: Output = Output::channels("latch_q", Self::CHANNELS, CODE_BITS).optional();
    pub const DAC_CODE: Output = Output::channels("dac_code", Self::CHANNELS, CODE_BITS);
    pub const DAC_LOW: Output = Output::channels("dac_low", Self::CHANNELS, 1);
    pub const OUT_EN: Output = Output::channels("out_en", Self::CHANNELS, 1);
    pub const ALL_ON: Flags = crate::signal::ones(0..Self::CHANNELS);

    pub fn reset(&mut self) {
        self.clear_shift();
        self.start = Sampled::default();
    }

    #[inline(always)]
    pub fn busy(&self) -> bool {
        self.written.is_some()
    }

    /// Ends any transfer and carry.
    #[inline(always)]
    pub fn clear_shift(&mut self) {
        self.written = None;
        self.next_group = GROUPS;
        self.carry = false;
    }

    /// The pixels that the panel still lacks of the line that this chip is taking.
    #[inline(always)]
    pub fn pixels_to_come(&self, route: Route, context: &Context) -> usize {
        let Some(written) = self.written else { return 0 };
        let each = (GROUPS - route.skipped) * PORTS;
        context.seat.channels_due(route.from_channel_1, each).saturating_sub(written * PORTS) / 3
    }

    /// Copies the sampling register to the load register. Returns whether that cut a line short,
    /// which breaks `rule`.
    #[inline(always)]
    pub fn load(&mut self, route: Route, rule: &'static Rule, context: &mut Context) -> bool {
        self.latch.copy_from(&self.sample);
        let lost = self.pixels_to_come(route, context);
        if lost > 0 {
            context.report(rule, Measure::LostPixels(lost as u32));
        }
        lost > 0
    }

    /// One rising clock edge, with `data` already inverted and the bits of it that are unknown.
    #[inline(always)]
    pub fn clock(
        &mut self,
        start: bool,
        route: Route,
        (data, unknown): (u64, u64),
        context: &mut Context,
    ) -> Clocked {
        let new_pulse = self.start.sample(start).is_some() && start;
        let Some(written) = self.written else {
            if start {
                self.advance(0, route);
            }
            return if start { Clocked::Started } else { Clocked::Standby };
        };
        if new_pulse {
            context.report(&START_WHILE_BUSY, Measure::Event("a start pulse in mid-line"));
        }
        self.sample.write(self.next_group * Self::BUS_BITS, Self::BUS_BITS, data, unknown);
        if written + 1 < GROUPS - route.skipped {
            self.advance(written + 1, route);
            Clocked::Wrote
        } else {
            self.clear_shift();
            Clocked::Finished
        }
    }

    #[inline(always)]
    fn advance(&mut self, written: usize, route: Route) {
        let used = GROUPS - route.skipped;
        let distance = if written < used / 2 { written } else { written + route.skipped };
        self.next_group = if route.from_channel_1 { distance } else { GROUPS - 1 - distance };
        self.written = Some(written);
        self.carry = written == used - 1;
    }

    /// Shows `shift_q`, `sample_q` and `latch_q`.
    #[inline(always)]
    pub fn visit(&self, visitor: &mut impl OutputVisitor) {
        let token = u64::from(self.busy()) << (self.next_group % 64);
        let word = |index| if self.next_group / 64 == index { token } else { 0 };
        visitor.vector(&[word(0), word(1), word(2)], None);
        self.sample.visit(visitor);
        self.latch.visit(visitor);
    }
}
