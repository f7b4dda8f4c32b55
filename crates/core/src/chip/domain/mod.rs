//! The values that a model's step computes with.
//!
//! A step is written once over a [`Domain`]. With [`Concrete`] it runs, and with the prover's domain it
//! builds the gates that stand for it. So a proof is against the very code that is simulated.
//!
//! Such code may branch with `if` on a description, but on a [`Bit`] only with [`Domain::when`].

mod concrete;

use std::fmt::Debug;
use std::ops::{BitAnd, BitOr, BitXor, Not};

pub use concrete::{Concrete, Pointer};

use crate::description::{Condition, Description, Mode};

/// The types of one way to compute.
pub trait Domain: Sized + Clone + Debug {
    /// One level.
    type Bit: Bit;
    /// The levels of all inputs.
    type Pins: Pins<Self>;
    /// A small number, or none.
    type Count: Count<Self>;
    /// The number of a group, which a port shows as one bit among many.
    type Token: Token<Self>;
    /// A word of the data bus.
    type Bus: Bus<Self>;
    /// A register with a code for each channel, whose bits are unknown until written.
    type Codes: Codes<Self>;
    /// The value of an output port, with the bits that are known.
    type Vector<'a>: Vector<'a, Self>
    where
        Self: 'a;

    /// Lets `then` change `state` if `condition` is high.
    fn when<S: State<Self>>(condition: Self::Bit, state: &mut S, then: impl FnOnce(&mut S));

    /// Lets `then` change `state`, given the mode that `pins` select and whether they select the forward direction.
    fn by_straps<S: State<Self>>(
        chip: &Description,
        pins: Self::Pins,
        state: &mut S,
        then: impl Fn(&mut S, &Mode, bool),
    );
}

/// One level.
pub trait Bit:
    Copy
    + Debug
    + From<bool>
    + Not<Output = Self>
    + BitAnd<Output = Self>
    + BitOr<Output = Self>
    + BitXor<Output = Self>
{
    /// `high` if this is high, and otherwise `low`.
    fn choose(self, high: Self, low: Self) -> Self;

    /// True only if this is low. A step may then skip work that would change nothing.
    #[inline(always)]
    fn is_surely_low(self) -> bool {
        false
    }

    /// Whether this is at `level`.
    #[inline(always)]
    fn is(self, level: bool) -> Self {
        self ^ Self::from(!level)
    }
}

/// A level that may be unknown. `level` then means nothing.
#[derive(Clone, Copy, Debug)]
pub struct Maybe<B> {
    /// The level.
    pub level: B,
    /// Whether it is known.
    pub is_known: B,
}

impl<B: Bit> Maybe<B> {
    /// A level that is known.
    #[inline(always)]
    pub fn known(level: B) -> Self {
        Self { level, is_known: true.into() }
    }

    /// No known level.
    #[inline(always)]
    pub fn unknown() -> Self {
        Self { level: false.into(), is_known: false.into() }
    }
}

impl From<Maybe<bool>> for Option<bool> {
    #[inline(always)]
    fn from(maybe: Maybe<bool>) -> Self {
        maybe.is_known.then_some(maybe.level)
    }
}

/// The levels of all inputs. The default has them all low.
pub trait Pins<D: Domain>: Copy + Debug + Default {
    /// The level of the pin that has this bit of [`Levels`](crate::signal::Levels). With 0 it is low.
    fn level(self, pin: u64) -> D::Bit;

    /// Whether they meet `condition`.
    fn meet(self, condition: Condition) -> D::Bit;

    /// The data bus, which is the lowest input, with the bits of `unknown` neither high nor low.
    fn bus(self, unknown: u64) -> D::Bus;

    /// Whether a chip fills from channel 1 under these levels.
    #[inline(always)]
    fn is_forward(self, chip: &Description) -> D::Bit {
        self.level(chip.chain.direction).is(!chip.chain.is_forward_when_low)
    }
}

/// A small number, or none.
pub trait Count<D: Domain>: Clone + Debug + From<Option<u32>> {
    /// Whether there is a number, and `test` holds for it.
    fn has(&self, test: impl Fn(u32) -> bool) -> D::Bit;

    /// What `function` makes of the number, if there is one.
    fn then(&self, function: impl Fn(u32) -> Option<u32>) -> Self;

    /// `high` if `select` is high, and otherwise `low`.
    fn choose(select: D::Bit, high: Self, low: Self) -> Self;

    /// Whether there is a number.
    #[inline(always)]
    fn exists(&self) -> D::Bit {
        self.has(|_| true)
    }
}

/// The number of a group, or none.
pub trait Token<D: Domain>: Clone + Debug {
    /// It points at none of `groups`.
    fn none(groups: usize) -> Self;

    /// The group that it points at.
    fn group(&self) -> D::Count;

    /// Moves it.
    fn point_at(&mut self, group: D::Count);

    /// One bit for each group.
    fn vector(&self) -> D::Vector<'_>;
}

/// A word of the data bus.
pub trait Bus<D: Domain>: Sized {
    /// With `bits` inverted if `condition` is high.
    fn inverted_if(self, condition: D::Bit, bits: u64) -> Self;

    /// As `wiring` leaves it, if `condition` is high. That may only move and copy bits.
    fn rewired_if(self, condition: D::Bit, wiring: impl Fn(u64) -> u64) -> Self;
}

/// A register with a code for each channel.
pub trait Codes<D: Domain>: Clone + Debug {
    /// `groups` words of `width` unknown bits.
    fn unknown(groups: usize, width: usize) -> Self;

    /// Takes the bits of `other`, and which of them are known.
    fn take(&mut self, other: &Self);

    /// Writes the word of `group`, if there is one.
    fn write_group(&mut self, group: &D::Count, width: usize, word: impl FnOnce() -> D::Bus);

    /// Makes the word of `group` unknown.
    fn forget_group(&mut self, group: usize, width: usize);

    /// All its bits.
    fn vector(&self) -> D::Vector<'_>;
}

/// The value of an output port.
pub trait Vector<'a, D: Domain>: Sized {
    /// Known bits, lowest word first.
    fn constant(words: &'a [u64]) -> Self;

    /// No known bit. `zeros` is as long as the port.
    fn unknown(zeros: &'a [u64]) -> Self;

    /// `high` if `select` is high, and otherwise `low`.
    fn choose(select: D::Bit, high: Self, low: Self) -> Self;
}

/// Receives a model's outputs in the order of its port table.
pub trait Ports<D: Domain> {
    /// A port of one bit.
    fn pin(&mut self, level: Maybe<D::Bit>);

    /// A wider port.
    fn wide(&mut self, value: D::Vector<'_>);
}

/// Values that [`Domain::when`] may change.
pub trait State<D: Domain> {
    /// Shows each to `fields`, always in the same order.
    ///
    /// A field that is left out would change whatever the condition is. So take the type apart
    /// with a pattern that names every field, and the compiler will tell of a new one.
    fn list(&mut self, fields: &mut impl Fields<D>);
}

/// Is shown the fields of a [`State`], each with its name.
pub trait Fields<D: Domain> {
    /// A flag.
    fn bit(&mut self, name: &str, bit: &mut D::Bit);
    /// One bit of data.
    fn maybe(&mut self, name: &str, maybe: &mut Maybe<D::Bit>);
    /// A sample of the inputs.
    fn pins(&mut self, name: &str, pins: &mut D::Pins);
    /// A number that is always less than `bound`.
    fn count(&mut self, name: &str, bound: u32, count: &mut D::Count);
    /// A pointer at a group.
    fn token(&mut self, name: &str, token: &mut D::Token);
    /// A line of data.
    fn codes(&mut self, name: &str, codes: &mut D::Codes);
}
