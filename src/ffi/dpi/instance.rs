//! One chip in a simulation, where the changes of one time step arrive in any order.
//!
//! They make one step of the model, so an edge sees the levels that held before its time step. The
//! step is judged once time moves on. Until then the output pins come from a draft of it.

use super::draft::{self, Draft};
use crate::chip::{Gamma, Scan, Time, TimingChecks, find_chip};
use crate::error::{Error, Result};
use crate::ffi::probe::{Finding, Probe, check_order};
use crate::ffi::wires::Sample;

pub struct Instance {
    pub probe: Probe,
    pub draft: Box<dyn Draft>,
    /// What settled steps found, until it is reported.
    pub findings: Vec<Finding>,
    /// The pixels in each line of a TFT picture. They differ if the straps change the outputs.
    line_widths: Vec<usize>,
    /// The step that is still open.
    open: Option<Sample>,
    latest: Option<Sample>,
    /// The clock and load pins that have changed in the open step.
    pulsed: u64,
    time: Time,
}

impl Instance {
    /// `references` is as in `VGMA1=7.4, VGMA5=4.6`.
    pub fn new(chip: &str, references: &str, checks: TimingChecks) -> Result<Self> {
        let spec = find_chip(chip)?;
        let draft = draft::new(spec);
        let mut probe = Probe::new(spec, 1)?;
        probe.gamma = Gamma::new(spec, &parse_references(references)?)?;
        probe.panel.set_timing_checks(checks);
        let (open, latest, findings, line_widths) = (None, None, vec![], vec![]);
        Ok(Self { probe, draft, findings, line_widths, open, latest, pulsed: 0, time: Time(0) })
    }

    pub fn sample(&mut self, sample: Sample, now: Time) -> Result<()> {
        self.advance(now)?;
        let pulsed = self
            .latest
            .replace(sample)
            .map_or(0, |last| (last.levels.0 ^ sample.levels.0) & !(last.unknown | sample.unknown));
        // Initial values and resets may toggle a load pin at power-on, and that is no pulse.
        let pulses = match self.probe.steps {
            0 => self.probe.spec().clock().mask(),
            _ => self.probe.wires.pulses,
        };
        // A pulse of no width is two steps. So are the edges of a harness that has no time.
        if pulsed & self.pulsed != 0 {
            self.settle()?;
        }
        self.pulsed |= pulsed & pulses;
        self.open = Some(sample);
        self.draft.propose(self.probe.wires.resolve(sample));
        Ok(())
    }

    /// Settles the open step if its time has passed.
    pub fn advance(&mut self, now: Time) -> Result<()> {
        if now != self.time {
            check_order(self.time, now)?;
            self.settle()?;
            self.time = now;
        }
        Ok(())
    }

    /// Ends the open step.
    pub fn settle(&mut self) -> Result<()> {
        let Some(sample) = self.open.take() else { return Ok(()) };
        self.pulsed = 0;
        // Where time stands still there is nothing to measure against the AC table.
        let step = self.probe.step(sample, (self.time != Time(0)).then_some(self.time))?;
        self.draft.commit(step);
        self.findings.append(&mut self.probe.findings);
        let panel = &self.probe.panel;
        if panel.cascade().chips()[0].scan() == Some(Scan::Line) {
            self.line_widths.resize(panel.picture().height(), panel.cascade().codes().count() / 3);
        }
        Ok(())
    }

    /// The rows of the picture, with those past its limit.
    pub fn height(&self) -> usize {
        let picture = self.probe.panel.picture();
        picture.height() + picture.dropped_rows() as usize
    }

    /// One row of the picture, three codes a pixel.
    pub fn picture_row(&self, y: usize) -> impl Iterator<Item = Option<u8>> + '_ {
        let picture = self.probe.panel.picture();
        let width = self.line_widths.get(y).or(self.line_widths.last());
        (0..width.copied().unwrap_or_else(|| picture.width()))
            .flat_map(move |x| picture.codes(x, y).map_or([None; 3], |codes| codes.map(Some)))
    }

    pub fn clear_picture(&mut self) {
        self.probe.panel.take_picture();
        self.line_widths.clear();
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
