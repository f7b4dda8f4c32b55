//! The MLS decoder: four rows of data and their common voltages give one of five levels.

use super::{OUTPUTS, Rows};
use crate::signal::Bits;

pub(crate) const BITS: usize = 3;
pub(crate) const VC: u8 = 2;

/// Each bit of a byte moved to the bottom of its own three-bit lane.
static SPREAD: [u32; 256] = {
    let (mut table, mut byte) = ([0; 256], 1);
    while byte < 256 {
        table[byte] = table[byte / 2] << BITS | (byte as u32 & 1);
        byte += 1;
    }
    table
};

pub(super) static ALL_VC: Bits<8> = {
    let (mut words, mut output) = ([0; 8], 0);
    while output < OUTPUTS {
        let bit = BITS * output + VC.trailing_zeros() as usize;
        words[bit / 64] |= 1 << (bit % 64);
        output += 1;
    }
    Bits::known(BITS * OUTPUTS, words)
};

/// An output's level counts its rows that are lit under a negative common voltage, or unlit under
/// a positive one. Eight outputs are counted at once, each in its own lane.
pub fn decode(rows: &Rows, negative_rows: u8, levels: &mut Bits<8>) {
    const LINE_BYTES: usize = OUTPUTS / 8;
    let (lit, lit_known) = rows.bytes();
    let unlit_counts = [0, 1, 2, 3].map(|row| if negative_rows >> row & 1 == 1 { 0 } else { 0xff });
    levels.rewrite(|value, known| {
        for byte in 0..LINE_BYTES {
            let (mut count, mut all_known) = (0, 0xff);
            for (row, flip) in unlit_counts.into_iter().enumerate() {
                count += SPREAD[usize::from(lit[row * LINE_BYTES + byte] ^ flip)];
                all_known &= lit_known[row * LINE_BYTES + byte];
            }
            let mask = SPREAD[usize::from(all_known)] * 0b111;
            // The fourth byte is 0, and the next turn overwrites it.
            value[BITS * byte..][..4].copy_from_slice(&(count & mask).to_le_bytes());
            known[BITS * byte..][..4].copy_from_slice(&mask.to_le_bytes());
        }
    });
}
