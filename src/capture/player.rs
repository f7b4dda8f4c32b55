//! Gives the steps of a waveform to the model, and keeps what comes of them.

use super::Outcome;
use super::activity::Activity;
use super::film::Film;
use super::findings::{Findings, Moment, NO_LINE_LOADED, UNKNOWN_LEVEL};
use super::format::Ending;
use super::pins::{SYNC, Wiring};
use super::probe::{Event, Sample};
use super::roles::Roles;
use super::sampling::MeanPeriod;
use super::stretch::Stretch;
use super::timebase::Timebase;
use crate::chip::{Measure, Scan, Spec, Time, Violation};
use crate::error::{Error, Result};
use crate::signal::Levels;

pub(super) struct Player<'a> {
    spec: &'static Spec,
    roles: Roles,
    /// What unknown pins count as during start-up.
    resting: Levels,
    wiring: &'a Wiring,
    timebase: Timebase,
    mean_period: MeanPeriod,
    stretch: Stretch,
    now: Time,
    activity: Activity,
    findings: Findings,
    film: Film<'a>,
    loads: u64,
    lines: u64,
    /// Whether a passive panel has been scanned with no frame ever starting. `None` before a scan.
    awaits_frame: Option<bool>,
    pauses: u64,
    notes: Vec<String>,
}

impl<'a> Player<'a> {
    pub fn new(
        spec: &'static Spec,
        chips: usize,
        wiring: &'a Wiring,
        timebase: Timebase,
        film: Film<'a>,
    ) -> Result<Self> {
        let roles = Roles::of(spec);
        Ok(Self {
            spec,
            resting: spec
                .rest()
                .with_all(roles.power, false)
                .with_all(roles.chain, roles.chain_idle),
            roles,
            wiring,
            stretch: Stretch::new(spec, chips, &timebase)?,
            timebase,
            mean_period: MeanPeriod::new(spec),
            now: Time(0),
            activity: Activity::default(),
            findings: Findings::default(),
            film,
            loads: 0,
            lines: 0,
            awaits_frame: None,
            pauses: 0,
            notes: Vec::new(),
        })
    }

    fn moment(&self) -> Moment {
        self.timebase.moment(self.now)
    }

    fn levels(&self) -> Levels {
        self.stretch.panel.cascade().levels()
    }

    pub fn play(&mut self, event: Event) -> Result<()> {
        let Event::Step { ticks, sample, disputed } = event else { return self.pause() };
        self.now = self.timebase.time(ticks)?;
        if self.timebase.observe(self.now) {
            self.stretch.panel.set_timing_checks(self.timebase.checks);
        }
        self.step(sample)?;
        match disputed & !self.carry_pin(self.levels()) {
            0 => Ok(()),
            pins => Err(self.wiring.ambiguous(pins, self.moment())),
        }
    }

    /// The start pin that is an output under `levels`, and so is ignored.
    fn carry_pin(&self, levels: Levels) -> u64 {
        self.roles.chain & !self.spec.chain.input(levels)
    }

    fn pause(&mut self) -> Result<()> {
        self.pauses += u64::from(self.stretch.running);
        let chips = self.stretch.panel.cascade().chips().len();
        self.stretch = Stretch::new(self.spec, chips, &self.timebase)?;
        self.mean_period.restart();
        Ok(())
    }

    fn step(&mut self, sample: Sample) -> Result<()> {
        let last = std::mem::replace(&mut self.stretch.sample, sample);
        if sample == last {
            return Ok(());
        }
        self.activity.record(sample);
        self.stretch.began.get_or_insert(self.now);
        let (roles, before) = (&self.roles, self.levels());
        // A pin that turns unknown keeps its level, and so makes no edge.
        let held = if self.stretch.running { before } else { self.resting };
        let levels = Levels(sample.high & roles.all).with(sample.unknown, held.0);
        let unknown = sample.unknown | last.unknown;
        let powered = levels.any(roles.power);
        let clocked = roles.edges.between(before, levels) & roles.clock & !unknown != 0;
        let starts = clocked && before.any(self.spec.chain.input(before)) != roles.chain_idle;
        let floating = sample.unknown & roles.all & !roles.data & !self.carry_pin(levels);

        // An enable that is tied low does not show that the controller is out of reset.
        self.stretch.running |= starts && (!roles.chain_idle || floating == 0);
        self.stretch.running &= powered;
        if !self.stretch.running && powered && unknown & (roles.clock | roles.load) != 0 {
            self.stretch.panel.join(levels);
        } else if levels != before {
            self.apply(levels, clocked)?;
        }
        self.stretch.in_line |= starts;

        let data = self.roles.data;
        if (sample.unknown ^ last.unknown) & data != 0 {
            self.stretch.panel.set_unknown_data((sample.unknown & data) >> data.trailing_zeros());
        }
        if floating != self.stretch.floating && self.stretch.running {
            self.report_floating(floating);
        }
        if sample.high & !last.high & SYNC != 0 {
            self.film.sync();
        }
        Ok(())
    }

    fn apply(&mut self, levels: Levels, clocked: bool) -> Result<()> {
        let loads = (levels.0 ^ self.levels().0) & self.roles.load != 0;
        let full_before = loads.then(|| self.full_chips());
        if clocked && self.stretch.first_edges.len() < 2 {
            self.stretch.first_edges.push(self.now);
        }
        for index in 0..self.stretch.panel.apply(levels, Some(self.now)).len() {
            self.report(self.stretch.panel.cascade().violations()[index]);
        }
        let checks = self.timebase.checks;
        if clocked
            && checks.widths
            && checks.resolution > Time(0)
            && levels.any(self.roles.power)
            && let Some(violation) = self.mean_period.edge(self.now, checks.resolution)
        {
            let (moment, seen) = (self.moment(), violation.seen);
            self.findings.add(violation.rule, || (moment, format!("{seen} on average")));
        }
        if self.stretch.panel.lines() == self.stretch.loads {
            return Ok(());
        }
        self.stretch.loads += 1;
        self.show(full_before.unwrap_or(0))
    }

    /// How many chips are passing the transfer on.
    fn full_chips(&self) -> usize {
        let chips = self.stretch.panel.cascade().chips().iter();
        chips.filter(|chip| chip.carry() != self.roles.chain_idle).count()
    }

    /// Takes an update of the outputs, before which `full_before` chips had a whole line.
    fn show(&mut self, full_before: usize) -> Result<()> {
        let ended_full_line = full_before > 0 && self.full_chips() == 0;
        let stretch = &mut self.stretch;
        let picture = stretch.panel.take_picture();
        let cascade = stretch.panel.cascade();
        let loaded = if let Some(Scan::Rows { frame_start, halved, .. }) = cascade.chips()[0].scan()
        {
            self.awaits_frame = Some(self.awaits_frame.unwrap_or(true) && !frame_start);
            let cut_short = full_before < cascade.chips().len() && stretch.began_in_motion();
            if stretch.loads == 1 && frame_start && cut_short {
                stretch.excused_until = if halved { 7 } else { 4 };
            }
            if picture.height() > 0 {
                self.film.add_frame(picture)?;
            }
            ended_full_line
        } else {
            stretch.has_data = stretch.has_data || cascade.codes().any(|code| code.is_some());
            self.film.add_row(&picture, stretch.has_data)?;
            stretch.has_data
        };
        self.loads += 1;
        self.lines += u64::from(loaded);
        stretch.running |= loaded;
        stretch.in_line = false;
        Ok(())
    }

    #[cold]
    fn report(&mut self, Violation { rule, seen, .. }: Violation) {
        let moment = self.moment();
        if seen == Measure::Lines(3) && self.stretch.loads < self.stretch.excused_until {
            let why = "the recording starts inside its first line";
            return self.notes.push(format!("{} at {moment} is not counted: {why}", rule.name));
        }
        if MeanPeriod::is_about(rule) {
            self.mean_period.restart();
        }
        self.findings.add(rule, || match seen {
            Measure::Time(length) => (moment, self.timebase.length(length)),
            _ => (moment, seen.to_string()),
        });
    }

    #[cold]
    fn report_floating(&mut self, floating: u64) {
        let new = floating & !std::mem::replace(&mut self.stretch.floating, floating);
        let moment = self.moment();
        for input in self.spec.inputs.iter().filter(|input| input.mask() & new != 0) {
            self.findings.add(&UNKNOWN_LEVEL, || (moment, format!("x or z on {}", input.name)));
        }
    }

    pub fn finish(mut self, ending: Ending) -> Result<Outcome> {
        let no_data = self.activity.known() & self.roles.data == 0;
        let idle = self.lines == 0 || self.awaits_frame == Some(true) || no_data;
        match ending {
            Ending::Open(place) if self.stretch.in_line && !idle => {
                return Err(Error::Invalid(format!(
                    "{place}: the file is truncated: it stops without a line break, in the middle \
                     of a transfer. If it is whole, add the line break"
                )));
            }
            Ending::Open(place) => {
                self.notes.push(format!("{place} has no line break; the file may be truncated"));
            }
            Ending::Whole if self.stretch.in_line && !idle => {
                self.notes.push("the waveform ends in mid-line; that line is not shown".into());
            }
            Ending::Whole => {}
        }
        let absent_data = self.wiring.absent() & self.roles.data;
        if absent_data != 0 && self.roles.samples(self.spec, self.levels(), absent_data) {
            self.wiring.require(absent_data)?;
        }
        if idle {
            let start = self.spec.chain.input(self.levels());
            self.wiring.require(start)?;
            let seen = self.activity.explain(self.spec, &self.roles, start, self.lines > 0);
            let moment = self.moment();
            self.findings.add(&NO_LINE_LOADED, || (moment, seen));
            self.lines = 0;
        }
        if self.pauses > 0 {
            let pauses = self.pauses;
            self.notes.push(format!("the dump pauses {pauses} time(s); each part is judged alone"));
        }
        if self.film.awaits_sync() {
            self.notes.push("no load follows a rise of the sync signal, so no frame starts".into());
        }
        self.notes.extend(self.timebase.note());
        let no_picture = self.film.finish()?;
        let mut outcome = Outcome {
            chip: self.spec,
            cascade: self.stretch.panel.cascade().chips().len(),
            connections: self.wiring.connections.clone(),
            timed: self.timebase.is_timed(),
            loads: self.loads,
            lines: self.lines,
            findings: self.findings.0,
            shown: self.film.shown,
            notes: self.notes,
        };
        match no_picture {
            Some(why) if outcome.passed() => return Err(Error::Invalid(why)),
            why => outcome.notes.extend(why),
        }
        Ok(outcome)
    }
}
