//! The pictures of a run: the one being drawn, and those that are done.

use crate::panel::Picture;

#[derive(Debug, Default)]
pub(in crate::checker) struct FrameBuffer {
    pub current: Picture,
    /// The frame before, on a panel whose gate driver redraws it row by row.
    pub previous: Picture,
    /// The number of the frame in `current`. Rows before the first frame are in frame 0.
    pub frame: u64,
    /// Whether each frame is to be handed over in `done` when the next begins.
    pub hands_over: bool,
    pub done: Option<(u64, Picture)>,
    /// Whether rows that are only added to the end need not be kept.
    pub discards_rows: bool,
    /// The pixels in the widest row so far.
    pub width: usize,
    /// The unknown pixels of the rows that are no longer in `current`.
    unknown_pixels: u64,
    /// The width of a TFT driver's codes.
    bits: usize,
}

impl FrameBuffer {
    pub fn new(bits: usize) -> Self {
        Self { bits, ..Self::default() }
    }

    /// What the glass shows. A frame that is still being drawn waits until it is whole.
    pub fn shown(&self) -> &Picture {
        if self.previous.height() > self.current.height() { &self.previous } else { &self.current }
    }

    pub fn take(&mut self) -> Picture {
        if self.previous.height() > self.current.height() {
            return std::mem::take(&mut self.previous);
        }
        self.previous = Picture::default();
        self.take_current()
    }

    pub fn take_current(&mut self) -> Picture {
        self.unknown_pixels += self.current.unknown_pixels();
        std::mem::take(&mut self.current)
    }

    /// With `redraws` the new frame replaces the last one. Otherwise its rows are added below.
    pub fn begin_frame(&mut self, redraws: bool) {
        if redraws {
            self.previous = self.take_current();
            self.done = self.hands_over.then(|| (self.frame, self.previous.clone()));
        } else if self.hands_over {
            self.done = Some((self.frame, self.take_current()));
        }
        self.frame += 1;
    }

    /// Takes a passive panel's frame, which is whole when it comes.
    pub fn show_whole(&mut self, frame: Picture) {
        self.frame += 1;
        self.width = frame.width();
        self.done = self.hands_over.then(|| (self.frame, frame.clone()));
        self.current = frame;
    }

    /// Adds a row at the end.
    pub fn append(&mut self, codes: &[Option<u16>]) {
        if self.discards_rows {
            self.take_current();
        }
        self.width = self.width.max(codes.len().div_ceil(3));
        self.current.push_row(self.bits, codes.iter().copied());
    }

    pub fn draw(&mut self, y: usize, codes: &[Option<u16>]) {
        self.width = self.width.max(codes.len().div_ceil(3));
        self.current.set_row(y, self.bits, codes.iter().copied());
    }

    pub fn unknown_pixels(&self) -> u64 {
        self.unknown_pixels + self.current.unknown_pixels()
    }
}
