//! The comparison after each step: every port, in place, with no copy and no branch on data.

use crate::signal::{Output, OutputVisitor};
use crate::sim::{Instance, storage_bytes};

const WORD: usize = 4;
const BLOCK_WORDS: usize = 16;
const BLOCK: usize = WORD * BLOCK_WORDS;

/// Gathers every bit in which an instance differs from the model that it visits.
pub(super) struct Comparison<'a> {
    rtl: &'a Instance,
    ports: &'static [Output],
    index: usize,
    narrow: u32,
    wide: [u32; BLOCK_WORDS],
}

impl<'a> Comparison<'a> {
    #[inline(always)]
    pub fn new(rtl: &'a Instance, ports: &'static [Output]) -> Self {
        Self { rtl, ports, index: 0, narrow: 0, wide: [0; BLOCK_WORDS] }
    }

    #[inline(always)]
    pub fn differs(&self) -> bool {
        self.wide.iter().fold(self.narrow, |any, word| any | word) != 0
    }

    /// The next port's storage, unless the design lacks it. Once inlined, its length is a constant.
    #[inline(always)]
    fn next_port(&mut self) -> Option<&'a [u8]> {
        self.index += 1;
        self.rtl.port(self.index - 1).get(..storage_bytes(self.ports[self.index - 1].width()))
    }

    /// Compares `actual` in pieces of `WORDS` words. The last piece overlaps the one before it.
    #[inline(always)]
    fn pieces<const WORDS: usize>(&mut self, actual: &[u8], expected: &[u8], known: Option<&[u8]>) {
        let size = WORD * WORDS;
        for piece in 0..actual.len().div_ceil(size) {
            let at = (piece * size).min(actual.len() - size);
            let load = |bytes: &[u8]| -> [u32; WORDS] {
                bytemuck::pod_read_unaligned(&bytes[at..at + size])
            };
            let (actual, expected, known) =
                (load(actual), load(expected), known.map_or([!0; WORDS], load));
            for word in 0..WORDS {
                let differing = (actual[word] ^ expected[word]) & known[word];
                *(if WORDS == 1 { &mut self.narrow } else { &mut self.wide[word] }) |= differing;
            }
        }
    }

    #[inline(always)]
    fn bytes(&mut self, actual: &[u8], expected: &[u8], known: Option<&[u8]>) {
        match actual.len() {
            BLOCK.. => self.pieces::<BLOCK_WORDS>(actual, expected, known),
            32.. => self.pieces::<8>(actual, expected, known),
            // Verilator has just stored these a word at a time, and a wider load would stall on that.
            WORD.. => self.pieces::<1>(actual, expected, known),
            _ => {
                for (at, byte) in actual.iter().enumerate() {
                    self.narrow |=
                        u32::from((byte ^ expected[at]) & known.map_or(!0, |known| known[at]));
                }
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
        let Some(actual) = self.next_port() else { return };
        // Two calls, so that the usual case has no mask to load.
        match known {
            None => self.bytes(actual, bytemuck::cast_slice(value), None),
            Some(known) => {
                self.bytes(actual, bytemuck::cast_slice(value), Some(bytemuck::cast_slice(known)))
            }
        }
    }
}
