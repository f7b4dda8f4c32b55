//! `--from` and `--to`: the part of a recording that is played.

use std::ops::Range;

use super::gatherer::Event;
use super::quantity::{Place, Ticks};
use super::timebase::Timebase;
use lcdcosim_core::error::{Error, Result};

/// Lets the events of a part through. The pins as they stand at its start make the first step.
pub(super) struct Window {
    ticks: Range<Ticks>,
    /// The last step so far.
    last: Option<Event>,
    has_opened: bool,
    pub has_closed: bool,
}

impl Window {
    pub fn new(from: Option<Place>, to: Option<Place>, timebase: &Timebase) -> Result<Self> {
        let ticks = |option: &str, place: Option<Place>, otherwise: u64| {
            let ticks = place.map_or(Ok(otherwise), |place| timebase.ticks_at(place));
            ticks.map(Ticks::from).map_err(|why| Error::Invalid(format!("{option}: {why}")))
        };
        let ticks = ticks("--from", from, 0)?..ticks("--to", to, u64::MAX)?;
        if ticks.is_empty() {
            return Err(Error::Invalid(
                "--to must be later than --from, and than the recording's start".into(),
            ));
        }
        Ok(Self { ticks, last: None, has_opened: false, has_closed: false })
    }

    /// Whether the recording has had no step in this part.
    pub fn is_empty(&self) -> bool {
        !self.has_opened
    }

    /// The events of `all` that are in this part. None is read after its end.
    pub fn of(&mut self, mut all: impl Iterator<Item = Event>) -> impl Iterator<Item = Event> {
        let mut waiting = None;
        std::iter::from_fn(move || {
            while !self.has_closed {
                let event = waiting.take().or_else(|| all.next())?;
                let Event::Step { ticks, .. } = event else {
                    self.last = None;
                    if self.has_opened {
                        return Some(event);
                    }
                    continue;
                };
                if ticks >= self.ticks.start
                    && !std::mem::replace(&mut self.has_opened, true)
                    && let Some(first) = self.last.filter(|_| ticks > self.ticks.start)
                {
                    waiting = Some(event);
                    return Some(first.at(self.ticks.start));
                }
                if ticks >= self.ticks.end {
                    self.has_closed = true;
                    return self.last.map(|last| last.at(self.ticks.end));
                }
                self.last = Some(event);
                if self.has_opened {
                    return Some(event);
                }
            }
            None
        })
    }
}
