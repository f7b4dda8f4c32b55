//! From a file's ticks to the model's picoseconds, and how far those can be trusted.

use super::findings::Moment;
use super::quantity::Tick;
use super::sampling::Grid;
use crate::chip::{Time, TimingChecks};
use crate::error::{Error, Result};

/// What a tick of unknown length counts as. The models also compare one gap with another, which
/// works in any unit.
const NOMINAL_TICK: u64 = 100_000;
/// Exported times are rounded to this many picoseconds at worst.
pub(super) const PRINTED_GRAIN: u64 = 1000;

/// What a file's ticks are.
#[derive(Clone, Copy)]
pub(super) enum Axis {
    /// Units of a timescale, if it has one.
    Ticks(Option<Tick>),
    Samples,
    /// Counted from `origin`, which is negative in a capture that starts before its trigger.
    Picoseconds {
        origin: i128,
    },
}

/// What a file says of its times.
#[derive(Clone, Copy)]
pub(super) struct FileTiming {
    pub axis: Axis,
    /// Samples a second.
    pub rate: Option<u64>,
    /// Whether the format is a logic analyser's, even if it states no rate.
    pub sampled: bool,
}

impl FileTiming {
    pub fn new(axis: Axis) -> Self {
        Self { axis, rate: None, sampled: false }
    }
}

/// What the user says of them.
#[derive(Clone, Copy)]
pub(crate) struct TimingChoices {
    pub widths: bool,
    pub setup_hold: bool,
    pub timescale: Option<Tick>,
    pub sample_rate: Option<u64>,
}

pub(super) struct Timebase {
    tick: Option<Tick>,
    origin: i128,
    pub checks: TimingChecks,
    /// Stands in for a sample rate that nobody stated.
    grid: Option<Grid>,
    /// The option that would give the file a timescale.
    remedy: &'static str,
}

impl Timebase {
    pub fn new(file: &FileTiming, choices: &TimingChoices) -> Result<Self> {
        let period = choices.sample_rate.or(file.rate).map(Tick::of_rate);
        let (tick, origin, remedy) = match (file.axis, choices.timescale) {
            // One second is what Icarus writes for a design with no timescale.
            (Axis::Ticks(stated), chosen) => (
                chosen.or(stated.filter(|tick| tick.rounded_up() < Tick::SECOND)),
                0,
                "--timescale",
            ),
            (Axis::Samples, None) => (period, 0, "--sample-rate"),
            (Axis::Picoseconds { origin }, None) => (Some(Tick::whole(1)), origin, ""),
            (_, Some(_)) => {
                return Err(Error::Invalid(
                    "--timescale is for a dump's ticks; a capture takes --sample-rate".into(),
                ));
            }
        };
        if choices.setup_hold && tick.is_none() {
            let why = "--setup-hold needs times, and the waveform has no timescale";
            return Err(Error::Invalid(format!("{why}; give {remedy}")));
        }
        let grain = match file.axis {
            Axis::Picoseconds { .. } => PRINTED_GRAIN,
            _ => tick.map_or(1, Tick::rounded_up),
        };
        // A sample that falls between two of the file's ticks was moved to one of them.
        let resolution = period.map(Tick::rounded_up).map_or(0, |period| {
            if period.is_multiple_of(grain) { period } else { period.saturating_add(grain) }
        });
        let checks = TimingChecks {
            widths: choices.widths && tick.is_some(),
            setup_hold: choices.setup_hold,
            resolution: Time(resolution),
        };
        let grid = (file.sampled && period.is_none() && tick.is_some()).then(Grid::default);
        Ok(Self { tick, origin, checks, grid, remedy })
    }

    pub fn is_timed(&self) -> bool {
        self.tick.is_some()
    }

    /// Whether it needs the times at which only other signals change, too.
    pub fn wants_every_time(&self) -> bool {
        self.grid.is_some()
    }

    #[inline]
    pub fn time(&self, ticks: u64) -> Result<Time> {
        self.tick.unwrap_or(Tick::whole(NOMINAL_TICK)).times(ticks).map(Time).ok_or_else(|| {
            Error::Invalid(format!(
                "time #{ticks} is past the limit of 213 days; check --timescale"
            ))
        })
    }

    /// Learns from one of the file's times. Returns whether that changed [`Self::checks`].
    #[inline]
    pub fn observe(&mut self, time: Time) -> bool {
        let Some(resolution) = self.grid.as_mut().and_then(|grid| grid.refine(time)) else {
            return false;
        };
        std::mem::replace(&mut self.checks.resolution, resolution) != resolution
    }

    /// A time as the file would give it.
    pub fn moment(&self, time: Time) -> Moment {
        match self.tick {
            Some(_) => Moment::Picoseconds(self.origin + i128::from(time.0)),
            None => Moment::Ticks(time.0 / NOMINAL_TICK),
        }
    }

    /// A length of time in words.
    pub fn length(&self, time: Time) -> String {
        match self.tick {
            Some(_) => time.to_string(),
            None => format!("{} tick(s)", time.0 / NOMINAL_TICK),
        }
    }

    /// What the reader of a verdict should know about its times.
    pub fn note(&self) -> Option<String> {
        let resolution = self.checks.resolution;
        if self.tick.is_none() {
            let remedy = self.remedy;
            Some(format!("no timescale, so periods and pulse widths are not checked; see {remedy}"))
        } else if !self.checks.widths {
            Some("periods and pulse widths are not checked, as asked".into())
        } else if resolution == Time(0) {
            None
        } else if self.grid.is_some() {
            Some(format!(
                "no sample rate is stated; times are judged to within {resolution}, the coarsest \
                 grid that fits them. See --sample-rate"
            ))
        } else {
            Some(format!("times are judged to within {resolution}, from the sample rate"))
        }
    }
}
