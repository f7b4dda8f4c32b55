//! Writing a run's frames as PNG files.

use std::path::{Path, PathBuf};

use lcdcosim_core::checker::{Checker, Recording};
use lcdcosim_core::error::{Error, Result};
use lcdcosim_core::panel::{MAX_PICTURE_ROWS, Picture};

/// The most numbered files from one waveform.
const MAX_FILES: u64 = 9999;

/// Which pictures to write.
#[derive(Clone, Copy)]
pub(crate) struct Filming<'a> {
    pub png: Option<&'a Path>,
    /// The only frame to write.
    pub frame: Option<u64>,
    /// Whether the user asked for frames, and so for a file each.
    pub is_split: bool,
}

/// What the panel showed.
#[derive(Default)]
pub struct Shown {
    pub frames: u64,
    pub width: usize,
    /// In every row, or on a passive panel in the frame that is kept.
    pub unknown_pixels: u64,
    pub files: Vec<PathBuf>,
    /// The file of the last whole frame, where a gate driver made the others.
    pub last_frame: Option<PathBuf>,
}

pub(super) struct Film<'a> {
    choices: Filming<'a>,
    shown: Shown,
}

impl<'a> Film<'a> {
    /// Refuses now what would otherwise fail only after a long run.
    pub fn new(choices: &Filming<'a>, waveform: &Path) -> Result<Self> {
        if let Some(png) = choices.png {
            let folder = png.parent().filter(|folder| !folder.as_os_str().is_empty());
            folder.unwrap_or(".".as_ref()).read_dir().map_err(Error::io("write", png))?;
            let real = png.canonicalize().ok();
            if png.is_dir() || (real.is_some() && real == waveform.canonicalize().ok()) {
                let why = "is a folder or the waveform itself; give --png another name";
                return Err(Error::Invalid(format!("{} {why}", png.display())));
            }
        }
        Ok(Self { choices: *choices, shown: Shown::default() })
    }

    /// Takes whatever the last step finished.
    #[inline]
    pub fn follow(&mut self, checker: &mut Checker) -> Result<()> {
        if let Some((number, frame)) = checker.take_frame() {
            self.write_frame(number, &frame, checker)?;
        }
        if checker.frame_so_far().dropped_rows() > 0 && self.wants(checker.frame_number()) {
            return Err(Error::Invalid(format!(
                "the picture is past the limit of {MAX_PICTURE_ROWS} rows; \
                 split it into frames with --lines or --sync, or leave out --png"
            )));
        }
        Ok(())
    }

    fn wants(&self, number: u64) -> bool {
        self.choices.frame.is_none_or(|frame| frame == number)
    }

    fn write_frame(&mut self, number: u64, frame: &Picture, checker: &Checker) -> Result<()> {
        let Filming { png: Some(png), frame: chosen, is_split } = self.choices else {
            return Ok(());
        };
        let is_passive = checker.spec().details().panel_side.is_passive();
        if frame.height() == 0 || !self.wants(number) || is_passive && chosen.is_none() {
            return Ok(());
        }
        let mut path = png.to_owned();
        if chosen.is_none() && (is_split || checker.has_gates()) {
            match number {
                ..=MAX_FILES => {}
                _ if !is_split => return Ok(()),
                _ => {
                    let why =
                        format!("past the limit of {MAX_FILES} pictures; choose one with --frame");
                    return Err(Error::Invalid(why));
                }
            }
            let mut name = png.file_stem().unwrap_or_default().to_owned();
            name.push(format!("-{number:04}.png"));
            path.set_file_name(name);
        }
        frame.save_png(&path)?;
        self.shown.unknown_pixels = frame.unknown_pixels();
        self.shown.files.push(path);
        Ok(())
    }

    /// Writes the last frame. Also returns why there is no file, if one was asked for.
    pub fn finish(mut self, checker: &Checker) -> Result<(Shown, Option<String>)> {
        let Filming { png, frame: chosen, .. } = self.choices;
        let is_passive = checker.spec().details().panel_side.is_passive();
        if !is_passive {
            self.write_frame(checker.frame_number(), checker.frame_so_far(), checker)?;
        }
        if let Some(png) = png.filter(|_| chosen.is_none() && checker.picture().height() > 0) {
            if is_passive {
                checker.picture().save_png(png)?;
                self.shown.files.push(png.into());
            } else if checker.has_gates() {
                checker.picture().save_png(png)?;
                self.shown.last_frame = Some(png.into());
            }
        }
        let (width, unknown_pixels) = checker.drawn();
        (self.shown.frames, self.shown.width) = (checker.frame_number(), width);
        if !is_passive || chosen.is_none() {
            self.shown.unknown_pixels = unknown_pixels;
        }
        let missing = png.filter(|_| self.shown.files.is_empty()).map(|png| {
            let why = match chosen {
                Some(frame) => format!("there is no frame {frame}, of {}", self.shown.frames),
                None => "the panel never showed a whole frame".into(),
            };
            format!("{} is not written: {why}", png.display())
        });
        Ok((self.shown, missing))
    }
}
