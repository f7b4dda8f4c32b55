//! What tells the shrinker whether a candidate still fails.

use std::mem::discriminant;
use std::ops::ControlFlow;

use crate::{Fault, FoldedCase, Lockstep};
use lcdcosim_core::chip::{Rule, Severity};
use lcdcosim_stimulus::{Legality, Stimulus};

/// What a restart costs, in steps.
const RESTART_COST: u64 = 300;

/// What came of running a candidate.
pub struct Attempt {
    /// The step at which it failed in the same way, if it did.
    pub failed_at: Option<u64>,
    /// The work that this took, in steps.
    pub cost: u64,
}

/// Runs the candidates of a shrink.
pub trait Oracle {
    /// Tells whether `candidate` fails as the first case did.
    fn run(&mut self, candidate: &FoldedCase) -> Attempt;

    /// Whether it will take no more candidates.
    fn is_spent(&self) -> bool {
        false
    }
}

/// The rules that a candidate may break.
pub struct AllowedRules {
    legality: Legality,
    broken: Vec<&'static Rule>,
}

impl AllowedRules {
    /// Under `legal` it adds no error to `broken`, the rules that the failing case breaks.
    /// Otherwise a design that is only meant for legal stimulus could fail for a new reason.
    pub fn new(legality: Legality, broken: &[&'static Rule]) -> Self {
        Self { legality, broken: broken.into() }
    }

    /// Whether a candidate may break `rules`.
    pub fn allows(&self, rules: &[&'static Rule]) -> bool {
        rules.iter().all(|rule| {
            !rule.leaves_behaviour_undefined()
                && (self.legality == Legality::All
                    || rule.severity < Severity::Error
                    || self.broken.contains(rule))
        })
    }
}

/// Runs candidates in this process.
pub(crate) struct InProcess<'a> {
    pub lockstep: Lockstep,
    pub fault: Fault,
    pub allowed: AllowedRules,
    pub alive: &'a mut dyn FnMut(),
}

impl InProcess<'_> {
    pub fn attempt(&mut self, stimulus: &Stimulus, register_seed: u32) -> Attempt {
        let Self { lockstep, allowed, alive, .. } = self;
        let result = lockstep.run_watched(stimulus, register_seed, &mut |lockstep| {
            alive();
            let is_allowed = allowed.allows(lockstep.broken_rules());
            if is_allowed { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        let fails = result.is_err_and(|fault| discriminant(&fault) == discriminant(&self.fault))
            && allowed.allows(lockstep.broken_rules());
        let steps = lockstep.step_count();
        Attempt {
            failed_at: fails.then_some(steps),
            cost: (steps + RESTART_COST) * lockstep.step_cost(),
        }
    }
}

impl Oracle for InProcess<'_> {
    fn run(&mut self, candidate: &FoldedCase) -> Attempt {
        self.attempt(&candidate.stimulus(), candidate.register_seed)
    }
}
