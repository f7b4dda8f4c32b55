//! What each kind of output leaves in its pixels.

use std::collections::VecDeque;

use crate::description::{Description, OutputKind};
use crate::panel::{Picture, brightness};

/// For each channel of a row, the time for which it was on, and for which it was known.
type Times = Vec<[u64; 2]>;

/// Rows of channels, before the layout.
#[derive(Clone, Debug)]
pub(super) enum Exposure {
    /// A pixel shows its last code. `whole` has the last few whole frames, the newest last.
    Shades { bits: usize, frame: Vec<Vec<Option<u16>>>, whole: VecDeque<Vec<Vec<Option<u16>>>> },
    /// For each pixel, the frames that lightened it less those that darkened it.
    Ink(Vec<Vec<Option<i32>>>),
    /// A pixel is as bright as its share of the time. `frame` is kept only if frames are wanted.
    Light { run: Vec<Times>, frame: Vec<Times> },
}

/// Row `row`, with room for `channels`.
fn row_of<T: Clone>(rows: &mut Vec<Vec<T>>, row: usize, channels: usize, blank: T) -> &mut [T] {
    if rows.len() <= row {
        rows.resize(row + 1, Vec::new());
    }
    rows[row].resize(channels, blank);
    &mut rows[row]
}

fn cell<T: Copy>(rows: &[Vec<T>], [channel, row]: [usize; 2]) -> Option<T> {
    rows.get(row)?.get(channel).copied()
}

/// `part` of `whole` as 0 to 255, to the nearest.
fn share(part: u64, whole: u64) -> u16 {
    ((510 * u128::from(part) + u128::from(whole)) / (2 * u128::from(whole))) as u16
}

fn drawn(
    [channels, rows]: [usize; 2],
    bits: usize,
    code: impl Fn([usize; 2]) -> Option<u16>,
) -> Picture {
    let mut picture = Picture::default();
    (0..rows)
        .for_each(|row| picture.push_row(bits, (0..channels).map(|channel| code([channel, row]))));
    picture
}

fn lit(rows: &[Times], size: [usize; 2]) -> Picture {
    drawn(size, 8, |at| {
        cell(rows, at).filter(|&[_, known]| known > 0).map(|[on, known]| share(on, known))
    })
}

impl Exposure {
    pub fn new(chip: &Description) -> Self {
        match chip.output {
            OutputKind::Ternary => Self::Ink(Vec::new()),
            OutputKind::Switch => Self::Light { run: Vec::new(), frame: Vec::new() },
            OutputKind::Ladder | OutputKind::TwoLadders | OutputKind::Passive => {
                Self::Shades { bits: chip.bits, frame: Vec::new(), whole: VecDeque::new() }
            }
        }
    }

    /// Gives `row` the line `codes`. Only light counts the `time` for which it was driven.
    pub fn expose(&mut self, row: usize, codes: &[Option<u16>], time: u64, keeps_frame: bool) {
        match self {
            Self::Shades { frame, .. } => {
                row_of(frame, row, codes.len(), None).copy_from_slice(codes)
            }
            Self::Ink(rows) => {
                for (net, code) in row_of(rows, row, codes.len(), Some(0)).iter_mut().zip(codes) {
                    let push = code.map(|code| i32::from(code == 2) - i32::from(code == 1));
                    *net = net.zip(push).map(|(net, push)| net.saturating_add(push));
                }
            }
            Self::Light { run, frame } => {
                for rows in [run, frame].into_iter().take(1 + usize::from(keeps_frame)) {
                    for ([on, known], code) in
                        row_of(rows, row, codes.len(), [0; 2]).iter_mut().zip(codes)
                    {
                        *on += time * u64::from(*code == Some(1));
                        *known += time * u64::from(code.is_some());
                    }
                }
            }
        }
    }

    /// Ends a frame. Shades keep it if it is whole, with as many before it as make `average`.
    pub fn end_frame(&mut self, is_whole: bool, average: usize) {
        match self {
            Self::Shades { frame, whole, .. } => {
                whole.extend(Some(std::mem::take(frame)).filter(|_| is_whole));
                whole.drain(..whole.len().saturating_sub(average));
            }
            Self::Ink(_) => {}
            Self::Light { frame, .. } => frame.iter_mut().for_each(|row| row.fill([0; 2])),
        }
    }

    /// The frame that is being drawn, of `size` channels and rows.
    pub fn frame(&self, size: [usize; 2], average: usize) -> Picture {
        match self {
            Self::Shades { bits, frame, whole } => mean(
                &Vec::from_iter(whole.iter().rev().take(average - 1).chain([frame])),
                *bits,
                size,
            ),
            Self::Ink(_) => self.picture(size),
            Self::Light { frame, .. } => lit(frame, size),
        }
    }

    /// What the run has come to.
    pub fn picture(&self, size: [usize; 2]) -> Picture {
        match self {
            Self::Shades { bits, frame, whole } if whole.is_empty() => mean(&[frame], *bits, size),
            Self::Shades { bits, whole, .. } => mean(&Vec::from_iter(whole), *bits, size),
            Self::Ink(rows) => {
                let nets = rows.iter().take(size[1]).flatten().flatten();
                let most = nets.map(|net| i64::from(net.unsigned_abs())).max().unwrap_or(0).max(1);
                let shade = |net: i32| share((i64::from(net) + most) as u64, 2 * most as u64);
                drawn(size, 8, |at| cell(rows, at).unwrap_or(Some(0)).map(shade))
            }
            Self::Light { run, .. } => lit(run, size),
        }
    }
}

/// Each pixel's mean over those of `frames` that know it. A single frame keeps its own codes.
fn mean(frames: &[&Vec<Vec<Option<u16>>>], bits: usize, size: [usize; 2]) -> Picture {
    if let [frame] = frames {
        return drawn(size, bits, |at| cell(frame, at)?);
    }
    drawn(size, 8, |at| {
        let shades = frames.iter().filter_map(|frame| cell(frame, at)?);
        let (sum, count) = shades.fold((0, 0), |(sum, count), code| {
            (sum + u64::from(brightness(code, bits)), count + 1)
        });
        (count > 0).then(|| share(sum, 255 * count))
    })
}
