//! What differs between the TFT drivers, for whoever drives them.

use lcdcosim_core::chip::Behaviour;
use lcdcosim_core::signal::Levels;

pub trait Tft: Behaviour {
    const DRAWN_CASES: u64;
    const PROTOCOL: Protocol;
}

/// A real panel, and the rate at which it is driven.
#[derive(Clone, Copy, Debug)]
pub struct RealPanel {
    /// The column drivers across it.
    pub chips: u32,
    pub lines: u32,
    pub blank_lines: u32,
    pub clock_khz: u32,
    pub line_ns: u32,
}

/// How a start may follow a load without the clocks of [`Protocol::load_to_start`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum PromptStart {
    Never,
    /// After their time, with the clock stopped.
    AfterPause,
    /// At once, for a warning.
    AtOnce,
}

/// How to drive one chip. Pins are bits of [`Levels`], and lengths are clock edges.
pub struct Protocol {
    /// The data edges of one chip's line, under these straps.
    pub groups: fn(Levels) -> u32,
    /// Edges after the last data for which the carry is still high.
    pub carry_tail: u32,
    /// Whether the load's rise ends a transfer.
    pub load_clears: bool,

    /// Sampled with the data.
    pub data_controls: u64,
    /// Sampled with the start pulse.
    pub line_controls: u64,
    /// Sampled by the load's rise.
    pub load_controls: u64,
    /// Free to change at any time.
    pub free_controls: u64,
    /// Changing these breaks a rule.
    pub forbidden_controls: u64,
    /// The sets of control pins that a controller holds high for many frames. One may have
    /// forbidden controls, if its other pins make them harmless.
    pub modes: &'static [u64],
    /// The lines from the fall of those forbidden controls to the end of the mode.
    pub warm_up_lines: u32,

    pub longest_start: u32,
    pub start_low: u32,
    pub data_to_load: u32,
    pub load_high: u32,
    pub load_low: u32,
    /// From the load's rise to the edge before the start.
    pub load_to_start: u32,
    /// What else keeps that rule, or makes it no error.
    pub prompt_start: PromptStart,
    /// Whether the load may stay high while the next line comes.
    pub load_overlaps_data: bool,

    /// The panels that the chip was made for, the largest first.
    pub panels: &'static [RealPanel],
}

impl Protocol {
    /// No control pins, and no rule beyond a start of one clock.
    pub const PLAIN: Self = Self {
        groups: |_| 0,
        carry_tail: 0,
        load_clears: false,
        data_controls: 0,
        line_controls: 0,
        load_controls: 0,
        free_controls: 0,
        forbidden_controls: 0,
        modes: &[],
        warm_up_lines: 0,
        longest_start: 1,
        start_low: 1,
        data_to_load: 0,
        load_high: 0,
        load_low: 1,
        load_to_start: 0,
        prompt_start: PromptStart::Never,
        load_overlaps_data: true,
        panels: &[],
    };
}
