use super::probe::Sample;
use super::timebase::Timebase;
use crate::chip::{Spec, Time};
use crate::error::Result;
use crate::panel::Panel;

/// An unbroken stretch of the recording. After a pause nothing is known of the chips.
pub(super) struct Stretch {
    pub panel: Panel,
    pub sample: Sample,
    /// Start-up is over, so an unknown control pin is a fault.
    pub running: bool,
    /// The unknown control pins that have been reported.
    pub floating: u64,
    /// A transfer has begun since the last load.
    pub in_line: bool,
    pub has_data: bool,
    pub loads: u64,
    pub began: Option<Time>,
    /// The times of the first two clock edges.
    pub first_edges: Vec<Time>,
    /// The load up to which a count of lines may be short because the recording missed some data.
    pub excused_until: u64,
}

impl Stretch {
    pub fn new(spec: &'static Spec, chips: usize, timebase: &Timebase) -> Result<Self> {
        let mut panel = Panel::new(spec, chips)?;
        panel.set_timing_checks(timebase.checks);
        panel.set_unknown_data(u64::MAX);
        Ok(Self {
            panel,
            sample: Sample { high: 0, unknown: u64::MAX },
            running: false,
            floating: 0,
            in_line: false,
            has_data: false,
            loads: 0,
            began: None,
            first_edges: Vec::new(),
            excused_until: 0,
        })
    }

    /// Whether the clock was running already when the recording began.
    pub fn began_in_motion(&self) -> bool {
        matches!((self.began, &self.first_edges[..]),
            (Some(began), &[first, second]) if first.since(began) <= second.since(first))
    }
}
