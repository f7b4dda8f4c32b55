//! One chip in a simulation, where the changes of one time step arrive in any order.
//!
//! They make one step of the model, so an edge sees the levels that held before its time step. The
//! step is judged once time moves on. Until then the output pins come from a draft of it.

use super::draft::{self, Draft};
use super::glass::{GLASS_PINS, RowGlass};
use super::glitch::GlitchFilter;
use crate::rig::Rig;
use lcdcosim_core::checker::{Breach, Embedding, PinStates, Roles, check_order};
use lcdcosim_core::chip::{Gamma, Placement, Spec, Time, TimingChecks, find_chip};
use lcdcosim_core::error::{Error, Result};

pub struct PlacedChip {
    pub rig: Rig,
    pub draft: Box<dyn Draft>,
    /// What settled steps found, until it is reported.
    pub breaches: Vec<Breach>,
    glitches: GlitchFilter,
    /// The chip's own pins, once they have been sampled, and those of its glass.
    own_pins: Option<PinStates>,
    glass_pins: PinStates,
    /// The pins that the description names for the rows, which come with the chip's own.
    row_pins: u64,
    /// The step that is still open.
    open: Option<PinStates>,
    time: Time,
}

impl PlacedChip {
    /// `chip` is a name, a description's path, or a description's text, which has several lines.
    /// `references` is as in `VGMA1=7.4, VGMA5=4.6`.
    pub fn new(chip: &str, references: &str, checks: TimingChecks) -> Result<Self> {
        let spec = if chip.contains('\n') { Spec::parse(chip) } else { find_chip(chip) }?;
        let mut rig = Rig::new(spec, 1)?;
        rig.gamma = Gamma::new(spec, &parse_references(references)?)?;
        rig.checker.set_timing_checks(checks);
        let row_pins =
            spec.description().iter().flat_map(|chip| chip.panel.pins).map(|pin| pin.mask()).sum();
        *rig.checker.connected() |= row_pins;
        Ok(Self {
            row_pins,
            rig,
            draft: draft::new(spec),
            breaches: Vec::new(),
            glitches: GlitchFilter::new(Roles::of(spec)),
            own_pins: None,
            glass_pins: PinStates::rest(spec),
            open: None,
            time: Time(0),
        })
    }

    /// Tells the chip of its row, and of the glass behind that.
    pub fn place(&mut self, placement: Placement, glass: Option<&RowGlass>) -> Result<()> {
        self.rig.checker.set_placement(placement);
        if let Some(glass) = glass {
            glass.describe_to(&mut self.rig.checker)?;
            self.glass_pins.unknown = glass.connected;
            // A width may have resized the chip.
            self.draft = draft::new(self.rig.checker.spec());
        }
        self.draft.set_placement(self.rig.checker.placement());
        Ok(())
    }

    pub fn sample(&mut self, pins: PinStates, now: Time) -> Result<()> {
        self.own_pins = Some(pins);
        self.propose(now)
    }

    /// Takes the pins in `connected` from the glass.
    pub fn sample_glass(&mut self, pins: PinStates, connected: u64, now: Time) -> Result<()> {
        self.glass_pins = self.glass_pins.with(connected, pins);
        self.propose(now)
    }

    fn propose(&mut self, now: Time) -> Result<()> {
        self.advance(now)?;
        let Some(pins) = self.own_pins else { return Ok(()) };
        let pins = pins.with(GLASS_PINS & !self.row_pins, self.glass_pins);
        if self.glitches.splits(pins) {
            self.settle()?;
        }
        self.open = Some(pins);
        self.draft.propose(self.rig.checker.resolve(pins));
        Ok(())
    }

    /// Settles the open step if its time has passed.
    pub fn advance(&mut self, now: Time) -> Result<()> {
        if now != self.time {
            check_order(self.time, now)?;
            self.settle()?;
            self.glitches.time_moved();
            self.time = now;
        }
        Ok(())
    }

    /// Ends the open step.
    pub fn settle(&mut self) -> Result<()> {
        let Some(pins) = self.open.take() else { return Ok(()) };
        // Where time stands still there is nothing to measure against the AC table.
        let step = self.rig.checker.apply(pins, (self.time != Time(0)).then_some(self.time))?;
        self.draft.commit(step);
        self.breaches.extend_from_slice(self.rig.checker.breaches());
        Ok(())
    }
}

fn parse_references(text: &str) -> Result<Vec<(&str, f64)>> {
    (text.split(',').map(str::trim).filter(|item| !item.is_empty()))
        .map(|item| {
            item.split_once('=')
                .and_then(|(pin, volts)| Some((pin.trim(), volts.trim().parse().ok()?)))
                .ok_or_else(|| {
                    Error::Reference(format!(
                        "cannot read the reference `{item}`; write PIN=VOLTS, with commas between"
                    ))
                })
        })
        .collect()
}
