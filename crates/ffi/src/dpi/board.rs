//! Every chip of one simulation, in rows.

use std::collections::{HashSet, VecDeque};
use std::ffi::CString;

use super::glass::RowGlass;
use super::instance::PlacedChip;
use lcdcosim_core::checker::{Breach, NO_LINE_LOADED, PinStates};
use lcdcosim_core::chip::{Measure, Placement, Severity, Spec, Time};
use lcdcosim_core::error::{Error, Result};
use lcdcosim_core::panel::{Layout, Picture, side_by_side};

use crate::rig::differences;

fn has_carry(spec: &Spec) -> bool {
    spec.description().is_none_or(|chip| chip.carry.has_pin || chip.chain.data != 0)
}

/// Where an instance is.
pub struct Place {
    /// Its name in the design's hierarchy.
    pub path: String,
    pub row: String,
    pub position: i32,
}

#[derive(Default)]
pub struct Board {
    chips: Vec<(Place, PlacedChip)>,
    glasses: Vec<RowGlass>,
    /// Whether every chip knows its row. That waits for the first sample, when all have been added.
    is_placed: bool,
    /// The rules and notes that the end of the run has given for each row, so that none is repeated.
    said: HashSet<(String, String)>,
    /// The notes that the simulator has yet to print.
    pub notes: String,
    pub reports: VecDeque<(Severity, String)>,
    /// The report that the simulator is reading.
    pub message: CString,
    pub errors: u64,
}

impl Board {
    /// Returns the number by which the instance samples its pins.
    pub fn add(&mut self, place: Place, instance: PlacedChip) -> usize {
        self.chips.push((place, instance));
        self.chips.len() - 1
    }

    /// Returns the number by which the glass samples its pins.
    pub fn add_glass(&mut self, glass: RowGlass) -> Result<usize> {
        if let Some(other) = self.glasses.iter().find(|other| other.row == glass.row) {
            let (first, second, row) = (&other.path, &glass.path, &glass.row);
            return Err(Error::Invalid(format!(
                "{first} and {second} are both the glass of Row \"{row}\""
            )));
        }
        self.glasses.push(glass);
        Ok(self.glasses.len() - 1)
    }

    /// Chips whose positions make no row are judged each by itself, unless they have a glass.
    fn place_chips(&mut self) -> Result<()> {
        if std::mem::replace(&mut self.is_placed, true) {
            return Ok(());
        }
        for glass in &self.glasses {
            self.ids(&glass.row)
                .map_err(|error| Error::Invalid(format!("{}: {error}", glass.path)))?;
        }
        for id in 0..self.chips.len() {
            let (place, instance) = &self.chips[id];
            let is_alike = |&other: &usize| {
                self.chips[other].1.rig.checker.spec() == instance.rig.checker.spec()
            };
            let is_chained = |row: &Vec<usize>| {
                row.iter().all(is_alike)
                    && (row.len() == 1 || has_carry(instance.rig.checker.spec()))
            };
            let row = self.ids(&place.row).ok().filter(is_chained);
            let in_row = |row: Vec<usize>| Placement::in_row(place.position as usize, row.len());
            let placement = row.map_or_else(Placement::default, in_row);
            let glass = self.glasses.iter().find(|glass| glass.row == place.row);
            let path = glass.map_or("", |glass| &glass.path);
            self.chips[id]
                .1
                .place(placement, glass)
                .map_err(|error| Error::Invalid(format!("{path}: {error}")))?;
        }
        Ok(())
    }

    pub fn sample_glass(&mut self, glass: usize, pins: PinStates, now: Time) -> Result<()> {
        self.place_chips()?;
        let missing = || Error::Invalid(format!("there is no glass {glass}"));
        let RowGlass { row, connected, .. } = self.glasses.get(glass).ok_or_else(missing)?;
        let (ids, connected) = (self.ids(row)?, *connected);
        for id in ids {
            self.chips[id].1.sample_glass(pins, connected, now)?;
            self.collect(id);
        }
        Ok(())
    }

    /// Returns the instance's one-bit outputs.
    pub fn sample(&mut self, id: usize, sample: PinStates, now: Time) -> Result<u32> {
        self.place_chips()?;
        let instance = self.instance(id)?;
        instance.sample(sample, now)?;
        let pins = instance.draft.pins();
        self.collect(id);
        Ok(pins)
    }

    /// Judges the whole run. A rule or a note is given once for each row, however often this is called.
    pub fn finish(&mut self) -> Result<()> {
        self.place_chips()?;
        let mut breaches = Vec::new();
        for id in 0..self.chips.len() {
            self.chips[id].1.settle()?;
            self.collect(id);
            let (Place { path, row, .. }, instance) = &self.chips[id];
            let judgement = instance.rig.checker.finish();
            let mut is_new = |text: &str| self.said.insert((row.clone(), text.into()));
            let remarks =
                differences(instance.rig.checker.spec()).into_iter().chain(judgement.remarks());
            for remark in remarks.filter(|remark| is_new(remark)) {
                self.notes += &format!("{path}: {remark}\n");
            }
            for breach in judgement.at_end() {
                if *breach.rule == NO_LINE_LOADED && is_new(path) {
                    let message =
                        format!("{path}: never saw a line; check its clock, start and load");
                    self.reports.push_back((Severity::Warning, message));
                }
                breaches.extend(is_new(breach.rule.name).then_some((id, breach)));
            }
        }
        // A simulator may stop at the first error.
        breaches.sort_by_key(|(_, breach)| breach.severity);
        breaches.iter().for_each(|(id, breach)| self.report(*id, breach));
        Ok(())
    }

    /// Judges every step whose time has passed.
    pub fn advance(&mut self, now: Time) -> Result<()> {
        for id in 0..self.chips.len() {
            self.chips[id].1.advance(now)?;
            self.collect(id);
        }
        Ok(())
    }

    fn instance(&mut self, id: usize) -> Result<&mut PlacedChip> {
        let found = self.chips.get_mut(id).map(|(_, instance)| instance);
        found.ok_or_else(|| Error::Invalid(format!("there is no instance {id}")))
    }

    fn collect(&mut self, id: usize) {
        for breach in std::mem::take(&mut self.chips[id].1.breaches) {
            if !self.is_modelled_carry(id, &breach) {
                self.report(id, &breach);
            }
        }
    }

    fn report(&mut self, id: usize, breach: &Breach) {
        self.errors += u64::from(breach.severity == Severity::Error);
        self.reports.push_back((breach.severity, format!("{}: {breach}", self.chips[id].0.path)));
    }

    /// A model's carry has no delay, so the chip after it cannot ask for a hold time.
    fn is_modelled_carry(&self, id: usize, breach: &Breach) -> bool {
        let (place, instance) = &self.chips[id];
        let forward = instance.rig.checker.spec().chain.is_forward(instance.draft.chip().levels());
        let feeder = i64::from(place.position) + if forward { -1 } else { 1 };
        breach.rule.name == "start-hold"
            && breach.measure == Some(Measure::Time(Time(0)))
            && has_carry(instance.rig.checker.spec())
            && (self.chips.iter())
                .any(|(other, _)| other.row == place.row && i64::from(other.position) == feeder)
    }

    fn find(&self, row: &str, position: i32) -> Result<usize> {
        let mut found = (self.chips.iter().enumerate())
            .filter(|(_, (place, _))| place.position == position && place.row == row);
        match (found.next(), found.next()) {
            (Some((id, _)), None) => Ok(id),
            (Some((_, (first, _))), Some((_, (second, _)))) => Err(Error::Invalid(format!(
                "{} and {} are both at Position {position} of Row \"{row}\"; give each its own",
                first.path, second.path
            ))),
            (None, _) => Err(Error::Invalid(format!(
                "no chip is at Position {position} of Row \"{row}\"; number a row's chips from 0"
            ))),
        }
    }

    pub fn at(&self, row: &str, position: i32) -> Result<&PlacedChip> {
        Ok(&self.chips[self.find(row, position)?].1)
    }

    /// The chips of a row from the left.
    fn ids(&self, row: &str) -> Result<Vec<usize>> {
        let count = self.chips.iter().filter(|(place, _)| place.row == row).count().max(1);
        (0..).take(count).map(|position| self.find(row, position)).collect()
    }

    /// The chips of a row from the left, after settling any open step that shows a line.
    fn row(&mut self, row: &str) -> Result<Vec<usize>> {
        let ids = self.ids(row)?;
        for &id in &ids {
            if self.chips[id].1.draft.shows_line() {
                self.chips[id].1.settle()?;
                self.collect(id);
            }
        }
        Ok(ids)
    }

    /// The lines that every chip of the row has shown.
    pub fn lines(&mut self, row: &str) -> Result<u64> {
        let ids = self.row(row)?;
        Ok(ids.iter().map(|&id| self.chips[id].1.rig.checker.loads()).min().unwrap_or(0))
    }

    pub fn clear_picture(&mut self, row: &str) -> Result<()> {
        for id in self.row(row)? {
            self.chips[id].1.rig.checker.take_picture();
        }
        Ok(())
    }

    /// The pictures of the row's chips, side by side.
    pub fn picture(&mut self, row: &str) -> Result<Picture> {
        let ids = self.row(row)?;
        let mut parts =
            Vec::from_iter(ids.iter().map(|&id| self.chips[id].1.rig.checker.picture()));
        if Layout::of(self.chips[ids[0]].1.rig.checker.spec())
            .is_some_and(|layout| layout.mirrors[0])
        {
            parts.reverse();
        }
        Ok(side_by_side(&parts))
    }
}
