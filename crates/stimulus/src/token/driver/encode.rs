//! Turns the lines of a picture into the words that a controller sends.

use crate::bus::deposit;
use crate::scene::{COLOUR_BITS, Colour, Figure, rescaled};
use crate::token::frames::{DataInversion, Frames};
use crate::token::protocol::Protocol;
use lcdcosim_core::signal::Levels;

pub(super) struct Encoder<'a> {
    rules: &'a Protocol,
    frames: &'a Frames,
    is_forward: bool,
    /// The words of a line.
    length: usize,
    /// The chip's code for each level of a colour.
    codes: Vec<u64>,
    pixels: Vec<Colour>,
    words: Vec<u64>,
}

impl<'a> Encoder<'a> {
    /// For lines of `length` words, under the straps in `levels`.
    pub fn new(rules: &'a Protocol, frames: &'a Frames, levels: Levels, length: u32) -> Self {
        let (chip, length) = (rules.chip, length as usize);
        let code = |level| rescaled(level, COLOUR_BITS, chip.bits as u32).into();
        Self {
            rules,
            frames,
            is_forward: chip.chain.is_forward(levels),
            length,
            codes: (0..1 << COLOUR_BITS).map(code).collect(),
            pixels: vec![0; (length * chip.ports).div_ceil(3)],
            words: Vec::new(),
        }
    }

    /// The levels of the bus and of the inverting pins for each data edge, in the order of sending.
    pub fn line(&mut self, frame: u32, line: u32) -> &[u64] {
        self.frames.scene.paint(frame, line, &mut self.pixels);
        self.pack();
        let chip = self.rules.chip;
        if !self.is_forward {
            self.words.reverse();
        }
        if chip.first_port_is_high != (chip.reverses_channels && !self.is_forward) {
            let port = |word: u64, port: usize| word >> (port * chip.bits) & ((1 << chip.bits) - 1);
            for word in &mut self.words {
                *word =
                    (0..chip.ports).fold(0, |turned, nth| turned << chip.bits | port(*word, nth));
            }
        }
        self.invert(frame, line);
        &self.words
    }

    /// Cuts the channels of the pixels into words, which need not hold whole pixels.
    fn pack(&mut self) {
        let bits = self.rules.chip.bits as u32;
        let bus_bits = bits * self.rules.chip.ports as u32;
        self.words.clear();
        // The commonest case is quick.
        if bits == COLOUR_BITS && matches!(self.rules.chip.ports, 3 | 6) {
            let word = |pixels: &[Colour]| {
                pixels.iter().rfold(0, |word, &it| word << (3 * bits) | u64::from(it))
            };
            return match self.rules.chip.ports / 3 {
                1 => self.words.extend(self.pixels.chunks_exact(1).map(word)),
                _ => self.words.extend(self.pixels.chunks_exact(2).map(word)),
            };
        }
        // Noise also fills the bits that a scene's colours lack.
        let is_noise = self.frames.scene.figure == Figure::Noise;
        let fine = if is_noise { (1 << bits.saturating_sub(COLOUR_BITS)) - 1 } else { 0 };
        let fine: u64 = fine | fine << bits | fine << (2 * bits);
        let (mut pending, mut filled) = (0_u128, 0);
        for &pixel in &self.pixels {
            let code = |nth: u32| {
                self.codes[(pixel >> (nth * COLOUR_BITS)) as usize % (1 << COLOUR_BITS)]
                    << (nth * bits)
            };
            let codes = match bits {
                COLOUR_BITS => pixel.into(),
                _ => (code(0) | code(1) | code(2)) ^ (u64::from(pixel) * 0x9e37_79b9) >> 12 & fine,
            };
            (pending, filled) = (pending | u128::from(codes) << filled, filled + 3 * bits);
            while filled >= bus_bits {
                self.words.push(pending as u64 & ((1 << bus_bits) - 1));
                (pending, filled) = (pending >> bus_bits, filled - bus_bits);
            }
        }
        self.words.truncate(self.length);
    }

    fn invert(&mut self, frame: u32, line: u32) {
        let (chip, pins) = (self.rules.chip, self.rules.data_controls);
        let bus: u64 = (1 << (chip.bits * chip.ports)) - 1;
        let if_odd = |number: u32, flip: u64| if number & 1 == 1 { flip } else { 0 };
        let flip = match self.frames.inversion {
            DataInversion::Steady(choice) => deposit(pins, choice),
            DataInversion::LinesByPins if pins != 0 => if_odd(frame ^ line, pins),
            DataInversion::LinesByPins | DataInversion::LinesOnBus => if_odd(frame ^ line, bus),
            DataInversion::FramesByPins => if_odd(frame, if pins == 0 { bus } else { pins }),
            DataInversion::FewestChanges => 0,
        };
        self.words.iter_mut().for_each(|word| *word ^= flip);
        if self.frames.inversion == DataInversion::FewestChanges && pins != 0 {
            let mut before = 0;
            for word in &mut self.words {
                if 2 * ((*word ^ before) & bus).count_ones() > bus.count_ones() {
                    *word ^= bus | pins;
                }
                before = *word;
            }
        }
    }
}
