//! Tells the pins of a panel bus by their rhythm.

use std::cmp::Reverse;

use super::survey::{Survey, Track};
use crate::pins::{BitSource, PinSources};
use lcdcosim_core::checker::{Roles, pin_name};
use lcdcosim_core::chip::Spec;
use lcdcosim_core::description::CopyTime;

/// No line is shorter than this many clocks.
const SHORTEST_LINE: usize = 8;
/// The pulses of a wire that are looked at.
const PULSES: usize = 64;

/// The tracks that have been given a pin so far.
struct Guess<'a> {
    spec: &'static Spec,
    pin_sources: &'a PinSources,
    tracks: &'a [Track],
    /// The steps of the clock's active edges.
    edges: Vec<u64>,
    used: Vec<usize>,
    pins: Vec<(String, String)>,
}

/// Each pin that the waveform lacks by name, with the signal that behaves like it.
pub fn pins(
    spec: &'static Spec,
    pin_sources: &PinSources,
    survey: &Survey,
) -> Vec<(String, String)> {
    let tracks = &survey.tracks[..];
    let mut guess =
        Guess { spec, pin_sources, tracks, edges: Vec::new(), used: Vec::new(), pins: Vec::new() };
    guess.used = (0..64).filter_map(|bit| guess.known(1 << bit)).collect();
    guess.bus().map_or_else(Vec::new, |()| guess.pins)
}

fn median(mut values: Vec<usize>) -> Option<usize> {
    values.sort_unstable();
    values.get(values.len() / 2).copied()
}

impl Guess<'_> {
    fn bus(&mut self) -> Option<()> {
        let roles = Roles::of(self.spec);
        let busiest = self
            .candidates(roles.clock)
            .max_by_key(|&wire| (self.tracks[wire].changes.len(), Reverse(wire)))?;
        self.edges = self.tracks[busiest].edges(roles.edges.rising & roles.clock != 0);
        self.take(roles.clock, busiest);
        if self.spec.details().panel_side.finds_frames {
            self.passive_controls(&roles)?;
        } else {
            self.tft_controls(&roles)?;
        }
        self.data(roles.data);
        Some(())
    }

    /// The track that a pin is connected to already.
    fn known(&self, pin: u64) -> Option<usize> {
        let &BitSource::Net { net, place, .. } =
            self.pin_sources.sources[pin.ilog2() as usize].first()?
        else {
            return None;
        };
        self.tracks.iter().position(|track| (track.net, track.place) == (net, place))
    }

    fn is_free_wire(&self, index: usize) -> bool {
        self.tracks[index].width == 1 && !self.used.contains(&index)
    }

    fn candidates(&self, pin: u64) -> impl Iterator<Item = usize> + '_ {
        let known = self.known(pin);
        (0..self.tracks.len()).filter(move |&index| {
            known.map_or_else(|| self.is_free_wire(index), |known| known == index)
        })
    }

    fn take(&mut self, pin: u64, track: usize) {
        self.used.push(track);
        if self.pin_sources.connected() & pin == 0 {
            let inputs = self.spec.inputs.iter().filter(|input| input.mask() == pin);
            let signal = &self.tracks[track].name;
            self.pins.extend(inputs.map(|input| (pin_name(input).into(), signal.clone())));
        }
    }

    /// The number of clock edges up to `step`.
    fn clocks(&self, step: u64) -> usize {
        self.edges.partition_point(|&edge| edge <= step)
    }

    /// For a wire that pulses to `level` at most once a line: when its first pulses begin, and their
    /// usual width.
    fn line_pulses(&self, wire: usize, level: bool) -> Option<(Vec<u64>, usize)> {
        let (mut begins, ends) = (self.tracks[wire].edges(level), self.tracks[wire].edges(!level));
        begins.truncate(PULSES);
        let gaps = begins.windows(2).map(|pair| self.clocks(pair[1]) - self.clocks(pair[0]));
        let width = |&begin: &u64| {
            Some(self.clocks(*ends.iter().find(|&&end| end > begin)?) - self.clocks(begin))
        };
        let width = median(begins.iter().filter_map(width).collect())?;
        median(gaps.collect()).is_none_or(|gap| gap >= SHORTEST_LINE).then_some((begins, width))
    }

    /// A start is a pulse of a clock or two, and a load follows each one after the data. Returns
    /// the load's track.
    fn start_and_load(&mut self, roles: &Roles) -> Option<usize> {
        let start_pin = self.pin_sources.selected_start(self.spec);
        let start_pin = start_pin.unwrap_or(self.spec.chain.forward_input);
        let pulsing = |pin, level| {
            self.candidates(pin)
                .filter_map(|wire| Some((wire, self.line_pulses(wire, level)?)))
                .collect::<Vec<_>>()
        };
        let (starts, mut loads) =
            (pulsing(start_pin, !roles.chain_idle), pulsing(roles.load, true));
        // A load that copies at its fall may rise long before the line's last data.
        if self.spec.description().is_some_and(|chip| chip.load.copy == CopyTime::Fall) {
            for (wire, (moments, _)) in &mut loads {
                *moments = self.tracks[*wire].edges(false);
                moments.truncate(PULSES);
            }
        }
        let data = self.busy_steps();
        let pairs = starts.iter().filter(|(_, (_, width))| *width <= 2);
        let pairs = pairs.flat_map(|start| loads.iter().map(move |load| (start, load)));
        let scored =
            pairs.filter_map(|((start, (starts, start_width)), (load, (loads, load_width)))| {
                let lines = starts
                    .iter()
                    .filter_map(|&start| Some((start, *loads.iter().find(|&&load| load > start)?)));
                let lines: Vec<_> = lines.collect();
                let length = median(
                    lines
                        .iter()
                        .map(|&(start, load)| self.clocks(load) - self.clocks(start))
                        .collect(),
                )?;
                let within = |from: u64, to: u64| {
                    data.partition_point(|&step| step <= to)
                        - data.partition_point(|&step| step < from)
                };
                let carried: usize = lines.iter().map(|&(start, load)| within(start, load)).sum();
                let carries_data = 2 * carried >= within(0, lines.last()?.1);
                // A pulse for each frame, or a polarity that turns each line, comes less often.
                let as_often = 4 * starts.len().min(loads.len())
                    >= 3 * starts.len().max(loads.len())
                    || starts.len().abs_diff(loads.len()) <= 1;
                let score = (
                    as_often,
                    carries_data,
                    starts.len().min(loads.len()),
                    load_width >= start_width,
                    length,
                    Reverse((*start, *load)),
                );
                (start != load && length >= SHORTEST_LINE).then_some((score, *start, *load))
            });
        let (_, start, load) = scored.max()?;
        self.take(start_pin, start);
        self.take(roles.load, load);
        Some(load)
    }

    /// With no start to go by, the load is the wire that pulses most often, but only once a line.
    fn load_alone(&mut self, roles: &Roles) -> Option<usize> {
        let pulses = |wire| Some((self.line_pulses(wire, true)?.0.len(), Reverse(wire)));
        let (_, Reverse(load)) = self.candidates(roles.load).filter_map(pulses).max()?;
        self.take(roles.load, load);
        Some(load)
    }

    /// The start and the load, then a polarity that turns with the load.
    fn tft_controls(&mut self, roles: &Roles) -> Option<()> {
        let load =
            if roles.chain == 0 { self.load_alone(roles) } else { self.start_and_load(roles) }?;
        let polarity = self.spec.details().panel_side.polarity_pin;
        let loads = self.tracks[load].edges(true);
        if polarity != 0 && self.pin_sources.connected() & polarity == 0 {
            let turns = |wire: &usize| self.turns(*wire, &loads);
            let is_polarity = |wire: &usize| {
                turns(wire) >= (loads.len() / 3).max(2)
                    && self.tracks[*wire].changes.len() <= loads.len() + 1
            };
            if let Some(wire) = self.candidates(polarity).filter(is_polarity).max_by_key(turns) {
                self.take(polarity, wire);
            }
        }
        Some(())
    }

    /// The steps at which anything changed that moves more often than once a line.
    fn busy_steps(&self) -> Vec<u64> {
        let is_busy = |&index: &usize| {
            self.tracks[index].width > 1
                || self.is_free_wire(index) && self.line_pulses(index, true).is_none()
        };
        let busy = (0..self.tracks.len()).filter(is_busy);
        let mut steps: Vec<_> =
            busy.flat_map(|index| self.tracks[index].changes.iter().copied()).collect();
        steps.sort_unstable();
        steps
    }

    /// How often a wire's level differs from one of `steps` to the next.
    fn turns(&self, wire: usize, steps: &[u64]) -> usize {
        let level = |step| self.tracks[wire].level_before(step);
        steps.windows(2).filter(|pair| level(pair[0]) != level(pair[1])).count()
    }

    /// The line pulse comes between the clock's bursts, and the other pins change with it.
    fn passive_controls(&mut self, roles: &Roles) -> Option<()> {
        let narrow = |wire| {
            let (_, width) =
                self.line_pulses(wire, true).filter(|&(_, width)| width < SHORTEST_LINE)?;
            Some((width == 0, self.tracks[wire].changes.len(), Reverse(wire)))
        };
        let (.., Reverse(line)) = self.candidates(roles.load).filter_map(narrow).max()?;
        self.take(roles.load, line);
        let lines = self.tracks[line].edges(false);
        // Each slow wire, with the lines at which it is high and how often it turns.
        let slow =
            (0..self.tracks.len()).filter(|&wire| self.is_free_wire(wire)).filter_map(|wire| {
                let highs =
                    lines.iter().filter(|&&step| self.tracks[wire].level_before(step)).count();
                let turns = self.turns(wire, &lines);
                (highs > 0 && turns > 0 && self.tracks[wire].changes.len() <= 2 * turns + 2)
                    .then_some((highs, turns, wire))
            });
        let mut slow: Vec<_> = slow.collect();
        slow.sort_unstable();
        let is_pulse = |&(highs, turns, _): &(usize, usize, usize)| highs <= turns;
        for name in ["yd", "ca", "fr", "doff_n"] {
            let pin = self.spec.input(name).ok()?.mask();
            let found = slow.iter().position(|wire| match name {
                "fr" => !is_pulse(wire) && wire.1 > 1,
                "doff_n" => wire.1 == 1 && !self.tracks[wire.2].starts_high,
                _ => is_pulse(wire),
            });
            if let Some(found) = found.filter(|_| self.pin_sources.connected() & pin == 0) {
                self.take(pin, slow.remove(found).2);
            }
        }
        Some(())
    }

    /// A bus of the right width, or else the wires that are left, the first as bit 0.
    fn data(&mut self, pins: u64) {
        if self.pin_sources.connected() & pins != 0 {
            return;
        }
        let buses = self.tracks.iter().enumerate().filter(|(_, track)| track.width > 1);
        if let Some((_, bus)) =
            buses.max_by_key(|(index, track)| (track.changes.len(), Reverse(*index)))
        {
            return self.pins.push(("d".into(), bus.name.clone()));
        }
        let width = pins.count_ones() as usize;
        let free = (0..self.tracks.len()).filter(|&wire| self.is_free_wire(wire));
        let mut wires: Vec<_> = free.map(|wire| &self.tracks[wire]).collect();
        if wires.len() != width {
            // A wire that is still, between two that move, is a bit that the picture did not need.
            let moves = |track: &&Track| !track.changes.is_empty();
            wires.truncate(wires.iter().rposition(moves).map_or(0, |last| last + 1));
            wires.drain(..wires.iter().position(moves).unwrap_or(0));
            wires.truncate(width);
        }
        let names: Vec<_> = wires.iter().rev().map(|track| &*track.name).collect();
        if names.len() < width {
            self.pins.push(("d".into(), "0".into()));
        }
        if let Some(top) = names.len().checked_sub(1) {
            let pin = if names.len() < width { format!("d[{top}:0]") } else { "d".into() };
            self.pins.push((pin, format!("{{{}}}", names.join(","))));
        }
    }
}
