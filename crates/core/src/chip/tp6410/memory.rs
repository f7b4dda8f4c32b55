//! The write side: four lines gather into a group, which goes to the frame memory.

use super::datasheet::PARTIAL_GROUP;
use super::{Line, MAX_GROUPS, MAX_LINES, OUTPUTS, Rows};
use crate::chip::{Context, Measure};

const LINE_BYTES: usize = OUTPUTS / 8;

#[derive(Clone, Debug)]
pub struct Memory {
    groups: Vec<Rows>,
    gathered: Rows,
    /// The number of bits that came in each line of the group.
    pub taken: [usize; 4],
    pub self_refresh: bool,
}

impl Default for Memory {
    fn default() -> Self {
        let unknown = Rows::unknown(4 * OUTPUTS);
        Self {
            groups: vec![unknown.clone(); MAX_GROUPS.into()],
            gathered: unknown,
            taken: [0; 4],
            self_refresh: false,
        }
    }
}

impl Memory {
    pub(super) fn read(&self, group: u8) -> &Rows {
        &self.groups[usize::from(group)]
    }

    /// Ends line `number` of the frame, in which `taken` bits came of the `due` that the panel has.
    pub(super) fn end_line(
        &mut self,
        number: u32,
        sample: &Line,
        (taken, due): (usize, usize),
        context: &mut Context,
    ) {
        if !(1..=MAX_LINES).contains(&number) {
            return;
        }
        let (group, row) = ((number as usize - 1) / 4, (number as usize - 1) % 4);
        self.taken[row] = taken;
        let is_full = |taken: usize| taken >= due.max(1);
        if is_full(taken) {
            let (line, line_known) = sample.bytes();
            self.gathered.rewrite(|value, known| {
                value[row * LINE_BYTES..][..LINE_BYTES].copy_from_slice(&line[..LINE_BYTES]);
                known[row * LINE_BYTES..][..LINE_BYTES].copy_from_slice(&line_known[..LINE_BYTES]);
            });
        }
        match (row, self.taken) {
            (3, taken) if taken.into_iter().all(is_full) => {
                self.groups[group].copy_from(&self.gathered);
                self.self_refresh = false;
            }
            (3, [0, 0, 0, 0]) => self.self_refresh = true,
            (3, taken) if due > 0 => {
                let (chip, got) =
                    (context.placement.position as u32 + 1, taken.map(|bits| bits as u8));
                context.report(&PARTIAL_GROUP, Measure::Dots { chip, got, full: due as u8 });
            }
            _ => {}
        }
    }
}
