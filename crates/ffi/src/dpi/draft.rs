//! A model whose last step can be taken again, for a time step that is not over yet.

use lcdcosim_core::checker::Resolved;
use lcdcosim_core::chip::shift::ShiftLogic;
use lcdcosim_core::chip::token::TokenLogic;
use lcdcosim_core::chip::{Chip, Family, Logic, Model, Placement, Spec, model_of, tp6410};
use lcdcosim_core::signal::{Edges, Levels, OutputVisitor, Role};

pub trait Draft {
    /// Shows what `step` would do, in place of the last proposal.
    fn propose(&mut self, step: Resolved);
    /// Takes `step` for good.
    fn commit(&mut self, step: Resolved);
    fn set_placement(&mut self, placement: Placement);
    /// The chip after the proposal, if there is one.
    fn chip(&self) -> &dyn Chip;
    /// Whether the proposal puts a line on the panel.
    fn shows_line(&self) -> bool;
    /// The ports of the chip's output pins, from bit 0 in the order of the port table.
    fn pins(&self) -> u32;
}

pub fn new(spec: &'static Spec) -> Box<dyn Draft> {
    match spec.family() {
        Family::Token(_) => Copies::boxed(TokenLogic::new(spec)),
        Family::Shift(_) => Copies::boxed(ShiftLogic::new(spec)),
        Family::Tp6410 => Copies::boxed(tp6410::Logic::default()),
    }
}

struct Copies<B: Logic> {
    settled: Model<B>,
    proposed: Model<B>,
    has_proposal: bool,
    /// The pins that can change an output by any change, and the edges that can.
    acting: u64,
    edges: Edges,
}

impl<B: Logic> Copies<B> {
    fn boxed(logic: B) -> Box<dyn Draft> {
        let (spec, settled) = (logic.spec(), model_of(logic));
        let is_retimed = spec.description().is_some_and(|chip| chip.carry.is_retimed);
        let clock = if is_retimed { 0 } else { spec.clock().mask() };
        let acting = !(spec.mask(Role::Data) | spec.mask(Role::Chain) | clock);
        let (proposed, edges) = (settled.clone(), spec.active_edges());
        Box::new(Self { settled, proposed, has_proposal: false, acting, edges })
    }

    fn model(&self) -> &Model<B> {
        if self.has_proposal { &self.proposed } else { &self.settled }
    }

    /// Whether a step from `before` can change an output. Most cannot, and need no copy.
    fn matters(&self, before: Levels, after: Levels) -> bool {
        (before.0 ^ after.0) & self.acting != 0 || self.edges.between(before, after) != 0
    }
}

fn take<B: Logic>(model: &mut Model<B>, step: Resolved) {
    if let Some(levels) = step.join {
        model.join(levels);
    }
    model.apply(step.levels, None);
    model.set_unknown_data(step.unknown_data);
}

impl<B: Logic> Draft for Copies<B> {
    fn propose(&mut self, step: Resolved) {
        self.has_proposal = self.matters(self.settled.levels(), step.levels);
        if self.has_proposal {
            self.proposed.clone_from(&self.settled);
            take(&mut self.proposed, step);
        }
    }

    fn commit(&mut self, step: Resolved) {
        self.has_proposal = false;
        take(&mut self.settled, step);
    }

    fn set_placement(&mut self, placement: Placement) {
        self.settled.set_placement(placement);
    }

    fn chip(&self) -> &dyn Chip {
        self.model()
    }

    fn shows_line(&self) -> bool {
        self.has_proposal && self.proposed.scan().is_some()
    }

    fn pins(&self) -> u32 {
        let model = self.model();
        if model.spec().chain.data != 0 {
            // The top bit of the result is not for pins.
            return model.data_out()[0] as u32 & u32::MAX >> 1;
        }
        // The pins of a described chip are its carry's. They are driven even where the description
        // ignores them in a comparison, which makes their ports read as unknown.
        if let Some(chip) = model.spec().description() {
            let (carry, enable) = (u32::from(model.carry()), 0b10);
            return match chip.start.pins {
                2 if chip.chain.is_forward(model.levels()) => (enable | carry) << 2,
                2 => enable | carry,
                _ => carry,
            };
        }
        let mut pins = Pins::default();
        model.visit_outputs(&mut pins);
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
