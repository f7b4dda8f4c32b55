//! What only a recorded waveform needs: pauses, frames handed over one by one, and its own rules.

use super::advice::Wording;
use super::startup::Startup;
use super::{AnyGlass, Checker};
use crate::chip::Rule;
use crate::error::Result;
use crate::panel::{Cascade, Picture};

impl Checker {
    /// Words notes for the command line, and keeps pictures only if they are `wanted`.
    #[doc(hidden)]
    pub fn serve_command(&mut self, wanted: bool) {
        self.setup.wording = Wording::Command;
        (self.sheets.hands_over, self.sheets.discards_rows) = (wanted, !wanted);
    }

    /// The recording pauses, and nothing is known of the chips after it.
    #[doc(hidden)]
    pub fn pause(&mut self) -> Result<()> {
        self.pauses += u64::from(self.startup.is_over() || self.loads > 0);
        self.cascade = Cascade::new(self.spec(), self.cascade.chips().len())?;
        self.set_seat(self.seat);
        self.set_timing_checks(self.setup.checks);
        self.startup = Startup::new(self.spec());
        match &mut self.glass {
            AnyGlass::Tft(glass) => glass.interrupt(),
            AnyGlass::Passive(glass) => glass.interrupt(),
        }
        Ok(())
    }

    #[doc(hidden)]
    pub fn pauses(&self) -> u64 {
        self.pauses
    }

    /// Whether a transfer has begun since the last load.
    #[doc(hidden)]
    pub fn in_line(&self) -> bool {
        match &self.glass {
            AnyGlass::Tft(glass) => glass.transfers.in_line,
            AnyGlass::Passive(glass) => glass.in_line(),
        }
    }

    #[doc(hidden)]
    pub fn has_gates(&self) -> bool {
        self.setup.has_gates()
    }

    /// Records a breach in the last step that the models could not see.
    #[doc(hidden)]
    pub fn add_breach(&mut self, rule: &'static Rule, seen: String) {
        self.ledger.file(&self.ledger.breach(rule, seen), false);
    }

    /// A frame that is over, with its number.
    #[inline]
    #[doc(hidden)]
    pub fn take_frame(&mut self) -> Option<(u64, Picture)> {
        self.sheets.done.take()
    }

    /// The number of the frame that is not over. A run that is not split into frames is one.
    #[doc(hidden)]
    pub fn frame_number(&self) -> u64 {
        self.sheets.frame
    }

    /// The rows of the frame that is not over.
    #[doc(hidden)]
    pub fn frame_so_far(&self) -> &Picture {
        &self.sheets.current
    }

    /// The widest row, and the unknown pixels of all rows.
    #[doc(hidden)]
    pub fn drawn(&self) -> (usize, u64) {
        (self.sheets.width, self.sheets.unknown_pixels())
    }
}
