//! The model of every described chip whose data moves along a shift register.

use super::token::Codes;
use super::{Context, Drive, Logic, Scan, Spec};
use crate::description::{CopyTime, Description, PolarityTime};
use crate::signal::{Aligned, Levels, OutputVisitor, set_bits};
use std::sync::Arc;

/// The constant values of a chip's ports.
#[derive(Debug)]
struct Patterns {
    /// As long as the widest port.
    zeros: Aligned,
    every_channel: Aligned,
    /// `dac_low` with the odd channels on the lower ladder, and with them on the upper one.
    lower_ladder: [Aligned; 2],
}

/// The state of a described shift register.
#[derive(Clone, Debug)]
pub struct ShiftLogic {
    spec: &'static Spec,
    chip: &'static Description,
    patterns: Arc<Patterns>,
    sample: Codes,
    latch: Codes,
    /// The outputs' own register, if they take the latch only when the load falls.
    shown: Option<Codes>,
    /// The polarity pin as the load's rise took it, and as the outputs have it.
    taken_polarity: Option<bool>,
    shown_polarity: Option<bool>,
    /// The pins as the last clock edge saw them, once there has been one.
    seen: Option<Levels>,
    /// Whether the load was high before the model joined the bus.
    joined_in_load: bool,
    /// Whether an edge has come since the last load.
    is_in_line: bool,
}

impl ShiftLogic {
    /// `spec` must be that of a described chip.
    pub fn new(spec: &'static Spec) -> Self {
        let chip = spec.description().expect("only a described chip has this model");
        let unknown = Codes::unknown_of_any_width(chip.channels * chip.bits);
        let patterns = Patterns {
            zeros: set_bits(chip.channels * chip.bits, |_| false),
            every_channel: set_bits(chip.channels, |_| true),
            lower_ladder: [0, 1].map(|parity| set_bits(chip.channels, |bit| bit % 2 == parity)),
        };
        Self {
            spec,
            chip,
            patterns: Arc::new(patterns),
            sample: unknown.clone(),
            latch: unknown.clone(),
            shown: chip.load.shows_at_fall.then_some(unknown),
            taken_polarity: None,
            shown_polarity: None,
            seen: None,
            joined_in_load: false,
            is_in_line: false,
        }
    }

    /// `dac_code`.
    #[inline]
    pub fn dac_code(&self) -> &Codes {
        self.shown.as_ref().unwrap_or(&self.latch)
    }

    /// Whether the outputs are on. `None` while that rests on a sample that no edge has taken yet.
    #[inline]
    pub fn is_driving(&self, levels: Levels) -> Option<bool> {
        let mut is_known = true;
        for off in &self.chip.off {
            match if off.is_clocked { self.seen } else { Some(levels) } {
                Some(levels) if levels.any(off.pin) == off.level => return Some(false),
                Some(_) => {}
                None => is_known &= off.level,
            }
        }
        is_known.then_some(true)
    }

    fn is_odd_upper(&self, levels: Levels) -> Option<bool> {
        let polarity = self.chip.polarity?;
        let is_live = polarity.sampled == PolarityTime::Live;
        let level = if is_live { levels.any(polarity.pin) } else { self.shown_polarity? };
        Some(level == polarity.odd_upper)
    }

    /// A word of the bus in the order of a group's channels, or the other way round.
    #[inline]
    fn turned(&self, word: [u64; 2], levels: Levels) -> [u64; 2] {
        let Description { bits, ports, chain, .. } = *self.chip;
        if self.chip.first_port_is_high
            == (self.chip.reverses_channels && !chain.is_forward(levels))
        {
            return word;
        }
        let port = |word: u64, nth: usize| word >> (nth * bits) & ((1 << bits) - 1);
        word.map(|word| (0..ports).fold(0, |turned, nth| turned << bits | port(word, nth)))
    }

    fn load_moves(&mut self, before: Levels, context: &mut Context) {
        let rises = !before.any(self.chip.load.pin);
        if rises {
            self.taken_polarity = self.chip.polarity.map(|polarity| before.any(polarity.pin));
        } else if let Some(shown) = &mut self.shown {
            shown.copy_from(&self.latch);
            self.show(before, context);
        }
        match (self.chip.load.copy, rises) {
            (CopyTime::Rise | CopyTime::High, true) | (CopyTime::Fall, false) => {
                self.load(before, context);
            }
            _ => {}
        }
    }

    /// The first copy of a load pulse.
    fn load(&mut self, before: Levels, context: &mut Context) {
        self.latch.copy_from(&self.sample);
        self.is_in_line = false;
        if self.shown.is_none() {
            self.show(before, context);
        }
    }

    /// The outputs take a line.
    fn show(&mut self, before: Levels, context: &mut Context) {
        self.shown_polarity = self.chip.polarity.and_then(|polarity| match polarity.sampled {
            PolarityTime::Load => self.taken_polarity,
            PolarityTime::Show | PolarityTime::Live => Some(before.any(polarity.pin)),
        });
        context.scan = Some(Scan::Line);
    }

    /// An active edge of the clock, which sees the levels `before`.
    #[inline]
    fn clock(&mut self, before: Levels, context: &mut Context) {
        let chip = self.chip;
        let was_high =
            self.seen.replace(before).map_or(self.joined_in_load, |it| it.any(chip.load.pin));
        if chip.load.copy.is_clocked() && before.any(chip.load.pin) {
            if !was_high {
                self.load(before, context);
            } else if chip.load.copy == CopyTime::ClockedHigh {
                self.latch.copy_from(&self.sample);
            }
        }
        if !std::mem::replace(&mut self.is_in_line, true) {
            context.line_start = Some(context.step);
        }
        let invert = |data, &(pin, ports): &(u64, u64)| data ^ (ports * u64::from(before.any(pin)));
        let word = [chip.inverts.iter().fold(before.0, invert), context.unknown_data];
        let [data, unknown] = self.turned(word, before);
        self.sample.shift(chip.chain.is_forward(before), chip.bits * chip.ports, data, unknown);
    }
}

impl Logic for ShiftLogic {
    #[inline]
    fn spec(&self) -> &'static Spec {
        self.spec
    }

    fn reset(&mut self) {
        (self.seen, self.joined_in_load, self.is_in_line) = (None, false, false);
    }

    fn forget(&mut self) {
        *self = Self::new(self.spec);
    }

    fn join(&mut self, levels: Levels) {
        self.joined_in_load = levels.any(self.chip.load.pin);
        self.seen = self.seen.map(|seen| seen.with(self.chip.load.pin, levels.0));
    }

    #[inline]
    fn step(&mut self, before: Levels, after: Levels, context: &mut Context) {
        let (chip, moved) = (self.chip, before.0 ^ after.0);
        if moved & chip.load.pin != 0 {
            self.load_moves(before, context);
        }
        if moved & chip.clock != 0 && after.any(chip.clock) == chip.clock_rises {
            self.clock(before, context);
            if chip.load.copy == CopyTime::High && after.any(chip.load.pin) {
                self.latch.copy_from(&self.sample);
            }
        }
    }

    /// No state says where a line is, so the direction may change between any two edges.
    fn transferring(&self) -> bool {
        false
    }

    fn carry(&self) -> bool {
        false
    }

    #[inline]
    fn data_out(&self, levels: Levels) -> [u64; 2] {
        let (chip, width) = (self.chip, self.chip.bits * self.chip.ports);
        let group = if chip.chain.is_forward(levels) { 0 } else { chip.groups - 1 };
        self.turned(
            [self.sample.field(group, width), self.sample.unknown_in_field(group, width)],
            levels,
        )
    }

    #[inline]
    fn outputs(&self, levels: Levels, visitor: &mut impl OutputVisitor) {
        let (Patterns { zeros, every_channel, lower_ladder }, mut port) = (&*self.patterns, 0);
        let mut show = |value: &[u64], known: Option<&[u64]>| {
            match self.chip.ignores.iter().any(|it| it.port == port && it.when.holds(levels)) {
                true => visitor.vector(zeros, Some(zeros)),
                false => visitor.vector(value, known),
            }
            port += 1;
        };
        let [data, unknown] = self.data_out(levels);
        show(&[data], Some(&[self.chip.chain.data & !unknown]));
        for codes in [&self.sample, &self.latch, self.dac_code()] {
            let (value, known) = codes.words();
            show(value, (!codes.all_known()).then_some(known));
        }
        if self.chip.polarity.is_some() {
            match self.is_odd_upper(levels) {
                Some(is_upper) => show(&lower_ladder[usize::from(is_upper)], None),
                None => show(zeros, Some(zeros)),
            }
        }
        match self.is_driving(levels) {
            Some(true) => show(every_channel, None),
            Some(false) => show(zeros, None),
            None => show(zeros, Some(zeros)),
        }
    }

    #[inline]
    fn code(&self, _: Levels, channel: usize) -> Option<u16> {
        self.dac_code().wide_lane(channel, self.chip.bits)
    }

    fn drive(&self, levels: Levels, channel: usize) -> Drive {
        let is_lower = match self.chip.polarity {
            Some(_) => self.is_odd_upper(levels).map(|is_upper| is_upper == (channel % 2 == 1)),
            None => Some(false),
        };
        match (self.is_driving(levels), is_lower, self.code(levels, channel)) {
            (Some(false), ..) => Drive::HighZ,
            (Some(true), Some(is_lower), Some(code)) => Drive::level(is_lower.into(), code),
            _ => Drive::Unknown,
        }
    }
}
