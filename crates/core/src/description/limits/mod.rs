//! The `limits` of a description: a closed list of kinds of rule, each under its usual name.

mod counted;
mod entry;
mod timed;

use entry::{Amount, RuleEntry};

use super::pins::Pins;
use super::reader::Reader;
use super::value::Value;
use super::{Clears, Description, Transfer, keys};
use crate::chip::{Limit, Rule, STRAP_CHANGE, Time};
use crate::error::Result;
use crate::signal::Role;

/// A rule that asks for at least, or for a start pulse at most, some length.
#[derive(Clone, Copy, Debug)]
pub struct Bound {
    /// The rule.
    pub rule: &'static Rule,
    /// In clocks, or for the warm-up in lines. It is 0 if the rule gives a time.
    pub count: u32,
    /// Judged only where steps carry times.
    pub time: Option<Time>,
}

/// A control pin that must stay at rest.
#[derive(Clone, Copy, Debug)]
pub struct SteadyPin {
    /// The rule.
    pub rule: &'static Rule,
    /// Its bit in `Levels`.
    pub pin: u64,
    /// The level that breaks the rule.
    pub forbidden: bool,
    pub(crate) seen: &'static str,
}

/// The rules that the model's monitor judges, by kind. The AC table is apart from these.
#[derive(Clone, Debug, Default)]
pub struct Limits {
    /// No new start pulse during a transfer.
    pub start_while_busy: Option<&'static Rule>,
    /// No load before the line's last data.
    pub load_while_busy: Option<&'static Rule>,
    /// Whether that rule also forbids the load to be high at a data edge.
    pub load_may_not_be_held: bool,
    /// No edge may see the start active and the load high.
    pub start_during_load: Option<&'static Rule>,
    /// The most edges in a row that may see the start active.
    pub start_width: Option<Bound>,
    /// The fewest edges that must see it inactive between two pulses.
    pub start_low: Option<Bound>,
    /// The fewest edges from the last data to the load. With the clock stopped, their time will do.
    pub last_data_to_load: Option<Bound>,
    /// The fewest edges between the load and edge 0. Unless the clock samples the load, their time will do.
    pub load_to_start: Option<Bound>,
    /// The fewest edges between the one that raises the carry and the load.
    pub carry_to_load: Option<Bound>,
    /// The fewest edges while the load is high.
    pub load_high: Vec<Bound>,
    /// The fewest edges while it is low.
    pub load_low: Vec<Bound>,
    /// The pins that must stay at rest.
    pub steady_pins: Vec<SteadyPin>,
    /// The whole lines for which the ladder must be on before grey output.
    pub warm_up: Option<Bound>,
    /// The time for which it must be.
    pub warm_up_time: Option<Bound>,
}

/// Every rule of a description.
#[derive(Default)]
pub(super) struct Rules {
    pub limits: Limits,
    /// Those of `limits`, in the order of the file.
    pub protocol: Vec<&'static Rule>,
    pub timing: Vec<Limit>,
    pub settling: Option<(Rule, Time, Time)>,
    pub clock_during_load: Option<Rule>,
}

/// What a rule's key is read against.
#[derive(Clone, Copy)]
struct Subject<'a> {
    chip: &'a Description,
    pins: &'a Pins,
}

/// The checker judges this rule, and not the model.
const CLOCK_DURING_LOAD: &str = "clock-during-load";

/// The rules that every token driver has, unless its description removes them.
const USUAL: [&str; 2] = ["start-while-busy", "load-while-busy"];

pub(super) fn read(reader: &mut Reader, pins: &Pins, chip: &Description) -> Result<Rules> {
    let (subject, mut rules) = (Subject { chip, pins }, Rules::default());
    let has_straps = chip.transfer == Transfer::Token
        && pins.inputs.iter().any(|input| input.role == Role::Strap);
    rules.protocol.extend(has_straps.then_some(&STRAP_CHANGE));
    let known: Vec<_> = subject
        .counted_names()
        .into_iter()
        .chain(subject.timed_names())
        .chain([CLOCK_DURING_LOAD.into()])
        .collect();
    let others = reader.names_in("limits").into_iter().filter(|name| !USUAL.contains(&&**name));
    for name in USUAL.map(String::from).into_iter().chain(others.collect::<Vec<_>>()) {
        let path = format!("limits.{name}");
        let is_removed = reader
            .document
            .entries
            .iter()
            .any(|entry| entry.is_removal() && [&*path, "limits"].contains(&&*entry.path));
        if !known.contains(&name) {
            if reader.has(&path) && !reader.is_inherited(&path) {
                let complaint = keys::unknown("rule", &name, known.iter().map(String::as_str));
                return Err(reader.error(&[&path], format!("for this chip, {complaint}")));
            }
            // It was for a pin that this chip no longer has.
            continue;
        } else if is_removed && !reader.has(&path) {
            reader.keep(&path, Value::Flag(false));
            continue;
        }
        let is_documented = name == "load-while-busy" && chip.load.clears != Clears::No;
        let mut entry = RuleEntry::read(
            reader,
            &name,
            is_documented || ["settling", CLOCK_DURING_LOAD].contains(&&*name),
        )?;
        let is_time = matches!(entry.least, Some(Amount::Time(_)));
        let is_timed = subject.timed_names().contains(&name)
            && (is_time || !subject.counted_names().contains(&name));
        let added = if name == CLOCK_DURING_LOAD {
            let [clock, load] = [chip.clock, chip.load.pin].map(|pin| pins.name_of(pin));
            let asks = format!(
                "no edge of {clock} while {load} is high, or a line shows displaced or torn"
            );
            rules.clock_during_load = Some(entry.rule(asks));
            Ok(())
        } else if is_timed {
            subject.add_timed(&mut entry, &mut rules)
        } else {
            subject.add_counted(&mut entry, &mut rules)
        };
        added
            .and_then(|()| entry.check_fields())
            .map_err(|complaint| reader.error(&[&path], complaint))?;
        reader.keep(&path, entry.value());
    }
    Ok(rules)
}
