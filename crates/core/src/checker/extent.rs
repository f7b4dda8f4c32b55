//! How much of the panel a checker's chips drive, under their straps.
//!
//! They are a whole row, except under DPI, where each chip has a checker of its own.

use std::ops::Range;

use crate::chip::Placement;
use crate::panel::Cascade;

#[derive(Clone, Debug, Default)]
pub(super) struct Extent {
    /// The channels in use on one chip.
    pub each: usize,
    /// The channels that a line must fill, from the first of these chips that it reaches.
    pub due: usize,
    /// The clock edges that those take, or 0 on the TP6410.
    pub clocks: usize,
    /// Of these chips' channels in use, counted from the left, those that reach the panel.
    pub visible: Range<usize>,
    /// Whether a line reaches these chips before any other.
    pub leads: bool,
}

impl Extent {
    pub fn of(cascade: &Cascade, first: Placement) -> Self {
        let (spec, chips) = (cascade.spec(), cascade.chips());
        let forward = spec.chain.enters_first(cascade.levels());
        let each = (0..spec.channels).filter(|&channel| chips[0].uses_channel(channel)).count();
        let position = first.position + if forward { 0 } else { chips.len() - 1 };
        let (head, own) = (Placement { position, ..first }, each * chips.len());
        let due = head.channels_due(forward, each);
        let visible = if forward { 0..due.min(own) } else { own.saturating_sub(due)..own };
        let clocks = spec.description().map_or(0, |chip| due.div_ceil(chip.ports));
        Self { each, due, clocks, visible, leads: head.turn(forward) == 0 }
    }

    /// Adds the codes that reach the panel to `codes`, which is empty.
    pub fn read_codes(&self, cascade: &Cascade, codes: &mut Vec<Option<u16>>) {
        cascade.chips().iter().for_each(|chip| chip.push_codes(codes));
        codes.truncate(self.visible.end);
        codes.drain(..self.visible.start);
    }

    pub fn codes<'a>(&self, cascade: &'a Cascade) -> impl Iterator<Item = Option<u16>> + use<'a> {
        cascade.wide_codes().take(self.visible.end).skip(self.visible.start)
    }
}
