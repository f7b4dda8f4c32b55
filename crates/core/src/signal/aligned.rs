//! Words on the heap that begin at a cache line, since a vector load across two lines costs double.

use std::ops::{Deref, DerefMut};

use bytemuck::{Pod, Zeroable};

/// The words of one cache line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
#[repr(C, align(64))]
pub struct CacheLine(pub [u64; 8]);

/// Words that fill whole cache lines.
#[derive(Clone, Debug)]
pub struct Aligned(Box<[CacheLine]>);

impl Aligned {
    /// Room for at least `bits`.
    pub fn zeros(bits: usize) -> Self {
        Self(vec![CacheLine::zeroed(); bits.div_ceil(8 * size_of::<CacheLine>())].into())
    }

    /// The words, a line at a time.
    #[inline(always)]
    pub fn lines(&self) -> &[CacheLine] {
        &self.0
    }
}

impl Deref for Aligned {
    type Target = [u64];

    #[inline(always)]
    fn deref(&self) -> &[u64] {
        bytemuck::must_cast_slice(&self.0)
    }
}

impl DerefMut for Aligned {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [u64] {
        bytemuck::must_cast_slice_mut(&mut self.0)
    }
}

impl AsRef<[u64]> for Aligned {
    #[inline(always)]
    fn as_ref(&self) -> &[u64] {
        self
    }
}

impl AsMut<[u64]> for Aligned {
    #[inline(always)]
    fn as_mut(&mut self) -> &mut [u64] {
        self
    }
}
