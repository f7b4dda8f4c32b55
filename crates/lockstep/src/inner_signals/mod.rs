//! Adds the design's inner signals to the waveform of a failure, from a traced build.

mod dump;

use std::path::Path;

use super::bench::models;
use super::engine::begins_at_rest;
use super::failure::Failure;
use super::session::seed_at;
use super::waveform::MAX_STEPS;
use super::{Coverage, Fault, FoldedCase, Lockstep};
use dump::Dump;
use lcdcosim_core::disk;
use lcdcosim_core::error::Result;
use lcdcosim_core::signal::{Levels, Role};
use lcdcosim_sim::Design;

/// A traced build may start with other register contents, so this many seeds are tried for the fault.
const SEEDS: u32 = 64;
/// The most steps that those may add up to, in the cost of a Verilated step.
const MOST_RETRIED_STEPS: u64 = 400_000;
/// The simulator's own file may be this many times the size of what is kept.
const DUMP_ALLOWANCE: u64 = 8;

/// Runs the case of `failure` on `traced`, and adds at most `most_bytes` to its waveform.
///
/// The simulator writes to a file in `folder`.
pub fn add(
    failure: &mut Failure,
    traced: &Design,
    folder: &Path,
    most_bytes: u64,
    alive: &mut dyn FnMut(),
) -> Result<()> {
    let (Some(waveform), Some(last)) = (&failure.waveform, failure.step) else { return Ok(()) };
    let case = FoldedCase::parse(&failure.case, "the failing case".as_ref())?;
    let position = failure.fault.position();
    let (first_shown, file) = ((last + 1).saturating_sub(MAX_STEPS), folder.join("inner.vcd"));
    let steps = steps_of_chip(&case, position, last, alive);
    let mut rerun = Rerun { traced, steps: &steps, fault: &failure.fault, alive };

    let own_seed = seed_at(case.register_seed, position as u32);
    let cost = (steps.len() as u64 + 1) * Lockstep::new(traced, 1)?.step_cost();
    let seeds = (0..SEEDS).take(1 + (MOST_RETRIED_STEPS / cost) as usize);
    let mut seeds = seeds.map(|nth| own_seed.wrapping_add(nth));
    let Some(seed) = seeds.find(|&seed| rerun.run(seed, None).is_ok_and(|it| it == Some(true)))
    else {
        failure.inner_signals =
            Some("no inner signals: the traced build does not fail alike".into());
        return Ok(());
    };
    let mut first = first_shown;
    loop {
        disk::remove(&file)?;
        let from = steps.iter().position(|&(number, _)| number >= first && first > 0);
        let request = Request { file: &file, from: from.map_or(0, |at| at as u64 + 1), most_bytes };
        if rerun.run(seed, Some(request))?.is_some() || first == last {
            break;
        }
        first = last - (last - first) / 16;
    }
    let number = |taken: u64| {
        taken.checked_sub(1).map_or(0, |at| steps.get(at as usize).map_or(last, |it| it.0))
    };
    let dump = Dump::read(&String::from_utf8_lossy(&disk::read(&file)?), &number);
    let mut note = String::new();
    match dump.join(waveform, most_bytes as usize) {
        None => note += "no inner signals: one step of them is over the limit of size",
        Some((joined, from)) => {
            note += "inner signals are under `design`";
            if from > first_shown.max(1) {
                note += &format!(", from step {from} on, to bound the size");
            }
            if seed != own_seed {
                note += ", from a run with other initial register contents that fails alike";
            }
            failure.waveform = Some(joined);
        }
    }
    failure.inner_signals = Some(note);
    Ok(())
}

/// The inputs of the chip at `position` up to step `last`, each with the number of its step.
///
/// In a row a carry arrives after the edge that launched it, so one step may make two.
fn steps_of_chip(
    case: &FoldedCase,
    position: usize,
    last: u64,
    alive: &mut dyn FnMut(),
) -> Vec<(u64, Levels)> {
    let (chip, mut steps) = (case.chip, Vec::new());
    let mut row = models(chip, case.cascade, Coverage::new(chip));
    let (chain, mut before, mut number) = (chip.mask(Role::Chain), chip.rest(), 0);
    case.steps.cut(last).for_each(|levels| {
        row.run(&[levels]).expect("models alone have no fault");
        let levels = row.model(position).map_or(levels, |model| model.levels());
        number += 1;
        let has_edge = chip.active_edges().between(before, levels) != 0;
        if case.cascade > 1 && has_edge && (before.0 ^ levels.0) & chain != 0 {
            steps.push((number, levels.with(chain, before.0)));
        }
        steps.push((number, levels));
        before = levels;
        if number % 4096 == 0 {
            alive();
        }
    });
    steps
}

/// One chip of the failing case, alone.
struct Rerun<'a> {
    traced: &'a Design,
    steps: &'a [(u64, Levels)],
    fault: &'a Fault,
    alive: &'a mut dyn FnMut(),
}

struct Request<'a> {
    file: &'a Path,
    /// The dump begins once this many steps have been taken, and its times count them.
    from: u64,
    most_bytes: u64,
}

impl Rerun<'_> {
    /// Whether it ends with the fault in its last step, or `None` if the dump grew too large first.
    fn run(&mut self, seed: u32, request: Option<Request>) -> Result<Option<bool>> {
        let design = request.as_ref().map(|it| self.traced.dumping(it.file, it.from));
        let mut lockstep = Lockstep::new(design.as_ref().unwrap_or(self.traced), 1)?;
        let first = self.steps.first().map(|&(_, levels)| levels);
        let rests_first = begins_at_rest(self.traced.chip(), first.as_slice());
        let mut result = if rests_first { lockstep.restart(seed) } else { lockstep.renew(seed) };
        let (mut steps, mut taken, mut number) = (self.steps.iter(), 0, 0);
        loop {
            (self.alive)();
            if let Some(Request { file, from, most_bytes }) = request
                && taken >= from.max((!rests_first).into())
            {
                lockstep.dump(file, taken)?;
                if file.metadata().is_ok_and(|it| it.len() > DUMP_ALLOWANCE * most_bytes) {
                    return Ok(None);
                }
            }
            let Some(&(next, levels)) = steps.next().filter(|_| result.is_ok()) else { break };
            (result, taken, number) = (lockstep.step(levels), taken + 1, next);
        }
        let is_last = number == self.steps.last().map_or(0, |&(last, _)| last);
        Ok(Some(is_last && result.is_err_and(|fault| are_alike(&fault, self.fault))))
    }
}

fn are_alike(one: &Fault, other: &Fault) -> bool {
    match (one, other) {
        (Fault::Mismatch(one), Fault::Mismatch(other)) => {
            (&one.port, one.lane) == (&other.port, other.lane)
        }
        _ => one.kind() == other.kind(),
    }
}
