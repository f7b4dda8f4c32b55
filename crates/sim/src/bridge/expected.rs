//! Flat lists of what some outputs should hold, each entry beside the address that it is for.
//!
//! The functions are inlined, so that they are optimised with the step loop.

use std::ptr::NonNull;

use super::{Instance, Storage};
use lcdcosim_core::signal::CacheLine;

#[derive(Default)]
pub(super) struct Expected {
    words: Vec<Word>,
    /// The number of bytes in those.
    bytes: usize,
    lines: Vec<Line>,
}

/// Four bytes that lie anywhere. They are read one by one, since a wider load would stall on
/// Verilator's stores of them.
struct Word {
    addresses: [NonNull<u8>; 4],
    value: [u8; 4],
}

struct Line {
    value: CacheLine,
    address: NonNull<CacheLine>,
}

impl Instance {
    /// Puts the lists aside, and takes up those that were last put aside.
    #[inline(always)]
    pub fn swap_expected(&mut self) {
        std::mem::swap(&mut self.expected, &mut self.spare_expected);
    }

    /// Empties the lists.
    #[inline]
    pub fn expect_nothing(&mut self) {
        self.expected.words.clear();
        self.expected.lines.clear();
        self.expected.bytes = 0;
    }

    /// Lists the value of output `index`, unless the design lacks it.
    ///
    /// The words of an output that has [lines](Storage::lines) must be as long as those.
    #[inline(always)]
    pub fn expect(&mut self, index: usize, value: &[u64]) {
        let (Storage { bytes, lines }, expected) = (&self.ports[index], &mut self.expected);
        for at in 0..lines.len() {
            // SAFETY: the offset is within the slice.
            let address = unsafe { lines.cast::<CacheLine>().add(at) };
            expected.lines.push(Line { value: CacheLine(value.as_chunks().0[at]), address });
        }
        for at in 0..if lines.is_empty() { bytes.len() } else { 0 } {
            if expected.bytes.is_multiple_of(4) {
                let addresses = [NonNull::from_ref(&0); 4];
                expected.words.push(Word { addresses, value: [0; 4] });
            }
            let (word, place) = (&mut expected.words[expected.bytes / 4], expected.bytes % 4);
            // SAFETY: the offset is within the slice.
            word.addresses[place] = unsafe { bytes.cast::<u8>().add(at) };
            word.value[place] = value[at / 8].to_le_bytes()[at % 8];
            expected.bytes += 1;
        }
    }

    /// What the design holds and what is expected, for the outputs that have no lines.
    #[inline(always)]
    pub fn expected_words(&self) -> impl Iterator<Item = [u32; 2]> {
        self.expected.words.iter().map(
            #[inline(always)]
            |&Word { addresses: [a, b, c, d], value }| {
                // SAFETY: each address is of a constant or in a `Storage` of this instance, which is borrowed.
                let actual = unsafe { [a.read(), b.read(), c.read(), d.read()] };
                [u32::from_le_bytes(actual), u32::from_le_bytes(value)]
            },
        )
    }

    /// The same for the other outputs.
    #[inline(always)]
    pub fn expected_lines(&self) -> impl Iterator<Item = [&CacheLine; 2]> {
        // SAFETY: the address is in a `Storage` of this instance, which is borrowed.
        self.expected.lines.iter().map(|it| [unsafe { it.address.as_ref() }, &it.value])
    }
}
