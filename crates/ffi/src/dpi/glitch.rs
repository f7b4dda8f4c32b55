//! Which changes of a simulator's pins make one step.

use lcdcosim_core::checker::{CPV, PinStates, Roles};

/// The changes of one time step make one step, so a pulse of no width is no edge.
///
/// The exception is a harness whose time is too coarse to tell the clock's edges apart, or never
/// moves. There a clock or load pin that changes again begins a new step.
#[derive(Debug)]
pub struct GlitchFilter {
    roles: Roles,
    latest: Option<PinStates>,
    /// The pins that have changed in the open step.
    pulsed: u64,
    /// The clock's edges in this time step, counted up to 2.
    edges_now: u8,
    /// The clock's edges in the time step before. It starts at 2, since time may never move.
    edges_before: u8,
    /// Whether the clock has fallen, and risen, in a time step with no other edge of it.
    seen_alone: [bool; 2],
}

impl GlitchFilter {
    pub fn new(roles: Roles) -> Self {
        Self {
            roles,
            latest: None,
            pulsed: 0,
            edges_now: 0,
            edges_before: 2,
            seen_alone: [false; 2],
        }
    }

    /// Takes a change within the current time step. Returns whether the open step ends before it.
    pub fn splits(&mut self, pins: PinStates) -> bool {
        let changed = (self.latest.replace(pins))
            .map_or(0, |last| (last.levels.0 ^ pins.levels.0) & !(last.unknown | pins.unknown));
        self.edges_now = (self.edges_now + u8::from(changed & self.roles.clock != 0)).min(2);
        let is_too_coarse =
            self.edges_before > 0 && self.edges_now == 2 && self.seen_alone != [true; 2];
        let splits = is_too_coarse
            && changed & self.pulsed & (self.roles.clock | self.roles.load | CPV) != 0;
        self.pulsed = if splits { changed } else { self.pulsed | changed };
        splits
    }

    pub fn time_moved(&mut self) {
        self.edges_before = std::mem::take(&mut self.edges_now);
        if let (1, Some(pins)) = (self.edges_before, self.latest) {
            self.seen_alone[usize::from(pins.levels.any(self.roles.clock))] = true;
        }
        self.pulsed = 0;
    }
}
