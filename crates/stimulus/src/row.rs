//! A row of models, which tells stimulus whether the rules allow a step.

use lcdcosim_core::chip::{Chip, Logic, Model, Placement, Severity, logic_of, model_of};
use lcdcosim_core::panel::Relay;
use lcdcosim_core::signal::Levels;

#[derive(Clone)]
pub(crate) struct Row<L> {
    models: Vec<Model<L>>,
    /// The level of the carry between lines.
    idle_carry: bool,
}

impl<L: Logic> Row<L> {
    pub fn new(logic: L, chips: usize) -> Self {
        let idle_carry = logic.carry();
        let mut models = vec![model_of(logic); chips];
        for (position, model) in models.iter_mut().enumerate() {
            model.set_placement(Placement::in_row(position, chips));
        }
        Self { models, idle_carry }
    }

    /// Takes the state of `other`, a row of the same chips, in the memory that this one has.
    pub fn copy_from(&mut self, other: &Self) {
        self.models.clone_from(&other.models);
    }

    /// Whether some chip is taking data, and has not yet raised its carry.
    pub fn is_mid_line(&self) -> bool {
        self.models.iter().any(|it| logic_of(it).transferring() && it.carry() == self.idle_carry)
    }

    /// Takes a step. Returns whether its result is defined and, if it `keeps_rules`, has no error.
    #[inline(never)]
    pub fn apply(&mut self, levels: Levels, keeps_rules: bool) -> bool {
        let chips = self.models.len();
        let (mut relay, mut is_allowed) = (Relay::new(&self.models[0].spec().chain, levels), true);
        for nth in 0..chips {
            let model = &mut self.models[relay.position(nth, chips)];
            is_allowed &= !model.apply(relay.levels, None).iter().any(|broken| {
                broken.rule.leaves_behaviour_undefined()
                    || keeps_rules && broken.rule.severity == Severity::Error
            });
            relay.pass(model.carry());
        }
        is_allowed
    }
}
