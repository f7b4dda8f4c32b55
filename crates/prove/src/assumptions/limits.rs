//! Which of a description's limits a proof assumes. The circuit and the printed list both come from here.

use lcdcosim_core::chip::{Rule, Severity};
use lcdcosim_core::description::{Bound, Description, Limits};

/// The rules in clocks that a controller may also keep by waiting with its clock stopped.
pub(super) fn waits(chip: &Description) -> impl Iterator<Item = &'static Rule> {
    // Where the clock samples the load, the wait after it is for the clock's edges.
    let after_load = chip.limits.load_to_start.filter(|_| !chip.load.copy.is_clocked());
    chip.limits.last_data_to_load.into_iter().chain(after_load).map(|bound| bound.rule)
}

/// The limits that are errors, less those that time alone can keep. A proof has no time.
pub(super) fn assumed(chip: &Description) -> Limits {
    let limits = &chip.limits;
    let is_error = |rule: &&Rule| rule.severity == Severity::Error;
    let counts = |bound: &Bound| {
        is_error(&bound.rule) && bound.time.is_none() && waits(chip).all(|rule| rule != bound.rule)
    };
    let load_while_busy = limits.load_while_busy.filter(is_error);
    Limits {
        start_while_busy: limits.start_while_busy.filter(is_error),
        load_while_busy,
        load_may_not_be_held: limits.load_may_not_be_held && load_while_busy.is_some(),
        start_during_load: limits.start_during_load.filter(is_error),
        start_width: limits.start_width.filter(counts),
        start_low: limits.start_low.filter(counts),
        last_data_to_load: None,
        load_to_start: limits.load_to_start.filter(counts),
        carry_to_load: limits.carry_to_load.filter(counts),
        load_high: limits.load_high.iter().copied().filter(counts).collect(),
        load_low: limits.load_low.iter().copied().filter(counts).collect(),
        steady_pins: limits.steady_pins.iter().copied().filter(|it| is_error(&it.rule)).collect(),
        warm_up: limits.warm_up.filter(counts),
        warm_up_time: None,
    }
}

/// The rule behind each of `limits`.
pub(super) fn rules(limits: &Limits) -> Vec<&'static Rule> {
    let Limits {
        start_while_busy,
        load_while_busy,
        load_may_not_be_held: _,
        start_during_load,
        start_width,
        start_low,
        last_data_to_load,
        load_to_start,
        carry_to_load,
        load_high,
        load_low,
        steady_pins,
        warm_up,
        warm_up_time,
    } = limits;
    let events = [start_while_busy, load_while_busy, start_during_load].into_iter().flatten();
    let bounds = [
        start_width,
        start_low,
        last_data_to_load,
        load_to_start,
        carry_to_load,
        warm_up,
        warm_up_time,
    ];
    let bounds = bounds.into_iter().flatten().chain(load_high).chain(load_low);
    let others = bounds.map(|bound| bound.rule).chain(steady_pins.iter().map(|it| it.rule));
    events.copied().chain(others).collect()
}
