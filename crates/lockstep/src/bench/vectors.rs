//! Turns the steps of a case into vectors: the inputs, and each change in the model's outputs.

use std::fmt::Write as _;
use std::io;
use std::ops::ControlFlow;

use crate::engine::{self, Engine};
use crate::references::References;
use crate::snapshot::{PortWord, Snapshot};
use crate::volts::expected_volts;
use crate::{Coverage, TestCase};
use lcdcosim_core::chip::Spec;
use lcdcosim_core::signal::{Levels, Role};
use lcdcosim_sim::testbench::Vector;
use lcdcosim_sim::{Hookup, Instance};

/// A row of models with no design beside them.
pub(crate) fn models(chip: &Spec, chips: usize, coverage: Coverage) -> Box<dyn Engine> {
    let absent = (0..chips).map(|_| Instance::absent()).collect();
    engine::start(chip, absent, coverage)
}

/// Writes the vectors for one bench.
pub(super) struct VectorWriter {
    chip: &'static Spec,
    hookup: Hookup,
    references: Option<References>,
    /// What the bench expects, and the levels that it last drove.
    expected: Snapshot,
    volts: Vec<PortWord>,
    levels: Levels,
    pub text: String,
    /// The steps that are compared.
    pub steps: u64,
}

impl VectorWriter {
    pub fn new(chip: &'static Spec, hookup: &Hookup) -> Self {
        let is_there = |name: &str| hookup.not_compared.iter().all(|lacking| lacking != name);
        Self {
            chip,
            hookup: hookup.clone(),
            references: None,
            expected: Snapshot::new(chip.outputs, |port| is_there(port.name)),
            volts: vec![PortWord::default(); if hookup.has_volts { chip.channels } else { 0 }],
            levels: chip.rest(),
            text: Vector::Open { signature: hookup.signature }.to_string(),
            steps: 0,
        }
    }

    pub fn add(&mut self, vector: Vector) {
        let _ = write!(self.text, "{vector}");
    }

    /// Begins a case. `chip` is 0 unless there is a row.
    pub fn begin(&mut self, case: u64, chip: usize, references: Option<References>) {
        self.add(Vector::Begin { case, chip });
        for (index, &volts) in references.iter().flat_map(|all| &all.driven).enumerate() {
            self.add(Vector::Reference { index, volts });
        }
        self.references = references;
    }

    /// Puts every pin at rest, for a case that [begins so](engine::begins_at_rest).
    pub fn rest(&mut self) {
        self.drive_power_steps(self.chip.rest());
        self.levels = self.chip.rest();
        self.add(Vector::Drive(self.levels));
    }

    /// Adds the step that the model at `position` has just taken.
    pub fn step(&mut self, models: &dyn Engine, position: usize) {
        let model = models.model(position).expect("the row has this chip");
        let (before, levels, chain) =
            (self.levels, model.levels(), self.chip.mask(Role::Chain) | self.chip.chain.data);
        // A carry arrives after the edge that launched it, and must not race it.
        if (before.0 ^ levels.0) & chain != 0
            && self.chip.active_edges().between(before, levels) != 0
        {
            self.add(Vector::Drive(levels.with(chain, before.0)));
        }
        self.drive_power_steps(levels);
        self.levels = levels;
        if models.progress().tally.steps == 0 {
            return self.add(Vector::Drive(levels));
        }
        models.snapshot(position, &mut self.expected);
        let (changed, outputs) = (std::mem::take(&mut self.expected.changed), self.chip.outputs);
        for &(port, word) in &changed {
            let PortWord { value, known } = self.expected.words[port][word];
            self.add(Vector::Expect { port, word, value, known });
        }
        if let Some(references) = &self.references {
            let channels = expected_volts(&references.gamma, model).zip(&mut self.volts);
            for (word, (volts, old)) in channels.enumerate() {
                let (value, known) = (volts.unwrap_or(0.0).to_bits(), volts.is_some().into());
                if std::mem::replace(old, PortWord { value, known }) != *old {
                    let _ = write!(
                        self.text,
                        "{}",
                        Vector::Expect { port: outputs.len(), word, value, known }
                    );
                }
            }
        }
        let tolerance = if self.hookup.has_volts { self.hookup.tolerance } else { 0.0 };
        self.add(Vector::Step { levels, number: models.progress().step, tolerance });
        self.steps += 1;
    }

    /// Adds the clocks that the design needs before `por_n` moves, if it does so in `levels`.
    fn drive_power_steps(&mut self, levels: Levels) {
        for extra in self.hookup.stepping.power_on.steps_between(self.chip, self.levels, levels) {
            self.add(Vector::Drive(extra));
        }
    }
}

/// Writes cases one after another, for a bench with one instance of the design.
pub struct VectorFile<W> {
    writer: VectorWriter,
    file: W,
    cases: u64,
}

impl<W: io::Write> VectorFile<W> {
    /// Writes to `file`, for a bench of `chip` that is wired as `hookup` says.
    pub fn new(chip: &'static Spec, hookup: &Hookup, file: W) -> Self {
        Self { writer: VectorWriter::new(chip, hookup), file, cases: 0 }
    }

    /// Adds a case. That of a row is played once for each chip, with the pins that this chip sees.
    pub fn add(&mut self, case: &TestCase) -> io::Result<()> {
        let Self { writer, file, cases } = self;
        *cases += 1;
        for position in 0..case.cascade {
            let references = References::if_any(writer.chip, &writer.hookup, case.register_seed);
            writer.begin(*cases, if case.cascade > 1 { position + 1 } else { 0 }, references);
            let mut row = models(writer.chip, case.cascade, Coverage::new(writer.chip));
            let mut written = Ok(());
            case.stimulus.play(&mut |steps| {
                if row.progress().step == 0 && engine::begins_at_rest(writer.chip, steps) {
                    writer.rest();
                }
                for &levels in steps {
                    row.run(&[levels]).expect("models alone have no fault");
                    writer.step(row.as_ref(), position);
                }
                written = file.write_all(std::mem::take(&mut writer.text).as_bytes());
                if written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            });
            written?;
        }
        Ok(())
    }

    /// Ends the file, and returns the number of steps that it compares.
    pub fn finish(mut self) -> io::Result<u64> {
        self.writer.add(Vector::Close { steps: self.writer.steps });
        self.file.write_all(self.writer.text.as_bytes())?;
        self.file.flush().map(|()| self.writer.steps)
    }
}
