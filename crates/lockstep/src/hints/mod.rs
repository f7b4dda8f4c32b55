//! Tells a failure's familiar shape, and the map line or the setting for it.
//!
//! A shape is only named once the design has passed with it allowed for, in the failing case and in
//! fresh ones. One wrong channel could look like anything.

mod fresh;
mod rulings;
mod trial;

use trial::{Hearing, Slant, Theory};

use super::case::assignments;
use super::{Fault, FoldedCase, Lockstep, Mismatch, Reading};
use lcdcosim_core::chip::Family;
use lcdcosim_core::error::Result;
use lcdcosim_core::signal::{Lane, Levels, Role};
use lcdcosim_sim::adapter::PowerOn;
use lcdcosim_sim::{Backend, Design, Hookup};

/// A longer case shows a fault that no map line mends.
const LONGEST_CASE: u64 = 4_000;
const FRESH_STEPS: u64 = 1_200;
/// More than any chip's line, or a turn of a counter that is wide enough for one.
const LONG_RESET: u32 = 256;

/// `case` ends with `fault`.
pub(super) fn find(
    design: &Design,
    case: &FoldedCase,
    fault: &Fault,
    alive: &mut dyn FnMut(),
) -> Result<Vec<String>> {
    let (chip, hookup) = (design.chip(), design.hookup());
    let idle_clock = |name: &String| {
        format!(
            "`{name}` looks like a clock, and is held at 0. To run it, map `{name} = clock(4)`."
        )
    };
    let mut hints: Vec<_> = hookup.idle_clocks.iter().map(idle_clock).collect();
    let Fault::Mismatch(mismatch) = fault else { return Ok(hints) };
    if case.steps.length() <= LONGEST_CASE {
        if let Some(hint) = rulings::hint(design, case, alive) {
            hints.push(hint);
            return Ok(hints);
        }
        let cases = evidence(case);
        let mut hearing = Hearing { chip, lockstep: Lockstep::new(design, 1)?, cases, alive };
        // A fault of a row may not show on one chip.
        if !hearing.upholds(Theory::Plain) {
            let hint = pins_in_reset(&mut hearing).or_else(|| stepping(&mut hearing, hookup));
            if let Some(hint) = hint {
                hints.push(hint);
            } else {
                hints.extend(outputs(&mut hearing, hookup, mismatch));
                hints.extend(inputs(&mut hearing, hookup));
            }
        }
    }
    if hints.is_empty() {
        hints.extend(drive(design, mismatch));
    }
    Ok(hints)
}

/// The failing case with one more clock, by which a late answer has come, and two fresh cases in each
/// direction.
fn evidence(case: &FoldedCase) -> Vec<(u32, Vec<Levels>)> {
    let chip = case.chip;
    let mut steps = case.stimulus().steps();
    let last = steps.last().map_or(chip.rest(), |last| last.with_all(chip.mask(Role::Power), true));
    steps.extend([last].into_iter().chain(case.steps.period(last)));
    let mut cases = vec![(case.register_seed, steps)];
    for is_forward in [true, false] {
        let fresh = fresh::cases(chip, 1, false, FRESH_STEPS);
        let fresh = fresh.map(|case| (case.register_seed, case.stimulus.steps()));
        let goes_that_way = |(_, steps): &(u32, Vec<Levels>)| {
            let own = steps.iter().filter(|step| step.any(chip.chain.direction) == is_forward);
            own.count() as u64 > FRESH_STEPS / 2
        };
        cases.extend(fresh.take(64).filter(goes_that_way).take(2));
    }
    cases
}

/// A reset that goes wrong because of the levels that the failing case has during it.
fn pins_in_reset(hearing: &mut Hearing) -> Option<String> {
    let chip = hearing.chip;
    let away = |levels: Levels| (levels.0 ^ chip.rest().0) & chip.level_pins();
    let mut in_reset = hearing.cases[0].1.iter().filter(|step| !step.any(chip.mask(Role::Power)));
    let levels = *in_reset.rfind(|&&levels| away(levels) != 0)?;
    hearing.upholds(Theory::ResetAtRest).then(|| {
        format!(
            "the reset works while every pin is at rest, and here it finds{}. It must work at any \
             levels, as a board may hold them.",
            assignments(chip, away(levels), levels)
        )
    })
}

/// A reset that needs clocks, or too few periods of a system clock.
fn stepping(hearing: &mut Hearing, hookup: &Hookup) -> Option<String> {
    let periods = hookup.stepping.system_periods;
    if let Some(clock) = hookup.sources.get("clock")
        && let Some(times) =
            [2, 4, 8, 16].into_iter().find(|&times| hearing.upholds(Theory::Slow(times)))
    {
        let line = format!("{clock} = clock({})", periods * times);
        return Some(format!(
            "the design answers late, and is right with more periods of its clock. Map `{line}`."
        ));
    }
    // A plain shift register has nothing to reset. More clocks only stir its unknown data, which may
    // hide any fault by chance.
    if let Family::Shift(chip) = hearing.chip.family()
        && !chip.load.copy.is_clocked()
        && chip.off.iter().all(|off| !off.is_clocked)
    {
        return None;
    }
    let reset = hookup.sources.get("por_n").map_or("", String::as_str);
    let long_sync = |clocks| (PowerOn::Sync(LONG_RESET), format!("sync({reset}, {clocks})"));
    let flush = |clocks| (PowerOn::Flush(LONG_RESET), format!("flush({clocks})"));
    let remedies = match hookup.stepping.power_on {
        PowerOn::Reset => vec![(PowerOn::Sync(4), format!("sync({reset})")), long_sync(LONG_RESET)],
        PowerOn::Sync(clocks) => vec![long_sync(clocks + LONG_RESET)],
        PowerOn::Tied => vec![flush(LONG_RESET)],
        PowerOn::Flush(clocks) => vec![flush(clocks + LONG_RESET)],
    };
    let (_, line) = remedies.into_iter().find(|&(more, _)| hearing.upholds(Theory::Reset(more)))?;
    Some(format!(
        "the reset needs a clock: the design is right if it gets some at power-on. If that is \
         meant, map `por_n = {line}`. If not, a register has no reset."
    ))
}

/// An input of the other polarity, or data ports in the other order.
fn inputs(hearing: &mut Hearing, hookup: &Hookup) -> Option<String> {
    let chip = hearing.chip;
    let is_flipped_alone = |role| match role {
        Role::Power => hookup.stepping.power_on == PowerOn::Reset,
        role => role != Role::Chain,
    };
    let singly =
        chip.inputs.iter().filter(|input| is_flipped_alone(input.role)).map(|input| input.mask());
    for bits in singly.chain(hookup.pads.is_empty().then(|| chip.mask(Role::Chain))) {
        let pins = chip.inputs.iter().filter(|input| input.mask() & bits != 0);
        let lines = pins.map(|pin| {
            Some(format!("`{} = {}`", pin.name, inverse(hookup.sources.get(pin.name)?)))
        });
        if let Some(lines) = lines.collect::<Option<Vec<_>>>()
            && hearing.upholds(Theory::InvertedInputs(bits))
        {
            let lines = lines.join(" and ");
            return Some(format!(
                "the design takes an input with its polarity inverted. If that is meant, map {lines}."
            ));
        }
    }
    let bus = hookup.sources.get("d")?;
    hearing.upholds(Theory::MirroredData).then(|| {
        format!(
            "the design takes its data bus mirrored. If that is meant, map `d = mirror({bus})`."
        )
    })
}

fn inverse(source: &str) -> String {
    source
        .strip_prefix(['!', '~'])
        .map_or_else(|| format!("!{source}"), |plain| plain.trim().into())
}

/// The outputs at fault that are mirrored, inverted or late.
fn outputs(hearing: &mut Hearing, hookup: &Hookup, mismatch: &Mismatch) -> Vec<String> {
    let chip = hearing.chip;
    let hint = |port: &String| {
        let output = chip.output_index(port).ok().map(|index| chip.outputs[index]);
        let has_lanes = output.is_none_or(|output| output.lane != Lane::Pin);
        let source = hookup.sources.get(port).map(String::as_str);
        let slants = [
            (Slant::Inverted, output.is_some() && source.is_some()),
            (Slant::Mirrored, has_lanes),
            (Slant::Reversed, output.is_some_and(|output| output.lane_bits > 1)),
            (Slant::Late, true),
        ];
        if hearing.upholds(Theory::Read(port, Slant::Plain)) {
            return None;
        }
        let (slant, _) = slants
            .into_iter()
            .find(|&(slant, may_be)| may_be && hearing.upholds(Theory::Read(port, slant)))?;
        let source = source.unwrap_or("SIGNAL");
        let (shape, line) = match slant {
            Slant::Inverted => {
                ("has its polarity inverted", format!("{port} = {}", inverse(source)))
            }
            Slant::Mirrored => ("has its channels mirrored", format!("{port} = mirror({source})")),
            Slant::Reversed => {
                ("is mirrored bit for bit", format!("{port}[0:{}] = {source}", output?.width() - 1))
            }
            Slant::Late | Slant::Plain => {
                return Some(format!(
                    "`{port}` is right, but one clock late, as if behind a register that the chip lacks. Remove \
                     that, or map the signal before it: `{port} = PATH.TO.SIGNAL`."
                ));
            }
        };
        Some(format!("`{port}` {shape}. If that is meant, map `{line}`."))
    };
    [&mismatch.port].into_iter().chain(&mismatch.other_ports).filter_map(hint).collect()
}

/// What a wrong `_oe` means for a pin, and an x that no clock will clear.
fn drive(design: &Design, mismatch: &Mismatch) -> Option<String> {
    let hookup = design.hookup();
    if let Some(Reading::FourState { digits }) = mismatch.reading.as_deref() {
        let is_flushed = matches!(hookup.stepping.power_on, PowerOn::Flush(_));
        return (is_flushed && digits.contains('x')).then(|| {
            "a register that feeds itself stays x however many idle clocks it gets. Give it a reset, or \
             an initial value for simulation."
                .into()
        });
    }
    // A pin's `_o` is only compared while it should be driven.
    let (pin, is_output) = match mismatch.port.rsplit_once('_')? {
        (pin, "oe") => (pin, mismatch.expected == 1),
        (pin, "o") if mismatch.other_ports.contains(&format!("{pin}_oe")) => (pin, true),
        _ => return None,
    };
    let name = hookup.sources.get(&format!("{pin}_i")).map_or(pin, String::as_str);
    match (hookup.pads.iter().any(|pad| pad == pin), is_output) {
        (true, false) => {
            Some(format!("the design drives `{name}` while that pin is the input; it must be z."))
        }
        (true, true) => Some(format!(
            "`{name}` floats while that pin is the output; it must be driven, high or low."
        )),
        (false, true) if design.backend() == Backend::Verilator => Some(format!(
            "`{pin}_oe` also counts as 0 while `{pin}_o` floats, so look for a z there."
        )),
        (false, _) => None,
    }
}
