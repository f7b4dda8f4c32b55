//! Gives the steps of a waveform to the checker, and adds what only a recording can tell.

use super::Checked;
use super::excerpt::Excerpt;
use super::film::Film;
use super::format::Ending;
use super::gatherer::Event;
use super::pins::PinSources;
use super::sampling::MeanPeriod;
use super::timebase::Timebase;
use lcdcosim_core::checker::{
    BrokenRule, Checker, Embedding, NO_LINE_LOADED, PinStates, Recording, Roles,
};

use lcdcosim_core::chip::Time;
use lcdcosim_core::error::{Error, Result};
use lcdcosim_core::signal::Levels;

pub(super) struct Player<'a> {
    checker: Checker,
    roles: Roles,
    pin_sources: &'a PinSources,
    timebase: Timebase,
    mean_period: MeanPeriod,
    pins: Option<PinStates>,
    /// The time of the last event, if that changed no pin.
    idle_until: Option<Time>,
    excerpt: Excerpt,
    film: Film<'a>,
}

impl<'a> Player<'a> {
    pub fn new(
        mut checker: Checker,
        pin_sources: &'a PinSources,
        timebase: Timebase,
        film: Film<'a>,
    ) -> Self {
        let spec = checker.spec();
        checker.set_timing_checks(timebase.checks);
        *checker.connected() = pin_sources.connected();
        checker.set_source(timebase.is_sampled, pin_sources.connected() & !pin_sources.recorded());
        let (roles, mean_period) = (Roles::of(spec), MeanPeriod::new(spec));
        Self {
            checker,
            roles,
            pin_sources,
            timebase,
            mean_period,
            pins: None,
            idle_until: None,
            excerpt: Excerpt::default(),
            film,
        }
    }

    fn levels(&self) -> Levels {
        self.checker.cascade().levels()
    }

    pub fn play(&mut self, event: Event) -> Result<()> {
        let Event::Step { ticks, pins, disputed } = event else {
            self.pins = None;
            self.mean_period.restart();
            return self.checker.pause();
        };
        let now = self.timebase.time(ticks)?;
        if self.timebase.observe(now) {
            self.checker.set_timing_checks(self.timebase.checks);
        }
        self.idle_until = Some(now).filter(|_| self.pins.replace(pins) == Some(pins));
        if self.idle_until.is_none() {
            self.step(pins, now)?;
        }
        // The start pin that is an output is ignored.
        let carry_pin = self.roles.chain & !self.checker.spec().chain.input(self.levels());
        match disputed & !carry_pin {
            0 => Ok(()),
            pins => Err(self.pin_sources.ambiguous(pins, self.timebase.moment(now))),
        }
    }

    fn step(&mut self, pins: PinStates, now: Time) -> Result<()> {
        let before = self.levels();
        let step = self.checker.apply(pins, Some(now))?;
        if self.checker.breaches().iter().any(|breach| MeanPeriod::is_about(breach.rule)) {
            self.mean_period.restart();
        }
        let checks = self.timebase.checks;
        if checks.widths
            && checks.resolution > Time(0)
            && self.roles.edges.between(step.join.unwrap_or(before), step.levels) & self.roles.clock
                != 0
            && step.levels.any(self.roles.power)
            && let Some(violation) = self.mean_period.edge(now, checks.resolution)
        {
            self.checker.add_breach(violation.rule, format!("{} on average", violation.seen));
        }
        self.excerpt.record(now, pins);
        if !self.excerpt.has_fault() && self.checker.broken().iter().any(BrokenRule::is_error) {
            self.excerpt.mark();
        }
        self.film.follow(&mut self.checker)
    }

    pub fn finish(mut self, ending: Ending) -> Result<Checked> {
        // LEDs stay lit until the recording ends.
        if let Some((pins, end)) = self.pins.zip(self.idle_until) {
            self.step(pins, end)?;
        }
        let (spec, levels) = (self.checker.spec(), self.levels());
        let mut judgement = self.checker.finish();
        let cut = self.checker.in_line() && judgement.lines > 0;
        let notes = &mut judgement.notes;
        match ending {
            Ending::Open(place) if cut => {
                return Err(Error::Invalid(format!(
                    "{place}: the file is truncated: it stops without a line break, in the middle \
                     of a transfer. If it is whole, add the line break"
                )));
            }
            Ending::Open(place) => {
                notes.push(format!("{place} has no line break; the file may be truncated"));
            }
            Ending::Whole if cut => {
                notes.push("the waveform ends in mid-line; that line is not shown".into());
            }
            Ending::Whole => {}
        }
        self.pin_sources.require(self.roles.data_in_use(self.checker.cascade()))?;
        if judgement.broken.iter().any(|broken| *broken.rule() == NO_LINE_LOADED) {
            self.pin_sources.require(spec.chain.input(levels))?;
        }
        if let pauses @ 1.. = self.checker.pauses() {
            notes.push(format!("the dump pauses {pauses} time(s); each part is judged alone"));
        }
        notes.extend(self.pin_sources.notes.iter().cloned().chain(self.timebase.note()));
        let (shown, no_picture) = self.film.finish(&self.checker)?;
        match no_picture {
            Some(why) if judgement.passed() => return Err(Error::Invalid(why)),
            why => judgement.notes.extend(why),
        }
        Ok(Checked {
            chip: self.checker.given(),
            cascade: self.checker.cascade().chips().len(),
            connections: self.pin_sources.connections.clone(),
            loads: self.checker.loads(),
            excerpt: self.excerpt.steps(spec, self.pin_sources.recorded()),
            judgement,
            shown,
            timebase: self.timebase,
        })
    }
}
