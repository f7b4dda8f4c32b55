//! Frames as an STN controller sends them.

use fastrand::Rng;

use crate::habit::{log_length, one_of};
use crate::scene::Scene;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Frames {
    pub count: u32,
    pub height: u32,
    pub scene: Scene,
    pub update: Update,
    /// Its `fr` is the level in the first line.
    pub settings: Settings,
    pub alternation: Alternation,
    /// The panel's other chips, which take their data from the same bus before and after the row.
    pub chips_before: u32,
    pub chips_after: u32,
    /// The periods of each line for which the clock stands still.
    pub rest: u32,
}

/// Which groups of four lines are sent. With none, the chip refreshes the panel from its memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Update {
    Whole,
    /// A band that moves down a group at each frame.
    Band {
        groups: u32,
    },
    /// One whole frame in this many.
    EveryFrames(u32),
    Nothing,
}

impl Update {
    pub fn sends(self, frame: u32, group: u32, groups: u32) -> bool {
        match self {
            Self::Whole => true,
            Self::Band { groups: band } => (group + groups - frame % groups) % groups < band,
            Self::EveryFrames(frames) => frame.is_multiple_of(frames),
            Self::Nothing => false,
        }
    }
}

/// When `fr` changes.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Alternation {
    EachFrame,
    EachField,
    /// Counted on from one frame to the next.
    EveryLines(u32),
    Never,
}

impl Alternation {
    pub fn has_flipped(self, frame: u32, line: u32, height: u32) -> bool {
        let changes = match self {
            Self::EachFrame => frame,
            Self::EachField => frame + 4 * line / height,
            Self::EveryLines(lines) => (frame * height + line) / lines,
            Self::Never => 0,
        };
        changes & 1 == 1
    }
}

/// The pins that hold through a line.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Settings {
    /// `shl` and `bsel`.
    pub straps: u8,
    /// `fr`, `f1s` and `f2s`.
    pub controls: u8,
    pub display_off: bool,
    pub halved: bool,
}

/// The bit of [`Settings::straps`] that selects the 8-bit bus.
pub(super) const WIDE_BUS: u8 = 2;

impl Frames {
    /// Busy, whole frames with the display on. All else is random.
    pub fn plain(count: u32, height: u32, rng: &mut Rng) -> Self {
        let any_lines = Alternation::EveryLines(rng.u32(2..=17));
        let alternations =
            [Alternation::EachFrame, Alternation::EachField, Alternation::EveryLines(1), any_lines];
        Self {
            count,
            height,
            scene: Scene::busy(rng),
            update: Update::Whole,
            settings: Settings {
                straps: rng.u8(..4),
                controls: rng.u8(..8),
                ..Settings::default()
            },
            alternation: one_of(rng, &alternations),
            chips_before: 0,
            chips_after: 0,
            rest: 0,
        }
    }

    /// The two dark frames that the datasheet asks for after power-on. They fill the memory.
    pub fn start_up(self, rng: &mut Rng) -> Self {
        let settings = Settings { display_off: true, ..self.settings };
        let scene = Scene::busy(rng);
        Self { count: 2, update: Update::Whole, settings, scene, ..self }
    }

    /// For a row of `cascade` chips, somewhere on a panel that is 320 or 640 dots wide.
    pub fn among_others(self, cascade: usize, rng: &mut Rng) -> Self {
        let others = one_of(rng, &[2_u32, 4]).saturating_sub(cascade as u32);
        let chips_before = rng.u32(..=others);
        Self { chips_before, chips_after: others - chips_before, rest: log_length(rng, 4), ..self }
    }
}
