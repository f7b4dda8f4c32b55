//! What a controller can tell of a row's transfer from the pins that it drives.

use lcdcosim_core::chip::token::LONG_AGO;
use lcdcosim_core::description::{Clears, Description};

/// Each time is the number of a clock edge.
pub(super) struct Progress {
    chip: &'static Description,
    chips: u64,
    /// The last edge so far.
    pub now: u64,
    /// Edge 0 of the last transfer.
    pub line_start: u64,
    /// The last data edge of that transfer in the first chip, and the latest that any chip may have.
    pub first_done: u64,
    pub last_data: u64,
    /// When a load last ended a transfer, which may just have raised its carry.
    pub last_cut: u64,
    /// Whether the first chip, once it is done, hears no start until a load.
    pub waits_for_load: bool,
    /// Whether a carry that lasts until a load is active, or will be.
    pub holds_carry: bool,
    /// The last edge that saw the load high.
    pub load_seen: u64,
}

impl Progress {
    pub fn new(chip: &'static Description, chips: usize) -> Self {
        Self {
            chip,
            chips: chips as u64,
            now: LONG_AGO.into(),
            line_start: 0,
            first_done: 0,
            last_data: 0,
            last_cut: 0,
            waits_for_load: chip.start.waits_for_first_load,
            holds_carry: false,
            load_seen: 0,
        }
    }

    pub fn power_on(&mut self) {
        *self = Self { now: self.now, ..Self::new(self.chip, self.chips as usize) };
    }

    /// Whether the next edge belongs to the first chip's transfer.
    pub fn is_busy(&self) -> bool {
        self.now < self.first_done
    }

    /// The edge `now` saw the start active or the load high. Each chip has `groups` in use.
    pub fn edge(&mut self, is_start_active: bool, is_load_high: bool, groups: u64) {
        let Description { start, load, carry, .. } = self.chip;
        let may_start =
            if self.now <= self.first_done { start.restarts } else { !self.waits_for_load };
        if is_start_active && may_start && !(is_load_high && load.clears == Clears::Level) {
            // A chip that restarts takes the second clock of its neighbour's carry as edge 0.
            let lag = u64::from(start.restarts && carry.clocks == Some(2));
            (self.line_start, self.first_done) =
                (self.now, self.now + u64::from(start.delay) + groups - 1);
            self.last_data = self.first_done + (self.chips - 1) * (groups + lag);
            (self.waits_for_load, self.holds_carry) =
                (start.rearms_at_load, carry.clocks.is_none());
        }
        if is_load_high
            && std::mem::replace(&mut self.load_seen, self.now) + 1 != self.now
            && load.copy.is_clocked()
        {
            self.load();
        }
    }

    /// The first copy of a load pulse.
    pub fn load(&mut self) {
        if self.chip.load.clears != Clears::No {
            self.clear();
        }
        self.waits_for_load &= self.is_busy();
        self.holds_carry &= self.now < self.last_data;
    }

    /// Ends any transfer and carry.
    pub fn clear(&mut self) {
        if self.now < self.last_data {
            self.last_cut = self.now;
        }
        self.waits_for_load &= !self.is_busy();
        self.first_done = self.first_done.min(self.now);
        (self.last_data, self.holds_carry) = (self.last_data.min(self.now), false);
    }

    /// Whether fewer than `clocks` edges may have followed the edge `lead` before a chip's last data.
    pub fn is_soon_after_a_chip(&self, lead: u32, clocks: u32, groups: u64) -> bool {
        let (last, clocks) = (self.last_data.saturating_sub(lead.into()), u64::from(clocks));
        match last.checked_sub(self.now).filter(|&left| left > 0) {
            None => self.now - last < clocks,
            // The line before this one may have ended just before edge 0.
            Some(left) => {
                left.next_multiple_of(groups) - left < clocks
                    || self.now + 1 - self.line_start < clocks
            }
        }
    }
}
