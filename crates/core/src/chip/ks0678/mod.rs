//! Samsung KS0678: 420 channels, an asynchronous load that clears the shift register.

mod datasheet;

use datasheet::{LAST_DATA_TO_LOAD, LOAD_TO_START, LOAD_WHILE_BUSY, SHORTEST_PERIOD};

use super::behaviour::visit_chain;
use super::tft::{self, CODE_BITS, Clocked, OutputStage, Route};
use super::{Behaviour, Context, Drive, Measure, Model, Rule, Scan, Spec, Time, Voltage};
use crate::signal::{Edge, Input, OutputVisitor, Role, pins};

/// The golden model of the KS0678.
pub type Ks0678 = Model<Logic>;

type Core = tft::Core<70, 6>;

pins! {
    /// The inputs of a [`Ks0678`].
    Ks0678Pins {
        /// Six ports of six bits.
        d: u64 = Input::data(36),
        /// Power-on reset, active low.
        por_n: bool = Input::POWER,
        /// The shift clock.
        clk2: bool = Input::new("CLK2", Role::Clock(Edge::Rising)),
        /// The load: latches on its rise, updates the outputs on its fall.
        clk1: bool = Input::new("CLK1", Role::Load(Some(Edge::Both))),
        /// High fills the chip from Y1.
        shl: bool = Input::new("SHL", Role::Strap).high(),
        /// The start input while `shl` is high.
        dio1_i: bool = Input::new("DIO1", Role::Chain),
        /// The start input while `shl` is low.
        dio2_i: bool = Input::new("DIO2", Role::Chain),
        /// High puts odd channels on the upper ladder.
        pol: bool = Input::new("POL", Role::Control),
        /// Inverts ports 0 to 2.
        datpol1: bool = Input::new("DATPOL1", Role::Control),
        /// Inverts ports 3 to 5.
        datpol2: bool = Input::new("DATPOL2", Role::Control),
        /// Turns every output off.
        test: bool = Input::new("TEST", Role::Control),
    }
}

/// The state of a [`Ks0678`].
#[derive(Clone, Debug, Default)]
pub struct Logic {
    pub core: Core,
    pub stage: OutputStage<{ Core::CHANNELS }>,
    latched_pol: Option<bool>,
    blanking: LoadWait,
}

impl Behaviour for Logic {
    type Pins = Ks0678Pins;
    const SPEC: &'static Spec = &datasheet::SPEC;

    fn reset(&mut self) {
        self.core.reset();
        self.blanking = LoadWait::default();
    }

    #[inline(always)]
    fn step(&mut self, before: Ks0678Pins, pins: Ks0678Pins, context: &mut Context) {
        let clk1_rose = !before.clk1 && pins.clk1;
        if before.clk1 && !pins.clk1 {
            self.stage.update(&self.core.latch, self.latched_pol);
            context.scan = Some(Scan::Line);
        }
        if clk1_rose {
            self.core.load(Route::whole(before.shl), &LOAD_WHILE_BUSY, context);
            self.latched_pol = Some(before.pol);
            self.blanking.load = Some(self.blanking.mark(context));
        }
        if !before.clk2 && pins.clk2 {
            let start = if before.shl { before.dio1_i } else { before.dio2_i };
            let inversion =
                u64::from(before.datpol1) * 0o777777 + u64::from(before.datpol2) * (0o777777 << 18);
            let data = (before.d ^ inversion, context.unknown_data);
            let clocked = self.core.clock(start, Route::whole(before.shl), data, context);
            self.blanking.clock(clocked, context);
        }
        if clk1_rose {
            self.core.clear_shift();
            self.blanking.check_load(context);
        } else if self.blanking.is_waiting() && before == pins {
            self.blanking.empty_steps += 1;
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
    fn outputs(&self, pins: Ks0678Pins, visitor: &mut impl OutputVisitor) {
        visit_chain(visitor, pins.shl, self.carry());
        self.core.visit(visitor);
        self.stage.visit(visitor);
        visitor.vector(if pins.test { &[0; 7] } else { &Core::ALL_ON }, None);
    }

    #[inline]
    fn code(&self, _: Ks0678Pins, channel: usize) -> Option<u8> {
        self.stage.code.lane(channel, CODE_BITS)
    }

    #[inline]
    fn drive(&self, pins: Ks0678Pins, channel: usize) -> Drive {
        if pins.test { Drive::HighZ } else { self.stage.drive(channel) }
    }
}

impl Ks0678 {
    /// The output of either line-repair amplifier, RPO1 or RPO2, for `input` on its RPI pin.
    pub fn line_repair(&self, input: Voltage) -> Voltage {
        match input {
            _ if self.pins().test => Voltage::HighZ,
            Voltage::HighZ => Voltage::Unknown,
            input => input,
        }
    }
}

/// A clock period has a rise and a fall.
const FEWEST_PERIOD_STEPS: u64 = 2;

/// An event that no clock edge has followed yet.
#[derive(Clone, Copy, Debug)]
struct Mark {
    time: Option<Time>,
    /// [`LoadWait::empty_steps`] at the event.
    empty_steps: u64,
}

/// The clock period that must pass on each side of `clk1` rising.
///
/// A clock edge proves that it has passed. So does the time, for a controller that stops its clock.
/// Without times, steps in which no pin changes stand for the wait.
#[derive(Clone, Debug, Default)]
struct LoadWait {
    last_data: Option<Mark>,
    load: Option<Mark>,
    last_edge: Option<Time>,
    period: Option<Time>,
    /// The step of the last clock edge, and the fewest steps from one edge to the next.
    edge_step: u64,
    period_steps: Option<u64>,
    /// A count of the steps in which no pin changed during a wait.
    empty_steps: u64,
}

impl LoadWait {
    #[inline(always)]
    fn mark(&self, context: &Context) -> Mark {
        Mark { time: context.time, empty_steps: self.empty_steps }
    }

    #[inline(always)]
    fn is_waiting(&self) -> bool {
        self.last_data.is_some() || self.load.is_some()
    }

    #[inline(always)]
    fn clock(&mut self, clocked: Clocked, context: &mut Context) {
        if let Some(now) = context.time
            && let Some(period) = self.last_edge.replace(now).map(|edge| now.since(edge))
            && (clocked == Clocked::Wrote)
        {
            self.period = Some(period);
        }
        let steps = context.step - std::mem::replace(&mut self.edge_step, context.step);
        if clocked == Clocked::Wrote {
            self.period_steps = Some(self.period_steps.map_or(steps, |least| least.min(steps)));
        }
        let load = self.load.take();
        if clocked == Clocked::Started {
            self.require_period(load, &LOAD_TO_START, context);
        }
        self.last_data = (clocked == Clocked::Finished).then(|| self.mark(context));
    }

    fn check_load(&mut self, context: &mut Context) {
        let last_data = self.last_data.take();
        self.require_period(last_data, &LAST_DATA_TO_LOAD, context);
    }

    fn require_period(&self, since: Option<Mark>, rule: &'static Rule, context: &mut Context) {
        let Some(Mark { time: then, empty_steps }) = since else { return };
        let waited = self.empty_steps - empty_steps;
        let least = self.period.unwrap_or(SHORTEST_PERIOD).since(context.resolution);
        match context.time.zip(then).map(|(now, then)| now.since(then)) {
            Some(gap) if gap >= least => {}
            Some(gap) => context.report(rule, Measure::Time(gap)),
            None if waited >= self.period_steps.unwrap_or(FEWEST_PERIOD_STEPS) => {}
            None => context.report(rule, Measure::Clocks(0)),
        }
    }
}
