//! The domain in which a step runs: plain bits and words.

use std::hint::black_box;

use super::{Bit, Bus, Codes, Count, Domain, Maybe, Pins, Ports, State, Token, Vector};
use crate::description::{Condition, Description, Mode};
use crate::signal::{Aligned, Levels, OutputVisitor, Register};

/// Plain bits and words.
#[derive(Clone, Copy, Debug)]
pub struct Concrete;

/// A port's words, and those that say which of its bits are known, unless all are.
type Words<'a> = (&'a [u64], Option<&'a [u64]>);

impl Domain for Concrete {
    type Bit = bool;
    type Pins = Levels;
    type Count = Option<u32>;
    type Token = Pointer;
    /// The levels, and which of them are unknown.
    type Bus = [u64; 2];
    type Codes = Register<Aligned>;
    type Vector<'a> = Words<'a>;

    #[inline(always)]
    fn when<S: State<Self>>(condition: bool, state: &mut S, then: impl FnOnce(&mut S)) {
        if condition {
            then(state);
        }
    }

    #[inline(always)]
    fn by_straps<S: State<Self>>(
        chip: &Description,
        pins: Levels,
        state: &mut S,
        then: impl Fn(&mut S, &Mode, bool),
    ) {
        then(state, chip.mode(pins), chip.chain.is_forward(pins));
    }
}

impl Bit for bool {
    #[inline(always)]
    fn choose(self, high: Self, low: Self) -> Self {
        if self { high } else { low }
    }

    #[inline(always)]
    fn is_surely_low(self) -> bool {
        !self
    }
}

impl Pins<Concrete> for Levels {
    #[inline(always)]
    fn level(self, pin: u64) -> bool {
        self.any(pin)
    }

    #[inline(always)]
    fn meet(self, condition: Condition) -> bool {
        condition.holds(self)
    }

    #[inline(always)]
    fn bus(self, unknown: u64) -> [u64; 2] {
        [self.0, unknown]
    }
}

impl Count<Concrete> for Option<u32> {
    #[inline(always)]
    fn has(&self, test: impl Fn(u32) -> bool) -> bool {
        self.is_some_and(test)
    }

    #[inline(always)]
    fn then(&self, function: impl Fn(u32) -> Option<u32>) -> Self {
        self.and_then(function)
    }

    #[inline(always)]
    fn choose(select: bool, high: Self, low: Self) -> Self {
        if select { high } else { low }
    }
}

/// The number of a group, beside the bits that a port shows for it.
#[derive(Clone, Debug)]
pub struct Pointer {
    group: Option<u32>,
    /// As long as an [`Aligned`], but quicker to allocate.
    bits: Box<[u64]>,
}

impl Token<Concrete> for Pointer {
    fn none(groups: usize) -> Self {
        Self { group: None, bits: Aligned::zeros(groups).to_vec().into() }
    }

    #[inline(always)]
    fn group(&self) -> Option<u32> {
        self.group
    }

    #[inline(always)]
    fn point_at(&mut self, group: Option<u32>) {
        // A pointer that was made for no groups has no bits.
        if let Some(old) = std::mem::replace(&mut self.group, group)
            && let Some(word) = self.bits.get_mut(old as usize / 64)
        {
            *word = 0;
        }
        if let Some(new) = group
            && let Some(word) = self.bits.get_mut(new as usize / 64)
        {
            *word = 1 << (new % 64);
        }
    }

    #[inline(always)]
    fn vector(&self) -> Words<'_> {
        (&self.bits, None)
    }
}

impl Bus<Concrete> for [u64; 2] {
    /// The pins are random, so a branch on them would be mispredicted. `black_box` keeps the compiler
    /// from making one.
    #[inline(always)]
    fn inverted_if(self, condition: bool, bits: u64) -> Self {
        [self[0] ^ bits & black_box(u64::from(condition).wrapping_neg()), self[1]]
    }

    #[inline(always)]
    fn rewired_if(self, condition: bool, wiring: impl Fn(u64) -> u64) -> Self {
        if condition { [wiring(self[0]), wiring(self[1])] } else { self }
    }
}

impl Codes<Concrete> for Register<Aligned> {
    fn unknown(groups: usize, width: usize) -> Self {
        Self::unknown_of_any_width(groups * width)
    }

    #[inline(always)]
    fn take(&mut self, other: &Self) {
        self.copy_from(other);
    }

    #[inline(always)]
    fn write_group(&mut self, group: &Option<u32>, width: usize, word: impl FnOnce() -> [u64; 2]) {
        if let Some(group) = *group {
            let [value, unknown] = word();
            self.write(group as usize * width, width, value, unknown);
        }
    }

    fn forget_group(&mut self, group: usize, width: usize) {
        self.write(group * width, width, 0, u64::MAX);
    }

    #[inline(always)]
    fn vector(&self) -> Words<'_> {
        let (value, known) = self.words();
        (value, (!self.all_known()).then_some(known))
    }
}

impl<'a> Vector<'a, Concrete> for Words<'a> {
    #[inline(always)]
    fn constant(words: &'a [u64]) -> Self {
        (words, None)
    }

    #[inline(always)]
    fn unknown(zeros: &'a [u64]) -> Self {
        (zeros, Some(zeros))
    }

    #[inline(always)]
    fn choose(select: bool, high: Self, low: Self) -> Self {
        if select { high } else { low }
    }
}

impl<V: OutputVisitor> Ports<Concrete> for V {
    #[inline(always)]
    fn pin(&mut self, level: Maybe<bool>) {
        self.bit(level.into());
    }

    #[inline(always)]
    fn wide(&mut self, (value, known): Words<'_>) {
        self.vector(value, known);
    }
}
