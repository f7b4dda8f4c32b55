//! Runs the ordinary stimulus on the mutants of one build.
//!
//! They run in this process: a netlist has no loop statement or pointer with which to hang or crash.

use std::ops::Range;

use crate::regress::Job;
use lcdcosim_core::error::{Error, Result};
use lcdcosim_core::interrupt;
use lcdcosim_lockstep::{Fault, Lockstep, TestCase};
use lcdcosim_sim::Design;

pub(super) struct Trial<'a> {
    /// Only its cases are used.
    pub job: &'a Job,
    pub build: Design,
}

impl Trial<'_> {
    /// Fails unless the unmutated netlist passes `cases`.
    pub fn check_unmutated(&self, cases: Range<u64>) -> Result<()> {
        let Some((index, fault)) = self.first_fault(0, cases)? else { return Ok(()) };
        Err(Error::Tool(format!(
            "the netlist fails {} with no mutant selected, so a kill would mean nothing: {fault}\n\
             If `verify --seed {}` passes, Yosys and Verilator read the RTL differently; look for \
             `ifdef SYNTHESIS, latches and races.",
            self.job.origin(index),
            self.job.seed
        )))
    }

    /// The first of `cases` that fails with `selector`, and passes without a mutant.
    pub fn killing_case(
        &self,
        selector: u32,
        cases: Range<u64>,
        checked: u64,
    ) -> Result<Option<u64>> {
        let Some((index, _)) = self.first_fault(selector, cases)? else { return Ok(None) };
        if index >= checked {
            self.check_unmutated(index..index + 1)?;
        }
        Ok(Some(index))
    }

    fn first_fault(&self, selector: u32, cases: Range<u64>) -> Result<Option<(u64, Fault)>> {
        let mut design = self.build.clone();
        design.selector = selector;
        let generator = self.job.generator();
        let mut alone = Lockstep::new(&design, 1)?;
        for index in cases {
            interrupt::check()?;
            let test_case: TestCase = self.job.test_case(&generator, index)?;
            let mut row = (test_case.cascade > 1)
                .then(|| Lockstep::new(&design, test_case.cascade))
                .transpose()?;
            if let Err(fault) = test_case.run(row.as_mut().unwrap_or(&mut alone), &mut || {}) {
                return Ok(Some((index, fault)));
            }
        }
        Ok(None)
    }
}
