//! The model of every described chip whose start pulse walks along the groups as a token.

mod monitor;
mod outputs;
mod sampled;
mod shift;
mod state;
mod wait;
mod warm_up;

use monitor::Monitor;
pub use outputs::ControlKey;
pub use sampled::LONG_AGO;
pub use shift::{Clocked, ShiftRegister};
use state::Moves;
pub use state::{Control, Observer, TokenState};

use super::domain::{Concrete, Token};
use super::{Context, Drive, Logic, Scan, Spec};
use crate::description::Description;
use crate::signal::{Aligned, Levels, OutputVisitor, Register};

/// One code for each channel.
pub type Codes = Register<Aligned>;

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

/// A described chip's registers, with the monitor of its rules.
#[derive(Clone, Debug)]
pub struct TokenLogic {
    spec: &'static Spec,
    state: TokenState,
    monitor: Monitor,
    events: Events,
    /// The clock's bit before its active edge.
    released_clock: u64,
}

impl TokenLogic {
    /// `spec` must be that of a described chip.
    pub fn new(spec: &'static Spec) -> Self {
        let chip = spec.description().expect("only a described chip has this model");
        let (monitor, events) = (Monitor::new(chip), Events::default());
        let released_clock = if chip.clock_rises { 0 } else { chip.clock };
        Self { spec, state: TokenState::new(chip), monitor, events, released_clock }
    }

    /// A model that judges the rules alone, and is quick to copy. Its ports must not be read.
    pub fn without_data(spec: &'static Spec) -> Self {
        let mut logic = Self::new(spec);
        let TokenState { sample, latch, shown, shift, .. } = &mut logic.state;
        shift.token = Token::none(0);
        for codes in [sample, latch].into_iter().chain(shown) {
            *codes = Codes::unknown_of_any_width(0);
        }
        logic
    }

    /// `shift_q`, with zeros to the end of a cache line.
    #[inline(always)]
    pub fn token(&self, levels: Levels) -> &[u64] {
        self.state.token(levels).0
    }

    /// While this stays the same, so does every output but `shift_q` and the three registers of codes.
    #[inline(always)]
    pub fn control_key(&self, levels: Levels) -> ControlKey {
        self.state.control_key(levels)
    }

    /// What it follows.
    #[inline(always)]
    pub fn description(&self) -> &'static Description {
        self.state.chip
    }

    /// What the last step did.
    #[inline(always)]
    pub fn events(&self) -> Events {
        self.events
    }

    /// The active edges since power-on, and the steps in which no pin changed.
    #[inline(always)]
    pub fn elapsed(&self) -> [u64; 2] {
        self.monitor.elapsed()
    }

    /// The number that the next clock edge has in the transfer, or `None` in standby.
    #[inline(always)]
    pub fn next_edge(&self) -> Option<u32> {
        self.state.shift.next_edge
    }

    /// The number of groups that the transfer has written, or `None` in standby.
    #[inline(always)]
    pub fn written(&self) -> Option<usize> {
        self.state.shift.written(self.state.chip)
    }

    /// Whether the carry is active on its pin.
    #[inline(always)]
    pub fn is_carry_active(&self) -> bool {
        self.state.shift.is_carry_active(self.state.chip)
    }

    /// `sample_q`.
    #[inline(always)]
    pub fn sample(&self) -> &Codes {
        &self.state.sample
    }

    /// `latch_q`.
    #[inline(always)]
    pub fn latch(&self) -> &Codes {
        &self.state.latch
    }

    /// `dac_code`.
    #[inline(always)]
    pub fn dac_code(&self) -> &Codes {
        self.state.dac_code()
    }

    /// Whether the line that is being taken, or the last one, is binary.
    pub fn is_line_binary(&self) -> bool {
        self.state.control.is_line_binary
    }

    /// The port `binary`.
    pub fn is_output_binary(&self) -> bool {
        self.state.control.is_output_binary
    }

    /// Whether the outputs are off because a load has just changed their format.
    pub fn is_in_format_gap(&self) -> bool {
        self.state.control.is_in_format_gap
    }

    /// The pins as the last clock edge saw them.
    pub fn seen(&self) -> Levels {
        self.state.control.seen
    }

    /// Whether the outputs are on. `None` while that rests on a sample that no edge has taken yet.
    #[inline(always)]
    pub fn is_driving(&self, levels: Levels) -> Option<bool> {
        self.state.is_driving(levels).into()
    }

    /// Whether the odd channels are on the upper ladder. `None` if that is unknown, or there is one ladder.
    #[inline(always)]
    pub fn is_odd_upper(&self, levels: Levels) -> Option<bool> {
        self.state.is_odd_upper(levels).into()
    }

    /// Whether the ladder carries current.
    #[inline(always)]
    pub fn is_gamma_on(&self, levels: Levels) -> bool {
        self.state.is_gamma_on(levels)
    }

    #[inline(always)]
    fn act(&mut self, [before, after]: [Levels; 2], moves: &Moves<bool>, context: &mut Context) {
        let Self { state, monitor, events, .. } = self;
        let chip = state.chip;
        *events = Events::default();
        monitor.before_step(chip, before, context);
        state.act(before, moves, &mut Recorder { monitor, events, context });
        monitor.after_step(chip, after, before == after, context);
    }

    #[inline(never)]
    fn eventful_step(&mut self, before: Levels, after: Levels, context: &mut Context) {
        self.act([before, after], &self.state.moves(before, after), context);
    }
}

impl Moves<bool> {
    /// Neither an active edge nor a move of the load. The levels then do not matter.
    #[inline(always)]
    fn no_edge(is_opposite_edge: bool) -> Self {
        Self { is_edge: false, is_opposite_edge, ..Self::plain_edge(false) }
    }

    /// An active edge, with the load steady at a level and the start inactive.
    #[inline(always)]
    fn plain_edge(load: bool) -> Self {
        Self {
            load_moves: false,
            load_was: load,
            load_is: load,
            is_edge: true,
            is_opposite_edge: false,
            is_start_active: false,
        }
    }
}

/// Passes what a step does to the monitor, and notes it for coverage.
struct Recorder<'a> {
    monitor: &'a mut Monitor,
    events: &'a mut Events,
    context: &'a mut Context,
}

impl Observer<Concrete> for Recorder<'_> {
    #[inline(always)]
    fn unknown_data(&self) -> u64 {
        self.context.unknown_data
    }

    #[inline(always)]
    fn load(&mut self, state: &TokenState, before: Levels) {
        self.events.add(Events::LOAD, true);
        self.monitor.load(state.chip, &state.shift, before, self.context);
    }

    #[inline(always)]
    fn show(&mut self) {
        self.context.scan = Some(Scan::Line);
    }

    #[inline(always)]
    fn before_edge(&mut self, state: &TokenState, seen: [Levels; 2], is_start: bool) {
        let (chip, registers) = (state.chip, (&state.shift, &state.control));
        let pulse_begins = self.monitor.before_edge(chip, registers, seen, is_start, self.context);
        self.events.add(Events::STRAY_START, pulse_begins && state.shift.next_edge.is_some());
    }

    #[inline(always)]
    fn after_edge(&mut self, state: &TokenState, edge: &Clocked, before: Levels) {
        self.events.add(Events::WRITE, edge.writes.is_some());
        self.events.add(Events::START, edge.starts);
        self.events.add(Events::FINISH, edge.finishes);
        self.monitor.after_edge(state.chip, *edge, before, self.context);
    }

    #[inline(always)]
    fn load_moved(&mut self, state: &TokenState, is_high: bool) {
        self.monitor.load_moved(state.chip, is_high, self.context);
    }
}

impl Logic for TokenLogic {
    #[inline(always)]
    fn spec(&self) -> &'static Spec {
        self.spec
    }

    fn reset(&mut self) {
        self.state.reset();
        self.events = Events::default();
        self.monitor.reset();
    }

    fn forget(&mut self) {
        self.state.forget();
        (self.monitor, self.events) = (Monitor::new(self.state.chip), Events::default());
    }

    /// A test mode may latch, so a pin that must stay at rest must do so while the supply comes up too.
    fn judge_in_reset(&mut self, levels: Levels, context: &mut Context) {
        self.monitor.after_step(self.state.chip, levels, false, context);
    }

    fn join(&mut self, levels: Levels) {
        let seen = &mut self.state.control.seen;
        *seen = seen.with(self.state.chip.load.pin, levels.0);
    }

    #[inline(always)]
    fn step(&mut self, before: Levels, after: Levels, context: &mut Context) {
        // Nearly every step is of three plain kinds, so each gets a copy of the code, cut down to it.
        let (chip, levels, moved) = (self.state.chip, [before, after], before.0 ^ after.0);
        if moved & chip.load.pin != 0 {
            self.eventful_step(before, after, context);
        } else if moved & (after.0 ^ self.released_clock) & chip.clock == 0 {
            self.act(levels, &Moves::no_edge(moved & chip.clock != 0), context);
        } else if self.state.is_start_active(before) {
            self.eventful_step(before, after, context);
        } else if before.any(chip.load.pin) {
            self.act(levels, &Moves::plain_edge(true), context);
        } else {
            self.act(levels, &Moves::plain_edge(false), context);
        }
    }

    #[inline(always)]
    fn transferring(&self) -> bool {
        self.state.shift.is_in_use(self.state.chip)
    }

    #[inline(always)]
    fn carry(&self) -> bool {
        self.state.carry()
    }

    #[inline(always)]
    fn outputs(&self, levels: Levels, visitor: &mut impl OutputVisitor) {
        self.state.outputs(levels, visitor);
    }

    #[inline]
    fn code(&self, _: Levels, channel: usize) -> Option<u16> {
        self.dac_code().wide_lane(channel, self.state.chip.bits)
    }

    #[inline]
    fn uses_channel(&self, levels: Levels, channel: usize) -> bool {
        self.state.chip.mode(levels).used[channel / 64] >> (channel % 64) & 1 == 1
    }

    fn drive(&self, levels: Levels, channel: usize) -> Drive {
        let is_driving = self.is_driving(levels);
        if is_driving == Some(false) || !self.uses_channel(levels, channel) {
            return Drive::HighZ;
        }
        let Some(code) = self.code(levels, channel).filter(|_| is_driving.is_some()) else {
            return Drive::Unknown;
        };
        if self.state.control.is_output_binary {
            let full = (1 << self.state.chip.bits) - 1;
            return match code {
                0 => Drive::BinarySupply,
                _ if code == full => Drive::Ground,
                _ => Drive::Unknown,
            };
        }
        let is_lower = match self.state.chip.polarity {
            Some(_) => self.is_odd_upper(levels).map(|is_upper| is_upper == (channel % 2 == 1)),
            None => Some(false),
        };
        let ladder = is_lower.filter(|_| self.is_gamma_on(levels));
        ladder.map_or(Drive::Unknown, |is_lower| Drive::level(is_lower.into(), code))
    }
}
