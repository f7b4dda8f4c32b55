//! Panasonic MN838896: up to 408 channels, with a binary format, power save and a gamma switch.

mod datasheet;
mod warm_up;

use datasheet::{LOAD_HIGH, LOAD_LOW, LOAD_TO_START, START_LOW};
use warm_up::WarmUp;

use super::behaviour::visit_chain;
use super::tft::{self, CODE_BITS, Clocked, Flags, LONG_AGO, Route, Sampled};
use super::{Behaviour, Context, Drive, Model, Scan, Spec};
use crate::signal::{Edge, Input, OutputVisitor, Role, ones, pins};

/// The golden model of the MN838896.
pub type Mn838896 = Model<Logic>;

pub const GROUPS: usize = 136;
type Core = tft::Core<GROUPS, 3>;

/// The groups in the middle that are not used, by [`Mn838896Pins::mode`].
pub const SKIPPED: [usize; 4] = [16, 12, 4, 0];
/// The whole lines for which the gamma resistors must be on before grey output.
pub const WARM_UP_LINES: u32 = 5;

/// The channels in use, by [`Mn838896Pins::mode`].
static USED: [Flags; 4] = [used(SKIPPED[0]), used(SKIPPED[1]), used(SKIPPED[2]), used(SKIPPED[3])];

const fn used(skipped: usize) -> Flags {
    let gap: Flags = ones(3 * (GROUPS - skipped) / 2..3 * (GROUPS + skipped) / 2);
    let (mut used, mut word) = (Core::ALL_ON, 0);
    while word < used.len() {
        used[word] &= !gap[word];
        word += 1;
    }
    used
}

pins! {
    /// The inputs of an [`Mn838896`].
    Mn838896Pins {
        /// Ports X, Y and Z, six bits each.
        d: u64 = Input::data(18),
        /// Power-on reset, active low.
        por_n: bool = Input::POWER,
        /// The shift clock.
        fy: bool = Input::new("FY", Role::Clock(Edge::Rising)),
        /// The load.
        ld: bool = Input::new("LD", Role::Load(None)),
        /// High fills the chip from YX1.
        rl: bool = Input::new("RL", Role::Strap).high(),
        /// The start input while `rl` is high.
        sthr_i: bool = Input::new("STHR", Role::Chain),
        /// The start input while `rl` is low.
        sthl_i: bool = Input::new("STHL", Role::Chain),
        /// Inverts every port.
        inv: bool = Input::new("INV", Role::Control),
        /// With `mode2`: 11, 10, 01 and 00 select 408, 396, 372 and 360 outputs.
        mode1: bool = Input::new("MODE1", Role::Strap).high(),
        /// See `mode1`.
        mode2: bool = Input::new("MODE2", Role::Strap).high(),
        /// High at the start pulse makes the line binary.
        mode3: bool = Input::new("MODE3", Role::Control),
        /// High disconnects the gamma resistors.
        rsw: bool = Input::new("RSW", Role::Control),
        /// Power save: high turns every output off from the next clock edge.
        ps: bool = Input::new("PS", Role::Control),
        /// High boosts the drive.
        test1: bool = Input::new("TEST1", Role::Control),
        /// High, with `test1` low, lets power save disconnect the gamma resistors.
        test2: bool = Input::new("TEST2", Role::Control),
    }
}

impl Mn838896Pins {
    #[inline(always)]
    #[doc(hidden)]
    pub fn mode(self) -> usize {
        usize::from(self.mode1) << 1 | usize::from(self.mode2)
    }
}

/// The state of an [`Mn838896`].
#[derive(Clone, Debug, Default)]
pub struct Logic {
    pub core: Core,
    pub control: Control,
}

/// What power-on resets.
#[derive(Clone, Debug)]
pub struct Control {
    pub load: Sampled,
    pub binary_line: bool,
    pub binary: bool,
    /// The one clock for which the outputs are off after a change of format.
    pub format_gap: bool,
    pub power_save: bool,
    /// The carry's second clock.
    pub carry_tail: bool,
    clocks_since_load: u32,
    /// How many clock edges have come since `ld` last changed.
    load_width: u32,
    /// `None` once the gamma resistors are warm.
    warm_up: Option<WarmUp>,
}

impl Default for Control {
    fn default() -> Self {
        Self {
            load: Sampled::default(),
            binary_line: false,
            binary: false,
            format_gap: false,
            power_save: false,
            carry_tail: false,
            clocks_since_load: LONG_AGO,
            load_width: LONG_AGO,
            warm_up: None,
        }
    }
}

impl Logic {
    #[inline(always)]
    fn clock(&mut self, before: Mn838896Pins, context: &mut Context) {
        let control = &mut self.control;
        control.clocks_since_load = control.clocks_since_load.saturating_add(1);
        control.load_width = control.load_width.saturating_add(1);

        let route = Route { from_channel_1: before.rl, skipped: SKIPPED[before.mode()] };
        let loads = control.load.sample(before.ld).is_some() && before.ld;
        control.format_gap = loads && control.binary != control.binary_line;
        if loads {
            self.core.load(route, &tft::LOAD_WHILE_BUSY, context);
            control.binary = control.binary_line;
            control.clocks_since_load = 0;
            context.scan = Some(Scan::Line);
        }
        let was_saving = std::mem::replace(&mut control.power_save, before.ps);
        let grey_output_begins = (loads || was_saving) && !before.ps && !control.binary;
        if let Some(warm_up) = &mut control.warm_up {
            if !before.rsw {
                warm_up.clock(loads);
            }
            if grey_output_begins && warm_up.judge(context) {
                control.warm_up = None;
            }
        }

        let start = if before.rl { before.sthr_i } else { before.sthl_i };
        if start && !self.core.start.level {
            context.require_clocks(&START_LOW, self.core.start.clocks, 2);
        }
        let format = |bits: u64| {
            if control.binary_line { (bits >> 5 & Core::PORT_LSBS) * 0x3f } else { bits }
        };
        let data =
            (format(if before.inv { !before.d } else { before.d }), format(context.unknown_data));
        let clocked = self.core.clock(start, route, data, context);
        control.carry_tail = clocked == Clocked::Finished;
        if clocked == Clocked::Started {
            control.binary_line = before.mode3;
            context.require_clocks(&LOAD_TO_START, control.clocks_since_load, 2);
        }
    }

    #[inline(always)]
    pub fn gamma_on(&self, pins: Mn838896Pins) -> bool {
        !(pins.rsw || (!pins.test1 && pins.test2 && self.control.power_save))
    }

    #[inline(always)]
    fn outputs_off(&self) -> bool {
        self.control.format_gap || self.control.power_save
    }
}

impl Behaviour for Logic {
    type Pins = Mn838896Pins;
    const SPEC: &'static Spec = &datasheet::SPEC;

    fn reset(&mut self) {
        self.core.reset();
        self.control = Control::default();
    }

    fn join(&mut self, pins: Mn838896Pins) {
        self.control.load = Sampled::steady(pins.ld);
    }

    #[inline(always)]
    fn step(&mut self, before: Mn838896Pins, pins: Mn838896Pins, context: &mut Context) {
        if before.rsw {
            self.control.warm_up = Some(WarmUp::new(context.time));
        }
        if !before.fy && pins.fy {
            self.clock(before, context);
        }
        if before.ld != pins.ld {
            let clocks = std::mem::take(&mut self.control.load_width);
            context.require_clocks(if pins.ld { &LOAD_LOW } else { &LOAD_HIGH }, clocks, 2);
        }
    }

    #[inline(always)]
    fn transferring(&self) -> bool {
        self.core.busy() || self.control.carry_tail
    }

    #[inline(always)]
    fn carry(&self) -> bool {
        self.core.carry || self.control.carry_tail
    }

    #[inline(always)]
    fn outputs(&self, pins: Mn838896Pins, visitor: &mut impl OutputVisitor) {
        visit_chain(visitor, pins.rl, self.carry());
        self.core.visit(visitor);
        self.core.latch.visit(visitor);
        visitor.vector(if self.outputs_off() { &[0; 7] } else { &USED[pins.mode()] }, None);
        visitor.bit(Some(self.control.binary));
        visitor.bit(Some(self.gamma_on(pins)));
    }

    #[inline]
    fn code(&self, _: Mn838896Pins, channel: usize) -> Option<u8> {
        self.core.latch.lane(channel, CODE_BITS)
    }

    #[inline]
    fn drive(&self, pins: Mn838896Pins, channel: usize) -> Drive {
        if self.outputs_off() || !self.uses_channel(pins, channel) {
            return Drive::HighZ;
        }
        match (self.code(pins, channel), self.control.binary) {
            (Some(0x00), true) => Drive::BinarySupply,
            (Some(0x3f), true) => Drive::Ground,
            (Some(code), false) if self.gamma_on(pins) => Drive::Ladder { ladder: 0, code },
            _ => Drive::Unknown,
        }
    }

    #[inline]
    fn uses_channel(&self, pins: Mn838896Pins, channel: usize) -> bool {
        USED[pins.mode()][channel / 64] >> (channel % 64) & 1 == 1
    }
}
