//! Tries a theory of a failure: the design is driven or read as a map line would have it.

use crate::engine::begins_at_rest;
use crate::fault::VOLTS;
use crate::{Fault, Lockstep, Mismatch};
use lcdcosim_core::chip::{Chip, Spec};
use lcdcosim_core::map::{mirrored, names};
use lcdcosim_core::signal::{Levels, Output, Role, Value};
use lcdcosim_sim::adapter::PowerOn;

/// A way in which a design may differ from its chip, and still be what its author meant.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Theory<'a> {
    /// None at all.
    Plain,
    /// These bits of `Levels` have the other polarity.
    InvertedInputs(u64),
    MirroredData,
    /// Its reset works only while every pin is at rest.
    ResetAtRest,
    /// It needs these steps round the power-on pulse as well.
    Reset(PowerOn),
    /// It needs this many times the periods of its own clock.
    Slow(u32),
    /// One output is to be read in another way. The others are left out.
    Read(&'a str, Slant),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Slant {
    Plain,
    Inverted,
    Mirrored,
    /// Every bit in reverse order.
    Reversed,
    /// After each clock edge it has what the model had before.
    Late,
}

/// The cases that a theory must pass, each with its register seed.
pub(super) struct Hearing<'a> {
    pub chip: &'static Spec,
    pub lockstep: Lockstep,
    pub cases: Vec<(u32, Vec<Levels>)>,
    pub alive: &'a mut dyn FnMut(),
}

impl Hearing<'_> {
    pub fn upholds(&mut self, theory: Theory) -> bool {
        (0..self.cases.len()).all(|case| self.play(case, theory).is_some())
    }

    /// `None` at the first difference.
    fn play(&mut self, case: usize, theory: Theory) -> Option<()> {
        let Self { chip, lockstep, cases, alive } = self;
        let (seed, steps) = &cases[case];
        lockstep.renew(*seed).ok()?;
        // The session's own model gets the altered steps too, so what it says does not count.
        let (mut model, mut is_powered) = (chip.model(), false);
        let rest = begins_at_rest(chip, steps).then(|| chip.rest());
        for &levels in rest.iter().chain(steps) {
            alive();
            let before = model.levels();
            for step in theory.steps(chip, before, levels) {
                lockstep
                    .step(step)
                    .err()
                    .is_none_or(|fault| matches!(fault, Fault::Mismatch(_)))
                    .then_some(())?;
            }
            if let Theory::Read(port, Slant::Late) = theory {
                let is_edge =
                    chip.active_edges().between(before, levels) & chip.clock().mask() != 0;
                (!is_powered || !is_edge || port_agrees(lockstep, &*model, port, Slant::Plain))
                    .then_some(())?;
            }
            model.apply(levels, None);
            is_powered |= !levels.any(chip.mask(Role::Power));
            let agrees = || match theory {
                Theory::Read(_, Slant::Late) => true,
                Theory::ResetAtRest if !levels.any(chip.mask(Role::Power)) => true,
                Theory::Read(port, slant) => port_agrees(lockstep, &*model, port, slant),
                _ => {
                    let rtl = |index: usize| lockstep.rtl_output(0, chip.outputs[index].name).ok();
                    Mismatch::find(0, &*model, &rtl).is_none()
                        && port_agrees(lockstep, &*model, VOLTS, Slant::Plain)
                }
            };
            (!is_powered || agrees()).then_some(())?;
        }
        Some(())
    }
}

impl Theory<'_> {
    /// What the design gets for the step from `before` to `levels`.
    fn steps(self, chip: &Spec, before: Levels, levels: Levels) -> Vec<Levels> {
        match self {
            Self::InvertedInputs(bits) => vec![Levels(levels.0 ^ bits)],
            Self::MirroredData => {
                let data = chip.mask(Role::Data);
                let places: Vec<_> = (0..u64::BITS).filter(|bit| data >> bit & 1 == 1).collect();
                let from = mirrored(&places, names::data_lane_bits(chip), usize::MAX);
                let moved = places.iter().zip(from).map(|(to, from)| (levels.0 >> from & 1) << to);
                vec![levels.with(data, moved.sum())]
            }
            Self::Reset(power_on) => {
                [power_on.steps_between(chip, before, levels), vec![levels]].concat()
            }
            Self::ResetAtRest if !before.0 & levels.0 & chip.mask(Role::Power) != 0 => {
                let unpowered = chip.rest().with_all(chip.mask(Role::Power), false);
                vec![unpowered, chip.rest(), unpowered, chip.rest(), levels]
            }
            Self::Slow(times) => vec![levels; times as usize],
            Self::Plain | Self::Read(..) | Self::ResetAtRest => vec![levels],
        }
    }
}

/// Whether the design's port `name`, read with `slant`, is the model's. One that it lacks is.
fn port_agrees(lockstep: &Lockstep, model: &dyn Chip, name: &str, slant: Slant) -> bool {
    let chip = model.spec();
    let Ok(index) = chip.output_index(name) else {
        let Some((mut volts, voltmeter)) = lockstep.rtl_volts(0) else { return true };
        if slant == Slant::Mirrored {
            volts.reverse();
        }
        return voltmeter.find(0, model, &volts).is_none();
    };
    let (Some(expected), Ok(actual)) = (model.output_at(index), lockstep.rtl_output(0, name))
    else {
        return true;
    };
    let actual = slanted(&actual, &chip.outputs[index], chip, slant);
    actual
        .into_iter()
        .enumerate()
        .all(|(bit, actual)| expected.bit(bit).is_none_or(|level| actual == Some(level)))
}

fn slanted(value: &Value, port: &Output, chip: &Spec, slant: Slant) -> Vec<Option<bool>> {
    let bits = (0..value.width()).map(|bit| value.bit(bit));
    match slant {
        Slant::Inverted => bits.map(|bit| bit.map(|level| !level)).collect(),
        Slant::Mirrored => {
            mirrored(&bits.collect::<Vec<_>>(), port.lane_bits, names::row_bits(chip, port))
        }
        Slant::Reversed => bits.rev().collect(),
        Slant::Plain | Slant::Late => bits.collect(),
    }
}
