//! A row of chips, and the picture of what they drive.

use std::sync::OnceLock;

use super::{Cascade, Layout, Picture, RmsFrame, RmsScanner, transparent_load};
use crate::chip::{Scan, Spec, Time, TimingChecks, Violation};
use crate::error::Result;
use crate::signal::Levels;

/// A row of chips with the glass behind it: drive the bus, and get the picture.
///
/// On a TFT panel each load adds a row, which is unknown if the outputs stay off. On a passive
/// panel the picture is that of the last whole frame, recovered from the RMS of the drive levels.
///
/// ```
/// use lcdcosim::{Panel, find_chip};
///
/// let mut panel = Panel::new(find_chip("jbt6l77")?, 2)?;
/// for clock in 0..=161 {
///     let (start, load) = (clock == 0, clock == 161);
///     panel.set(&[("cph", 0), ("dio_i", start.into()), ("load", load.into()), ("d", 0x3f)], None)?;
///     assert!(panel.set(&[("cph", 1)], None)?.is_empty());
/// }
/// let picture = panel.picture();
/// assert_eq!((picture.width(), picture.height()), (160, 1));
/// assert_eq!(picture.colour(159, 0), [255, 0, 0]);
/// # Ok::<(), lcdcosim::Error>(())
/// ```
#[derive(Debug)]
pub struct Panel {
    cascade: Cascade,
    picture: Picture,
    lines: u64,
    frames: u64,
    /// Whether the outputs have been off since the last row was loaded.
    last_row_is_off: bool,
    transparent_load: u64,
    scanner: RmsScanner,
    shown: Option<RmsFrame>,
    /// The picture in the layout of the description, once it has been asked for.
    arranged: OnceLock<Picture>,
}

impl Panel {
    /// A panel driven by `chips` chips in a row.
    pub fn new(spec: &'static Spec, chips: usize) -> Result<Self> {
        let cascade = Cascade::new(spec, chips)?;
        Ok(Self {
            cascade,
            picture: Picture::default(),
            lines: 0,
            frames: 0,
            last_row_is_off: false,
            transparent_load: transparent_load(spec),
            scanner: RmsScanner::default(),
            shown: None,
            arranged: OnceLock::new(),
        })
    }

    /// The chips.
    pub fn cascade(&self) -> &Cascade {
        &self.cascade
    }

    /// As [`Cascade::apply`].
    pub fn apply(&mut self, levels: Levels, time: Option<Time>) -> &[Violation] {
        self.arranged.take();
        let ends_transparency = self.cascade.levels().any(self.transparent_load & !levels.0);
        self.cascade.apply(levels, time);
        if let Some(scan) = self.cascade.chips()[0].scan() {
            self.show(scan);
        } else if (self.last_row_is_off || ends_transparency) && self.cascade.is_driving() {
            self.last_row_is_off = false;
            self.picture.set_last_row(self.cascade.wide_codes());
        }
        self.cascade.violations()
    }

    /// As [`Cascade::set`].
    pub fn set(&mut self, changes: &[(&str, u64)], time: Option<Time>) -> Result<&[Violation]> {
        let levels = self.cascade.spec().change(self.cascade.levels(), changes)?;
        Ok(self.apply(levels, time))
    }

    /// As [`Cascade::join`].
    pub fn join(&mut self, levels: Levels) {
        self.cascade.join(levels);
    }

    /// As [`Cascade::set_unknown_data`].
    pub fn set_unknown_data(&mut self, bits: u64) {
        self.cascade.set_unknown_data(bits);
    }

    /// As [`Cascade::set_timing_checks`].
    pub fn set_timing_checks(&mut self, checks: TimingChecks) {
        self.cascade.set_timing_checks(checks);
    }

    /// How many times the outputs have been updated.
    pub fn lines(&self) -> u64 {
        self.lines
    }

    /// How many whole frames a passive panel has shown. A TFT driver knows nothing of frames.
    pub fn frames(&self) -> u64 {
        self.frames
    }

    /// What the panel shows.
    pub fn picture(&self) -> &Picture {
        match Layout::of(self.cascade.spec()) {
            Some(layout) => self.arranged.get_or_init(|| layout.arrange(&self.picture)),
            None => &self.picture,
        }
    }

    /// Returns the picture and starts an empty one, as at the end of a frame.
    pub fn take_picture(&mut self) -> Picture {
        self.last_row_is_off = false;
        self.arranged.take();
        let picture = std::mem::take(&mut self.picture);
        Layout::of(self.cascade.spec()).map(|layout| layout.arrange(&picture)).unwrap_or(picture)
    }

    /// The voltages behind a passive panel's last whole frame.
    pub fn rms_frame(&self) -> Option<&RmsFrame> {
        self.shown.as_ref()
    }

    fn show(&mut self, scan: Scan) {
        self.lines += 1;
        if scan == Scan::Line {
            let is_driving = self.cascade.is_driving();
            self.last_row_is_off = !is_driving;
            let codes = self.cascade.wide_codes().map(|code| code.filter(|_| is_driving));
            self.picture.push_row(self.cascade.spec().code_bits(), codes);
        } else if let Some(frame) =
            self.scanner.add(scan, &Vec::from_iter(self.cascade.wide_codes()))
        {
            self.picture = frame.picture();
            self.shown = Some(frame);
            self.frames += 1;
        }
    }
}
