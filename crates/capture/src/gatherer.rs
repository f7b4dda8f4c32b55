//! Gathers the changes of the connected nets into one step for each timestamp.
//!
//! Only the last value at a timestamp counts, which removes glitches of no width.

use std::sync::mpsc::SyncSender;

use super::format::Sink;
use super::pins::{BitSource, PinSources};
use super::quantity::Ticks;
use lcdcosim_core::checker::PinStates;
use lcdcosim_core::error::{Error, Result};
use lcdcosim_core::signal::Levels;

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

#[derive(Clone, Copy)]
pub(super) enum Event {
    /// `disputed` has the pins whose candidates disagree.
    Step {
        ticks: Ticks,
        pins: PinStates,
        disputed: u64,
    },
    Pause,
}

impl Event {
    /// The same pins at another time.
    pub fn at(self, ticks: Ticks) -> Self {
        match self {
            Self::Step { pins, disputed, .. } => Self::Step { ticks, pins, disputed },
            Self::Pause => self,
        }
    }
}

/// Events go to the player's thread this many at a time.
const BATCH: usize = 8192;

pub(super) struct Gatherer {
    taps: Vec<Vec<Tap>>,
    /// Lane `n` follows each pin's `n`th candidate, and holds the bits that have one. Simulators
    /// often give one net a new identity in each scope, so only the values tell whether candidates
    /// are the same net.
    lanes: Vec<(PinStates, u64)>,
    ticks: Ticks,
    changed: bool,
    /// Whether a timestamp is a step even if no pin changes.
    every_time: bool,
    batch: Vec<Event>,
    player: SyncSender<Vec<Event>>,
}

impl Gatherer {
    pub fn new(
        pin_sources: &PinSources,
        nets: usize,
        every_time: bool,
        player: SyncSender<Vec<Event>>,
    ) -> Self {
        // What is not recorded of the panel's own pins is at rest.
        let mut unrecorded = PinStates::UNKNOWN;
        unrecorded.unknown &= !pin_sources.resting;
        unrecorded.levels = Levels(pin_sources.resting & pin_sources.rest.0);
        let blank = (unrecorded, 0);
        let mut lanes = vec![blank; pin_sources.sources.iter().map(Vec::len).max().unwrap_or(1)];
        let mut taps = vec![Vec::<Tap>::new(); nets];
        for (to, sources) in (0..).zip(&pin_sources.sources) {
            for (lane, &source) in sources.iter().enumerate() {
                let (pins, bits) = &mut lanes[lane];
                *bits |= 1 << to;
                match source {
                    BitSource::Level(high) => {
                        pins.levels.0 |= u64::from(high) << to;
                        pins.unknown &= !(1 << to);
                    }
                    BitSource::Net { net, place, invert } => {
                        Tap { lane, from: place as usize, to, width: 1, invert }
                            .join(&mut taps[net]);
                    }
                }
            }
        }
        let batch = Vec::with_capacity(BATCH);
        Self { taps, lanes, ticks: Ticks::default(), changed: false, every_time, batch, player }
    }

    /// Sends the last step, whose time is the end of the waveform.
    pub fn finish(mut self) -> Result<()> {
        self.gather()?;
        self.send()
    }

    #[inline]
    fn gather(&mut self) -> Result<()> {
        let pins = self.lanes[0].0;
        let disputed = self.lanes[1..].iter().fold(0, |disputed, (other, bits)| {
            disputed | ((other.levels.0 ^ pins.levels.0) | (other.unknown ^ pins.unknown)) & bits
        });
        self.batch.push(Event::Step { ticks: self.ticks, pins, disputed });
        if self.batch.len() >= BATCH { self.send() } else { Ok(()) }
    }

    /// Fails if the player has stopped, which it does on an error of its own.
    fn send(&mut self) -> Result<()> {
        let batch = std::mem::replace(&mut self.batch, Vec::with_capacity(BATCH));
        self.player.send(batch).map_err(|_| Error::Interrupted)
    }
}

impl Sink for Gatherer {
    fn watches(&self, net: usize) -> bool {
        self.taps.get(net).is_some_and(|taps| !taps.is_empty())
    }

    fn advance(&mut self, ticks: Ticks) -> Result<()> {
        if ticks > self.ticks && self.changed {
            self.gather()?;
            self.changed = self.every_time;
        }
        self.ticks = ticks;
        Ok(())
    }

    fn change(&mut self, net: usize, value: &[u8]) {
        let Some(taps) = self.taps.get(net) else { return };
        for tap in taps {
            let (new, mask) = (tap.read(value), tap.mask() << tap.to);
            let pins = &mut self.lanes[tap.lane].0;
            pins.levels.0 = pins.levels.0 & !mask | new.levels.0 << tap.to;
            pins.unknown = pins.unknown & !mask | new.unknown << tap.to;
            self.changed = true;
        }
    }

    fn toggle(&mut self, mut changed: u64, _: u64) {
        self.changed = true;
        while changed != 0 {
            for tap in &self.taps[changed.trailing_zeros() as usize] {
                self.lanes[tap.lane].0.levels.0 ^= 1 << tap.to;
            }
            changed &= changed - 1;
        }
    }

    fn pause(&mut self) {
        self.batch.push(Event::Pause);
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
    fn read(&self, value: &[u8]) -> PinStates {
        let end = value.len().saturating_sub(self.from);
        let letters = &value[end.saturating_sub(self.width as usize)..end];
        let (mut high, mut other, mut unknown) = (0, 0, 0);
        let (eights, rest) = letters.as_chunks();
        for eight in eights {
            // The product gathers the lowest bit of every byte in its top byte.
            let digits = u64::from_le_bytes(*eight) ^ u64::from_le_bytes([b'0'; 8]);
            high = high << 8 | digits.wrapping_mul(0x8040_2010_0804_0201) >> 56;
            other |= digits & u64::from_le_bytes([!1; 8]);
        }
        for &letter in rest {
            high = high << 1 | u64::from(letter & 1);
            other |= u64::from((letter ^ b'0') & !1);
        }
        if other != 0 {
            let bits = |test: fn(u8) -> bool| {
                letters.iter().fold(0, |bits, &letter| bits << 1 | u64::from(test(letter)))
            };
            (high, unknown) =
                (bits(|letter| matches!(letter, b'1' | b'h' | b'H')), bits(is_unknown));
        }
        if value.first().is_none_or(|&leftmost| is_unknown(leftmost)) {
            unknown |= self.mask() >> letters.len() << letters.len();
        }
        let high = if self.invert { !high & !unknown & self.mask() } else { high };
        PinStates { levels: Levels(high), unknown }
    }
}

/// VHDL's weak levels, L and H, are known.
#[inline]
fn is_unknown(letter: u8) -> bool {
    !matches!(letter, b'0' | b'1' | b'l' | b'L' | b'h' | b'H')
}
