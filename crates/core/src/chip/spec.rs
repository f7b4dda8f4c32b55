//! A chip's port table, and where the rest of its facts are.

use super::shift::ShiftLogic;
use super::timing::Limit;
use super::token::TokenLogic;
use super::voltage::Analog;
use super::{Chip, Rule, Time, model_of, registry, tp6410};
use crate::description::{Description, Transfer};
use crate::error::{Result, find_name};
use crate::signal::{Edge, Edges, Input, Lane, Levels, Output, Pinout, Role, VOLATILE, mask_of};

/// What generic code needs to know about a chip: its port table, rules and references.
#[derive(Debug)]
pub struct Spec {
    /// The part number in lower case, which is also the name of its RTL module.
    pub name: &'static str,
    /// What the part is, in a few words.
    pub summary: &'static str,
    /// The number of panel outputs.
    pub channels: usize,
    /// The input ports.
    pub inputs: &'static [Input],
    /// The output and observation ports.
    pub outputs: &'static [Output],
    /// The pins that join chips in a row.
    pub chain: Chain,
    /// The datasheet's name for each port of the data bus; a bit's name adds one digit.
    pub data_ports: &'static [&'static str],
    pub(super) source: Source,
}

/// Where the rest of a chip's facts are.
#[derive(Clone, Copy, Debug)]
pub(super) enum Source {
    /// By its index among the bundled descriptions. A constant cannot hold what is read at run time.
    Bundled(usize),
    Described(&'static Details),
    HandWritten(&'static Details),
}

/// The facts of a chip that only the harness needs.
#[derive(Clone, Copy, Debug)]
pub struct Details {
    /// The datasheet's prefixes for output channels, used in rotation.
    pub channel_prefixes: &'static [&'static str],
    /// The protocol rules, without the AC table.
    pub rules: &'static [&'static Rule],
    pub(crate) timing: &'static [Limit],
    /// The ladders and their references, unless the description gives none.
    pub analog: Option<&'static Analog>,
    /// What the glass behind the chip depends on.
    pub panel_side: PanelSide,
    pub(crate) description: Option<&'static Description>,
}

/// Which model a chip has. Code that differs between them matches this, and never guesses from a name.
#[derive(Clone, Copy, Debug)]
pub enum Family {
    /// A start pulse walks along the groups, as the description says.
    Token(&'static Description),
    /// The data moves along a shift register, as the description says.
    Shift(&'static Description),
    /// The one hand-written model.
    Tp6410,
}

/// What the glass behind a chip depends on.
#[derive(Clone, Copy, Debug)]
pub struct PanelSide {
    /// The channels that each pixel of the picture's width takes, in all banks.
    pub channels_a_pixel: usize,
    /// Whether the chip scans the rows itself, as the TP6410 does.
    pub finds_frames: bool,
    /// The rule against a clock edge while the load is high, if the chip has it.
    pub clock_during_load: Option<Rule>,
    /// The rule, how long an output takes to settle, and how long when it has just been turned on.
    pub settling: Option<(Rule, Time, Time)>,
    /// The pins that turn every output off when they are not at rest, or 0.
    pub off_pin: u64,
    /// The pin that sets the outputs' polarity, or 0 where the common electrode has to move.
    pub polarity_pin: u64,
    /// Whether a load needs a clock edge to see it.
    pub clock_samples_load: bool,
}

/// The bits in [`Levels`] of the pins that join chips in a row.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Chain {
    /// The direction strap, or 0. On the five chips, high fills the chip from channel 1.
    pub direction: u64,
    /// The start or enable input while the chip fills from channel 1, or 0 if it has none.
    pub forward_input: u64,
    /// The start or enable input in the other direction. A chip with one start pin has the same here.
    pub reverse_input: u64,
    /// Whether the chip fills from channel 1 while the strap is low, or with no strap, always.
    pub is_forward_when_low: bool,
    /// Whether the start or enable, and the carry, are active when low.
    pub is_active_low: bool,
    /// The data bus, if each chip takes it from the `d_o` of the chip before. Otherwise 0.
    pub data: u64,
}

impl Chain {
    pub(crate) const fn of<P: Pinout>(
        direction: &str,
        forward_input: &str,
        reverse_input: &str,
    ) -> Self {
        Self {
            direction: mask_of::<P>(&[direction]),
            forward_input: mask_of::<P>(&[forward_input]),
            reverse_input: mask_of::<P>(&[reverse_input]),
            is_forward_when_low: false,
            is_active_low: false,
            data: 0,
        }
    }

    /// Whether the chip fills from channel 1 under `levels`.
    #[inline(always)]
    pub const fn is_forward(&self, levels: Levels) -> bool {
        levels.any(self.direction) != self.is_forward_when_low
    }

    /// Whether a line enters a row at its leftmost chip. Shifted data enters at the far end.
    #[inline(always)]
    pub const fn enters_first(&self, levels: Levels) -> bool {
        self.is_forward(levels) == (self.data == 0)
    }

    /// `levels` with the strap, if there is one, set for a direction.
    #[inline(always)]
    pub const fn directed(&self, levels: Levels, is_forward: bool) -> Levels {
        levels.with_all(self.direction, is_forward != self.is_forward_when_low)
    }

    /// Whether the start or enable input is active under `levels`.
    #[inline(always)]
    pub const fn is_active(&self, levels: Levels) -> bool {
        levels.any(self.input(levels)) != self.is_active_low
    }

    /// The pin that is the start or enable input under `levels`.
    #[inline(always)]
    pub const fn input(&self, levels: Levels) -> u64 {
        if self.is_forward(levels) { self.forward_input } else { self.reverse_input }
    }
}

impl Spec {
    /// A model of this chip, just powered on.
    pub fn model(&self) -> Box<dyn Chip> {
        match self.family() {
            Family::Token(_) => Box::new(model_of(TokenLogic::new(self.lasting()))),
            Family::Shift(_) => Box::new(model_of(ShiftLogic::new(self.lasting()))),
            Family::Tp6410 => Box::new(tp6410::Tp6410::new()),
        }
    }

    /// The facts of this chip that only the harness needs.
    #[doc(hidden)]
    #[inline]
    pub fn details(&self) -> &'static Details {
        match self.source {
            Source::Bundled(index) => &registry::DETAILS[index],
            Source::Described(details) | Source::HandWritten(details) => details,
        }
    }

    /// Which model it has.
    #[doc(hidden)]
    #[inline]
    pub fn family(&self) -> Family {
        self.description().map_or(Family::Tp6410, |chip| match chip.transfer {
            Transfer::Token => Family::Token(chip),
            Transfer::Shift => Family::Shift(chip),
        })
    }

    /// What it is modelled from, unless its model is hand-written.
    #[doc(hidden)]
    #[inline]
    pub fn description(&self) -> Option<&'static Description> {
        self.details().description
    }

    /// This very chip, for as long as the program runs, which is how long every `Spec` lasts.
    #[doc(hidden)]
    pub fn lasting(&self) -> &'static Self {
        match self.source {
            Source::Described(details) => registry::described(details),
            _ => registry::find_bundled(self.name).expect("a bundled chip has a known name"),
        }
    }

    /// The default top module of its RTL: its name, less any digits that begin it.
    #[doc(hidden)]
    pub fn module_name(&self) -> &'static str {
        self.name.trim_start_matches(|first: char| first.is_ascii_digit())
    }

    /// The width of a channel's `dac_code`.
    #[inline]
    pub fn code_bits(&self) -> usize {
        self.description().map_or(tp6410::levels::BITS, |chip| chip.bits)
    }

    /// Finds an input by name, in any letter case.
    pub fn input(&self, name: &str) -> Result<&'static Input> {
        Ok(&self.inputs[find_name("input", name, self.inputs.iter().map(|input| input.name))?])
    }

    /// `levels` with the named inputs changed.
    pub fn change(&self, levels: Levels, changes: &[(&str, u64)]) -> Result<Levels> {
        changes
            .iter()
            .try_fold(levels, |levels, &(name, value)| self.input(name)?.set(levels, value))
    }

    /// The index in [`outputs`](Self::outputs) of a port, named in any letter case.
    pub fn output_index(&self, name: &str) -> Result<usize> {
        find_name("output", name, self.outputs.iter().map(|output| output.name))
    }

    /// The protocol rules, then the AC timing rules. A name may stand twice, with two limits.
    pub fn rules(&self) -> impl Iterator<Item = &'static Rule> + use<> {
        let Details { rules, timing, .. } = self.details();
        rules.iter().copied().chain(timing.iter().map(|limit| &limit.rule))
    }

    /// The least time that the AC table allows for the rule `name`.
    #[doc(hidden)]
    pub fn least_time(&self, name: &str) -> Option<Time> {
        self.details().timing.iter().find(|limit| limit.rule.name == name).map(|limit| limit.least)
    }

    /// Every input at rest.
    pub fn rest(&self) -> Levels {
        Levels(self.inputs.iter().filter(|input| input.rests_high).map(Input::mask).sum())
    }

    /// The bits of the inputs that have `role`, whichever edges they act on.
    pub const fn mask(&self, role: Role) -> u64 {
        let (mut mask, mut index) = (0, 0);
        while index < self.inputs.len() {
            if let (Role::Power, Role::Power)
            | (Role::Clock(_), Role::Clock(_))
            | (Role::Load(_), Role::Load(_))
            | (Role::Strap, Role::Strap)
            | (Role::Chain, Role::Chain)
            | (Role::Data, Role::Data)
            | (Role::Control, Role::Control) = (self.inputs[index].role, role)
            {
                mask |= self.inputs[index].mask();
            }
            index += 1;
        }
        mask
    }

    /// The bits of every input but `por_n`, the clock and the load. They are free at power-on.
    #[doc(hidden)]
    pub const fn level_pins(&self) -> u64 {
        self.mask(Role::Strap)
            | self.mask(Role::Control)
            | self.mask(Role::Chain)
            | self.mask(Role::Data)
    }

    /// Whether `first`, as a case's first step, gives the levels that a design has from time zero.
    ///
    /// It does if it moves some [`level_pins`](Self::level_pins) from rest, and no other pin.
    /// Otherwise the design begins with every pin at rest.
    #[doc(hidden)]
    pub fn is_time_zero(&self, first: Levels) -> bool {
        let moved = (first.0 ^ self.rest().0) & !VOLATILE.mask();
        moved != 0 && moved & !self.level_pins() == 0
    }

    /// The shift clock.
    pub const fn clock(&self) -> &'static Input {
        let mut index = 0;
        while !matches!(self.inputs[index].role, Role::Clock(_)) {
            index += 1;
        }
        &self.inputs[index]
    }

    /// The pins that change the chip's state by their edges.
    pub const fn active_edges(&self) -> Edges {
        let (mut edges, mut index) = (Edges { rising: 0, falling: 0 }, 0);
        while index < self.inputs.len() {
            let input = &self.inputs[index];
            if let Some(Edge::Rising | Edge::Both) = input.active_edge() {
                edges.rising |= input.mask();
            }
            if let Some(Edge::Falling | Edge::Both) = input.active_edge() {
                edges.falling |= input.mask();
            }
            index += 1;
        }
        edges
    }

    /// The datasheet's name of a channel, counted from 0.
    ///
    /// ```
    /// assert_eq!(lcdcosim::find_chip("ks0678")?.channel_name(216), "Y217");
    /// assert_eq!(lcdcosim::find_chip("jbt6l77")?.channel_name(4), "SB2");
    /// # Ok::<(), lcdcosim::Error>(())
    /// ```
    pub fn channel_name(&self, channel: usize) -> String {
        let prefixes = self.details().channel_prefixes;
        format!("{}{}", prefixes[channel % prefixes.len()], channel / prefixes.len() + 1)
    }

    /// Names one lane of a port for a reader of the datasheet. A single pin has no lanes.
    pub fn lane_name(&self, port: &Output, lane: usize) -> Option<String> {
        match port.lane {
            Lane::Pin => None,
            Lane::Port => Some(self.data_ports[lane].into()),
            Lane::Channel => Some(self.channel_name(lane)),
            Lane::Group => {
                let size = self.channels / port.lanes;
                let [first, last] = [0, size - 1].map(|n| self.channel_name(lane * size + n));
                Some(format!("{first}-{last}"))
            }
            Lane::RowOfChannels => {
                let channel = self.channel_name(lane % self.channels);
                Some(format!("{channel} row {}", lane / self.channels))
            }
        }
    }
}

impl PartialEq for Spec {
    fn eq(&self, other: &Self) -> bool {
        let text = |spec: &Self| spec.description().map(Description::text);
        match (self.is_bundled(), other.is_bundled()) {
            (true, true) => self.name == other.name,
            (false, false) => std::ptr::eq(self, other) || text(self) == text(other),
            _ => false,
        }
    }
}
