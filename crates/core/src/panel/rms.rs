//! A passive panel's picture, from the RMS voltage across each pixel.

use super::Picture;
use crate::chip::Scan;

const ROWS_AT_ONCE: usize = 4;
const FIELDS: usize = 4;
/// The code of the middle level, VC.
const CENTRE: i32 = 2;
/// The picture has greys of this many bits.
const SHADE_BITS: usize = 6;
const WHITE: i32 = (1 << SHADE_BITS) - 1;

/// The voltages across the pixels of a passive panel, over one frame.
///
/// Voltages are in units of the step between two segment levels, from the middle level. Each line
/// pulse counts as one equal slot of time.
#[derive(Clone, Debug)]
pub struct RmsFrame {
    columns: usize,
    groups: usize,
    slots: usize,
    /// For each group, how many slots it has had with each row the odd one out.
    patterns: Vec<[usize; ROWS_AT_ONCE]>,
    /// For each column, the sum of its level squared. `None` once a level was unknown.
    squares: Vec<Option<i32>>,
    /// For each pixel, the sum of its row's sign times its column's level.
    products: Vec<Option<i32>>,
}

impl RmsFrame {
    pub(super) fn new(columns: usize, groups: usize) -> Self {
        Self {
            columns,
            groups,
            slots: 0,
            patterns: vec![[0; ROWS_AT_ONCE]; groups],
            squares: vec![Some(0); columns],
            products: vec![Some(0); columns * groups * ROWS_AT_ONCE],
        }
    }

    pub(super) fn add(
        &mut self,
        group: usize,
        negative_rows: u8,
        codes: impl Iterator<Item = Option<u16>>,
    ) {
        let Some(patterns) = self.patterns.get_mut(group) else { return };
        let odd_one_out =
            if negative_rows.count_ones() == 1 { negative_rows } else { !negative_rows };
        patterns[odd_one_out.trailing_zeros() as usize] += 1;
        self.slots += 1;
        for (column, code) in codes.enumerate() {
            let level = code.map(|code| i32::from(code) - CENTRE);
            let add = |sum: &mut Option<i32>, factor: Option<i32>| {
                *sum =
                    sum.zip(level).zip(factor).map(|((sum, level), factor)| sum + level * factor);
            };
            add(&mut self.squares[column], level);
            for row in 0..ROWS_AT_ONCE {
                let sign = if negative_rows >> row & 1 == 1 { -1 } else { 1 };
                add(
                    &mut self.products[(group * ROWS_AT_ONCE + row) * self.columns + column],
                    Some(sign),
                );
            }
        }
    }

    /// Whether the frame has had as many slots as four fields take.
    pub(super) fn is_over(&self, halved: bool) -> bool {
        self.slots >= FIELDS * self.groups * if halved { 2 } else { 1 }
    }

    /// Whether a group has had all four patterns equally, without which its rows mix.
    fn is_balanced(&self, group: usize) -> bool {
        let counts = self.patterns[group];
        counts[0] > 0 && counts == [counts[0]; ROWS_AT_ONCE]
    }

    /// The number of columns.
    pub fn width(&self) -> usize {
        self.columns
    }

    /// The number of rows.
    pub fn height(&self) -> usize {
        self.groups * ROWS_AT_ONCE
    }

    /// The RMS voltage across a pixel, when a selected row is driven to plus or minus
    /// `row_voltage`. `None` if a level of its column was unknown, or the pixel is outside.
    pub fn rms(&self, x: usize, y: usize, row_voltage: f64) -> Option<f64> {
        let product = self.product(x, y)?;
        let selected: usize = self.patterns[y / ROWS_AT_ONCE].iter().sum();
        let sum = selected as f64 * row_voltage.powi(2) - 2.0 * row_voltage * f64::from(product)
            + f64::from(self.squares[x]?);
        Some((sum / self.slots as f64).sqrt())
    }

    fn product(&self, x: usize, y: usize) -> Option<i32> {
        (x < self.columns && y < self.height()).then(|| self.products[y * self.columns + x])?
    }

    /// Lit pixels white and unlit ones black, with grey where the data changed during the frame.
    ///
    /// Of the terms of a pixel's mean square, only the product depends on whether it is lit.
    pub fn picture(&self) -> Picture {
        let mut picture = Picture::default();
        for y in 0..self.height() {
            let group = y / ROWS_AT_ONCE;
            let full_swing = 2 * self.patterns[group][0] as i32;
            let shade = |x| {
                let product = self.product(x, y).filter(|_| self.is_balanced(group))?;
                Some(((full_swing - product) * WHITE / (2 * full_swing)).clamp(0, WHITE) as u16)
            };
            picture.push_row(SHADE_BITS, (0..self.columns).flat_map(|x| [shade(x); 3]));
        }
        picture
    }
}

/// Gathers the updates of a passive panel into frames.
#[derive(Clone, Debug, Default)]
pub(crate) struct RmsScanner(Option<RmsFrame>);

impl RmsScanner {
    /// Takes one update of the outputs, and returns the frame if that completes it.
    pub fn add(&mut self, scan: Scan, codes: &[Option<u16>]) -> Option<RmsFrame> {
        let Scan::Rows { frame_start, group, groups, negative_rows, halved } = scan else {
            return None;
        };
        if frame_start {
            self.0 = Some(RmsFrame::new(codes.len(), groups.into()));
        }
        self.0.as_mut()?.add(group.into(), negative_rows, codes.iter().copied());
        self.0.take_if(|frame| frame.is_over(halved))
    }
}
