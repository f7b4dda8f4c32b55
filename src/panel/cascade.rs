use crate::chip::{Chain, Chip, Context, Spec, Time, Timing, TimingChecks, Violation};
use crate::error::{Error, Result};
use crate::signal::{Levels, Role};

/// The most chips in a row.
pub const MAX_CASCADE: usize = 64;

pub(crate) fn check_length(chips: usize) -> Result<()> {
    if (1..=MAX_CASCADE).contains(&chips) {
        return Ok(());
    }
    Err(Error::Invalid(format!("a cascade has 1 to {MAX_CASCADE} chips, not {chips}")))
}

/// Hands one step along a row: every pin is shared, but each start input is the carry before it.
pub(crate) struct Wiring {
    /// The levels for the next chip.
    pub levels: Levels,
    start: u64,
    from_first: bool,
}

impl Wiring {
    #[inline(always)]
    pub fn new(chain: &Chain, levels: Levels) -> Self {
        Self { levels, start: chain.input(levels), from_first: levels.any(chain.direction) }
    }

    /// The position of the chip that takes the step `nth`.
    #[inline(always)]
    pub fn position(&self, nth: usize, chips: usize) -> usize {
        if self.from_first { nth } else { chips - 1 - nth }
    }

    #[inline(always)]
    pub fn pass(&mut self, carry: bool) {
        self.levels = self.levels.with_all(self.start, carry);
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
        check_length(chips)?;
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
        cascade.set_timing_checks(TimingChecks::default());
        cascade.join(levels);
        Ok(cascade)
    }

    /// The description of the chips.
    pub fn spec(&self) -> &'static Spec {
        self.spec
    }

    /// The chips, from the one that drives the leftmost columns.
    pub fn chips(&self) -> &[Box<dyn Chip>] {
        &self.chips
    }

    /// The row's inputs as the last step left them.
    pub fn levels(&self) -> Levels {
        self.levels
    }

    /// As [`Chip::apply`]. A rule that several chips see broken in one step is reported once.
    pub fn apply(&mut self, levels: Levels, time: Option<Time>) -> &[Violation] {
        let before = std::mem::replace(&mut self.levels, levels);
        self.context.begin(time);
        let mut wiring = Wiring::new(&self.spec.chain, levels);
        for nth in 0..self.chips.len() {
            let position = wiring.position(nth, self.chips.len());
            let chip = &mut self.chips[position];
            for violation in chip.apply(wiring.levels, time) {
                if !self.context.violations.contains(violation) {
                    self.context.violations.push(*violation);
                }
            }
            wiring.pass(chip.carry());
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
    pub fn violations(&self) -> &[Violation] {
        &self.context.violations
    }

    /// As [`Chip::join`].
    pub fn join(&mut self, levels: Levels) {
        self.levels = levels;
        self.timing.forget();
        let mut wiring = Wiring::new(&self.spec.chain, levels);
        for nth in 0..self.chips.len() {
            let position = wiring.position(nth, self.chips.len());
            self.chips[position].join(wiring.levels);
            wiring.pass(self.chips[position].carry());
        }
    }

    /// As [`Chip::set_unknown_data`].
    pub fn set_unknown_data(&mut self, bits: u64) {
        self.chips.iter_mut().for_each(|chip| chip.set_unknown_data(bits));
    }

    /// As [`Chip::set_timing_checks`].
    pub fn set_timing_checks(&mut self, checks: TimingChecks) {
        self.timing.checks = checks;
        // The bus is timed once, at the row's own pins: a modelled carry has no delay to judge.
        for chip in &mut self.chips {
            chip.set_timing_checks(TimingChecks { widths: false, setup_hold: false, ..checks });
        }
    }

    /// The carry out of the end of the row.
    pub fn carry(&self) -> bool {
        let chips = self.chips.len();
        self.chips[Wiring::new(&self.spec.chain, self.levels).position(chips - 1, chips)].carry()
    }

    /// The `dac_code` of every channel in use, from the left of the panel.
    pub fn codes(&self) -> impl Iterator<Item = Option<u8>> + '_ {
        self.chips.iter().flat_map(|chip| {
            let used = (0..self.spec.channels).filter(|&channel| chip.uses_channel(channel));
            used.map(|channel| chip.code(channel))
        })
    }
}
