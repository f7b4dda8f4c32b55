//! The directed cases of a described chip: short, legal, and the same in every run.

use fastrand::Rng;

use super::protocol::Protocol;
use super::transaction::{Arrival, Inversion, Line, Load, Transaction};
use crate::bus::{Noise, pins_of};
use crate::data::Pattern;
use crate::family::DirectedCase;
use crate::power::PowerPulse;
use crate::schedule::Ties;
use lcdcosim_core::signal::{Levels, Role};

/// A ramp shows which word went where, but takes a line of a case file for each word.
const LONGEST_RAMP: usize = 256;

pub(super) fn cases(protocol: &Protocol) -> Vec<DirectedCase<Transaction>> {
    let (spec, chip, rng) = (protocol.spec, protocol.chip, &mut Rng::with_seed(0));
    let pattern = if chip.groups <= LONGEST_RAMP { Pattern::Ramp } else { Pattern::Checkerboard };
    let line = |rng: &mut Rng| Line { pattern, ..Line::plain(rng) };
    let shown = |line, load| vec![Transaction::Line(line), Transaction::Load(load)];
    let plain = |rng: &mut Rng| shown(line(rng), Load::plain(rng));
    let straps = |levels: Levels| {
        let is_away = |pin| u64::from((levels.0 ^ spec.rest().0) & pin != 0);
        let pins = pins_of(spec.mask(Role::Strap)).zip(0..);
        Transaction::Straps(pins.map(|(pin, nth)| is_away(pin) << nth).sum())
    };
    let gap = |clocks| Transaction::Gap { clocks, noise: Noise::Quiet, seed: 0 };

    let mut cases = Vec::new();
    let mut add = |name, power_on, mut transactions: Vec<Transaction>, rng: &mut Rng| {
        // Two lines more, since a chip may show a line only at the load after its own.
        transactions.extend([plain(rng), plain(rng)].concat());
        cases.push(DirectedCase { name, power_on, transactions });
    };
    // A chip may hear no start until its first load.
    let first_load = vec![Transaction::Load(Load::plain(rng))];

    let mut kinds = first_load.clone();
    let directions = &[true, false][..if chip.chain.direction == 0 { 1 } else { 2 }];
    for (levels, &is_forward) in protocol
        .output_counts()
        .into_iter()
        .flat_map(|it| directions.iter().map(move |way| (it, way)))
    {
        kinds.push(straps(chip.chain.directed(levels, is_forward)));
        for controls in 0..1 << protocol.line_controls.count_ones() {
            for pins in 0..1 << protocol.data_controls.count_ones().min(2) {
                let line = Line { controls, inversion: Inversion::Steady(pins), ..line(rng) };
                kinds.extend(shown(line, Load::plain(rng)));
            }
        }
    }
    add("every-kind-of-line", PowerPulse::default(), kinds, rng);

    let (mut timing, plain_load) = (first_load.clone(), Load::plain(rng));
    timing.extend(
        [plain(rng), vec![Transaction::Line(line(rng))], plain(rng), first_load.clone()].concat(),
    );
    for (controls, width) in [(0, 0), (1, protocol.load_to_start + 2)] {
        timing.extend(shown(line(rng), Load { controls, width, overlaps: true, ..plain_load }));
        timing.extend(shown(Line { prompt: true, ..line(rng) }, plain_load));
    }
    add("start-with-load", PowerPulse::default(), timing, rng);

    let stopped = |rng: &mut Rng| {
        let load = Load { arrival: Arrival::ClockStopped, ..Load::plain(rng) };
        shown(Line { prompt: true, ..line(rng) }, load)
    };
    add("stopped-clock", PowerPulse::default(), [stopped(rng), stopped(rng)].concat(), rng);

    if !protocol.modes.is_empty() {
        let mut modes = [first_load, plain(rng)].concat();
        for &pins in &protocol.modes {
            modes.push(Transaction::in_mode(protocol, pins, (line(rng), plain_load), plain(rng)));
        }
        add("modes", PowerPulse::default(), modes, rng);
    }

    // A token that power-on has left in the shift register shows within a line of idle clocks.
    let flush = || vec![gap(chip.groups as u32 + chip.start.delay + 1), Transaction::Controls(0)];
    add("tied-pins", PowerPulse::tied(spec, Ties::All), flush(), rng);
    let (at_fall, others) = (spec.mask(Role::Strap), !spec.mask(Role::Strap));
    let unsteady = PowerPulse { at_fall, while_low: at_fall, at_rise: others, stays: true };
    add("unsteady-pins", unsteady, flush(), rng);
    cases
}
