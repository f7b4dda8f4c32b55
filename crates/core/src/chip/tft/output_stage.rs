//! The output registers of the chips that have two ladders.

use super::{CODE_BITS, Codes};
use crate::chip::Drive;
use crate::signal::{Bits, OutputVisitor, ones};

/// The outputs of a dot-inverting chip, where odd and even channels use opposite ladders.
#[derive(Clone, Debug)]
pub struct OutputStage<const CHANNELS: usize> {
    pub code: Codes,
    pub lower_ladder: Bits<7>,
}

impl<const CHANNELS: usize> Default for OutputStage<CHANNELS> {
    fn default() -> Self {
        Self { code: Codes::unknown(CHANNELS * CODE_BITS), lower_ladder: Bits::unknown(CHANNELS) }
    }
}

impl<const CHANNELS: usize> OutputStage<CHANNELS> {
    /// Channel 1, the first odd one, is bit 0.
    const ODD: Bits<7> = Self::every_other(0x5555_5555_5555_5555);
    const EVEN: Bits<7> = Self::every_other(0xaaaa_aaaa_aaaa_aaaa);

    const fn every_other(pattern: u64) -> Bits<7> {
        let (mut words, mut index) = (ones::<7>(0..CHANNELS), 0);
        while index < words.len() {
            words[index] &= pattern;
            index += 1;
        }
        Bits::known(CHANNELS, words)
    }

    /// Moves a line to the outputs. The polarity is `None` if the edge that sampled it was missed.
    pub fn update(&mut self, latch: &Codes, odd_uses_upper: Option<bool>) {
        self.code.copy_from(latch);
        self.lower_ladder = match odd_uses_upper {
            Some(true) => Self::EVEN,
            Some(false) => Self::ODD,
            None => Bits::unknown(CHANNELS),
        };
    }

    pub fn drive(&self, channel: usize) -> Drive {
        match (self.lower_ladder.lane(channel, 1), self.code.lane(channel, CODE_BITS)) {
            (Some(ladder), Some(code)) => Drive::Ladder { ladder: ladder.into(), code },
            _ => Drive::Unknown,
        }
    }

    /// Shows `dac_code` and `dac_low`.
    #[inline(always)]
    pub fn visit(&self, visitor: &mut impl OutputVisitor) {
        self.code.visit(visitor);
        self.lower_ladder.visit(visitor);
    }
}
