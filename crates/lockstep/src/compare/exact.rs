//! Compares just the bytes of each port. That is quick if their lengths are constants.

use bytemuck::{cast_slice, pod_read_unaligned};

use lcdcosim_core::chip::{Logic, Model};
use lcdcosim_core::signal::{Output, OutputVisitor};
use lcdcosim_sim::{Instance, storage_bytes};

/// The bytes that one AVX2 register holds.
const VECTOR: usize = 32;

/// `constant_ports` is the port table, if that is a constant.
#[inline(always)]
pub(super) fn differs(
    model: &Model<impl Logic>,
    rtl: &Instance,
    constant_ports: Option<&'static [Output]>,
) -> bool {
    let mut visitor = Visitor::new(rtl, constant_ports);
    model.visit_outputs(&mut visitor);
    visitor.differs
}

/// Finds whether an instance differs from the model that it visits.
struct Visitor<'a> {
    rtl: &'a Instance,
    /// The port table, if it is a constant. Each port's length is then one too.
    ports: Option<&'static [Output]>,
    index: usize,
    differs: bool,
}

/// A port's bytes in the design and in the model, and which of their bits the model knows.
type Sides<T> = [T; 3];

/// `known` counts only if `MASKED`.
#[inline(always)]
fn block_differs<const MASKED: bool, const BYTES: usize>(block: Sides<&[u8; BYTES]>) -> bool {
    let differences = |[actual, expected, known]: Sides<u64>| {
        (actual ^ expected) & if MASKED { known } else { u64::MAX }
    };
    let [actual, expected, known] = block;
    let word = |bytes: &[u8; BYTES], at: usize| match BYTES {
        1 => u64::from(bytes[0]),
        4 => pod_read_unaligned::<u32>(bytes).into(),
        _ => pod_read_unaligned(&bytes[8 * at..][..8]),
    };
    let mut found = 0;
    for at in 0..BYTES.div_ceil(8) {
        found |= differences([word(actual, at), word(expected, at), word(known, at)]);
    }
    found != 0
}

/// The sides are equally long, and have at least `BYTES`.
///
/// The loop's early exit keeps the compiler from vectorising across blocks, which is three times as slow.
#[inline(always)]
fn blocks_differ<const MASKED: bool, const BYTES: usize>(sides: Sides<&[u8]>) -> bool {
    let [actual, expected, known] = sides;
    let blocks = actual.as_chunks::<BYTES>().0.iter().zip(expected.as_chunks().0);
    for ((actual, expected), known) in blocks.zip(known.as_chunks().0) {
        if block_differs::<MASKED, BYTES>([actual, expected, known]) {
            return true;
        }
    }
    // The last block overlaps the one before it, so nothing past the port is read.
    match (actual.last_chunk(), expected.last_chunk(), known.last_chunk()) {
        (Some(actual), Some(expected), Some(known)) if BYTES >= VECTOR => {
            block_differs::<MASKED, BYTES>([actual, expected, known])
        }
        _ => false,
    }
}

impl<'a> Visitor<'a> {
    #[inline(always)]
    fn new(rtl: &'a Instance, ports: Option<&'static [Output]>) -> Self {
        Self { rtl, ports, index: 0, differs: false }
    }

    /// The next port's storage, unless the design lacks it.
    #[inline(always)]
    fn next_port(&mut self) -> Option<&'a [u8]> {
        self.index += 1;
        let storage = self.rtl.ports()[self.index - 1].bytes();
        match self.ports {
            Some(ports) => storage.get(..storage_bytes(ports[self.index - 1].width())),
            None => (!storage.is_empty()).then_some(storage),
        }
    }

    /// `actual` is as Verilator stores a port: one byte, two, or whole words of four.
    #[inline(always)]
    fn compare<const MASKED: bool>(&mut self, actual: &[u8], expected: &[u8], known: &[u8]) {
        let length = actual.len();
        let expected = &expected[..length];
        let sides = [actual, expected, if MASKED { &known[..length] } else { expected }];
        let differs = if length >= 4 * VECTOR {
            blocks_differ::<MASKED, { 4 * VECTOR }>(sides)
        } else if length >= VECTOR {
            blocks_differ::<MASKED, VECTOR>(sides)
        } else if length >= 4 {
            // Verilator has just stored these a word at a time, and a wider load would stall on that.
            blocks_differ::<MASKED, 4>(sides)
        } else {
            blocks_differ::<MASKED, 1>(sides)
        };
        if differs {
            self.differs = true;
        }
    }
}

impl OutputVisitor for Visitor<'_> {
    #[inline(always)]
    fn bit(&mut self, level: Option<bool>) {
        if let (Some(actual), Some(level)) = (self.next_port(), level) {
            self.differs |= actual[0] != u8::from(level);
        }
    }

    #[inline(always)]
    fn vector(&mut self, value: &[u64], known: Option<&[u64]>) {
        match (self.next_port(), known) {
            (None, _) => {}
            (Some(actual), None) => self.compare::<false>(actual, cast_slice(value), &[]),
            (Some(actual), Some(known)) => {
                self.compare::<true>(actual, cast_slice(value), cast_slice(known))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_known_bit_of_a_port_of_any_length_makes_a_difference() {
        let rtl = Instance::absent();
        for length in [1, 2].into_iter().chain((4..=400).step_by(4)) {
            let zeros = vec![0; length];
            for bit in 0..8 * length {
                let mut one = zeros.clone();
                one[bit / 8] = 1 << (bit % 8);
                let others: Vec<u8> = one.iter().map(|byte| !byte).collect();
                let differs = |known: Option<&[u8]>| {
                    let mut visitor = Visitor::new(&rtl, None);
                    match known {
                        Some(known) => visitor.compare::<true>(&one, &zeros, known),
                        None => visitor.compare::<false>(&one, &zeros, &[]),
                    }
                    visitor.differs
                };
                let found = [None, Some(&*one), Some(&*others)].map(differs);
                assert_eq!(found, [true, true, false], "bit {bit} of {length} bytes");
            }
        }
    }
}
