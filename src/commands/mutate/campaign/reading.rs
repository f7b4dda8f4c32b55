//! Chooses the reader of a design that is to be mutated.
//!
//! The two readers make different cells of some code, so a waiver's id may fit under only one of them.

use super::plant::Subject;
use super::{Campaign, mutant};
use lcdcosim_core::error::{Error, Result};
use lcdcosim_netlist::yosys::{HOW_TO_GET_SLANG, Reader};

impl<'a> Campaign<'a> {
    /// The design, and why slang did not read it if slang is there and did not.
    pub(super) fn read(&self) -> Result<(Subject<'a>, Option<String>)> {
        let read = |yosys| Subject::read(yosys, self.job.design.chip(), self.rtl);
        let refusal = |complaint: &str| {
            let remedy = match self.yosys.reader {
                Reader::Slang => String::new(),
                Reader::Yosys => format!(" To read more, {HOW_TO_GET_SLANG}."),
            };
            Error::Tool(format!("{complaint}\nMutation needs RTL that can be synthesized.{remedy}"))
        };
        let first = read(self.yosys)?;
        let stale = first.as_ref().map_or(Ok(usize::MAX), |subject| self.count_stale(subject))?;
        if let Some(fallback) = self.fallback.filter(|_| stale > 0)
            && let Ok(Ok(second)) = read(fallback)
            && self.count_stale(&second)? < stale
        {
            let by_waivers = "more of the waivers fit the mutants of the own parser";
            return Ok((second, Some(first.err().unwrap_or(by_waivers.into()))));
        }
        lcdcosim_core::interrupt::check()?;
        first.map(|subject| (subject, None)).map_err(|complaint| refusal(&complaint))
    }

    fn count_stale(&self, subject: &Subject) -> Result<usize> {
        if self.waivers.is_empty() {
            return Ok(0);
        }
        let possible = mutant::all(&subject.netlist, &subject.data_nets());
        Ok(self.stale_waivers(&possible, &subject.describer())?.len())
    }
}
