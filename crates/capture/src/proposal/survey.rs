//! When each wire of a waveform changed.

use std::collections::HashSet;

use crate::format::{Body, Declarations, Sink};
use crate::quantity::Ticks;
use crate::variable::Variable;
use lcdcosim_core::checker::Roles;
use lcdcosim_core::chip::Spec;
use lcdcosim_core::error::{Error, Result};

/// The most wires that are followed, those nearest to the top first.
const MAX_WIRES: usize = 512;
/// Enough for a few frames of a passive panel, or many lines of a TFT.
const MAX_CHANGES: usize = 4_000_000;

/// One wire, or a bus that is as wide as the chip's data.
pub struct Track {
    /// As `--pin` takes it.
    pub name: String,
    pub net: usize,
    pub place: u32,
    pub width: u32,
    pub starts_high: bool,
    /// The steps at which it changed.
    pub changes: Vec<u64>,
    value: Option<u64>,
}

impl Track {
    /// The steps at which it went to `high`.
    pub fn edges(&self, high: bool) -> Vec<u64> {
        self.changes
            .iter()
            .copied()
            .skip(usize::from(self.starts_high == high))
            .step_by(2)
            .collect()
    }

    /// Its level just before `step`.
    pub fn level_before(&self, step: u64) -> bool {
        self.starts_high != (self.changes.partition_point(|&change| change < step) % 2 == 1)
    }
}

pub struct Survey {
    pub tracks: Vec<Track>,
    by_net: Vec<Vec<usize>>,
    ticks: Ticks,
    step: u64,
    changes: usize,
}

impl Survey {
    pub fn of(spec: &Spec, header: &Declarations, body: &mut dyn Body) -> Self {
        let by_net = vec![Vec::new(); header.nets];
        let mut survey =
            Self { tracks: Vec::new(), by_net, ticks: Ticks::default(), step: 0, changes: 0 };
        let data_width = Roles::of(spec).data.count_ones();
        let is_data = |width| {
            width == data_width || spec.details().panel_side.finds_frames && width == data_width / 2
        };
        // An analyser may put all its channels in one column, but a simulator's buses are not pins.
        let has_wires = header.signals.iter().filter(|signal| signal.width == 1).count() >= 3;
        let mut signals: Vec<_> = header.signals.iter().collect();
        // Vivado adds these to whatever it records.
        signals
            .retain(|signal| !["TRIGGER", "_TRIGGER", "_WINDOW", "_GAP"].contains(&&*signal.name));
        signals.sort_by_cached_key(|signal| signal.depth());
        let mut seen = HashSet::new();
        for signal in signals {
            let has_wires_of_its_own = seen.contains(&(signal.net, 0, 1));
            let parts: Vec<_> = match (signal.width, signal.range) {
                (1, None) => vec![(None, signal.shift, 1)],
                _ if has_wires_of_its_own => Vec::new(),
                (width, _) if is_data(width) && has_wires => vec![(None, 0, width)],
                (width @ ..=64, _) if width == 1 || !has_wires => {
                    signal.bits().map(|(index, place)| (Some(index), place, 1)).collect()
                }
                _ => Vec::new(),
            };
            for (index, place, width) in parts {
                if survey.tracks.len() < MAX_WIRES && seen.insert((signal.net, place, width)) {
                    survey.add(signal, index, place, width);
                }
            }
        }
        // What was read before any damage, or before the limit, is enough to guess from.
        let _ = body.play(&mut survey);
        survey
    }

    fn add(&mut self, signal: &Variable, index: Option<i64>, place: u32, width: u32) {
        let mut name = signal.path() + &index.map_or(String::new(), |index| format!("[{index}]"));
        if name.starts_with(|first: char| !first.is_alphabetic() && first != '_')
            || name.contains(',')
        {
            name = format!("\"{name}\"");
        }
        self.by_net[signal.net].push(self.tracks.len());
        let (net, changes) = (signal.net, Vec::new());
        self.tracks.push(Track {
            name,
            net,
            place,
            width,
            starts_high: false,
            changes,
            value: None,
        });
    }
}

impl Sink for Survey {
    fn watches(&self, net: usize) -> bool {
        self.by_net.get(net).is_some_and(|tracks| !tracks.is_empty())
    }

    fn advance(&mut self, ticks: Ticks) -> Result<()> {
        self.step += u64::from(std::mem::replace(&mut self.ticks, ticks) != ticks);
        if self.changes > MAX_CHANGES { Err(Error::Interrupted) } else { Ok(()) }
    }

    fn change(&mut self, net: usize, letters: &[u8]) {
        for &index in self.by_net.get(net).into_iter().flatten() {
            let track = &mut self.tracks[index];
            let own = letters.iter().rev().skip(track.place as usize).take(track.width as usize);
            let value =
                (0..).zip(own).map(|(bit, letter)| u64::from(b"1hH".contains(letter)) << bit).sum();
            match track.value.replace(value) {
                None => track.starts_high = value != 0,
                Some(last) if last != value => {
                    track.changes.push(self.step);
                    self.changes += 1;
                }
                Some(_) => {}
            }
        }
    }

    fn pause(&mut self) {}
}
