//! The loop over steps. It is compiled once for each family of chips.

use std::ffi::CStr;

use multiversion::multiversion;

use super::compare::Comparison;
use super::coverage::{Coverage, FrameProbe, LineProbe, Plan, Probe, ShiftProbe};
use super::snapshot::Snapshot;
use super::{Fault, Mismatch, Tally};
use lcdcosim_core::chip::shift::ShiftLogic;
use lcdcosim_core::chip::token::TokenLogic;
use lcdcosim_core::chip::{Chain, Chip, Family, Model, Placement, Rule, Spec, Violation, model_of};
use lcdcosim_core::panel::Relay;
use lcdcosim_core::signal::{Edges, Levels, Role, Value};
use lcdcosim_sim::Instance;

/// A row of models, each beside its instance of the RTL.
pub(super) trait Engine {
    fn run(&mut self, steps: &[Levels]) -> Result<(), Fault>;
    fn model(&self, chip: usize) -> Option<&dyn Chip>;
    /// Brings `snapshot` up to date with a model's outputs.
    fn snapshot(&self, chip: usize, snapshot: &mut Snapshot);
    fn rtl_output(&self, chip: usize, index: usize) -> Option<Value>;
    /// The doubles on a design's channels, if it has any.
    fn rtl_volts(&self, chip: usize) -> &[u8];
    fn first_rtl(&mut self) -> &mut Instance;
    fn progress(&self) -> &Progress;
    fn into_progress(self: Box<Self>) -> Progress;
}

/// What a run has done so far.
pub(super) struct Progress {
    /// The number of steps taken, compared or not.
    pub step: u64,
    pub tally: Tally,
    pub coverage: Coverage,
    pub broken_rules: Vec<&'static Rule>,
}

/// Joins each of `instances` to a new model of `chip`. Their first levels come with the first run.
pub(super) fn start(chip: &Spec, instances: Vec<Instance>, coverage: Coverage) -> Box<dyn Engine> {
    match (chip.family(), Plan::of(chip).layout) {
        (_, Some(layout)) => {
            let logic = TokenLogic::new(chip.lasting());
            Box::new(Row::new(logic, || LineProbe::new(layout), instances, coverage))
        }
        (Family::Shift(description), None) => {
            let logic = ShiftLogic::new(chip.lasting());
            Box::new(Row::new(logic, || ShiftProbe::new(chip, description), instances, coverage))
        }
        (_, None) => {
            Box::new(Row::new(Default::default(), FrameProbe::default, instances, coverage))
        }
    }
}

/// Whether a design has every pin at rest before the first of `steps`.
pub(super) fn begins_at_rest(chip: &Spec, steps: &[Levels]) -> bool {
    steps.first().is_none_or(|&first| !chip.is_time_zero(first))
}

struct Pair<P: Probe> {
    model: Model<P::Logic>,
    rtl: Instance,
    comparison: P::Comparison,
    probe: P,
}

/// What the loop needs of the port table, worked out once.
#[derive(Clone, Copy)]
struct Pins {
    edges: Edges,
    clock: u64,
    power: u64,
    chain: Chain,
}

struct Row<P: Probe> {
    chip: &'static Spec,
    pins: Pins,
    pairs: Vec<Pair<P>>,
    /// True until the instances have been given their first levels.
    is_new: bool,
    /// Whether the power-on pulse has begun. Nothing is compared before it.
    powered: bool,
    progress: Progress,
}

impl<P: Probe> Row<P> {
    fn new(
        logic: P::Logic,
        probe: impl Fn() -> P,
        instances: Vec<Instance>,
        coverage: Coverage,
    ) -> Self {
        let (model, chips) = (model_of(logic), instances.len());
        let chip = model.spec();
        let pair = |(position, (mut model, mut rtl)): (usize, (Model<_>, _))| {
            model.set_placement(Placement::in_row(position, chips));
            let comparison = Comparison::new(&model, &mut rtl);
            Pair { model, rtl, comparison, probe: probe() }
        };
        let pairs =
            std::iter::repeat_n(model, chips).zip(instances).enumerate().map(pair).collect();
        let (edges, clock) = (chip.active_edges(), chip.clock().mask());
        let pins = Pins { edges, clock, power: chip.mask(Role::Power), chain: chip.chain };
        let progress =
            Progress { step: 0, tally: Tally::default(), coverage, broken_rules: Vec::new() };
        Self { chip, pins, pairs, is_new: true, powered: false, progress }
    }
}

/// Some steps for a row. `ALONE` is a row of one, which needs no relay.
struct Batch<'a, P: Probe, const ALONE: bool> {
    pins: Pins,
    pairs: &'a mut [Pair<P>],
    progress: &'a mut Progress,
    steps: &'a [Levels],
    /// False for the steps before the power-on pulse, which are not compared.
    is_compared: bool,
}

/// Picks the vector instructions of the machine that it runs on.
///
/// VBMI2 is asked for only to leave out the first processors with AVX-512, which slow their clock for it.
#[multiversion(targets(
    "x86_64+avx512f+avx512vl+avx512bw+avx512dq+avx512vbmi2+bmi1+bmi2+lzcnt+popcnt",
    "x86_64+avx2+bmi1+bmi2+lzcnt+popcnt"
))]
fn run_batch<P: Probe, const ALONE: bool>(batch: Batch<P, ALONE>) -> Result<(), Fault> {
    batch.run()
}

impl<P: Probe, const ALONE: bool> Batch<'_, P, ALONE> {
    /// One step of the whole row.
    #[inline(always)]
    fn step(&mut self, levels: Levels) -> Result<(), Fault> {
        let chips = if ALONE { 1 } else { self.pairs.len() };
        // The wires carry the models' carries: a run ends as soon as the RTL's differ from them.
        let mut relay = Relay::new(&self.pins.chain, levels);
        let chain =
            self.pins.chain.forward_input | self.pins.chain.reverse_input | self.pins.chain.data;
        for nth in 0..chips {
            let position = if ALONE { 0 } else { relay.position(nth, chips) };
            let Pair { model, rtl, comparison, probe } = &mut self.pairs[position];
            let (before, levels) = (model.levels(), relay.levels);
            if !model.apply(levels, None).is_empty() {
                self.progress.note_rules(model.violations());
            }
            // A carry arrives after the edge that launched it, and must not race it.
            if !ALONE
                && (before.0 ^ levels.0) & chain != 0
                && self.pins.edges.between(before, levels) != 0
            {
                rtl.step(levels.with(chain, before.0)).map_err(stopped)?;
            }
            rtl.step(levels).map_err(stopped)?;
            if ALONE || self.is_compared {
                if comparison.differs(model, rtl) {
                    locate(position, model, rtl)?;
                }
                probe.sample(model, before, &mut self.progress.coverage);
            }
            if !ALONE {
                relay.pass_from(model);
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn run(mut self) -> Result<(), Fault> {
        if ALONE {
            // The compiler then knows the length, and checks no bound at each step.
            self.pairs = &mut self.pairs[..1];
        }
        let first = self.pairs[0].model.levels();
        let (mut taken, mut result) = (self.steps, Ok(()));
        for (index, &levels) in self.steps.iter().enumerate() {
            if let Err(fault) = self.step(levels) {
                (taken, result) = (&taken[..=index], Err(fault));
                break;
            }
        }
        self.progress.step += taken.len() as u64;
        if self.is_compared
            && let [next, later @ ..] = taken
        {
            let clocks = |before: Levels, after: Levels| {
                u64::from(self.pins.edges.between(before, after) & self.pins.clock != 0)
            };
            let later: u64 =
                taken.iter().zip(later).map(|(&before, &after)| clocks(before, after)).sum();
            self.progress.tally +=
                Tally { cycles: clocks(first, *next) + later, steps: taken.len() as u64 };
        }
        result
    }
}

impl<P: Probe> Engine for Row<P> {
    fn run(&mut self, mut steps: &[Levels]) -> Result<(), Fault> {
        let &mut Self {
            chip,
            pins,
            ref mut pairs,
            ref mut progress,
            ref mut is_new,
            ref mut powered,
        } = self;
        if std::mem::take(is_new) && begins_at_rest(chip, steps) {
            pairs.iter_mut().try_for_each(|pair| pair.rtl.step(chip.rest()).map_err(stopped))?;
        }
        if !*powered {
            let (before_pulse, rest) =
                steps.split_at(steps.iter().take_while(|step| step.any(pins.power)).count());
            run_batch::<P, false>(Batch {
                pins,
                pairs,
                progress,
                steps: before_pulse,
                is_compared: false,
            })?;
            (steps, *powered) = (rest, !rest.is_empty());
        }
        match pairs.len() {
            1 => run_batch::<P, true>(Batch { pins, pairs, progress, steps, is_compared: true }),
            _ => run_batch::<P, false>(Batch { pins, pairs, progress, steps, is_compared: true }),
        }
    }

    fn model(&self, chip: usize) -> Option<&dyn Chip> {
        self.pairs.get(chip).map(|pair| &pair.model as &dyn Chip)
    }

    fn snapshot(&self, chip: usize, snapshot: &mut Snapshot) {
        self.pairs[chip].model.visit_outputs(snapshot);
    }

    fn rtl_output(&self, chip: usize, index: usize) -> Option<Value> {
        self.pairs.get(chip)?.rtl.value(index, &self.chip.outputs[index])
    }

    fn rtl_volts(&self, chip: usize) -> &[u8] {
        self.pairs[chip].rtl.volts()
    }

    fn first_rtl(&mut self) -> &mut Instance {
        &mut self.pairs[0].rtl
    }

    fn progress(&self) -> &Progress {
        &self.progress
    }

    fn into_progress(self: Box<Self>) -> Progress {
        self.progress
    }
}

impl Progress {
    #[cold]
    fn note_rules(&mut self, violations: &[Violation]) {
        for violation in violations {
            if !self.broken_rules.contains(&violation.rule) {
                self.broken_rules.push(violation.rule);
            }
        }
    }
}

#[cold]
fn stopped(reason: &CStr) -> Fault {
    Fault::Stopped(reason.to_string_lossy().trim_end().into())
}

/// Finds the lane behind a difference. There is none if only bits past a port's width differ.
#[cold]
#[inline(never)]
fn locate(position: usize, model: &dyn Chip, rtl: &Instance) -> Result<(), Fault> {
    let output = |index| rtl.value(index, &model.spec().outputs[index]);
    Mismatch::find(position, model, &output)
        .map_or(Ok(()), |mismatch| Err(Fault::Mismatch(mismatch)))
}
