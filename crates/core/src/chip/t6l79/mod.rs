//! Toshiba T6L79: 384 channels, a load that the clock samples and whose fall updates the outputs.

mod datasheet;

use datasheet::{CARRY_TO_LOAD, LOAD_TO_START, LOAD_WIDTH, START_WIDTH};

use super::behaviour::visit_chain;
use super::tft::{self, CODE_BITS, Clocked, LONG_AGO, OutputStage, Route, Sampled};
use super::{Behaviour, Context, Drive, Measure, Model, Scan, Spec};
use crate::signal::{Edge, Input, OutputVisitor, Role, pins};

/// The golden model of the T6L79.
pub type T6l79 = Model<Logic>;

type Core = tft::Core<64, 6>;

pins! {
    /// The inputs of a [`T6l79`].
    T6l79Pins {
        /// Six ports of six bits.
        d: u64 = Input::data(36),
        /// Power-on reset, active low.
        por_n: bool = Input::POWER,
        /// The shift clock.
        cph: bool = Input::new("CPH", Role::Clock(Edge::Rising)),
        /// The load: samples `pol` on its rise, updates the outputs on its fall.
        load: bool = Input::new("LOAD", Role::Load(Some(Edge::Both))),
        /// High fills the chip from OUT1.
        ud: bool = Input::new("U/D", Role::Strap).high(),
        /// The start input while `ud` is high.
        dio_i: bool = Input::new("DI/O", Role::Chain),
        /// The start input while `ud` is low.
        doi_i: bool = Input::new("DO/I", Role::Chain),
        /// Low puts odd channels on the upper ladder.
        pol: bool = Input::new("POL", Role::Control),
        /// Inverts every port.
        dinv: bool = Input::new("DINV", Role::Control),
        /// Low selects low power.
        testp_n: bool = Input::new("TESTP", Role::Strap).high(),
    }
}

/// The state of a [`T6l79`].
#[derive(Clone, Debug)]
pub struct Logic {
    pub core: Core,
    pub stage: OutputStage<{ Core::CHANNELS }>,
    pub(crate) load: Sampled,
    sampled_pol: Option<bool>,
    clocks_since_load: u32,
    /// How many clock edges have come while `load` has been high.
    load_width: u32,
    /// Whether this pulse of `load` has been reported for meeting a transfer.
    load_met_data: bool,
}

impl Default for Logic {
    fn default() -> Self {
        Self {
            core: Core::default(),
            stage: OutputStage::default(),
            load: Sampled::default(),
            sampled_pol: None,
            clocks_since_load: LONG_AGO,
            load_width: LONG_AGO,
            load_met_data: false,
        }
    }
}

impl Logic {
    #[inline(always)]
    fn clock(&mut self, before: T6l79Pins, context: &mut Context) {
        self.clocks_since_load = self.clocks_since_load.saturating_add(1);
        self.load_width = self.load_width.saturating_add(1);
        let route = Route::whole(before.ud);
        if self.load.sample(before.load).is_some() && before.load {
            self.load_met_data = self.core.load(route, &tft::LOAD_WHILE_BUSY, context);
            self.clocks_since_load = 0;
            if self.core.carry && self.load_met_data {
                context.report(&CARRY_TO_LOAD, Measure::Clocks(0));
            }
        } else if before.load && !self.load_met_data && self.core.pixels_to_come(route, context) > 0
        {
            self.load_met_data = true;
            context.report(&tft::LOAD_WHILE_BUSY, Measure::Event("load still high at a data edge"));
        }
        let start = if before.ud { before.dio_i } else { before.doi_i };
        let data = (if before.dinv { !before.d } else { before.d }, context.unknown_data);
        if self.core.clock(start, route, data, context) == Clocked::Started {
            context.require_clocks(&LOAD_TO_START, self.clocks_since_load, 2);
        }
        if start && self.core.start.clocks == 2 {
            context.report(&START_WIDTH, Measure::Event("2 clocks or more"));
        }
    }
}

impl Behaviour for Logic {
    type Pins = T6l79Pins;
    const SPEC: &'static Spec = &datasheet::SPEC;

    fn reset(&mut self) {
        self.core.reset();
        self.load = Sampled::default();
        self.clocks_since_load = LONG_AGO;
        self.load_width = LONG_AGO;
        self.load_met_data = false;
    }

    fn join(&mut self, pins: T6l79Pins) {
        self.load = Sampled::steady(pins.load);
    }

    #[inline(always)]
    fn step(&mut self, before: T6l79Pins, pins: T6l79Pins, context: &mut Context) {
        let load_fell = before.load && !pins.load;
        if load_fell {
            self.stage.update(&self.core.latch, self.sampled_pol.map(|pol| !pol));
            context.scan = Some(Scan::Line);
        }
        if !before.cph && pins.cph {
            self.clock(before, context);
        }
        if load_fell {
            context.require_clocks(&LOAD_WIDTH, self.load_width, 3);
        }
        if !before.load && pins.load {
            self.sampled_pol = Some(before.pol);
            self.load_width = 0;
        }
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
    fn outputs(&self, pins: T6l79Pins, visitor: &mut impl OutputVisitor) {
        visit_chain(visitor, pins.ud, self.carry());
        self.core.visit(visitor);
        self.stage.visit(visitor);
        visitor.vector(&Core::ALL_ON, None);
    }

    #[inline]
    fn code(&self, _: T6l79Pins, channel: usize) -> Option<u8> {
        self.stage.code.lane(channel, CODE_BITS)
    }

    #[inline]
    fn drive(&self, _: T6l79Pins, channel: usize) -> Drive {
        self.stage.drive(channel)
    }
}

impl T6l79 {
    /// Whether `testp_n` has cut the output amplifiers' current to two thirds.
    pub fn low_power(&self) -> bool {
        !self.pins().testp_n
    }
}
