//! The probe of every described chip. It follows a line from its start pulse to the outputs.

mod lasting;
mod layout;
mod outputs;
mod picture;

use lasting::Lasting;
pub(crate) use layout::Layout;
use layout::*;

use super::power::LastPulse;
use super::runs::{KindSet, members};
use super::{Coverage, Probe};
use crate::compare::TokenComparison;
use lcdcosim_core::chip::token::{Events, TokenLogic};
use lcdcosim_core::chip::{Chip, Drive, Model, logic_of};
use lcdcosim_core::description::CopyTime;
use lcdcosim_core::signal::{Levels, Role};

/// A whole line, as bins of `LINES`.
#[derive(Clone, Copy, Default)]
struct LineBins {
    first: usize,
    /// One bit for each kind of inversion that one of its data edges had.
    inversions: u32,
}

/// A line's bins count only once it has reached the outputs.
pub(crate) struct LineProbe {
    layout: &'static Layout,
    /// The pins that every step looks at, copied to be near.
    inverting: [u64; 2],
    load: u64,
    power: u64,
    state: State,
}

/// What a pulse of `por_n` clears.
#[derive(Default)]
struct State {
    /// The number that the next clock edge has in the transfer.
    next_edge: Option<u32>,
    /// The kinds of inversion in the line that is being taken.
    inversions: u32,
    sampled: LineBins,
    latched: LineBins,
    lines_since_shown: usize,
    /// The groups that a line had when a load came in its middle.
    cut_after: Option<usize>,
    /// Whether the outputs have taken a line, and have not been on since.
    awaits_drive: bool,
    was_binary: bool,
    last_pulse: LastPulse,
    lasting: Lasting,
}

impl Probe for LineProbe {
    type Logic = TokenLogic;
    type Comparison = TokenComparison;

    #[inline(always)]
    fn sample(&mut self, model: &Model<TokenLogic>, before: Levels, coverage: &mut Coverage) {
        let (logic, levels) = (logic_of(model), model.levels());
        let (events, moved) = (logic.events(), before.0 ^ levels.0);
        let was = std::mem::replace(&mut self.state.next_edge, logic.next_edge());
        let mut written = 0;
        if events.any(Events::WRITE) {
            let [low, high] = self.inverting.map(|pins| u32::from(before.any(pins)));
            written = 1 << (low | high << 1);
            self.state.inversions |= written;
        }
        self.state.lasting.step(moved);
        if events.any(!Events::WRITE) | (moved & self.load | !levels.0 & self.power != 0) {
            self.sample_event(model, before, (was, written), coverage);
        }
    }
}

impl LineProbe {
    pub fn new(layout: &'static Layout) -> Self {
        let chip = layout.protocol.chip;
        Self {
            layout,
            inverting: layout.inverting,
            load: chip.load.pin,
            power: layout.protocol.spec.mask(Role::Power),
            state: State::default(),
        }
    }

    /// `was` is the number that an edge in this step had in the transfer, and `written` its inversion.
    #[inline(never)]
    fn sample_event(
        &mut self,
        model: &Model<TokenLogic>,
        before: Levels,
        (was, written): (Option<u32>, u32),
        coverage: &mut Coverage,
    ) {
        let (layout, state) = (self.layout, &mut self.state);
        let (logic, levels, chip) = (logic_of(model), model.levels(), layout.protocol.chip);
        let (events, codes) = (logic.events(), logic.dac_code());
        state.lasting.set_time(logic.elapsed());
        let is_known = |channel| codes.wide_lane(channel, chip.bits).is_some();
        let known = codes.all_known() || is_known(0) && is_known(chip.channels - 1);
        let mut hit_kind = |feature, kinds: KindSet, kind: bool| {
            kinds.bin(kind.into()).into_iter().for_each(|bin| coverage.hit(feature, bin));
        };

        if !levels.any(self.power) {
            if known {
                hit_kind(POWER_PULSE, layout.power_pulses, was.is_some());
            }
            let last_pulse = state.last_pulse.during(model.spec(), [before, levels], was.is_some());
            return *state = State { last_pulse, ..State::default() };
        }
        if events.any(Events::STRAY_START) && known {
            let last_edge = chip.start.delay + chip.groups_in_use(levels) as u32 - 1;
            hit_kind(STRAY_START, layout.stray_starts, was == Some(last_edge));
        }
        // With both at the fall, the outputs take the line before the one that is being loaded.
        let shown_first = state.latched;
        let is_cleared = was.is_some() && state.next_edge.is_none() && !events.any(Events::FINISH);
        if events.any(Events::LOAD) || is_cleared {
            state.latched = state.sampled;
            if let Some(edge) = was {
                state.cut_after = Some(edge.saturating_sub(chip.start.delay) as usize);
            }
        }
        if events.any(Events::START) {
            hit_kind(START, layout.starts, levels.any(self.load));
            (state.inversions, state.sampled) =
                (if chip.start.delay == 0 { written } else { 0 }, LineBins::default());
            state.lasting.line_started(&layout.lasting, &layout.protocol, levels);
        }
        let is_shown = model.scan().is_some();
        // A clocked load copies the old line, before the same edge finishes a new one.
        let lines = if is_shown { std::mem::take(&mut state.lines_since_shown) } else { 0 };
        if events.any(Events::FINISH) {
            if chip.carry.has_pin {
                coverage.hit(CARRY, layout.way(levels));
            }
            let first = layout.first_line_bin(levels, logic.is_line_binary());
            state.sampled = LineBins { first, inversions: state.inversions };
            state.lines_since_shown += 1;
        }
        let (is_busy, is_loaded) = (state.next_edge.is_some(), state.lines_since_shown == 0);
        state.lasting.event(&layout.lasting, levels, [is_busy, is_loaded, levels.any(self.load)]);
        if is_shown {
            let is_late = chip.load.shows_at_fall && chip.load.copy == CopyTime::Fall;
            let line = if is_late { shown_first } else { state.latched };
            self.sample_outputs(model, known, (lines, line), coverage);
        }
        if self.state.awaits_drive {
            self.sample_drive(model, coverage);
        }
        let was_binary = std::mem::replace(&mut self.state.was_binary, logic.is_output_binary());
        for (feature, output) in (OUTPUTS..).zip(&layout.outputs).filter(|_| known) {
            if coverage.wants(feature)
                && let Some(bin) = output.bin(logic, levels, was_binary)
            {
                coverage.hit(feature, bin);
            }
        }
    }

    /// The outputs have taken `line`, the last of `lines` new ones.
    fn sample_outputs(
        &mut self,
        model: &Model<TokenLogic>,
        known: bool,
        (lines, line): (usize, LineBins),
        coverage: &mut Coverage,
    ) {
        let (layout, state) = (self.layout, &mut self.state);
        let cut_after = state.cut_after.take();
        coverage.hit_bits(BITS_LOW, logic_of(model).dac_code().words());
        state.awaits_drive = known;
        if !known {
            return;
        }
        state.last_pulse.shown(model.spec(), layout.free_at_power_on, POWER_ON, coverage);
        let is_new = lines > 0 && cut_after.is_none();
        state.lasting.loaded(&layout.lasting, &layout.protocol, model, is_new);
        match cut_after {
            Some(_) if !coverage.wants(LOAD_IN_LINE) => {}
            Some(written) => coverage.hit(LOAD_IN_LINE, layout.part_of_line(written)),
            None => {
                layout.loads.bin(lines.min(2)).into_iter().for_each(|bin| coverage.hit(LOAD, bin));
                members(line.inversions).for_each(|kind| coverage.hit(LINES, line.first + kind));
            }
        }
    }

    /// Counts what needs the outputs to be on. The load itself may turn them off for a while.
    fn sample_drive(&mut self, model: &Model<TokenLogic>, coverage: &mut Coverage) {
        if matches!(model.drive(0), Drive::HighZ | Drive::Unknown) {
            return;
        }
        let (layout, chip) = (self.layout, self.layout.protocol.chip);
        self.state.awaits_drive = false;
        if coverage.wants(CODES) {
            for (ladder, code) in (0..chip.channels).filter_map(|it| model.drive(it).ladder_level())
            {
                coverage.hit(CODES, ladder << chip.bits | usize::from(code));
            }
        }
        let way = layout.way(model.levels());
        self.state.lasting.count(&layout.lasting, &layout.protocol, (LASTING, way), coverage);
    }
}
