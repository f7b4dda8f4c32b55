//! Gathers the changes of the connected nets into one step for each timestamp.
//!
//! Only the last value at a timestamp counts, which removes glitches of no width.

use super::format::Sink;
use super::pins::{Source, Wiring};
use super::player::Player;
use crate::error::Result;

/// The pins at one time, packed as in [`Levels`](crate::Levels).
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Sample {
    /// Unknown bits are 0 here.
    pub high: u64,
    pub unknown: u64,
}

/// Neighbouring bits of a net that go to neighbouring bits of a lane.
#[derive(Clone, Copy)]
struct Tap {
    lane: usize,
    /// The place of the lowest bit, from the right of the net's value.
    from: usize,
    to: u32,
    width: u32,
    invert: bool,
}

pub(super) struct Probe<'a> {
    wiring: &'a Wiring,
    taps: Vec<Vec<Tap>>,
    /// Lane `n` follows each pin's `n`th candidate, and holds the bits that have one. Simulators
    /// often give one net a new identity in each scope, so only the values tell whether candidates
    /// are the same net.
    lanes: Vec<(Sample, u64)>,
    ticks: u64,
    changed: bool,
    player: Player<'a>,
}

impl<'a> Probe<'a> {
    pub fn new(wiring: &'a Wiring, nets: usize, player: Player<'a>) -> Self {
        let blank = (Sample { high: 0, unknown: u64::MAX }, 0);
        let mut lanes = vec![blank; wiring.sources.iter().map(Vec::len).max().unwrap_or(1)];
        let mut taps = vec![Vec::<Tap>::new(); nets];
        for (to, sources) in (0..).zip(&wiring.sources) {
            for (lane, &source) in sources.iter().enumerate() {
                let (sample, bits) = &mut lanes[lane];
                *bits |= 1 << to;
                match source {
                    Source::Level(high) => {
                        sample.high |= u64::from(high) << to;
                        sample.unknown &= !(1 << to);
                    }
                    Source::Net { net, place, invert } => {
                        Tap { lane, from: place as usize, to, width: 1, invert }
                            .join(&mut taps[net]);
                    }
                }
            }
        }
        Self { wiring, taps, lanes, ticks: 0, changed: false, player }
    }

    pub fn finish(mut self) -> Result<Player<'a>> {
        self.flush()?;
        Ok(self.player)
    }

    #[inline]
    fn flush(&mut self) -> Result<()> {
        if !std::mem::take(&mut self.changed) {
            return Ok(());
        }
        let sample = self.lanes[0].0;
        self.player.step(sample)?;
        let differing = self.lanes[1..].iter().fold(0, |differing, (other, bits)| {
            differing | ((other.high ^ sample.high) | (other.unknown ^ sample.unknown)) & bits
        });
        match differing & !self.player.ignored_pins() {
            0 => Ok(()),
            bits => Err(self.wiring.ambiguous(bits, self.player.moment())),
        }
    }
}

impl Sink for Probe<'_> {
    fn watches(&self, net: usize) -> bool {
        !self.taps[net].is_empty()
    }

    fn advance(&mut self, ticks: u64) -> Result<()> {
        if ticks > self.ticks {
            self.flush()?;
            self.ticks = ticks;
        }
        self.player.advance(ticks)
    }

    fn change(&mut self, net: usize, value: &[u8]) {
        for tap in &self.taps[net] {
            let (new, mask) = (tap.read(value), tap.mask() << tap.to);
            let sample = &mut self.lanes[tap.lane].0;
            sample.high = sample.high & !mask | new.high << tap.to;
            sample.unknown = sample.unknown & !mask | new.unknown << tap.to;
            self.changed = true;
        }
    }

    fn pause(&mut self) -> Result<()> {
        self.player.pause()
    }
}

impl Tap {
    /// Adds this one-bit tap to a net's taps, by widening the one that it continues if there is one.
    fn join(self, taps: &mut Vec<Self>) {
        let continued = taps.iter_mut().find(|tap| {
            (tap.lane, tap.invert) == (self.lane, self.invert)
                && (tap.from + tap.width as usize, tap.to + tap.width) == (self.from, self.to)
        });
        match continued {
            Some(tap) => tap.width += 1,
            None => taps.push(self),
        }
    }

    #[inline]
    fn mask(&self) -> u64 {
        u64::MAX >> (u64::BITS - self.width)
    }

    #[inline]
    fn read(&self, value: &[u8]) -> Sample {
        let end = value.len().saturating_sub(self.from);
        let letters = &value[end.saturating_sub(self.width as usize)..end];
        let (mut high, mut other, mut unknown) = (0, 0, 0);
        for &letter in letters {
            high = high << 1 | u64::from(letter & 1);
            other |= letter ^ b'0';
        }
        if other > 1 {
            let bits = |test: fn(u8) -> bool| {
                letters.iter().fold(0, |bits, &letter| bits << 1 | u64::from(test(letter)))
            };
            (high, unknown) =
                (bits(|letter| matches!(letter, b'1' | b'h' | b'H')), bits(is_unknown));
        }
        if value.first().is_none_or(|&leftmost| is_unknown(leftmost)) {
            unknown |= self.mask() >> letters.len() << letters.len();
        }
        Sample { high: if self.invert { !high & !unknown & self.mask() } else { high }, unknown }
    }
}

/// VHDL's weak levels, L and H, are known.
#[inline]
fn is_unknown(letter: u8) -> bool {
    !matches!(letter, b'0' | b'1' | b'l' | b'L' | b'h' | b'H')
}
