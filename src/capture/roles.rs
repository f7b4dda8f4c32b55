use crate::chip::Spec;
use crate::signal::{Edges, Levels, Role};

/// A chip's pins by what they do, as bits of [`Levels`].
pub(super) struct Roles {
    pub all: u64,
    pub data: u64,
    pub power: u64,
    pub clock: u64,
    pub load: u64,
    pub chain: u64,
    /// The level of a chain pin that starts nothing: low for a start pulse, high for an enable.
    pub chain_idle: bool,
    pub edges: Edges,
}

impl Roles {
    pub fn of(spec: &Spec) -> Self {
        Self {
            all: spec.inputs.iter().map(|input| input.mask()).sum(),
            data: spec.mask(Role::Data),
            power: spec.mask(Role::Power),
            clock: spec.clock().mask(),
            load: spec.mask(Role::Load(None)),
            chain: spec.mask(Role::Chain),
            chain_idle: spec.model().carry(),
            edges: spec.active_edges(),
        }
    }

    /// Whether the chip takes any of the data pins in `bits`, under the straps in `levels`.
    pub fn samples(&self, spec: &Spec, levels: Levels, bits: u64) -> bool {
        let levels = levels.with_all(self.power, true).with_all(self.chain, !self.chain_idle);
        let outputs_with = |unknown: u64| {
            let mut chip = spec.model();
            chip.join(levels);
            chip.set_unknown_data(unknown >> self.data.trailing_zeros());
            for step in 0..6 {
                chip.apply(levels.with_all(self.clock, step % 2 == 0), None);
            }
            (0..spec.outputs.len()).map(|index| chip.output_at(index)).collect::<Vec<_>>()
        };
        outputs_with(bits) != outputs_with(0)
    }
}
