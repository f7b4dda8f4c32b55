//! Joins what the map names. A slip in it must not leave a port uncompared or a pin undriven.

use std::ops::RangeInclusive;

use super::PowerOn;
use super::binder::{Binder, NEVER_VERIFIED, wrong_width};
use super::binding::Feed;
use super::signals::{Lanes, Strand, Term};
use lcdcosim_core::error::Result;
use lcdcosim_core::map::names::{bits_of, data_lane_bits, indices, row_bits, split_range};
use lcdcosim_core::map::{Equation, Expression, Form, Function, Map};
use lcdcosim_core::signal::Role;

const USUAL_RESET_CLOCKS: u32 = 4;
const CLOCKS: RangeInclusive<u64> = 1..=4096;

/// What the left side of a statement names.
#[derive(PartialEq)]
enum LeftSide {
    /// Bits of `Levels`.
    Pins(Vec<u32>),
    /// An output of the chip, and positions in it.
    Output(usize, Vec<usize>),
    Volts,
    Reference(&'static str),
    /// Inputs of the design that are no pins.
    Spare(Vec<Strand>),
}

pub(super) fn bind(binder: &mut Binder, map: &Map) -> Result<()> {
    let mut lines: Vec<(usize, &str, LeftSide, Expression)> = Vec::new();
    for (line, Equation { left, right }) in &map.statements {
        let right = unquoted(binder, right);
        let subject = subject(binder, left, &right).map_err(|why| map.error(*line, why))?;
        if let Some((earlier, ..)) = lines.iter().find(|(_, _, other, _)| *other == subject) {
            return Err(map.error(*line, format!("`{left}` is already mapped on line {earlier}")));
        }
        lines.push((*line, left, subject, right));
    }
    // A part of a port wins over the whole.
    lines.sort_by_key(|(_, _, subject, _)| match subject {
        LeftSide::Pins(bits) => bits.len(),
        LeftSide::Output(_, positions) => positions.len(),
        _ => 0,
    });
    for (line, left, subject, right) in lines {
        apply(binder, left, subject, &right).map_err(|why| map.error(line, why))?;
    }
    Ok(())
}

/// A port is rarely named `!rst` or `1`, so quotes round those are only quotes.
fn unquoted(binder: &Binder, expression: &Expression) -> Expression {
    match &expression.form {
        Form::Name(name) if binder.signals.list.iter().all(|port| port.name != *name) => {
            Expression::parse(name)
        }
        _ => expression.clone(),
    }
}

/// A number of volts.
fn real(expression: &Expression) -> Option<f64> {
    match expression.form {
        Form::Number { value, .. } => Some(value as f64),
        _ => expression.text.parse().ok().filter(|volts: &f64| volts.is_finite()),
    }
}

fn subject(binder: &mut Binder, left: &str, right: &Expression) -> Result<LeftSide, String> {
    let chip = binder.chip();
    let (name, range) = split_range(left);
    if let Ok(index) = chip.output_index(name) {
        let last = chip.outputs[index].width() as i32 - 1;
        let (high, low) = range.unwrap_or((last, 0));
        if [high, low].iter().any(|bit| !(0..=last).contains(bit)) {
            return Err(format!("`{name}` has bits 0 to {last}"));
        }
        return Ok(LeftSide::Output(index, indices(high, low).map(|bit| bit as usize).collect()));
    }
    let is_tie = real(right).is_some() || matches!(right.form, Form::Call(Function::Clock, _));
    let pins = bits_of(chip, left);
    if is_tie && chip.input(name).is_err() {
        let wires = binder.signals.select(left).map(|bits| wires(&bits));
        match wires
            .ok()
            .filter(|wires| wires.iter().all(|&wire| binder.signal(wire).can_be_driven()))
        {
            Some(wires) => return Ok(LeftSide::Spare(wires)),
            None if pins.is_err() => return Err(format!("the design has no input `{left}`")),
            None => {}
        }
    }
    let reference = binder.reference_names().into_iter().find(|pin| pin.eq_ignore_ascii_case(left));
    match (pins, reference) {
        (Ok(bits), _) => Ok(LeftSide::Pins(bits)),
        (_, Some(name)) => Ok(LeftSide::Reference(name)),
        _ if left.eq_ignore_ascii_case("volts") => Ok(LeftSide::Volts),
        (Err(why), _) if bits_of(chip, name).is_ok() => Err(why),
        _ => Err(format!("{} has no port `{left}`; the chip's port goes on the left", chip.name)),
    }
}

fn wires(bits: &[Term]) -> Vec<Strand> {
    bits.iter().filter_map(|bit| bit.wire()).collect()
}

fn apply(
    binder: &mut Binder,
    left: &str,
    subject: LeftSide,
    right: &Expression,
) -> Result<(), String> {
    let chip = binder.chip();
    let about_right = |why: String| format!("`{}` {why}", right.text);
    match subject {
        LeftSide::Pins(bits) if 1 << bits[0] == chip.mask(Role::Power) => {
            power(binder, left, right)
        }
        LeftSide::Pins(_) | LeftSide::Output(..) if is_constant(right) => {
            Err(format!("`{left}` {NEVER_VERIFIED}"))
        }
        LeftSide::Pins(pins) => {
            let lanes = Lanes { lane_bits: data_lane_bits(chip), ..Lanes::BITS };
            let bits = binder.signals.evaluate(right, lanes)?;
            let mask: u64 = pins.iter().map(|pin| 1 << pin).sum();
            if let Some(input) = chip.inputs.iter().find(|input| input.mask() == mask) {
                binder.binding.sources.insert(input.name.into(), right.text.clone());
            }
            binder.connect_inputs(&pins, &bits).map_err(about_right)
        }
        LeftSide::Output(index, positions) => {
            let output = &chip.outputs[index];
            let row_bits = row_bits(chip, output);
            let bits =
                binder.signals.evaluate(right, Lanes { lane_bits: output.lane_bits, row_bits })?;
            if positions.len() == output.width() {
                binder.binding.sources.insert(output.name.into(), right.text.clone());
            }
            binder.connect_output(index, &positions, &bits).map_err(about_right)
        }
        LeftSide::Volts => {
            let wires = reals(binder, right, chip.channels)?;
            if wires.iter().any(|&wire| binder.binding.feeds.contains_key(&wire)) {
                return Err(about_right("must be an output".into()));
            }
            binder.binding.sources.insert("volts".into(), right.text.clone());
            binder.binding.volts = wires;
            Ok(())
        }
        LeftSide::Reference(name) => {
            let (wire, index) = (reals(binder, right, 1)?[0], binder.binding.references.len());
            binder.binding.references.push(name);
            binder.feed(wire, Feed::Reference(index)).map_err(|why| about_right(why.into()))
        }
        LeftSide::Spare(wires) => tie(binder, left, &wires, right),
    }
}

fn is_constant(expression: &Expression) -> bool {
    match &expression.form {
        Form::Number { .. } => true,
        Form::Not(inner) => is_constant(inner),
        Form::Join { parts, .. } => parts.iter().all(is_constant),
        _ => false,
    }
}

fn reals(binder: &mut Binder, right: &Expression, count: usize) -> Result<Vec<Strand>, String> {
    let bits = binder.signals.evaluate(right, Lanes::BITS)?;
    let is_real = |bit: &Term| matches!(*bit, Term::Strand { wire, inverted: false } if binder.signal(wire).shape.is_real());
    if !bits.iter().all(is_real) {
        return Err(format!("`{}` must be of type real", right.text));
    } else if bits.len() != count {
        return Err(format!("`{}` {}", right.text, wrong_width(bits.len(), count)));
    }
    Ok(wires(&bits))
}

fn clocks(arguments: &[Expression]) -> Result<u32, String> {
    match arguments {
        [Expression { form: Form::Number { value, .. }, .. }] if CLOCKS.contains(value) => {
            Ok(*value as u32)
        }
        _ => Err(format!("write a number of clocks from 1 to {}", CLOCKS.end())),
    }
}

fn power(binder: &mut Binder, left: &str, right: &Expression) -> Result<(), String> {
    let (power_on, reset) = match &right.form {
        Form::Number { value: 1, .. } => (PowerOn::Tied, None),
        Form::Number { .. } => {
            return Err(format!("`{left}` is active low, so it can only be tied to 1"));
        }
        Form::Call(Function::Flush, count) => (PowerOn::Flush(clocks(count)?), None),
        Form::Call(Function::Sync, arguments) => match &arguments[..] {
            [reset] => (PowerOn::Sync(USUAL_RESET_CLOCKS), Some(reset)),
            _ => (PowerOn::Sync(clocks(&arguments[1..])?), arguments.first()),
        },
        _ => (PowerOn::Reset, Some(right)),
    };
    if let Some(complaint) = power_on.complaint(binder.chip()) {
        return Err(complaint.into());
    }
    let pin = binder.chip().mask(Role::Power);
    if let Some(reset) = reset {
        let bits = binder.signals.evaluate(reset, Lanes::BITS)?;
        binder
            .connect_inputs(&[pin.ilog2()], &bits)
            .map_err(|why| format!("`{}` {why}", reset.text))?;
        binder.binding.sources.insert("por_n".into(), reset.text.clone());
    }
    binder.connected |= pin;
    binder.binding.stepping.power_on = power_on;
    Ok(())
}

fn tie(
    binder: &mut Binder,
    left: &str,
    wires: &[Strand],
    right: &Expression,
) -> Result<(), String> {
    let feeds: Vec<_> = match (&right.form, real(right)) {
        (Form::Call(_, count), _) if wires.len() == 1 => {
            let (periods, earlier) = (clocks(count)?, binder.binding.stepping.system_periods);
            if earlier != 0 && earlier != periods {
                return Err(format!(
                    "another clock has {earlier} periods a step, and all must agree"
                ));
            }
            binder.binding.stepping.system_periods = periods;
            binder.binding.sources.insert("clock".into(), left.into());
            vec![Feed::SystemClock]
        }
        (_, Some(volts)) if binder.signal(wires[0]).shape.is_real() => {
            let names = binder.reference_names().into_iter();
            let named = names.filter(|name| super::by_name::is_reference(left, name));
            binder.binding.fixed_references.extend(named.map(|name| (name, volts)));
            vec![Feed::Volts(volts); wires.len()]
        }
        (&Form::Number { value, .. }, _)
            if value.checked_shr(wires.len() as u32).unwrap_or(0) == 0 =>
        {
            binder.binding.tied_by_map.extend(wires);
            let bit = |bit| value.checked_shr(bit).unwrap_or(0) & 1 == 1;
            (0..wires.len() as u32).map(bit).map(Feed::Level).collect()
        }
        _ => {
            return Err(format!(
                "{} does not fit the {} bit(s) of `{left}`",
                right.text,
                wires.len()
            ));
        }
    };
    let mut fed = wires.iter().zip(feeds).map(|(&wire, feed)| binder.feed(wire, feed));
    fed.try_for_each(|result| result.map_err(|why| format!("`{left}` {why}")))
}
