//! What a user can say of the panel's size.

use super::any_glass::AnyGlass;
use super::lines::LineWatch;
use super::{Checker, Embedding};
use crate::chip::Placement;
use crate::description::{MAX_AVERAGED_FRAMES, MAX_OUTPUTS, OutputKind};
use crate::error::{Error, Result};
use crate::panel::{Cascade, MAX_PICTURE_ROWS};

impl Checker {
    /// Says that the panel has only the first `pixels` of each line, and leaves the rest of the
    /// row unused.
    ///
    /// A generic family such as `stn` gets as many outputs as the width needs instead, if it stands
    /// alone and has taken no step.
    pub fn set_width(&mut self, pixels: usize) -> Result<()> {
        self.resize(pixels)?;
        let (spec, chips) = (self.spec(), self.placement.chips);
        let most = (chips * spec.channels).div_ceil(spec.details().panel_side.channels_a_pixel);
        if !(1..=most).contains(&pixels) {
            let name = spec.name;
            let why =
                format!("{chips} x {name} can drive a width of 1 to {most} pixels, not {pixels}");
            return Err(Error::Invalid(why));
        }
        self.set_placement(Placement {
            wired: Some(pixels * spec.details().panel_side.channels_a_pixel),
            ..self.placement
        });
        Ok(())
    }

    fn resize(&mut self, pixels: usize) -> Result<()> {
        let is_free = self.placement.chips == 1
            && self.ledger.step == 0
            && !self.given.usual_widths().is_empty();
        let Some(chip) = self.given.description().filter(|_| is_free) else { return Ok(()) };
        let a_pixel = chip.panel.layout.channels_a_column();
        let most = (MAX_OUTPUTS - MAX_OUTPUTS % chip.ports) / a_pixel;
        if !(1..=most).contains(&pixels) {
            return Err(Error::Invalid(format!(
                "{} can have a width of 1 to {most} pixels, not {pixels}",
                chip.name
            )));
        }
        let spec = self
            .given
            .with(&[format!("outputs={}", (pixels * a_pixel).next_multiple_of(chip.ports))])?;
        self.cascade = Cascade::new(spec, 1)?;
        (self.glass, self.lines) =
            (AnyGlass::new(spec, &self.roles), spec.description().map(LineWatch::new));
        self.set_timing_checks(self.setup.checks);
        Ok(())
    }

    /// Says that a frame has this many loads, from the first that has data. With a gate driver or an
    /// address it is the number of rows. On a panel of two banks it counts those of both.
    pub fn set_lines(&mut self, lines: usize) -> Result<()> {
        let refuse = |why: String| Err(Error::Invalid(why));
        let Some(chip) = self.spec().description() else {
            return refuse("this chip finds its own frames; give it no lines or sync".into());
        };
        let banks = chip.panel.layout.banks;
        let most = match self.roles.address {
            0 => MAX_PICTURE_ROWS,
            pins => banks << pins.count_ones(),
        };
        if !(1..=most).contains(&lines) {
            return refuse(format!("a frame has 1 to {most} lines"));
        } else if !lines.is_multiple_of(banks) {
            return refuse(format!(
                "this panel has two banks, so its height is even, and not {lines}"
            ));
        }
        self.setup.lines_a_frame = Some(lines / banks);
        self.arranged.take();
        Ok(())
    }

    /// Makes a passive panel's picture the mean of its last `frames`, which shows dithered greys.
    pub fn set_average(&mut self, frames: usize) -> Result<()> {
        if self.spec().description().is_none_or(|chip| chip.output != OutputKind::Passive) {
            let why = "only a panel with a `passive` output, such as stn, has frames to average";
            return Err(Error::Invalid(why.into()));
        } else if !(1..=MAX_AVERAGED_FRAMES).contains(&frames) {
            return Err(Error::Invalid(format!(
                "the mean is of 1 to {MAX_AVERAGED_FRAMES} frames, not {frames}"
            )));
        }
        self.setup.average = frames;
        Ok(())
    }
}
