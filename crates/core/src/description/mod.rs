//! Chip descriptions: the TOML files that say what a column driver does.
//!
//! A fact about a chip stands once, in its description. The model, the rules, the stimulus, the
//! coverage bins and the reference RTL all follow from the [`Description`] that is read from it.

mod document;
mod keys;
mod ladder;
mod limits;
mod names;
mod panel;
mod pins;
mod reader;
mod requirements;
mod resolve;
mod rulings;
mod sources;
mod stimulus;
mod value;
mod write;

pub use limits::{Bound, Limits, SteadyPin};
pub use panel::{MAX_AVERAGED_FRAMES, PanelKeys, RowShift, Rows};
pub use requirements::Requirement;
pub use rulings::Ruling;
pub(crate) use sources::{BUNDLED, FAMILIES, Origin, load};
pub use sources::{files_of, is_path};
pub use stimulus::{RealPanel, StimulusHints};

use crate::chip::Chain;
use crate::signal::{Aligned, Input, Levels, Output};

/// The most channels of a chip, bits of a channel, channels a clock, and bits of the data bus.
pub const MAX_OUTPUTS: usize = 8192;
/// See [`MAX_OUTPUTS`].
pub const MAX_BITS: usize = 10;
/// See [`MAX_OUTPUTS`].
pub const MAX_PORTS: usize = 24;
/// See [`MAX_OUTPUTS`].
pub const MAX_BUS_BITS: usize = 48;

/// A checked description. A pin is given by its bit in [`Levels`], and is 0 where there is none.
///
/// An edge is an active edge of the clock. Edge 0 of a transfer is the one that takes the start.
#[derive(Debug)]
pub struct Description {
    /// Also the default top module of the RTL.
    pub name: &'static str,
    /// What the part is, in a few words.
    pub summary: &'static str,
    /// The bundled chip that this one was derived from.
    pub based_on: Option<&'static str>,
    /// The number of channels.
    pub channels: usize,
    /// The bits of a channel.
    pub bits: usize,
    /// The channels that one edge writes, which make a group.
    pub ports: usize,
    /// The number of groups.
    pub groups: usize,
    /// Whether the high end of the bus goes to a group's lowest channel.
    pub first_port_is_high: bool,
    /// How data enters.
    pub transfer: Transfer,
    /// What a code means.
    pub output: OutputKind,
    /// The shift clock.
    pub clock: u64,
    /// Whether the clock acts on its rise.
    pub clock_rises: bool,
    /// The start pins and the direction.
    pub chain: Chain,
    /// When a start is heard, and what follows it.
    pub start: Start,
    /// The start pulse that is handed on.
    pub carry: Carry,
    /// Whether the reverse direction also turns round the ports inside each group.
    pub reverses_channels: bool,
    /// Each pin that inverts data, with the bits of the bus that it inverts.
    pub inverts: Vec<(u64, u64)>,
    /// The first whose condition holds counts. The last always holds, and skips nothing.
    pub modes: Vec<Mode>,
    /// Whether a transfer leaves the groups that it skips unknown.
    pub forgets_skipped: bool,
    /// How a line reaches the outputs.
    pub load: Load,
    /// The choice between two ladders.
    pub polarity: Option<Polarity>,
    /// The pins that turn the outputs off.
    pub off: Vec<Off>,
    /// The one-bit format of a line.
    pub binary: Option<Binary>,
    /// The switch of the ladder's current.
    pub gamma: Option<GammaSwitch>,
    /// The pins that do nothing.
    pub spare: u64,
    /// What is left out of the comparison.
    pub ignores: Vec<Ignore>,
    /// The glass behind the chip.
    pub panel: PanelKeys,
    /// The rules that count clocks or forbid an event.
    pub limits: Limits,
    /// What the datasheet leaves open.
    pub rulings: Vec<Ruling>,
    /// Its own test plan, which may be empty.
    pub requirements: Vec<Requirement>,
    /// What only generated stimulus needs.
    pub stimulus: StimulusHints,
    /// What a user should know of how the file was read.
    pub notes: Vec<String>,
    pub(crate) inputs: &'static [Input],
    pub(crate) outputs: &'static [Output],
    pub(crate) port_names: &'static [&'static str],
    /// Every key, with its default if it was not given, and its value in TOML.
    entries: Vec<(String, value::Value)>,
}

/// How data enters the sampling register.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Transfer {
    /// A start pulse walks along the groups, and each takes the bus in turn.
    Token,
    /// Each edge moves every group along, and the last takes the bus.
    Shift,
}

/// What a code means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OutputKind {
    /// A level of one resistor ladder.
    Ladder,
    /// A level of the upper or the lower ladder, with neighbouring channels on opposite ones.
    TwoLadders,
    /// The shade of a pixel of a passive panel.
    Passive,
    /// A push of e-paper's ink: 1 darkens, 2 lightens, and 0 and 3 do nothing.
    Ternary,
    /// On or off, as for an LED.
    Switch,
}

impl OutputKind {
    /// Whether a code selects a voltage from a resistor ladder.
    pub fn has_ladder(self) -> bool {
        matches!(self, Self::Ladder | Self::TwoLadders)
    }
}

/// When a start is heard, and what follows it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Start {
    /// 2 for bidirectional pins, 1 for a plain input, and 0 if the start is always active.
    pub pins: usize,
    /// The number of the edge that writes the first group.
    pub delay: u32,
    /// Whether a start is heard again only once a load has followed the last data.
    pub rearms_at_load: bool,
    /// Whether no start is heard from power-on until the first load.
    pub waits_for_first_load: bool,
    /// Whether a start during a transfer begins it anew.
    pub restarts: bool,
}

/// The start pulse that is handed on.
#[derive(Clone, Copy, Debug)]
pub struct Carry {
    /// Whether it comes out on a pin.
    pub has_pin: bool,
    /// Its length, or `None` if it lasts until a load.
    pub clocks: Option<u32>,
    /// Whether it passes through a flip-flop on the clock's other edge.
    pub is_retimed: bool,
}

/// Levels that some pins may have.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Condition {
    /// The pins that matter.
    pub pins: u64,
    /// Those of them that must be high.
    pub high: u64,
}

impl Condition {
    /// Whether `levels` meet it.
    #[inline(always)]
    pub fn holds(self, levels: Levels) -> bool {
        levels.0 & self.pins == self.high
    }
}

/// A setting of the straps that leaves groups in the middle out.
#[derive(Debug)]
pub struct Mode {
    /// The setting.
    pub when: Condition,
    /// The number of groups that are left out.
    pub skip: usize,
    /// One bit for each channel that is in use.
    pub(crate) used: Aligned,
}

/// How a line reaches the outputs.
#[derive(Clone, Copy, Debug)]
pub struct Load {
    /// The load pin.
    pub pin: u64,
    /// When `latch_q` takes `sample_q`.
    pub copy: CopyTime,
    /// Whether `dac_code` takes `latch_q` when the load falls. Otherwise it is `latch_q`.
    pub shows_at_fall: bool,
    /// What a load does to a transfer.
    pub clears: Clears,
}

/// When `latch_q` takes `sample_q`. A load comes at the first such moment of each pulse.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CopyTime {
    /// As the load rises.
    Rise,
    /// As the load falls.
    Fall,
    /// All the time that the load is high.
    High,
    /// At the edge that sees the load high, after one that saw it low.
    Clocked,
    /// At every edge that sees the load high.
    ClockedHigh,
}

impl CopyTime {
    /// Whether it takes a clock edge to see the load.
    #[inline(always)]
    pub fn is_clocked(self) -> bool {
        matches!(self, Self::Clocked | Self::ClockedHigh)
    }
}

/// What a load does to a transfer and its carry.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Clears {
    /// Nothing.
    No,
    /// It ends them.
    Edge,
    /// It ends them, and no start is heard while the load is high.
    Level,
}

/// The choice between two ladders.
#[derive(Clone, Copy, Debug)]
pub struct Polarity {
    /// The pin.
    pub pin: u64,
    /// The level that puts channels 1, 3, 5 and so on on the upper ladder.
    pub odd_upper: bool,
    /// When the pin counts.
    pub sampled: PolarityTime,
}

/// When the polarity pin counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PolarityTime {
    /// It is taken as the load rises, and shown with the codes.
    Load,
    /// It is taken as the codes are shown.
    Show,
    /// It acts at once.
    Live,
}

/// A pin that turns the outputs off.
#[derive(Clone, Copy, Debug)]
pub struct Off {
    /// The pin, which may be the load.
    pub pin: u64,
    /// The level at which they are off.
    pub level: bool,
    /// Whether it acts as the last edge saw it, and not at once.
    pub is_clocked: bool,
}

/// A format in which one bit of each port is written to all the bits of its channel.
#[derive(Clone, Copy, Debug)]
pub struct Binary {
    /// High at edge 0 makes the line binary.
    pub pin: u64,
    /// The bit of each port that counts.
    pub bit: usize,
    /// Whether the outputs are off from a load that changes the format to the next edge.
    pub has_gap: bool,
}

/// The switch of the ladder's current. Grey voltages are undefined while it is off.
#[derive(Clone, Copy, Debug)]
pub struct GammaSwitch {
    /// High turns it off.
    pub pin: u64,
    /// A pin that turns it off too, if it is high while `saving_when` holds.
    pub saving_pin: u64,
    /// See `saving_pin`.
    pub saving_when: Condition,
    /// Whether `saving_pin` acts as the last edge saw it, and not at once.
    pub saving_is_clocked: bool,
}

/// A port that is left out of the comparison.
#[derive(Clone, Debug)]
pub struct Ignore {
    /// Its index in the port table.
    pub port: usize,
    /// The levels at which it is left out.
    pub when: Condition,
    /// As a verdict puts it: the port, the levels and the user's reason.
    pub in_words: String,
}

impl Description {
    /// The mode that `levels` select.
    #[inline(always)]
    pub fn mode(&self, levels: Levels) -> &Mode {
        self.modes.iter().find(|mode| mode.when.holds(levels)).expect("the last mode always holds")
    }

    /// The number of data edges in one chip's line, under `levels`.
    #[inline(always)]
    pub fn groups_in_use(&self, levels: Levels) -> usize {
        self.groups - self.mode(levels).skip
    }

    /// Whether the start is active under `levels`.
    #[inline(always)]
    pub fn is_start_active(&self, levels: Levels) -> bool {
        self.start.pins == 0 || self.chain.is_active(levels)
    }
}

/// Text that lasts as long as the description that it belongs to, which is interned for good.
fn lasting(text: impl Into<String>) -> &'static str {
    text.into().leak()
}
