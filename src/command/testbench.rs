//! `lcdcosim testbench`: a bench and its vectors, for any simulator.

use std::path::{Path, PathBuf};

use super::setup::note_remarks;
use super::{Exit, Sources, fresh_seed};
use crate::regress::testbench::{self, Syllabus};
use crate::report;
use lcdcosim_core::chip::Spec;
use lcdcosim_core::error::Result;
use lcdcosim_sim::four_state::Language;
use lcdcosim_stimulus::Legality;

pub(crate) struct Testbench<'a> {
    pub chip: &'static Spec,
    pub sources: &'a dyn Sources,
    /// With none, cases are generated.
    pub case_files: &'a [PathBuf],
    pub seed: Option<u64>,
    pub cases: Option<u64>,
    pub stimulus: Option<Legality>,
    pub language: Option<Language>,
    pub out: &'a Path,
}

impl Testbench<'_> {
    pub fn run(&self) -> Result<Exit> {
        let syllabus = match self.case_files {
            [] => Syllabus::Generated {
                seed: self.seed.unwrap_or_else(fresh_seed),
                cases: self.cases,
                legality: self.stimulus.unwrap_or(Legality::Legal),
            },
            files => Syllabus::Files(files),
        };
        let mut rtl = self.sources.read(self.chip)?;
        rtl.files.retain(|_| !self.sources.is_bundled());
        let written = testbench::write(self.chip, &rtl, self.language, &syllabus, self.out)?;
        note_remarks(self.chip, &written.remarks);
        report::print(report::testbench::text(self.chip, &syllabus, &written));
        Ok(Exit::Passed)
    }
}
