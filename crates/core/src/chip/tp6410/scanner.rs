//! The read side: which pulse an `lp` edge is, and the field, group and pattern that follow.

use super::datasheet::{CA_MISSING, FIRST_CA_MISSING, FRAME_LENGTH, FRAME_TOO_LONG};
use super::{MAX_GROUPS, MAX_LINES, Tp6410Pins};
use crate::chip::{Context, Measure};

/// The 1/2H patterns by field: line LP and intermediate LP of an even group, then of an odd one.
const HALF_LINE_PATTERNS: [[u8; 4]; 4] = [[3, 0, 0, 3], [0, 3, 3, 0], [2, 1, 1, 2], [1, 2, 2, 1]];

/// The row whose common voltage is negative while FR is low, by pattern.
const NEGATIVE_ROW: [u8; 4] = [1, 2, 0, 3];

/// The kinds of `lp` edge. A frame LP is a line LP too.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pulse {
    /// It begins a frame.
    Frame,
    /// It ends a line.
    Line,
    /// It falls halfway through a line.
    Intermediate,
}

/// Where the scan of the frame memory stands.
#[derive(Clone, Debug)]
pub struct Scanner {
    /// The line that the last line LP ended, from 1. It is 0 before the first frame LP.
    pub line: u32,
    /// The number of frame LPs since power-on.
    pub frames: u32,
    /// The length of a field.
    pub groups: u8,
    /// The field that is being shown, 0 to 3.
    pub field: u8,
    /// The group of four lines that is being shown.
    pub group: u8,
    /// The pattern of the common voltages, 0 to 3.
    pub pattern: u8,
    /// The level of FR that the outputs follow.
    pub fr: bool,
    /// The kind of the last `lp` edge.
    pub last_pulse: Pulse,
    next_fr: bool,
    last_yd: bool,
}

impl Default for Scanner {
    fn default() -> Self {
        Self {
            line: 0,
            frames: 0,
            groups: MAX_GROUPS,
            field: 0,
            group: 0,
            pattern: 0,
            fr: false,
            // So that the first edge is a line LP.
            last_pulse: Pulse::Intermediate,
            next_fr: false,
            last_yd: false,
        }
    }
}

impl Scanner {
    /// One falling edge of `lp`.
    pub fn pulse(&mut self, pins: Tp6410Pins, context: &mut Context) -> Pulse {
        let pulse = if pins.yd && !self.last_yd {
            self.start_frame(pins.ca, context);
            Pulse::Frame
        } else if !pins.lsel || self.last_pulse == Pulse::Intermediate {
            self.next_line(pins.ca, context);
            Pulse::Line
        } else {
            Pulse::Intermediate
        };
        (self.last_yd, self.last_pulse) = (pins.yd, pulse);
        if pulse != Pulse::Intermediate {
            self.fr = std::mem::replace(&mut self.next_fr, pins.fr);
        }
        self.pattern = if pins.lsel {
            let slot = 2 * (self.group % 2) + u8::from(pulse == Pulse::Intermediate);
            HALF_LINE_PATTERNS[usize::from(self.field)][usize::from(slot)]
        } else {
            let changes = match (pins.f2s, pins.f1s) {
                (false, false) => 0,
                (false, true) => self.group / 8,
                (true, false) => self.group / 2,
                (true, true) => self.group / 4,
            };
            (self.field + changes) % 4
        };
        pulse
    }

    fn start_frame(&mut self, ca: bool, context: &mut Context) {
        if !ca {
            context.report(&FIRST_CA_MISSING, Measure::Event("ca low at the start of a frame"));
        }
        if self.frames > 0 {
            self.groups = (self.line / 4).clamp(1, MAX_GROUPS.into()) as u8;
            if !self.line.is_multiple_of(4) {
                context.report(&FRAME_LENGTH, Measure::Lines(self.line));
            }
        }
        self.frames = self.frames.saturating_add(1);
        (self.line, self.field, self.group) = (1, 0, 0);
    }

    fn next_line(&mut self, ca: bool, context: &mut Context) {
        if self.frames > 0 {
            self.line = self.line.saturating_add(1);
        }
        if self.line == MAX_LINES + 1 {
            context.report(&FRAME_TOO_LONG, Measure::Event("a 241st line"));
        }
        self.group = (self.group + 1) % self.groups;
        if self.group == 0 && ca {
            self.field = (self.field + 1) % 4;
        } else if self.group == 0 && self.frames > 1 {
            // Until the frame length is learnt, no controller can know where the chip ends a field.
            context.report(&CA_MISSING, Measure::Event("ca low"));
        }
    }

    /// One bit a row: 1 where its common voltage is negative.
    pub fn negative_rows(&self) -> u8 {
        let row = 1 << NEGATIVE_ROW[usize::from(self.pattern)];
        if self.fr { !row & 0xf } else { row }
    }
}
