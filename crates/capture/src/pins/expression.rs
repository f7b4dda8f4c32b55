//! The right side of `PIN=SIGNAL`: a level, a signal, some of its bits, or several joined.

use std::collections::BTreeMap;

use super::bus::BusNames;
use super::candidate::{Candidate, Found, list};
use super::search::Search;
use crate::variable::{SEPARATORS, Variable};
use lcdcosim_core::map::names::{indices, key, plain, split_range};
use lcdcosim_core::map::{Expression, Form, Function, mirrored};

/// What `expression` stands for. It must be as wide as one of `widths`, of which the first is usual.
pub fn evaluate(
    search: &Search,
    expression: &Expression,
    widths: &[usize],
) -> Result<Found, String> {
    let found = part(search, expression, widths)?;
    if !widths.contains(&found.bits.len()) {
        return Err(format!(
            "the pin has {} bit(s), but `{}` has {}; choose bits as in NAME[5:0], \
             or join signals as in {{HIGH,LOW}}",
            widths[0],
            expression.text,
            found.bits.len()
        ));
    }
    Ok(found)
}

fn part(search: &Search, expression: &Expression, widths: &[usize]) -> Result<Found, String> {
    let Expression { text, form } = expression;
    if let Form::Not(_) | Form::Call(..) = form
        && let Some(found) = select(search, &plain(text), widths)?
    {
        return Ok(found);
    }
    match form {
        Form::Name(name) => signal(search, &plain(name), widths),
        &Form::Number { value, width } => {
            let width = widths.first().copied().or(width).unwrap_or(1);
            if value.checked_shr(width as u32).is_some_and(|rest| rest != 0) {
                return Err(format!(
                    "{text} does not fit {width} bit(s); write a signal of that name in quotes"
                ));
            }
            Ok(Found::levels(format!("tied to {text}"), value, width))
        }
        Form::Not(inner) => {
            let mut found = part(search, inner, widths)?;
            found.invert();
            found.names.iter_mut().for_each(|name| name.insert(0, '!'));
            Ok(found)
        }
        Form::Join { parts, times } => {
            let mut whole = Found { bits: Vec::new(), names: vec![text.clone()] };
            for inner in parts.iter().rev() {
                let found = part(search, inner, &[])?;
                if found.bits.iter().any(|sources| sources.len() > 1) {
                    whole.names.extend(found.names);
                }
                whole.bits.extend(found.bits);
            }
            if *times > 1 && whole.bits.len() * times > u64::BITS as usize {
                return Err(format!("`{text}` is wider than any pin"));
            }
            whole.bits = vec![whole.bits; *times].concat();
            Ok(whole)
        }
        Form::Call(Function::Mirror, arguments) if arguments.len() == 1 => {
            let mut found = part(search, &arguments[0], widths)?;
            found.bits = mirrored(&found.bits, search.lane_bits, usize::MAX);
            found.names.iter_mut().for_each(|name| *name = format!("mirror({name})"));
            Ok(found)
        }
        Form::Call(..) => {
            Err(format!("`{text}` drives a design, and a recording can only be read"))
        }
    }
}

fn signal(search: &Search, path: &str, widths: &[usize]) -> Result<Found, String> {
    if let Some(found) = select(search, path, widths)? {
        return Ok(found);
    }
    let (scope, stem) = path.split_at(path.rfind(SEPARATORS).map_or(0, |at| at + 1));
    for &width in widths.iter().filter(|&&width| width > 1) {
        // The stem of a bus that is split into `rgb0`, `rgb1` and so on.
        let port_width = search.port_width.min(width as u32);
        let bus = BusNames { stem: key(stem), ports: Vec::new(), port_width, width: width as u32 };
        let signals = search.keyed().filter(|(signal, _)| ends_with(&signal.scope, scope, false));
        let found = bus.find(signals, u64::MAX);
        if !found.bits.is_empty() {
            return Ok(found);
        }
    }
    let hints = search.hints(&[key(split_range(stem).0)], widths.first().copied().unwrap_or(1));
    Err(format!("the waveform has no signal `{path}`. Candidates:{}", list(&hints)))
}

/// The signal at `path`, or the bits of it that the path ends by choosing.
fn select(search: &Search, path: &str, widths: &[usize]) -> Result<Option<Found>, String> {
    let mut readings: Vec<(String, Vec<_>)> = (named(search.signals, path).into_iter())
        .map(|candidate| (candidate.name(), candidate.bits.into_values().collect()))
        .collect();
    if let (true, (name, Some((left, right)))) = (readings.is_empty(), split_range(path)) {
        let candidates = named(search.signals, name);
        for candidate in &candidates {
            let bits = indices(left, right).map(|index| candidate.bits.get(&index).cloned());
            let name = format!("{}{}", candidate.path(), &path[name.len()..]);
            readings.extend(bits.collect::<Option<_>>().map(|bits| (name, bits)));
        }
        if let (true, Some(candidate)) = (readings.is_empty(), candidates.first()) {
            let [low, high] = [candidate.bits.keys().min(), candidate.bits.keys().max()];
            let (low, high) = (low.unwrap_or(&0), high.unwrap_or(&0));
            return Err(format!("`{}` has bits {low} to {high}", candidate.path()));
        }
    }
    if readings.iter().any(|(_, bits)| widths.contains(&bits.len())) {
        readings.retain(|(_, bits)| widths.contains(&bits.len()));
    }
    let Some(width) = readings.first().map(|(_, bits)| bits.len()) else { return Ok(None) };
    let uneven = readings.iter().any(|(_, bits)| bits.len() != width);
    let mut found = Found::default();
    readings.into_iter().for_each(|(name, bits)| found.add(name, bits));
    if uneven {
        return Err(format!("`{path}` is ambiguous. Candidates:{}", list(&found.names)));
    }
    Ok(Some(found))
}

/// The signals whose paths end with `path`. A whole path is preferred, then the same letter case.
fn named(signals: &[Variable], path: &str) -> Vec<Candidate> {
    let scope_of = |signal: &Variable| {
        let (scope, name) = path.split_at_checked(path.len().checked_sub(signal.name.len())?)?;
        let is_whole_name = scope.is_empty() || scope.ends_with(SEPARATORS);
        (is_whole_name && name.to_lowercase() == signal.name.to_lowercase()).then_some(scope)
    };
    let is_match = |signal: &&Variable| {
        scope_of(signal).is_some_and(|scope| ends_with(&signal.scope, scope, false))
    };
    let mut matches: Vec<_> = signals.iter().filter(is_match).collect();
    let rank = |signal: &Variable| {
        let scope = scope_of(signal).unwrap_or_default();
        let same_case = path.ends_with(&*signal.name) && ends_with(&signal.scope, scope, true);
        (signal.scope.len() == scope.len(), same_case)
    };
    let best = matches.iter().map(|signal| rank(signal)).max();
    matches.retain(|signal| Some(rank(signal)) == best);

    let mut candidates = BTreeMap::<_, Candidate>::new();
    for signal in matches {
        candidates.entry((signal.scope.len(), &signal.scope)).or_default().add(signal, 0);
    }
    candidates.into_values().collect()
}

/// Whether the innermost scopes of `scope` are `inner`.
fn ends_with(scope: &str, inner: &str, same_case: bool) -> bool {
    let split = scope.len().checked_sub(inner.len()).and_then(|at| scope.split_at_checked(at));
    split.is_some_and(|(outer, tail)| {
        let [tail, inner] = [tail, inner].map(|scope| scope.replace(SEPARATORS, "."));
        (outer.is_empty() || outer.ends_with(SEPARATORS))
            && if same_case { tail == inner } else { tail.eq_ignore_ascii_case(&inner) }
    })
}
