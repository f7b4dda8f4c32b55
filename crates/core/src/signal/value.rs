//! A copy of one output port's value.

use std::fmt;

use bitvec::prelude::*;

use super::{Output, OutputVisitor};

/// A copy of one output port, with a mask of the bits that are known.
///
/// ```
/// use lcdcosim::{Chip, Ks0678};
///
/// let chip = Ks0678::new();
/// assert_eq!(chip.output("dac_code")?.lane(0), None); // nothing has been loaded
/// assert_eq!(chip.output("out_en")?.lane(419), Some(1));
/// # Ok::<(), lcdcosim::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Value {
    value: BitVec<u64, Lsb0>,
    known: BitVec<u64, Lsb0>,
    lane_bits: usize,
}

impl Value {
    /// A value of `port` from words, lowest first. With no mask every bit is known.
    #[doc(hidden)]
    pub fn new(port: &Output, value: &[u64], known: Option<&[u64]>) -> Self {
        let bits = |words: &[u64]| words.view_bits::<Lsb0>()[..port.width()].to_bitvec();
        let mut known = known.map_or_else(|| BitVec::repeat(true, port.width()), bits);
        let mut value = bits(value) & &known;
        known.set_uninitialized(false);
        value.set_uninitialized(false);
        Self { value, known, lane_bits: port.lane_bits }
    }

    /// Copies port `index` of `ports` from whatever `visit` shows to its visitor.
    pub(crate) fn capture(
        ports: &[Output],
        index: usize,
        visit: impl FnOnce(&mut Capture),
    ) -> Self {
        let port = ports[index];
        let mut capture = Capture { port, skip: index as isize, value: None };
        visit(&mut capture);
        capture.value.expect("a model shows every port of its table")
    }

    /// The width in bits.
    pub fn width(&self) -> usize {
        self.value.len()
    }

    /// One bit, or `None` if it is unknown or past the width.
    pub fn bit(&self, index: usize) -> Option<bool> {
        self.known.get(index)?.then(|| self.value[index])
    }

    /// One lane, such as a channel counted from 0, or `None` if it is unknown or past the end.
    ///
    /// Of a lane with more than 8 bits this is the top 8. [`wide_lane`](Self::wide_lane) has them all.
    pub fn lane(&self, index: usize) -> Option<u8> {
        self.wide_lane(index).map(|lane| (lane >> self.lane_bits.saturating_sub(8)) as u8)
    }

    /// One whole lane, however many bits it has.
    pub fn wide_lane(&self, index: usize) -> Option<u16> {
        let start = index.checked_mul(self.lane_bits)?;
        let bits = start..start.checked_add(self.lane_bits)?;
        self.known.get(bits.clone())?.all().then(|| self.value[bits].load_le())
    }

    /// Every lane in order.
    pub fn lanes(&self) -> impl ExactSizeIterator<Item = Option<u8>> + '_ {
        (0..self.width() / self.lane_bits).map(|index| self.lane(index))
    }

    /// Every whole lane in order, however many bits it has.
    pub fn wide_lanes(&self) -> impl ExactSizeIterator<Item = Option<u16>> + '_ {
        (0..self.width() / self.lane_bits).map(|index| self.wide_lane(index))
    }

    /// The bits as words, lowest first. Unknown bits are 0.
    pub fn words(&self) -> &[u64] {
        self.value.as_raw_slice()
    }

    /// The mask of known bits, laid out as [`words`](Self::words).
    pub fn known_words(&self) -> &[u64] {
        self.known.as_raw_slice()
    }
}

/// Binary digits, most significant first, with `x` for an unknown bit.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digit = |index| self.bit(index).map_or('x', |bit| if bit { '1' } else { '0' });
        f.write_str(&(0..self.width()).rev().map(digit).collect::<String>())
    }
}

pub(crate) struct Capture {
    port: Output,
    skip: isize,
    value: Option<Value>,
}

impl OutputVisitor for Capture {
    fn bit(&mut self, level: Option<bool>) {
        self.vector(&[(level == Some(true)).into()], Some(&[level.is_some().into()]));
    }

    fn vector(&mut self, value: &[u64], known: Option<&[u64]>) {
        if self.skip == 0 {
            self.value = Some(Value::new(&self.port, value, known));
        }
        self.skip -= 1;
    }
}
