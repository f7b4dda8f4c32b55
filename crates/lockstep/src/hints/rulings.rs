//! Finds out whether a design only chose otherwise on a point that the datasheet leaves open.

use std::cell::OnceCell;
use std::ptr;

use super::fresh;
use crate::{Fault, FoldedCase, Lockstep};
use lcdcosim_core::chip::{Rule, Severity};
use lcdcosim_sim::{Backend, Design};

/// The most choices that one hint names.
const MOST_CHOICES: usize = 3;
/// A choice that does not make the design pass is named if the design gets this many times as far.
const MUCH_FURTHER: u64 = 4;

#[derive(Clone, Copy)]
struct Choice {
    about: &'static str,
    setting: &'static str,
}

/// How a design does in fresh cases.
#[derive(Clone, Copy)]
struct Score {
    has_passed: bool,
    /// The steps before each case's first fault, summed.
    steps: u64,
}

/// A choice that mends the failing case, with the design beside the model that makes it.
struct Candidate {
    choice: Choice,
    design: Design,
    score: Score,
}

struct Search<'a> {
    design: &'a Design,
    case: &'a FoldedCase,
    alive: &'a mut dyn FnMut(),
    /// The score with no other choice, and the rules that the failing case breaks. Most failures need neither.
    unchanged: Option<Score>,
    broken_rules: OnceCell<Vec<&'static Rule>>,
}

/// The hint for a design that fails `case`, if other choices explain that.
pub(super) fn hint(design: &Design, case: &FoldedCase, alive: &mut dyn FnMut()) -> Option<String> {
    let mut search = Search { design, case, alive, unchanged: None, broken_rules: OnceCell::new() };
    let mut chosen = Vec::<Candidate>::new();
    while chosen.len() < MOST_CHOICES && !chosen.last().is_some_and(|last| last.score.has_passed) {
        let Some(next) = search.best_after(&chosen) else { break };
        chosen.push(next);
    }
    let has_passed = chosen.last()?.score.has_passed;
    if !has_passed {
        chosen.truncate(1);
    }
    let is_explained =
        has_passed || chosen[0].score.steps >= MUCH_FURTHER * search.unchanged()?.steps;
    is_explained.then(|| sentence(&Vec::from_iter(chosen.iter().map(|it| it.choice)), has_passed))
}

fn sentence(chosen: &[Choice], has_passed: bool) -> String {
    let options = Vec::from_iter(chosen.iter().map(|it| format!("--set {}", it.setting))).join(" ");
    let points = Vec::from_iter(chosen.iter().map(|it| it.about)).join("; ");
    if has_passed {
        let lead = if chosen.len() == 1 { "The question is" } else { "The questions are" };
        format!("the datasheet leaves this open; passes with `{options}`. {lead} {points}.")
    } else {
        format!(
            "the datasheet leaves open {points}. This case passes with `{options}`, but some others \
             do not; run with it to see those."
        )
    }
}

impl Search<'_> {
    /// The best choice to make as well as `chosen`, if one does better than those alone.
    fn best_after(&mut self, chosen: &[Candidate]) -> Option<Candidate> {
        let before = chosen.last().map_or(self.design, |last| &last.design);
        let rulings = self.design.chip().description()?.rulings.iter();
        let open = rulings.filter(|it| chosen.iter().all(|made| made.choice.about != it.about));
        let choices = open.flat_map(|ruling| {
            ruling.choices.iter().map(|setting| Choice { about: &ruling.about, setting })
        });
        let candidates = choices.filter_map(|choice| {
            let chip = before.chip().with(&[choice.setting]).ok();
            let design = before.modelled_as(chip.filter(|&it| !ptr::eq(it, before.chip()))?)?;
            let score = self.is_mended(&design).then(|| self.score(&design))??;
            Some(Candidate { choice, design, score })
        });
        let best = candidates.max_by_key(|it| (it.score.has_passed, it.score.steps))?;
        let mut so_far = || chosen.last().map(|last| last.score).or_else(|| self.unchanged());
        (best.score.has_passed || best.score.steps > so_far()?.steps).then_some(best)
    }

    fn unchanged(&mut self) -> Option<Score> {
        if self.unchanged.is_none() {
            self.unchanged = self.score(self.design);
        }
        self.unchanged
    }

    /// Whether `design` passes the failing case, or that case now breaks another rule.
    fn is_mended(&mut self, design: &Design) -> bool {
        let (Ok(case), Ok(mut lockstep)) =
            (self.case.for_chip(design.chip()), Lockstep::new(design, self.case.cascade))
        else {
            return false;
        };
        match crate::TestCase::from(case.clone()).run(&mut lockstep, self.alive) {
            Err(Fault::Mismatch(_)) => {
                let old = self.broken_rules.get_or_init(|| self.case.broken_rules());
                let is_new_error = |rule: &&Rule| {
                    rule.severity == Severity::Error && old.iter().all(|old| old.name != rule.name)
                };
                // A stricter rule excuses any rare fault by chance, so only a common one may plead it.
                case.broken_rules().iter().any(is_new_error)
                    && self.unchanged().is_some_and(|score| !score.has_passed)
            }
            result => result.is_ok(),
        }
    }

    fn score(&mut self, design: &Design) -> Option<Score> {
        // A bench in another process takes about a thousand times as long for a step.
        let (cases, steps) =
            if design.backend() == Backend::Verilator { (24, 4_000) } else { (6, 600) };
        let mut lockstep = Lockstep::new(design, self.case.cascade).ok()?;
        let mut score = Score { has_passed: true, steps: 0 };
        let fresh = fresh::cases(design.chip(), self.case.cascade, !design.power_tied(), steps);
        for case in fresh.take(cases) {
            (self.alive)();
            score.has_passed &= lockstep.run(&case.stimulus, case.register_seed).is_ok();
            score.steps += lockstep.step_count();
        }
        Some(score)
    }
}
