//! A row of models, each beside a bench that runs under Icarus or GHDL.
//!
//! A round trip for every step would be slow, so the models run a batch ahead. After a fault they
//! are run again, up to its step.

use super::vectors::{VectorWriter, models};
use crate::engine::{Engine, Progress, begins_at_rest};
use crate::fault::Reading;
use crate::references::References;
use crate::snapshot::Snapshot;
use crate::volts::{Voltmeter, volts_in};
use crate::{Coverage, Fault, Mismatch};
use lcdcosim_core::chip::{Chip, Spec};
use lcdcosim_core::signal::{Levels, Value};
use lcdcosim_sim::simulation::{Answer, Runner, Simulation};
use lcdcosim_sim::testbench::Vector;
use lcdcosim_sim::{Hookup, Instance};

pub(crate) struct LiveRow {
    chip: &'static Spec,
    models: Box<dyn Engine>,
    benches: Vec<LiveBench>,
    voltmeter: Option<Voltmeter>,
    /// What it takes to run the models again.
    first_coverage: Coverage,
    history: Vec<Levels>,
    /// Whether the benches have had no levels yet.
    is_new: bool,
}

struct LiveBench {
    writer: VectorWriter,
    simulation: Simulation,
    volts: Vec<u8>,
}

impl LiveRow {
    /// Starts a bench for each of `chips`.
    pub fn start(
        chip: &'static Spec,
        hookup: &Hookup,
        runner: &Runner,
        chips: usize,
        references: Option<References>,
        coverage: Coverage,
    ) -> Result<Self, Fault> {
        let bench = |_| {
            let simulation = Simulation::start(runner)
                .map_err(|error| Fault::Crashed(format!("cannot run the simulator: {error}")))?;
            let mut writer = VectorWriter::new(chip, hookup);
            writer.begin(0, 0, references.clone());
            Ok(LiveBench { writer, simulation, volts: Vec::new() })
        };
        Ok(Self {
            chip,
            models: models(chip, chips, coverage.clone()),
            benches: (0..chips).map(bench).collect::<Result<_, _>>()?,
            voltmeter: references.map(|references| Voltmeter::new(references, hookup, 0)),
            first_coverage: coverage,
            history: Vec::new(),
            is_new: true,
        })
    }

    fn rewind(&mut self, step: u64) {
        if step < self.history.len() as u64 {
            self.history.truncate(step as usize);
            self.models = models(self.chip, self.benches.len(), self.first_coverage.clone());
            self.models.run(&self.history).expect("models alone have no fault");
        }
    }

    /// Says in the usual way what a bench has found.
    fn mismatch(&self, position: usize) -> Option<Mismatch> {
        let (model, bench) = (self.models.model(position)?, &self.benches[position]);
        let Some(mismatch) =
            Mismatch::find(position, model, &|index| self.rtl_output(position, index))
        else {
            return self.voltmeter.as_ref()?.find(position, model, &volts_in(&bench.volts));
        };
        let index = self.chip.output_index(&mismatch.port).ok()?;
        let mut lanes =
            bench.simulation.digits(index)?.as_bytes().rchunks(self.chip.outputs[index].lane_bits);
        let digits = String::from_utf8_lossy(lanes.nth(mismatch.lane)?).into_owned();
        let reading = digits
            .contains(|digit| !matches!(digit, '0' | '1'))
            .then(|| Reading::FourState { digits }.into());
        Some(Mismatch { reading, ..mismatch })
    }
}

impl Engine for LiveRow {
    fn run(&mut self, steps: &[Levels]) -> Result<(), Fault> {
        let is_new = std::mem::take(&mut self.is_new);
        let rests_first = is_new && begins_at_rest(self.chip, steps);
        if rests_first {
            for LiveBench { writer, .. } in &mut self.benches {
                writer.rest();
                writer.add(Vector::Done { step: 0 });
            }
        }
        for &levels in steps {
            self.models.run(&[levels])?;
            for (position, LiveBench { writer, .. }) in self.benches.iter_mut().enumerate() {
                writer.step(self.models.as_ref(), position);
                writer.add(Vector::Done { step: self.models.progress().step });
            }
        }
        self.history.extend(steps);
        let Progress { step, tally, .. } = self.models.progress();
        let (powered, volts_port) = (step - tally.steps + 1, self.chip.outputs.len());
        let answers = self.benches.iter_mut().enumerate().filter_map(|(position, bench)| {
            let result =
                bench.simulation.exchange(&std::mem::take(&mut bench.writer.text), powered);
            bench.volts = bench.simulation.doubles(volts_port);
            result.err().map(|(step, answer)| (step, position, answer))
        });
        let Some((step, position, answer)) = answers.min_by_key(|&(step, ..)| step) else {
            return Ok(());
        };
        // Without a step 0, what a design does at time zero belongs to step 1.
        self.rewind(step.max((!rests_first).into()));
        Err(match answer {
            Answer::Stopped(message) => Fault::Stopped(message),
            Answer::Differs => self.mismatch(position).map_or_else(
                || Fault::Stopped("the bench found a difference that cannot be placed".into()),
                Fault::Mismatch,
            ),
        })
    }

    fn model(&self, chip: usize) -> Option<&dyn Chip> {
        self.models.model(chip)
    }

    fn snapshot(&self, chip: usize, snapshot: &mut Snapshot) {
        self.models.snapshot(chip, snapshot);
    }

    fn rtl_output(&self, chip: usize, index: usize) -> Option<Value> {
        self.benches.get(chip)?.simulation.value(index, &self.chip.outputs[index])
    }

    fn rtl_volts(&self, chip: usize) -> &[u8] {
        &self.benches[chip].volts
    }

    fn first_rtl(&mut self) -> &mut Instance {
        self.models.first_rtl()
    }

    fn progress(&self) -> &Progress {
        self.models.progress()
    }

    fn into_progress(self: Box<Self>) -> Progress {
        self.models.into_progress()
    }
}
