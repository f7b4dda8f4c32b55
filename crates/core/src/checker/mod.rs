//! The one front end for judging a timing controller, behind `check`, C, DPI, Python and Rust.
//!
//! docs/judging.md says what it does.

mod activity;
mod advice;
mod embedding;
mod extent;
mod glass;
mod judgement;
mod ledger;
mod pins;
mod recording;
mod rules;
mod startup;

use activity::Activity;
pub use embedding::Embedding;
use extent::Extent;
use glass::{FrameBuffer, GlassSetup, PanelView, PassiveGlass, TftGlass};
pub use judgement::Judgement;
use ledger::Ledger;
pub use ledger::{Breach, BrokenRule};
pub use pins::*;
pub use recording::Recording;
pub use rules::NO_LINE_LOADED;
use rules::UNKNOWN_LEVEL;
pub use rules::all_rules;
pub use startup::Resolved;
use startup::Startup;

use crate::chip::{Family, Measure, Placement, Severity, Spec, Time, TimingChecks};
use crate::error::{Error, Result};
use crate::panel::{Cascade, MAX_PICTURE_ROWS, Picture};

#[derive(Debug)]
enum AnyGlass {
    Tft(Box<TftGlass>),
    Passive(Box<PassiveGlass>),
}

/// A panel that judges whoever drives it: four-state pins in, a verdict and a picture out.
///
/// Beside the chip's pins a TFT panel has the optional `stv`, `cpv`, `oe` and `sync`, and `vcom` if
/// the chip has one ladder. Each counts from when it is first set. If the chip has a pin of such a
/// name itself, the panel's is `panel_oe` and so on.
///
/// ```
/// use lcdcosim::{Checker, find_chip};
///
/// let mut checker = Checker::new(find_chip("ks0678")?, 1)?;
/// checker.set_lines(1)?;
/// for clock in 0..2 * 80 {
///     checker.set("dio1", (clock % 80 == 0).into())?;
///     checker.set("clk1", (clock % 80 == 75).into())?;
///     for level in [0, 1] {
///         checker.set("clk2", level)?;
///         assert!(checker.step(None)?.is_empty());
///     }
/// }
/// let judgement = checker.finish();
/// assert!(judgement.passed());
/// assert_eq!(judgement.broken[0].rule().name, "dc-balance"); // pol never moved
/// # Ok::<(), lcdcosim::Error>(())
/// ```
#[derive(Debug)]
pub struct Checker {
    cascade: Cascade,
    /// The place of the leftmost chip in its row.
    placement: Placement,
    roles: Roles,
    extent: Extent,
    setup: GlassSetup,
    /// The pins for the next step.
    next: PinStates,
    startup: Startup,
    activity: Activity,
    glass: AnyGlass,
    frames: FrameBuffer,
    ledger: Ledger,
    last_time: Time,
    sync_was_high: bool,
    loads: u64,
    pauses: u64,
}

impl Checker {
    /// A row of `chips` chips, just powered on.
    pub fn new(spec: &'static Spec, chips: usize) -> Result<Self> {
        let (cascade, roles) = (Cascade::new(spec, chips)?, Roles::of(spec));
        let placement = Placement { chips, ..Placement::default() };
        Ok(Self {
            extent: Extent::of(&cascade, placement),
            cascade,
            placement,
            roles,
            setup: GlassSetup { connected: roles.all, ..GlassSetup::default() },
            next: PinStates::rest(spec),
            startup: Startup::new(spec),
            activity: Activity::default(),
            glass: match spec.family() {
                Family::Token(chip) => AnyGlass::Tft(Box::new(TftGlass::new(spec, chip))),
                Family::Tp6410 => AnyGlass::Passive(Box::default()),
            },
            frames: FrameBuffer::new(spec.code_bits()),
            ledger: Ledger::default(),
            last_time: Time(0),
            sync_was_high: false,
            loads: 0,
            pauses: 0,
        })
    }

    /// The description of the chips.
    pub fn spec(&self) -> &'static Spec {
        self.cascade.spec()
    }

    /// The chips.
    pub fn cascade(&self) -> &Cascade {
        &self.cascade
    }

    /// As [`Cascade::set_timing_checks`]. `widths` covers the settling time too.
    pub fn set_timing_checks(&mut self, checks: TimingChecks) {
        self.setup.checks = checks;
        self.cascade.set_timing_checks(checks);
    }

    /// Says that the panel has only the first `pixels` of each line, and leaves the rest of the
    /// row unused.
    pub fn set_width(&mut self, pixels: usize) -> Result<()> {
        let (spec, chips) = (self.spec(), self.placement.chips);
        let most = (chips * spec.channels).div_ceil(spec.details().panel_side.channels_a_pixel);
        if !(1..=most).contains(&pixels) {
            let name = spec.name;
            let why =
                format!("{chips} x {name} can drive a width of 1 to {most} pixels, not {pixels}");
            return Err(Error::Invalid(why));
        }
        self.set_placement(Placement {
            wired: Some(pixels * spec.details().panel_side.channels_a_pixel),
            ..self.placement
        });
        Ok(())
    }

    /// Says that a frame has this many loads, from the first that has data. With a gate driver it
    /// is the number of rows.
    pub fn set_lines(&mut self, lines: usize) -> Result<()> {
        if self.spec().details().panel_side.is_passive() {
            return Err(Error::Invalid(
                "this chip finds its own frames; give it no lines or sync".into(),
            ));
        }
        if !(1..=MAX_PICTURE_ROWS).contains(&lines) {
            return Err(Error::Invalid(format!("a frame has 1 to {MAX_PICTURE_ROWS} lines")));
        }
        self.setup.lines_a_frame = Some(lines);
        Ok(())
    }

    /// Makes a rule a warning from now on.
    pub fn allow(&mut self, rule: &str) -> Result<()> {
        self.ledger.policy.set(self.cascade.spec(), rule, Severity::Warning)
    }

    /// Makes a rule an error from now on.
    pub fn deny(&mut self, rule: &str) -> Result<()> {
        self.ledger.policy.set(self.cascade.spec(), rule, Severity::Error)
    }

    /// Gives a pin its level for the next step, and for later ones.
    pub fn set(&mut self, pin: &str, value: u64) -> Result<()> {
        self.set_unknown(pin, value, 0)
    }

    /// As [`set`](Self::set), with the bits that are 1 in `unknown` at x or z.
    pub fn set_unknown(&mut self, pin: &str, value: u64, unknown: u64) -> Result<()> {
        let pin = find_pin(self.spec(), pin)?;
        self.next.set(pin, value, unknown)?;
        self.setup.connected |= pin.mask();
        Ok(())
    }

    /// Changes every pin that was set, all at once, and returns the rules that this broke.
    ///
    /// The first step gives the levels at power-on, and has no edges. Time running backwards is an
    /// error, after which nothing has changed.
    pub fn step(&mut self, time: Option<Time>) -> Result<&[Breach]> {
        self.step_to(self.next, time)?;
        Ok(self.breaches())
    }

    /// The rules that the last step broke.
    pub fn breaches(&self) -> &[Breach] {
        &self.ledger.latest
    }

    /// The rules broken so far. [`finish`](Self::finish) adds those that need the whole run.
    pub fn broken(&self) -> &[BrokenRule] {
        &self.ledger.broken
    }

    /// How many times the outputs have been updated.
    pub fn loads(&self) -> u64 {
        self.loads
    }

    /// The frames begun on a TFT panel, or finished on a passive one. It is 0 if nothing marks them.
    pub fn frames(&self) -> u64 {
        let has_frames = self.spec().details().panel_side.is_passive() || self.setup.has_frames();
        if has_frames { self.frames.frame } else { 0 }
    }

    /// What the panel shows: a row for each load, or else the last whole frame.
    pub fn picture(&self) -> &Picture {
        self.frames.shown()
    }

    /// Returns the picture and starts an empty one.
    pub fn take_picture(&mut self) -> Picture {
        self.frames.take()
    }

    /// Takes one step to `pins`, and returns what the models were given.
    #[inline]
    fn step_to(&mut self, pins: PinStates, time: Option<Time>) -> Result<Resolved> {
        if let Some(time) = time {
            check_order(self.last_time, time)?;
            self.last_time = time;
        }
        let (step, ledger) = (self.resolve(pins), &mut self.ledger);
        (ledger.step, ledger.time) = (ledger.step + 1, time);
        ledger.latest.clear();
        let moment = time.map_or(ledger.step, |time| time.0);
        let (transition, floating) = self.startup.record(pins, step, moment);
        self.activity.record(pins, &transition);

        let chip_pins = |levels: crate::signal::Levels| levels.with_all(!self.roles.all, false);
        if let Some(levels) = step.join {
            self.cascade.join(chip_pins(levels));
        }
        self.cascade.apply(chip_pins(step.levels), time);
        if step.unknown_data != self.cascade.unknown_data() {
            self.cascade.set_unknown_data(step.unknown_data);
        }
        if step.join.is_some() || transition.changed(self.roles.straps) {
            self.extent = Extent::of(&self.cascade, self.placement);
        }
        self.loads += u64::from(self.cascade.chips()[0].scan().is_some());

        let Self { cascade, roles, extent, setup, frames, ledger, .. } = self;
        let view = PanelView { cascade, roles, extent, setup };
        let sync_is_high = step.levels.any(SYNC);
        let syncs = !std::mem::replace(&mut self.sync_was_high, sync_is_high) && sync_is_high;
        match &mut self.glass {
            AnyGlass::Tft(glass) => {
                glass.step(view, &transition, frames, ledger);
                if syncs {
                    glass.sync();
                }
            }
            AnyGlass::Passive(glass) => {
                if self.startup.start_is_faulty() {
                    glass.enable_floated();
                }
                glass.step(view, &transition, frames);
            }
        }
        if floating != 0 || !self.cascade.violations().is_empty() {
            self.report(floating);
        }
        Ok(step)
    }

    #[cold]
    fn report(&mut self, floating: u64) {
        for violation in self.cascade.violations() {
            let is_excused = match &mut self.glass {
                AnyGlass::Tft(_) => false,
                AnyGlass::Passive(glass) => glass.excuses(violation.seen),
            };
            if !is_excused {
                self.ledger.report(violation.rule, violation.seen);
            }
        }
        for pin in all_pins(self.spec()).filter(|pin| pin.mask() & floating != 0) {
            self.ledger.report(&UNKNOWN_LEVEL, Measure::Unknown(pin_name(pin)));
        }
    }

    fn view(&self) -> PanelView<'_> {
        PanelView {
            cascade: &self.cascade,
            roles: &self.roles,
            extent: &self.extent,
            setup: &self.setup,
        }
    }
}

/// Refuses a time before the last one.
pub fn check_order(last: Time, next: Time) -> Result<()> {
    if next >= last {
        return Ok(());
    }
    Err(Error::Invalid(format!(
        "time runs backwards, from {last} to {next}; give each step the time since the start"
    )))
}
