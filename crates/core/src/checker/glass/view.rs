//! What the model of the glass reads at each step, and what it hands back at the end of a run.

use crate::checker::advice::Wording;
use crate::checker::extent::Extent;
use crate::checker::ledger::Ledger;
use crate::checker::pins::{CPV, Roles, STV, SYNC};
use crate::chip::TimingChecks;
use crate::panel::Cascade;

/// What the user has said of the panel.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::checker) struct GlassSetup {
    pub checks: TimingChecks,
    pub lines_a_frame: Option<usize>,
    /// The pins that have a signal or a level of their own.
    pub connected: u64,
    pub wording: Wording,
}

impl GlassSetup {
    pub fn has(&self, pins: u64) -> bool {
        self.connected & pins == pins && pins != 0
    }

    pub fn has_frames(&self) -> bool {
        self.has_gates() || self.has(SYNC) || self.lines_a_frame.is_some()
    }

    pub fn has_gates(&self) -> bool {
        self.has(STV | CPV)
    }
}

/// The chips as a step has left them, and the panel that they drive.
#[derive(Clone, Copy)]
pub(in crate::checker) struct PanelView<'a> {
    pub cascade: &'a Cascade,
    pub roles: &'a Roles,
    pub extent: &'a Extent,
    pub setup: &'a GlassSetup,
}

/// The broken rules, the notes and the inversion scheme of a whole run.
pub(in crate::checker) struct Findings {
    pub ledger: Ledger,
    pub notes: Vec<String>,
    pub inversion: Option<String>,
}
