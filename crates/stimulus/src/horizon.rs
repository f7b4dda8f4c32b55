//! How far a run must go. The endurance cases go that far, and coverage checks that they did.

/// A length that a default run reaches, as a power of two.
#[derive(Clone, Copy, Debug)]
pub struct Goal(pub u32);

impl Goal {
    /// Clocks of each kind of wait.
    pub const WAIT: Self = Self(17);
    /// Lines since power-on.
    pub const LINES: Self = Self(14);
    /// Lines or loads of each steady condition.
    pub const STEADY: Self = Self(10);
    /// The TP6410's low frames in each mode.
    pub const SHORT_FRAMES: Self = Self(11);
    /// The same for frames of the full height.
    pub const FULL_FRAMES: Self = Self(7);

    /// The powers of two that a soak adds.
    pub const SOAK: u32 = 4;

    /// A little more than the goal, since a design may begin to count a little later.
    pub(super) fn passed(self, soak: bool) -> u32 {
        (1 << (self.0 + if soak { Self::SOAK } else { 0 })) + 8
    }
}

/// The lines for which two conditions are held together, where they are crossed.
pub const CROSSED_LINES: u32 = 32;

/// Up to this many straps are held in every combination. More are held at each level.
pub const CROSSED_STRAPS: u32 = 3;
