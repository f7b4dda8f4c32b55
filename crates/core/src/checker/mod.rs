//! The one front end for judging a timing controller, behind `check`, C, DPI, Python and Rust.
//!
//! docs/judging.md says what it does.

mod activity;
mod advice;
mod any_glass;
mod data_pins;
mod embedding;
mod extent;
mod glass;
mod judgement;
mod ledger;
mod lines;
mod pictures;
mod pins;
mod recording;
mod rules;
mod size;
mod startup;
mod untaken;

use std::sync::OnceLock;

use activity::Activity;
use any_glass::AnyGlass;
use data_pins::DataEdges;
pub use embedding::Embedding;
use extent::Extent;
use glass::{FrameBuffer, GlassSetup, PanelView};
pub use judgement::Judgement;
use ledger::Ledger;
pub use ledger::{Breach, BrokenRule};
use lines::LineWatch;
pub use pins::*;
pub use recording::Recording;
pub use rules::NO_LINE_LOADED;
pub use rules::all_rules;
use rules::{UNKNOWN_DATA, UNKNOWN_LEVEL};
pub use startup::Resolved;
use startup::Startup;

use crate::chip::{Measure, Placement, Severity, Spec, Time, TimingChecks};
use crate::error::{Error, Result};
use crate::panel::{Cascade, Picture};
use crate::signal::Levels;

/// A panel that judges whoever drives it: four-state pins in, a verdict and a picture out.
///
/// Beside the chip's pins a TFT panel has the optional `stv`, `cpv`, `oe` and `sync`, and `vcom` if
/// the chip has one ladder. Each counts from when it is first set. If the chip has a pin of such a
/// name itself, the panel's is `panel_oe` and so on. A description's `rows` keys name other pins,
/// such as `flm` on `stn`.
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
    /// The chip as the caller gave it, before any change of its size.
    given: &'static Spec,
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
    /// The picture, if it is not `frames` as they are, once it has been asked for.
    arranged: OnceLock<Picture>,
    /// `None` on the TP6410.
    lines: Option<LineWatch>,
    data_edges: DataEdges,
    /// One bit for each chip that has had known data on its outputs. A TP6410 has known outputs with none.
    fed_chips: u64,
    /// The last step's time in picoseconds, or its number where there is no time.
    moment: u64,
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
        let panel = spec.description().map(|chip| &chip.panel);
        Ok(Self {
            given: spec,
            arranged: OnceLock::new(),
            lines: spec.description().map(LineWatch::new),
            data_edges: DataEdges::default(),
            fed_chips: 0,
            moment: 0,
            extent: Extent::of(&cascade, placement),
            cascade,
            placement,
            roles,
            setup: GlassSetup {
                connected: roles.all,
                lines_a_frame: panel.and_then(|panel| Some(panel.height? / panel.layout.banks)),
                average: panel.map_or(1, |panel| panel.average),
                gate_pins: roles.row_shift[0] | roles.row_shift[1],
                ..GlassSetup::default()
            },
            next: PinStates::rest(spec),
            startup: Startup::new(spec),
            activity: Activity::default(),
            glass: AnyGlass::new(spec, &roles),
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
    #[inline]
    pub fn cascade(&self) -> &Cascade {
        &self.cascade
    }

    /// As [`Cascade::set_timing_checks`]. `widths` covers the settling time too.
    pub fn set_timing_checks(&mut self, checks: TimingChecks) {
        self.setup.checks = checks;
        self.cascade.set_timing_checks(checks);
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
    #[inline]
    pub fn breaches(&self) -> &[Breach] {
        &self.ledger.latest
    }

    /// The rules broken so far. [`finish`](Self::finish) adds those that need the whole run.
    #[inline]
    pub fn broken(&self) -> &[BrokenRule] {
        &self.ledger.broken
    }

    /// How many times the outputs have been updated.
    pub fn loads(&self) -> u64 {
        self.loads
    }

    /// The frames begun, or on the TP6410 finished. It is 0 if nothing marks them.
    pub fn frames(&self) -> u64 {
        let has_frames = self.spec().details().panel_side.finds_frames
            || self.setup.has_frames()
            || self.roles.address != 0;
        if has_frames { self.frames.frame } else { 0 }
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
        self.moment = moment;
        self.arranged.take();
        let unknown = pins.unknown & !self.idle_address(pins.unknown, step.levels);
        let (transition, floating) =
            self.startup.record(PinStates { unknown, ..pins }, step, moment);
        self.activity.record(pins, &transition);

        let chip_pins = |levels: Levels| levels.with_all(!self.roles.all, false);
        if let Some(levels) = step.join {
            self.cascade.join(chip_pins(levels));
        }
        self.cascade.apply(chip_pins(step.levels), time);
        let unknown_before = self.cascade.unknown_data();
        if step.unknown_data != unknown_before {
            self.cascade.set_unknown_data(step.unknown_data);
        }
        if step.join.is_some() || transition.changed(self.roles.straps) {
            self.extent = Extent::of(&self.cascade, self.placement);
        }
        let updated = self.cascade.chips()[0].scan().is_some();
        self.loads += u64::from(updated);

        let Self { cascade, roles, extent, setup, frames, ledger, .. } = self;
        let view = PanelView { cascade, roles, extent, setup };
        let sync_is_high = step.levels.any(SYNC);
        let syncs = !std::mem::replace(&mut self.sync_was_high, sync_is_high) && sync_is_high;
        self.data_edges.step(view, &transition);
        let loaded = self.lines.as_mut().map(|lines| {
            lines.step(view, &transition, unknown_before, ledger);
            lines.loaded
        });
        match &mut self.glass {
            AnyGlass::Tft(glass) => glass.step(view, &transition, frames, ledger),
            AnyGlass::Matrix(glass) => {
                glass.step(view, (&transition, loaded.unwrap_or_default()), updated, frames, ledger)
            }
            AnyGlass::Passive(glass) => {
                if self.startup.start_is_faulty() {
                    glass.enable_floated();
                }
                glass.step(view, &transition, frames);
            }
        }
        if syncs {
            self.glass.sync();
        }
        if updated || transition.changed(!(self.roles.data | self.roles.clock | self.roles.chain)) {
            self.look_at_outputs(step.levels, updated);
        }
        if floating != 0 || !self.cascade.violations().is_empty() {
            self.report(floating);
        }
        Ok(step)
    }

    /// Of the address pins in `unknown`, those that do no harm: the outputs are off, or no row needs them.
    #[inline]
    fn idle_address(&self, unknown: u64, levels: Levels) -> u64 {
        let address = self.roles.address;
        if unknown & address == 0 {
            return 0;
        }
        let off = self.spec().description().map_or(&[][..], |chip| &chip.off);
        let is_dark =
            self.glass.lines() == 0 || off.iter().any(|off| levels.any(off.pin) == off.level);
        if is_dark { address } else { address & !self.setup.address_in_use(address) }
    }

    /// Notes the chips that have data, and reports a line that is shown short, or with x or z in it.
    fn look_at_outputs(&mut self, levels: Levels, updated: bool) {
        for (index, chip) in
            self.cascade.chips().iter().enumerate().filter(|_| updated && self.lines.is_some())
        {
            if self.fed_chips >> index & 1 == 0
                && (0..chip.spec().channels).any(|it| chip.wide_code(it).is_some())
            {
                self.fed_chips |= 1 << index;
            }
        }
        let is_suspect = |lines: &&LineWatch| lines.unknown != 0 || lines.short.is_some();
        let Some(bits) = self.lines.as_ref().filter(is_suspect).map(|lines| lines.unknown) else {
            return;
        };
        let is_showing = match &self.glass {
            AnyGlass::Tft(glass) => glass.is_showing(self.view(), levels),
            AnyGlass::Matrix(glass) => glass.is_showing(),
            AnyGlass::Passive(_) => false,
        };
        if !is_showing {
            return;
        }
        if let Some(breach) = self.lines.as_mut().and_then(|lines| lines.short.take()) {
            self.ledger.file(&breach, true);
        }
        if bits != 0 && self.extent.codes(&self.cascade).any(|code| code.is_none()) {
            let in_use = bits & self.roles.data_in_use(&self.cascade);
            let names = data_pins::bit_names(self.spec(), if in_use == 0 { bits } else { in_use });
            self.ledger.defer(&UNKNOWN_DATA, format!("a line was shown with x or z from {names}"));
            self.lines.iter_mut().for_each(|lines| lines.unknown = 0);
        }
    }

    #[cold]
    fn report(&mut self, floating: u64) {
        for violation in self.cascade.violations() {
            let is_excused = match &mut self.glass {
                AnyGlass::Tft(_) | AnyGlass::Matrix(_) => false,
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
#[inline]
pub fn check_order(last: Time, next: Time) -> Result<()> {
    if next >= last {
        return Ok(());
    }
    Err(backwards(last, next))
}

#[cold]
fn backwards(last: Time, next: Time) -> Error {
    Error::Invalid(format!(
        "time runs backwards, from {last} to {next}; give each step the time since the start"
    ))
}
