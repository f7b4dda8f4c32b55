//! A picture of codes, and its PNG.

use std::io::Write;
use std::path::Path;

use crate::error::{Error, Result};

/// The most rows in one picture.
pub const MAX_PICTURE_ROWS: usize = 16_384;

/// The colour of a pixel with an unknown channel: a magenta that no codes of under 8 bits can make.
pub const UNKNOWN_COLOUR: [u8; 3] = [0xfe, 0x01, 0xfe];

/// No chip has codes this wide.
const UNKNOWN: u16 = u16::MAX;

/// Rows of pixels, each the codes of three channels: red, green and blue.
///
/// If a row's channels are no multiple of three, its last pixel has 0 for those that it lacks.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Picture {
    /// One code for each channel.
    rows: Vec<Box<[u16]>>,
    /// The width of a code, once there is a row.
    bits: usize,
    dropped_rows: u64,
}

/// A code as 8 bits: its own from the top, repeated as often as they fit.
pub(crate) fn brightness(code: u16, bits: usize) -> u8 {
    let mut repeated = code << (16 - bits);
    for doubling in 0..3 {
        repeated |= repeated.checked_shr((bits << doubling) as u32).unwrap_or(0);
    }
    (repeated >> 8) as u8
}

impl Picture {
    /// Adds a row of codes that have `bits` bits.
    pub(crate) fn push_row(&mut self, bits: usize, codes: impl Iterator<Item = Option<u16>>) {
        self.dropped_rows += u64::from(self.rows.len() == MAX_PICTURE_ROWS);
        self.set_row(self.rows.len(), bits, codes);
    }

    /// Replaces or adds row `y`. Any rows that this skips are unknown.
    pub(crate) fn set_row(
        &mut self,
        y: usize,
        bits: usize,
        codes: impl Iterator<Item = Option<u16>>,
    ) {
        if y < MAX_PICTURE_ROWS {
            self.rows.resize(self.rows.len().max(y + 1), Box::default());
            self.rows[y] = codes.map(|code| code.unwrap_or(UNKNOWN)).collect();
            self.bits = bits;
        }
    }

    /// Replaces the row that was added last, unless it was dropped.
    pub(crate) fn set_last_row(&mut self, codes: impl Iterator<Item = Option<u16>>) {
        if let Some(last) = self.rows_drawn().checked_sub(1) {
            self.set_row(last, self.bits, codes);
        }
    }

    /// The codes of row `y`. A row that was skipped has none.
    pub(crate) fn row(&self, y: usize) -> impl Iterator<Item = Option<u16>> + '_ {
        self.rows[y].iter().map(|&code| (code != UNKNOWN).then_some(code))
    }

    /// A picture with no rows yet, which has dropped as many as this one, and the width of its codes.
    pub(super) fn emptied(&self) -> (Self, usize) {
        (Self { dropped_rows: self.dropped_rows, ..Self::default() }, self.bits)
    }

    fn rows_drawn(&self) -> usize {
        self.rows.len() + self.dropped_rows as usize
    }

    /// The number of codes in the longest row.
    pub(super) fn channels(&self) -> usize {
        self.rows.iter().map(|row| row.len()).max().unwrap_or(0)
    }

    /// The number of pixels that have an unknown channel, and so [`UNKNOWN_COLOUR`].
    pub fn unknown_pixels(&self) -> u64 {
        let pixels = self.rows.iter().flat_map(|row| row.chunks(3));
        let known = pixels.filter(|codes| !codes.contains(&UNKNOWN)).count();
        (self.width() * self.height() - known) as u64
    }

    /// The width in pixels: that of the longest row, should the straps have changed.
    pub fn width(&self) -> usize {
        self.channels().div_ceil(3)
    }

    /// The height in pixels.
    pub fn height(&self) -> usize {
        self.rows.len()
    }

    /// The number of rows that came after [`MAX_PICTURE_ROWS`], and were not kept.
    pub fn dropped_rows(&self) -> u64 {
        self.dropped_rows
    }

    /// The three codes of a pixel, or `None` if any is unknown or the pixel is outside.
    ///
    /// Of a code with more than 8 bits this is the top 8. [`wide_codes`](Self::wide_codes) has them all.
    pub fn codes(&self, x: usize, y: usize) -> Option<[u8; 3]> {
        Some(self.wide_codes(x, y)?.map(|code| (code >> self.bits.saturating_sub(8)) as u8))
    }

    /// The three whole codes of a pixel, however many bits they have.
    pub fn wide_codes(&self, x: usize, y: usize) -> Option<[u16; 3]> {
        let codes = self.rows.get(y)?.chunks(3).nth(x)?;
        (!codes.contains(&UNKNOWN)).then(|| [0, 1, 2].map(|n| codes.get(n).copied().unwrap_or(0)))
    }

    /// The colour of a pixel, or [`UNKNOWN_COLOUR`].
    ///
    /// A code's bits are repeated from the top to make 8, so a 6-bit `c` is `c << 2 | c >> 4`.
    pub fn colour(&self, x: usize, y: usize) -> [u8; 3] {
        let codes = self.wide_codes(x, y);
        codes.map_or(UNKNOWN_COLOUR, |codes| codes.map(|code| brightness(code, self.bits)))
    }

    /// Every pixel's [`colour`](Self::colour), row by row.
    pub fn rgb(&self) -> Vec<u8> {
        let width = self.width();
        (0..self.height()).flat_map(|y| (0..width).flat_map(move |x| self.colour(x, y))).collect()
    }

    /// The picture as a PNG. An empty picture, or one that dropped rows, is an error.
    pub fn png(&self) -> Result<Vec<u8>> {
        if self.rows.is_empty() {
            return Err(Error::Invalid(
                "there is no picture: no line or frame has been shown".into(),
            ));
        }
        if self.dropped_rows > 0 {
            return Err(Error::Invalid(format!(
                "the picture has {} rows, past the limit of {MAX_PICTURE_ROWS}; split it into frames",
                MAX_PICTURE_ROWS as u64 + self.dropped_rows
            )));
        }
        self.encode().map_err(|error| Error::Invalid(format!("cannot encode the picture: {error}")))
    }

    /// Writes [`png`](Self::png) to a file.
    pub fn save_png(&self, path: impl AsRef<Path>) -> Result<()> {
        std::fs::write(&path, self.png()?).map_err(Error::io("write", &path))
    }

    fn encode(&self) -> Result<Vec<u8>, png::EncodingError> {
        let (mut bytes, width) = (Vec::new(), self.width());
        let mut encoder = png::Encoder::new(&mut bytes, width as u32, self.height() as u32);
        encoder.set_color(png::ColorType::Rgb);
        encoder.set_compression(png::Compression::Fast);
        let mut writer = encoder.write_header()?;
        let mut stream = writer.stream_writer()?;
        for y in 0..self.height() {
            stream.write_all(&(0..width).flat_map(|x| self.colour(x, y)).collect::<Vec<_>>())?;
        }
        stream.finish()?;
        writer.finish()?;
        Ok(bytes)
    }
}

/// The pictures of a row's chips, joined channel to channel from the left.
///
/// Its codes have 8 bits, since the chips' widths may differ. What a chip never drew is unknown.
pub fn side_by_side(parts: &[&Picture]) -> Picture {
    let mut whole = Picture::default();
    let widths = Vec::from_iter(parts.iter().map(|part| part.channels()));
    for y in 0..parts.iter().map(|part| part.rows_drawn()).max().unwrap_or(0) {
        let codes = parts.iter().zip(&widths).flat_map(|(part, &channels)| {
            let row = part.rows.get(y).map_or(&[][..], |row| row);
            let widen = |&code: &u16| (code != UNKNOWN).then(|| brightness(code, part.bits).into());
            let missing = if row.is_empty() { channels } else { 0 };
            row.iter().map(widen).chain(std::iter::repeat_n(None, missing))
        });
        whole.push_row(8, codes);
    }
    whole
}
