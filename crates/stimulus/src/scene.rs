//! What frames show: test cards and the like, still or moving.

use fastrand::Rng;

use super::habit::one_of;

/// Six bits each of red, green and blue, with red lowest.
pub(super) type Colour = u32;

/// The bits of each of red, green and blue in a scene.
pub const COLOUR_BITS: u32 = 6;

/// A level of `from` bits as one of `to` bits, so that black and white stay black and white.
#[inline]
pub fn rescaled(level: u32, from: u32, to: u32) -> u32 {
    let copies = to.div_ceil(from);
    (0..copies).fold(0, |bits, _| bits << from | level) >> (copies * from - to)
}

pub(super) const BLACK: Colour = 0;
pub(super) const WHITE: Colour = 0x3_ffff;
const GREY_STEP: Colour = WHITE / 0x3f;
pub(super) const MID_GREY: Colour = GREY_STEP * 0x2a;

/// Black, red, green, yellow, blue, magenta, cyan and white.
pub const PURE_COLOURS: [Colour; 8] =
    [BLACK, 0x3f, 0xfc0, 0xfff, 0x3_f000, 0x3_f03f, 0x3_ffc0, WHITE];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Figure {
    /// Ink all over.
    Flat,
    /// The eight pure colours, side by side.
    Bars,
    /// From black at the left to ink at the right.
    Gradient,
    /// From black at the top, one level a line.
    Fade,
    Text,
    /// The rest have features of one pixel.
    Checks,
    Columns,
    Rows,
    Grid,
    Diagonals,
    Dot,
    /// As a photograph is to a driver: every pixel different.
    Noise,
}

impl Figure {
    const ALL: [Self; 12] = [
        Self::Flat,
        Self::Bars,
        Self::Gradient,
        Self::Fade,
        Self::Text,
        Self::Checks,
        Self::Columns,
        Self::Rows,
        Self::Grid,
        Self::Diagonals,
        Self::Dot,
        Self::Noise,
    ];
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Motion {
    Still,
    /// One pixel a frame.
    Sideways,
    Upwards,
    /// Ink and paper change places at each frame.
    Flashing,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Scene {
    pub figure: Figure,
    pub ink: Colour,
    pub paper: Colour,
    pub motion: Motion,
    pub seed: u32,
}

fn hash(seed: u32, x: u32, y: u32) -> u32 {
    Rng::with_seed(u64::from(seed) << 32 ^ u64::from(y) << 16 ^ u64::from(x)).u32(..)
}

impl Scene {
    pub fn still(figure: Figure, ink: Colour, rng: &mut Rng) -> Self {
        Self { figure, ink, paper: WHITE - ink, motion: Motion::Still, seed: rng.u32(..) }
    }

    /// New in every pixel of every frame, so that no stale or misplaced data can hide.
    pub fn busy(rng: &mut Rng) -> Self {
        Self { motion: Motion::Sideways, ..Self::still(Figure::Noise, WHITE, rng) }
    }

    /// The full screen of each pure colour and of a grey, and then each other figure.
    pub fn test_cards(rng: &mut Rng) -> Vec<Self> {
        let grey = GREY_STEP * rng.u32(1..0x3f);
        let flat = PURE_COLOURS.into_iter().chain([grey]).map(|ink| (Figure::Flat, ink));
        let figures = Figure::ALL[1..].iter().map(|&figure| (figure, WHITE));
        flat.chain(figures).map(|(figure, ink)| Self::still(figure, ink, rng)).collect()
    }

    pub fn draw(rng: &mut Rng) -> Self {
        let colour = |rng: &mut Rng| match rng.u8(..6) {
            0 => GREY_STEP * rng.u32(..=0x3f),
            1 => rng.u32(..=WHITE),
            _ => one_of(rng, &PURE_COLOURS),
        };
        let figure = match rng.u8(..6) {
            0 => Figure::Flat,
            1 => Figure::Noise,
            _ => one_of(rng, &Figure::ALL),
        };
        let (ink, other) = (colour(rng), colour(rng));
        let paper = one_of(rng, &[WHITE - ink, WHITE - ink, BLACK, other]);
        let motion = one_of(
            rng,
            &[Motion::Still, Motion::Still, Motion::Sideways, Motion::Upwards, Motion::Flashing],
        );
        Self { figure, ink, paper, motion, seed: rng.u32(..) }
    }

    /// Paints line `y` of a frame, from the left.
    pub fn paint(&self, frame: u32, y: u32, pixels: &mut [Colour]) {
        let Self { figure, mut ink, mut paper, motion, seed } = *self;
        let (shift, y) = match motion {
            Motion::Sideways => (frame, y),
            Motion::Upwards => (0, y.wrapping_add(frame)),
            _ => (0, y),
        };
        if motion == Motion::Flashing && frame % 2 == 1 {
            (ink, paper) = (paper, ink);
        }
        let width = pixels.len() as u32;
        let inked = |is_ink: bool| if is_ink { ink } else { paper };
        let shade = |level: u32| (GREY_STEP * level) & ink;
        let columns = (shift % width..width).chain(0..);
        for (pixel, x) in pixels.iter_mut().zip(columns) {
            *pixel = match figure {
                Figure::Flat => ink,
                Figure::Bars => PURE_COLOURS[[7, 3, 6, 2, 5, 1, 4, 0][(8 * x / width) as usize]],
                Figure::Gradient => shade(64 * x / width),
                Figure::Fade => shade(y % 64),
                Figure::Text => inked(is_in_letter(seed, x, y)),
                Figure::Checks => inked((x ^ y) & 1 == 0),
                Figure::Columns => inked(x & 1 == 0),
                Figure::Rows => inked(y & 1 == 0),
                Figure::Grid => inked(x % 16 == 8 || y % 16 == 8),
                Figure::Diagonals => inked(x % 32 == y % 32),
                Figure::Dot => inked(x == seed % width && y % 64 == seed >> 26),
                Figure::Noise => hash(seed.wrapping_add(shift), x, y) & WHITE,
            };
        }
    }
}

/// Letters of five by seven pixels in cells of six by ten, with a bold stem now and then.
fn is_in_letter(seed: u32, x: u32, y: u32) -> bool {
    let stem = if (x / 6).is_multiple_of(4) { 0b11 } else { 0 };
    x % 6 < 5 && y % 10 < 7 && (hash(seed, x / 6, y) | stem) >> (x % 6) & 1 == 1
}

/// Whether a screen without grey levels lights a pixel of this colour, by an ordered dither.
pub(super) fn is_lit(colour: Colour, x: u32, y: u32) -> bool {
    const ORDER: [[u32; 4]; 4] = [[0, 8, 2, 10], [12, 4, 14, 6], [3, 11, 1, 9], [15, 7, 13, 5]];
    colour >> 12 > 4 * ORDER[y as usize % 4][x as usize % 4] + 1
}
