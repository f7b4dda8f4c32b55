//! What a described chip shows on its ports, in any [`Domain`].

use std::sync::Mutex;

use super::state::{Control, TokenState};
use crate::chip::domain::{Bit, Codes, Count, Domain, Maybe, Pins, Ports, Token, Vector};
use crate::description::{Clears, Description, PolarityTime};
use crate::signal::{Aligned, Levels, set_bits};

/// The constant values of a chip's ports.
#[derive(Debug)]
pub(super) struct Patterns {
    /// As long as the widest port.
    zeros: Aligned,
    /// `dac_low` with the odd channels on the lower ladder, and with them on the upper one.
    lower_ladder: [Aligned; 2],
    /// `shift_q` before the first data edge, in the reverse direction and in the forward one.
    first_token: [Aligned; 2],
    /// The inputs that act on an output at once, and those that act as the last edge saw them.
    live_pins: u64,
    clocked_pins: u64,
}

/// All that the outputs rest on, other than the token and the registers of codes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ControlKey {
    live: u64,
    clocked: u64,
    // Flags that lie side by side in the state stay together, so that one load fetches them.
    control: u32,
    polarity: u16,
    carry: bool,
}

impl Patterns {
    /// Made once for each description, so that a model is quick to make and to copy.
    pub fn of(chip: &'static Description) -> &'static Self {
        static MADE: Mutex<Vec<(&Description, &Patterns)>> = Mutex::new(Vec::new());
        let mut made = MADE.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
        if let Some(&(_, patterns)) = made.iter().rfind(|(known, _)| std::ptr::eq(*known, chip)) {
            return patterns;
        }
        let [live_pins, clocked_pins] = output_pins(chip);
        let patterns = Self {
            live_pins,
            clocked_pins,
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

/// The inputs that act on an output at once, and those that act as the last edge saw them.
fn output_pins(chip: &Description) -> [u64; 2] {
    let mut pins = [chip.chain.direction, 0];
    let mut add = |pin: u64, is_clocked: bool| pins[usize::from(is_clocked)] |= pin;
    chip.off.iter().for_each(|off| add(off.pin, off.is_clocked));
    chip.modes.iter().for_each(|mode| add(mode.when.pins, false));
    chip.ignores.iter().for_each(|ignore| add(ignore.when.pins, false));
    if let Some(polarity) = chip.polarity.filter(|it| it.sampled == PolarityTime::Live) {
        add(polarity.pin, false);
    }
    if let Some(gamma) = chip.gamma {
        add(gamma.pin | gamma.saving_when.pins, false);
        add(gamma.saving_pin, gamma.saving_is_clocked);
    }
    pins
}

impl TokenState {
    #[inline(always)]
    pub(super) fn control_key(&self, levels: Levels) -> ControlKey {
        let Control { seen, has_seen_edge, is_line_binary, is_output_binary, is_in_format_gap } =
            self.control;
        let control = [has_seen_edge, is_line_binary, is_output_binary, is_in_format_gap];
        let Maybe { level, is_known } = self.shown_polarity;
        ControlKey {
            live: levels.0 & self.patterns.live_pins,
            clocked: seen.0 & self.patterns.clocked_pins,
            control: u32::from_le_bytes(control.map(u8::from)),
            polarity: u16::from_le_bytes([level, is_known].map(u8::from)),
            carry: self.shift.is_carry_active(self.chip),
        }
    }
}

impl<D: Domain> TokenState<D> {
    /// `dac_code`.
    #[inline(always)]
    pub(super) fn dac_code(&self) -> &D::Codes {
        self.shown.as_ref().unwrap_or(&self.latch)
    }

    /// Whether the outputs are on. That is unknown while it rests on a sample that no edge has taken yet.
    #[inline(always)]
    pub(super) fn is_driving(&self, pins: D::Pins) -> Maybe<D::Bit> {
        let (mut is_off, mut is_open) = (self.control.is_in_format_gap, D::Bit::from(false));
        for off in &self.chip.off {
            // A register that resets to 0 would turn the outputs off, and one that resets to 1 would not.
            let is_unsampled = !self.control.has_seen_edge & (off.is_clocked && !off.level).into();
            let level = (if off.is_clocked { self.control.seen } else { pins }).level(off.pin);
            is_off = is_off | level.is(off.level) & !is_unsampled;
            is_open = is_open | is_unsampled;
        }
        Maybe { level: !is_off, is_known: is_off | !is_open }
    }

    /// Whether the odd channels are on the upper ladder. That is unknown if there is one ladder.
    #[inline(always)]
    pub(super) fn is_odd_upper(&self, pins: D::Pins) -> Maybe<D::Bit> {
        let Some(polarity) = &self.chip.polarity else { return Maybe::unknown() };
        let pin = match polarity.sampled {
            PolarityTime::Live => Maybe::known(pins.level(polarity.pin)),
            PolarityTime::Load | PolarityTime::Show => self.shown_polarity,
        };
        Maybe { level: pin.level.is(polarity.odd_upper), ..pin }
    }

    /// Whether the ladder carries current.
    #[inline(always)]
    pub(super) fn is_gamma_on(&self, pins: D::Pins) -> D::Bit {
        let Some(gamma) = &self.chip.gamma else { return true.into() };
        let saving = if gamma.saving_is_clocked { self.control.seen } else { pins };
        !(pins.level(gamma.pin) | saving.level(gamma.saving_pin) & pins.meet(gamma.saving_when))
    }

    /// The level of the carry.
    #[inline(always)]
    pub(super) fn carry(&self) -> D::Bit {
        self.shift.is_carry_active(self.chip).is(!self.chip.chain.is_active_low)
    }

    /// `shift_q`. With no start pin and no delay, the next edge is sure to write even in standby.
    #[inline(always)]
    pub(super) fn token(&self, pins: D::Pins) -> D::Vector<'_> {
        let chip = self.chip;
        if chip.start.pins != 0 || chip.start.delay != 0 {
            return self.shift.token.vector();
        }
        let is_deaf = pins.level(chip.load.pin) & (chip.load.clears == Clears::Level).into();
        let starts = !self.shift.next_edge.exists() & !self.shift.waits_for_load & !is_deaf;
        let first = one_of::<D>(pins.is_forward(chip), &self.patterns.first_token);
        Vector::choose(starts, first, self.shift.token.vector())
    }

    /// One bit for each channel that the straps leave in use.
    #[inline(always)]
    fn used_channels(&self, pins: D::Pins) -> D::Vector<'_> {
        let (whole, others) = self.chip.modes.split_last().expect("the last mode always holds");
        let mut used = Vector::constant(&whole.used);
        for mode in others.iter().rev() {
            used = Vector::choose(pins.meet(mode.when), Vector::constant(&mode.used), used);
        }
        used
    }

    /// Shows every output, in the order of the port table. One that the description ignores is unknown.
    #[inline(always)]
    pub fn outputs(&self, pins: D::Pins, ports: &mut impl Ports<D>) {
        if self.chip.ignores.is_empty() {
            self.all_outputs(pins, ports)
        } else {
            self.unignored_outputs(pins, ports)
        }
    }

    #[inline(never)]
    fn unignored_outputs(&self, pins: D::Pins, ports: &mut impl Ports<D>) {
        self.all_outputs(pins, &mut Ignoring { ports, state: self, pins, index: 0 });
    }

    #[inline(always)]
    fn all_outputs(&self, pins: D::Pins, ports: &mut impl Ports<D>) {
        let (chip, zeros) = (self.chip, &*self.patterns.zeros);
        if chip.start.pins == 2 {
            // The `_o` and `_oe` ports of the forward input pin, then of the reverse input pin.
            let (level, is_forward) = (self.carry(), pins.is_forward(chip));
            ports.pin(Maybe { level, is_known: !is_forward });
            ports.pin(Maybe::known(!is_forward));
            ports.pin(Maybe { level, is_known: is_forward });
            ports.pin(Maybe::known(is_forward));
        } else if chip.carry.has_pin {
            ports.pin(Maybe::known(self.carry()));
        }
        ports.wide(self.token(pins));
        ports.wide(self.sample.vector());
        ports.wide(self.latch.vector());
        ports.wide(self.dac_code().vector());
        if chip.polarity.is_some() {
            let is_upper = self.is_odd_upper(pins);
            let lower = one_of::<D>(is_upper.level, &self.patterns.lower_ladder);
            ports.wide(Vector::choose(is_upper.is_known, lower, Vector::unknown(zeros)));
        }
        let is_on = self.is_driving(pins);
        let enabled =
            Vector::choose(is_on.level, self.used_channels(pins), Vector::constant(zeros));
        ports.wide(Vector::choose(is_on.is_known, enabled, Vector::unknown(zeros)));
        if chip.binary.is_some() {
            ports.pin(Maybe::known(self.control.is_output_binary));
        }
        if chip.gamma.is_some() {
            ports.pin(Maybe::known(self.is_gamma_on(pins)));
        }
    }
}

/// The second of `patterns` if `select` is high, and otherwise the first.
#[inline(always)]
fn one_of<'a, D: Domain + 'a>(select: D::Bit, patterns: &'a [Aligned; 2]) -> D::Vector<'a> {
    Vector::choose(select, Vector::constant(&patterns[1]), Vector::constant(&patterns[0]))
}

/// Passes ports on, with those that the description ignores at these levels as unknown.
struct Ignoring<'a, D: Domain, P> {
    ports: &'a mut P,
    state: &'a TokenState<D>,
    pins: D::Pins,
    /// That of the next port.
    index: usize,
}

impl<D: Domain, P> Ignoring<'_, D, P> {
    fn ignores_next(&mut self) -> D::Bit {
        self.index += 1;
        let ignores = self.state.chip.ignores.iter().filter(|it| it.port == self.index - 1);
        ignores.fold(false.into(), |is_ignored, it| is_ignored | self.pins.meet(it.when))
    }
}

impl<D: Domain, P: Ports<D>> Ports<D> for Ignoring<'_, D, P> {
    fn pin(&mut self, level: Maybe<D::Bit>) {
        let is_known = level.is_known & !self.ignores_next();
        self.ports.pin(Maybe { is_known, ..level });
    }

    fn wide(&mut self, value: D::Vector<'_>) {
        let unknown = Vector::unknown(&self.state.patterns.zeros);
        let value = Vector::choose(self.ignores_next(), unknown, value);
        self.ports.wide(value);
    }
}
