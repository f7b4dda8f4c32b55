//! The comparison after each step: every port, in place, with vector instructions.

use bytemuck::{Pod, Zeroable, bytes_of, cast_slice};
use pulp::Simd;

use crate::signal::{Output, OutputVisitor};
use crate::sim::{Instance, storage_bytes};

/// Gathers every bit in which an instance differs from the model that it visits.
pub(super) struct Comparison<'a, S: Simd> {
    simd: S,
    rtl: &'a Instance,
    ports: &'static [Output],
    index: usize,
    narrow: u32,
    wide: S::u64s,
}

#[inline(always)]
fn load<T: Pod>(bytes: &[u8], at: usize) -> T {
    bytemuck::pod_read_unaligned(&bytes[at..at + size_of::<T>()])
}

impl<'a, S: Simd> Comparison<'a, S> {
    const VECTOR: usize = size_of::<S::u64s>();

    #[inline(always)]
    pub fn new(simd: S, rtl: &'a Instance, ports: &'static [Output]) -> Self {
        Self { simd, rtl, ports, index: 0, narrow: 0, wide: simd.splat_u64s(0) }
    }

    #[inline(always)]
    pub fn differs(self) -> bool {
        // Compared as bytes, this becomes one test of the whole vector.
        (self.narrow != 0) | (bytes_of(&self.wide) != bytes_of(&S::u64s::zeroed()))
    }

    /// The next port's storage, unless the design lacks it. Once inlined, its length is a constant.
    #[inline(always)]
    fn next_port(&mut self) -> Option<&'a [u8]> {
        self.index += 1;
        self.rtl.port(self.index - 1).get(..storage_bytes(self.ports[self.index - 1].width()))
    }

    #[inline(always)]
    fn compare<const MASKED: bool>(&mut self, actual: &[u8], expected: &[u8], known: &[u8]) {
        let (simd, length) = (self.simd, actual.len());
        if length >= Self::VECTOR {
            let mut any = simd.splat_u64s(0);
            for piece in 0..length.div_ceil(Self::VECTOR) {
                // The last piece overlaps the one before it, so nothing past the port is read.
                let at = (piece * Self::VECTOR).min(length - Self::VECTOR);
                let differing = simd.xor_u64s(load(actual, at), load(expected, at));
                any = simd.or_u64s(
                    any,
                    if MASKED { simd.and_u64s(differing, load(known, at)) } else { differing },
                );
            }
            self.wide = simd.or_u64s(self.wide, any);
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

impl<S: Simd> OutputVisitor for Comparison<'_, S> {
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
