//! Recognises test pictures on the outputs, a line at a time.

use crate::coverage::runs::{KindSet, set_of};
use lcdcosim_stimulus::scene::PURE_COLOURS;

pub(super) const PICTURES: &[&str] = &[
    "black",
    "red",
    "green",
    "yellow",
    "blue",
    "magenta",
    "cyan",
    "white",
    "grey",
    "bars",
    "gradient",
    "text",
    "one-pixel checks",
    "one-pixel lines",
];
const GREY: usize = 8;
const BARS: usize = 9;
const GRADIENT: usize = 10;
const TEXT: usize = 11;
const CHECKS: usize = 12;
const LINES: usize = 13;

/// A figure may have this many empty lines in a row, as between two lines of text.
const EMPTY_LINES: u32 = 4;

/// A narrower chip shows too little of a figure to tell it from the others.
const FIGURE_PIXELS: usize = 80;

/// The pictures that a chip of this many pixels, and bits a channel, can show.
pub(super) fn pictures_for(pixels: usize, bits: usize) -> KindSet {
    KindSet(set_of((0..PICTURES.len()).map(|picture| match picture {
        ..GREY => pixels > 0,
        GREY => pixels > 0 && bits > 1,
        GRADIENT => pixels >= FIGURE_PIXELS && bits > 4,
        _ => pixels >= FIGURE_PIXELS,
    })))
}

#[derive(Default)]
pub(super) struct Recogniser {
    last_line: Option<usize>,
    figure: Option<usize>,
    empty_lines: u32,
}

impl Recogniser {
    /// The picture that goes on with this line of 18-bit pixels, by its index in [`PICTURES`].
    /// No pixels stand for the last line again.
    pub fn next(&mut self, pixels: Option<impl Iterator<Item = u32>>) -> Option<usize> {
        let picture = pixels.map_or(self.last_line, recognise);
        self.last_line = picture;
        if picture.is_some_and(|picture| picture <= GREY) && self.empty_lines < EMPTY_LINES {
            self.empty_lines += 1;
            return self.figure.or(picture);
        }
        if picture.is_none_or(|picture| picture > GREY) {
            (self.figure, self.empty_lines) = (picture, 0);
        }
        picture
    }
}

fn recognise(mut pixels: impl Iterator<Item = u32>) -> Option<usize> {
    let first = pixels.next()?;
    let pure = |pixel| PURE_COLOURS.iter().position(|&colour| colour == pixel);
    let (mut before, mut other) = (first, None);
    let (mut width, mut changes, mut like_first) = (1, 0, 1);
    let (mut has_two_colours, mut is_pure, mut rises) = (true, pure(first).is_some(), true);
    let is_picture = pixels.all(|pixel| {
        if pixel != before {
            changes += 1;
            has_two_colours &= pixel == first || *other.get_or_insert(pixel) == pixel;
            is_pure &= pure(pixel).is_some();
            rises &= pixel > before;
        }
        (before, width, like_first) = (pixel, width + 1, like_first + u32::from(pixel == first));
        has_two_colours || is_pure || rises
    });
    if !is_picture {
        return None;
    }
    let ink = like_first.min(width - like_first);
    match changes {
        0 => pure(first).or((first % 0x1041 == 0).then_some(GREY)),
        _ if has_two_colours && changes == width - 1 => Some(CHECKS),
        _ if has_two_colours && changes + 2 >= 2 * ink => Some(LINES),
        8.. if has_two_colours => Some(TEXT),
        4..16 if is_pure => Some(BARS),
        16.. if rises => Some(GRADIENT),
        _ => None,
    }
}
