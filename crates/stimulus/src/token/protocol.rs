//! What a controller must know of a described chip: what its pins are for, and how long to wait.

use super::effort::Effort;
use crate::bus::pins_of;
use lcdcosim_core::chip::{Rule, Severity, Spec};
use lcdcosim_core::description::{Bound, Clears, CopyTime, Description};
use lcdcosim_core::signal::{Levels, Role};

/// A line of fewer groups has too few edges for the rule monitor to learn the clock's period from.
const FEW_GROUPS: usize = 8;

/// How a start may follow a load without the clocks of [`Protocol::load_to_start`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PromptStart {
    Never,
    /// After their time, with the clock stopped.
    AfterPause,
    /// At once, since that is no error.
    AtOnce,
}

/// How to drive one described chip, and so what its coverage may ask for.
///
/// Pins are bits of [`Levels`], and lengths are clock edges.
#[derive(Debug)]
pub struct Protocol {
    /// The chip's port table.
    pub spec: &'static Spec,
    /// What the chip does.
    pub chip: &'static Description,
    /// How much of the chip a default run can afford.
    pub effort: Effort,

    /// The pins that are sampled with the data.
    pub data_controls: u64,
    /// The pins that are sampled with the start pulse.
    pub(crate) line_controls: u64,
    /// The pins that are sampled round the load.
    pub load_controls: u64,
    /// The pins that may change at any time.
    pub(crate) free_controls: u64,
    /// The pins that break a rule by leaving rest, unless a mode makes that harmless.
    pub(crate) forbidden_controls: u64,
    /// The forbidden controls that no mode makes harmless.
    pub tied_controls: u64,
    /// The forbidden controls that must be at rest as `por_n` rises.
    pub fixed_at_power_on: u64,
    /// The sets of control pins that a controller holds away from rest for many frames.
    pub(crate) modes: Vec<u64>,
    /// The pins of those modes that change what the outputs do by themselves.
    pub mode_pins: u64,
    /// The loads from the return of a mode's forbidden control to the end of that mode.
    pub(crate) warm_up_lines: u32,

    pub(crate) longest_start: u32,
    pub(crate) start_low: u32,
    /// From the last data to the load. Their time will do, with the clock stopped.
    pub(crate) data_to_load: u32,
    /// From the edge that raises the carry to the load.
    pub(crate) carry_to_load: u32,
    pub(crate) load_high: u32,
    pub(crate) load_low: u32,
    /// Whether the chip or a rule needs to see those edges with the load low.
    pub(crate) samples_load_low: bool,
    /// From the load to the edge before the start.
    pub(crate) load_to_start: u32,
    pub(crate) prompt_start: PromptStart,
    /// Whether an edge may see the start active and the load high.
    pub(crate) start_meets_load: bool,
    /// Whether the load may stay high while the next line comes.
    pub(crate) load_overlaps_data: bool,
    /// Whether a load may come during a transfer.
    pub(crate) load_may_cut: bool,
    /// Whether a new start pulse may.
    pub(crate) start_may_cut: bool,
}

fn is_error(rule: &Rule) -> bool {
    rule.severity == Severity::Error
}

/// The clocks that the strictest of `bounds` asks for.
fn clocks<'a>(bounds: impl IntoIterator<Item = &'a Bound>) -> u32 {
    bounds.into_iter().map(|bound| bound.count).max().unwrap_or(0)
}

/// `bound`, if it is an error to break it.
fn binding(bound: Option<Bound>) -> Option<Bound> {
    bound.filter(|bound| is_error(bound.rule))
}

impl Protocol {
    /// The protocol of `spec`, whose description is `chip`.
    pub fn new(spec: &'static Spec, chip: &'static Description) -> Self {
        let (limits, load) = (&chip.limits, chip.load);
        let steady = limits.steady_pins.iter().filter(|steady| is_error(steady.rule));
        let steady = steady.fold(0, |pins, steady| pins | steady.pin);
        let controls = spec.mask(Role::Control) & !steady;
        let off = chip.off.iter().fold(0, |pins, off| pins | off.pin) & controls;
        let binary = chip.binary.map_or(0, |binary| binary.pin) & controls;
        let gamma = chip.gamma.map_or(0, |gamma| gamma.pin) & controls;
        let warm_up = binding(limits.warm_up);
        let cold = if warm_up.is_some() { gamma } else { 0 };
        let [off, binary, controls] = [off, binary, controls].map(|pins| pins & !cold);
        let data_controls = chip.inverts.iter().fold(0, |pins, (pin, _)| pins | pin) & controls;
        let load_controls = chip.polarity.map_or(0, |polarity| polarity.pin) & controls;

        // A ladder that must warm up may be off only during binary output or with the outputs off.
        let mut modes: Vec<_> = pins_of(binary).chain(pins_of(off & !binary)).collect();
        let with_gamma = match cold {
            0 => vec![gamma],
            _ => modes.iter().map(|cover| cover | cold).collect(),
        };
        modes.extend(with_gamma);
        if let Some(switch) = chip.gamma {
            let when = switch.saving_when;
            modes.push((switch.saving_pin | (when.high ^ spec.rest().0) & when.pins) & controls);
            modes.extend(pins_of(when.pins & !(when.high ^ spec.rest().0) & controls));
        }
        modes.push(chip.spare & controls);
        let mut seen = vec![0];
        modes.retain(|&pins| {
            !seen.contains(&pins) && {
                seen.push(pins);
                true
            }
        });
        let tied_controls = steady | if off | binary == 0 { cold } else { 0 };

        let is_seen_by_clock = load.copy.is_clocked()
            || chip.off.iter().any(|off| off.pin == load.pin && off.is_clocked);
        let load_high = clocks(&limits.load_high).max(is_seen_by_clock.into());
        let (load_to_start, prompt_start) = match limits.load_to_start.filter(|it| it.count > 0) {
            None => (0, PromptStart::AtOnce),
            // A datasheet that only warns may mean the load's own clocks to come before the start.
            Some(bound) if !is_error(bound.rule) => {
                (bound.count.max(load_high), PromptStart::AtOnce)
            }
            Some(bound) if load.copy.is_clocked() => (bound.count, PromptStart::Never),
            Some(bound) => (bound.count, PromptStart::AfterPause),
        };
        let forbids_cuts = limits.load_while_busy.is_some_and(is_error);
        let start_meets_load = !limits.start_during_load.is_some_and(is_error);
        Self {
            spec,
            chip,
            effort: Effort::new(chip),
            data_controls,
            line_controls: binary,
            load_controls,
            free_controls: controls & !(data_controls | binary | load_controls),
            forbidden_controls: steady | cold,
            tied_controls,
            fixed_at_power_on: steady | if off == 0 { cold } else { 0 },
            modes,
            mode_pins: (off | binary | gamma) & !tied_controls,
            // Whole lines lie between loads, so it takes one load more.
            warm_up_lines: warm_up.map_or(0, |bound| bound.count + 1),
            longest_start: binding(limits.start_width).map_or(2, |bound| bound.count),
            start_low: clocks(&limits.start_low).max(1),
            data_to_load: clocks(&limits.last_data_to_load),
            carry_to_load: clocks(&binding(limits.carry_to_load)),
            load_high,
            load_low: clocks(&limits.load_low).max(1),
            samples_load_low: is_seen_by_clock || !limits.load_low.is_empty(),
            load_to_start,
            prompt_start,
            start_meets_load,
            load_overlaps_data: start_meets_load && !(forbids_cuts && limits.load_may_not_be_held),
            // There the load's rise has ended the transfer before its fall copies the line.
            load_may_cut: !forbids_cuts
                || load.clears == Clears::Level && load.copy == CopyTime::Fall,
            start_may_cut: chip.start.pins > 0 && !limits.start_while_busy.is_some_and(is_error),
        }
    }

    /// The data edges of one chip's line, under the straps in `levels`.
    #[inline]
    pub(crate) fn groups(&self, levels: Levels) -> u32 {
        self.chip.groups_in_use(levels) as u32
    }

    /// The fewest groups that any setting of the straps leaves in use.
    pub fn fewest_groups(&self) -> usize {
        self.chip.groups - self.chip.modes.iter().map(|mode| mode.skip).max().unwrap_or(0)
    }

    /// One setting of the straps for each number of outputs that they can select, the fewest first.
    pub fn output_counts(&self) -> Vec<Levels> {
        let straps = self.chip.modes.iter().fold(0, |pins, mode| pins | mode.when.pins);
        let settings = (0..1_u64 << straps.count_ones())
            .map(|choice| Levels(self.spec.rest().0 ^ crate::deposit(straps, choice)));
        let mut settings: Vec<_> = settings.collect();
        settings.sort_by_key(|&levels| self.groups(levels));
        settings.dedup_by_key(|levels| self.groups(*levels));
        settings
    }

    pub(crate) fn has_few_groups(&self) -> bool {
        self.fewest_groups() < FEW_GROUPS
    }

    /// Whether a pin starts each line. If not, any clock edge in standby may.
    #[inline]
    pub fn has_start(&self) -> bool {
        self.chip.start.pins > 0
    }

    #[inline]
    pub(crate) fn copies_at_fall(&self) -> bool {
        self.chip.load.copy == CopyTime::Fall
    }

    /// Whether the chip may let a start pulse pass unheard in standby.
    pub(crate) fn may_miss_a_start(&self) -> bool {
        let Description { start, load, .. } = self.chip;
        start.rearms_at_load || start.waits_for_first_load || load.clears == Clears::Level
    }

    /// Whether legal stimulus can start a transfer while the load is high.
    pub fn can_start_during_load(&self) -> bool {
        let is_over_before_data = self.chip.start.delay > 0 && !self.copies_at_fall();
        self.start_meets_load
            && self.chip.load.clears != Clears::Level
            && (self.load_overlaps_data || is_over_before_data)
    }

    /// Whether a line that comes while the load is high is heard, and stays out of the latch.
    pub(crate) fn load_outlasts_line(&self) -> bool {
        self.load_overlaps_data
            && !self.copies_at_fall()
            && !self.chip.limits.load_may_not_be_held
            && self.chip.load.clears != Clears::Level
    }

    /// Whether legal stimulus can load after any number of a line's groups.
    pub fn can_cut_anywhere(&self) -> bool {
        let is_late = self.copies_at_fall() && self.load_high > 0;
        self.load_may_cut && self.carry_to_load == 0 && !is_late
    }

    /// The edges that must follow the last data before a load, for the sake of the carry.
    pub(crate) fn carry_wait(&self) -> u32 {
        self.carry_to_load.saturating_sub(self.chip.start.delay)
    }

    /// At least the clock periods that the rules add to the data edges of a line.
    pub(crate) fn overhead(&self) -> u32 {
        let waits = self.data_to_load.max(self.carry_wait()) + self.load_to_start + self.start_low;
        self.chip.start.delay + waits + self.load_high + self.load_low + 2
    }

    /// The spare clock periods in a short line whose clock stops.
    pub(crate) fn slack(&self) -> u32 {
        (self.overhead() + 2).max(24)
    }

    /// The least period of a line that counts as one of a wide panel.
    pub fn wide_period(&self) -> u32 {
        let groups = self.chip.groups as u32;
        groups + groups.max(self.slack() + 1)
    }

    /// Whether each chip of a row takes its turn once, straight after the chip before it.
    pub(crate) fn cascades_cleanly(&self) -> bool {
        let Description { start, carry, load, .. } = self.chip;
        let outlasts_its_load = carry.is_retimed && load.clears == Clears::No;
        carry.has_pin
            && match carry.clocks {
                Some(clocks) => clocks == 1 || !start.restarts,
                None => start.rearms_at_load && !start.restarts && !outlasts_its_load,
            }
    }

    /// Whether waiting is sure to keep the rules in a row of `cascade` chips.
    ///
    /// The rules of other chips may contradict each other, or depend on more than the driver follows.
    pub(crate) fn is_predictable(&self, cascade: usize) -> bool {
        let needs_edges_in_load = self.load_high > 0 && self.chip.load.clears != Clears::Level;
        !self.has_few_groups()
            && (cascade == 1 || self.cascades_cleanly())
            && (self.has_start() || !needs_edges_in_load)
    }
}
