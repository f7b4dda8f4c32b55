//! Drives lines that keep every rule: listed ones, and those of whole frames.

use fastrand::Rng;

use super::{CONTROLS, DATA, DOFF_N, Driver, LP, STRAPS};
use crate::bus::Noise;
use crate::data::Words;
use crate::scene::is_lit;
use crate::tp6410::frames::{Frames, Settings};
use crate::tp6410::transaction::{Line, Wait};
use lcdcosim_core::chip::tp6410::OUTPUTS;

impl Driver<'_> {
    pub(super) fn listed(&mut self, line: &Line) {
        if !self.bus.wanted() {
            return;
        }
        self.bus.begin(line.noise, line.seed);
        self.begin_line(line.settings);
        let (bits, edges) = (self.bus_bits(), line.data.map_or(0, |_| self.full_line()));
        let mut words = line.data.map(|data| Words::new(data, bits, bits, &mut self.bus.rng));
        let mut words = |rng: &mut Rng| words.as_mut().map_or(0, |words| words.next(rng));
        let clocks = |kind| line.wait.filter(|wait| wait.0 == kind).map_or(0, |wait| wait.1);

        self.idle(clocks(Wait::BeforeData), false);
        self.send(&mut words, edges / 2);
        self.idle(clocks(Wait::InMidLine), false);
        self.halve(line.settings);
        self.send(&mut words, edges - edges / 2);
        self.idle(clocks(Wait::AfterData), edges > 0);
        self.bus.pause(clocks(Wait::ClockStopped));
        self.bus.set(LP, self.bus.next.any(LP) || clocks(Wait::WithLpHigh) > 0);
        self.idle(clocks(Wait::WithLpHigh), edges > 0);
        self.end_line(line.settings, line.starts_frame);
    }

    pub(super) fn frames(&mut self, frames: &Frames) {
        self.bus.begin(Noise::Quiet, 0);
        let chips = frames.chips_before + self.scope.cascade as u32 + frames.chips_after;
        let mut pixels = vec![0; OUTPUTS * chips as usize];
        for frame in 0..frames.count {
            for line in 0..frames.height {
                if !self.bus.wanted() {
                    return;
                }
                let mut settings = frames.settings;
                settings.controls ^=
                    u8::from(frames.alternation.has_flipped(frame, line, frames.height));
                self.begin_line(settings);
                if frames.update.sends(frame, line / 4, frames.height / 4) {
                    frames.scene.paint(frame, line, &mut pixels);
                    self.send_pixels(&pixels, line, frames.chips_before, settings);
                } else {
                    self.halve(settings);
                }
                self.bus.pause(frames.rest);
                self.end_line(settings, line == 0);
            }
        }
    }

    /// The row is enabled once the `chips_before` it are full.
    fn send_pixels(&mut self, pixels: &[u32], line: u32, chips_before: u32, settings: Settings) {
        let bits = self.bus_bits();
        let words = pixels.len() as u32 / bits;
        for (pixels, word) in pixels.chunks(bits as usize).zip(0..) {
            if word == words / 2 {
                self.halve(settings);
            }
            let lit = pixels.iter().zip(word * bits..).map(|(&pixel, x)| is_lit(pixel, x, line));
            let data = lit.fold(0, |data, lit| data << 1 | u64::from(lit));
            self.bus.next = self.bus.next.with(DATA, data);
            self.clock(word * bits >= chips_before * OUTPUTS as u32, 0);
        }
    }

    fn idle(&mut self, clocks: u32, enabled: bool) {
        for _ in 0..clocks {
            if !self.bus.wanted() {
                return;
            }
            self.clock(enabled, DATA);
        }
    }

    fn begin_line(&mut self, settings: Settings) {
        if !self.counted.clocked {
            self.bus.choose(STRAPS, settings.straps);
        }
        self.bus.set(DOFF_N, !settings.display_off);
    }

    /// The pulse in the middle of a line, in 1/2H operation.
    fn halve(&mut self, settings: Settings) {
        if settings.halved && !self.counted.next_is_line {
            self.bus.choose(CONTROLS, settings.controls);
            self.pulse(true, false, false);
        }
    }

    fn end_line(&mut self, settings: Settings, starts_frame: bool) {
        self.bus.choose(CONTROLS, settings.controls);
        self.pulse(settings.halved, starts_frame, starts_frame || self.ends_field());
    }
}
