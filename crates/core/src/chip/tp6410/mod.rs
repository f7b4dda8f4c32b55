//! Topro TP6410: a 160-output STN segment driver with a frame memory, driving four rows at a time.

mod datasheet;
pub(crate) mod levels;
mod memory;
pub mod scanner;

use datasheet::{CLOCK_PARKED_HIGH, DISPLAY_ON_EARLY};
use memory::Memory;
use scanner::{Pulse, Scanner};

use super::behaviour::visit_chain;
use super::{Behaviour, Context, Drive, Measure, Model, Scan, Spec};
use crate::signal::{Bits, Edge, Input, Levels, OutputVisitor, Pinout, Role, pins};

/// The golden model of the TP6410.
pub type Tp6410 = Model<Logic>;

/// The number of segment outputs.
pub const OUTPUTS: usize = 160;
/// The most lines that a frame may have.
pub const MAX_LINES: u32 = 240;
/// The most groups of four lines that a field may have.
pub const MAX_GROUPS: u8 = 60;

/// One bit for each output.
type Line = Bits<3>;
/// Four lines, one after the other.
type Rows = Bits<10>;

pins! {
    /// The inputs of a [`Tp6410`].
    Tp6410Pins {
        /// Eight bits, or the low four; the most significant goes first.
        d: u64 = Input::data(8),
        /// Power-on reset, active low.
        por_n: bool = Input::POWER,
        /// The shift clock, which acts on its fall.
        xscl: bool = Input::new("XSCL", Role::Clock(Edge::Falling)),
        /// The line pulse, which acts on its fall.
        lp: bool = Input::new("LP", Role::Load(Some(Edge::Falling))),
        /// High fills the chip from X1.
        shl: bool = Input::new("SHL", Role::Strap).high(),
        /// High selects the 8-bit bus.
        bsel: bool = Input::new("BSEL", Role::Strap),
        /// The enable input, active low, while `shl` is high.
        eio1_i: bool = Input::new("EIO1", Role::Chain),
        /// The enable input, active low, while `shl` is low.
        eio2_i: bool = Input::new("EIO2", Role::Chain),
        /// High selects 1/2H mode.
        lsel: bool = Input::new("LSEL", Role::Control),
        /// Low forces every output to VC.
        doff_n: bool = Input::new("DOFF", Role::Control).high(),
        /// The AC signal, which takes effect one line later.
        fr: bool = Input::new("FR", Role::Control),
        /// Marks the first line of a frame.
        yd: bool = Input::new("YD", Role::Control),
        /// Marks the first line of a field.
        ca: bool = Input::new("CA", Role::Control),
        /// With `f2s`, how often the pattern changes.
        f1s: bool = Input::new("F1S", Role::Control),
        /// See `f1s`.
        f2s: bool = Input::new("F2S", Role::Control),
    }
}

impl Tp6410Pins {
    #[inline(always)]
    pub(crate) fn bus_bits(self) -> usize {
        if self.bsel { 8 } else { 4 }
    }
}

/// The state of a [`Tp6410`].
#[derive(Clone, Debug)]
pub struct Logic {
    sample: Line,
    /// The rows that the outputs are computed from.
    pub latch: Rows,
    /// The levels that `latch` calls for, before `doff_n`.
    pub(crate) levels: Bits<8>,
    /// The number of bits of this line that have come.
    pub taken: usize,
    /// The frame memory and its write side.
    pub memory: Memory,
    /// The read side.
    pub scanner: Scanner,
    warned_of_display: bool,
    /// The line LPs in a row that have seen `xscl` high, with no fall of it between.
    parked_lines: u32,
}

impl Default for Logic {
    fn default() -> Self {
        Self {
            sample: Line::unknown(OUTPUTS),
            latch: Rows::unknown(4 * OUTPUTS),
            levels: Bits::unknown(levels::BITS * OUTPUTS),
            taken: 0,
            memory: Memory::default(),
            scanner: Scanner::default(),
            warned_of_display: false,
            parked_lines: 0,
        }
    }
}

impl Logic {
    /// The first output and the number of outputs that the edge after `taken` bits writes.
    #[inline(always)]
    fn next_outputs(taken: usize, pins: Tp6410Pins) -> (usize, usize) {
        let count = pins.bus_bits().min(OUTPUTS - taken);
        (if pins.shl { taken } else { OUTPUTS - taken - count }, count)
    }

    /// Writes the bus to the sampling register after `taken` bits, and returns how many it wrote.
    #[inline(always)]
    fn take(&mut self, taken: usize, pins: Tp6410Pins, unknown: u64) -> usize {
        let (first, count) = Self::next_outputs(taken, pins);
        let in_output_order = |bits: u64| {
            let first_bit_on_top = (bits as u8) << (8 - pins.bus_bits());
            u64::from(if pins.shl {
                first_bit_on_top.reverse_bits()
            } else {
                first_bit_on_top >> (8 - count)
            })
        };
        self.sample.write(first, count, in_output_order(pins.d), in_output_order(unknown));
        count
    }

    fn line_pulse(&mut self, before: Tp6410Pins, context: &mut Context) -> Pulse {
        let pulse = self.scanner.pulse(before, context);
        if pulse != Pulse::Intermediate {
            self.latch.copy_from(self.memory.read(self.scanner.group));
            let due = context.placement.channels_due(before.shl, OUTPUTS).min(OUTPUTS);
            self.memory.end_line(self.scanner.line, &self.sample, (self.taken, due), context);
            self.watch_parked_clock(before.xscl, context);
            self.taken = 0;
        }
        let negative_rows = self.scanner.negative_rows();
        levels::decode(&self.latch, negative_rows, &mut self.levels);
        context.scan = Some(Scan::Rows {
            frame_start: pulse == Pulse::Frame,
            group: self.scanner.group,
            groups: self.scanner.groups,
            negative_rows,
            halved: before.lsel,
        });
        if before.doff_n && self.scanner.frames <= 2 && !self.warned_of_display {
            context.report(
                &DISPLAY_ON_EARLY,
                Measure::Event("doff_n high, if the start of the run is power-on"),
            );
            self.warned_of_display = true;
        }
        pulse
    }

    /// Warns once each time that the clock rests high for a whole line of self refresh.
    fn watch_parked_clock(&mut self, xscl: bool, context: &mut Context) {
        self.parked_lines = match (xscl, self.memory.self_refresh) {
            (false, _) => 0,
            (true, false) => 1,
            (true, true) => self.parked_lines.saturating_add(1),
        };
        if self.parked_lines == 2 {
            context.report(&CLOCK_PARKED_HIGH, Measure::Event("xscl resting high"));
        }
    }
}

impl Behaviour for Logic {
    type Pins = Tp6410Pins;
    const SPEC: &'static Spec = &datasheet::SPEC;
}

impl super::Logic for Logic {
    #[inline(always)]
    fn spec(&self) -> &'static Spec {
        Self::SPEC
    }

    fn forget(&mut self) {
        *self = Self::default();
    }

    fn reset(&mut self) {
        self.taken = 0;
        self.memory.self_refresh = false;
        self.scanner = Scanner::default();
        self.warned_of_display = false;
        self.parked_lines = 0;
        levels::decode(&self.latch, self.scanner.negative_rows(), &mut self.levels);
    }

    #[inline(always)]
    fn step(&mut self, before: Levels, after: Levels, context: &mut Context) {
        let [before, pins] = [before, after].map(Tp6410Pins::unpack);
        let taken = self.taken;
        let line_ended =
            before.lp && !pins.lp && self.line_pulse(before, context) != Pulse::Intermediate;
        let disabled = if before.shl { before.eio1_i } else { before.eio2_i };
        if before.xscl && !pins.xscl {
            self.parked_lines = 0;
            if !disabled && taken < OUTPUTS {
                let count = self.take(taken, before, context.unknown_data);
                self.taken += if line_ended { 0 } else { count };
            }
        }
    }

    #[inline(always)]
    fn transferring(&self) -> bool {
        self.taken > 0
    }

    #[inline(always)]
    fn carry(&self) -> bool {
        self.taken < OUTPUTS
    }

    #[inline(always)]
    fn outputs(&self, levels: Levels, visitor: &mut impl OutputVisitor) {
        let pins = Tp6410Pins::unpack(levels);
        visit_chain(visitor, pins.shl, self.carry());
        visitor.bit(Some(self.scanner.pattern & 1 == 0));
        visitor.bit(Some(self.scanner.pattern & 2 == 0));
        visitor.bit(Some(self.memory.self_refresh));
        let (first, count) = Self::next_outputs(self.taken, pins);
        visitor.vector(&[((1 << (count / 4)) - 1) << (first / 4)], None);
        self.sample.visit(visitor);
        self.latch.visit(visitor);
        (if pins.doff_n { &self.levels } else { &levels::ALL_VC }).visit(visitor);
    }

    #[inline]
    fn code(&self, pins: Levels, channel: usize) -> Option<u16> {
        let is_on = Tp6410Pins::unpack(pins).doff_n;
        if is_on { self.levels.wide_lane(channel, levels::BITS) } else { Some(levels::VC.into()) }
    }

    #[inline]
    fn drive(&self, pins: Levels, channel: usize) -> Drive {
        self.code(pins, channel).map_or(Drive::Unknown, |code| Drive::level(0, code))
    }
}
