//! Drives TP6410 frames onto the bus, counting lines and groups as the chip will.

mod regular;

use fastrand::Rng;

use super::transaction::{Frame, Marks, Pacing, Sent, Transaction};
use crate::Scope;
use crate::bus::{Bus, Noise};
use crate::data::Words;
use lcdcosim_core::chip::Behaviour;
use lcdcosim_core::chip::tp6410::{Logic, MAX_GROUPS, MAX_LINES, OUTPUTS, Tp6410Pins};
use lcdcosim_core::signal::mask_of;

const fn pins(names: &[&str]) -> u64 {
    mask_of::<Tp6410Pins>(names)
}

const DATA: u64 = pins(&["d"]);
const XSCL: u64 = pins(&["xscl"]);
const LP: u64 = pins(&["lp"]);
const BSEL: u64 = pins(&["bsel"]);
const STRAPS: u64 = pins(&["shl", "bsel"]);
const ENABLES: u64 = pins(&["eio1_i", "eio2_i"]);
const LSEL: u64 = pins(&["lsel"]);
const DOFF_N: u64 = pins(&["doff_n"]);
const YD: u64 = pins(&["yd"]);
const CA: u64 = pins(&["ca"]);
const CONTROLS: u64 = pins(&["fr", "f1s", "f2s"]);
/// The pins that only `lp` samples.
const LINE_PINS: u64 = LSEL | YD | CA | CONTROLS;

/// What the chip has made of the `lp` edges so far.
struct Counted {
    last_yd: bool,
    next_is_line: bool,
    /// 0 before the first frame.
    line: u32,
    group: u32,
    groups: u32,
    /// Whether the shift clock has moved since the line began.
    clocked: bool,
}

impl Counted {
    const POWER_ON: Self = Self {
        last_yd: false,
        next_is_line: true,
        line: 0,
        group: 0,
        groups: MAX_GROUPS as u32,
        clocked: false,
    };
}

pub(super) struct Driver<'a> {
    bus: Bus<'a>,
    scope: Scope,
    counted: Counted,
    frame_length: u32,
}

impl<'a> Driver<'a> {
    pub fn new(mut bus: Bus<'a>, scope: Scope) -> Self {
        bus.wiggled = DATA | ENABLES | LINE_PINS | DOFF_N;
        Self { bus, scope, counted: Counted::POWER_ON, frame_length: 8 }
    }

    pub fn run(mut self, transactions: &[Transaction]) {
        for transaction in transactions {
            match *transaction {
                _ if !self.bus.wanted() => break,
                Transaction::Frame(frame) => self.frame(frame),
                Transaction::Frames(ref frames) => self.frames(frames),
                Transaction::Lines(ref lines) => lines.iter().for_each(|line| self.listed(line)),
                Transaction::Scramble { edges, seed } => self.scramble(edges, seed),
                Transaction::PowerPulse(pulse) => {
                    self.bus.edge(XSCL, false);
                    self.bus.power_pulse(Logic::SPEC, pulse, self.scope, 0);
                    self.counted = Counted::POWER_ON;
                }
            }
        }
        self.bus.finish();
    }

    fn frame(&mut self, frame: Frame) {
        self.bus.begin(frame.noise, frame.seed);
        self.frame_length = frame.lines.unwrap_or(self.frame_length);
        let marked = frame.marks != Marks::NoYd || (self.scope.is_legal() && self.counted.line > 0);
        let yd_lines = if frame.marks == Marks::LongYd { 3 } else { 1 } * u32::from(marked);
        let restless = frame.timing == Pacing::Restless;
        let mut group_sent = false;
        for line in 0..self.frame_length {
            if line % 4 == 0 {
                group_sent = match frame.sent {
                    Sent::Nothing => false,
                    Sent::Everything => line < MAX_LINES + 8 || self.bus.rng.u8(..8) == 0,
                    Sent::SomeGroups | Sent::PartialGroups => self.bus.rng.bool(),
                };
            }
            let [straps, controls, display_off] = if restless {
                [4, 8, 8].map(|limit| self.bus.rng.u8(..limit))
            } else {
                [frame.straps, frame.controls, frame.display_off.into()]
            };
            if !self.counted.clocked {
                self.bus.choose(STRAPS, straps);
            }
            self.bus.set(DOFF_N, display_off != 1);
            let halved = frame.timing == Pacing::HalfLines || (restless && self.bus.rng.bool());

            let edges = self.data_edges(frame.sent, group_sent);
            let bits = self.bus_bits();
            let mut words = Words::new(frame.pattern, bits, bits, &mut self.bus.rng);
            let mut words = |rng: &mut Rng| words.next(rng);
            let first_half = if halved { self.bus.rng.u32(..=edges) } else { 0 };
            self.send(&mut words, first_half);
            if halved && !self.counted.next_is_line {
                let stray_ca = frame.marks != Marks::Proper && self.bus.rng.bool();
                self.bus.choose(CONTROLS, controls);
                self.bus.clutter(CONTROLS);
                self.pulse(true, (1..yd_lines).contains(&line), stray_ca);
            }
            self.send(&mut words, edges - first_half);
            self.spare_clocks(edges);

            let ends_field = self.ends_field();
            let ca = match frame.marks {
                Marks::RandomCa => self.bus.rng.bool(),
                Marks::StrayCa => ends_field || self.bus.rng.bool(),
                _ => ends_field || line == 0,
            };
            let lsel = halved && (!restless || self.bus.rng.bool());
            self.bus.choose(CONTROLS, controls);
            self.pulse(lsel, line < yd_lines, ca);
        }
    }

    /// Whether the next line pulse begins a field.
    fn ends_field(&self) -> bool {
        self.counted.group + 1 == self.counted.groups
    }

    fn bus_bits(&self) -> u32 {
        if self.bus.next.any(BSEL) { 8 } else { 4 }
    }

    fn full_line(&self) -> u32 {
        (OUTPUTS * self.scope.cascade) as u32 / self.bus_bits()
    }

    fn data_edges(&mut self, sent: Sent, group_sent: bool) -> u32 {
        let full = self.full_line();
        if sent == Sent::PartialGroups && self.bus.rng.u8(..5) == 0 {
            let anywhere = self.bus.rng.u32(..full);
            return [0, 1, full - 1, full, anywhere][self.bus.rng.usize(..5)];
        }
        if group_sent { full } else { 0 }
    }

    fn send(&mut self, words: &mut impl FnMut(&mut Rng) -> u64, edges: u32) {
        let noisy = self.bus.noise != Noise::Quiet;
        let used = (1 << self.bus_bits()) - 1;
        // Only the fall of `lp` counts, so it may rise at any time before.
        let lp_rises = if noisy { self.bus.rng.u32(..=2 * edges) } else { u32::MAX };
        let pause = if noisy { self.bus.rng.u32(..=2 * edges) } else { u32::MAX };
        for edge in 0..edges {
            if edge == pause {
                self.clock(false, DATA);
            }
            if edge == lp_rises {
                self.bus.set(LP, true);
            }
            let word = words(&mut self.bus.rng);
            self.bus.next = self.bus.next.with(used, word);
            self.clock(true, DATA & !used);
        }
    }

    /// Clocks that must take nothing: past the end of a full line, or with the chip disabled.
    fn spare_clocks(&mut self, sent: u32) {
        if self.bus.noise != Noise::Quiet && self.bus.rng.u8(..4) == 0 {
            let longest = if self.bus.rng.u8(..32) == 0 { 260 } else { 3 };
            for _ in 0..self.bus.rng.u32(1..=longest) {
                self.clock(sent == self.full_line(), DATA);
            }
        }
    }

    #[inline(always)]
    fn clock(&mut self, enabled: bool, clutter: u64) {
        self.bus.clutter(clutter | ENABLES | LINE_PINS);
        self.bus.set(Logic::SPEC.chain.input(self.bus.next), !enabled);
        self.bus.cycle();
        self.counted.clocked = true;
    }

    /// One falling edge of `lp`.
    fn pulse(&mut self, lsel: bool, yd: bool, ca: bool) {
        self.bus.clutter(DATA | ENABLES);
        if self.bus.noise != Noise::Quiet && self.bus.rng.u8(..4) == 0 {
            self.bus.release_clock();
        }
        for (pin, high) in [(LSEL, lsel), (YD, yd), (CA, ca), (LP, true)] {
            self.bus.set(pin, high);
        }
        self.bus.settle();
        self.bus.edge(LP, false);

        let counted = &mut self.counted;
        let starts_frame = yd && !counted.last_yd;
        let ends_line = starts_frame || !lsel || counted.next_is_line;
        if starts_frame {
            if counted.line > 0 {
                counted.groups = (counted.line / 4).clamp(1, MAX_GROUPS.into());
            }
            (counted.line, counted.group) = (1, 0);
        } else if ends_line {
            counted.line += u32::from(counted.line > 0);
            counted.group = (counted.group + 1) % counted.groups;
        }
        (counted.last_yd, counted.next_is_line) = (yd, !ends_line);
        counted.clocked &= !ends_line;
    }

    fn scramble(&mut self, edges: u32, seed: u32) {
        self.bus.begin(Noise::AtEdges, seed);
        for _ in 0..edges {
            self.bus.randomise(DOFF_N | CONTROLS);
            let [is_pulse, lsel, yd, ca, disabled] =
                [3, 2, 4, 2, 4].map(|odds| self.bus.rng.u8(..odds) == 0);
            if is_pulse {
                self.pulse(lsel, yd, ca);
            } else {
                self.clock(!disabled, DATA);
            }
        }
    }
}
