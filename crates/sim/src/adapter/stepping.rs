//! The clock edges that a design needs beyond the steps of a case. The model never sees them.

use serde::{Deserialize, Serialize};

use lcdcosim_core::chip::{Family, Spec};
use lcdcosim_core::description::Description;
use lcdcosim_core::signal::{Edge, Levels, Role};

/// The clocks that a design needs beside the chip's own steps.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Stepping {
    /// Periods of the design's own clock after each step, each a rise and then a fall.
    pub system_periods: u32,
    /// How the design is reset.
    pub power_on: PowerOn,
}

/// How a design reaches its power-on state.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum PowerOn {
    /// By the level of `por_n`.
    #[default]
    Reset,
    /// By initial values.
    Tied,
    /// By this many clocks while `por_n` is low, and as many idle ones after it.
    Sync(u32),
    /// By this many idle clocks.
    Flush(u32),
}

impl PowerOn {
    /// Whether a later power-on pulse would work, and keep the design's data.
    pub fn can_repeat(self) -> bool {
        self == Self::Reset
    }

    /// Why the model could not follow `chip` through these means, unless it could.
    pub(super) fn complaint(self, chip: &Spec) -> Option<&'static str> {
        // The idle clocks only move the data of a shift register, which is unknown at power-on.
        let Family::Token(Description { start, .. }) = chip.family() else { return None };
        match self {
            Self::Flush(_) if start.waits_for_first_load => {
                Some("this chip waits for its first load, which no flush restores; map a reset")
            }
            Self::Sync(_) | Self::Flush(_) if start.pins == 0 && !start.waits_for_first_load => {
                Some(
                    "this chip has no start pin, so the idle clocks of power-on would begin a transfer; \
                 map an asynchronous reset, or `por_n = 1` for initial values",
                )
            }
            _ => None,
        }
    }

    /// The steps that go between two of a case. Only a move of `por_n` has any.
    pub fn steps_between(self, chip: &Spec, before: Levels, after: Levels) -> Vec<Levels> {
        let [was_powered, is_powered] =
            [before, after].map(|step| step.any(chip.mask(Role::Power)));
        if was_powered == is_powered {
            return Vec::new();
        }
        let kept = self.kept_pins(chip, is_powered);
        let steps = self.steps_before(chip, is_powered).into_iter();
        steps.map(|step| step.with(kept, after.0)).collect()
    }

    /// The pins that have the case's own levels in [`steps_before`](Self::steps_before), as on a board.
    ///
    /// A reset must win over every pin. Outside one, a clock edge that the model never sees must do
    /// nothing, so it finds no start pulse and no power save.
    pub fn kept_pins(self, chip: &Spec, power: bool) -> u64 {
        let sampled = chip.mask(Role::Chain) | chip.description().map_or(0, clocked_controls);
        let is_in_reset = matches!(self, Self::Sync(_)) && !power;
        chip.level_pins() & if is_in_reset { u64::MAX } else { !sampled }
    }

    /// The steps that go before one that takes `por_n` to `power`, but for the
    /// [`kept_pins`](Self::kept_pins).
    pub fn steps_before(self, chip: &Spec, power: bool) -> Vec<Levels> {
        let idle = (chip.rest().with_all(chip.mask(Role::Power), power))
            .with_all(chip.mask(Role::Chain), chip.model().carry());
        let pulse = |pin: u64| [idle.with_all(pin, true), idle];
        let clock = pulse(chip.clock().mask());
        let load = |acts: fn(Edge) -> bool| {
            let loads = chip.inputs.iter();
            let loads =
                loads.filter(|input| matches!(input.role, Role::Load(Some(edge)) if acts(edge)));
            loads.flat_map(|input| pulse(input.mask())).collect::<Vec<_>>()
        };
        let steps = match (self, power) {
            (Self::Sync(clocks), false) => {
                [load(|_| true), clock.into()].concat().repeat(clocks as usize)
            }
            (Self::Sync(clocks), true) => clock.repeat(clocks as usize),
            // A TFT driver's load only moves data that is still unknown. The TP6410's counts lines.
            (Self::Flush(clocks), false) => {
                [load(|edge| edge == Edge::Both), clock.repeat(clocks as usize)].concat()
            }
            _ => return Vec::new(),
        };
        [vec![idle], steps].concat()
    }
}

/// The control pins that act on the outputs as the last clock edge saw them.
fn clocked_controls(chip: &Description) -> u64 {
    let saving = chip.gamma.filter(|gamma| gamma.saving_is_clocked).map(|gamma| gamma.saving_pin);
    let off = chip.off.iter().filter(|off| off.is_clocked).map(|off| off.pin);
    off.chain(saving).fold(0, |pins, pin| pins | pin)
}
