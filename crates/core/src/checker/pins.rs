//! Four-state pins: those of the chip, and the optional ones of the rest of the panel.

use crate::chip::tp6410::Tp6410Pins;
use crate::chip::{Family, Spec};
use crate::description::{RowShift, Rows};
use crate::error::{Error, Result};
use crate::panel::Cascade;
pub use crate::signal::{CPV, OE, STV, SYNC, VCOM};
use crate::signal::{Edges, Input, Levels, Pinout, Role};

/// Every pin as a simulator has it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PinStates {
    /// The level of each pin that is known.
    pub levels: Levels,
    /// The bits that are x or z, laid out as `levels`.
    pub unknown: u64,
}

impl PinStates {
    /// Every pin is x or z.
    pub const UNKNOWN: Self = Self { levels: Levels(0), unknown: u64::MAX };

    /// Every pin of the chip and of its panel is known, and at rest.
    pub fn rest(spec: &Spec) -> Self {
        let high: u64 = panel_pins(spec).filter(|pin| pin.rests_high).map(Input::mask).sum();
        Self { levels: spec.rest().with_all(OE | high, true), unknown: 0 }
    }

    /// These states, with the bits of `mask` taken from `other`.
    pub fn with(self, mask: u64, other: Self) -> Self {
        let unknown = self.unknown & !mask | other.unknown & mask;
        Self { levels: self.levels.with(mask, other.levels.0), unknown }
    }

    /// Changes one pin. After an error nothing has changed.
    pub fn set(&mut self, pin: &Input, value: u64, unknown: u64) -> Result<()> {
        *self = Self {
            levels: pin.set(self.levels, value)?,
            unknown: pin.set(Levels(self.unknown), unknown)?.0,
        };
        Ok(())
    }
}

const fn panel_pin(name: &'static str, datasheet_name: &'static str, mask: u64) -> Input {
    Input { name, offset: mask.ilog2(), ..Input::new(datasheet_name, Role::Control) }
}

/// Each pin under its usual name, and under the one that it has if the chip uses that name itself.
static PANEL_PINS: [[Input; 2]; 5] = [
    [panel_pin("stv", "STV", STV), panel_pin("panel_stv", "", STV)],
    [panel_pin("cpv", "CPV", CPV), panel_pin("panel_cpv", "", CPV)],
    [panel_pin("oe", "OE", OE).high(), panel_pin("panel_oe", "", OE).high()],
    [panel_pin("sync", "", SYNC), panel_pin("panel_sync", "", SYNC)],
    [panel_pin("vcom", "VCOM", VCOM), panel_pin("panel_vcom", "", VCOM)],
];

/// The optional pins that a panel has beside those of its column drivers.
pub fn panel_pins(spec: &Spec) -> impl Iterator<Item = &'static Input> + Clone + use<> {
    let (mut usual, mut own) = (0, &[][..]);
    if let Some(chip) = spec.description() {
        own = chip.panel.pins;
        let is_shifted = matches!(chip.panel.rows, Rows::Shifted(_));
        let has_usual_gates = matches!(chip.panel.rows, Rows::Shifted(RowShift::USUAL))
            && own.is_empty()
            && chip.panel.height != Some(1);
        usual = SYNC | if has_usual_gates { STV | CPV } else { 0 };
        if chip.output.has_ladder() && is_shifted {
            usual |= OE | if chip.polarity.is_none() { VCOM } else { 0 };
        }
    }
    let inputs = spec.inputs;
    let usual = PANEL_PINS.iter().filter(move |[pin, _]| pin.mask() & usual != 0);
    own.iter().chain(usual.map(move |[usual, other]| {
        let mut taken =
            inputs.iter().chain(own).flat_map(|input| [pin_name(input), input.datasheet_name]);
        if taken.any(|name| name.eq_ignore_ascii_case(usual.name)) { other } else { usual }
    }))
}

/// The chip's inputs, then the panel's.
pub fn all_pins(spec: &Spec) -> impl Iterator<Item = &'static Input> + Clone + use<> {
    spec.inputs.iter().chain(panel_pins(spec))
}

/// The name of the real pin behind an input port: a start pin's has no `_i`.
pub fn pin_name(input: &Input) -> &'static str {
    input.name.strip_suffix("_i").filter(|_| input.role == Role::Chain).unwrap_or(input.name)
}

/// Finds an input by the name of its port or of its pin.
pub fn find_pin(spec: &Spec, name: &str) -> Result<&'static Input> {
    let is_it = |known: &str| known.eq_ignore_ascii_case(name);
    let own = spec.inputs.iter().find(|input| is_it(input.name));
    own.or_else(|| all_pins(spec).find(|input| is_it(pin_name(input)))).ok_or_else(|| {
        let choices = all_pins(spec).map(|input| input.name).collect();
        Error::UnknownName { kind: "input", name: name.into(), choices }
    })
}

/// The names of the pins that have a bit in `mask`.
pub fn pin_names(spec: &Spec, mask: u64) -> String {
    let inputs = all_pins(spec).filter(|input| input.mask() & mask != 0);
    inputs.map(|input| input.name).collect::<Vec<_>>().join(", ")
}

/// A chip's pins by what they do, as bits of [`Levels`].
#[derive(Clone, Copy, Debug)]
pub struct Roles {
    /// Every input.
    pub all: u64,
    /// The data bus.
    pub data: u64,
    /// The power-on reset.
    pub power: u64,
    /// The shift clock.
    pub clock: u64,
    /// The load.
    pub load: u64,
    /// The start or enable inputs.
    pub chain: u64,
    /// The pins that must not move while the chip runs.
    pub straps: u64,
    /// The other single pins.
    pub controls: u64,
    /// The level of a chain pin that starts nothing.
    pub chain_idle: bool,
    /// Whether the chain input is an enable, which a board may tie active, and not a start pulse.
    pub chain_is_enable: bool,
    /// The edges at which the chip acts.
    pub edges: Edges,
    /// The pins of a row's address.
    pub address: u64,
    /// The start and the clock of a shift register of rows.
    pub row_shift: [u64; 2],
}

impl Roles {
    /// Sorts the inputs of `spec`.
    pub fn of(spec: &Spec) -> Self {
        let (address, row_shift) = match spec.description().map(|chip| chip.panel.rows) {
            Some(Rows::Addressed(pins)) => (pins, [0; 2]),
            Some(Rows::Shifted(rows)) => (0, [rows.start, rows.clock]),
            None => (0, [0; 2]),
        };
        Self {
            address,
            row_shift,
            all: spec.inputs.iter().map(Input::mask).sum(),
            data: spec.mask(Role::Data),
            power: spec.mask(Role::Power),
            clock: spec.clock().mask(),
            load: spec.mask(Role::Load(None)),
            chain: spec.mask(Role::Chain),
            straps: spec.mask(Role::Strap),
            controls: spec.mask(Role::Control),
            chain_idle: spec.model().carry(),
            chain_is_enable: matches!(spec.family(), Family::Tp6410),
            edges: spec.active_edges(),
        }
    }

    /// The data pins that the chips take, under the straps and the format that they have now.
    pub fn data_in_use(&self, row: &Cascade) -> u64 {
        let (bus, levels) = (self.data, row.levels());
        match row.spec().family() {
            Family::Token(chip) => match chip.binary.filter(|binary| levels.any(binary.pin)) {
                Some(binary) => {
                    (0..chip.ports).map(|port| 1 << (port * chip.bits + binary.bit)).sum()
                }
                None => bus,
            },
            Family::Shift(_) => bus,
            Family::Tp6410 if Tp6410Pins::unpack(levels).bsel => bus,
            Family::Tp6410 => bus & bus >> (bus.count_ones() / 2),
        }
    }
}
