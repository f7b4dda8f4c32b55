//! The TP6410's transactions.

use super::frames::{Frames, Settings};
use crate::bus::Noise;
use crate::data::Pattern;
use crate::power::PowerPulse;

#[derive(Clone, Debug)]
pub(crate) enum Transaction {
    Frame(Frame),
    Frames(Frames),
    Lines(Vec<Line>),
    /// Random edges of both clocks, with every other pin random.
    Scramble {
        edges: u32,
        seed: u32,
    },
    PowerPulse(PowerPulse),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Frame {
    /// `None` repeats the length of the frame before, so that the chip's fields fit.
    pub lines: Option<u32>,
    pub sent: Sent,
    pub pattern: Pattern,
    /// `shl` and `bsel`.
    pub straps: u8,
    /// `fr`, `f1s` and `f2s`.
    pub controls: u8,
    pub display_off: bool,
    pub timing: Pacing,
    pub marks: Marks,
    pub noise: Noise,
    pub seed: u32,
}

/// Which lines carry data.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sent {
    /// None, as in self refresh.
    Nothing,
    Everything,
    SomeGroups,
    /// Now and then a line of a group is empty, or stops short.
    PartialGroups,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pacing {
    WholeLines,
    HalfLines,
    /// The mode, the controls and the straps change from line to line.
    Restless,
}

/// How `yd` and `ca` mark the frame and its fields.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Marks {
    Proper,
    /// `yd` stays high for three pulses.
    LongYd,
    StrayCa,
    /// No `yd`. Under legal stimulus, only before the first frame.
    NoYd,
    /// `ca` is random, so some fields do not advance.
    RandomCa,
}

/// One line, with `ca` where it is due. Whoever lists them keeps the rules for groups and frames.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Line {
    pub starts_frame: bool,
    pub settings: Settings,
    pub data: Option<Pattern>,
    pub wait: Option<(Wait, u32)>,
    pub noise: Noise,
    pub seed: u32,
}

/// Clock periods that take no data.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Wait {
    /// With the chip disabled, as while the chips before it in a row are filled.
    BeforeData,
    InMidLine,
    AfterData,
    WithLpHigh,
    ClockStopped,
}

impl Wait {
    pub const ALL: [Self; 5] =
        [Self::BeforeData, Self::InMidLine, Self::AfterData, Self::WithLpHigh, Self::ClockStopped];
}
