//! A row of models and instances that any program can step.

use std::ops::{AddAssign, ControlFlow};
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::bench::LiveRow;
use super::engine::{self, Engine};
use super::references::References;
use super::volts::{Voltmeter, volts_in};
use super::{Coverage, Fault};
use lcdcosim_core::chip::{Chip, Rule};
use lcdcosim_core::error::{Error, Result};
use lcdcosim_core::panel::check_row;
use lcdcosim_core::signal::{Levels, Role, VOLATILE, Value};
use lcdcosim_sim::{Design, Loaded};
use lcdcosim_stimulus::Stimulus;

/// How much has been compared.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Tally {
    /// Periods of the shift clock.
    pub cycles: u64,
    /// Steps, after each of which every port was compared.
    pub steps: u64,
}

impl AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        self.cycles += other.cycles;
        self.steps += other.steps;
    }
}

/// A row of golden models and a row of RTL instances, stepped together and compared.
///
/// The RTL runs in this process, so a design that crashes or hangs takes the process with it.
/// `lcdcosim verify` guards against that with worker processes.
///
/// ```
/// use lcdcosim::{Design, Legality, Lockstep, Rtl, Scope, find_chip, strategy};
/// use proptest::prelude::*;
///
/// let chip = find_chip("jbt6l77")?;
/// let design = Design::build(chip, &Rtl::bundled(chip)?)?;
/// let cases = (strategy(chip, Scope::new(Legality::All)), any::<u32>());
/// proptest!(ProptestConfig::with_cases(8), |((stimulus, register_seed) in cases)| {
///     let tally = Lockstep::new(&design, 1)?.run(&stimulus, register_seed)?;
///     prop_assert!(tally.steps > 0);
/// });
/// # Ok::<(), lcdcosim::Error>(())
/// ```
pub struct Lockstep {
    design: Design,
    loaded: Loaded,
    chips: usize,
    engine: Option<Box<dyn Engine>>,
    /// For a design that has `volts`.
    voltmeter: Option<Voltmeter>,
    /// The coverage up to the last restart. The engine adds to a copy.
    coverage: Coverage,
}

impl Lockstep {
    /// Loads `design` for a row of `chips` instances, each one's carry wired to the next one's start.
    pub fn new(design: &Design, chips: usize) -> Result<Self> {
        let chip = design.chip();
        check_row(chip, chips)?;
        if design.hookup().has_volts && chip.details().analog.is_none() {
            return Err(Error::Invalid(format!(
                "the design has voltages, and {} has none to compare them with; give its description \
                 a [ladder] and [references], or do not map `volts`",
                chip.name
            )));
        }
        let coverage = Coverage::new(design.chip());
        let (design, loaded) = (design.clone(), design.load()?);
        Ok(Self { design, loaded, chips, engine: None, voltmeter: None, coverage })
    }

    /// Runs one case from power-on, as far as its first fault.
    ///
    /// `register_seed` decides the random contents that the RTL's registers start with, and the
    /// voltages on any `real` references.
    ///
    /// Legal stimulus may cycle the power. For a design that [cannot](Design::power_tied), the case
    /// ends there.
    pub fn run(&mut self, stimulus: &Stimulus, register_seed: u32) -> Result<Tally, Fault> {
        self.run_watched(stimulus, register_seed, &mut |_| ControlFlow::Continue(()))
    }

    /// As [`run`](Self::run), asking `watch` after each batch of steps whether to go on.
    pub(crate) fn run_watched(
        &mut self,
        stimulus: &Stimulus,
        register_seed: u32,
        watch: &mut dyn FnMut(&Self) -> ControlFlow<()>,
    ) -> Result<Tally, Fault> {
        self.renew(register_seed)?;
        let (is_tied, power) = (self.design.power_tied(), self.design.chip().mask(Role::Power));
        let (mut result, mut was_powered, mut falls) = (Ok(()), true, 0);
        let mut cycles_power = |step: &Levels| {
            falls +=
                u64::from(std::mem::replace(&mut was_powered, step.any(power)) && !was_powered);
            falls > 1 && step.any(VOLATILE.mask())
        };
        stimulus.play(&mut |steps| {
            let end = if is_tied { steps.iter().position(&mut cycles_power) } else { None };
            result = self.steps(&steps[..end.unwrap_or(steps.len())]);
            watch(self)?;
            let goes_on = result.is_ok() && end.is_none();
            if goes_on { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        // A design may stop at time zero, which even a case of no steps must show.
        if result.is_ok() && self.step_count() == 0 {
            result = self.steps(&[]);
        }
        result.map(|()| self.tally())
    }

    /// Replaces every model and instance by a new one, with its pins at rest.
    ///
    /// Nothing is compared until a step takes `por_n` low.
    pub fn restart(&mut self, register_seed: u32) -> Result<(), Fault> {
        self.renew(register_seed)?;
        self.steps(&[])
    }

    /// As [`restart`](Self::restart), but the first step may give the levels of time zero.
    pub(super) fn renew(&mut self, register_seed: u32) -> Result<(), Fault> {
        if let Some(engine) = self.engine.take() {
            self.coverage = engine.into_progress().coverage;
        }
        let (chip, hookup) = (self.design.chip(), self.design.hookup());
        let references = References::if_any(chip, hookup, register_seed);
        let coverage = self.coverage.clone();
        let started = match &self.loaded {
            Loaded::Library(library) => {
                let driven = references.as_ref().map_or(&[][..], |references| &references.driven);
                let instance = |position: u32| {
                    let seed = seed_at(register_seed, position);
                    library.instantiate(seed, self.design.selector, driven).map_err(Fault::Stopped)
                };
                let instances = (0..self.chips as u32).map(instance).collect::<Result<_, _>>();
                instances.map(|instances| engine::start(chip, instances, coverage))
            }
            Loaded::Bench(runner) => {
                LiveRow::start(chip, hookup, runner, self.chips, references.clone(), coverage)
                    .map(|row| Box::new(row) as _)
            }
        };
        self.voltmeter = (references.filter(|_| hookup.has_volts))
            .map(|references| Voltmeter::new(references, hookup, self.chips));
        self.engine = Some(started.map_err(|fault| self.with_own_paths(fault))?);
        Ok(())
    }

    /// Takes one step on both sides, and compares every port.
    ///
    /// An active edge must be the only change of its step, or the RTL's result is a race.
    pub fn step(&mut self, levels: Levels) -> Result<(), Fault> {
        self.steps(&[levels])
    }

    #[doc(hidden)]
    pub fn steps(&mut self, steps: &[Levels]) -> Result<(), Fault> {
        if self.engine.is_none() {
            self.renew(0)?;
        }
        let result = match (&mut self.engine, &mut self.voltmeter) {
            // A bench compares voltages by itself.
            (Some(engine), Some(voltmeter))
                if !steps.is_empty() && matches!(self.loaded, Loaded::Library(_)) =>
            {
                voltmeter.run(engine.as_mut(), steps)
            }
            (Some(engine), _) => engine.run(steps),
            (None, _) => Ok(()),
        };
        result.map_err(|fault| self.with_own_paths(fault))
    }

    fn with_own_paths(&self, fault: Fault) -> Fault {
        match fault {
            Fault::Stopped(message) => Fault::Stopped(self.design.restore_paths(&message)),
            other => other,
        }
    }

    /// The number of steps since the last restart. After a fault, that is the step at fault.
    pub fn step_count(&self) -> u64 {
        self.engine.as_ref().map_or(0, |engine| engine.progress().step)
    }

    /// What has been compared since the last restart.
    pub fn tally(&self) -> Tally {
        self.engine.as_ref().map_or(Tally::default(), |engine| engine.progress().tally)
    }

    /// The rules that the stimulus has broken since the last restart.
    pub fn broken_rules(&self) -> &[&'static Rule] {
        self.engine.as_ref().map_or(&[], |engine| &engine.progress().broken_rules)
    }

    /// The functional coverage of all runs so far.
    pub fn coverage(&self) -> &Coverage {
        self.engine.as_ref().map_or(&self.coverage, |engine| &engine.progress().coverage)
    }

    /// Writes the first instance's code coverage since the last restart.
    #[doc(hidden)]
    pub fn save_code_coverage(&mut self, path: &Path) -> Result<()> {
        self.engine.as_mut().map_or(Ok(()), |engine| engine.first_rtl().save_code_coverage(path))
    }

    /// Adds the first instance's inner signals at `time` to a VCD file, if it is Verilated and traced.
    pub(super) fn dump(&mut self, path: &Path, time: u64) -> Result<()> {
        self.engine.as_mut().map_or(Ok(()), |engine| engine.first_rtl().dump(path, time))
    }

    /// What a step costs, where that of a Verilated design is 1.
    pub(super) fn step_cost(&self) -> u64 {
        // A bench is slower still, but a failure is worth a few seconds.
        if matches!(self.loaded, Loaded::Bench(_)) { 100 } else { 1 }
    }

    /// The voltages of the RTL at a position in the row, and their judge, if it has `volts`.
    pub(super) fn rtl_volts(&self, position: usize) -> Option<(Vec<f64>, &Voltmeter)> {
        let voltmeter = self.voltmeter.as_ref()?;
        Some((volts_in(self.engine.as_ref()?.rtl_volts(position)), voltmeter))
    }

    /// The model at a position in the row, once a step has been taken.
    pub fn model(&self, position: usize) -> Option<&dyn Chip> {
        self.engine.as_ref()?.model(position)
    }

    /// A copy of an output of the RTL instance at a position in the row.
    pub fn rtl_output(&self, position: usize, port: &str) -> Result<Value> {
        let chip = self.design.chip();
        let index = chip.output_index(port)?;
        let engine = (self.engine.as_ref().filter(|_| position < self.chips))
            .ok_or_else(|| Error::Invalid(format!("no chip is running at position {position}")))?;
        (engine.rtl_output(position, index))
            .ok_or_else(|| Error::Invalid(format!("the design has no `{port}`")))
    }
}

/// The register seed of the instance at a position in a row.
pub(super) fn seed_at(register_seed: u32, position: u32) -> u32 {
    register_seed.wrapping_add(position.wrapping_mul(0x9e37_79b9))
}
