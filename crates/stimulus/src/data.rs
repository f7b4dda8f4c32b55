//! The data of a line. Random words alone would never be all ones, so patterns are mixed in.

use super::dice::Dice;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Pattern {
    Zeros,
    Ones,
    /// One code on every channel.
    Solid,
    Checkerboard,
    Ramp,
    WalkingOne,
    WalkingZero,
    Random,
    /// Each word is random, all zeros, all ones, or the same as the one before.
    Mixed,
}

impl Pattern {
    /// Each as often as it is to be drawn, the simplest first.
    pub const ALL: [Self; 16] = {
        use Pattern::*;
        [
            Zeros,
            Ones,
            Solid,
            Checkerboard,
            Ramp,
            WalkingOne,
            WalkingZero,
            Random,
            Random,
            Random,
            Random,
            Random,
            Random,
            Mixed,
            Mixed,
            Mixed,
        ]
    };

    pub fn throw(dice: &mut Dice) -> Self {
        Self::ALL[dice.below(Self::ALL.len() as u32) as usize]
    }
}

/// The words of one line on a bus of `bits` bits, made of ports of `port_bits`.
pub(super) struct Words {
    pattern: Pattern,
    word: u64,
    bits: u32,
    port_bits: u32,
    /// Bit 0 of every port.
    lsbs: u64,
    /// What a ramp adds to every port. It is at most the weight of a port's top bit.
    ramp_step: u64,
}

impl Words {
    pub fn new(pattern: Pattern, bits: u32, port_bits: u32, rng: &mut fastrand::Rng) -> Self {
        let (all, port): (u64, u64) = ((1 << bits) - 1, (1 << port_bits) - 1);
        let ports = 0..bits / port_bits;
        let (lsbs, code) = (all / port, rng.u64(..=port));
        let word = match pattern {
            Pattern::Zeros | Pattern::Random | Pattern::Mixed => 0,
            Pattern::Ones => all,
            Pattern::Solid => code * lsbs,
            Pattern::Checkerboard if rng.bool() => all / 3,
            Pattern::Checkerboard => ports.step_by(2).map(|n| port << (n * port_bits)).sum(),
            Pattern::Ramp => ports.map(|n| ((code + u64::from(n)) & port) << (n * port_bits)).sum(),
            Pattern::WalkingOne => 1 << rng.u32(..bits),
            Pattern::WalkingZero => all ^ 1 << rng.u32(..bits),
        };
        let ramp_step = lsbs * u64::from(bits / port_bits).min(port / 2 + 1);
        Self { pattern, word, bits, port_bits, lsbs, ramp_step }
    }

    #[inline(always)]
    pub fn next(&mut self, rng: &mut fastrand::Rng) -> u64 {
        let all = (1 << self.bits) - 1;
        self.word = all
            & match self.pattern {
                Pattern::Zeros | Pattern::Ones | Pattern::Solid => self.word,
                Pattern::Checkerboard => !self.word,
                Pattern::Ramp => {
                    // Every port goes up by the number of ports, with no carry into its neighbour.
                    let tops = self.lsbs << (self.port_bits - 1);
                    ((self.word & !tops) + self.ramp_step) ^ self.word & tops
                }
                Pattern::WalkingOne | Pattern::WalkingZero => {
                    self.word << 1 | self.word >> (self.bits - 1)
                }
                Pattern::Random => rng.u64(..),
                Pattern::Mixed => {
                    let random = rng.u64(..);
                    [random, 0, all, self.word][(random >> 62) as usize]
                }
            };
        self.word
    }
}
