//! The shift register: the token that walks along the groups, and the carry that it hands on.

use crate::description::{Clears, Description};
use crate::signal::Levels;

/// What one active edge of the clock did.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Clocked {
    /// It was edge 0.
    pub starts: bool,
    /// The group that took the bus.
    pub writes: Option<usize>,
    pub raises_carry: bool,
    /// It wrote the last group.
    pub finishes: bool,
}

#[derive(Clone, Debug)]
pub(super) struct ShiftRegister {
    /// The number that the next edge has in the transfer, or `None` in standby.
    pub next_edge: Option<u32>,
    /// The group that the next edge writes, if it is a data edge. `token` has that bit.
    next_group: Option<usize>,
    pub token: Box<[u64]>,
    /// Whether it hears no start until a load.
    pub waits_for_load: bool,
    /// The edges for which the carry is still active.
    carry_left: u32,
    /// The carry as the clock's other edge last took it.
    retimed_carry: bool,
}

impl ShiftRegister {
    pub fn new(chip: &Description) -> Self {
        Self {
            next_edge: None,
            next_group: None,
            token: vec![0; chip.groups.div_ceil(64)].into(),
            waits_for_load: chip.start.waits_for_first_load,
            carry_left: 0,
            retimed_carry: false,
        }
    }

    pub fn reset(&mut self, chip: &Description) {
        self.clear();
        self.waits_for_load = chip.start.waits_for_first_load;
    }

    /// Ends any transfer and carry.
    pub fn clear(&mut self) {
        self.point_at(None);
        (self.next_edge, self.carry_left, self.retimed_carry) = (None, 0, false);
    }

    /// What a load does, after any clock edge of its step.
    pub fn load(&mut self, chip: &Description) {
        self.waits_for_load = false;
        if chip.load.clears != Clears::No {
            self.clear();
        } else if chip.carry.clocks.is_none() {
            self.carry_left = 0;
        }
    }

    #[inline(always)]
    pub fn retime(&mut self) {
        self.retimed_carry = self.carry_left != 0;
    }

    #[inline(always)]
    pub fn is_carry_active(&self, chip: &Description) -> bool {
        if chip.carry.is_retimed { self.retimed_carry } else { self.carry_left != 0 }
    }

    /// Whether a transfer is under way, or a carry is on its pin or about to be.
    #[inline(always)]
    pub fn is_in_use(&self, chip: &Description) -> bool {
        self.next_edge.is_some()
            || chip.carry.has_pin && (self.carry_left != 0 || self.is_carry_active(chip))
    }

    /// Whether the next edge of the transfer writes a group.
    pub fn is_at_data_edge(&self) -> bool {
        self.next_group.is_some()
    }

    #[inline(always)]
    pub fn written(&self, chip: &Description) -> Option<usize> {
        self.next_edge.map(|edge| edge.saturating_sub(chip.start.delay) as usize)
    }

    /// One active edge, which sees the straps in `levels`.
    #[inline(always)]
    pub fn clock(&mut self, chip: &Description, levels: Levels, is_start_heard: bool) -> Clocked {
        if self.carry_left != 0 && chip.carry.clocks.is_some() {
            self.carry_left -= 1;
        }
        let may_start =
            if self.next_edge.is_some() { chip.start.restarts } else { !self.waits_for_load };
        let starts = is_start_heard && may_start;
        let Some(edge) = (if starts { Some(0) } else { self.next_edge }) else {
            return Clocked::default();
        };
        let (delay, skip) = (chip.start.delay, chip.mode(levels).skip);
        let used = (chip.groups - skip) as u32;
        let group = |nth: u32| {
            let distance = nth as usize + if nth < used / 2 { 0 } else { skip };
            if chip.chain.is_forward(levels) { distance } else { chip.groups - 1 - distance }
        };
        let writes = if starts && delay == 0 { Some(group(0)) } else { self.next_group };
        let (raises_carry, finishes) = (edge + 1 == used, edge + 1 >= delay + used);
        if raises_carry {
            self.carry_left = chip.carry.clocks.unwrap_or(1);
        }
        if finishes {
            (self.next_edge, self.waits_for_load) = (None, chip.start.rearms_at_load);
            self.point_at(None);
        } else {
            self.next_edge = Some(edge + 1);
            self.point_at((edge + 1).checked_sub(delay).map(group));
        }
        Clocked { starts, writes, raises_carry, finishes }
    }

    #[inline(always)]
    fn point_at(&mut self, group: Option<usize>) {
        if let Some(old) = std::mem::replace(&mut self.next_group, group) {
            self.token[old / 64] = 0;
        }
        if let Some(new) = group {
            self.token[new / 64] = 1 << (new % 64);
        }
    }
}
