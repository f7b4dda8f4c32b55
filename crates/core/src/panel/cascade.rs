//! A row of chips on one bus.

use crate::chip::{
    Chain, Chip, Context, Drive, Measure, Placement, Spec, Time, Timing, TimingChecks, Violation,
};
use crate::description::CopyTime;
use crate::error::{Error, Result};
use crate::signal::{Levels, Role};

/// The most chips in a row.
pub const MAX_CASCADE: usize = 64;

/// Refuses a row that has no chip, or more than the limit.
pub fn check_length(chips: usize) -> Result<()> {
    if (1..=MAX_CASCADE).contains(&chips) {
        return Ok(());
    }
    Err(Error::Invalid(format!("a cascade has 1 to {MAX_CASCADE} chips, not {chips}")))
}

/// Refuses a row that is too long, or whose chips have no carry to join them.
pub fn check_row(spec: &Spec, chips: usize) -> Result<()> {
    check_length(chips)?;
    if chips > 1
        && spec.description().is_some_and(|chip| !chip.carry.has_pin && chip.chain.data == 0)
    {
        return Err(Error::Invalid(format!(
            "{} has no carry, so it cannot stand in a row; give its description a `carry.pin` \
             and a start pin, or use one chip",
            spec.name
        )));
    }
    Ok(())
}

/// Hands one step along a row. Every pin is shared, but each start input is the carry before it,
/// and each shift register's data is the `d_o` before it.
pub struct Relay {
    /// The levels for the next chip.
    pub levels: Levels,
    start: u64,
    data: u64,
    /// The bits of the next chip's data that are unknown.
    unknown_data: u64,
    from_first: bool,
}

impl Relay {
    /// Starts at the first chip of the row, which gets `levels` as they are.
    #[inline(always)]
    pub fn new(chain: &Chain, levels: Levels) -> Self {
        Self {
            levels,
            start: chain.input(levels),
            data: chain.data,
            unknown_data: 0,
            from_first: chain.enters_first(levels),
        }
    }

    /// The position of the chip that takes the step `nth`.
    #[inline(always)]
    pub fn position(&self, nth: usize, chips: usize) -> usize {
        if self.from_first { nth } else { chips - 1 - nth }
    }

    /// Moves on to the next chip, whose start input gets `carry`.
    #[inline(always)]
    pub fn pass(&mut self, carry: bool) {
        self.levels = self.levels.with_all(self.start, carry);
    }

    /// Moves on from `chip`, which has just taken the step, whether it has a carry or a `d_o`.
    #[inline(always)]
    pub fn pass_from(&mut self, chip: &mut (impl Chip + ?Sized)) {
        if self.data == 0 {
            return self.pass(chip.carry());
        }
        chip.set_unknown_data(self.unknown_data);
        let [data, unknown] = chip.data_out();
        (self.levels, self.unknown_data) = (self.levels.with(self.data, data), unknown);
    }
}

/// A row of chips on one bus, each one's carry wired to the next one's start.
///
/// It has the inputs of a single chip. The forward start pin is that of the first chip, and the
/// reverse start pin that of the last.
///
/// ```
/// use lcdcosim::{Cascade, find_chip};
///
/// let mut row = Cascade::new(find_chip("t6l79")?, 8)?;
/// for clock in 0..=64 {
///     row.set(&[("cph", 0), ("dio_i", (clock == 0).into())], None)?;
///     row.set(&[("cph", 1)], None)?;
/// }
/// // The first chip is full, and the second is about to take its first group.
/// assert_eq!(row.chips()[1].output("shift_q")?.bit(0), Some(true));
/// # Ok::<(), lcdcosim::Error>(())
/// ```
#[derive(Debug)]
pub struct Cascade {
    spec: &'static Spec,
    chips: Vec<Box<dyn Chip>>,
    levels: Levels,
    power: u64,
    context: Context,
    timing: Timing,
}

impl Cascade {
    /// `chips` models, just powered on. The limit is [`MAX_CASCADE`].
    pub fn new(spec: &'static Spec, chips: usize) -> Result<Self> {
        check_row(spec, chips)?;
        let chips = (0..chips).map(|_| spec.model()).collect();
        let (levels, power) = (spec.rest(), spec.mask(Role::Power));
        let mut cascade = Self {
            spec,
            chips,
            levels,
            power,
            context: Context::default(),
            timing: Timing::new(spec),
        };
        cascade.set_placements(Placement { chips: cascade.chips.len(), ..Placement::default() });
        cascade.set_timing_checks(TimingChecks::default());
        cascade.join(levels);
        Ok(cascade)
    }

    /// Places the chips from `first` on. They may be only a part of their row.
    pub(crate) fn set_placements(&mut self, first: Placement) {
        for (position, chip) in (first.position..).zip(&mut self.chips) {
            // The bus is timed once, at the row's own pins: a modelled carry has no delay to judge.
            chip.set_placement(Placement { position, timed_by_row: true, ..first });
        }
    }

    /// The description of the chips.
    #[inline]
    pub fn spec(&self) -> &'static Spec {
        self.spec
    }

    /// The chips, from the one that drives the leftmost columns.
    #[inline]
    pub fn chips(&self) -> &[Box<dyn Chip>] {
        &self.chips
    }

    /// The row's inputs as the last step left them.
    #[inline]
    pub fn levels(&self) -> Levels {
        self.levels
    }

    /// As [`Chip::apply`]. A rule that several chips see broken in one step is reported once.
    pub fn apply(&mut self, levels: Levels, time: Option<Time>) -> &[Violation] {
        let before = std::mem::replace(&mut self.levels, levels);
        self.context.begin(time);
        let (mut relay, chips) = (self.relay(), self.chips.len());
        for nth in 0..chips {
            let position = relay.position(nth, chips);
            let chip = &mut self.chips[position];
            for violation in chip.apply(relay.levels, time) {
                if !self.context.violations.iter().any(|known| repeats(known, violation)) {
                    self.context.violations.push(*violation);
                }
            }
            if chips > 1 {
                relay.pass_from(chip.as_mut());
            }
        }
        match time {
            _ if !levels.any(self.power) => self.timing.forget(),
            Some(time) => self.timing.step(before, levels, time, &mut self.context),
            None => {}
        }
        &self.context.violations
    }

    /// As [`Chip::set`].
    pub fn set(&mut self, changes: &[(&str, u64)], time: Option<Time>) -> Result<&[Violation]> {
        let levels = self.spec.change(self.levels, changes)?;
        Ok(self.apply(levels, time))
    }

    /// The rules that the last step broke.
    #[inline]
    pub fn violations(&self) -> &[Violation] {
        &self.context.violations
    }

    /// As [`Chip::join`].
    pub fn join(&mut self, levels: Levels) {
        self.levels = levels;
        self.timing.forget();
        let mut relay = self.relay();
        for nth in 0..self.chips.len() {
            let position = relay.position(nth, self.chips.len());
            self.chips[position].join(relay.levels);
            relay.pass_from(self.chips[position].as_mut());
        }
    }

    fn relay(&self) -> Relay {
        Relay {
            unknown_data: self.context.unknown_data,
            ..Relay::new(&self.spec.chain, self.levels)
        }
    }

    /// The bits of `d` that are neither high nor low.
    #[inline]
    pub(crate) fn unknown_data(&self) -> u64 {
        self.context.unknown_data
    }

    /// As [`Chip::set_unknown_data`].
    pub fn set_unknown_data(&mut self, bits: u64) {
        self.context.unknown_data = bits;
        match self.spec.chain.data {
            0 => self.chips.iter_mut().for_each(|chip| chip.set_unknown_data(bits)),
            _ => {
                let first = self.relay().position(0, self.chips.len());
                self.chips[first].set_unknown_data(bits);
            }
        }
    }

    /// As [`Chip::set_timing_checks`].
    pub fn set_timing_checks(&mut self, checks: TimingChecks) {
        self.timing.checks = checks;
        self.chips.iter_mut().for_each(|chip| chip.set_timing_checks(checks));
    }

    /// The carry out of the end of the row.
    pub fn carry(&self) -> bool {
        let chips = self.chips.len();
        self.chips[Relay::new(&self.spec.chain, self.levels).position(chips - 1, chips)].carry()
    }

    /// The `dac_code` of every channel in use, from the left of the panel.
    ///
    /// Of a code with more than 8 bits this is the top 8. [`wide_codes`](Self::wide_codes) has them all.
    pub fn codes(&self) -> impl Iterator<Item = Option<u8>> + '_ {
        channels_in_use(self).map(|(chip, channel)| chip.code(channel))
    }

    /// The whole `dac_code` of every channel in use, however many bits it has.
    pub fn wide_codes(&self) -> impl Iterator<Item = Option<u16>> + '_ {
        channels_in_use(self).map(|(chip, channel)| chip.wide_code(channel))
    }

    /// Whether the last step began a transfer in the chip that a line reaches first.
    pub(crate) fn starts_line(&self) -> bool {
        let first = Relay::new(&self.spec.chain, self.levels).position(0, self.chips.len());
        self.chips[first].starts_line()
    }

    /// Whether a TFT driver's outputs are on. They go on and off together.
    pub(crate) fn is_driving(&self) -> bool {
        self.chips[0].drive(0) != Drive::HighZ
    }
}

/// Every channel that the straps leave in use, with its chip, from the left of the panel.
pub fn channels_in_use(row: &Cascade) -> impl Iterator<Item = (&dyn Chip, usize)> {
    row.chips.iter().flat_map(|chip| {
        let used = (0..row.spec.channels).filter(|&channel| chip.uses_channel(channel));
        used.map(move |channel| (chip.as_ref(), channel))
    })
}

/// The load pin of a chip whose outputs follow the sampling register while that pin is high, or 0.
///
/// The line that such a chip shows is final only when the load falls.
pub(crate) fn transparent_load(spec: &Spec) -> u64 {
    let load = spec.description().map(|chip| chip.load).filter(|load| {
        matches!(load.copy, CopyTime::High | CopyTime::ClockedHigh) && !load.shows_at_fall
    });
    load.map_or(0, |load| load.pin)
}

/// Whether `new` adds nothing to `known`. The first chip that a load cuts counts for the row.
fn repeats(known: &Violation, new: &Violation) -> bool {
    match (known.seen, new.seen) {
        (Measure::LostPixels(_), Measure::LostPixels(_)) => true,
        _ => known == new,
    }
}
