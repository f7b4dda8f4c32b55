//! The width of a generic family's panel, from the first lines of a recording.

use std::collections::BTreeMap;

use super::gatherer::Event;
use lcdcosim_core::checker::Roles;
use lcdcosim_core::chip::Spec;
use lcdcosim_core::description::{CopyTime, Description, MAX_OUTPUTS, Transfer};
use lcdcosim_core::signal::Levels;

/// The lines that are looked at, and the most steps that are held back to find them.
const LINES: usize = 64;
const MOST_STEPS: usize = 1 << 19;
/// The most clocks after the last new word that are taken for spare ones, and not for a plain margin.
const MOST_SPARE: usize = 8;

/// The clocks between two loads.
#[derive(Clone, Copy, Default)]
struct Line {
    clocks: usize,
    /// The last of them that saw the start active or took a new word.
    last_busy: usize,
    /// The last that saw a start pin active.
    last_start: usize,
}

pub(super) struct LineSurvey {
    spec: &'static Spec,
    chip: &'static Description,
    roles: Roles,
    levels: Option<Levels>,
    word: u64,
    line: Line,
    lines: Vec<Line>,
    has_loaded: bool,
    /// A line before the first load, which the recording may have cut.
    first: Option<Line>,
}

impl LineSurvey {
    /// `None` for a chip of one size.
    pub fn new(spec: &'static Spec) -> Option<Self> {
        Some(Self {
            spec,
            chip: spec.description().filter(|_| !spec.usual_widths().is_empty())?,
            roles: Roles::of(spec),
            levels: None,
            word: 0,
            line: Line::default(),
            lines: Vec::new(),
            has_loaded: false,
            first: None,
        })
    }

    /// Takes as many events as it needs, and returns them to be played.
    pub fn read(&mut self, events: &mut impl Iterator<Item = Event>) -> Vec<Event> {
        let mut held = Vec::new();
        while self.lines.len() < LINES
            && held.len() < MOST_STEPS
            && let Some(event) = events.next()
        {
            match event {
                Event::Step { pins, .. } => {
                    let after =
                        pins.levels.with(pins.unknown, self.levels.unwrap_or(self.spec.rest()).0);
                    let before = self.levels.replace(after).unwrap_or(after);
                    self.step(before, after);
                }
                Event::Pause => (self.levels, self.line, self.has_loaded) = Default::default(),
            }
            held.push(event);
        }
        held
    }

    fn step(&mut self, before: Levels, after: Levels) {
        let (chip, load) = (self.chip, self.chip.load);
        let at_fall = load.copy == CopyTime::Fall
            || load.copy == CopyTime::High && chip.transfer == Transfer::Shift;
        if before.any(load.pin) == at_fall && after.any(load.pin) != at_fall {
            let mut line = std::mem::take(&mut self.line);
            for count in [&mut line.clocks, &mut line.last_busy, &mut line.last_start] {
                *count = count.saturating_sub(chip.start.delay as usize);
            }
            let line = Some(line).filter(|line| line.clocks > 0);
            match std::mem::replace(&mut self.has_loaded, true) {
                true => self.lines.extend(line),
                false => self.first = line,
            }
        }
        if self.roles.edges.between(before, after) & chip.clock != 0 && after.any(self.roles.power)
        {
            let (word, starts) = (before.0 & self.roles.data, chip.is_start_active(before));
            let is_new = std::mem::replace(&mut self.word, word) != word && word != 0;
            self.line.clocks += usize::from(starts || self.line.clocks > 0);
            if starts && chip.start.pins > 0 {
                self.line.last_start = self.line.clocks;
            }
            if is_new || starts && chip.start.pins > 0 {
                self.line.last_busy = self.line.clocks;
            }
        }
    }

    /// The width in pixels, and the note that says how it was found.
    pub fn width(&self) -> (Option<usize>, String) {
        let lines = if self.lines.is_empty() { self.first.as_slice() } else { &self.lines };
        let mut counts = BTreeMap::<usize, usize>::new();
        lines.iter().for_each(|line| *counts.entry(line.clocks).or_default() += 1);
        let most = counts.values().copied().max().unwrap_or(0);
        counts.retain(|_, count| 2 * *count >= most);
        let (ports, a_pixel) = (self.chip.ports, self.chip.panel.layout.channels_a_column());
        let clocks_of = |width: usize| (width * a_pixel).div_ceil(ports);
        let usual = self.spec.usual_widths().iter().copied();
        let exact =
            counts.keys().find(|&&clocks| usual.clone().any(|width| clocks_of(width) == clocks));
        let Some(&clocks) = exact.or(counts.keys().next()) else {
            let width = self.spec.channels.div_ceil(a_pixel);
            return (
                None,
                format!(
                    "no line near the start tells the width, so it is {width} pixels; --width sets it"
                ),
            );
        };
        let busy = lines
            .iter()
            .filter(|line| line.clocks == clocks)
            .map(|line| line.last_busy)
            .max()
            .unwrap_or(0);
        let fits = |&width: &usize| {
            let due = clocks_of(width);
            match self.chip.transfer {
                Transfer::Shift => {
                    (due.saturating_sub(1)..=due + (due / 16).clamp(1, 2)).contains(&clocks)
                }
                // A start pin may stay active for a spare clock or two.
                Transfer::Token => {
                    let spare = due / 16;
                    clocks + 1 >= due
                        && busy <= due + 2
                        && (clocks <= due + spare || busy + spare >= due)
                }
            }
        };
        // With a start pin the clock usually runs on for a little after the data.
        let held = lines
            .iter()
            .filter(|line| line.clocks == clocks)
            .map(|line| line.last_start)
            .max()
            .unwrap_or(0);
        let data = if held + 2 >= busy && held > 2 { held } else { busy.next_multiple_of(4) };
        let has_spare = self.chip.start.pins > 0 && (held == data || busy + MOST_SPARE >= clocks);
        let near = usual.filter(fits).min_by_key(|&width| clocks_of(width).abs_diff(clocks));
        let used = if has_spare { data.clamp(1, clocks) } else { clocks };
        let seen = (used * ports / a_pixel).clamp(1, (MAX_OUTPUTS - MAX_OUTPUTS % ports) / a_pixel);
        let width = near.unwrap_or(seen);
        let is_rounded = near.is_some() && clocks_of(width) != clocks;
        let how = if is_rounded { "the usual one nearest to" } else { "from" };
        (
            Some(width),
            format!(
                "the width is taken to be {width} pixels, {how} lines of {clocks} clocks; --width sets it"
            ),
        )
    }
}
