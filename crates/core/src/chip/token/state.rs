//! The registers of a token driver, and what a step does to them, in any [`Domain`].

use super::outputs::Patterns;
use super::shift::{Clocked, ShiftRegister};
use crate::chip::domain::{Bit, Bus, Codes, Concrete, Domain, Fields, Maybe, Pins, State};
use crate::description::{Clears, CopyTime, Description, PolarityTime};

/// The registers of a described chip.
#[derive(Clone, Debug)]
pub struct TokenState<D: Domain = Concrete> {
    pub(super) chip: &'static Description,
    pub(super) patterns: &'static Patterns,
    /// Where the transfer stands.
    pub shift: ShiftRegister<D>,
    pub(super) sample: D::Codes,
    pub(super) latch: D::Codes,
    /// The outputs' own register, if they take the latch only when the load falls.
    pub(super) shown: Option<D::Codes>,
    /// The polarity pin as the load's rise took it, and as the outputs have it.
    taken_polarity: Maybe<D::Bit>,
    pub(super) shown_polarity: Maybe<D::Bit>,
    /// The rest of what power-on resets.
    pub control: Control<D>,
}

/// What power-on resets, beside the shift register.
#[derive(Clone, Debug)]
pub struct Control<D: Domain = Concrete> {
    /// The pins as the last clock edge saw them. They are low until the first.
    pub(super) seen: D::Pins,
    pub(super) has_seen_edge: D::Bit,
    /// Whether the line that is being taken, or the last one, is binary.
    pub is_line_binary: D::Bit,
    /// The port `binary`.
    pub is_output_binary: D::Bit,
    /// Whether the outputs are off because a load has just changed their format.
    pub(super) is_in_format_gap: D::Bit,
}

impl<D: Domain> Default for Control<D> {
    fn default() -> Self {
        Self {
            seen: D::Pins::default(),
            has_seen_edge: false.into(),
            is_line_binary: false.into(),
            is_output_binary: false.into(),
            is_in_format_gap: false.into(),
        }
    }
}

/// What a step does with the pins that make things happen.
#[derive(Clone, Copy)]
pub(super) struct Moves<B> {
    pub load_moves: B,
    pub load_was: B,
    pub load_is: B,
    /// Whether the clock has its active edge, and whether it has the other.
    pub is_edge: B,
    pub is_opposite_edge: B,
    /// Before the step.
    pub is_start_active: B,
}

/// Is told what a step does, so that it can judge the rules. It cannot change what the step does.
pub trait Observer<D: Domain> {
    /// The bits of the data bus that are neither high nor low.
    fn unknown_data(&self) -> u64 {
        0
    }
    /// The first copy of a load pulse, before the shift register feels it.
    fn load(&mut self, _state: &TokenState<D>, _before: D::Pins) {}
    /// The outputs take a line.
    fn show(&mut self) {}
    /// An active edge, after any load that it makes. `seen` is what the edge before saw, and what this one sees.
    fn before_edge(&mut self, _state: &TokenState<D>, _seen: [D::Pins; 2], _is_start: D::Bit) {}
    /// The same edge, once it has acted.
    fn after_edge(&mut self, _state: &TokenState<D>, _edge: &Clocked<D>, _before: D::Pins) {}
    /// The load pin has moved, and any clock edge of the same step has acted.
    fn load_moved(&mut self, _state: &TokenState<D>, _is_high: D::Bit) {}
}

/// Nobody.
impl<D: Domain> Observer<D> for () {}

impl<D: Domain> State<D> for TokenState<D> {
    fn list(&mut self, fields: &mut impl Fields<D>) {
        let Self {
            chip,
            patterns: _,
            shift,
            sample,
            latch,
            shown,
            taken_polarity,
            shown_polarity,
            control:
                Control { seen, has_seen_edge, is_line_binary, is_output_binary, is_in_format_gap },
        } = self;
        shift.list(chip, fields);
        fields.codes("sample", sample);
        fields.codes("latch", latch);
        shown.iter_mut().for_each(|shown| fields.codes("shown", shown));
        fields.maybe("taken_polarity", taken_polarity);
        fields.maybe("shown_polarity", shown_polarity);
        fields.pins("seen", seen);
        fields.bit("has_seen_edge", has_seen_edge);
        fields.bit("is_line_binary", is_line_binary);
        fields.bit("is_output_binary", is_output_binary);
        fields.bit("is_in_format_gap", is_in_format_gap);
    }
}

impl<D: Domain> TokenState<D> {
    /// Just powered on, with the data unknown.
    pub fn new(chip: &'static Description) -> Self {
        let unknown = D::Codes::unknown(chip.groups, chip.bits * chip.ports);
        Self {
            chip,
            patterns: Patterns::of(chip),
            shift: ShiftRegister::new(chip),
            sample: unknown.clone(),
            latch: unknown.clone(),
            shown: chip.load.shows_at_fall.then_some(unknown),
            taken_polarity: Maybe::unknown(),
            shown_polarity: Maybe::unknown(),
            control: Control::default(),
        }
    }

    /// Returns control state to power-on, and keeps data.
    pub fn reset(&mut self) {
        self.shift.reset(self.chip);
        self.control = Control::default();
    }

    /// Acts on the edges between `before` and `after`, while `por_n` is high.
    #[inline(always)]
    pub fn step(&mut self, before: D::Pins, after: D::Pins, observer: &mut impl Observer<D>) {
        self.act(before, &self.moves(before, after), observer);
    }

    #[inline(always)]
    pub(super) fn moves(&self, before: D::Pins, after: D::Pins) -> Moves<D::Bit> {
        let chip = self.chip;
        let [load_was, load_is] = [before.level(chip.load.pin), after.level(chip.load.pin)];
        let clock_was = before.level(chip.clock).is(chip.clock_rises);
        let clock_is = after.level(chip.clock).is(chip.clock_rises);
        Moves {
            load_moves: load_was ^ load_is,
            load_was,
            load_is,
            is_edge: !clock_was & clock_is,
            is_opposite_edge: clock_was & !clock_is,
            is_start_active: self.is_start_active(before),
        }
    }

    /// The step itself. Where some of `moves` are constants, the compiler leaves out what rests on them.
    #[inline(always)]
    pub(super) fn act(
        &mut self,
        before: D::Pins,
        moves: &Moves<D::Bit>,
        observer: &mut impl Observer<D>,
    ) {
        let Moves { load_moves, load_was, load_is, is_edge, is_opposite_edge, is_start_active } =
            *moves;
        D::when(load_moves, self, |this| this.before_clock(before, load_is, observer));
        D::when(is_opposite_edge, self, |this| this.shift.retime());
        D::when(
            is_edge,
            self,
            #[inline(always)]
            |this| {
                this.edge(before, load_was, is_start_active, observer);
                if this.chip.load.copy == CopyTime::High {
                    D::when(load_is, this, |this| this.latch.take(&this.sample));
                }
            },
        );
        D::when(load_moves, self, |this| this.after_clock(load_is, observer));
    }

    /// Whether it is a load when the load pin moves to the level `is_high`.
    pub fn pin_loads(&self, is_high: D::Bit) -> D::Bit {
        match self.chip.load.copy {
            CopyTime::Rise | CopyTime::High => is_high,
            CopyTime::Fall => !is_high,
            CopyTime::Clocked | CopyTime::ClockedHigh => false.into(),
        }
    }

    /// Whether it is a load when the next clock edge sees `pins`.
    #[inline(always)]
    pub fn edge_loads(&self, pins: D::Pins) -> D::Bit {
        let load = self.chip.load;
        pins.level(load.pin) & load.copy.is_clocked().into() & !self.control.seen.level(load.pin)
    }

    /// Whether the start is active under `pins`.
    #[inline(always)]
    pub fn is_start_active(&self, pins: D::Pins) -> D::Bit {
        let (chip, chain) = (self.chip, &self.chip.chain);
        let [forward, reverse] = [pins.level(chain.forward_input), pins.level(chain.reverse_input)];
        let level = pins.is_forward(chip).choose(forward, reverse);
        level.is(!chain.is_active_low) | (chip.start.pins == 0).into()
    }

    /// What the load pin's own edge does before a clock edge of the same step acts.
    #[inline(never)]
    fn before_clock(&mut self, before: D::Pins, rises: D::Bit, observer: &mut impl Observer<D>) {
        if let Some(polarity) = self.chip.polarity {
            let level = Maybe::known(before.level(polarity.pin));
            D::when(rises, self, |this| this.taken_polarity = level);
        }
        D::when(!rises, self, |this| {
            if let Some(shown) = &mut this.shown {
                shown.take(&this.latch);
                this.show(before, observer);
            }
        });
        D::when(self.pin_loads(rises), self, |this| this.load(before, observer));
    }

    /// What the load pin's own edge does after that.
    #[inline(never)]
    fn after_clock(&mut self, is_high: D::Bit, observer: &mut impl Observer<D>) {
        let chip = self.chip;
        D::when(self.pin_loads(is_high), self, |this| this.shift.load(chip));
        if chip.load.clears == Clears::Level && !chip.load.copy.is_clocked() {
            D::when(is_high, self, |this| this.shift.clear());
        }
        observer.load_moved(self, is_high);
    }

    /// The first copy of a load pulse.
    #[inline(never)]
    fn load(&mut self, before: D::Pins, observer: &mut impl Observer<D>) {
        observer.load(self, before);
        self.latch.take(&self.sample);
        let control = &mut self.control;
        let was_binary = std::mem::replace(&mut control.is_output_binary, control.is_line_binary);
        if self.chip.binary.is_some_and(|binary| binary.has_gap) {
            let changes_format = was_binary ^ control.is_output_binary;
            control.is_in_format_gap = control.is_in_format_gap | changes_format;
        }
        if self.shown.is_none() {
            self.show(before, observer);
        }
    }

    /// The outputs take a line.
    fn show(&mut self, before: D::Pins, observer: &mut impl Observer<D>) {
        if let Some(polarity) = self.chip.polarity {
            self.shown_polarity = match polarity.sampled {
                PolarityTime::Load => self.taken_polarity,
                PolarityTime::Show | PolarityTime::Live => Maybe::known(before.level(polarity.pin)),
            };
        }
        observer.show();
    }

    /// An active edge of the clock, which sees the levels `before`.
    #[inline(always)]
    pub fn clock(&mut self, before: D::Pins, observer: &mut impl Observer<D>) -> Clocked<D> {
        self.edge(before, before.level(self.chip.load.pin), self.is_start_active(before), observer)
    }

    /// The same, given what `before` has on the load and the start.
    #[inline(always)]
    fn edge(
        &mut self,
        before: D::Pins,
        is_load_high: D::Bit,
        is_active: D::Bit,
        observer: &mut impl Observer<D>,
    ) -> Clocked<D> {
        let (chip, loads) = (self.chip, is_load_high & self.edge_loads(before));
        let earlier = std::mem::replace(&mut self.control.seen, before);
        (self.control.has_seen_edge, self.control.is_in_format_gap) = (true.into(), false.into());
        D::when(loads, self, |this| this.load(before, observer));
        if chip.load.copy == CopyTime::ClockedHigh {
            D::when(is_load_high & !loads, self, |this| this.latch.take(&this.sample));
        }
        observer.before_edge(self, [earlier, before], is_active);

        let is_deaf = is_load_high & (chip.load.clears == Clears::Level).into();
        let edge = self.shift.clock(chip, before, is_active & !is_deaf);
        // With no delay, edge 0 writes the first group of its own line, and otherwise any of the line before.
        if chip.start.delay == 0 {
            D::when(edge.starts, self, |this| this.begin_line(before));
        }
        let (is_binary, unknown) = (self.control.is_line_binary, observer.unknown_data());
        self.sample.write_group(
            &edge.writes,
            chip.bits * chip.ports,
            #[inline(always)]
            || Self::word(chip, before, unknown, is_binary),
        );
        if chip.start.delay != 0 {
            // A clear wins over a start, so a line that has written nothing yet has not begun.
            let clears = loads & (chip.load.clears != Clears::No).into();
            D::when(edge.starts & !clears, self, |this| this.begin_line(before));
        }
        observer.after_edge(self, &edge, before);
        D::when(loads, self, |this| this.shift.load(chip));
        edge
    }

    #[inline(never)]
    fn begin_line(&mut self, before: D::Pins) {
        let chip = self.chip;
        self.control.is_line_binary = before.level(chip.binary.map_or(0, |binary| binary.pin));
        if chip.forgets_skipped {
            D::by_straps(chip, before, self, |this, mode, _| {
                for group in (chip.groups - mode.skip) / 2..(chip.groups + mode.skip) / 2 {
                    this.sample.forget_group(group, chip.bits * chip.ports);
                }
            });
        }
    }

    /// What an edge writes to a group.
    #[inline(always)]
    fn word(chip: &Description, before: D::Pins, unknown: u64, is_binary: D::Bit) -> D::Bus {
        let mut word = before.bus(unknown);
        for &(pin, bits) in &chip.inverts {
            word = word.inverted_if(before.level(pin), bits);
        }
        let is_reversed = !before.is_forward(chip) & chip.reverses_channels.into();
        let is_turned = is_reversed ^ chip.first_port_is_high.into();
        let word = word.rewired_if(is_binary, |word| spread(chip, word));
        word.rewired_if(is_turned, |word| turned(chip, word))
    }
}

impl TokenState {
    /// Becomes as [`new`](Self::new) makes it, in the memory that it has.
    pub(super) fn forget(&mut self) {
        self.reset();
        let Self {
            chip: _,
            patterns: _,
            shift: _,
            control: _,
            sample,
            latch,
            shown,
            taken_polarity,
            shown_polarity,
        } = self;
        [sample, latch].into_iter().chain(shown).for_each(|codes| codes.forget());
        (*taken_polarity, *shown_polarity) = (Maybe::unknown(), Maybe::unknown());
    }
}

/// `word` with the one bit of each port that counts in a binary line copied to all of its bits.
#[inline(never)]
fn spread(chip: &Description, word: u64) -> u64 {
    let Some(binary) = chip.binary else { return word };
    let port =
        |lowest: usize| ((word >> (lowest + binary.bit) & 1) * ((1 << chip.bits) - 1)) << lowest;
    (0..chip.ports).map(|index| port(index * chip.bits)).sum()
}

/// `word` with its ports in the opposite order.
#[inline(never)]
fn turned(chip: &Description, word: u64) -> u64 {
    let code = |port: usize| word >> (port * chip.bits) & ((1 << chip.bits) - 1);
    (0..chip.ports).map(|port| code(port) << (chip.bits * (chip.ports - 1 - port))).sum()
}
