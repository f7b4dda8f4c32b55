//! Input pins, their roles, and their levels packed into one word.

use crate::error::{Error, Result};

/// The level of every input of a chip, packed in the order of its port table.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Levels(pub u64);

impl Levels {
    /// Whether any bit of `mask` is high.
    #[inline(always)]
    pub const fn any(self, mask: u64) -> bool {
        self.0 & mask != 0
    }

    /// These levels, with the bits of `mask` taken from `bits`.
    #[inline(always)]
    #[must_use]
    pub const fn with(self, mask: u64, bits: u64) -> Self {
        Self(self.0 & !mask | bits & mask)
    }

    /// These levels, with every bit of `mask` set to `high`.
    #[inline(always)]
    #[must_use]
    pub const fn with_all(self, mask: u64, high: bool) -> Self {
        self.with(mask, if high { mask } else { 0 })
    }
}

/// The change of level that a pin acts on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edge {
    /// Low to high.
    Rising,
    /// High to low.
    Falling,
    /// Either way.
    Both,
}

/// A set of edges, as bits of [`Levels`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edges {
    /// The pins whose rise is in the set.
    pub rising: u64,
    /// The pins whose fall is in the set.
    pub falling: u64,
}

impl Edges {
    pub(crate) const fn rise(pins: u64) -> Self {
        Self { rising: pins, falling: 0 }
    }

    pub(crate) const fn fall(pins: u64) -> Self {
        Self { rising: 0, falling: pins }
    }

    pub(crate) const fn change(pins: u64) -> Self {
        Self { rising: pins, falling: pins }
    }

    /// The pins that make one of these edges in the step from `before` to `after`.
    #[inline(always)]
    pub const fn between(self, before: Levels, after: Levels) -> u64 {
        (before.0 ^ after.0) & (after.0 & self.rising | before.0 & self.falling)
    }
}

/// What an input is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// `por_n`, which stands for power coming up. The real parts have no such pin.
    Power,
    /// The shift clock.
    Clock(Edge),
    /// The load pin, with the edges that it acts on by itself, if any.
    Load(Option<Edge>),
    /// A DC pin that must hold still during a transfer.
    Strap,
    /// The input side of a start or enable pin.
    Chain,
    /// The data bus.
    Data,
    /// Any other pin.
    Control,
}

/// One input port.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Input {
    /// The port's name in RTL.
    pub name: &'static str,
    /// The pin's name in the datasheet.
    pub datasheet_name: &'static str,
    /// What it is for.
    pub role: Role,
    /// Its width in bits.
    pub width: u32,
    /// Its lowest bit in [`Levels`].
    pub offset: u32,
    /// Whether it is high when nothing drives it.
    pub rests_high: bool,
}

impl Input {
    pub(crate) const fn new(datasheet_name: &'static str, role: Role) -> Self {
        Self { name: "", datasheet_name, role, width: 1, offset: 0, rests_high: false }
    }

    pub(crate) const POWER: Self = Self::new("", Role::Power).high();

    pub(crate) const fn data(width: u32) -> Self {
        Self { width, ..Self::new("D", Role::Data) }
    }

    pub(crate) const fn high(self) -> Self {
        Self { rests_high: true, ..self }
    }

    /// Its bits in [`Levels`].
    #[inline(always)]
    pub const fn mask(&self) -> u64 {
        ((1 << self.width) - 1) << self.offset
    }

    /// Its value in `levels`.
    #[inline(always)]
    pub const fn get(&self, levels: Levels) -> u64 {
        (levels.0 & self.mask()) >> self.offset
    }

    /// `levels` with this pin at `value`, which must fit.
    pub fn set(&self, levels: Levels, value: u64) -> Result<Levels> {
        if value >> self.width != 0 {
            return Err(Error::TooWide { pin: self.name, width: self.width, value });
        }
        Ok(levels.with(self.mask(), value << self.offset))
    }

    /// The edges at which the pin changes the chip's state.
    pub const fn active_edge(&self) -> Option<Edge> {
        match self.role {
            Role::Power => Some(Edge::Both),
            Role::Clock(edge) => Some(edge),
            Role::Load(edge) => edge,
            _ => None,
        }
    }
}

/// A flag that rides with a chip's pins, in a bit that no chip uses. No design sees it.
///
/// While it is high, a `por_n` pulse makes the model's data unknown, as a real loss of power would.
/// A design may then keep its data or clear it.
pub const VOLATILE: Input = Input { name: "volatile", offset: 58, ..Input::new("", Role::Control) };

// The panel's pins share `Levels` with the chip's, in bits that no chip uses.
/// The gate driver's start pulse.
pub const STV: u64 = 1 << 59;
/// The gate driver's clock.
pub const CPV: u64 = 1 << 60;
/// The gate driver's output enable.
pub const OE: u64 = 1 << 61;
/// The signal that marks a frame, for a recording that has no gate driver's pins.
pub const SYNC: u64 = 1 << 62;
/// The common electrode's level.
pub const VCOM: u64 = 1 << 63;

/// A struct with one field for each input of a chip.
pub trait Pinout: Copy + Default {
    /// The port table.
    const INPUTS: &'static [Input];
    /// Packs the fields. Bits above a bus's width are dropped, as a wire would drop them.
    fn pack(self) -> Levels;
    /// The reverse of [`pack`](Self::pack).
    fn unpack(levels: Levels) -> Self;
}

/// The type of a field of a [`Pinout`].
pub(crate) trait PinValue: Into<u64> {
    fn from_bits(bits: u64) -> Self;
}

impl PinValue for bool {
    #[inline(always)]
    fn from_bits(bits: u64) -> Self {
        bits != 0
    }
}

impl PinValue for u64 {
    #[inline(always)]
    fn from_bits(bits: u64) -> Self {
        bits
    }
}

/// Gives each input its place in [`Levels`].
pub(crate) const fn place<const N: usize>(mut inputs: [Input; N]) -> [Input; N] {
    let (mut index, mut offset) = (0, 0);
    while index < N {
        inputs[index].offset = offset;
        offset += inputs[index].width;
        index += 1;
    }
    assert!(offset <= VOLATILE.offset, "a chip's inputs must fit below the other bits of `Levels`");
    inputs
}

/// The bits of the named pins. In a constant, a misspelt name stops the build.
pub const fn mask_of<P: Pinout>(names: &[&str]) -> u64 {
    let (mut mask, mut wanted) = (0, 0);
    while wanted < names.len() {
        let mut index = 0;
        while !P::INPUTS[index].name.eq_ignore_ascii_case(names[wanted]) {
            index += 1;
        }
        mask |= P::INPUTS[index].mask();
        wanted += 1;
    }
    mask
}

/// Declares a chip's typed pins and its input port table from one list.
macro_rules! pins {
    ($(#[$doc:meta])* $name:ident { $($(#[$field_doc:meta])* $field:ident: $type:ty = $input:expr,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub struct $name {
            $($(#[$field_doc])* pub $field: $type,)*
        }

        impl Default for $name {
            /// Every pin at rest.
            fn default() -> Self {
                Self { $($field: $crate::signal::PinValue::from_bits($input.rests_high.into()),)* }
            }
        }

        impl $crate::signal::Pinout for $name {
            const INPUTS: &'static [$crate::signal::Input] = &$crate::signal::place([
                $($crate::signal::Input { name: stringify!($field), ..$input },)*
            ]);

            #[inline(always)]
            fn pack(self) -> $crate::signal::Levels {
                $crate::signal::Levels(0 $(| {
                    let mask = const { $crate::signal::mask_of::<Self>(&[stringify!($field)]) };
                    u64::from(self.$field) << mask.trailing_zeros() & mask
                })*)
            }

            #[inline(always)]
            fn unpack(levels: $crate::signal::Levels) -> Self {
                Self { $($field: {
                    let mask = const { $crate::signal::mask_of::<Self>(&[stringify!($field)]) };
                    $crate::signal::PinValue::from_bits((levels.0 & mask) >> mask.trailing_zeros())
                },)* }
            }
        }
    };
}
pub(crate) use pins;
