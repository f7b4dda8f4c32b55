//! The loop over steps. It is compiled once for each chip, so that the port table is constant in it.

use multiversion::multiversion;

use super::compare::Comparison;
use super::coverage::{Coverage, Covered, Probe};
use super::{Fault, Mismatch, Tally};
use crate::chip::{Chip, Model, Rule, Spec, for_each_chip};
use crate::panel::Wiring;
use crate::signal::{Edges, Levels, Role};
use crate::sim::Instance;

/// A row of models, each beside its instance of the RTL.
pub(super) trait Engine {
    fn run(&mut self, steps: &[Levels]) -> Result<(), Fault>;
    fn model(&self, chip: usize) -> Option<&dyn Chip>;
    fn rtl(&self, chip: usize) -> Option<&Instance>;
    fn first_rtl(&mut self) -> &mut Instance;
    fn record(&self) -> &Record;
    fn into_record(self: Box<Self>) -> Record;
}

/// What a run has done so far.
pub(super) struct Record {
    /// The number of steps taken, compared or not.
    pub step: u64,
    pub tally: Tally,
    pub coverage: Coverage,
    pub broken_rules: Vec<&'static Rule>,
}

/// Joins each of `instances` to a new model of `chip`, and gives both their first, resting levels.
pub(super) fn start(
    chip: &Spec,
    instances: Vec<Instance>,
    coverage: Coverage,
) -> Result<Box<dyn Engine>, Fault> {
    type Start = fn(Vec<Instance>, Coverage) -> Result<Box<dyn Engine>, Fault>;
    fn of<B: Covered>() -> Start {
        |instances, coverage| Ok(Box::new(Row::<B>::new(instances, coverage)?))
    }
    for_each_chip!(of)[chip.index()](instances, coverage)
}

struct Pair<B: Covered> {
    model: Model<B>,
    rtl: Instance,
    probe: B::Probe,
}

struct Row<B: Covered> {
    pairs: Vec<Pair<B>>,
    /// Whether the power-on pulse has begun. Nothing is compared before it.
    powered: bool,
    record: Record,
}

impl<B: Covered> Row<B> {
    const POWER: u64 = B::SPEC.mask(Role::Power);
    const EDGES: Edges = B::SPEC.active_edges();
    const CLOCK: u64 = B::SPEC.clock().mask();
    const CHAIN: u64 = B::SPEC.mask(Role::Chain);

    fn new(instances: Vec<Instance>, coverage: Coverage) -> Result<Self, Fault> {
        let pair = |rtl| Pair { model: Model::new(), rtl, probe: B::Probe::default() };
        let mut pairs: Vec<Pair<B>> = instances.into_iter().map(pair).collect();
        for pair in &mut pairs {
            pair.rtl.step(B::SPEC.rest()).map_err(stopped)?;
        }
        let record =
            Record { step: 0, tally: Tally::default(), coverage, broken_rules: Vec::new() };
        Ok(Self { pairs, powered: false, record })
    }

    /// One step of the whole row.
    #[inline(always)]
    fn step<const ALONE: bool, const COMPARED: bool>(
        pairs: &mut [Pair<B>],
        record: &mut Record,
        levels: Levels,
    ) -> Result<(), Fault> {
        let chips = if ALONE { 1 } else { pairs.len() };
        let clocked = Self::EDGES.between(pairs[0].model.levels(), levels) & Self::CLOCK != 0;
        record.step += 1;
        record.tally.steps += u64::from(COMPARED);
        record.tally.cycles += u64::from(COMPARED && clocked);

        // The wires carry the models' carries: a run ends as soon as the RTL's differ from them.
        let mut wiring = Wiring::new(&B::SPEC.chain, levels);
        for nth in 0..chips {
            let position = wiring.position(nth, chips);
            let Pair { model, rtl, probe } = &mut pairs[position];
            let (before, levels) = (model.levels(), wiring.levels);
            let broke_a_rule = !model.apply(levels, None).is_empty();
            if broke_a_rule {
                record.note_rules(model);
            }
            // A carry arrives after the edge that launched it, and must not race it.
            if !ALONE
                && (before.0 ^ levels.0) & Self::CHAIN != 0
                && Self::EDGES.between(before, levels) != 0
            {
                rtl.step(levels.with(Self::CHAIN, before.0)).map_err(stopped)?;
            }
            rtl.step(levels).map_err(stopped)?;
            if COMPARED {
                let mut comparison = Comparison::new(rtl, B::SPEC.outputs);
                model.visit_outputs(&mut comparison);
                if comparison.differs() {
                    locate(position, model, rtl)?;
                }
                probe.sample(model, before, &mut record.coverage);
            }
            wiring.pass(model.carry());
        }
        Ok(())
    }
}

#[multiversion(targets(
    "x86_64+avx512f+avx512vl+avx512bw+bmi1+bmi2+popcnt",
    "x86_64+avx2+bmi1+bmi2+popcnt"
))]
fn run_compared<B: Covered, const ALONE: bool>(
    pairs: &mut [Pair<B>],
    record: &mut Record,
    steps: &[Levels],
) -> Result<(), Fault> {
    for &levels in steps {
        Row::step::<ALONE, true>(pairs, record, levels)?;
    }
    Ok(())
}

impl<B: Covered> Engine for Row<B> {
    fn run(&mut self, mut steps: &[Levels]) -> Result<(), Fault> {
        while let (false, [levels, rest @ ..]) = (self.powered, steps) {
            self.powered = !levels.any(Self::POWER);
            if !self.powered {
                Self::step::<false, false>(&mut self.pairs, &mut self.record, *levels)?;
                steps = rest;
            }
        }
        match self.pairs.len() {
            1 => run_compared::<B, true>(&mut self.pairs, &mut self.record, steps),
            _ => run_compared::<B, false>(&mut self.pairs, &mut self.record, steps),
        }
    }

    fn model(&self, chip: usize) -> Option<&dyn Chip> {
        self.pairs.get(chip).map(|pair| &pair.model as &dyn Chip)
    }

    fn rtl(&self, chip: usize) -> Option<&Instance> {
        self.pairs.get(chip).map(|pair| &pair.rtl)
    }

    fn first_rtl(&mut self) -> &mut Instance {
        &mut self.pairs[0].rtl
    }

    fn record(&self) -> &Record {
        &self.record
    }

    fn into_record(self: Box<Self>) -> Record {
        self.record
    }
}

impl Record {
    #[cold]
    fn note_rules<B: Covered>(&mut self, model: &Model<B>) {
        for violation in model.violations() {
            if !self.broken_rules.contains(&violation.rule) {
                self.broken_rules.push(violation.rule);
            }
        }
    }
}

#[cold]
fn stopped(exception: cxx::Exception) -> Fault {
    Fault::Stopped(exception.what().trim_end().into())
}

/// Finds the lane behind a difference. There is none if only bits past a port's width differ.
#[cold]
#[inline(never)]
fn locate(position: usize, model: &dyn Chip, rtl: &Instance) -> Result<(), Fault> {
    Mismatch::find(position, model, rtl).map_or(Ok(()), |mismatch| Err(Fault::Mismatch(mismatch)))
}
