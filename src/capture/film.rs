//! Cutting the loaded rows into frames, and writing those as PNG files.

use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::panel::{MAX_PICTURE_ROWS, Picture};

/// The most numbered files from one waveform.
const MAX_FILES: u64 = 9999;

/// Which pictures to write.
#[derive(Clone, Copy)]
pub(crate) struct Filming<'a> {
    pub png: Option<&'a Path>,
    pub lines_a_frame: Option<u64>,
    /// The only frame to write.
    pub frame: Option<u64>,
}

/// What the panel showed.
#[derive(Default)]
pub(crate) struct Shown {
    pub frames: u64,
    pub width: usize,
    /// In loaded lines, or on a passive panel in the frame that is kept.
    pub unknown_pixels: u64,
    pub files: Vec<PathBuf>,
}

pub(super) struct Film<'a> {
    choices: Filming<'a>,
    has_sync: bool,
    sync_pending: bool,
    /// The rows of the frame under way, which is number `shown.frames`.
    rows: u64,
    picture: Picture,
    pub shown: Shown,
}

impl<'a> Film<'a> {
    /// Refuses now what would otherwise fail only after a long run.
    pub fn new(choices: &Filming<'a>, has_sync: bool, waveform: &Path) -> Result<Self> {
        if choices.lines_a_frame.is_some_and(|n| !(1..=MAX_PICTURE_ROWS as u64).contains(&n)) {
            return Err(Error::Invalid(format!("a frame has 1 to {MAX_PICTURE_ROWS} lines")));
        }
        if let Some(png) = choices.png {
            let folder = png.parent().filter(|folder| !folder.as_os_str().is_empty());
            folder.unwrap_or(".".as_ref()).read_dir().map_err(Error::io("write", png))?;
            let real = png.canonicalize().ok();
            if png.is_dir() || (real.is_some() && real == waveform.canonicalize().ok()) {
                let why = "is a folder or the waveform itself; give --png another name";
                return Err(Error::Invalid(format!("{} {why}", png.display())));
            }
        }
        let (picture, shown) = Default::default();
        Ok(Self { choices: *choices, has_sync, sync_pending: false, rows: 0, picture, shown })
    }

    fn is_split(&self) -> bool {
        self.has_sync || self.choices.lines_a_frame.is_some()
    }

    fn wants_this_frame(&self) -> bool {
        self.choices.frame.is_none_or(|frame| frame == self.shown.frames)
    }

    /// The next row starts a frame.
    pub fn sync(&mut self) {
        self.sync_pending = true;
    }

    pub fn awaits_sync(&self) -> bool {
        self.has_sync && self.shown.frames == 0
    }

    /// Adds the one row of `row`. `loaded` is whether any data has come before it.
    pub fn add_row(&mut self, row: &Picture, loaded: bool) -> Result<()> {
        let starts_frame = match self.choices.lines_a_frame {
            _ if self.has_sync => std::mem::take(&mut self.sync_pending),
            Some(lines) if self.shown.frames > 0 => self.rows == lines,
            Some(_) => loaded,
            None => self.shown.frames == 0,
        };
        if starts_frame {
            self.write()?;
            (self.shown.frames, self.rows) = (self.shown.frames + 1, 0);
        }
        self.rows += 1;
        self.shown.width = self.shown.width.max(row.width());
        if loaded {
            self.shown.unknown_pixels += unknown_pixels(row);
        }
        if self.choices.png.is_none() || !self.wants_this_frame() {
            return Ok(());
        }
        if self.picture.height() == MAX_PICTURE_ROWS {
            return Err(Error::Invalid(format!(
                "the picture is past the limit of {MAX_PICTURE_ROWS} rows; \
                 split it into frames with --lines or --sync, or leave out --png"
            )));
        }
        let pixel = |x| row.codes(x, 0).map_or([None; 3], |codes| codes.map(Some));
        self.picture.push_row((0..row.width()).flat_map(pixel));
        Ok(())
    }

    /// Adds a whole frame of a passive panel. The last one that is wanted is kept.
    pub fn add_frame(&mut self, frame: Picture) -> Result<()> {
        if self.is_split() {
            let why = "this chip finds its own frames; leave out --sync and --lines";
            return Err(Error::Invalid(why.into()));
        }
        self.shown.frames += 1;
        if self.wants_this_frame() {
            (self.shown.width, self.shown.unknown_pixels) = (frame.width(), unknown_pixels(&frame));
            self.picture = frame;
        }
        Ok(())
    }

    /// Writes the last frame. Returns why there is no file, if one was asked for.
    pub fn finish(&mut self) -> Result<Option<String>> {
        self.write()?;
        let missing = self.choices.png.filter(|_| self.shown.files.is_empty());
        Ok(missing.map(|png| {
            let why = match self.choices.frame {
                Some(frame) => format!("there is no frame {frame}, of {}", self.shown.frames),
                None => "the panel never showed a whole frame".into(),
            };
            format!("{} is not written: {why}", png.display())
        }))
    }

    fn write(&mut self) -> Result<()> {
        let picture = std::mem::take(&mut self.picture);
        let Some(png) = self.choices.png.filter(|_| picture.height() > 0) else { return Ok(()) };
        let mut path = png.to_owned();
        if self.is_split() && self.choices.frame.is_none() {
            if self.shown.frames > MAX_FILES {
                return Err(Error::Invalid(format!(
                    "past the limit of {MAX_FILES} pictures; choose one with --frame"
                )));
            }
            let mut name = png.file_stem().unwrap_or_default().to_owned();
            name.push(format!("-{:04}.png", self.shown.frames));
            path.set_file_name(name);
        }
        picture.save_png(&path)?;
        self.shown.files.push(path);
        Ok(())
    }
}

fn unknown_pixels(picture: &Picture) -> u64 {
    let width = picture.width();
    let pixels = (0..picture.height()).flat_map(|y| (0..width).map(move |x| picture.codes(x, y)));
    pixels.filter(Option::is_none).count() as u64
}
