//! Finds out whether a design only chose otherwise on a point that the datasheet leaves open.

use std::ptr;

use crate::{Fault, FoldedCase, Generator, Lockstep};
use lcdcosim_core::chip::{Rule, Severity, Spec};
use lcdcosim_sim::{Backend, Design};
use lcdcosim_stimulus::{Legality, Scope};

/// The most choices that one hint names.
const MOST_CHOICES: usize = 3;
/// A choice that does not make the design pass is named if the design gets this many times as far.
const MUCH_FURTHER: u64 = 4;
/// A fresh case is long enough for a few lines.
const STEPS_A_GROUP: u64 = 8;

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

struct Search<'a> {
    design: &'a Design,
    case: &'a FoldedCase,
    alive: &'a mut dyn FnMut(),
}

/// The hint for a design that fails `case`, if other choices explain that.
pub(super) fn hint(design: &Design, case: &FoldedCase, alive: &mut dyn FnMut()) -> Option<String> {
    let rulings = &design.chip().description()?.rulings;
    let mut search = Search { design, case, alive };
    let unchanged = search.score(design)?;
    let (mut chosen, mut best) = (Vec::<Choice>::new(), unchanged);
    while chosen.len() < MOST_CHOICES && (chosen.is_empty() || !best.has_passed) {
        let open = rulings.iter().filter(|it| chosen.iter().all(|made| made.about != it.about));
        let choices = open.flat_map(|ruling| {
            ruling.choices.iter().map(|setting| Choice { about: &ruling.about, setting })
        });
        let tried = choices.filter_map(|choice| {
            let design = search.under(&chosen, choice)?;
            // A stricter rule excuses any rare fault by chance, so only a common one may plead it.
            let is_mended = search.is_mended(&design, !unchanged.has_passed);
            Some((choice, is_mended.then(|| search.score(&design))??))
        });
        let (choice, score) = match tried.max_by_key(|(_, score)| (score.has_passed, score.steps)) {
            Some((choice, score)) if score.has_passed || score.steps > best.steps => {
                (choice, score)
            }
            _ => break,
        };
        chosen.push(choice);
        best = score;
    }
    if !best.has_passed {
        chosen.truncate(1);
        best = search.score(&search.under(&[], *chosen.first()?)?)?;
    }
    let is_explained = best.has_passed || best.steps >= MUCH_FURTHER * unchanged.steps;
    (is_explained && !chosen.is_empty()).then(|| sentence(&chosen, best.has_passed))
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
    /// The design beside a model that makes `next` as well as `chosen`, if that is another model.
    fn under(&self, chosen: &[Choice], next: Choice) -> Option<Design> {
        let settings = Vec::from_iter(chosen.iter().map(|choice| choice.setting));
        let before = self.design.chip().with(&settings).ok()?;
        let after: &Spec = before.with(&[next.setting]).ok()?;
        if ptr::eq(before, after) { None } else { self.design.modelled_as(after) }
    }

    /// Whether `design` passes the failing case. With `may_be_illegal`, it is enough that the case
    /// now breaks another rule.
    fn is_mended(&mut self, design: &Design, may_be_illegal: bool) -> bool {
        let (Ok(case), Ok(mut lockstep)) =
            (self.case.for_chip(design.chip()), Lockstep::new(design, self.case.cascade))
        else {
            return false;
        };
        let is_new_error = |rule: &&Rule| {
            let old = self.case.broken_rules();
            rule.severity == Severity::Error && old.iter().all(|old| old.name != rule.name)
        };
        match crate::TestCase::from(case.clone()).run(&mut lockstep, self.alive) {
            Err(Fault::Mismatch(_)) => {
                may_be_illegal && case.broken_rules().iter().any(is_new_error)
            }
            result => result.is_ok(),
        }
    }

    fn score(&mut self, design: &Design) -> Option<Score> {
        // A bench in another process takes about a thousand times as long for a step.
        let (cases, steps) =
            if design.backend() == Backend::Verilator { (24, 4_000) } else { (6, 600) };
        let groups = design.chip().description()?.groups;
        let steps = u64::max(steps, STEPS_A_GROUP * (groups * self.case.cascade) as u64);
        let scope = Scope::new(Legality::Legal)
            .with_cascade(self.case.cascade)
            .with_power_pulses(!design.power_tied());
        let generator = Generator::brief(design.chip(), scope, 0);
        let mut lockstep = Lockstep::new(design, self.case.cascade).ok()?;
        let mut score = Score { has_passed: true, steps: 0 };
        for number in 0..cases {
            let fresh = generator.case(number);
            (self.alive)();
            let result = lockstep.run(&fresh.stimulus.cut(steps), fresh.register_seed);
            score.has_passed &= result.is_ok();
            score.steps += lockstep.step_count();
        }
        Some(score)
    }
}
