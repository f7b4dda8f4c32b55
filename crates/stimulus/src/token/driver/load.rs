//! Drives the load pin.

use super::Driver;
use crate::bus::Noise;
use crate::token::protocol::PromptStart;
use crate::token::transaction::{Arrival, Load};
use lcdcosim_core::description::Clears;

impl Driver<'_, '_> {
    pub(super) fn is_load_high(&self) -> bool {
        self.bus.last().any(self.load)
    }

    pub(super) fn load(&mut self, load: Load) {
        let rules = self.rules;
        self.bus.begin(load.noise, load.seed);
        if load.arrival == Arrival::Hasty {
            self.move_load(false);
        } else {
            self.finish_load();
            self.idle_until(self.load_fell + u64::from(rules.load_low));
        }
        let wants_cut = load.arrival == Arrival::Cutting;
        let arrival = if wants_cut && !self.may_cut() { Arrival::Due } else { load.arrival };
        // Where only the fall copies, the rise may come in mid-line even if the load may not.
        let rises_early = wants_cut
            && rules.copies_at_fall()
            && (arrival == Arrival::Cutting || rules.load_overlaps_data && self.scope.cascade == 1);
        if !rises_early {
            self.wait_for_load(arrival, load.clock_low);
        }
        self.bus.choose(rules.load_controls, load.controls);
        self.move_load(true);
        self.bus.clutter(rules.load_controls);

        let mut least = rules.load_high;
        // With no start pin, only the load's own level can hold the next start back.
        if !rules.has_start() && rules.prompt_start == PromptStart::Never {
            least = least.max(rules.load_to_start);
        }
        let least = if arrival == Arrival::Hasty { 0 } else { least };
        // With no start pin, further clocks would be data edges that meet the load.
        let meets_data = !rules.has_start()
            && !rules.load_overlaps_data
            && rules.chip.load.clears != Clears::Level
            && arrival != Arrival::Hasty;
        let width = if meets_data { 0 } else { load.width };
        self.load_due = self.progress.now + u64::from(least) + u64::from(width);
        if !load.overlaps || self.load_due == self.progress.now {
            self.end_load(arrival);
        }
    }

    /// Whether the driver can tell when a load in mid-line keeps the other rules.
    fn may_cut(&self) -> bool {
        let rules = self.rules;
        let counts_from_each_chip = rules.data_to_load > 0 || rules.carry_to_load > 0;
        // Unless the load clears before the next edge, a carry may start a chip too soon after it.
        let load = rules.chip.load;
        let stops_carry =
            load.clears == Clears::Level || load.clears == Clears::Edge && !load.copy.is_clocked();
        let is_plain_row = rules.start_meets_load
            && (stops_carry || rules.prompt_start == PromptStart::AtOnce)
            && rules.cascades_cleanly()
            && !(rules.start_may_cut && counts_from_each_chip);
        rules.load_may_cut && (self.scope.cascade == 1 || is_plain_row || !self.scope.is_legal())
    }

    /// Waits until the rules allow a load that arrives in this way.
    fn wait_for_load(&mut self, arrival: Arrival, releases_clock: bool) {
        let (rules, groups) = (self.rules, self.groups().into());
        if arrival != Arrival::Hasty {
            self.idle_until(self.progress.last_cut + u64::from(rules.carry_to_load));
        }
        match arrival {
            Arrival::Hasty => {}
            Arrival::Cutting => {
                let (delay, clocks) = (rules.chip.start.delay, rules.carry_to_load);
                while self.progress.is_soon_after_a_chip(delay, clocks, groups) && self.bus.wanted()
                {
                    self.idle_until(self.progress.now + 1);
                }
            }
            Arrival::Due | Arrival::ClockStopped => {
                // With no start pin, one more edge may begin the next line.
                let may_idle = rules.has_start() || self.progress.waits_for_load;
                let clocks =
                    if arrival == Arrival::Due && may_idle { rules.data_to_load } else { 0 };
                self.idle_until(
                    self.progress.last_data + u64::from(clocks.max(rules.carry_wait())),
                );
            }
        }
        if releases_clock {
            self.bus.release_clock();
        }
        let is_soon = || self.progress.is_soon_after_a_chip(0, rules.data_to_load, groups);
        if arrival == Arrival::ClockStopped || arrival != Arrival::Hasty && is_soon() {
            self.bus.pause(self.period_pause * rules.data_to_load.max(1));
        }
    }

    /// Lets the load fall when it is due, if it is high.
    pub(super) fn finish_load(&mut self) {
        self.end_load(Arrival::Due);
    }

    fn end_load(&mut self, arrival: Arrival) {
        if self.is_load_high() {
            self.idle_until(self.load_due);
            if self.rules.copies_at_fall() {
                self.wait_for_load(arrival, false);
            }
            self.move_load(false);
        }
    }

    pub(super) fn move_load(&mut self, high: bool) {
        if self.is_load_high() == high {
            return;
        }
        if !high && self.bus.noise != Noise::Quiet && self.bus.rng.bool() {
            self.bus.release_clock();
        }
        self.bus.edge(self.load, high);
        let (rules, load, now) = (self.rules, self.rules.chip.load, self.progress.now);
        if high {
            self.load_due = now + 1;
        } else {
            (self.load_fell, self.load_due) = (now, u64::MAX);
        }
        if high != rules.copies_at_fall() {
            self.loaded = now;
            if !load.copy.is_clocked() {
                self.progress.load();
            }
            // With no start pin the next edge may start a line, so the wait must come now.
            if !rules.has_start() && rules.prompt_start == PromptStart::AfterPause {
                self.bus.pause(self.period_pause * rules.load_to_start);
            }
        } else if high && load.clears == Clears::Level {
            self.progress.clear();
        }
    }
}
