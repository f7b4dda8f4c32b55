//! A model whose last step can be taken again, for a time step that is not over yet.

use crate::checker::Resolved;
use crate::chip::{Behaviour, Chip, Model, Seat, Spec, for_each_chip};
use crate::signal::{Levels, OutputVisitor, Role};

pub trait Draft {
    /// Shows what `step` would do, in place of the last proposal.
    fn propose(&mut self, step: Resolved);
    /// Takes `step` for good.
    fn commit(&mut self, step: Resolved);
    fn set_seat(&mut self, seat: Seat);
    /// The chip after the proposal, if there is one.
    fn chip(&self) -> &dyn Chip;
    /// Whether the proposal puts a line on the panel.
    fn shows_line(&self) -> bool;
    /// The one-bit output ports, from bit 0 in the order of the port table.
    fn pins(&self) -> u32;
}

pub fn new(spec: &Spec) -> Box<dyn Draft> {
    fn of<B: Behaviour>() -> fn() -> Box<dyn Draft> {
        || Box::new(Copies::<B>::default())
    }
    for_each_chip!(of)[spec.index()]()
}

#[derive(Default)]
struct Copies<B: Behaviour> {
    settled: Model<B>,
    proposed: Model<B>,
    has_proposal: bool,
}

impl<B: Behaviour> Copies<B> {
    /// The pins that reach no output until an edge samples them.
    const SAMPLED: u64 = B::SPEC.mask(Role::Data) | B::SPEC.mask(Role::Chain);

    fn model(&self) -> &Model<B> {
        if self.has_proposal { &self.proposed } else { &self.settled }
    }

    /// Whether a step from `before` can change an output. Most cannot, and need no copy.
    fn matters(before: Levels, after: Levels) -> bool {
        let clock = const { B::SPEC.clock().mask() };
        (before.0 ^ after.0) & !(Self::SAMPLED | clock) != 0
            || const { B::SPEC.active_edges() }.between(before, after) != 0
    }
}

fn take<B: Behaviour>(model: &mut Model<B>, step: Resolved) {
    if let Some(levels) = step.join {
        model.join(levels);
    }
    model.apply(step.levels, None);
    model.set_unknown_data(step.unknown_data);
}

impl<B: Behaviour> Draft for Copies<B> {
    fn propose(&mut self, step: Resolved) {
        self.has_proposal = Self::matters(self.settled.levels(), step.levels);
        if self.has_proposal {
            self.proposed.clone_from(&self.settled);
            take(&mut self.proposed, step);
        }
    }

    fn commit(&mut self, step: Resolved) {
        self.has_proposal = false;
        take(&mut self.settled, step);
    }

    fn set_seat(&mut self, seat: Seat) {
        self.settled.set_seat(seat);
    }

    fn chip(&self) -> &dyn Chip {
        self.model()
    }

    fn shows_line(&self) -> bool {
        self.has_proposal && self.proposed.scan().is_some()
    }

    fn pins(&self) -> u32 {
        let mut pins = Pins::default();
        self.model().visit_outputs(&mut pins);
        pins.levels
    }
}

#[derive(Default)]
struct Pins {
    levels: u32,
    count: u32,
}

impl OutputVisitor for Pins {
    fn bit(&mut self, level: Option<bool>) {
        self.levels |= u32::from(level == Some(true)) << self.count;
        self.count += 1;
    }

    fn vector(&mut self, _: &[u64], _: Option<&[u64]>) {}
}
