//! Finds the code that a simulator or Yosys's own parser is known to misread.
//!
//! Each `Kind` stands for constructs of `tests/constructs/` that some tool gets wrong without a
//! word. The syntax comes from the preprocessed text, and the types from Verilator's elaboration.

mod expression;
mod findings;
mod guards;
mod loops;
mod outline;
mod parameters;
mod parser;
mod ports;
mod selects;
mod signs;
mod source;
mod statements;
mod subroutines;
mod values;

use findings::Findings;
pub use findings::{FrontEnd, Misreadings, Purpose};
use guards::Guards;
use outline::Outline;
use parser::Parser;
use source::Source;

use super::preprocessed::{Preprocessed, Preprocessor};
use super::verilator::{Declarations, Elaboration, with_deep_stack};
use lcdcosim_core::error::{Error, Result};

/// The remark for a design that cannot be checked.
pub const UNVETTED: &str =
    "without Verilator's reading of the design, it is not checked for code that Icarus misreads";
/// How many declarations of one name in one module are tried.
const MOST_ALTERNATIVES: usize = 4;

/// Refuses a design that `simulator` would misread, and otherwise returns any warnings.
///
/// Those name files as from the build folder, like all that is kept in the cache.
pub(super) fn vet_for_simulator(
    preprocessor: &Preprocessor,
    elaboration: &Elaboration,
    simulator: FrontEnd,
) -> Result<Vec<String>> {
    // A netlist with mutants is Yosys's own plain writing, and can be very long.
    if preprocessor.rtl.selector_port.is_some() {
        return Ok(Vec::new());
    }
    let macros: &[_] = match simulator {
        FrontEnd::Icarus { .. } => &["-UVERILATOR", "-Uverilator", "-D__ICARUS__"],
        _ => &[],
    };
    // If the preprocessor fails, the simulator's own will say why.
    let Preprocessed { text, origins } = &preprocessor.run(macros)?.unwrap_or_default();
    let Elaboration { declarations, anatomy, .. } = elaboration;
    let subject = Subject { text, origins, declarations, top: &anatomy.top, parameters: &[] };
    let (misreadings, _) = subject.check(simulator);
    let Some(why) = misreadings.refusal() else { return Ok(misreadings.warnings) };
    let why = preprocessor.staging.aliases.restore(&why);
    Err(Error::Tool(format!("the design would not be simulated faithfully:\n{why}")))
}

/// A design's preprocessed text, with what is known of it.
pub(super) struct Subject<'a> {
    pub text: &'a str,
    /// The file and line that each line came from.
    pub origins: &'a [String],
    pub declarations: &'a Declarations,
    pub top: &'a str,
    /// The top module's parameters that `-G` sets, each `NAME=VALUE`.
    pub parameters: &'a [String],
}

impl Subject<'_> {
    /// What `front_end` would misread, and the text that it should be given.
    ///
    /// That differs only for a proof by Yosys's own parser, where some indices gain a guard.
    pub fn check(&self, front_end: FrontEnd) -> (Misreadings, String) {
        with_deep_stack(|| {
            let source = Source::new(self.text);
            let outlines = self.outlines(&source);
            let (mut findings, mut guards) = (Findings::default(), Guards::default());
            let mut wrong_signs = parameters::shared_with_another_sign(&outlines);
            wrong_signs.extend(parameters::set_by_option(&outlines, self.top, self.parameters));
            parameters::follow_signs(&outlines, &mut wrong_signs);
            for outline in &outlines {
                selects::check(outline, &mut findings);
                signs::check(outline, &outlines, &wrong_signs, &mut findings);
                parameters::check(outline, &outlines, &mut findings);
                ports::check(outline, &outlines, &mut findings);
                loops::check(outline, &mut findings);
                statements::check(outline, &mut findings);
                subroutines::check(outline, &outlines, &mut findings);
                guards.plan(outline);
            }
            parameters::check_fills(&source, &outlines, &mut findings);
            let text = match front_end {
                FrontEnd::OwnParser { purpose: Purpose::Proof, .. } => {
                    guards.apply(&source, &mut findings)
                }
                _ => self.text.into(),
            };
            (findings.report(front_end, &source, self.origins), text)
        })
    }

    /// One for each way in which the design uses each unit.
    fn outlines<'a>(&'a self, source: &'a Source<'a>) -> Vec<Outline<'a>> {
        let (declarations, spans) = (self.declarations, source.units());
        let mut outlines = Vec::new();
        for unit in &declarations.units {
            let Some((_, span)) = spans.iter().find(|(name, _)| *name == unit.name) else {
                continue;
            };
            let rivals = unit.names.values().flat_map(|entries| {
                entries
                    .iter()
                    .map(|it| entries.iter().filter(|to| to.subroutine == it.subroutine).count())
            });
            for alternative in 0..rivals.max().unwrap_or(1).min(MOST_ALTERNATIVES) {
                let (subroutine, loop_variables) = Default::default();
                let parser =
                    Parser { source, declarations, unit, alternative, subroutine, loop_variables };
                outlines.push(Outline::new(parser, span.clone()));
            }
        }
        outlines
    }
}
