//! The model of every described chip whose start pulse walks along the groups as a token.

mod monitor;
mod outputs;
mod sampled;
mod shift;
mod wait;
mod warm_up;

use monitor::Monitor;
pub use sampled::LONG_AGO;
use shift::ShiftRegister;

use super::{Context, Drive, Logic, Scan, Spec};
use crate::description::{Clears, CopyTime, Description, PolarityTime};
use crate::signal::{Levels, OutputVisitor, Register};

/// One code for each channel.
pub type Codes = Register<Box<[u64]>>;

/// What the last step did, as a set of the constants below.
#[derive(Clone, Copy, Debug, Default)]
pub struct Events(u8);

impl Events {
    /// A clock edge wrote a group.
    pub const WRITE: u8 = 1;
    /// It was edge 0.
    pub const START: u8 = 2;
    /// It wrote the last group.
    pub const FINISH: u8 = 4;
    /// It saw a start pulse begin during a transfer.
    pub const STRAY_START: u8 = 8;
    /// The first copy of a load pulse.
    pub const LOAD: u8 = 16;

    /// Whether any of `events` happened.
    #[inline(always)]
    pub fn any(self, events: u8) -> bool {
        self.0 & events != 0
    }

    #[inline(always)]
    fn add(&mut self, event: u8, has_happened: bool) {
        self.0 |= event * u8::from(has_happened);
    }
}

/// The state of a described chip.
#[derive(Clone, Debug)]
pub struct TokenLogic {
    spec: &'static Spec,
    chip: &'static Description,
    patterns: &'static outputs::Patterns,
    shift: ShiftRegister,
    sample: Codes,
    latch: Codes,
    /// The outputs' own register, if they take the latch only when the load falls.
    shown: Option<Codes>,
    /// The polarity pin as the load's rise took it, and as the outputs have it.
    taken_polarity: Option<bool>,
    shown_polarity: Option<bool>,
    control: Control,
    monitor: Monitor,
    events: Events,
}

/// What power-on resets, beside the shift register.
#[derive(Clone, Copy, Debug, Default)]
struct Control {
    /// The pins as the last clock edge saw them. They are low until the first.
    seen: Levels,
    has_seen_edge: bool,
    is_line_binary: bool,
    is_output_binary: bool,
    /// Whether the outputs are off because a load has just changed their format.
    is_in_format_gap: bool,
}

impl TokenLogic {
    /// `spec` must be that of a described chip.
    pub fn new(spec: &'static Spec) -> Self {
        let chip = spec.description().expect("only a described chip has this model");
        let unknown = Codes::unknown_of_any_width(chip.channels * chip.bits);
        Self {
            spec,
            chip,
            patterns: outputs::Patterns::of(chip),
            shift: ShiftRegister::new(chip),
            sample: unknown.clone(),
            latch: unknown.clone(),
            shown: chip.load.shows_at_fall.then_some(unknown),
            taken_polarity: None,
            shown_polarity: None,
            control: Control::default(),
            monitor: Monitor::default(),
            events: Events::default(),
        }
    }

    /// What it follows.
    #[inline(always)]
    pub fn description(&self) -> &'static Description {
        self.chip
    }

    /// What the last step did.
    #[inline(always)]
    pub fn events(&self) -> Events {
        self.events
    }

    /// The number that the next clock edge has in the transfer, or `None` in standby.
    #[inline(always)]
    pub fn next_edge(&self) -> Option<u32> {
        self.shift.next_edge
    }

    /// The number of groups that the transfer has written, or `None` in standby.
    #[inline(always)]
    pub fn written(&self) -> Option<usize> {
        self.shift.written(self.chip)
    }

    /// Whether the carry is active on its pin.
    #[inline(always)]
    pub fn is_carry_active(&self) -> bool {
        self.shift.is_carry_active(self.chip)
    }

    /// `sample_q`.
    #[inline(always)]
    pub fn sample(&self) -> &Codes {
        &self.sample
    }

    /// `latch_q`.
    #[inline(always)]
    pub fn latch(&self) -> &Codes {
        &self.latch
    }

    /// `dac_code`.
    #[inline(always)]
    pub fn dac_code(&self) -> &Codes {
        self.shown.as_ref().unwrap_or(&self.latch)
    }

    /// Whether the line that is being taken, or the last one, is binary.
    pub fn is_line_binary(&self) -> bool {
        self.control.is_line_binary
    }

    /// The port `binary`.
    pub fn is_output_binary(&self) -> bool {
        self.control.is_output_binary
    }

    /// Whether the outputs are off because a load has just changed their format.
    pub fn is_in_format_gap(&self) -> bool {
        self.control.is_in_format_gap
    }

    /// The pins as the last clock edge saw them.
    pub fn seen(&self) -> Levels {
        self.control.seen
    }

    /// The load pin's own edge, before a clock edge of the same step acts. Returns whether it is a load.
    #[inline(never)]
    fn load_moves(&mut self, before: Levels, context: &mut Context) -> bool {
        let (load, rises) = (self.chip.load, !before.any(self.chip.load.pin));
        if rises {
            self.taken_polarity = self.chip.polarity.map(|polarity| before.any(polarity.pin));
        } else if let Some(shown) = &mut self.shown {
            shown.copy_from(&self.latch);
            self.show(before, context);
        }
        let loads = match load.copy {
            CopyTime::Rise | CopyTime::High => rises,
            CopyTime::Fall => !rises,
            CopyTime::Clocked | CopyTime::ClockedHigh => false,
        };
        if loads {
            self.load(before, context);
        }
        loads
    }

    /// The first copy of a load pulse.
    #[inline(never)]
    fn load(&mut self, before: Levels, context: &mut Context) {
        self.events.add(Events::LOAD, true);
        self.monitor.load(self.chip, &self.shift, before, context);
        self.latch.copy_from(&self.sample);
        let control = &mut self.control;
        let was_binary = std::mem::replace(&mut control.is_output_binary, control.is_line_binary);
        control.is_in_format_gap |=
            was_binary != control.is_output_binary && self.chip.binary.is_some_and(|it| it.has_gap);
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
    #[inline(always)]
    fn clock(&mut self, before: Levels, context: &mut Context) {
        let (chip, earlier) = (self.chip, std::mem::replace(&mut self.control.seen, before));
        (self.control.has_seen_edge, self.control.is_in_format_gap) = (true, false);
        let is_load_high = before.any(chip.load.pin);
        let loads = is_load_high && chip.load.copy.is_clocked() && !earlier.any(chip.load.pin);
        if loads {
            self.load(before, context);
        } else if is_load_high && chip.load.copy == CopyTime::ClockedHigh {
            self.latch.copy_from(&self.sample);
        }
        let is_active = chip.is_start_active(before);
        let pulse_begins = self.monitor.before_edge(
            chip,
            (&self.shift, &self.control),
            [earlier, before],
            is_active,
            context,
        );

        self.events.add(Events::STRAY_START, pulse_begins && self.shift.next_edge.is_some());
        let is_heard = is_active && !(is_load_high && chip.load.clears == Clears::Level);
        let edge = self.shift.clock(chip, before, is_heard);
        self.events.add(Events::WRITE, edge.writes.is_some());
        self.events.add(Events::START, edge.starts);
        self.events.add(Events::FINISH, edge.finishes);
        // With no delay, edge 0 writes the first group of its own line, and otherwise any of the line before.
        if edge.starts && chip.start.delay == 0 {
            self.begin_line(before);
        }
        if let Some(group) = edge.writes {
            let width = chip.bits * chip.ports;
            let [data, unknown] = self.word(before, context.unknown_data);
            self.sample.write(group * width, width, data, unknown);
        }
        // A clear wins over a start, so a line that has written nothing yet has not begun.
        if edge.starts && chip.start.delay != 0 && !(loads && chip.load.clears != Clears::No) {
            self.begin_line(before);
        }
        self.monitor.after_edge(chip, edge, before, context);
        if loads {
            self.shift.load(chip);
        }
    }

    #[inline(never)]
    fn begin_line(&mut self, before: Levels) {
        let chip = self.chip;
        self.control.is_line_binary = chip.binary.is_some_and(|binary| before.any(binary.pin));
        if chip.forgets_skipped {
            let (skip, width) = (chip.mode(before).skip, chip.bits * chip.ports);
            for group in (chip.groups - skip) / 2..(chip.groups + skip) / 2 {
                self.sample.write(group * width, width, 0, u64::MAX);
            }
        }
    }

    /// What an edge writes to a group, and which bits of that are unknown.
    #[inline(always)]
    fn word(&self, before: Levels, unknown: u64) -> [u64; 2] {
        let chip = self.chip;
        // The bus is the lowest input. The pins are random, so a branch on them would be mispredicted.
        let invert = |data, &(pin, ports): &(u64, u64)| data ^ (ports * u64::from(before.any(pin)));
        let word = [chip.inverts.iter().fold(before.0, invert), unknown];
        let is_turned =
            chip.first_port_is_high != (chip.reverses_channels && !chip.chain.is_forward(before));
        if is_turned || self.control.is_line_binary {
            word.map(|bits| self.rearranged(bits, is_turned))
        } else {
            word
        }
    }

    #[inline(never)]
    fn rearranged(&self, word: u64, is_turned: bool) -> u64 {
        let (chip, full) = (self.chip, (1 << self.chip.bits) - 1);
        let binary = chip.binary.filter(|_| self.control.is_line_binary);
        let channel = |port: usize| {
            let code = word >> (port * chip.bits) & full;
            let code = binary.map_or(code, |binary| (code >> binary.bit & 1) * full);
            code << (chip.bits * if is_turned { chip.ports - 1 - port } else { port })
        };
        (0..chip.ports).map(channel).sum()
    }
}

impl Logic for TokenLogic {
    #[inline(always)]
    fn spec(&self) -> &'static Spec {
        self.spec
    }

    fn reset(&mut self) {
        self.shift.reset(self.chip);
        (self.control, self.events) = Default::default();
        self.monitor.reset();
    }

    fn forget(&mut self) {
        *self = Self::new(self.spec);
    }

    /// A test mode may latch, so a pin that must stay at rest must do so while the supply comes up too.
    fn judge_in_reset(&mut self, levels: Levels, context: &mut Context) {
        self.monitor.after_step(self.chip, levels, false, context);
    }

    fn join(&mut self, levels: Levels) {
        self.control.seen = self.control.seen.with(self.chip.load.pin, levels.0);
    }

    #[inline(always)]
    fn step(&mut self, before: Levels, after: Levels, context: &mut Context) {
        let (chip, moved) = (self.chip, before.0 ^ after.0);
        self.events = Events::default();
        self.monitor.before_step(chip, before, context);
        let load_moves = moved & chip.load.pin != 0;
        let loads = load_moves && self.load_moves(before, context);
        if moved & chip.clock != 0 {
            if after.any(chip.clock) != chip.clock_rises {
                self.shift.retime();
            } else {
                self.clock(before, context);
                if chip.load.copy == CopyTime::High && after.any(chip.load.pin) {
                    self.latch.copy_from(&self.sample);
                }
            }
        }
        if load_moves {
            if loads {
                self.shift.load(chip);
            }
            let is_high = after.any(chip.load.pin);
            if is_high && chip.load.clears == Clears::Level && !chip.load.copy.is_clocked() {
                self.shift.clear();
            }
            self.monitor.load_moved(chip, is_high, context);
        }
        self.monitor.after_step(chip, after, moved == 0, context);
    }

    #[inline(always)]
    fn transferring(&self) -> bool {
        self.shift.is_in_use(self.chip)
    }

    #[inline(always)]
    fn carry(&self) -> bool {
        self.is_carry_active() != self.chip.chain.is_active_low
    }

    #[inline(always)]
    fn outputs(&self, levels: Levels, visitor: &mut impl OutputVisitor) {
        if self.chip.ignores.is_empty() {
            self.visit(levels, visitor)
        } else {
            self.visit_unignored(levels, visitor)
        }
    }

    #[inline]
    fn code(&self, _: Levels, channel: usize) -> Option<u16> {
        self.dac_code().wide_lane(channel, self.chip.bits)
    }

    #[inline]
    fn drive(&self, levels: Levels, channel: usize) -> Drive {
        self.drive_of(levels, channel)
    }

    #[inline]
    fn uses_channel(&self, levels: Levels, channel: usize) -> bool {
        self.chip.mode(levels).used[channel / 64] >> (channel % 64) & 1 == 1
    }
}
