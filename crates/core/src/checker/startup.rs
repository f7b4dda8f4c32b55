//! Turns four-state pins into the two-state steps of a model, and knows when start-up is over.

use super::pins::{CPV, PinStates, Roles, SYNC};
use crate::chip::Spec;
use crate::signal::Levels;

/// What a model must do for one state of the pins, in this order.
#[derive(Clone, Copy, Debug)]
pub struct Resolved {
    /// Levels to take with no edge.
    pub join: Option<Levels>,
    /// The levels of the step itself.
    pub levels: Levels,
    /// The bits of the data bus that are x or z.
    pub unknown_data: u64,
}

/// One step, as all that watches the bus sees it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Transition {
    pub before: Levels,
    pub after: Levels,
    /// Whether the shift clock made its active edge.
    pub clocked: bool,
    /// Whether the chip has a start or enable input, and it was active before the step.
    pub start_active: bool,
    /// The time in picoseconds, or the step's number where there is no time.
    pub moment: u64,
}

impl Transition {
    #[inline]
    pub fn rose(&self, pins: u64) -> bool {
        !self.before.0 & self.after.0 & pins != 0
    }

    #[inline]
    pub fn fell(&self, pins: u64) -> bool {
        self.before.0 & !self.after.0 & pins != 0
    }

    #[inline]
    pub fn changed(&self, pins: u64) -> bool {
        (self.before.0 ^ self.after.0) & pins != 0
    }
}

#[derive(Clone, Debug)]
pub(super) struct Startup {
    spec: &'static Spec,
    roles: Roles,
    /// The last state, with each unknown bit at the level that the model was given.
    last: Option<PinStates>,
    /// The pins whose start-up is over, so that x or z on them is a fault.
    strict: u64,
    reported: u64,
    /// Whether the controller has been seen at rest, so that a start is no mere initial value.
    was_idle: bool,
}

impl Startup {
    pub fn new(spec: &'static Spec) -> Self {
        Self { spec, roles: Roles::of(spec), last: None, strict: 0, reported: 0, was_idle: false }
    }

    pub fn is_over(&self) -> bool {
        self.strict & self.roles.clock != 0
    }

    /// Whether the start or enable input stands reported as x or z.
    pub fn start_is_faulty(&self) -> bool {
        self.reported & self.roles.chain != 0
    }

    /// An unknown pin keeps its last level, except that an unknown start input starts nothing.
    #[inline]
    pub fn resolve(&self, pins: PinStates) -> Resolved {
        let roles = &self.roles;
        let before = self.last.unwrap_or_else(|| PinStates::rest(self.spec)).levels;
        let held = pins.levels.with(pins.unknown, before.0);
        let levels = held
            .with_all(pins.unknown & self.spec.chain.input(held), roles.chain_idle)
            .with_all(pins.unknown & roles.power & !self.strict, false);
        let join = self.last.map_or(Some(levels), |last| {
            let appeared = last.unknown & !pins.unknown & !self.strict;
            let pulses = appeared & (roles.clock | roles.load | CPV);
            (pulses != 0).then(|| before.with(pulses, levels.0))
        });
        let unknown_data = (pins.unknown & roles.data) >> roles.data.trailing_zeros();
        Resolved { join, levels, unknown_data }
    }

    /// Takes the step that `pins` resolved to. Returns it, and the pins to report as unknown.
    #[inline]
    pub fn record(&mut self, pins: PinStates, step: Resolved, moment: u64) -> (Transition, u64) {
        let (roles, after) = (self.roles, step.levels);
        let last = self.last.replace(PinStates { levels: after, ..pins });
        let before = step.join.or(last.map(|last| last.levels)).unwrap_or(after);
        let is_active =
            |levels: Levels| levels.any(self.spec.chain.input(levels)) != roles.chain_idle;
        let powered = after.any(roles.power);
        let clocked = powered && roles.edges.between(before, after) & roles.clock != 0;
        let transition =
            Transition { before, after, clocked, start_active: is_active(before), moment };

        let start = self.spec.chain.input(after);
        let floating = pins.unknown & !(roles.data | roles.chain & !start | SYNC);
        if !powered {
            (self.strict, self.was_idle) = (0, false);
        } else if self.strict != u64::MAX {
            let lost_edge = self.was_idle && is_active(after) && floating & roles.clock != 0;
            self.was_idle |= !is_active(after) && floating & start == 0;
            self.strict |= self.pins_now_in_use(&transition, floating, lost_edge);
        }
        let faulty = floating & self.strict;
        (transition, faulty & !std::mem::replace(&mut self.reported, faulty))
    }

    fn pins_now_in_use(&self, transition: &Transition, floating: u64, lost_edge: bool) -> u64 {
        let roles = &self.roles;
        let (starts, loads) =
            (transition.clocked && transition.start_active, transition.changed(roles.load));
        // A chip with no start pin takes data at any edge, even while the controller is in reset.
        if roles.chain == 0 {
            return if loads || transition.clocked && floating == 0 { u64::MAX } else { 0 };
        }
        // An enable that is tied low does not show that the controller is out of reset, and the
        // control pins of such a chip mean nothing before its first line pulse.
        if lost_edge
            || starts && (!roles.chain_is_enable || floating == 0)
            || loads && self.is_over()
        {
            u64::MAX
        } else if starts {
            !roles.controls
        } else if loads {
            roles.chain
        } else {
            0
        }
    }
}
