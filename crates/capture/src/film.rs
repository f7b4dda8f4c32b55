//! Writing a run's frames as PNG files.

use std::path::{Path, PathBuf};

use super::animation::Animation;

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
    /// Whether `png` is to hold every frame.
    pub is_animated: bool,
}

/// What the panel showed.
#[derive(Default)]
pub struct Shown {
    pub frames: u64,
    pub width: usize,
    /// Unless the picture has a row for each load.
    pub height: Option<usize>,
    /// The frames in the file, if it is animated.
    pub animated_frames: Option<usize>,
    /// In every row of a TFT panel, and otherwise in the picture that is kept.
    pub unknown_pixels: u64,
    pub files: Vec<PathBuf>,
    /// The file of the last whole frame, where a gate driver made the others.
    pub last_frame: Option<PathBuf>,
}

pub(super) struct Film<'a> {
    choices: Filming<'a>,
    shown: Shown,
    animation: Option<Animation>,
    /// The last frame that was handed over.
    last_whole: Option<Picture>,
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
        let animation = choices.is_animated.then(Animation::new).transpose()?;
        Ok(Self { choices: *choices, shown: Shown::default(), animation, last_whole: None })
    }

    /// Takes whatever the last step finished.
    #[inline]
    pub fn follow(&mut self, checker: &mut Checker) -> Result<()> {
        if let Some((number, frame)) = checker.take_frame() {
            self.write_frame(number, &frame, checker)?;
            self.last_whole = Some(frame);
        }
        if checker.is_overfull() && self.wants(checker.frame_number()) {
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
        let Filming { png: Some(png), frame: chosen, is_split, .. } = self.choices else {
            return Ok(());
        };
        if let Some(animation) = &mut self.animation {
            if animation.frames() as u64 == MAX_FILES {
                let why = format!(
                    "past the limit of {MAX_FILES} frames; choose some with --from and --to"
                );
                return Err(Error::Invalid(why));
            }
            // Frame 0 is what came before the first start of a frame.
            return if number > 0 && frame.height() > 0 { animation.add(frame) } else { Ok(()) };
        }
        if frame.height() == 0
            || !self.wants(number)
            || checker.has_one_picture() && chosen.is_none()
        {
            return Ok(());
        }
        let mut path = png.to_owned();
        if chosen.is_none() && (is_split || checker.has_gates() || has_height(checker)) {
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
        // The TP6410's frames come whole, so it has none under way.
        if png.is_some() && !checker.spec().details().panel_side.finds_frames {
            let (frame, is_whole) = checker.frame_so_far();
            if is_whole || self.animation.as_ref().is_none_or(|animation| animation.frames() == 0) {
                self.write_frame(checker.frame_number(), &frame, checker)?;
            }
        }
        if let Some((png, animation)) = png.zip(self.animation.take()) {
            if animation.frames() > 0 {
                self.shown.animated_frames = Some(animation.frames());
                animation.save(png)?;
                self.shown.files.push(png.into());
            }
        } else if let Some(png) = png.filter(|_| chosen.is_none() && checker.picture().height() > 0)
        {
            if checker.has_one_picture() {
                checker.picture().save_png(png)?;
                self.shown.files.push(png.into());
            } else if checker.has_gates() || has_height(checker) && !self.choices.is_split {
                let last = self.last_whole.as_ref().filter(|last| {
                    !checker.has_gates() && last.height() > checker.picture().height()
                });
                last.unwrap_or(checker.picture()).save_png(png)?;
                self.shown.last_frame = Some(png.into());
            }
        }
        let (width, unknown_pixels) = checker.drawn();
        (self.shown.frames, self.shown.width) = (checker.frame_number(), width);
        self.shown.height = Some(checker.picture().height())
            .filter(|_| checker.has_one_picture() || checker.has_gates());
        if !checker.has_one_picture() || chosen.is_none() {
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

/// Whether the chip's description says how many rows a frame has.
fn has_height(checker: &Checker) -> bool {
    checker.spec().description().is_some_and(|chip| chip.panel.height.is_some())
}
