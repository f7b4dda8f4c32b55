//! Drives frames: every line has the same period, whether it is sent or blank.

use super::Driver;
use super::encode::Encoder;
use crate::bus::Noise;
use crate::token::frames::Frames;
use crate::token::protocol::PromptStart;
use crate::token::transaction::Load;
use lcdcosim_core::signal::{Levels, Role};

/// Where things happen in a line, in clock periods from its start.
struct Raster {
    /// The words of the whole panel's line. The first goes with the period of the start's delay.
    words: u32,
    /// The start pulse of this row.
    start: u32,
    start_width: u32,
    /// The load rises before this period.
    load: u32,
    load_high: u32,
    period: u32,
    /// A clock that stops between lines runs before the first of these periods, and from the second.
    stops_at: u32,
    resumes_at: u32,
}

/// What a line period has in it.
struct LinePeriod<'a> {
    /// Empty for a blank line.
    words: &'a [u64],
    /// The level of the polarity pin, if there is a load.
    load: Option<bool>,
    stops_clock: bool,
}

impl Raster {
    /// How many periods from `slot` on are sure to have a clock, and neither a start nor a load's rise.
    fn plain_periods(&self, line: &LinePeriod, slot: u32) -> u32 {
        let end = match (line.stops_clock, line.words.is_empty()) {
            (false, _) => self.period,
            (true, false) => self.stops_at.min(self.period),
            (true, true) => 0,
        };
        let end = if slot < self.start + self.start_width { end.min(self.start) } else { end };
        let end = if slot <= self.load { end.min(self.load) } else { end };
        end.saturating_sub(slot)
    }
}

impl Driver<'_, '_> {
    pub(super) fn frames(&mut self, frames: &Frames) {
        let rules = self.rules;
        self.bus.begin(Noise::Quiet, 0);
        self.finish_load();
        if self.progress.waits_for_load {
            let load = Load::plain(&mut self.bus.rng);
            self.load(load);
        }
        self.bus.set_away(rules.spec.mask(Role::Chain) | rules.line_controls & !self.held, false);
        if !rules.has_start() {
            return self.frames_with_no_start(frames);
        }
        self.idle_until(self.load_fell + u64::from(rules.load_low) - 1);
        self.wait_for_start(false);
        let raster = self.raster(frames);
        let mut encoder = Encoder::new(rules, frames, self.bus.next, raster.words);
        // The periods since the load rose.
        let mut since_load = u32::MAX;
        for frame in 0..frames.count {
            let blanking = frames.blanking;
            for line in 0..if frame > 0 { blanking.lines } else { 0 } {
                let polarity = frames.polarity.level(frame - 1, frames.height + line);
                let load = blanking.loads.then_some(polarity);
                let blank = LinePeriod { words: &[], load, stops_clock: blanking.stops_clock };
                self.period(frames, &raster, &blank, &mut since_load);
            }
            for line in 0..frames.height {
                if !self.bus.wanted() {
                    return;
                }
                let sent = LinePeriod {
                    words: encoder.line(frame, line),
                    load: Some(frames.polarity.level(frame, line)),
                    stops_clock: frames.timing.stops_clock,
                };
                self.period(frames, &raster, &sent, &mut since_load);
            }
        }
        self.load_due = self.progress.now + u64::from(raster.load_high.saturating_sub(since_load));
        self.finish_load();
        self.load_due = u64::MAX;
    }

    /// Such a chip may take any edge as a start, so all spare time passes with the clock stopped.
    fn frames_with_no_start(&mut self, frames: &Frames) {
        let (rules, groups) = (self.rules, self.groups());
        let mut encoder = Encoder::new(rules, frames, self.bus.next, groups);
        // The clocks that a load needs may be the next line's first, unless the copy waits for its fall.
        let load = Load { overlaps: !rules.copies_at_fall(), ..Load::plain(&mut self.bus.rng) };
        let spare = frames.timing.period.saturating_sub(groups);
        for (frame, line) in
            (0..frames.count).flat_map(|it| (0..frames.height).map(move |y| (it, y)))
        {
            let words = encoder.line(frame, line);
            while self.bus.wanted() {
                let progress = &self.progress;
                let edge =
                    if progress.is_busy() { progress.now + 1 - progress.line_start } else { 0 };
                let word = words[edge.saturating_sub(rules.chip.start.delay.into()) as usize];
                self.bus.next = self.bus.next.with(self.data | rules.data_controls, word);
                self.clock(false, 0);
                let is_stuck = self.progress.waits_for_load && !self.progress.is_busy();
                let is_done = self.progress.now == self.progress.first_done
                    && self.progress.now - self.progress.line_start + 1
                        == u64::from(rules.chip.start.delay + groups);
                // A line that is shorter than the load must be low is sent again.
                let may_load = self.progress.now >= self.load_fell + u64::from(rules.load_low);
                if is_done && may_load || is_stuck && !self.is_load_high() {
                    break;
                }
            }
            if !self.bus.wanted() {
                return;
            }
            let blank_lines = if line + 1 == frames.height { frames.blanking.lines } else { 0 };
            self.bus.pause(spare + blank_lines * groups);
            self.load(Load { controls: frames.polarity.level(frame, line).into(), ..load });
        }
        self.finish_load();
    }

    fn raster(&self, Frames { timing, .. }: &Frames) -> Raster {
        let (rules, chip, groups) = (self.rules, self.rules.chip, self.groups());
        let words = (timing.chips_before + self.scope.cascade as u32 + timing.chips_after) * groups;
        let load_high = timing.load_high.max(rules.load_high).max(1);
        let load_low = timing.load_low.max(rules.load_low);
        let data_end = chip.start.delay + words;
        let earliest_load = data_end + rules.data_to_load.max(rules.carry_wait());
        let overlaps = rules.load_outlasts_line();
        let after_fall = if rules.copies_at_fall() { rules.load_to_start } else { 0 };
        let rise_to_start =
            rules.load_to_start.max(if overlaps { 1 } else { load_high + after_fall });
        let is_like_a_carry = timing.chips_before > 0 && chip.carry.clocks == Some(2);
        let may_be_long =
            rules.longest_start > 1 && !chip.start.restarts && !rules.has_few_groups();
        let start_width = 1 + u32::from(is_like_a_carry && may_be_long);
        let period = (timing.period.max(earliest_load + rise_to_start))
            .max(load_high + load_low)
            .max(start_width + rules.start_low);
        let spare = period - earliest_load - rise_to_start;
        let load = earliest_load + spare * timing.early_quarters / 4;
        let longest =
            (period - load_low).min(if overlaps { period } else { period - load - after_fall });
        let may_pause = !rules.has_few_groups();
        let edges_before_start = if rules.prompt_start == PromptStart::AfterPause && may_pause {
            0
        } else {
            rules.load_to_start
        };
        Raster {
            words,
            start: timing.chips_before * groups,
            start_width,
            load,
            load_high: if timing.long_load { longest } else { load_high },
            period,
            stops_at: (if may_pause { data_end + rules.carry_wait() } else { earliest_load })
                .max(timing.chips_before * groups + start_width + rules.start_low),
            resumes_at: period - edges_before_start,
        }
    }

    fn period(
        &mut self,
        frames: &Frames,
        raster: &Raster,
        line: &LinePeriod,
        since_load: &mut u32,
    ) {
        let rules = self.rules;
        let (is_sent, delay) = (!line.words.is_empty(), rules.chip.start.delay);
        let word_pins = self.data | rules.data_controls;
        let (data, mut slot) = (self.data, 0);
        let put_word =
            |levels: Levels, slot: u32| match line.words.get(slot.wrapping_sub(delay) as usize) {
                Some(&word) => levels.with(word_pins, word),
                None if frames.clears_bus => levels.with_all(data, false),
                None => levels,
            };
        while slot < raster.period {
            let until_fall = raster.load_high.checked_sub(*since_load).unwrap_or(u32::MAX);
            let plain = raster.plain_periods(line, slot).min(until_fall);
            if plain > 0 && self.uneventful_clocks() >= plain.into() {
                self.clocks(plain.into(), 0, |levels, _| {
                    slot += 1;
                    put_word(levels, slot - 1)
                });
                *since_load = since_load.saturating_add(plain);
                if !self.bus.wanted() {
                    return;
                }
                continue;
            }
            if *since_load == raster.load_high {
                self.move_load(false);
            }
            if let Some(polarity) = line.load.filter(|_| slot == raster.load) {
                self.bus.set(rules.load_controls, polarity);
                self.move_load(true);
                (*since_load, self.load_due) = (0, u64::MAX);
            }
            self.bus.next = put_word(self.bus.next, slot);
            // A load that the clock samples needs edges at each of its levels.
            let is_sampling_load = || {
                let since_fall = since_load.wrapping_sub(raster.load_high);
                *since_load < rules.load_high
                    || rules.samples_load_low && since_fall < rules.load_low
            };
            if !line.stops_clock
                || is_sent && slot < raster.stops_at
                || line.load.is_some() && slot >= raster.resumes_at
                || is_sampling_load()
            {
                self.clock(is_sent && slot.wrapping_sub(raster.start) < raster.start_width, 0);
            } else {
                if !frames.parks_active {
                    self.bus.release_clock();
                }
                self.bus.pause(1);
            }
            (slot, *since_load) = (slot + 1, since_load.saturating_add(1));
        }
    }
}
