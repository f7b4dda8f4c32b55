//! What the model of the glass reads at each step, and what it hands back at the end of a run.

use crate::checker::advice::Wording;
use crate::checker::extent::Extent;
use crate::checker::ledger::Ledger;
use crate::checker::pins::{Roles, SYNC, pin_names};
use crate::chip::TimingChecks;
use crate::panel::Cascade;

/// What the user has said of the panel.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::checker) struct GlassSetup {
    pub checks: TimingChecks,
    /// The rows of one bank.
    pub lines_a_frame: Option<usize>,
    /// How many frames a passive panel's picture is the mean of.
    pub average: usize,
    /// Whether the steps are an analyser's samples.
    pub is_sampled: bool,
    /// The start and the clock of the rows' shift register, if the panel can have one.
    pub gate_pins: u64,
    /// The pins that were given a level, and no signal.
    pub tied: u64,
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

    /// Those of the `address` pins that the panel's height needs.
    pub fn address_in_use(&self, address: u64) -> u64 {
        let lowest = address & address.wrapping_neg();
        self.lines_a_frame.map_or(address, |rows| {
            address & lowest.saturating_mul(rows.next_power_of_two() as u64 - 1)
        })
    }

    pub fn has_gates(&self) -> bool {
        self.has(self.gate_pins)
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

impl PanelView<'_> {
    /// The names of the start and the clock of the rows' shift register.
    pub fn gate_names(&self) -> [String; 2] {
        self.roles.row_shift.map(|pin| pin_names(self.cascade.spec(), pin))
    }
}
