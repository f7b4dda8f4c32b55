//! What a described chip shows on its ports, and what it connects its channels to.

use std::sync::Mutex;

use super::TokenLogic;
use crate::chip::behaviour::visit_chain;
use crate::chip::{Drive, Logic};
use crate::description::{Clears, Description, PolarityTime};
use crate::signal::{Levels, OutputVisitor, set_bits};

/// The constant values of a chip's ports.
#[derive(Debug)]
pub(super) struct Patterns {
    /// As long as the widest port.
    zeros: Box<[u64]>,
    /// `dac_low` with the odd channels on the lower ladder, and with them on the upper one.
    lower_ladder: [Box<[u64]>; 2],
    /// `shift_q` before the first data edge, in the reverse direction and in the forward one.
    first_token: [Box<[u64]>; 2],
}

impl Patterns {
    /// Made once for each description, so that a model is quick to make and to copy.
    pub fn of(chip: &'static Description) -> &'static Self {
        static MADE: Mutex<Vec<(&Description, &Patterns)>> = Mutex::new(Vec::new());
        let mut made = MADE.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
        if let Some(&(_, patterns)) = made.iter().rfind(|(known, _)| std::ptr::eq(*known, chip)) {
            return patterns;
        }
        let patterns = Self {
            zeros: set_bits(chip.channels * chip.bits, |_| false),
            // Channel 1, the first odd one, is bit 0.
            lower_ladder: [0, 1].map(|parity| set_bits(chip.channels, |bit| bit % 2 == parity)),
            first_token: [chip.groups - 1, 0]
                .map(|first| set_bits(chip.groups, |bit| bit == first)),
        };
        made.push((chip, Box::leak(Box::new(patterns))));
        made[made.len() - 1].1
    }
}

impl TokenLogic {
    /// Whether the outputs are on. `None` while that rests on a sample that no edge has taken yet.
    #[inline(always)]
    pub fn is_driving(&self, levels: Levels) -> Option<bool> {
        let mut is_known = true;
        for off in &self.chip.off {
            // A register that resets to 0 would turn the outputs off, and one that resets to 1 would not.
            if off.is_clocked && !off.level && !self.control.has_seen_edge {
                is_known = false;
            } else if (if off.is_clocked { self.control.seen } else { levels }).any(off.pin)
                == off.level
            {
                return Some(false);
            }
        }
        if self.control.is_in_format_gap { Some(false) } else { is_known.then_some(true) }
    }

    /// Whether the odd channels are on the upper ladder. `None` if that is unknown, or there is one ladder.
    #[inline(always)]
    pub fn is_odd_upper(&self, levels: Levels) -> Option<bool> {
        let polarity = self.chip.polarity.as_ref()?;
        let is_live = polarity.sampled == PolarityTime::Live;
        let level = if is_live { levels.any(polarity.pin) } else { self.shown_polarity? };
        Some(level == polarity.odd_upper)
    }

    /// Whether the ladder carries current.
    #[inline(always)]
    pub fn is_gamma_on(&self, levels: Levels) -> bool {
        self.chip.gamma.as_ref().is_none_or(|gamma| {
            let saving = if gamma.saving_is_clocked { self.control.seen } else { levels };
            !(levels.any(gamma.pin)
                || saving.any(gamma.saving_pin) && gamma.saving_when.holds(levels))
        })
    }

    /// `shift_q`. With no start pin and no delay, the next edge is sure to write even in standby.
    #[inline(always)]
    fn token(&self, levels: Levels) -> &[u64] {
        let chip = self.chip;
        let starts_at_once = chip.start.pins == 0
            && chip.start.delay == 0
            && self.shift.next_edge.is_none()
            && !self.shift.waits_for_load
            && !(chip.load.clears == Clears::Level && levels.any(chip.load.pin));
        if starts_at_once {
            &self.patterns.first_token[usize::from(chip.chain.is_forward(levels))]
        } else {
            &self.shift.token
        }
    }

    /// Shows every output, in the order of the port table.
    #[inline(always)]
    pub(super) fn visit(&self, levels: Levels, visitor: &mut impl OutputVisitor) {
        let (chip, zeros) = (self.chip, &*self.patterns.zeros);
        if chip.start.pins == 2 {
            visit_chain(visitor, chip.chain.is_forward(levels), self.carry());
        } else if chip.carry.has_pin {
            visitor.bit(Some(self.carry()));
        }
        visitor.vector(self.token(levels), None);
        self.sample.visit(visitor);
        self.latch.visit(visitor);
        self.dac_code().visit(visitor);
        if chip.polarity.is_some() {
            match self.is_odd_upper(levels) {
                Some(is_upper) => {
                    visitor.vector(&self.patterns.lower_ladder[usize::from(is_upper)], None)
                }
                None => visitor.vector(zeros, Some(zeros)),
            }
        }
        let is_driving = self.is_driving(levels);
        let enabled = if is_driving == Some(true) { &chip.mode(levels).used } else { zeros };
        visitor.vector(enabled, is_driving.is_none().then_some(zeros));
        if chip.binary.is_some() {
            visitor.bit(Some(self.control.is_output_binary));
        }
        if chip.gamma.is_some() {
            visitor.bit(Some(self.is_gamma_on(levels)));
        }
    }

    /// The same, with the ports that the description ignores at these levels as unknown.
    #[inline(never)]
    pub(super) fn visit_unignored(&self, levels: Levels, visitor: &mut impl OutputVisitor) {
        let ignores = self.chip.ignores.iter().filter(|ignore| ignore.when.holds(levels));
        let ignored = ignores.fold(0, |ports, ignore| ports | 1 << ignore.port);
        self.visit(levels, &mut Ignoring { visitor, ignored, zeros: &self.patterns.zeros });
    }

    pub(super) fn drive_of(&self, levels: Levels, channel: usize) -> Drive {
        let is_driving = self.is_driving(levels);
        if is_driving == Some(false) || !self.uses_channel(levels, channel) {
            return Drive::HighZ;
        }
        let Some(code) = self.code(levels, channel).filter(|_| is_driving.is_some()) else {
            return Drive::Unknown;
        };
        if self.control.is_output_binary {
            let full = (1 << self.chip.bits) - 1;
            return match code {
                0 => Drive::BinarySupply,
                _ if code == full => Drive::Ground,
                _ => Drive::Unknown,
            };
        }
        let is_lower = match self.chip.polarity {
            Some(_) => self.is_odd_upper(levels).map(|is_upper| is_upper == (channel % 2 == 1)),
            None => Some(false),
        };
        let ladder = is_lower.filter(|_| self.is_gamma_on(levels));
        ladder.map_or(Drive::Unknown, |is_lower| Drive::level(is_lower.into(), code))
    }
}

struct Ignoring<'a, V> {
    visitor: &'a mut V,
    /// One bit for each port that is still to come, the next one lowest.
    ignored: u32,
    zeros: &'a [u64],
}

impl<V> Ignoring<'_, V> {
    fn ignores_next(&mut self) -> bool {
        let is_ignored = self.ignored & 1 == 1;
        self.ignored >>= 1;
        is_ignored
    }
}

impl<V: OutputVisitor> OutputVisitor for Ignoring<'_, V> {
    fn bit(&mut self, level: Option<bool>) {
        let is_ignored = self.ignores_next();
        self.visitor.bit(level.filter(|_| !is_ignored));
    }

    fn vector(&mut self, value: &[u64], known: Option<&[u64]>) {
        match self.ignores_next() {
            true => self.visitor.vector(self.zeros, Some(self.zeros)),
            false => self.visitor.vector(value, known),
        }
    }
}
