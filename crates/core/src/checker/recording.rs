//! What only a recorded waveform needs: pauses, frames handed over one by one, and its own rules.

use super::advice::Wording;
use super::lines::LineWatch;
use super::startup::Startup;
use super::{AnyGlass, Checker, Embedding};
use crate::chip::{Rule, Spec};
use crate::error::Result;
use crate::panel::{Cascade, Layout, Picture};

/// Plays a recording into a [`Checker`]. `lcdcosim` does not export this.
pub trait Recording {
    /// Words the notes as options of `check`, and keeps pictures only if they are `wanted`.
    fn serve_command(&mut self, wanted: bool);

    /// The recording pauses, and nothing is known of the chips after it.
    fn pause(&mut self) -> Result<()>;

    /// The number of pauses that came after the bus had begun to work.
    fn pauses(&self) -> u64;

    /// Whether a transfer has begun since the last load.
    fn in_line(&self) -> bool;

    /// Whether the gate driver's start and clock are both connected.
    fn has_gates(&self) -> bool;

    /// Records a breach in the last step that the models could not see.
    fn add_breach(&mut self, rule: &'static Rule, seen: String);

    /// The frame that the last step ended, if it ended one, with its number.
    fn take_frame(&mut self) -> Option<(u64, Picture)>;

    /// The number of the frame that is being drawn. A run that is not split into frames is one.
    fn frame_number(&self) -> u64;

    /// The frame that is being drawn, and whether it is as good as whole.
    fn frame_so_far(&self) -> (Picture, bool);

    /// Whether that frame has more rows than a picture holds.
    fn is_overfull(&self) -> bool;

    /// Whether the panel has one picture for a whole run, and not a row for each load or frame.
    fn has_one_picture(&self) -> bool;

    /// Says whether the steps are an analyser's samples, and which pins have a level and no signal.
    fn set_source(&mut self, is_sampled: bool, tied: u64);

    /// The chip as it was given, before any change of its size.
    fn given(&self) -> &'static Spec;

    /// The address pins that the panel's height needs, if that is known.
    fn needed_address(&self) -> u64;

    /// The pixels in the widest row, and the unknown pixels of all rows.
    fn drawn(&self) -> (usize, u64);
}

impl Recording for Checker {
    fn serve_command(&mut self, wanted: bool) {
        self.setup.wording = Wording::Command;
        (self.frames.hands_over, self.frames.discards_rows) = (wanted, !wanted);
    }

    fn pause(&mut self) -> Result<()> {
        self.pauses += u64::from(self.startup.is_over() || self.loads > 0);
        self.cascade = Cascade::new(self.spec(), self.cascade.chips().len())?;
        self.set_placement(self.placement);
        self.set_timing_checks(self.setup.checks);
        self.startup = Startup::new(self.spec());
        self.glass.interrupt();
        self.lines.iter_mut().for_each(LineWatch::interrupt);
        Ok(())
    }

    fn pauses(&self) -> u64 {
        self.pauses
    }

    fn in_line(&self) -> bool {
        match &self.glass {
            AnyGlass::Tft(glass) => glass.transfers.in_line,
            AnyGlass::Matrix(_) => self.lines.as_ref().is_some_and(LineWatch::in_line),
            AnyGlass::Passive(glass) => glass.in_line(),
        }
    }

    fn has_gates(&self) -> bool {
        self.setup.has_gates()
    }

    fn add_breach(&mut self, rule: &'static Rule, seen: String) {
        self.ledger.file(&self.ledger.breach(rule, seen), false);
    }

    #[inline]
    fn take_frame(&mut self) -> Option<(u64, Picture)> {
        let (number, frame) = self.frames.done.take()?;
        Some((number, self.arrange(frame)))
    }

    fn frame_number(&self) -> u64 {
        self.frames.frame
    }

    fn frame_so_far(&self) -> (Picture, bool) {
        let (frame, is_whole) = match &self.glass {
            AnyGlass::Matrix(glass) => {
                glass.at_end(self.view(), self.moment, true).frame(self.view())
            }
            AnyGlass::Tft(_) | AnyGlass::Passive(_) => {
                let frames = &self.frames;
                let rows = self.setup.lines_a_frame.unwrap_or(frames.previous.height());
                (frames.current.clone(), frames.current.height() >= rows)
            }
        };
        (self.arrange(frame), is_whole)
    }

    #[inline]
    fn is_overfull(&self) -> bool {
        self.frames.current.dropped_rows() > 0
    }

    fn has_one_picture(&self) -> bool {
        !matches!(self.glass, AnyGlass::Tft(_))
    }

    fn set_source(&mut self, is_sampled: bool, tied: u64) {
        (self.setup.is_sampled, self.setup.tied) = (is_sampled, tied);
    }

    fn given(&self) -> &'static Spec {
        self.given
    }

    fn needed_address(&self) -> u64 {
        self.setup.lines_a_frame.map_or(0, |_| self.setup.address_in_use(self.roles.address))
    }

    fn drawn(&self) -> (usize, u64) {
        match (&self.glass, Layout::of(self.spec())) {
            (AnyGlass::Matrix(_), _) | (_, Some(_)) => {
                (self.picture().width(), self.picture().unknown_pixels())
            }
            _ => (self.frames.width, self.frames.unknown_pixels()),
        }
    }
}
