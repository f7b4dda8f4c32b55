//! From a file's ticks to the model's picoseconds, and how far those can be trusted.

use std::fmt;

use super::quantity::{Place, Tick, Ticks};
use super::sampling::{Grid, PRINTED_GRAIN};
use lcdcosim_core::checker::Breach;
use lcdcosim_core::chip::{Measure, Time, TimingChecks};
use lcdcosim_core::error::{Error, Result};

/// What a tick of unknown length counts as. The models also compare one gap with another, which
/// works in any unit.
const NOMINAL_TICK: u64 = 100_000;

/// A place on the waveform's time axis.
#[derive(Clone, Copy, Debug)]
pub enum Moment {
    Picoseconds(i128),
    /// In a waveform with no timescale.
    Ticks(u64),
}

impl Moment {
    pub fn number(self) -> i128 {
        match self {
            Self::Picoseconds(time) => time,
            Self::Ticks(ticks) => ticks.into(),
        }
    }
}

impl fmt::Display for Moment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Picoseconds(time) => {
                let sign = if time < 0 { "-" } else { "" };
                write!(f, "{sign}{}", Time(time.unsigned_abs().try_into().unwrap_or(u64::MAX)))
            }
            Self::Ticks(ticks) => write!(f, "#{ticks}"),
        }
    }
}

/// What a file's ticks are.
#[derive(Clone, Copy)]
pub(super) enum TimeAxis {
    /// Units of a timescale, if it has one.
    Ticks(Option<Tick>),
    Samples,
    /// Samples, in a format that has a timescale all the same.
    SampleTicks,
    /// Counted from `origin`, which is negative in a capture that starts before its trigger.
    Picoseconds {
        origin: i128,
    },
}

/// What a file says of its times.
#[derive(Clone, Copy)]
pub(super) struct FileTiming {
    pub axis: TimeAxis,
    /// Samples a second.
    pub rate: Option<u64>,
    /// Whether the format is a logic analyser's, even if it states no rate.
    pub sampled: bool,
}

impl FileTiming {
    pub fn new(axis: TimeAxis) -> Self {
        Self { axis, rate: None, sampled: false }
    }
}

/// What the user says of them.
#[derive(Clone, Copy)]
pub struct TimingChoices {
    pub widths: bool,
    pub setup_hold: bool,
    pub timescale: Option<Tick>,
    pub sample_rate: Option<u64>,
}

pub struct Timebase {
    tick: Option<Tick>,
    origin: i128,
    pub checks: TimingChecks,
    /// Stands in for a sample rate that nobody stated.
    grid: Option<Grid>,
    /// The option that would give the file a timescale.
    remedy: &'static str,
    /// Whether the times are an analyser's samples.
    pub(super) is_sampled: bool,
    /// What a number with no unit counts, unless that is the file's ticks.
    count: Option<Result<Tick, &'static str>>,
}

impl Timebase {
    pub(super) fn new(file: &FileTiming, choices: &TimingChoices) -> Result<Self> {
        let period = choices.sample_rate.or(file.rate).map(Tick::of_rate);
        let (tick, origin, remedy) = match (file.axis, choices.timescale) {
            // One second is what Icarus writes for a design with no timescale.
            (TimeAxis::Ticks(stated), chosen) => (
                chosen.or(stated.filter(|tick| tick.rounded_up() < Tick::SECOND)),
                0,
                "--timescale",
            ),
            (TimeAxis::SampleTicks, Some(tick)) => (Some(tick), 0, ""),
            (TimeAxis::Samples | TimeAxis::SampleTicks, None) => (period, 0, "--sample-rate"),
            (TimeAxis::Picoseconds { origin }, None) => (Some(Tick::whole(1)), origin, ""),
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
            TimeAxis::Picoseconds { .. } => PRINTED_GRAIN,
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
        let counts_samples = matches!(file.axis, TimeAxis::Samples | TimeAxis::SampleTicks);
        let count = match (file.axis, period) {
            _ if counts_samples || tick.is_none() => None,
            (_, Some(period)) => Some(Ok(period)),
            (TimeAxis::Picoseconds { .. }, None) => Some(Err(
                "the file states no sample rate; give a time such as 9.5ms, or --sample-rate",
            )),
            (_, None) => None,
        };
        let is_sampled = file.sampled || counts_samples || period.is_some();
        Ok(Self { tick, origin, checks, grid, remedy, is_sampled, count })
    }

    /// The first of the file's ticks that is not before `place`.
    pub(super) fn ticks_at(&self, place: Place) -> Result<u64, String> {
        let picoseconds = match (place, self.count) {
            (Place::Count(ticks), None) => return Ok(ticks),
            (Place::Count(samples), Some(period)) => period?.times(samples).unwrap_or(u64::MAX),
            (Place::Picoseconds(time), _) => {
                time.saturating_sub(self.origin).clamp(0, u64::MAX.into()) as u64
            }
        };
        let untimed =
            || format!("the waveform has no times; give a number with no unit, or {}", self.remedy);
        Ok(self.tick.ok_or_else(untimed)?.count(picoseconds))
    }

    pub fn is_timed(&self) -> bool {
        self.tick.is_some()
    }

    /// Whether it needs the times at which only other signals change, too.
    pub fn wants_every_time(&self) -> bool {
        self.grid.is_some()
    }

    #[inline]
    pub(super) fn time(&self, Ticks { whole: ticks, millionths }: Ticks) -> Result<Time> {
        let tick = self.tick.unwrap_or(Tick::whole(NOMINAL_TICK));
        let rest = tick.times(millionths.into()).map(|rest| rest / 1_000_000);
        let time = tick.times(ticks).zip(rest).and_then(|(whole, rest)| whole.checked_add(rest));
        time.map(Time).ok_or_else(|| {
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

    /// When a breach came, and what was seen, in the file's own units.
    pub fn describe(&self, breach: &Breach) -> (Moment, String) {
        let seen = match (breach.measure, self.tick) {
            (Some(Measure::Time(length)), None) => format!("{} tick(s)", length.0 / NOMINAL_TICK),
            _ => breach.seen.clone(),
        };
        (self.moment(breach.time.unwrap_or_default()), seen)
    }

    /// What the reader of a verdict should know about its times.
    pub fn note(&self) -> Option<String> {
        let resolution = self.checks.resolution;
        if self.tick.is_none() {
            let remedy = self.remedy;
            let why =
                if remedy == "--timescale" { "no timescale" } else { "the times count samples" };
            Some(format!(
                "{why}, so periods, pulse widths and settling are not checked; see {remedy}"
            ))
        } else if !self.checks.widths {
            Some("periods, pulse widths and settling are not checked, as asked".into())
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
