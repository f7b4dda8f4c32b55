//! The frames of a run as one animated PNG.
//!
//! Its header needs their number and size, so the frames wait in a temporary file until the run ends.

use std::fs::File;
use std::io::{self, BufReader, BufWriter, Read, Seek, Write};
use std::path::Path;

use flate2::Compression;
use flate2::read::DeflateDecoder;
use flate2::write::DeflateEncoder;

use lcdcosim_core::error::{Error, Result};
use lcdcosim_core::panel::{Picture, UNKNOWN_COLOUR};

/// Panels are refreshed too fast to watch, so every frame is shown for this share of a second.
const FRAMES_A_SECOND: u16 = 10;

pub(super) struct Animation {
    spool: DeflateEncoder<File>,
    /// The width and the height of each frame.
    sizes: Vec<[usize; 2]>,
}

impl Animation {
    pub fn new() -> Result<Self> {
        let file = tempfile::tempfile().map_err(Error::io("write", std::env::temp_dir()))?;
        Ok(Self { spool: DeflateEncoder::new(file, Compression::fast()), sizes: Vec::new() })
    }

    pub fn frames(&self) -> usize {
        self.sizes.len()
    }

    pub fn add(&mut self, frame: &Picture) -> Result<()> {
        self.sizes.push([frame.width(), frame.height()]);
        self.spool.write_all(&frame.rgb()).map_err(Error::io("write", std::env::temp_dir()))
    }

    /// A frame that is smaller than the largest is filled up with unknown pixels.
    pub fn save(self, path: &Path) -> Result<()> {
        self.encode(path).map_err(Error::io("write", path))
    }

    fn encode(self, path: &Path) -> io::Result<()> {
        let mut spool = self.spool.finish()?;
        spool.rewind()?;
        let mut spool = BufReader::new(DeflateDecoder::new(spool));
        let [width, height] =
            [0, 1].map(|axis| self.sizes.iter().map(|size| size[axis]).max().unwrap_or(0));
        let mut file = BufWriter::new(File::create(path)?);
        let mut encoder = png::Encoder::new(&mut file, width as u32, height as u32);
        encoder.set_color(png::ColorType::Rgb);
        encoder.set_compression(png::Compression::Fast);
        encoder.set_animated(self.sizes.len() as u32, 0)?;
        encoder.set_frame_delay(1, FRAMES_A_SECOND)?;
        let mut writer = encoder.write_header()?;
        for [own_width, own_height] in self.sizes {
            let mut frame = UNKNOWN_COLOUR.repeat(width * height);
            for row in frame.chunks_mut(3 * width).take(own_height) {
                spool.read_exact(&mut row[..3 * own_width])?;
            }
            writer.write_image_data(&frame)?;
        }
        writer.finish()?;
        file.flush()
    }
}
