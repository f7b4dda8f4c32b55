//! The comparison after each step: every port, in place, with vector instructions.

use bytemuck::{Pod, cast_slice};

use lcdcosim_core::signal::{Output, OutputVisitor};
use lcdcosim_sim::{Instance, storage_bytes};

/// What one AVX2 register holds. The compiler keeps it in one, or in two of a narrower kind.
type Vector = [u64; 4];

/// Gathers every bit in which an instance differs from the model that it visits.
pub(super) struct Comparison<'a> {
    rtl: &'a Instance,
    /// The port table, if it is a constant. Each port's length is then one too.
    ports: Option<&'static [Output]>,
    index: usize,
    narrow: u32,
    wide: Vector,
}

#[inline(always)]
fn load<T: Pod>(bytes: &[u8], at: usize) -> T {
    bytemuck::pod_read_unaligned(&bytes[at..at + size_of::<T>()])
}

impl<'a> Comparison<'a> {
    const VECTOR: usize = size_of::<Vector>();

    #[inline(always)]
    pub fn new(rtl: &'a Instance, ports: Option<&'static [Output]>) -> Self {
        Self { rtl, ports, index: 0, narrow: 0, wide: [0; 4] }
    }

    #[inline(always)]
    pub fn differs(self) -> bool {
        (self.narrow != 0) | (self.wide != [0; 4])
    }

    /// The next port's storage, unless the design lacks it.
    #[inline(always)]
    fn next_port(&mut self) -> Option<&'a [u8]> {
        self.index += 1;
        let storage = self.rtl.port(self.index - 1);
        match self.ports {
            Some(ports) => storage.get(..storage_bytes(ports[self.index - 1].width())),
            None => (!storage.is_empty()).then_some(storage),
        }
    }

    #[inline(always)]
    fn compare<const MASKED: bool>(&mut self, actual: &[u8], expected: &[u8], known: &[u8]) {
        let length = actual.len();
        let (expected, known) =
            (&expected[..length], if MASKED { &known[..length] } else { known });
        if length >= Self::VECTOR {
            let mut piece = |at: usize| {
                let (actual, expected): (Vector, Vector) = (load(actual, at), load(expected, at));
                let mask = if MASKED { load(known, at) } else { [u64::MAX; 4] };
                for lane in 0..4 {
                    self.wide[lane] |= (actual[lane] ^ expected[lane]) & mask[lane];
                }
            };
            // The last piece overlaps the one before it, so nothing past the port is read.
            let (mut at, last) = (0, length - Self::VECTOR);
            piece(last);
            while at < last {
                piece(at);
                at += Self::VECTOR;
            }
        } else if length >= size_of::<u32>() {
            // Verilator has just stored these a word at a time, and a wider load would stall on that.
            for word in 0..length / size_of::<u32>() {
                let at = word * size_of::<u32>();
                let mask = if MASKED { load(known, at) } else { u32::MAX };
                self.narrow |= (load::<u32>(actual, at) ^ load::<u32>(expected, at)) & mask;
            }
        } else {
            for at in 0..length {
                self.narrow |= u32::from(
                    (actual[at] ^ expected[at]) & if MASKED { known[at] } else { u8::MAX },
                );
            }
        }
    }
}

impl OutputVisitor for Comparison<'_> {
    #[inline(always)]
    fn bit(&mut self, level: Option<bool>) {
        if let (Some(actual), Some(level)) = (self.next_port(), level) {
            self.narrow |= u32::from(actual[0] ^ u8::from(level));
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
        for length in [1, 2].into_iter().chain((4..=132).step_by(4)) {
            let zeros = vec![0; length];
            for bit in 0..8 * length {
                let mut one = zeros.clone();
                one[bit / 8] = 1 << (bit % 8);
                let others: Vec<u8> = one.iter().map(|byte| !byte).collect();
                let differs = |known: Option<&[u8]>| {
                    let mut comparison = Comparison::new(&rtl, None);
                    match known {
                        Some(known) => comparison.compare::<true>(&one, &zeros, known),
                        None => comparison.compare::<false>(&one, &zeros, &[]),
                    }
                    comparison.differs()
                };
                let found = [None, Some(&*one), Some(&*others)].map(differs);
                assert_eq!(found, [true, true, false], "bit {bit} of {length} bytes");
            }
        }
    }
}
