//! A picture of 6-bit codes, and its PNG.

use std::io::Write;
use std::path::Path;

use crate::error::{Error, Result};

/// The most rows in one picture.
pub const MAX_PICTURE_ROWS: usize = 16_384;

/// The colour of a pixel with an unknown channel: a magenta that no 6-bit codes can make.
pub const UNKNOWN_COLOUR: [u8; 3] = [0xfe, 0x01, 0xfe];

const UNKNOWN: u8 = 0xff;

/// Rows of pixels, each three 6-bit codes: red, green and blue.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Picture {
    rows: Vec<Box<[u8]>>,
    dropped_rows: u64,
}

impl Picture {
    pub(crate) fn push_row(&mut self, codes: impl Iterator<Item = Option<u8>>) {
        if self.rows.len() < MAX_PICTURE_ROWS {
            self.rows.push(codes.map(|code| code.unwrap_or(UNKNOWN)).collect());
        } else {
            self.dropped_rows += 1;
        }
    }

    /// Replaces or adds row `y`. Any rows that this skips are unknown.
    pub(crate) fn set_row(&mut self, y: usize, codes: impl Iterator<Item = Option<u8>>) {
        if y < MAX_PICTURE_ROWS {
            self.rows.resize(self.rows.len().max(y + 1), Box::default());
            self.rows[y] = codes.map(|code| code.unwrap_or(UNKNOWN)).collect();
        }
    }

    /// The codes of row `y`, as far as they were drawn.
    pub(crate) fn row(&self, y: usize) -> impl ExactSizeIterator<Item = Option<u8>> + '_ {
        let row = self.rows.get(y).map_or(&[][..], |row| row);
        row.iter().map(|&code| (code != UNKNOWN).then_some(code))
    }

    /// The number of pixels that have [`UNKNOWN_COLOUR`].
    pub fn unknown_pixels(&self) -> u64 {
        let pixels = self.rows.iter().flat_map(|row| row.as_chunks::<3>().0);
        let known = pixels.filter(|codes| !codes.contains(&UNKNOWN)).count();
        (self.width() * self.height() - known) as u64
    }

    /// The width in pixels: that of the longest row, should the straps have changed.
    pub fn width(&self) -> usize {
        self.rows.iter().map(|row| row.len() / 3).max().unwrap_or(0)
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
    pub fn codes(&self, x: usize, y: usize) -> Option<[u8; 3]> {
        let codes = *self.rows.get(y)?.as_chunks().0.get(x)?;
        (!codes.contains(&UNKNOWN)).then_some(codes)
    }

    /// The colour of a pixel: each code `c` as `c << 2 | c >> 4`, or [`UNKNOWN_COLOUR`].
    pub fn colour(&self, x: usize, y: usize) -> [u8; 3] {
        self.codes(x, y).map_or(UNKNOWN_COLOUR, |codes| codes.map(|code| code << 2 | code >> 4))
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

/// The pictures of a row's chips, joined from the left. A row that a chip never drew is unknown.
pub fn side_by_side(parts: &[&Picture]) -> Picture {
    let mut whole = Picture::default();
    let height = parts.iter().map(|part| part.height() + part.dropped_rows as usize).max();
    let widths = Vec::from_iter(parts.iter().map(|part| 3 * part.width()));
    for y in 0..height.unwrap_or(0) {
        whole.push_row(parts.iter().zip(&widths).flat_map(|(part, &width)| {
            let missing = if part.row(y).len() == 0 { width } else { 0 };
            part.row(y).chain(std::iter::repeat_n(None, missing))
        }));
    }
    whole
}
