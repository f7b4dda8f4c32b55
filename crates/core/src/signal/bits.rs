//! A register in Verilator's word layout, with a mask of the bits that are known.

use std::ops::Range;

use super::{Aligned, CacheLine, OutputVisitor};

// Byte views of the words, and the comparison with Verilator's 32-bit words, rely on this.
const _: () = assert!(cfg!(target_endian = "little"), "lcdcosim needs a little-endian machine");

/// A register whose bits are unknown until written.
///
/// The words lie in memory as Verilator lays out a port, so the two compare in place. Unknown
/// bits hold 0.
#[derive(Clone, Debug)]
#[repr(C, align(64))]
pub struct Register<Words> {
    value: Words,
    known: Words,
    width: usize,
    unknown_bits: usize,
}

/// A register whose size is fixed when the program is built.
pub type Bits<const WORDS: usize> = Register<[u64; WORDS]>;

impl Register<Aligned> {
    /// A register of `width` unknown bits, on the heap.
    pub fn unknown_of_any_width(width: usize) -> Self {
        let zeros = Aligned::zeros(width);
        Self { value: zeros.clone(), known: zeros, width, unknown_bits: width }
    }

    /// The values and the known mask, with zeros to the end of the last line.
    #[inline(always)]
    pub fn lines(&self) -> (&[CacheLine], &[CacheLine]) {
        (self.value.lines(), self.known.lines())
    }
}

impl<const WORDS: usize> Bits<WORDS> {
    /// A register of `width` unknown bits.
    pub const fn unknown(width: usize) -> Self {
        assert!(width <= 64 * WORDS);
        Self { value: [0; WORDS], known: [0; WORDS], width, unknown_bits: width }
    }

    /// A register of `width` bits that holds `value`.
    pub const fn known(width: usize, value: [u64; WORDS]) -> Self {
        Self { value, known: ones(0..width), width, unknown_bits: 0 }
    }

    /// Lets `fill` rewrite the values and the known mask, as bytes.
    #[inline]
    pub fn rewrite(&mut self, fill: impl FnOnce(&mut [u8], &mut [u8])) {
        let was_known = self.known;
        fill(bytemuck::cast_slice_mut(&mut self.value), bytemuck::cast_slice_mut(&mut self.known));
        if self.known != was_known {
            let known: u32 = self.known.iter().map(|word| word.count_ones()).sum();
            self.unknown_bits = self.width - known as usize;
        }
    }
}

impl<Words: AsRef<[u64]> + AsMut<[u64]>> Register<Words> {
    /// Takes the bits of `other`, and which of them are known.
    #[inline(always)]
    pub fn copy_from(&mut self, other: &Self) {
        self.value.as_mut().copy_from_slice(other.value.as_ref());
        if self.unknown_bits != 0 || other.unknown_bits != 0 {
            self.known.as_mut().copy_from_slice(other.known.as_ref());
            self.unknown_bits = other.unknown_bits;
        }
    }

    /// Makes every bit unknown.
    pub fn forget(&mut self) {
        self.value.as_mut().fill(0);
        self.known.as_mut().fill(0);
        self.unknown_bits = self.width;
    }

    /// Writes `width` bits (at most 56) at `offset`. Those set in `unknown` become unknown.
    ///
    /// A register of no bits ignores it.
    #[inline(always)]
    pub fn write(&mut self, offset: usize, width: usize, value: u64, unknown: u64) {
        if self.value.as_ref().is_empty() {
            return;
        }
        let field = (1 << width) - 1;
        splice(self.value.as_mut(), offset, field, value & !unknown);
        if self.unknown_bits != 0 || unknown != 0 {
            self.mark(offset, field, unknown & field);
        }
    }

    #[inline(never)]
    fn mark(&mut self, offset: usize, field: u64, unknown: u64) {
        let was_unknown = !extract(self.known.as_ref(), offset) & field;
        if was_unknown != unknown {
            splice(self.known.as_mut(), offset, field, !unknown);
            self.unknown_bits += unknown.count_ones() as usize;
            self.unknown_bits -= was_unknown.count_ones() as usize;
        }
    }

    /// Moves every bit `width` places (at most 56) down or up, and writes the field that this frees.
    #[inline]
    pub fn shift(&mut self, is_down: bool, width: usize, value: u64, unknown: u64) {
        let (length, field) = (self.width, (1 << width) - 1);
        let shift_in = |words: &mut [u64], bits: u64| {
            let words = &mut words[..length.div_ceil(64)];
            if is_down {
                let mut above = 0;
                for word in words.iter_mut().rev() {
                    (*word, above) = (*word >> width | above, *word << (64 - width));
                }
                splice(words, length - width, field, bits);
            } else {
                let mut below = bits & field;
                for word in words.iter_mut() {
                    (*word, below) = (*word << width | below, *word >> (64 - width));
                }
                words[words.len() - 1] &= u64::MAX >> (length.wrapping_neg() % 64);
            }
        };
        shift_in(self.value.as_mut(), value & !unknown);
        if self.unknown_bits != 0 || unknown & field != 0 {
            shift_in(self.known.as_mut(), !unknown);
            let known: u32 = self.known.as_ref().iter().map(|word| word.count_ones()).sum();
            self.unknown_bits = length - known as usize;
        }
    }

    /// The bits that are unknown in the field of `width` bits (under 64) at `index * width`.
    #[inline]
    pub fn unknown_in_field(&self, index: usize, width: usize) -> u64 {
        !extract(self.known.as_ref(), index * width) & ((1 << width) - 1)
    }

    /// The field of `width` bits (at most 8) at `index * width`, if all of it is known.
    #[inline]
    pub fn lane(&self, index: usize, width: usize) -> Option<u8> {
        self.wide_lane(index, width).map(|lane| lane as u8)
    }

    /// The same for a field of at most 16 bits.
    #[inline]
    pub fn wide_lane(&self, index: usize, width: usize) -> Option<u16> {
        let field = (1 << width) - 1;
        let known = extract(self.known.as_ref(), index * width) & field == field;
        known.then(|| (extract(self.value.as_ref(), index * width) & field) as u16)
    }

    /// The field of `width` bits (under 64) at `index * width`, with 0 for unknown bits.
    #[inline]
    pub fn field(&self, index: usize, width: usize) -> u64 {
        extract(self.value.as_ref(), index * width) & ((1 << width) - 1)
    }

    /// The values and the known mask.
    pub fn words(&self) -> (&[u64], &[u64]) {
        (self.value.as_ref(), self.known.as_ref())
    }

    /// The values and the known mask, as bytes.
    #[inline]
    pub fn bytes(&self) -> (&[u8], &[u8]) {
        (bytemuck::cast_slice(self.value.as_ref()), bytemuck::cast_slice(self.known.as_ref()))
    }

    /// Whether no bit is unknown.
    #[inline(always)]
    pub fn all_known(&self) -> bool {
        self.unknown_bits == 0
    }

    /// Shows the register to `visitor` as one output port.
    #[inline(always)]
    pub fn visit(&self, visitor: &mut impl OutputVisitor) {
        visitor.vector(self.value.as_ref(), (!self.all_known()).then_some(self.known.as_ref()));
    }
}

#[inline(always)]
fn splice(words: &mut [u64], offset: usize, field: u64, value: u64) {
    let (index, shift) = (offset / 64, offset % 64);
    let (field, value) = (u128::from(field) << shift, u128::from(value & field) << shift);
    words[index] = words[index] & !(field as u64) | value as u64;
    if let Some(next) = words.get_mut(index + 1) {
        *next = *next & !((field >> 64) as u64) | (value >> 64) as u64;
    }
}

#[inline(always)]
fn extract(words: &[u64], offset: usize) -> u64 {
    let next = words.get(offset / 64 + 1).copied().unwrap_or(0);
    ((u128::from(next) << 64 | u128::from(words[offset / 64])) >> (offset % 64)) as u64
}

/// Words for `width` bits, with those set for which `is_set` holds.
pub(crate) fn set_bits(width: usize, is_set: impl Fn(usize) -> bool) -> Aligned {
    let mut words = Aligned::zeros(width);
    (0..width).for_each(|bit| words[bit / 64] |= u64::from(is_set(bit)) << (bit % 64));
    words
}

/// Words with the bits of `range` set.
const fn ones<const WORDS: usize>(range: Range<usize>) -> [u64; WORDS] {
    let (mut words, mut bit) = ([0; WORDS], range.start);
    while bit < range.end {
        words[bit / 64] |= 1 << (bit % 64);
        bit += 1;
    }
    words
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_write_across_words_leaves_its_neighbours_unknown() {
        let mut bits = Bits::<2>::unknown(72);
        bits.write(60, 6, 0x2b, 0);
        assert_eq!([9, 10, 11].map(|lane| bits.lane(lane, 6)), [None, Some(0x2b), None]);
    }

    #[test]
    fn unknown_data_makes_a_known_register_unknown_again() {
        let mut bits = Bits::<1>::unknown(12);
        bits.write(0, 12, 0xfff, 0);
        assert!(bits.all_known());
        bits.write(0, 12, 0xfff, 0x040);
        let mut copy = Bits::known(12, [0]);
        copy.copy_from(&bits);
        assert!(!copy.all_known());
        assert_eq!([copy.lane(0, 6), copy.lane(1, 6)], [Some(0x3f), None]);
    }
}
