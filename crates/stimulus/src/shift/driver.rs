//! The transactions of a shift register, and their steps.

use super::ShiftStimulus;
use crate::Scope;
use crate::bus::{Bus, Noise};
use crate::data::{Pattern, Words};
use crate::power::PowerPulse;
use lcdcosim_core::signal::Role;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Transaction {
    /// Some words and a load, `times` over.
    Lines {
        line: Line,
        times: u32,
    },
    /// Words with no load.
    Words(Burst),
    /// The control pins that are away from rest, and the straps.
    Controls(u64),
    Straps(u64),
    /// Clock periods with no edge.
    Pause(u32),
    PowerPulse(PowerPulse),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Burst {
    pub(super) words: u32,
    pub(super) pattern: Pattern,
    pub(super) noise: Noise,
    /// Whether the control pins take the noise too, and not the data alone.
    pub(super) shakes_controls: bool,
    pub(super) seed: u32,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Line {
    pub(super) burst: Burst,
    /// The edges that come while the load is high.
    pub(super) overlap: u32,
    /// Whether the clock makes its other edge before the load moves.
    pub(super) releases_clock: bool,
}

pub(super) fn run(
    family: &ShiftStimulus,
    transactions: &[Transaction],
    scope: Scope,
    mut bus: Bus,
) {
    let (spec, chip) = (family.spec, family.chip);
    for &transaction in transactions {
        match transaction {
            _ if !bus.wanted() => break,
            Transaction::Lines { line, times } => {
                begin(family, &mut bus, line.burst);
                (0..times).for_each(|_| send_line(family, &mut bus, line));
            }
            Transaction::Words(burst) => {
                begin(family, &mut bus, burst);
                send(family, &mut bus, burst, burst.words);
            }
            Transaction::Controls(choice) => {
                bus.choose(spec.mask(Role::Control), choice);
                bus.settle();
            }
            Transaction::Straps(choice) => {
                bus.choose(spec.mask(Role::Strap), choice);
                bus.settle();
            }
            Transaction::Pause(periods) => bus.pause(periods),
            Transaction::PowerPulse(pulse) => {
                bus.edge(chip.clock, false);
                bus.power_pulse(spec, pulse, scope, 0);
            }
        }
    }
    bus.finish();
}

fn begin(family: &ShiftStimulus, bus: &mut Bus, burst: Burst) {
    bus.begin(burst.noise, burst.seed);
    let controls = if burst.shakes_controls { family.spec.mask(Role::Control) } else { 0 };
    bus.wiggled = family.chip.chain.data | controls;
}

fn send(family: &ShiftStimulus, bus: &mut Bus, burst: Burst, count: u32) {
    let (chip, data) = (family.chip, family.chip.chain.data);
    let mut words = Words::new(burst.pattern, data.count_ones(), chip.bits as u32, &mut bus.rng);
    for _ in 0..count {
        if !bus.wanted() {
            return;
        }
        bus.clutter(bus.wiggled & !data);
        bus.next = bus.next.with(data, words.next(&mut bus.rng));
        bus.cycle();
    }
}

fn send_line(family: &ShiftStimulus, bus: &mut Bus, line: Line) {
    let chip = family.chip;
    // A clocked load takes an edge that sees it low, and one that sees it high.
    let least = u32::from(chip.load.copy.is_clocked());
    for (words, is_high) in [(line.burst.words, true), (line.overlap, false)] {
        send(family, bus, line.burst, words.max(least));
        if line.releases_clock {
            bus.edge(chip.clock, !chip.clock_rises);
        }
        bus.edge(chip.load.pin, is_high);
    }
}
