//! Every chip of one simulation, in rows.

use std::collections::VecDeque;
use std::ffi::CString;

use super::instance::Instance;
use crate::chip::{Measure, Severity, Time, Violation};
use crate::error::{Error, Result};
use crate::ffi::wires::Sample;
use crate::panel::Picture;

/// Where an instance is.
pub struct Place {
    /// Its name in the design's hierarchy.
    pub path: String,
    pub row: String,
    pub position: i32,
}

#[derive(Default)]
pub struct Board {
    chips: Vec<(Place, Instance)>,
    pub reports: VecDeque<(Severity, String)>,
    /// The report that the simulator is reading.
    pub message: CString,
    pub errors: u64,
}

impl Board {
    /// Returns the number by which the instance samples its pins.
    pub fn add(&mut self, place: Place, instance: Instance) -> usize {
        self.chips.push((place, instance));
        self.chips.len() - 1
    }

    /// Returns the instance's one-bit outputs.
    pub fn sample(&mut self, id: usize, sample: Sample, now: Time) -> Result<u32> {
        let instance = self.instance(id)?;
        instance.sample(sample, now)?;
        let pins = instance.draft.pins();
        self.collect(id);
        Ok(pins)
    }

    /// Judges the instance's last step, at the end of the simulation.
    pub fn finish(&mut self, id: usize) -> Result<()> {
        self.instance(id)?.settle()?;
        self.collect(id);
        let (place, instance) = &self.chips[id];
        let took_data = instance.probe.output(0, "sample_q")?.lanes().any(|lane| lane.is_some());
        if instance.probe.panel.lines() == 0 || !took_data {
            let message =
                format!("{}: never saw a line; check its clock, start and load", place.path);
            self.reports.push_back((Severity::Warning, message));
        }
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

    fn instance(&mut self, id: usize) -> Result<&mut Instance> {
        let found = self.chips.get_mut(id).map(|(_, instance)| instance);
        found.ok_or_else(|| Error::Invalid(format!("there is no instance {id}")))
    }

    fn collect(&mut self, id: usize) {
        if self.chips[id].1.findings.is_empty() {
            return;
        }
        for finding in std::mem::take(&mut self.chips[id].1.findings) {
            if !self.is_modelled_carry(id, &finding.violation) {
                let severity = finding.violation.rule.severity;
                self.errors += u64::from(severity == Severity::Error);
                let message = format!("{}: {}", self.chips[id].0.path, finding.message);
                self.reports.push_back((severity, message));
            }
        }
    }

    /// A model's carry has no delay, so the chip after it cannot ask for a hold time.
    fn is_modelled_carry(&self, id: usize, violation: &Violation) -> bool {
        let (place, instance) = &self.chips[id];
        let forward = instance.draft.chip().levels().any(instance.probe.spec().chain.direction);
        let feeder = i64::from(place.position) + if forward { -1 } else { 1 };
        violation.rule.name == "start-hold"
            && violation.seen == Measure::Time(Time(0))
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

    pub fn at(&self, row: &str, position: i32) -> Result<&Instance> {
        Ok(&self.chips[self.find(row, position)?].1)
    }

    /// The chips of a row from the left, with a line of the current time step counted in.
    fn row(&mut self, row: &str) -> Result<Vec<usize>> {
        let count = self.chips.iter().filter(|(place, _)| place.row == row).count().max(1);
        let ids = (0..).take(count).map(|position| self.find(row, position));
        let ids = ids.collect::<Result<Vec<_>>>()?;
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
        Ok(ids.iter().map(|&id| self.chips[id].1.probe.panel.lines()).min().unwrap_or(0))
    }

    pub fn clear_picture(&mut self, row: &str) -> Result<()> {
        for id in self.row(row)? {
            self.chips[id].1.clear_picture();
        }
        Ok(())
    }

    /// The pictures of the row's chips, side by side.
    pub fn picture(&mut self, row: &str) -> Result<Picture> {
        let ids = self.row(row)?;
        let chips = ids.iter().map(|&id| &self.chips[id].1);
        let mut picture = Picture::default();
        for y in 0..chips.clone().map(Instance::height).max().unwrap_or(0) {
            picture.push_row(chips.clone().flat_map(|chip| chip.picture_row(y)));
        }
        Ok(picture)
    }
}
