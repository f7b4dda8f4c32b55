//! Toshiba JBT6L77: 240 channels, a load whose level also enables the outputs.

mod datasheet;

use datasheet::{
    CARRY_TO_LOAD, CLOCKS_AFTER_LOAD, LOAD_HOLD, LOAD_SETUP, LOAD_TO_START, TESTB_LOW,
};

use super::behaviour::visit_chain;
use super::tft::{self, CODE_BITS, Clocked, LONG_AGO, Route, Sampled};
use super::{Behaviour, Context, Drive, Measure, Model, Scan, Spec};
use crate::signal::{Edge, Input, OutputVisitor, Role, pins};

/// The golden model of the JBT6L77.
pub type Jbt6l77 = Model<Logic>;

type Core = tft::Core<80, 3>;

pins! {
    /// The inputs of a [`Jbt6l77`].
    Jbt6l77Pins {
        /// Ports A, B and C, six bits each.
        d: u64 = Input::data(18),
        /// Power-on reset, active low.
        por_n: bool = Input::POWER,
        /// The shift clock.
        cph: bool = Input::new("CPH", Role::Clock(Edge::Rising)),
        /// The load. The outputs are off while it is low.
        load: bool = Input::new("LOAD", Role::Load(None)),
        /// High fills the chip from SA1.
        ud: bool = Input::new("U/D", Role::Strap).high(),
        /// The start input while `ud` is high.
        dio_i: bool = Input::new("DI/O", Role::Chain),
        /// The start input while `ud` is low.
        doi_i: bool = Input::new("DO/I", Role::Chain),
        /// A test pin, which must stay high.
        testb: bool = Input::new("TESTB", Role::Control).high(),
    }
}

/// The state of a [`Jbt6l77`].
#[derive(Clone, Debug)]
pub struct Logic {
    pub core: Core,
    pub(crate) load: Sampled,
    /// How many clock edges have come since `load` last changed.
    load_width: u32,
    clocks_since_load: u32,
    testb_reported: bool,
}

impl Default for Logic {
    fn default() -> Self {
        Self {
            core: Core::default(),
            load: Sampled::default(),
            load_width: LONG_AGO,
            clocks_since_load: LONG_AGO,
            testb_reported: false,
        }
    }
}

impl Behaviour for Logic {
    type Pins = Jbt6l77Pins;
    const SPEC: &'static Spec = &datasheet::SPEC;

    fn reset(&mut self) {
        self.core.reset();
        self.load = Sampled::default();
        self.load_width = LONG_AGO;
        self.clocks_since_load = LONG_AGO;
    }

    fn join(&mut self, pins: Jbt6l77Pins) {
        self.load = Sampled::steady(pins.load);
    }

    #[inline(always)]
    fn step(&mut self, before: Jbt6l77Pins, pins: Jbt6l77Pins, context: &mut Context) {
        if !before.cph && pins.cph {
            self.load_width = self.load_width.saturating_add(1);
            self.clocks_since_load = self.clocks_since_load.saturating_add(1);
            let route = Route::whole(before.ud);
            if self.load.sample(before.load).is_some() && before.load {
                if self.core.load(route, &tft::LOAD_WHILE_BUSY, context) && self.core.carry {
                    context.report(&CARRY_TO_LOAD, Measure::Clocks(0));
                }
                self.clocks_since_load = 0;
                context.scan = Some(Scan::Line);
            }
            let start = if before.ud { before.dio_i } else { before.doi_i };
            let data = (before.d, context.unknown_data);
            if self.core.clock(start, route, data, context) == Clocked::Started {
                context.require_clocks(&LOAD_TO_START, self.clocks_since_load, 2);
            }
        }
        if before.load != pins.load {
            let clocks = std::mem::take(&mut self.load_width);
            if pins.load {
                context.require_clocks(&LOAD_SETUP, clocks, 1);
            } else {
                context.require_clocks(&LOAD_HOLD, clocks, 2);
                context.require_clocks(&CLOCKS_AFTER_LOAD, clocks, 3);
            }
        }
        self.judge_in_reset(pins, context);
    }

    /// A test mode may latch, so `testb` must be high while the supply comes up too.
    #[inline(always)]
    fn judge_in_reset(&mut self, pins: Jbt6l77Pins, context: &mut Context) {
        if !pins.testb && !self.testb_reported {
            context.report(&TESTB_LOW, Measure::Event("testb low"));
        }
        self.testb_reported = !pins.testb;
    }

    #[inline(always)]
    fn transferring(&self) -> bool {
        self.core.busy()
    }

    #[inline(always)]
    fn carry(&self) -> bool {
        self.core.carry
    }

    #[inline(always)]
    fn outputs(&self, pins: Jbt6l77Pins, visitor: &mut impl OutputVisitor) {
        visit_chain(visitor, pins.ud, self.carry());
        self.core.visit(visitor);
        self.core.latch.visit(visitor);
        visitor.vector(if pins.load { &Core::ALL_ON } else { &[0; 7] }, None);
    }

    #[inline]
    fn code(&self, _: Jbt6l77Pins, channel: usize) -> Option<u8> {
        self.core.latch.lane(channel, CODE_BITS)
    }

    #[inline]
    fn drive(&self, pins: Jbt6l77Pins, channel: usize) -> Drive {
        match self.code(pins, channel) {
            _ if !pins.load => Drive::HighZ,
            Some(code) => Drive::Ladder { ladder: 0, code },
            None => Drive::Unknown,
        }
    }
}
