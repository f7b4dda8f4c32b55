//! What only a recorded waveform needs: pauses, frames handed over one by one, and its own rules.

use super::advice::Wording;
use super::startup::Startup;
use super::{AnyGlass, Checker, Embedding};
use crate::chip::Rule;
use crate::error::Result;
use crate::panel::{Cascade, Picture};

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

    /// Whether the gate driver's `stv` and `cpv` are both connected.
    fn has_gates(&self) -> bool;

    /// Records a breach in the last step that the models could not see.
    fn add_breach(&mut self, rule: &'static Rule, seen: String);

    /// The frame that the last step ended, if it ended one, with its number.
    fn take_frame(&mut self) -> Option<(u64, Picture)>;

    /// The number of the frame that is being drawn. A run that is not split into frames is one.
    fn frame_number(&self) -> u64;

    /// The rows of the frame that is being drawn.
    fn frame_so_far(&self) -> &Picture;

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
        match &mut self.glass {
            AnyGlass::Tft(glass) => glass.interrupt(),
            AnyGlass::Passive(glass) => glass.interrupt(),
        }
        Ok(())
    }

    fn pauses(&self) -> u64 {
        self.pauses
    }

    fn in_line(&self) -> bool {
        match &self.glass {
            AnyGlass::Tft(glass) => glass.transfers.in_line,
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
        self.frames.done.take()
    }

    fn frame_number(&self) -> u64 {
        self.frames.frame
    }

    fn frame_so_far(&self) -> &Picture {
        &self.frames.current
    }

    fn drawn(&self) -> (usize, u64) {
        (self.frames.width, self.frames.unknown_pixels())
    }
}
