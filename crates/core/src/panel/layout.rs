//! Where each channel is in the picture.

use super::Picture;
use crate::chip::Spec;

/// How the channels of a row of chips lie on the glass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layout {
    /// Whether a pixel has one channel, and not three.
    pub is_mono: bool,
    /// With 2, the first half of each group draws the upper half of the picture.
    pub banks: usize,
    /// The channels of a group.
    pub ports: usize,
    /// Whether the picture is turned left to right, and top to bottom.
    pub mirrors: [bool; 2],
}

impl Layout {
    /// The layout of `spec`, unless its channels make the picture as they are.
    pub fn of(spec: &Spec) -> Option<Self> {
        let layout = spec.description()?.panel.layout;
        (layout.is_mono || layout.banks > 1 || layout.mirrors != [false; 2]).then_some(layout)
    }

    /// The channels that one pixel of the picture's width takes.
    pub fn channels_a_column(self) -> usize {
        self.banks * if self.is_mono { 1 } else { 3 }
    }

    /// The picture that rows of channels make.
    pub(crate) fn arrange(self, scanned: &Picture) -> Picture {
        let ((mut picture, bits), rows) = (scanned.emptied(), scanned.height());
        let width = scanned.channels().div_ceil(self.channels_a_column());
        for y in 0..self.banks * rows {
            let from = if self.mirrors[1] { self.banks * rows - 1 - y } else { y };
            let is_in_bank =
                |channel: usize| channel % self.ports * self.banks / self.ports == from / rows;
            let codes =
                scanned.row(from % rows).enumerate().filter(|&(channel, _)| is_in_bank(channel));
            let codes = Vec::from_iter(codes.map(|(_, code)| code));
            let pixel = |codes: &[Option<u16>]| match self.is_mono {
                true => [codes[0]; 3],
                false => [0, 1, 2].map(|nth| codes.get(nth).copied().unwrap_or(Some(0))),
            };
            let mut pixels =
                Vec::from_iter(codes.chunks(if self.is_mono { 1 } else { 3 }).map(pixel));
            pixels.resize(width, [None; 3]);
            if self.mirrors[0] {
                pixels.reverse();
            }
            picture.set_row(y, bits, pixels.into_iter().flatten());
        }
        picture
    }
}
