//! Drives frames: every line has the same period, whether it is sent or blank.

use super::Driver;
use crate::bus::{Noise, deposit};
use crate::tft::frames::{DataInversion, Frames};
use crate::tft::{PromptStart, Tft};

const PIXEL_BITS: u32 = 18;

/// Where things happen in a line, in clock periods from its start.
struct Raster {
    /// The words of the whole panel's line. Word `n` goes with period `n + 1`.
    words: u32,
    /// The start pulse of this row.
    start: u32,
    start_width: u32,
    /// The load rises before this period.
    load: u32,
    load_high: u32,
    period: u32,
}

/// What a line period has in it.
struct LinePeriod<'a> {
    /// Empty for a blank line.
    words: &'a [u64],
    /// The level of `pol`, if there is a load.
    load: Option<bool>,
    stops_clock: bool,
}

impl<B: Tft> Driver<'_, B> {
    const PIXELS_A_WORD: usize = (Self::DATA.count_ones() / PIXEL_BITS) as usize;

    pub(super) fn frames(&mut self, frames: &Frames) {
        self.bus.begin(Noise::Quiet, 0);
        self.finish_load();
        self.wait_for_start(false);
        self.bus.set(Self::CHAIN | Self::RULES.line_controls & !self.held, false);
        let raster = self.raster(frames);
        let mut pixels = vec![0; raster.words as usize * Self::PIXELS_A_WORD];
        let mut words = Vec::new();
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
                frames.scene.paint(frame, line, &mut pixels);
                self.encode(&pixels, frames.inversion, [frame, line], &mut words);
                let load = Some(frames.polarity.level(frame, line));
                let sent =
                    LinePeriod { words: &words, load, stops_clock: frames.timing.stops_clock };
                self.period(frames, &raster, &sent, &mut since_load);
            }
        }
        self.load_due = self.now + u64::from(raster.load_high.saturating_sub(since_load));
        self.finish_load();
        self.load_due = u64::MAX;
    }

    fn raster(&self, Frames { timing, .. }: &Frames) -> Raster {
        let (rules, groups) = (Self::RULES, (Self::RULES.groups)(self.bus.next));
        let words = (timing.chips_before + timing.chips_after) * groups + self.line_length();
        let load_high = timing.load_high.max(rules.load_high).max(1);
        let load_low = timing.load_low.max(rules.load_low);
        let earliest_load = 1 + words + rules.data_to_load;
        let load_to_start =
            rules.load_to_start.max(if rules.load_overlaps_data { 0 } else { load_high });
        let period = timing.period.max(earliest_load + load_to_start).max(load_high + load_low);
        let spare = period - earliest_load - load_to_start;
        let load = earliest_load + spare * timing.early_quarters / 4;
        let longest = if rules.load_overlaps_data { period - load_low } else { period - load };
        Raster {
            words,
            start: timing.chips_before * groups,
            start_width: 1 + if timing.chips_before > 0 { rules.carry_tail } else { 0 },
            load,
            load_high: if timing.long_load { longest } else { load_high },
            period,
        }
    }

    /// The levels of the bus and of the inverting pins for each data edge, in the order of sending.
    fn encode(
        &self,
        pixels: &[u32],
        inversion: DataInversion,
        [frame, line]: [u32; 2],
        words: &mut Vec<u64>,
    ) {
        let pack = |pixels: &[u32]| {
            let word = pixels.iter().rfold(0, |word, &pixel| word << PIXEL_BITS | u64::from(pixel));
            word << Self::DATA.trailing_zeros()
        };
        words.clear();
        words.extend(pixels.chunks(Self::PIXELS_A_WORD).map(pack));
        if !self.bus.next.any(B::SPEC.chain.direction) {
            words.reverse();
        }
        let pins = Self::RULES.data_controls;
        let if_odd = |number: u32, flip: u64| if number & 1 == 1 { flip } else { 0 };
        let flip = match inversion {
            DataInversion::Steady(choice) => deposit(pins, choice),
            DataInversion::LinesByPins if pins != 0 => if_odd(frame ^ line, pins),
            DataInversion::LinesByPins | DataInversion::LinesOnBus => {
                if_odd(frame ^ line, Self::DATA)
            }
            DataInversion::FramesByPins => if_odd(frame, if pins == 0 { Self::DATA } else { pins }),
            DataInversion::FewestChanges => 0,
        };
        let mut before = 0;
        for word in words {
            *word ^= flip;
            let changes = ((*word ^ before) & Self::DATA).count_ones();
            if inversion == DataInversion::FewestChanges
                && pins != 0
                && 2 * changes > Self::DATA.count_ones()
            {
                *word ^= Self::DATA | pins;
            }
            before = *word;
        }
    }

    fn period(
        &mut self,
        frames: &Frames,
        raster: &Raster,
        line: &LinePeriod,
        since_load: &mut u32,
    ) {
        let rules = Self::RULES;
        let is_sent = !line.words.is_empty();
        for slot in 0..raster.period {
            if *since_load == raster.load_high {
                self.move_load(false);
            }
            if let Some(polarity) = line.load.filter(|_| slot == raster.load) {
                self.bus.set(rules.load_controls, polarity);
                self.move_load(true);
                (*since_load, self.load_due) = (0, u64::MAX);
            }
            if let Some(&word) = line.words.get(slot.wrapping_sub(1) as usize) {
                self.bus.next = self.bus.next.with(Self::DATA | rules.data_controls, word);
            } else if frames.clears_bus {
                self.bus.set(Self::DATA, false);
            }
            // A load that the clock samples needs edges at each of its levels.
            let since_fall = since_load.wrapping_sub(raster.load_high);
            let is_sampling_load =
                *since_load < rules.load_high || rules.load_high > 0 && since_fall < rules.load_low;
            let precedes_start = rules.prompt_start != PromptStart::AfterPause
                && line.load.is_some()
                && slot + rules.load_to_start >= raster.period;
            let has_data = is_sent && slot <= raster.words;
            if !line.stops_clock || has_data || is_sampling_load || precedes_start {
                self.clock(is_sent && slot.wrapping_sub(raster.start) < raster.start_width, 0);
            } else {
                if !frames.parks_active {
                    self.bus.release_clock();
                }
                self.bus.pause(1);
            }
            *since_load = since_load.saturating_add(1);
        }
    }
}
